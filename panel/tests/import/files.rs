//! Whole files in each format.

use crate::{assert_warns, described, one, script, script_of, try_one, vendor};
use panelgate_panel::{Description, ImportOptions, Imported, InputError, Mode, PixelFormat, import};

fn with(names: &[&str], choose: impl FnOnce(&mut ImportOptions)) -> Result<Imported, InputError> {
    let mut options = ImportOptions::default();
    choose(&mut options);
    let files: Vec<_> = names.iter().map(|name| (name.to_string(), vendor(name).into_bytes())).collect();
    import(&files, &options)
}

#[test]
fn a_vendor_script_keeps_its_exit_routine_and_dead_code_apart() {
    let result = one(vendor("calls.txt"));
    assert_eq!(script(&result), "FF 77 01 00 00 10; B1 0A; 11; delay 120; 29");
    assert_eq!(script_of(&result, "exit").split("; ").count(), 3);
    assert_warns(&result, "import-branch", &["a:24: "]);
    assert!(result.text.contains("clock-frequency = 10500000\nhactive = 320\nhfront-porch = 14\n"));
}

#[test]
fn only_the_bodies_of_primitives_are_skipped() {
    let result = one("void WriteComm(int c) { shift(0, c); }\nvoid gamma_cmd(void) { WriteComm(0xE0); }\n\
         void init(void) { gamma_cmd(); WriteComm(0x11); }");
    assert_eq!(script(&result), "E0; 11");
    assert!(result.findings.iter().all(|finding| finding.rule != "import-unread"));
}

#[test]
fn writes_to_a_bridge_are_named_and_left_out() {
    let result = one(vendor("packets.txt"));
    assert_eq!(script(&result), "B1 0A; C0 01 02; C1 03; 11; delay 120; 29");
    assert_warns(&result, "import-bridge", &["a:2: "]);
}

#[test]
fn rockchip_flags_and_the_native_mode() {
    let result = one(vendor("rockchip.dts"));
    let Description { link, timing, .. } = described(&result);
    assert_eq!((link.lanes, link.mode, link.pixel_format), (2, Mode::SyncPulse, PixelFormat::Rgb565));
    assert!(!link.eotp && link.continuous_clock);
    assert_eq!((timing.pixel_clock_hz, timing.hactive, timing.pixelclk_active), (10.5e6, 320, Some(true)));
    assert_warns(&result, "import-choice", &["1 `slow` (a:16), 2 `fast` (a:21)"]);
    let slow = with(&["rockchip.dts"], |options| options.mode = Some("slow".into())).unwrap();
    assert_eq!(described(&slow).timing.pixel_clock_hz, 5e6);
    let dangling = one(vendor("rockchip.dts").replace("&fast", "&nowhere"));
    assert_eq!(described(&dangling).timing.pixel_clock_hz, 5e6);
}

#[test]
fn a_qualcomm_table_brings_the_timing_of_its_own_node() {
    let choose =
        |name: &str| described(&with(&["qualcomm.dtsi"], |it| it.table = Some(name.into())).unwrap());
    let (old, new) = (choose("old"), choose("2"));
    assert_eq!((old.timing.hback_porch, old.timing.vfront_porch, old.link.lanes), (18, 9, 1));
    assert_eq!(old.timing.pixel_clock_hz, 356.0 * 498.0 * 60.0);
    assert_eq!((new.timing.pixel_clock_hz, new.link.mode), (300.0 * 420.0 * 50.0, Mode::SyncEvent));
    assert!(new.link.eotp);
}

#[test]
fn several_tables_are_listed_and_one_can_be_chosen() {
    let result = one(vendor("tables.c"));
    assert_eq!(script(&result), "FE 01 02; FF 03; 11; delay 120; 29");
    assert_warns(&result, "import-choice", &["2 `espressif` (a:14), 3 `arduino` (a:20)"]);
    let choose = |name: &str| with(&["tables.c"], |options| options.table = Some(name.into()));
    assert_eq!(script(&choose("espressif").unwrap()), "B1 0A 0B; 11; delay 120; 29");
    assert_eq!(script(&choose("3").unwrap()), "B1 0A 0B; B2 01 02; delay 120");
    assert!(choose("4").unwrap_err().remedy.contains("1 `mediatek` (tables.c:5)"));
}

#[test]
fn a_mediatek_driver_gives_its_link() {
    let result = one("params->dsi.mode = SYNC_PULSE_VDO_MODE;\nparams->dsi.LANE_NUM = LCM_TWO_LANE;");
    assert!(result.text.contains("lanes = 2\nmode = \"sync-pulse\"\n"), "{}", result.text);
}

#[test]
fn passwords_are_never_shown() {
    let whole = vendor("esphome.yaml");
    let (without_script, _) = whole.split_once("    init_sequence").unwrap();
    for file in [
        whole.clone(),
        without_script.into(),
        whole.replace("password\"", "password"),
        whole.replace("[0xB2]", "[0xB2"),
        whole.replace("[0xB2]", "[0xB2, oops]"),
        whole.replace("[0xB2]", "key: made-up-password"),
        "api:\n  key: made-up-password\nwidth: 320\n".into(),
    ] {
        assert!(!format!("{:?}", try_one(&file)).contains("made-up"), "{file}");
    }
    assert!(one(without_script).text.contains("hactive = 320\n"));
}

#[test]
fn names_and_quotations_stay_text() {
    let file = "a\"\"\"\\\n[power]\r'''.txt".to_owned();
    let bytes = format!("R11\nsay(\"\"\"\\);\n#define LANES 2\n{}", vendor("modeline.txt")).into_bytes();
    let mut options = ImportOptions::default();
    options.name = Some("my \"panel\" # 1".into());
    let read_back = described(&import(&[(file, bytes)], &options).unwrap());
    assert_eq!((read_back.name.as_str(), read_back.init.len()), ("my \"panel\" # 1", 1));
    assert_eq!(with(&["rows.txt"], |it| it.name = Some("../up".into())).unwrap_err().file, "--name");
}

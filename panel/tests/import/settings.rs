//! Timings, links and controllers.

use crate::formats::blob;
use crate::{MODELINE, assert_warns, described, one, script, try_with};
use panelgate_panel::{Description, ImportOptions, Imported, Mode, PixelFormat};

const FIGURES: (f64, [u32; 8]) = (30_816_000.0, [480, 50, 10, 60, 800, 34, 2, 20]);
const TIMING: &str =
    "clock-frequency = <0x1D63700>; hactive = <480>; hfront-porch = <1 50 99>; hsync-len = <10>;
    hback-porch = <60>; vactive = <800>; vfront-porch = <34>; vsync-len = <2>; vback-porch = <20>;";

fn figures(imported: &Imported) -> (f64, [u32; 8]) {
    let it = described(imported).timing;
    let across = [it.hactive, it.hfront_porch, it.hsync_len, it.hback_porch];
    let down = [it.vactive, it.vfront_porch, it.vsync_len, it.vback_porch];
    (it.pixel_clock_hz, [across, down].concat().try_into().unwrap())
}

fn all(files: &[&str]) -> Imported {
    try_with(&files.iter().map(|file| file.as_bytes()).collect::<Vec<_>>(), &ImportOptions::default())
        .unwrap()
}

#[test]
fn every_form_of_timing_gives_the_same_figures() {
    let files = [
        MODELINE,
        TIMING,
        "JDEVB_RSOX(480); JDEVB_RSOY(800); JDEVB_HFP(50); JDEVB_HS(10); JDEVB_HBP(60); JDEVB_VFP(34); JDEVB_VS(2);
         JDEVB_VBP(20); JDEVB_DOTCLK(30.816);",
        "#define Width 480\n#define Height (2*400)\n#define HFP 50\n#define HSA 10\n#define HBP 60\n#define VFP 34
         #define VSA 2\n#define VBP 20\n#define FPS 60\n#define TFT_HSYNC 39",
        "qcom,mdss-pan-res = <480 800>; qcom,mdss-pan-porch-values = <60 10 50 20 2 34>;
         qcom,mdss-pan-dsi-frame-rate = <60>;",
        "esphome:\ndisplay:\n- {dimensions: {width: 480, height: 800}, pclk_frequency: 30.816MHz,
           hsync_front_porch: 50, hsync_pulse_width: 10, hsync_back_porch: 60,
           vsync_front_porch: 34, vsync_pulse_width: 2, vsync_back_porch: 20}",
    ];
    for file in files {
        assert_eq!(figures(&all(&["R11\n#define LANE_NUM 2", file])), FIGURES, "{file}");
    }
    let timing = described(&all(&["dsi,lanes = <2>;", MODELINE])).timing;
    assert_eq!((timing.hsync_active, timing.vsync_active), (Some(false), Some(true)));
}

#[test]
fn rockchip_flags_set_the_link() {
    let cases = [
        (
            "(MIPI_DSI_MODE_VIDEO | MIPI_DSI_MODE_VIDEO_BURST | MIPI_DSI_MODE_EOT_PACKET)",
            Mode::Burst,
            false,
            true,
        ),
        ("0x405", Mode::SyncPulse, true, false),
        ("1", Mode::SyncEvent, true, true),
        ("MIPI_DSI_MODE_LPM", Mode::Command, true, true),
    ];
    for (flags, mode, eotp, continuous) in cases {
        let link =
            described(&one(format!("dsi,flags = <{flags}>; dsi,format = <2>; dsi,lanes = <4>; {TIMING}")))
                .link;
        assert_eq!((link.mode, link.eotp, link.continuous_clock), (mode, eotp, continuous));
        assert_eq!((link.lanes, link.pixel_format), (4, PixelFormat::Rgb666Packed));
    }
    assert!(one(blob(1, &[("dsi,lanes", &[0, 0, 0, 3])])).text.contains("\nlanes = 3\n"));
}

#[test]
fn qualcomm_properties_set_the_link() {
    let file = "qcom,mdss-dsi-lane-0-state; qcom,mdss-dsi-lane-1-state; qcom,mdss-dsi-bpp = <16>;
        qcom,mdss-dsi-traffic-mode = \"non_burst_sync_pulse\";";
    for (more, eotp) in [("", false), ("qcom,mdss-dsi-tx-eot-append;", true)] {
        let link = described(&all(&[&format!("{file}{more}"), MODELINE])).link;
        assert_eq!(
            (link.lanes, link.mode, link.pixel_format, link.eotp),
            (2, Mode::SyncPulse, PixelFormat::Rgb565, eotp)
        );
    }
}

#[test]
fn the_native_mode_is_taken_unless_another_is_asked_for() {
    let file = |native: &str| {
        let other = TIMING.replace("480", "320");
        format!(
            "dsi,lanes = <2>; timings {{ native-mode = <&{native}>; a: t0 {{{other}}}; b: t1 {{{TIMING}}}; }};"
        )
    };
    assert_eq!(figures(&one(file("b"))), FIGURES);
    assert_eq!(figures(&one(file("nowhere"))).1[0], 320);
    assert_warns(&one(file("nowhere")), "import-choice", &["`a` (a:1)", "`b` (a:2)", "--mode"]);
    let mut options = ImportOptions::default();
    options.mode = Some("a".into());
    assert_eq!(figures(&try_with(&[file("b").as_bytes()], &options).unwrap()).1[0], 320);
}

#[test]
fn a_panel_keeps_to_its_own_node() {
    let other = TIMING.replace("480", "320");
    let imported = one(format!(
        "a {{ status = \"disabled\"; dsi,lanes = <4>; panel-init-sequence = [05 00 01 29]; t {{{other}}}; }};
         b {{ dsi,lanes = <2>; panel-init-sequence = [05 00 01 11]; t {{{TIMING}}}; }};"
    ));
    assert_eq!(
        (script(&imported), figures(&imported), described(&imported).link.lanes),
        ("11".into(), FIGURES, 2)
    );
}

#[test]
fn a_conflict_between_files_is_named() {
    let imported = all(&["dsi,lanes = <2>;", "\n#define LANE_NUM 4", MODELINE]);
    assert_eq!(described(&imported).link.lanes, 2);
    assert_warns(&imported, "import-conflict", &["b:2: `lanes` is 4", "2 at a:1"]);
    assert_warns(&imported, "import-assumed", &["`mode`", "burst"]);
}

#[test]
fn the_unlock_sequence_gives_the_controller() {
    let cases = [
        ("RFF 77 01 00 00 10", "st7701s"),
        ("RFF 30\nRFF 52\nRFF 01", "nv3051f1"),
        ("RF0 55 AA 52 08 00", "nt35516"),
        ("RF0 55 AA 52 08 00\nRF6 5A 87", "generic"),
        ("RF0 55 AA 52 08 00\n#define HACT 1080", "generic"),
        ("RFF 30\nR11", "generic"),
    ];
    for (file, name) in cases {
        assert!(one(file).text.contains(&format!("\ncontroller = \"{name}\"\n")), "{file}");
        assert_warns(&one(file), "import-controller", &[name]);
    }
}

#[test]
fn all_gaps_are_named_at_once() {
    let imported = one("R11\n#define HFP 20");
    let cause = Description::parse("x", &imported.text).unwrap_err().cause;
    for key in ["`clock-frequency`", "`hactive`", "`vback-porch`", "`type`"] {
        assert_warns(&imported, "import-gap", &[key]);
        assert!(cause.contains(key), "{cause}");
    }
    assert!(!cause.contains("hfront-porch"));
}

//! The faults that people meet in bring-up. Those that `check` and `wiring` catch are tested here, and the
//! others in `sim/tests` and, as the breach of a rule, in `judge/tests`:
//!
//! | Fault | Test |
//! |---|---|
//! | A write loses or gains a byte | `the_bytes_on_the_pins_are_the_scripts` |
//! | Init is sent in high speed | the breach of that rule |
//! | Blank lines have no sync packet | the breach of that rule |
//! | Low-power times leave their windows at high rates | the breaches of those rules |
//! | The line period jitters on four lanes | `four_lanes`, and the breach of that rule |
//! | The panel needs a continuous clock | the breach of that rule |
//! | The picture stays shifted after a stall | `burst_video_on_four_lanes` |
//! | Right in rust-hdl's simulator, wrong on the FPGA | `the_engines_agree_on_every_clock` |

mod common;

use common::User;
use panelgate_panel::Preset;
use serde_json::Value;

/// `check` of a preset in which the first of each pair is replaced by the second.
fn check(preset: &str, edits: &[(&str, &str)], code: i32) -> Value {
    let edit = |text: String, (from, to): &(&str, &str)| {
        assert!(text.contains(from), "{from}");
        text.replacen(from, to, 1)
    };
    let user = User::new();
    user.write("panel.toml", edits.iter().fold(Preset::named(preset).unwrap().text.into(), edit));
    user.json("check panel.toml", code)
}

fn message<'a>(report: &'a Value, rule: &str) -> &'a str {
    let finding = report["findings"].as_array().unwrap().iter().find(|finding| finding["rule"] == rule);
    finding.unwrap_or_else(|| panic!("no {rule} in {}", report["findings"]))["message"].as_str().unwrap()
}

#[test]
fn every_preset_passes() {
    for preset in Preset::all() {
        check(preset.name, &[], 0);
    }
}

#[test]
fn a_line_register_that_contradicts_the_timing() {
    let report = check("st7701s-dsi", &[("vactive = 800", "vactive = 960")], 1);
    assert!(message(&report, "line-register").contains("C0 77 00"));
    let report = check("vx071fhp-720p", &[("69 01", "69 00")], 1);
    assert!(message(&report, "resolution").contains("1280x720"));
}

#[test]
fn a_lost_bank_select() {
    let report = check("st7701s-dsi", &[("FF 77 01 00 00 11   # bank 1\n", "")], 1);
    assert!(message(&report, "bank-select").starts_with("line 31: register D1"));
    // On a page, 11 and 29 are plain registers.
    message(&check("nv3051f1-lvds", &[("FF 00   # page 0", "FF 02")], 1), "asleep");
}

#[test]
fn a_script_that_never_wakes_the_panel_and_ends_in_a_bank() {
    let report = check("st7701s-rgb", &[("FF 77 01 00 00 00\n", ""), ("11      # sleep out\n", "")], 1);
    assert!(message(&report, "asleep").contains("`11`") && message(&report, "bank-open").contains("bank 1"));
    message(&check("nt35516-mpu", &[("29      # display on\n", "")], 1), "display-off");
    let standby = "[exit]\nscript = '''28\n10\ndelay 120'''\n[wake]\nscript = '29'\n[init]";
    message(&check("st7701s-rgb", &[("[init]", standby)], 1), "asleep");
}

#[test]
fn a_wait_that_is_too_short_from_cold() {
    let report = check("nt35516-mpu", &[("delay 120", "delay 4")], 1);
    assert!(message(&report, "sleep-wait").starts_with("line "));
    check("nt35516-mpu", &[("delay 120", "delay 5")], 0);
}

#[test]
fn a_rate_that_the_pll_does_not_give_and_a_porch_that_does_not_fit() {
    let report = check("st7701s-dsi", &[("lanes = 2", "lanes = 2\nlane-rate-mbps = 421")], 0);
    let rate = report["lane_rate_mbps"].as_f64().unwrap();
    assert!(rate != 421.0 && (report["refresh_hz"].as_f64().unwrap() - 60.0).abs() < 0.1);
    let tight = [
        ("30_816_000", "41_600_000"),
        ("hfront-porch = 50", "hfront-porch = 1"),
        ("hback-porch = 60", "hback-porch = 0"),
        ("hsync-len = 10", "hsync-len = 0"),
    ];
    assert!(message(&check("st7701s-dsi", &tight, 1), "porch").contains("hfront-porch = "));
}

#[test]
fn a_lane_rate_over_or_under_the_panels_range() {
    for (preset, from, to) in [
        ("st7701s-dsi", "lanes = 2", "lanes = 2\nlane-rate-mbps = 550"),
        ("vx071fhp-720p", "mbps = 400", "mbps = 300"),
    ] {
        assert!(message(&check(preset, &[(from, to)], 1), "lane-rate").contains("outside"));
    }
}

#[test]
fn the_computed_refresh_rate_is_always_given() {
    let report = check("st7701s-dsi", &[("st7701s-dsi", "50hz"), ("30_816_000", "39_547_200")], 0);
    assert_eq!(report["refresh_hz"].as_f64().unwrap().round(), 77.0);
}

#[test]
fn registers_that_contradict_the_pixel_format() {
    assert!(message(&check("st7701s-rgb", &[("rgb666", "rgb565")], 1), "colmod").contains("3A 55"));
    assert!(message(&check("st7701s-rgb", &[("CC 10", "CD 08")], 1), "colmod").contains("CD 00"));
    message(&check("nt35516-spi", &[("delay 120", "delay 120\n3A 77")], 1), "pixel-format");
    message(&check("nv3051f1-lvds", &[("\"vesa\"", "\"jeida\"")], 1), "input-mode");
}

#[test]
fn a_wrong_clock_edge_polarity_or_porch() {
    let with = |key: &str| check("nv3035c-rgb", &[("hactive", &format!("{key} = 1\nhactive"))], 1);
    assert!(message(&with("pixelclk-active"), "setup-hold").contains("`pixelclk-active = 0`"));
    assert!(message(&with("vsync-active"), "polarity").contains("`vsync-active = 0`"));
    assert!(message(&check("nv3035c-rgb", &[("04 46", "04 44")], 1), "porch").contains("counts 68"));
    message(&check("nv3035c-rgb", &[("03 CC", "03 CD")], 1), "input-mode");
}

#[test]
fn a_write_to_one_time_programmable_memory() {
    let burns = [
        ("nv3035c-rgb", "04 46", "1E 80\n04 46"),
        ("st7701s-rgb", "EF 08", "EF 08\nCC AA"),
        ("nt35516-mpu", "delay 120", "delay 120\nF0 55 AA 52 08 01\nEE A5 5A 3C"),
    ];
    for (preset, from, to) in burns {
        assert!(message(&check(preset, &[(from, to)], 0), "otp-write").starts_with("line "), "{preset}");
    }
}

#[test]
fn the_resistors_are_in_the_wiring() {
    let user = User::new();
    user.run("wiring st7701s-dsi --out out", 0);
    assert!(String::from_utf8(user.read("out/wiring.md").unwrap()).unwrap().contains("390"));
}

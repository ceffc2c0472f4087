//! The command, as a user runs it.

mod common;

use common::{SMALL, User};
use serde_json::Value;
use std::fs;

/// `scripts/presets` does this for every preset on every board.
fn runs_to_a_picture_and_a_bitstream_that_meets_timing(name: &str) -> Value {
    let user = User::new();
    user.write("mine.toml", user.run(&format!("new {name}"), 0).stdout);
    let report = user.json("run mine.toml --frames 1 --seed 2", 0);
    assert_eq!(report["seed"], 2);
    let clocks = report["clocks"].as_array().unwrap();
    assert!(clocks.iter().all(|clock| clock["achieved_mhz"].as_f64() >= clock["required_mhz"].as_f64()));
    for file in ["report.html", "frame.png", "top.bin", "top.v", "top.pcf", "yosys.log", "nextpnr.log"] {
        assert!(user.read(&format!("build/{name}/{file}")).is_some(), "{name}: {file}");
    }
    report
}

#[test]
fn four_lanes_run_at_500_mbps_on_the_cu() {
    let report = runs_to_a_picture_and_a_bitstream_that_meets_timing("nv3051f1-dsi");
    let bit_clock = report["clocks"].as_array().unwrap().iter().find(|clock| clock["name"] == "bit_clock");
    assert_eq!([&report["lane_rate_mbps"], &bit_clock.unwrap()["required_mhz"]], [500.0, 250.0]);
}

#[test]
fn an_rgb_panel_runs_on_the_cu() {
    assert_eq!(runs_to_a_picture_and_a_bitstream_that_meets_timing("st7701s-rgb")["link"], "rgb");
}

#[test]
fn an_impossible_request_is_refused_with_what_would_work() {
    let user = User::new();
    for (from, to, code, advice) in [
        ("lanes = 2", "lanes = 2\nlane-rate-mbps = 640", 1, "lane-rate-mbps = 500"),
        ("lanes = 2", "lanes = 2\nlane-rate-mbps = 20", 1, "works is lane-rate-mbps = "),
        ("vfront-porch = 2", "vfront-porch = 0", 1, "set vfront-porch = 1"),
        ("hback-porch", "hback-proch", 2, "bad.toml:9: "),
        ("hback-porch", "hback-proch", 2, "`hback-porch`"),
    ] {
        user.write("bad.toml", SMALL.replace(from, to));
        let message = user.refused("check bad.toml", code);
        assert!(message.contains(advice), "{message}");
    }
    assert!(user.refused("check st7701-dsi", 2).contains("st7701s-dsi"));
    assert!(user.refused("check small.toml --board alchitry", 2).contains("alchitry-cu"));
    assert!(user.refused("sim small.toml --frames 0", 2).contains("--frames"));
    assert!(!user.folder().join("build").exists());
}

#[test]
fn the_netlist_engine_refuses_an_ecp5() {
    let message = User::new().refused("sim small.toml --board butterstick --engine netlist", 2);
    assert!(message.contains("ECP5") && message.contains("--engine verilator"), "{message}");
}

#[test]
fn a_picture_comes_back_and_the_trace_is_written() {
    let user = User::new();
    let pixels = (0..17 * 6).map(|index| [index, 255 - index, index ^ 0x55]).collect();
    let image = panelgate_judge::Picture { width: 17, height: 6, pixels }.to_png();
    user.write("in.png", &image);
    for engine in ["verilator", "rust-hdl"] {
        let report = user
            .json(&format!("sim small.toml --image in.png --frames 3 --vcd link.vcd --engine {engine}"), 0);
        assert_eq!((&report["frames"], user.read("build/small/frame.png")), (&3.into(), Some(image.clone())));
        assert!(String::from_utf8(user.read("link.vcd").unwrap()).unwrap().contains("d1_hs"));
    }
    user.write("small.toml", SMALL.replace("11\n", ""));
    user.run("sim small.toml", 1);
    assert_eq!(user.read("build/small/frame.png"), None);
}

#[test]
fn a_users_file_is_never_replaced() {
    let user = User::new();
    for (file, line) in [
        ("out/top.v", "verilog"),
        ("out/wiring.md", "wiring"),
        ("out/frame.png", "sim"),
        ("a.vcd", "sim --vcd a.vcd"),
    ] {
        user.write(file, "mine");
        assert!(user.refused(&format!("{line} small.toml --out out"), 2).contains(file));
        assert_eq!(user.read(file).unwrap(), b"mine");
        fs::remove_file(user.folder().join(file)).unwrap();
    }
}

#[test]
fn flashing_needs_a_board_and_a_failure_leaves_no_bitstream() {
    let user = User::new();
    for broken in
        [SMALL.replace("11\n", ""), SMALL.replace("hactive = 17", "hactive = 1"), SMALL.replace("17", "x")]
    {
        user.write("small.toml", SMALL);
        let command = user.json("flash small.toml --dry-run", 0)["command"].to_string();
        assert!(command.contains("ice40_generic") && command.contains("top.bin"), "{command}");
        assert!(user.refused("flash small.toml", 3).contains("udev"));
        user.write("small.toml", &broken);
        user.run("run small.toml", if broken.contains("= x") { 2 } else { 1 });
        assert_eq!(user.read("build/small/top.bin"), None);
    }
}

#[test]
fn decoding_our_own_trace_gives_the_same_picture_and_script() {
    let user = User::new();
    let script = "B0 01 02 03\ngeneric B1 04\ndelay 3\nread B0 expect 01 02 03\n11\ndelay 7\n29\n";
    for mode in ["'burst'", "'sync-pulse'\ncontinuous-clock = false", "'command'"] {
        user.write("small.toml", SMALL.replace("11\n29\n", script).replace("'burst'", mode));
        let simulated = user.json("sim small.toml --vcd link.vcd", 0);
        let decoded = user.json("decode link.vcd", 0);
        assert_eq!([&decoded["lanes"], &decoded["width"], &decoded["height"]], [2, 17, 6]);
        let [planned, seen] = [simulated, decoded].map(|report| report["lane_rate_mbps"].as_f64().unwrap());
        assert!((seen / planned - 1.0).abs() < 1e-3);
        assert_eq!(user.read("build/link/frame.png").unwrap(), user.read("build/small/frame.png").unwrap());
        let text = String::from_utf8(user.read("build/link/init.txt").unwrap()).unwrap();
        let lines = text.lines().filter(|line| !line.starts_with('#') && *line != "35 00");
        assert!(lines.eq(script.lines()), "{text}");
    }
    let trace = user.read("link.vcd").unwrap();
    user.write("cut.vcd", &trace[..200]);
    assert!(user.refused("decode cut.vcd", 2).starts_with("cut.vcd:"));
    assert!(user.refused("decode link.vcd --controller st7701", 2).contains("st7701s"));
    assert!(user.refused("decode link.vcd --channel d0_lp_p", 2).contains("d0_lp_p=D0"));
}

#[test]
fn bash_completes_commands_and_flags() {
    let user = User::new();
    user.write("completions", user.run("completions bash", 0).stdout);
    for (words, expected) in [("wir", "wiring\n"), ("sim --eng", "--engine\n")] {
        let script = format!(
            "source ./completions; COMP_WORDS=(panelgate {words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1)); \
             _panelgate panelgate ${{COMP_WORDS[COMP_CWORD]}} ${{COMP_WORDS[COMP_CWORD - 1]}}; echo $COMPREPLY"
        );
        let output =
            std::process::Command::new("bash").args(["-c", &script]).current_dir(user.folder()).output();
        assert_eq!(String::from_utf8(output.unwrap().stdout).unwrap(), expected);
    }
}

//! Other boards than the default, as a user chooses and writes them.

mod common;

use common::User;

#[test]
fn full_hd_builds_for_its_own_board() {
    let user = User::new();
    user.run("verilog small.toml --out out", 0);
    let report = user.json("flash vx071fhp-1080p --dry-run --out out", 0);
    assert_eq!((&report["board"], &report["lane_rate_mbps"]), (&"butterstick".into(), &800.0.into()));
    let required = report["clocks"].as_array().unwrap().iter().map(|clock| &clock["required_mhz"]);
    assert!(required.eq([30.0, 100.0, 200.0].iter()));
    assert!(
        report["command"]
            .as_str()
            .unwrap()
            .ends_with("--dfu --vid 0x1209 --pid 0x5af1 --altsetting 0 out/top.bit")
    );
    assert!(report["findings"].to_string().contains("2016 pixel clocks, against the typical 2080"));
    let constraints = String::from_utf8(user.read("out/top.lpf").unwrap()).unwrap();
    assert!(
        constraints.contains("\"d3_hs_n\" IO_TYPE=SSTL18_II")
            && constraints.contains("\"sda\" IO_TYPE=LVCMOS33")
    );
    assert!(user.read("out/top.bit").is_some() && user.read("out/top.pcf").is_none());
    user.run("build vx071fhp-1080p --board ulx3s --out out", 1);
    assert_eq!(user.read("out/top.bit"), None);
    assert!(user.refused("sim vx071fhp-1080p --serve", 2).contains("no serial port"));
}

#[test]
fn full_hd_on_the_cu_is_told_a_rate_that_works() {
    let user = User::new();
    let message = user.refused("run vx071fhp-1080p --board alchitry-cu", 1);
    assert!(message.ends_with("it fits --board butterstick"), "{message}");
    let rate = &message[message.find("refresh-rate = ").unwrap()..message.rfind(';').unwrap()];
    let preset = String::from_utf8(user.run("new vx071fhp-1080p", 0).stdout).unwrap();
    user.write("slow.toml", preset.replace("refresh-rate = 60", rate));
    let report = user.json("check slow.toml --board alchitry-cu", 0);
    assert!(report["lane_rate_mbps"] == 500.0 && report["refresh_hz"].as_f64() > Some(38.0));
}

#[test]
fn the_manuals_board_file_runs_and_its_faults_are_named() {
    let (user, manual) = (User::new(), include_str!("../docs/extending.md"));
    let board = manual.split("```toml\n").nth(1).unwrap().split("```").next().unwrap();
    for (from, to, cause) in [
        ("d0_hs_p = \"J3\"", "d0_hs_p = \"J1\"", "mine.toml:37: pin J1 is used twice"),
        ("d0_hs_p = \"J3\"", "d0_hs_p = \"J30\"", "mine.toml:37: unknown pin `J30`"),
        ("7 = 3.3", "7 = 1.8", "mine.toml:35: pin J1 is in bank 7, whose voltage is 1.8 V"),
    ] {
        user.write("mine.toml", board.replace(from, to));
        let message = user.refused("check small.toml --board mine.toml", 2);
        assert!(message.contains(cause), "{message}");
    }
    user.write("project/mine.toml", board);
    user.write("project/panel.toml", format!("board = 'mine.toml'\n{}", common::SMALL));
    assert_eq!(user.json("run project/panel.toml", 0)["board"], "my-board");
    assert!(user.read("build/small/top.bit").is_some());
    assert!(user.refused("flash project/panel.toml", 2).contains("[loader]"));
}

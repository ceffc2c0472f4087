//! The flow with shell scripts in place of every tool, so that no board is ever written.

use panelgate_bsp::flow::{self, Build, Clock, Design};
use panelgate_bsp::out::OutDir;
use panelgate_bsp::tools::Tool;
use panelgate_bsp::{Board, Error};
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};
use tempfile::TempDir;

const YOSYS: &str = r#"echo '{"modules": {"top": {"netnames": {"clock": {"bits": [2]}}}}}' > top.json"#;

/// A nextpnr that first runs `setup`, which may read `$seed` and change `$achieved` and `$constraint`.
fn nextpnr(setup: &str) -> String {
    let report = r#"{"utilization": {"ICESTORM_LC": {"used": 9, "available": 7680}}, "critical_paths": [],
        "fmax": {"clock": {"achieved": $achieved, "constraint": $constraint}}}"#;
    format!(
        "for seed; do :; done; achieved=123.456789; constraint=100; {setup}
         echo seed $seed | tee top.asc; cat > report.json <<END\n{report}\nEND"
    )
}

fn board() -> &'static Board {
    Board::named("alchitry-cu").unwrap()
}

/// Working mocks, a design and an output folder. Tests take turns, since they share the environment.
struct Bench {
    dir: TempDir,
    design: Design,
    out: OutDir,
    _turn: MutexGuard<'static, ()>,
}

impl Bench {
    fn new() -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let dir = tempfile::tempdir().unwrap();
        let clocks = vec![Clock { name: "clock".into(), mhz: 100.0 }];
        let design = Design { verilog: "// one".into(), clocks, ..Design::default() };
        let bench = Self { out: OutDir::open(dir.path().join("out")).unwrap(), dir, design, _turn };
        bench.mock(Tool::Yosys, YOSYS);
        bench.mock(Tool::Nextpnr, &nextpnr(":"));
        bench.mock(Tool::Icepack, r#"cp "$1" "$2""#);
        bench.mock(Tool::OpenFpgaLoader, "echo DONE");
        bench
    }

    fn mock(&self, tool: Tool, script: &str) {
        let (name, calls) = (tool.name(), self.dir.path().join("calls"));
        let path = self.dir.path().join(name);
        fs::write(&path, format!("#!/bin/sh\necho {name} >> '{}'\n{script}\n", calls.display())).unwrap();
        fs::set_permissions(&path, fs::Permissions::from_mode(0o755)).unwrap();
        // SAFETY: no other test runs while this one holds the turn.
        unsafe { std::env::set_var(tool.variable(), path) };
    }

    /// How many tools have run since the last call.
    fn calls(&self) -> usize {
        let path = self.dir.path().join("calls");
        let calls = fs::read_to_string(&path).unwrap_or_default();
        fs::write(path, "").unwrap();
        calls.lines().count()
    }

    fn build(&mut self) -> Result<Build, Error> {
        flow::build(&self.design, board(), &mut self.out, &())
    }

    fn built(mut self) -> Self {
        assert!(self.build().unwrap().bitstream.is_some());
        assert_eq!(self.calls(), 3);
        self
    }

    fn text(&self, name: &str) -> Option<String> {
        fs::read_to_string(self.out.path(name)).ok()
    }

    fn flash(&mut self, loader: &str) -> Result<(), Error> {
        self.mock(Tool::OpenFpgaLoader, loader);
        flow::flash(board(), &self.out.write("top.bin", "bits").unwrap(), &()).map(drop)
    }
}

#[test]
fn the_first_seed_that_meets_timing_is_packed() {
    let mut bench = Bench::new();
    bench.mock(Tool::Nextpnr, &nextpnr("achieved=$((70 + 10 * seed))"));
    let build = bench.build().unwrap();
    assert_eq!((build.seed, build.clocks[0].achieved_mhz, bench.calls()), (3, 100.0, 5));
    assert_eq!(bench.text("top.bin").unwrap(), "seed 3\n");
    assert_eq!(bench.text("nextpnr.log").unwrap(), "seed 3\n");
}

#[test]
fn another_first_seed_builds_again_and_tries_as_many() {
    let mut bench = Bench::new();
    bench.mock(Tool::Nextpnr, &nextpnr("achieved=$((seed == 1 || seed == 31 ? 100 : 90))"));
    assert_eq!((bench.build().unwrap().seed, bench.calls()), (1, 3));
    let build = flow::build_from_seed(&bench.design, board(), 20, &mut bench.out, &()).unwrap();
    assert_eq!((build.seed, bench.calls()), (31, 14));
    assert_eq!(bench.text("top.bin").unwrap(), "seed 31\n");
}

#[test]
fn when_every_seed_misses_the_nearest_is_reported_and_remembered() {
    let mut bench = Bench::new().built();
    bench.mock(Tool::Nextpnr, &nextpnr("achieved=$((seed == 7 ? 99 : 90))"));
    let build = bench.build().unwrap();
    assert_eq!((build.seed, build.findings[0].rule, bench.calls()), (7, "timing", 13));
    assert_eq!(bench.text("nextpnr.log").unwrap(), "seed 7\n");
    assert_eq!((&build.bitstream, bench.text("top.bin")), (&None, None));
    assert_eq!((bench.build().unwrap(), bench.calls()), (build, 0));
}

#[test]
fn faults_that_nextpnr_lets_pass_or_calls_errors_are_findings() {
    for (setup, rule, calls) in [
        ("constraint=12", "clock-constraint", 2),
        ("echo 'Warning: Hold/min time violation for clock'", "hold", 13),
        ("echo 'ERROR: design is probably at utilisation limit.'; exit 255", "fit", 2),
    ] {
        let mut bench = Bench::new();
        bench.mock(Tool::Nextpnr, &nextpnr(setup));
        let build = bench.build().unwrap();
        assert_eq!((build.findings[0].rule, build.bitstream, bench.calls()), (rule, None, calls));
    }
}

#[test]
fn a_failing_tool_is_named_and_leaves_no_bitstream() {
    for tool in [Tool::Yosys, Tool::Nextpnr, Tool::Icepack] {
        let junk = "echo junk | tee top.json top.asc report.json";
        for script in [&format!("{junk} top.bin; exit 1"), junk, "kill -9 $$", "exit 0"] {
            let mut bench = Bench::new().built();
            bench.mock(tool, script);
            let Err(Error::Tool(error)) = bench.build() else { panic!("{tool:?} passed with {script}") };
            assert!(error.cause.starts_with(tool.name()), "{error}");
            assert!(error.log.iter().all(|log| log.is_file()), "{error}");
            assert_eq!(bench.text("top.bin"), None);
        }
    }
}

#[test]
fn a_missing_tool_is_named_with_its_variable() {
    let mut bench = Bench::new();
    fs::remove_file(bench.dir.path().join("yosys")).unwrap();
    let error = bench.build().unwrap_err();
    assert!(error.exit_code() == 3 && error.to_string().contains("PANELGATE_YOSYS"), "{error}");
}

#[test]
fn the_old_bitstream_is_gone_before_any_tool_starts() {
    let bench = Bench::new().built();
    bench.mock(Tool::Yosys, &format!("test ! -e '{}' && {YOSYS}", bench.out.path("top.bin").display()));
    bench.built();
}

#[test]
fn only_a_change_causes_another_build() {
    let mut bench = Bench::new();
    let first = bench.build().unwrap();
    bench.calls();
    flow::write_sources(&bench.design, &mut bench.out).unwrap();
    assert_eq!((bench.build().unwrap(), bench.calls()), (first, 0));

    let changes: [fn(&mut Bench); 5] = [
        |bench| bench.design.verilog.push('!'),
        |bench| bench.design.clocks[0].mhz = 100.01,
        |bench| bench.mock(Tool::Icepack, "echo other > top.bin"),
        |bench| flow::discard_bitstream(&mut bench.out).unwrap(),
        |bench| fs::remove_file(bench.out.path("yosys.log")).unwrap(),
    ];
    for change in changes {
        change(&mut bench);
        bench = bench.built();
    }
}

#[test]
fn changed_sources_discard_the_bitstream() {
    let mut bench = Bench::new().built();
    bench.design.pins = "set_io led J11".into();
    flow::write_sources(&bench.design, &mut bench.out).unwrap();
    assert_eq!(bench.text("top.bin"), None);
}

#[test]
fn a_file_in_the_way_stops_the_build_before_any_tool_runs() {
    for name in ["top.v", "top.pcf", "top.bin", "yosys.log", "nextpnr.log"] {
        let mut bench = Bench::new().built();
        fs::write(bench.out.path(name), "mine").unwrap();
        let error = bench.build().unwrap_err();
        assert!(error.exit_code() == 2 && error.to_string().contains(name), "{error}");
        assert_eq!((bench.text(name).unwrap(), bench.calls()), ("mine".into(), 0));
        assert_eq!(bench.text("top.bin").is_some(), name == "top.bin");
    }
}

#[test]
fn the_printed_command_is_the_one_that_flash_runs() {
    let mut bench = Bench::new();
    let record = bench.dir.path().join("arguments");
    bench.mock(Tool::OpenFpgaLoader, &format!(r#"printf '%s\n' "$@" >> '{}'"#, record.display()));
    let bitstream = bench.out.write("it's a $panel.bin", "bits").unwrap();
    let command = flow::flash_command(board(), &bitstream).unwrap();
    assert_eq!(bench.calls(), 0);

    flow::flash(board(), &bitstream, &()).unwrap();
    assert!(std::process::Command::new("sh").args(["-c", &command]).status().unwrap().success());
    let arguments = format!("--board\nice40_generic\n--write-flash\n--verify\n{}\n", bitstream.display());
    assert_eq!(fs::read_to_string(record).unwrap(), arguments.repeat(2));
    assert!(flow::flash_command(board(), Path::new("-x/top.bin")).unwrap().ends_with(" ./-x/top.bin"));
}

#[test]
fn a_failed_flash_gives_advice() {
    let mut bench = Bench::new();
    for (loader, advice) in [
        ("echo 'unable to open ftdi device: -3 (device not found)'; exit 1", &["cable", "udev", "Cu V2"][..]),
        ("echo 'Verification failed at 256'", &["at 256", "Cu V2"]),
        ("echo 'Wait for CDONE FAIL'", &["CDONE"]),
        ("echo 'error while loading shared libraries: libusb-1.0.so.0'; exit 127", &["libftdi1-2"]),
    ] {
        let Err(Error::Tool(error)) = bench.flash(loader) else { panic!("passed with {loader}") };
        assert!(advice.iter().all(|word| error.to_string().contains(word)), "{error}");
        fs::remove_file(error.log.unwrap()).unwrap();
    }
}

#[test]
fn a_missing_bitstream_is_not_given_to_the_loader() {
    let bench = Bench::new();
    let error = flow::flash(board(), &bench.out.path("top.bin"), &()).unwrap_err();
    assert_eq!((error.exit_code(), bench.calls()), (2, 0));
}

//! Small designs through the real yosys, nextpnr and icepack.

use panelgate_bsp::flow::{self, Build, Clock, Crossing, Design};
use panelgate_bsp::out::OutDir;
use panelgate_bsp::{Board, Error};
use std::fs;
use tempfile::TempDir;

/// The clock tree of a board design, with several names for each clock's net.
const CLOCKED: &str = r#"
module top(input oscillator, output led);
  wire bit_clock, lane_clock, byte_clock, c$fast, c$late, c$slow;
  clocks c(oscillator, 1'b1, c$fast, c$late, c$slow);
  assign bit_clock = c$fast, lane_clock = c$late, byte_clock = c$slow;
  reg [7:0] ticks = 0, count = 0, word;
  reg [7:0] memory [0:255];
  reg serial = 0, lane = 0;
  always @(posedge oscillator) ticks <= ticks + 1;
  always @(posedge byte_clock) begin
    count <= count + 1;
    memory[count] <= ticks;
    word <= memory[~count];
  end
  always @(posedge bit_clock) serial <= serial ^ count[7];
  always @(negedge lane_clock) lane <= serial;
  assign led = lane ^ (^word);
endmodule
module clocks(input reference, input run, output fast, output late, output slow);
  wire a, b;
  SB_PLL40_2F_CORE #(.FEEDBACK_PATH("SIMPLE"), .DIVR(0), .DIVF(7), .DIVQ(2), .FILTER_RANGE(5))
    pll(.REFERENCECLK(reference), .PLLOUTGLOBALA(a), .PLLOUTGLOBALB(b), .RESETB(run), .BYPASS(1'b0));
  reg [1:0] divider = 0;
  always @(posedge a) divider <= {divider[0], !divider[1]};
  SB_GB buffer(.USER_SIGNAL_TO_GLOBAL_BUFFER(divider[1]), .GLOBAL_BUFFER_OUTPUT(slow));
  assign fast = a, late = b;
endmodule"#;

/// 33 block RAMs in a chain.
const TOO_BIG: &str = "
module top(input oscillator, output led);
  wire [16 * 34 - 1:0] data;
  assign data[15:0] = 0, led = data[16 * 33];
  genvar n;
  for (n = 0; n < 33; n = n + 1)
    SB_RAM40_4K ram(.RCLK(oscillator), .RADDR(data[16 * n +: 11]), .RDATA(data[16 * n + 16 +: 16]));
endmodule";

/// A DDR output whose register is pulled away by a pin across the die.
const DDR: &str = "
module top(input oscillator, input far, output led);
  reg [1:0] chain = 0;
  always @(posedge oscillator) chain <= {chain[0], far};
  SB_IO #(.PIN_TYPE(6'b010001)) io(.PACKAGE_PIN(led), .OUTPUT_CLK(oscillator), .D_OUT_0(1'b0), .D_OUT_1(chain[1]));
endmodule";

fn design(verilog: &str, clocks: &[(&str, f64)]) -> Design {
    Design {
        verilog: verilog.into(),
        family: Default::default(),
        pins: "set_io oscillator P7\nset_io led J11".into(),
        clocks: clocks.iter().map(|&(name, mhz)| Clock { name: name.into(), mhz }).collect(),
        crossings: Vec::new(),
    }
}

fn clocked() -> Design {
    let clocks = [("oscillator", 100.0), ("bit_clock", 200.0), ("lane_clock", 200.0), ("byte_clock", 50.0)];
    let crossing = |from: &str, to: &str, max_ns| Crossing { from: from.into(), to: to.into(), max_ns };
    let crossings = vec![crossing("byte_clock", "bit_clock", 5.0), crossing("bit_clock", "lane_clock", 3.5)];
    Design { crossings, ..design(CLOCKED, &clocks) }
}

fn build(design: &Design) -> (TempDir, Result<Build, Error>) {
    let dir = tempfile::Builder::new().prefix("out with spaces").tempdir().unwrap();
    let mut out = OutDir::open(&dir).unwrap();
    let build = flow::build(design, Board::named("alchitry-cu").unwrap(), &mut out, &());
    (dir, build)
}

/// The findings of a build that must fail, one to a line.
fn refusal(design: &Design) -> String {
    let (dir, build) = build(design);
    let build = build.unwrap();
    assert!(build.bitstream.is_none() && !dir.path().join("top.bin").exists());
    assert!(dir.path().join("nextpnr.log").is_file());
    build.findings.iter().map(|finding| format!("{finding}\n")).collect()
}

#[test]
fn every_clock_is_constrained_and_the_bitstream_is_repeatable() {
    let [(dir, first), (_other, second)] = [(); 2].map(|()| build(&clocked()));
    let (first, second) = (first.unwrap(), second.unwrap());
    assert_eq!(first.findings, []);
    assert_eq!((first.seed, first.block_rams), (1, 1));
    assert!((20..60).contains(&first.logic_cells), "{first:?}");
    let timed: Vec<_> = first.clocks.iter().map(|clock| (clock.name.as_str(), clock.required_mhz)).collect();
    assert_eq!(timed, [("oscillator", 100.0), ("bit_clock", 200.0), ("byte_clock", 50.0)]);

    let text = |name| fs::read_to_string(dir.path().join(name)).unwrap();
    assert!(text("top.pcf").contains("J11\nset_frequency oscillator 100\n"));
    assert!(text("yosys.log").contains("SYNTH_ICE40"));
    assert!(text("nextpnr.log").contains("constraining clock net 'lane_clock' to 200.00 MHz"));

    let bitstream = fs::read(first.bitstream.unwrap()).unwrap();
    assert!(bitstream.windows(4).take(32).any(|word| word == [0x7E, 0xAA, 0x99, 0x7E]));
    assert!(bitstream == fs::read(second.bitstream.unwrap()).unwrap());
}

#[test]
fn a_ddr_outputs_register_is_placed_beside_it_on_every_edge_of_the_die() {
    // C5 is above a column of block RAM.
    for (ball, route) in [
        ("J1", "(1,18) -> (0,18)"),
        ("J11", "(32,6) -> (33,6)"),
        ("P5", "(13,1) -> (13,0)"),
        ("C5", "(9,32) -> (8,33)"),
    ] {
        let pins = format!("set_io oscillator P7\nset_io -pullup yes far A12\nset_io led {ball}");
        let (dir, build) = build(&Design { pins, ..design(DDR, &[("oscillator", 250.0)]) });
        assert_eq!(build.map(|build| (build.findings, build.seed)).unwrap(), (vec![], 1));
        let log = fs::read_to_string(dir.path().join("nextpnr.log")).unwrap();
        assert!(log.contains("Placed 4 cells based on constraints") && log.contains(route), "{ball}: {log}");
    }
}

#[test]
fn a_slow_clock_and_a_slow_crossing_are_findings() {
    let mut design = clocked();
    design.clocks[3].mhz = 900.0;
    design.crossings[1].max_ns = 0.5;
    let findings = refusal(&design);
    assert!(findings.contains("error [timing]: `byte_clock` must run at 900.00 MHz"), "{findings}");
    assert!(findings.contains("error [crossing]: a path from `bit_clock` to `lane_clock`"), "{findings}");
    assert_eq!(findings.lines().count(), 2);
}

#[test]
fn a_clock_that_is_not_listed_is_a_finding() {
    let findings = refusal(&design(CLOCKED, &[("oscillator", 100.0), ("bit_clock", 200.0)]));
    assert_eq!(findings.matches("error [clock-constraint]").count(), 2, "{findings}");
}

#[test]
fn a_design_that_does_not_fit_is_a_finding() {
    let findings = refusal(&design(TOO_BIG, &[("oscillator", 100.0)]));
    assert!(findings.starts_with("error [fit]") && findings.contains("33 block RAMs of 32"), "{findings}");
}

#[test]
fn a_tools_complaint_is_quoted_and_its_log_is_left() {
    let bad_pin = Design { pins: "set_io oscillator Z99".into(), ..clocked() };
    for (design, log, quote) in
        [(design("module top(;", &[]), "yosys.log", "top.v:1"), (bad_pin, "nextpnr.log", "Z99")]
    {
        let (dir, Err(Error::Tool(error))) = build(&design) else { panic!("no error for {log}") };
        assert!(error.quote.concat().contains(quote), "{error}");
        assert_eq!(error.log, Some(dir.path().join(log)).filter(|log| log.is_file()));
    }
}

#[test]
fn timing_that_cannot_be_checked_is_refused() {
    let mut misspelt = clocked();
    misspelt.crossings[0].to = "bit_clk".into();
    for design in [misspelt, design(CLOCKED, &[("oscillator", f64::NAN)]), design(CLOCKED, &[("a b", 1.0)])] {
        assert_eq!(build(&design).1.unwrap_err().exit_code(), 2);
    }
}

//! Formal proofs on the Verilog that `verilog --core` writes. The properties are in `proofs/`.

mod common;

use common::{SMALL, User};
use panelgate_bsp::Board;
use panelgate_bsp::tools::{Tool, run};
use panelgate_panel::Description;
use panelgate_panel::plan::Plan;
use std::fmt::Display;
use std::fs;

const LINK: &str = "_core_link_dsi";
const BUILDER: &str = "_core_link_dsi_fast_packets";

/// What the command writes for a description.
struct Core {
    verilog: String,
    plan: Plan,
}

impl Core {
    fn new(user: &User, panel: &str, description: &Description) -> Self {
        user.run(&format!("verilog {panel} --core --out out"), 0);
        let verilog = String::from_utf8(user.read("out/core.v").unwrap()).unwrap();
        Self { verilog, plan: Board::named("alchitry-cu").unwrap().plan(description).unwrap() }
    }

    fn preset(name: &str) -> Self {
        Self::new(&User::new(), name, &Description::load(name).unwrap())
    }

    /// Sync pulses, so that packets of several lengths share a burst.
    fn with_lanes(lanes: u32) -> Self {
        let text = SMALL.replace("lanes = 2", &format!("lanes = {lanes}")).replace("burst", "sync-pulse");
        let user = User::new();
        user.write("small.toml", &text);
        Self::new(&user, "small.toml", &Description::parse("small", &text).unwrap())
    }

    /// A proof of `proofs/<harness>.sv` on the module at `path`, which the harness knows as `dut`.
    fn proof(&self, harness: &str, path: &str) -> Proof {
        let name = format!("panelgate_core{path}");
        let modules = self
            .verilog
            .split("\nmodule ")
            .filter(|module| module.strip_prefix(&name).is_some_and(|rest| rest.starts_with(['(', '_'])));
        let design = String::from_iter(modules.map(|module| format!("\nmodule {module}")));
        assert!(!design.is_empty(), "the core has no module {name}");
        Proof {
            name: format!("{harness}.sv on {name}, {} lane(s)", self.plan.description.link.lanes),
            design: design.replace(&name, "dut"),
            harness: source(harness),
            ..Proof::default()
        }
    }

    /// `length.sv` on the high-speed builder, told which packets of video do not end their burst.
    fn length_proof(&self) -> Proof {
        let (link, video) = (&self.plan.description.link, self.plan.video().unwrap());
        let lines = [&video.active, &video.blank];
        let shared =
            lines.iter().flat_map(|line| &line.packets[..line.packets.len() - usize::from(line.rests)]);
        let tests = shared.map(|packet| {
            let bytes = packet.payload_bytes();
            format!("l == {} && n == {}", u8::from(bytes.is_some()), bytes.unwrap_or(0))
        });
        self.proof("length", BUILDER)
            .define("LANES", link.lanes)
            .define("EOTP", u8::from(link.eotp))
            .define("SHARED(l, n)", format!("({})", Vec::from_iter(tests).join(" || ")))
    }
}

fn source(name: &str) -> String {
    fs::read_to_string(format!("{}/proofs/{name}.sv", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// A harness and the modules that it is about. An input that the harness leaves open, and the output
/// of any memory, takes any value on any clock.
#[derive(Clone, Default)]
struct Proof {
    name: String,
    design: String,
    harness: String,
    /// Yosys commands that run before the design is flattened.
    preparation: String,
    /// The values of the harness's input `part`, if it has one: each is proved on its own.
    parts: u32,
}

impl Proof {
    fn define(mut self, name: &str, value: impl Display) -> Self {
        self.harness.insert_str(0, &format!("`define {name} {value}\n"));
        self
    }

    /// Lets the outputs of one of the module's blocks take any value.
    fn without(mut self, instance: &str) -> Self {
        self.preparation += &format!("cutpoint dut/{instance}; ");
        self
    }

    /// Puts `proofs/ram.sv` in the place of the module's RAM, at the same size.
    fn with_ram_model(mut self) -> Self {
        let ram = self.module("_ram");
        let size = |after: &str| {
            let (_, rest) = ram.split_once(after).unwrap();
            rest.split(':').next().unwrap().parse::<u32>().unwrap() + 1
        };
        let (width, depth) = (size("reg["), size(" mem["));
        self.design = self.design.replace(ram, "");
        self.harness += &source("ram");
        self.define("WIDTH", width).define("DEPTH", depth)
    }

    /// Yosys's solver steps every register at once. This makes each clock an input that says whether
    /// it has an edge at that step.
    fn with_free_clocks(mut self) -> Self {
        for text in [&mut self.design, &mut self.harness] {
            *text = text.replace("@(posedge ", "@($global_clock) if (");
        }
        self
    }

    fn module(&self, path: &str) -> &str {
        let start = self.design.find(&format!("module dut{path}(")).expect(path);
        self.design[start..].split_inclusive("endmodule").next().unwrap()
    }

    /// A copy in which an output of the module at `path` is `value`, where `@` is its right value.
    fn with_fault(&self, path: &str, port: &str, value: &str) -> Self {
        let (module, right) = (self.module(path), format!("{port}__"));
        let setting = |value: &str| format!(" {port} = {value};");
        assert!(module.contains(&setting(&right)), "{}: dut{path} does not set {port}", self.name);
        let faulty = module.replace(&setting(&right), &setting(&value.replace('@', &right)));
        let name = format!("{} with {port} = {value}", self.name);
        Self { name, design: self.design.replace(module, &faulty), ..self.clone() }
    }

    /// Runs `sat` with these options, and gives its log.
    fn solve(&self, options: &str) -> String {
        let user = User::new();
        user.write("dut.v", &self.design);
        user.write("proof.sv", &self.harness);
        let sat = format!("sat -prove-asserts -set-assumes -show-inputs {options}");
        let sats = match self.parts {
            0 => sat,
            parts => String::from_iter((0..parts).map(|part| format!("{sat} -set part {part}; "))),
        };
        // `flatten` joins each `hierconn` wire to the signal of its name, so one that is left names nothing.
        let script = format!(
            "read_verilog -formal dut.v; read_verilog -formal -sv proof.sv; hierarchy -check -top proof; \
             proc -norom; {} flatten; select -assert-none a:hierconn; opt_expr -keepdc; opt_clean; \
             memory_collect; cutpoint t:$mem_v2; chformal -lower; setundef -undriven -anyseq; \
             opt -keepdc -fast; {sats}",
            self.preparation
        );
        let (mut yosys, log) = (Tool::Yosys.command(&()).unwrap(), user.folder().join("log"));
        let outcome = run("yosys", yosys.args(["-p", &script]).current_dir(user.folder()), &log);
        let log = fs::read_to_string(log).unwrap();
        let lines = Vec::from_iter(log.lines());
        assert!(outcome.is_ok(), "{}:\n{}", self.name, lines[lines.len().saturating_sub(150)..].join("\n"));
        log
    }

    /// It holds for ever: by induction over `steps` clocks, with the harness's lemmas proved alongside.
    fn holds(&self, steps: u32) {
        let options = format!("-tempinduct -initsteps {} -maxsteps {steps} -verify", steps - 1);
        self.clone().define("LEMMAS", "").solve(&options);
    }

    /// There is a trace from power-up, of `steps` clocks at most, that breaks the property itself.
    fn fails_within(&self, steps: u32) {
        let log = Self { parts: 0, ..self.clone() }.solve(&format!("-tempinduct-baseonly -maxsteps {steps}"));
        assert!(log.contains("model found for base case: FAIL!"), "{}: the fault went unseen", self.name);
    }
}

#[test]
fn the_ecc_is_the_standards_parities() {
    for lanes in 1..=4 {
        let proof = Core::with_lanes(lanes).proof("ecc", &format!("{BUILDER}_ecc"));
        proof.holds(1);
        proof.with_fault("", "result", "@ ^ (operand == 'h123456)").fails_within(1);
    }
}

#[test]
fn a_crc_step_is_the_bit_serial_crc() {
    for lanes in 1..=4 {
        let proof = Core::with_lanes(lanes).proof("crc", &format!("{BUILDER}_crc")).define("LANES", lanes);
        Proof { parts: if lanes == 4 { 16 } else { 0 }, ..proof.clone() }.holds(1);
        proof
            .with_fault(&format!("_steps_{}", lanes - 1), "result", "@ ^ (operand[7:0] == 'h5A)")
            .fails_within(2);
    }
}

#[test]
fn the_line_and_command_fifos_lose_and_reorder_nothing() {
    let core = Core::preset("nv3051f1-dsi");
    for path in [&format!("{LINK}_path_fifo"), "_core_queue_fifo"] {
        let proof = core.proof("fifo", path).with_ram_model().define("BYTES", 4);
        proof.holds(4);
        proof.with_fault("", "write_ready", "@ && level__ != 2").fails_within(6);
        proof.with_fault("", "ram_write_address", "@ ^ @[1]").fails_within(8);
    }
}

#[test]
fn the_pixel_clock_fifo_loses_and_reorders_nothing() {
    let proof =
        Core::preset("nv3051f1-dsi").proof("crossing", "_crossing").with_ram_model().with_free_clocks();
    proof.holds(1);
    proof.with_fault("_write_logic", "ram_write_address", "@ ^ 1").fails_within(20);
}

#[test]
fn no_lane_drives_high_speed_and_low_power_together() {
    let proof = Core::preset("nv3051f1-dsi").proof("drivers", "");
    proof.holds(1);
    // The whole core takes milliseconds to leave reset, so the faults are seeded in its D-PHY alone.
    let proof = Core::with_lanes(4).proof("drivers", &format!("{LINK}_phy"));
    proof.holds(1);
    proof.with_fault("_clock_lane", "lp_n", "@ || toggle__").fails_within(30);
    proof.with_fault("_data_lanes", "lp_p", "@ | words_ready__ << 3").fails_within(30);
}

#[test]
fn the_reader_lets_go_while_the_panel_has_the_bus() {
    let core = Core::with_lanes(1);
    let lpx = core.plan.dsi().unwrap().phy.lpx;
    let proof = core.proof("turnaround", &format!("{LINK}_reader")).without("parser").define("LPX", lpx);
    proof.holds(7 * lpx + 3);
    proof.with_fault("", "released", "@ && !abort").fails_within(7 * lpx + 5);
}

#[test]
fn lane_0_drives_nothing_once_the_reader_lets_go() {
    let command_mode = Core::preset("nt35516-command").proof("release", LINK);
    let video = Core::preset("nv3051f1-dsi").proof("release", LINK).define("VIDEO", "");
    for proof in [command_mode, video] {
        proof.holds(1);
        // The first fault only shortens the way to the second.
        let hurried = proof.with_fault("_reader_turnaround_timer", "done", "1");
        hurried.with_fault("_phy", "lanes_hs_enable", "@ | lanes_lp_release__").fails_within(10);
    }
}

#[test]
fn the_builder_emits_exactly_the_announced_length() {
    for lanes in 1..=4 {
        let proof = Core::with_lanes(lanes).length_proof();
        proof.holds(1);
        proof.with_fault("", "left_d", "@ & ~8").fails_within(16);
    }
}

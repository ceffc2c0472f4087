//! A design wired to a judge, run one clock at a time.

use crate::machine::{Machine, edges};
use crate::native::Native;
use crate::netlist::Netlist;
use crate::pins::{Circuit, Pins};
use crate::serial::SerialPort;
use crate::verilator::{Emitted, Subject, Verilated};
use crate::{Engine, Inputs, Outputs};
use panelgate_bsp::{Board, PinSignal, Progress, Role, ToolError, bit, division, signals};
use panelgate_gateware::Ports;
use panelgate_judge::{Judge, Verdict, Wires};
use panelgate_panel::plan::Plan;
use panelgate_panel::{Description, Finding};

/// The iCE40's PLL locks within this time of power-up (DS1040).
const LOCK_PS: u64 = 50_000_000;

/// Clocks that are run, and not skipped, at each end of a wait's millisecond, so that the pipeline
/// to the pins is empty.
const SETTLE_CLOCKS: u32 = 4;

const MAX_EDGES: usize = 16;

/// Sees every change of the wires.
pub type Probe<'a> = Box<dyn FnMut(u64, &Wires) + 'a>;

/// A board and its panel, from power-up.
pub struct Bench<'a> {
    machine: Box<dyn Machine>,
    judge: Judge,
    probe: Option<Probe<'a>>,
    /// When each edge falls within a clock.
    offsets_fs: Vec<u64>,
    cycle_fs: u64,
    time_ps: u64,
    /// The part of the time that is under a picosecond.
    fraction_fs: u64,
    circuit: Circuit,
    /// The bits of the pins that the design reads.
    read_pins: u64,
    serial: Option<SerialPort>,
    dormant_for: u32,
    cycles: u64,
    fault: Option<Finding>,
}

impl<'a> Bench<'a> {
    /// Compiles the design if the engine needs that. `expected_cycles` decides how hard the compiler works.
    pub fn new(
        plan: &Plan,
        board: &Board,
        ports: Ports,
        engine: Engine,
        expected_cycles: u64,
        progress: &dyn Progress,
    ) -> Result<Self, ToolError> {
        engine.check(board).map_err(|refusal| ToolError::new(refusal.cause, refusal.remedy))?;
        let verilated = |subject: &dyn Subject| {
            Verilated::new(subject, plan, board, ports, expected_cycles > 100_000, progress)
        };
        let machine: Box<dyn Machine> = match engine {
            Engine::Verilator => Box::new(verilated(&Emitted(board.top_verilog(plan, ports)))?),
            Engine::Netlist => Box::new(verilated(&Netlist::new(plan, board, ports, progress)?)?),
            Engine::RustHdl => Box::new(Native::new(plan, board, ports)),
        };
        let (clocks, clocks_a_half) = (machine.clocks(), if plan.dsi().is_some() { 2 } else { 1 });
        let offset =
            |edge: u64| edge / clocks_a_half * clocks.period_fs / 2 + edge % clocks_a_half * clocks.delay_fs;
        let read_pin = |signal: PinSignal| match signal.role {
            Role::Input(bit) | Role::Bidirectional(bit) => 1_u64 << bit,
            _ => 0,
        };
        Ok(Self {
            machine,
            judge: Judge::new(&plan.description),
            probe: None,
            offsets_fs: (0..edges(plan) as u64).map(offset).collect(),
            cycle_fs: u64::from(division(plan)) * clocks.period_fs,
            time_ps: 0,
            fraction_fs: 0,
            circuit: Circuit::new(&plan.description),
            read_pins: signals(plan, ports).into_iter().map(read_pin).sum(),
            serial: ports.serial.then(|| SerialPort::new(board.protocol(plan).baud)),
            dormant_for: 0,
            cycles: 0,
            fault: None,
        })
    }

    /// Shows the wires to `probe` as well as to the judge.
    pub(crate) fn attach(&mut self, probe: Probe<'a>) {
        self.probe = Some(probe);
    }

    /// The inputs of a board that is left alone.
    pub fn idle_inputs(&self) -> Inputs {
        Inputs {
            locked: self.time_ps >= LOCK_PS,
            reset_button_n: true,
            standby_n: true,
            power_off_n: true,
            ..Inputs::default()
        }
    }

    /// Runs one clock of the core.
    pub fn step(&mut self, inputs: &Inputs) -> Outputs {
        let mut levels = [Pins::default(); MAX_EDGES];
        let levels = &mut levels[..self.offsets_fs.len()];
        self.listen(self.time_ps);
        let buttons =
            u64::from(inputs.standby_n) << bit::STANDBY_N | u64::from(inputs.power_off_n) << bit::POWER_OFF_N;
        let from_host = self.serial.as_mut().is_some_and(|port| port.level(self.time_ps));
        let sensed =
            (self.circuit.sensed() | buttons | u64::from(from_host) << bit::SERIAL_RX) & self.read_pins;
        let outputs = self.machine.cycle(&Inputs { sensed, ..*inputs }, levels);
        for (edge, &pins) in levels.iter().enumerate() {
            if self.circuit.has_changed(pins) {
                self.observe(self.time_ps + (self.fraction_fs + self.offsets_fs[edge]) / 1000, pins);
            }
        }
        if let Some(port) = &mut self.serial {
            port.observe(self.time_ps, levels[0].header >> bit::SERIAL_TX & 1 == 1);
        }
        let is_dormant = outputs.dormant && self.serial.as_ref().is_none_or(SerialPort::is_idle);
        self.dormant_for = if is_dormant { self.dormant_for.saturating_add(1) } else { 0 };
        self.cycles += 1;
        self.pass(1);
        outputs
    }

    /// Lets the panel act up to this time.
    fn listen(&mut self, until_ps: u64) {
        while let Some((time_ps, answer)) = self.judge.next_answer(until_ps) {
            self.circuit.answer = answer;
            self.show_probe(time_ps);
        }
    }

    fn show_probe(&mut self, time_ps: u64) {
        if let Some(probe) = &mut self.probe {
            probe(time_ps, &self.circuit.resolved());
        }
    }

    fn observe(&mut self, time_ps: u64, pins: Pins) {
        self.listen(time_ps);
        if let Err(lane) = self.circuit.drive(pins) {
            let message = format!(
                "at {time_ps} ps the high-speed pins of pair {lane}, the clock being 0, are neither opposite nor \
                 both floating, which is a fault in panelgate's gateware; please report it"
            );
            self.fault.get_or_insert(Finding::error("pins", message));
        }
        self.judge.observe(time_ps, &self.circuit.wires);
        self.show_probe(time_ps);
    }

    fn pass(&mut self, cycles: u32) {
        let fs = self.fraction_fs + u64::from(cycles) * self.cycle_fs;
        self.time_ps += fs / 1000;
        self.fraction_fs = fs % 1000;
    }

    /// Skips most of the current millisecond if the design is only waiting. The pins that follow,
    /// and their times, are those of running every clock with unchanged inputs.
    pub fn fast_forward(&mut self) {
        if self.dormant_for < SETTLE_CLOCKS {
            return;
        }
        let count = self.machine.wait_count();
        let spare = if count.cast_signed() > 0 { count.saturating_sub(SETTLE_CLOCKS) } else { 0 };
        let skipped = spare.checked_rem(self.machine.wait_period()).map_or(0, |rest| spare - rest);
        if skipped > 0 {
            self.machine.set_wait_count(count - skipped);
            self.pass(skipped);
            self.dormant_for = 0;
        }
    }

    /// The time since power-up.
    pub fn time_ps(&self) -> u64 {
        self.time_ps
    }

    /// The clocks that were run, and not skipped.
    pub fn cycles(&self) -> u64 {
        self.cycles
    }

    /// The panel's side.
    pub fn judge(&self) -> &Judge {
        &self.judge
    }

    /// The panel's side, to give it a fault or to take its log.
    pub fn judge_mut(&mut self) -> &mut Judge {
        &mut self.judge
    }

    /// Before the first clock: puts another panel in place of the one that the design is for.
    pub fn swap_panel(&mut self, description: &Description) {
        self.judge = Judge::new(description);
    }

    /// The host's end of the serial line, if the design has the live link.
    pub fn serial(&mut self) -> Option<&mut SerialPort> {
        self.serial.as_mut()
    }

    /// Ends the simulation.
    pub fn finish(self) -> Verdict {
        let mut verdict = self.judge.finish(self.time_ps);
        verdict.findings.extend(self.fault);
        verdict
    }
}

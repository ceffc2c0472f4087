//! The `netlist` engine: the gates that a build places and routes, in yosys's models of them.
//!
//! Synthesis is told to keep nothing for the simulation's sake. So the bench has the ports, and the few
//! registers that happen to keep a name.

mod gates;
mod waits;

use crate::verilator::Subject;
use gates::{Bit, Gates, escaped, vector};
use panelgate_bsp::flow::{ice40_cell_models, synthesise};
use panelgate_bsp::{Board, Progress, ToolError};
use panelgate_gateware::Ports;
use panelgate_panel::plan::Plan;

/// A synthesised iCE40 design.
pub struct Netlist {
    gates: Gates,
    cell_models: String,
    leds_active_low: bool,
    watcher: Option<String>,
}

/// These bits of `top`, as the bench reads them.
fn read(bits: &[Bit]) -> String {
    vector(bits.iter().map(|bit| if let Bit::Net(_) = bit { format!("top.{bit}") } else { bit.to_string() }))
}

impl Netlist {
    pub fn new(plan: &Plan, board: &Board, ports: Ports, progress: &dyn Progress) -> Result<Self, ToolError> {
        let gates = Gates::parse(&synthesise(plan, board, ports, progress)?).map_err(|error| {
            ToolError::new(
                format!("yosys wrote a netlist that cannot be simulated: {error}"),
                "unset PANELGATE_YOSYS to use the version that panelgate installs",
            )
        })?;
        let mut netlist = Self {
            watcher: waits::watcher(&gates),
            gates,
            cell_models: ice40_cell_models(progress)?,
            leds_active_low: board.leds_active_low,
        };
        if netlist.watcher.is_none() || netlist.running().is_none() {
            progress.note("The waits of this netlist cannot be skipped, so every clock is run");
            netlist.watcher = None;
        }
        Ok(netlist)
    }

    /// Whether the LED is lit, if the board has it.
    fn led(&self, index: usize) -> Option<String> {
        let port = self.gates.ports.get(&format!("led{index}"))?;
        Some(format!("({} != 1'b{})", read(&port.bits), u8::from(self.leds_active_low)))
    }

    /// A register of the core, under whichever of its names is left.
    fn register(&self, name: &str) -> Option<String> {
        let is_named = |wire: &str| wire.starts_with("shell.") && wire.trim_end_matches(".q").ends_with(name);
        self.gates.wires.iter().find(|(wire, _)| is_named(wire)).map(|(_, wire)| read(&wire.bits))
    }

    fn running(&self) -> Option<String> {
        self.led(1).or_else(|| self.register("core.streaming"))
    }
}

impl Subject for Netlist {
    fn sources(&self) -> Vec<(&'static str, String)> {
        // Verilator takes the first module of a name, so our PLL and I/O cells come before these.
        let cell_models = format!("`define NO_ICE40_DEFAULT_ASSIGNMENTS\n{}", self.cell_models);
        vec![("cells.v", cell_models), ("top.v", self.gates.verilog())]
    }

    fn wait_count(&self) -> Option<String> {
        None
    }

    fn monitors(&self) -> String {
        self.watcher.clone().unwrap_or_else(|| "    assign period = 0;\n".into())
    }

    fn output(&self, name: &str, _path: &[&str]) -> String {
        let absent = || "1'b0".to_owned();
        match name {
            "leds" => Some(vector((0..8).map(|index| self.led(index).unwrap_or_else(absent)))),
            "running" => self.running(),
            // Once pixels flow, the design may be waiting for the panel as well.
            "dormant" => self.running().map(|running| format!("period != 0 && !{running}")),
            "events" | "failed_line" | "panel_errors" => self.register(name),
            _ => self.gates.ports.get(name).map(|_| format!("top.{name}")),
        }
        .unwrap_or_else(absent)
    }

    fn primitive(&self, path: &str) -> String {
        format!("top.{}", escaped(path))
    }

    fn powered(&self) -> String {
        format!("{}.RESETB", self.primitive(crate::verilator::PLL))
    }
}

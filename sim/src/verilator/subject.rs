//! What Verilator is given to run.

use panelgate_gateware::Core;

/// The path of the PLL below `top`.
pub const PLL: &str = "timebase.pll.core";

/// A board's module `top` in some form, and the bench's ways into it. Those are Verilog.
pub trait Subject {
    /// The files that define `top`, given the models of the primitives.
    fn sources(&self) -> Vec<(&'static str, String)>;

    /// The path below `top` of the register that `Core::WAIT_COUNT` names, if that is one variable.
    /// Otherwise the monitors drive `count` and `period`, and load `wanted_count` when `apply` rises.
    fn wait_count(&self) -> Option<String>;

    /// Statements to add to the bench.
    fn monitors(&self) -> String;

    /// The field of `Outputs` with this name, and this path below the shell.
    fn output(&self, name: &str, path: &[&str]) -> String;

    /// The instance of a vendor primitive, by its path below `top`.
    fn primitive(&self, path: &str) -> String;

    /// The banks have their supplies.
    fn powered(&self) -> String;
}

/// The Verilog that rust-hdl emits.
pub struct Emitted(pub String);

impl Subject for Emitted {
    fn sources(&self) -> Vec<(&'static str, String)> {
        vec![("top.v", self.0.clone())]
    }

    fn wait_count(&self) -> Option<String> {
        Some(format!("shell.core.{}", Core::WAIT_COUNT))
    }

    fn monitors(&self) -> String {
        String::new()
    }

    fn output(&self, _name: &str, path: &[&str]) -> String {
        format!("top.shell.{}", path.join("_"))
    }

    fn primitive(&self, path: &str) -> String {
        format!("top.{path}")
    }

    fn powered(&self) -> String {
        "top.onboard.powered".into()
    }
}

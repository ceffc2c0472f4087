//! What an engine must do.

use crate::pins::Pins;
use crate::{Inputs, Outputs};
use panelgate_bsp::division;
use panelgate_panel::plan::Plan;

/// The clock edges in one clock of the core: those of the bit clock and, for DSI, of the late one too.
pub fn edges(plan: &Plan) -> usize {
    division(plan) as usize * if plan.dsi().is_some() { 4 } else { 2 }
}

/// The bit clock.
#[derive(Clone, Copy, Debug)]
pub struct Clocks {
    pub period_fs: u64,
    /// How much later the clock lane's edges are; less than half the period.
    pub delay_fs: u64,
}

/// A running design.
pub trait Machine {
    fn clocks(&self) -> Clocks;

    /// Applies `inputs`, reads the outputs, and runs from the core clock's edge up to the next.
    /// `pins` gets the levels after each of the [`edges`]: bit clock up, late clock up, bit clock down, and so on.
    fn cycle(&mut self, inputs: &Inputs, pins: &mut [Pins]) -> Outputs;

    /// The register that `Core::WAIT_COUNT` names.
    fn wait_count(&mut self) -> u32;

    fn set_wait_count(&mut self, count: u32);

    /// While it is dormant, a multiple of this many clocks may be skipped; none if it is zero.
    fn wait_period(&self) -> u32 {
        1
    }
}

//! Plans a DSI link.

mod advice;
mod limits;
mod line;
mod phy;
mod rate;
mod slot;

pub use line::{Line, LinePacket, VideoPlan, padding_bytes};
pub use phy::PhyCounts;
pub use slot::Slot;

use super::{Choice, LinkPlan, Transmitter, WritePlan};
use crate::{Description, Finding};

/// One lane rate that a board can give.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LaneClock {
    /// The rate of each lane.
    pub rate_mbps: f64,
    /// From a data edge to the clock edge, with every tolerance of the FPGA against it.
    pub worst_setup_ns: f64,
    /// From the clock edge to the next data edge, likewise.
    pub worst_hold_ns: f64,
    /// The least by which high-speed bits reach the pins later than a lane's other signals do.
    pub least_lag_ns: f64,
    /// The most.
    pub most_lag_ns: f64,
}

impl LaneClock {
    /// The slowest rate at which the host can turn the bus round. Below it a byte clock is over
    /// 25 ns, and the way from the pins and back to them would take longer than TTA-SURE allows.
    pub const MIN_READ_MBPS: f64 = 320.0;

    /// A clock whose high-speed bits have no lag.
    pub fn new(rate_mbps: f64, worst_setup_ns: f64, worst_hold_ns: f64) -> Self {
        Self { rate_mbps, worst_setup_ns, worst_hold_ns, least_lag_ns: 0.0, most_lag_ns: 0.0 }
    }

    /// Whether the panel can be read at this rate.
    pub fn can_read(&self) -> bool {
        self.rate_mbps >= Self::MIN_READ_MBPS - 1e-9
    }

    /// The time of one bit.
    pub fn ui_ns(&self) -> f64 {
        1e3 / self.rate_mbps
    }

    /// The period of the byte clock, on which the whole core runs.
    pub(crate) fn byte_ns(&self) -> f64 {
        8.0 * self.ui_ns()
    }

    /// The frequency of the byte clock.
    pub(crate) fn byte_hz(&self) -> f64 {
        self.rate_mbps * 1e6 / 8.0
    }
}

/// How pixels reach the panel.
#[derive(Clone, Debug)]
pub enum Traffic {
    /// Line by line, with a slot for a command in each line of vertical blanking.
    Video(VideoPlan, Slot),
    /// As writes to its memory.
    Writes(WritePlan),
}

/// A DSI link, in byte clocks.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DsiPlan {
    /// The chosen clock.
    pub clock: LaneClock,
    /// The D-PHY times.
    pub phy: PhyCounts,
    /// How pixels reach the panel.
    pub traffic: Traffic,
}

pub(super) fn plan(description: &Description, transmitter: &Transmitter) -> Result<Choice, Vec<Finding>> {
    let refusals = limits::check_request(description);
    if !refusals.is_empty() {
        return Err(refusals);
    }
    let link = rate::choose(description, transmitter)
        .map_err(|refusal| vec![advice::explain(refusal, description, transmitter)])?;
    Ok(Choice {
        clock_hz: link.clock.byte_hz(),
        refresh_hz: link.refresh_hz,
        margins: limits::margins(description, transmitter, &link),
        findings: limits::warnings(description, &link),
        link: LinkPlan::Dsi(DsiPlan { clock: link.clock, phy: link.phy, traffic: link.traffic }),
    })
}

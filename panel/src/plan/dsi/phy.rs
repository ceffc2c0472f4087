//! D-PHY times as whole byte clocks.

use super::LaneClock;
use crate::Controller;
use crate::dphy::{self, Window};
use crate::plan::request::EPSILON;

/// Room left inside each window, where a whole count allows it, for skew between pins.
const GUARD_NS: f64 = 2.0;

/// How far an edge of the clock lane can lie from the byte clock's grid: half a bit by design, one
/// bit because the last period ends low, and two for the synchroniser that starts and stops it.
const CLOCK_SLIP_UI: f64 = 2.5;

/// How long each lane state lasts, in byte clocks. None is zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PhyCounts {
    /// Each low-power state.
    pub lpx: u32,
    /// LP-00 on a data lane before high speed.
    pub hs_prepare: u32,
    /// HS-0 before the sync byte.
    pub hs_zero: u32,
    /// The inverted last bit.
    pub hs_trail: u32,
    /// LP-11 after high speed, on any lane.
    pub hs_exit: u32,
    /// LP-00 on the clock lane before high speed.
    pub clk_prepare: u32,
    /// HS-0 before the first clock edge.
    pub clk_zero: u32,
    /// Clock before the data lanes may start.
    pub clk_pre: u32,
    /// Clock after the data lanes have stopped.
    pub clk_post: u32,
    /// HS-0 after the last clock edge.
    pub clk_trail: u32,
}

impl PhyCounts {
    /// The shortest counts that reach every window's minimum; [`Self::times`] shows whether they
    /// also stay under the maxima.
    pub(super) fn new(clock: &LaneClock, controller: &Controller) -> Self {
        let (ui, period) = (clock.ui_ns(), clock.byte_ns());
        let reach = |ns: f64| (((ns - EPSILON) / period).ceil() as u32).max(1);
        let fit = |min_ns: f64, max_ns: Option<f64>| {
            let guarded = reach(min_ns + GUARD_NS);
            let too_long = max_ns.is_some_and(|max| f64::from(guarded) * period > max + EPSILON);
            if too_long { reach(min_ns) } else { guarded }
        };
        let min = |window: Window| window.min.map_or(0.0, |span| span.at(ui));
        let max = |window: Window| window.max.map(|span| span.at(ui));
        let slip = CLOCK_SLIP_UI * ui;
        // Lag lengthens what comes before the bits of a burst, and shortens what comes after.
        let (least, most) = (clock.least_lag_ns, clock.most_lag_ns);
        let longest_trail = max(dphy::EOT).map(|ns| ns + least);
        let hs_prepare = fit(min(dphy::HS_PREPARE), max(dphy::HS_PREPARE));
        let clk_prepare = fit(min(dphy::CLK_PREPARE), max(dphy::CLK_PREPARE));
        Self {
            lpx: fit(min(dphy::LPX), controller.dsi.lp_state_max_ns.as_ref().map(|limit| limit.value)),
            hs_prepare,
            hs_zero: fit(min(dphy::HS_ZERO) - f64::from(hs_prepare) * period - least, None),
            hs_trail: fit(min(dphy::HS_TRAIL) + most, longest_trail),
            hs_exit: fit(min(dphy::HS_EXIT), None),
            clk_prepare,
            clk_zero: fit(min(dphy::CLK_ZERO) - f64::from(clk_prepare) * period - least, None),
            clk_pre: fit(min(dphy::CLK_PRE) + slip + most - period, None),
            clk_post: fit(min(dphy::CLK_POST) + slip - least - period, None),
            clk_trail: fit(min(dphy::CLK_TRAIL) + slip + most, longest_trail),
        }
    }

    /// Each window with the time, in nanoseconds, that these counts give it at worst.
    pub(super) fn times(&self, clock: &LaneClock) -> [(Window, f64); 11] {
        let ns = |clocks: u32| f64::from(clocks) * clock.byte_ns();
        let slip = CLOCK_SLIP_UI * clock.ui_ns();
        let (least, most) = (clock.least_lag_ns, clock.most_lag_ns);
        // The two lane machines take one more clock to answer each other.
        let handover = clock.byte_ns() - slip;
        [
            (dphy::LPX, ns(self.lpx)),
            (dphy::HS_PREPARE, ns(self.hs_prepare)),
            (dphy::HS_ZERO, ns(self.hs_prepare + self.hs_zero) + least),
            (dphy::HS_TRAIL, ns(self.hs_trail) - most),
            (dphy::HS_EXIT, ns(self.hs_exit)),
            (dphy::EOT, ns(self.hs_trail).max(ns(self.clk_trail) + 0.5 * clock.ui_ns()) - least),
            (dphy::CLK_PREPARE, ns(self.clk_prepare)),
            (dphy::CLK_ZERO, ns(self.clk_prepare + self.clk_zero) + least),
            (dphy::CLK_PRE, ns(self.clk_pre) + handover - most),
            (dphy::CLK_POST, ns(self.clk_post) + handover + least),
            (dphy::CLK_TRAIL, ns(self.clk_trail) - slip - most),
        ]
    }

    /// LP-11 after the host has taken the bus back: long enough for a panel to notice a forced return.
    pub fn turn_rest(&self) -> u32 {
        4 * self.lpx
    }

    /// The byte clocks that a burst takes besides its data, from a resting link back to one.
    pub(crate) fn burst_overhead(&self, continuous_clock: bool) -> u32 {
        // One clock each for the stop state and the sync byte.
        let data_entry = 2 + self.lpx + self.hs_prepare + self.hs_zero;
        let ending = self.hs_trail + self.hs_exit;
        if continuous_clock {
            return data_entry + ending;
        }
        let clock_entry = 1 + self.lpx + self.clk_prepare + self.clk_zero + self.clk_pre;
        clock_entry + data_entry + ending + 1 + self.clk_post + self.clk_trail
    }
}

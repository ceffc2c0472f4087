//! Chooses the lane rate.

use super::slot::PIPELINE_CLOCKS;
use super::{LaneClock, PhyCounts, Slot, Traffic, Transmitter, WritePlan, limits, line};
use crate::plan::request::{EPSILON, REFRESH_TOLERANCE};
use crate::{Description, Mode};

/// How far the lane rate may be from a `lane-rate-mbps` that the PLL cannot give exactly.
const RATE_TOLERANCE: f64 = 0.03;

/// The longest line that the gateware's timer counts.
pub(super) const MAX_LINE_CLOCKS: f64 = (1u32 << 30) as f64;

/// What a memory write has besides pixels: the header, the command, the CRC and the EoTp.
const WRITE_PACKET_BYTES: u32 = 11;

/// A description at one clock.
#[derive(Clone, Debug)]
pub(super) struct Link {
    pub clock: LaneClock,
    pub phy: PhyCounts,
    pub traffic: Traffic,
    pub refresh_hz: f64,
}

/// Why there is no link.
#[derive(Clone, Copy, Debug)]
pub(super) enum Refusal {
    /// The requested rate is outside the controller's range.
    PanelRange { rate_mbps: f64 },
    /// The requested rate is above the board's.
    BoardRange { rate_mbps: f64 },
    /// The PLL gives nothing near the requested rate.
    NoClock { rate_mbps: f64 },
    /// No whole number of byte clocks fits a window.
    Window { clock: LaneClock, rule: &'static str, symbol: &'static str, ns: f64, max_ns: f64 },
    /// The description reads, and the rate is too low for that.
    TooSlowToRead { clock: LaneClock },
    /// A line cannot hold its packets.
    LineTooShort { clock: LaneClock, has_clocks: u32, needs_clocks: u32 },
    /// A line is longer than the gateware counts.
    LineTooLong,
    /// No whole number of byte clocks gives the frame rate.
    Refresh { clock: LaneClock, refresh_hz: f64 },
}

/// The rate at which the lanes carry pixels exactly as fast as the pixel clock makes them.
pub(super) fn pixel_rate_mbps(description: &Description) -> f64 {
    let link = &description.link;
    description.timing.pixel_clock_hz * f64::from(link.pixel_format.wire_bits()) / f64::from(link.lanes) / 1e6
}

fn at_clock(description: &Description, clock: LaneClock) -> Result<Link, Refusal> {
    let phy = PhyCounts::new(&clock, description.controller);
    for (window, ns) in phy.times(&clock) {
        if let Some(max_ns) = window.max.map(|max| max.at(clock.ui_ns())).filter(|max| ns > max + EPSILON) {
            return Err(Refusal::Window { clock, rule: window.rule, symbol: window.symbol, ns, max_ns });
        }
    }
    if description.commands_by_dsi() && description.reads() && !clock.can_read() {
        return Err(Refusal::TooSlowToRead { clock });
    }
    if description.link.mode == Mode::Command {
        let link = &description.link;
        let overhead = phy.burst_overhead(link.continuous_clock) + PIPELINE_CLOCKS / 2;
        let burst = |bytes: u32| (bytes + WRITE_PACKET_BYTES).div_ceil(link.lanes) + overhead;
        let writes = WritePlan::new(description, clock.byte_hz(), 1, |bytes| burst(bytes).into());
        let refresh_hz = writes.refresh_hz(description);
        return Ok(Link { clock, phy, traffic: Traffic::Writes(writes), refresh_hz });
    }
    let timing = &description.timing;
    let exact_clocks = f64::from(timing.htotal()) / timing.pixel_clock_hz * clock.byte_hz();
    if !(0.0..=MAX_LINE_CLOCKS).contains(&exact_clocks) {
        return Err(Refusal::LineTooLong);
    }
    let line_clocks = exact_clocks.round() as u32;
    let video = line::lay_out(description, &clock, &phy, line_clocks)
        .map_err(|needs_clocks| Refusal::LineTooShort { clock, has_clocks: line_clocks, needs_clocks })?;
    let refresh_hz = clock.byte_hz() / f64::from(line_clocks) / f64::from(timing.vtotal());
    // A tenth of the tolerance is left for the crystal and for whoever measures.
    if (refresh_hz / timing.refresh_hz() - 1.0).abs() > 0.9 * REFRESH_TOLERANCE {
        return Err(Refusal::Refresh { clock, refresh_hz });
    }
    let slot = Slot::new(&description.link, &clock, &phy, &video);
    Ok(Link { clock, phy, traffic: Traffic::Video(video, slot), refresh_hz })
}

/// The clocks that both the board and the controller allow, nearest to `rate_mbps` first.
fn clocks_near(description: &Description, transmitter: &Transmitter, rate_mbps: f64) -> Vec<LaneClock> {
    let allowed = |clock: &LaneClock| {
        description.controller.dsi.lane_rate_mbps.value.contains(&clock.rate_mbps)
            && clock.rate_mbps <= transmitter.max_lane_rate_mbps
    };
    let mut clocks: Vec<_> = transmitter.clocks.iter().copied().filter(allowed).collect();
    clocks.sort_by(|a, b| (a.rate_mbps - rate_mbps).abs().total_cmp(&(b.rate_mbps - rate_mbps).abs()));
    clocks
}

/// The working link whose rate is nearest to `rate_mbps`, however far that is.
pub(super) fn nearest(description: &Description, transmitter: &Transmitter, rate_mbps: f64) -> Option<Link> {
    let rate_mbps = rate_mbps.min(transmitter.max_lane_rate_mbps);
    clocks_near(description, transmitter, rate_mbps)
        .into_iter()
        .find_map(|clock| at_clock(description, clock).ok())
}

/// The link at the requested rate, or else the slowest of the best links.
pub(super) fn choose(description: &Description, transmitter: &Transmitter) -> Result<Link, Refusal> {
    match description.link.lane_rate_mbps {
        Some(rate_mbps) => as_requested(description, transmitter, rate_mbps),
        None => best(description, transmitter),
    }
}

fn as_requested(
    description: &Description,
    transmitter: &Transmitter,
    rate_mbps: f64,
) -> Result<Link, Refusal> {
    if !description.controller.dsi.lane_rate_mbps.value.contains(&rate_mbps) {
        return Err(Refusal::PanelRange { rate_mbps });
    }
    if rate_mbps > transmitter.max_lane_rate_mbps {
        return Err(Refusal::BoardRange { rate_mbps });
    }
    let near = |clock: &LaneClock| (clock.rate_mbps / rate_mbps - 1.0).abs() <= RATE_TOLERANCE;
    let mut refusal = None;
    for clock in clocks_near(description, transmitter, rate_mbps).into_iter().take_while(near) {
        match at_clock(description, clock) {
            Ok(link) => return Ok(link),
            Err(why) => refusal = refusal.or(Some(why)),
        }
    }
    Err(refusal.unwrap_or(Refusal::NoClock { rate_mbps }))
}

fn best(description: &Description, transmitter: &Transmitter) -> Result<Link, Refusal> {
    let flaws = |link: &Link| {
        let (shortfall, never_rests) = match &link.traffic {
            Traffic::Video(video, _) => (
                u64::from(link.clock.rate_mbps < pixel_rate_mbps(description)),
                description.link.mode == Mode::Burst && !video.active.rests,
            ),
            // A tenth of the frame is left for the panel's oscillator to run fast.
            Traffic::Writes(writes) => (((writes.scans(description) - 0.9) * 1e3) as u64, false),
        };
        let on_an_edge = limits::phy_margins(link).any(|margin| margin.room() < 1.0);
        (shortfall, limits::warnings(description, link).len(), never_rests, on_an_edge)
    };
    let slowest_first = clocks_near(description, transmitter, 0.0);
    let links = slowest_first.iter().filter_map(|&clock| at_clock(description, clock).ok());
    match (links.min_by_key(flaws), slowest_first.last()) {
        (Some(link), _) => Ok(link),
        (None, Some(&fastest)) => at_clock(description, fastest),
        (None, None) => Err(Refusal::NoClock { rate_mbps: pixel_rate_mbps(description) }),
    }
}

//! Turns a refusal into a finding that names the nearest requests that work. Each one is tried first.

use super::rate::{self, MAX_LINE_CLOCKS, Refusal};
use super::{LaneClock, Transmitter, limits, line};
use crate::{Description, Finding, PixelFormat};

pub(super) fn explain(refusal: Refusal, description: &Description, transmitter: &Transmitter) -> Finding {
    let (rule, cause) = cause(refusal, description, transmitter);
    let mut ways = Vec::from_iter(other_rate(description, transmitter));
    let about_the_line = matches!(refusal, Refusal::LineTooShort { .. } | Refusal::Refresh { .. });
    if about_the_line {
        ways.extend(longer_porch(description, transmitter));
    }
    if about_the_line || ways.is_empty() {
        let mut free = description.clone();
        free.link.lane_rate_mbps = None;
        let base = if about_the_line { description } else { &free };
        let others =
            [more_lanes, fewer_bits, other_refresh].into_iter().filter_map(|way| way(base, transmitter));
        let suffix = if about_the_line { "" } else { " without lane-rate-mbps" };
        ways.extend(others.map(|way| way + suffix));
    }
    let remedy = match ways.as_slice() {
        [] => "nothing near this request works on this board".to_owned(),
        ways => format!("the nearest that works is {}", ways.join(", or ")),
    };
    Finding::error(rule, format!("{cause}; {remedy}"))
}

fn cause(refusal: Refusal, description: &Description, transmitter: &Transmitter) -> (&'static str, String) {
    let (controller, board) = (description.controller, &transmitter.board);
    match refusal {
        Refusal::PanelRange { rate_mbps } => {
            let limit = &controller.dsi.lane_rate_mbps;
            let (min, max) = (limit.value.start(), limit.value.end());
            let name = controller.name;
            (
                "lane-rate",
                format!(
                    "{rate_mbps} Mb/s a lane is outside the {min} to {max} Mb/s of the {name} controller ({})",
                    limit.source
                ),
            )
        }
        Refusal::BoardRange { rate_mbps } => {
            let max = transmitter.max_lane_rate_mbps;
            (
                "lane-rate",
                format!(
                    "{rate_mbps} Mb/s a lane is over the {max} Mb/s that the pins of the {board} are rated for"
                ),
            )
        }
        Refusal::NoClock { rate_mbps } => (
            "lane-rate",
            format!("the PLL of the {board} gives nothing near {rate_mbps} Mb/s with the clock mid-bit"),
        ),
        Refusal::Window { clock, rule, symbol, ns, max_ns } => (
            rule,
            format!(
                "at {:.1} Mb/s a byte clock is {:.1} ns, so {symbol} would be {ns:.1} ns, over its {max_ns:.1} ns ({})",
                clock.rate_mbps,
                clock.byte_ns(),
                controller.dsi.dphy_source
            ),
        ),
        Refusal::TooSlowToRead { clock } => (
            "lane-rate",
            format!(
                "`read`, `poll-ms` and `te = \"bus\"` need {} Mb/s or more to turn the bus round in time, and \
                 the rate is {:.1} Mb/s",
                LaneClock::MIN_READ_MBPS,
                clock.rate_mbps
            ),
        ),
        Refusal::LineTooShort { clock, has_clocks, needs_clocks } => {
            let pixel_clocks = line::pixel_bytes(description).div_ceil(description.link.lanes);
            let (rule, what) = if pixel_clocks > has_clocks {
                ("lane-rate", "the lanes are too slow for the pixels")
            } else {
                ("porch", "the porches are too short")
            };
            let us = |clocks: u32| f64::from(clocks) * clock.byte_ns() / 1e3;
            let top = if description.link.lane_rate_mbps.is_none() {
                ", the most that board and panel allow,"
            } else {
                ""
            };
            let (rate, has, needs) = (clock.rate_mbps, us(has_clocks), us(needs_clocks));
            (rule, format!("{what}: at {rate:.1} Mb/s{top} a line needs {needs:.3} us and has {has:.3} us"))
        }
        Refusal::LineTooLong => (
            "refresh",
            format!("a line would take more than the {MAX_LINE_CLOCKS} byte clocks that the gateware counts"),
        ),
        Refusal::Refresh { clock, refresh_hz } => (
            "refresh",
            format!(
                "at {:.1} Mb/s a whole number of byte clocks a line gives {refresh_hz:.2} Hz, too far from {:.2} Hz to stay within 1 %",
                clock.rate_mbps,
                description.timing.refresh_hz()
            ),
        ),
    }
}

/// `description` with one change, if that makes it work.
fn works_with(
    description: &Description,
    transmitter: &Transmitter,
    change: impl FnOnce(&mut Description),
) -> Option<Description> {
    let mut changed = description.clone();
    change(&mut changed);
    (limits::check_request(&changed).is_empty() && rate::choose(&changed, transmitter).is_ok())
        .then_some(changed)
}

fn other_rate(description: &Description, transmitter: &Transmitter) -> Option<String> {
    let link = rate::nearest(description, transmitter, description.link.lane_rate_mbps?)?;
    Some(format!("lane-rate-mbps = {}", (link.clock.rate_mbps * 100.0).round() / 100.0))
}

fn longer_porch(description: &Description, transmitter: &Transmitter) -> Option<String> {
    let timing = &description.timing;
    // Pixel by pixel at first, then in steps of about 3 %.
    let growth = std::iter::successors(Some(1), |&more| Some(more + 1 + more / 32));
    let changed = growth
        .take_while(|&more| more <= timing.htotal().max(256))
        .find_map(|more| works_with(description, transmitter, |it| it.timing.hfront_porch += more))?;
    Some(format!(
        "hfront-porch = {} with clock-frequency = {:.0} ({:.1} Hz)",
        changed.timing.hfront_porch,
        timing.pixel_clock_hz,
        changed.timing.refresh_hz()
    ))
}

fn more_lanes(description: &Description, transmitter: &Transmitter) -> Option<String> {
    let changed = (description.link.lanes + 1..=4)
        .find_map(|lanes| works_with(description, transmitter, |it| it.link.lanes = lanes))?;
    Some(format!("lanes = {}", changed.link.lanes))
}

fn fewer_bits(description: &Description, transmitter: &Transmitter) -> Option<String> {
    let changed = PixelFormat::ALL
        .iter()
        .filter(|format| format.wire_bits() < description.link.pixel_format.wire_bits())
        .find_map(|&format| works_with(description, transmitter, |it| it.link.pixel_format = format))?;
    Some(format!("pixel-format = \"{}\"", changed.link.pixel_format.name()))
}

fn other_refresh(description: &Description, transmitter: &Transmitter) -> Option<String> {
    let timing = &description.timing;
    let pixels_a_frame = timing.clocks_a_frame();
    let works = |tenths: u64| {
        let clock_hz = tenths as f64 / 10.0 * pixels_a_frame;
        works_with(description, transmitter, |it| it.timing.pixel_clock_hz = clock_hz).is_some()
    };
    let (mut low, mut high) = (1, (timing.refresh_hz() * 10.0).clamp(1.0, 1e8).ceil() as u64);
    if !works(low) {
        return None;
    }
    while high > low + 1 {
        let middle = low.midpoint(high);
        if works(middle) { low = middle } else { high = middle }
    }
    Some(format!("refresh-rate = {}", low as f64 / 10.0))
}

//! From Verilog to a bitstream that meets timing, and from there to a board.

mod builder;
mod design;
mod family;
mod flash;
mod layout;
mod netlist;
mod nextpnr;
mod placement;
mod record;
mod synthesis;

pub use design::{Clock, Crossing, Design};
pub use flash::{flash, flash_command};
pub use layout::ClockTiming;
pub use synthesis::{ice40_cell_models, synthesise};

use crate::out::OutDir;
use crate::{Board, Error, Family, Progress, ToolError};
use builder::Builder;
use panelgate_panel::Finding;
use std::fs;
use std::path::PathBuf;

/// How many of nextpnr's seeds are tried, at most.
const SEEDS: u32 = 12;

const VERILOG: &str = "top.v";
const NETLIST: &str = "top.json";
const REPORT: &str = "report.json";
const YOSYS_LOG: &str = "yosys.log";
const NEXTPNR_LOG: &str = "nextpnr.log";

/// What came of a build. When no seed meets timing, the figures are those of the nearest.
#[derive(Clone, Debug, PartialEq)]
pub struct Build {
    /// Why there is no bitstream: the rules `fit`, `clock-constraint`, `timing`, `crossing` and `hold`.
    pub findings: Vec<Finding>,
    /// Logic cells that the design needs.
    pub logic_cells: u32,
    /// Block RAMs that the design needs.
    pub block_rams: u32,
    /// The design's clocks, in its order, less those with no path from register to register.
    pub clocks: Vec<ClockTiming>,
    /// The seed that gave these figures.
    pub seed: u32,
    /// The bitstream, unless a finding is an error.
    pub bitstream: Option<PathBuf>,
}

/// Leaves `top.v`, and `top.pcf` or `top.lpf`, and gives their paths. If that changes either, the bitstream
/// is discarded first.
pub fn write_sources(design: &Design, out: &mut OutDir) -> Result<Vec<PathBuf>, Error> {
    let sources = design.sources();
    let in_place =
        |(name, text): &(&str, String)| fs::read(out.path(name)).is_ok_and(|old| old == text.as_bytes());
    if !sources.iter().all(in_place) {
        discard_bitstream(out)?;
    }
    for other in Family::ALL.into_iter().filter(|&family| family != design.family) {
        // One that panelgate did not write stays, and is in nobody's way.
        let _ = out.remove(other.flow().constraints);
    }
    sources.iter().map(|(name, text)| out.write(name, text)).collect()
}

/// Deletes the bitstream of an earlier build, so that it cannot pass for the result of this run.
pub fn discard_bitstream(out: &mut OutDir) -> Result<(), Error> {
    Family::ALL.map(|family| out.remove(family.flow().bitstream)).into_iter().collect()
}

/// Synthesises, places and routes `design`, trying seeds in a fixed order until timing is met.
///
/// Leaves the sources, `yosys.log`, `nextpnr.log` and, only on success, the bitstream. A design that
/// does not fit or misses timing gives findings, not an error. No tool runs if `out` already holds
/// the results for the same design, board and tools.
pub fn build(
    design: &Design,
    board: &Board,
    out: &mut OutDir,
    progress: &dyn Progress,
) -> Result<Build, Error> {
    build_from_seed(design, board, 1, out, progress)
}

/// As [`build`], whose first seed is 1. Another gives another layout of the same design.
pub fn build_from_seed(
    design: &Design,
    board: &Board,
    first_seed: u16,
    out: &mut OutDir,
    progress: &dyn Progress,
) -> Result<Build, Error> {
    if let Err(error) = write_sources(design, out) {
        return discard_bitstream(out).and(Err(error));
    }
    let seeds = u32::from(first_seed)..u32::from(first_seed) + SEEDS;
    let inputs = record::inputs(design, board, &seeds);
    let layout = if let Some(layout) = record::recall(&inputs, out) {
        progress.note("The design is unchanged, so it is not built again");
        layout
    } else {
        // This also meets any file that is in the way before the slow steps, not after them.
        discard_bitstream(out)?;
        [YOSYS_LOG, NEXTPNR_LOG].iter().try_for_each(|name| out.remove(name))?;
        design.check()?;
        let scratch = tempfile::tempdir().map_err(ToolError::io(&std::env::temp_dir()))?;
        let layout = Builder { design, board, seeds, out, progress, scratch: scratch.path() }.build()?;
        record::keep(&inputs, &layout, out);
        layout
    };
    let (findings, flow) = (layout.findings(design, board), board.family().flow());
    Ok(Build {
        logic_cells: layout.used(flow.logic_cell),
        block_rams: layout.used(flow.block_ram),
        clocks: layout.clocks(design),
        seed: layout.seed,
        bitstream: findings.is_empty().then(|| out.path(flow.bitstream)),
        findings,
    })
}

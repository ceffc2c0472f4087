//! What one run of nextpnr achieved, and whether that is enough.

use super::{Crossing, Design, NEXTPNR_LOG, SEEDS};
use crate::Board;
use panelgate_panel::Finding;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

/// How far nextpnr's constraint may be from ours, as a fraction. It keeps periods in whole picoseconds.
const CONSTRAINT_TOLERANCE: f64 = 0.001;

/// How fast a clock has to run, and how fast it can.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct ClockTiming {
    /// The clock's name in the design.
    pub name: String,
    /// The frequency at which it runs.
    pub required_mhz: f64,
    /// The highest at which its paths meet timing.
    pub achieved_mhz: f64,
}

/// The figures of one run. Clocks go by the design's names.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Layout {
    pub seed: u32,
    /// By nextpnr's name for each kind of cell.
    pub usage: BTreeMap<String, Usage>,
    /// False if the design does not fit, and so has no timing.
    pub placed: bool,
    /// A clock that is partly on a global buffer and partly not is here twice.
    pub fmax: Vec<(String, Fmax)>,
    pub cross_paths: Vec<CrossPath>,
    pub breaks_hold: bool,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Usage {
    pub used: u32,
    pub available: u32,
}

impl Usage {
    pub(super) fn overflows(&self) -> bool {
        self.used > self.available
    }
}

/// In MHz. Single precision is nextpnr's own, and survives being recorded and read back.
#[derive(Serialize, Deserialize)]
pub(super) struct Fmax {
    achieved: f32,
    constraint: f32,
}

/// The slowest path from an edge of one clock to an edge of another.
#[derive(Serialize, Deserialize)]
pub(super) struct CrossPath {
    pub from: String,
    pub to: String,
    pub ns: f64,
}

impl Layout {
    pub(super) fn used(&self, kind: &str) -> u32 {
        self.usage.get(kind).map_or(0, |usage| usage.used)
    }

    pub(super) fn clocks(&self, design: &Design) -> Vec<ClockTiming> {
        let timings = design.clocks.iter().filter_map(|clock| {
            let timed = self.fmax.iter().filter(|(name, _)| *name == clock.name);
            let achieved_mhz = timed.map(|(_, fmax)| f64::from(fmax.achieved)).reduce(f64::min)?;
            Some(ClockTiming { name: clock.name.clone(), required_mhz: clock.mhz, achieved_mhz })
        });
        timings.collect()
    }

    /// Every reason not to make a bitstream of this layout. All are errors.
    pub(super) fn findings(&self, design: &Design, board: &Board) -> Vec<Finding> {
        if !self.placed {
            return vec![self.misfit(board)];
        }
        let unconstrained = self.unconstrained(design);
        if unconstrained.is_empty() { self.missed(design) } else { unconstrained }
    }

    /// Whether something is wrong, and all of it may be down to luck.
    pub(super) fn needs_another_seed(&self, design: &Design) -> bool {
        self.placed && self.unconstrained(design).is_empty() && !self.missed(design).is_empty()
    }

    pub(super) fn is_better_than(&self, other: &Self, design: &Design) -> bool {
        let badness =
            |layout: &Self| (!layout.placed, !layout.missed(design).is_empty(), layout.load(design));
        badness(self) < badness(other)
    }

    /// The largest fraction of its allowed time that any path takes.
    fn load(&self, design: &Design) -> f64 {
        let clocks = self.clocks(design).into_iter().map(|clock| clock.required_mhz / clock.achieved_mhz);
        let crossings = design.crossings.iter().map(|crossing| self.slowest_ns(crossing) / crossing.max_ns);
        clocks.chain(crossings).fold(0.0, f64::max)
    }

    fn slowest_ns(&self, crossing: &Crossing) -> f64 {
        let paths =
            self.cross_paths.iter().filter(|path| path.from == crossing.from && path.to == crossing.to);
        paths.map(|path| path.ns).fold(0.0, f64::max)
    }

    fn misfit(&self, board: &Board) -> Finding {
        let flow = board.family().flow();
        let overflows = self.usage.iter().filter(|(_, usage)| usage.overflows());
        let mut needs: Vec<_> = overflows
            .map(|(kind, usage)| format!("{} {} of {}", usage.used, flow.cell_name(kind), usage.available))
            .collect();
        if needs.is_empty() {
            let used = self.used(flow.logic_cell);
            needs.push(format!("{used} logic cells of {}, too many to place", board.device.logic_cells));
        }
        let (board, needs) = (&board.name, needs.join(" and "));
        Finding::error(
            "fit",
            format!(
                "the design does not fit {board}: it needs {needs}; make it smaller, or use a larger FPGA"
            ),
        )
    }

    fn unconstrained(&self, design: &Design) -> Vec<Finding> {
        let ends = self.cross_paths.iter().flat_map(|path| [&path.from, &path.to]);
        let seen: BTreeSet<_> = self.fmax.iter().map(|(name, _)| name).chain(ends).collect();
        let unlisted = seen.into_iter().filter(|name| design.clock(name).is_none()).map(|name| {
            format!("`{name}` clocks registers but has no frequency; add it to the design's clocks")
        });
        let mistimed = self.fmax.iter().filter_map(|(name, fmax)| {
            let (mhz, constraint) = (design.clock(name)?.mhz, f64::from(fmax.constraint));
            ((constraint / mhz - 1.0).abs() > CONSTRAINT_TOLERANCE).then(|| {
                format!(
                    "nextpnr timed `{name}` against {constraint:.2} MHz, not its {mhz:.2} MHz; see its \
                     warnings in {NEXTPNR_LOG}"
                )
            })
        });
        unlisted.chain(mistimed).map(|message| Finding::error("clock-constraint", message)).collect()
    }

    fn missed(&self, design: &Design) -> Vec<Finding> {
        let mut missed = Vec::new();
        let mut miss = |rule, what: String, remedy: &str| {
            let best = format!("with seed {}, the best of {SEEDS}", self.seed);
            missed.push(Finding::error(
                rule,
                format!("{what} {best}; {remedy} (the path is in {NEXTPNR_LOG})"),
            ));
        };
        for ClockTiming { name, required_mhz, achieved_mhz } in self.clocks(design) {
            if achieved_mhz < required_mhz {
                let what =
                    format!("`{name}` must run at {required_mhz:.2} MHz but reaches {achieved_mhz:.2} MHz");
                miss("timing", what, "lower the lane rate or the refresh rate");
            }
        }
        for crossing @ Crossing { from, to, max_ns } in &design.crossings {
            let ns = self.slowest_ns(crossing);
            if ns > *max_ns {
                let what = format!("a path from `{from}` to `{to}` has {max_ns:.2} ns but takes {ns:.2} ns");
                miss("crossing", what, "lower the lane rate or the refresh rate");
            }
        }
        if self.breaks_hold {
            miss("hold", "a register's hold time is broken".into(), "put its clock on a global buffer");
        }
        missed
    }
}

//! Synthesis alone, for a simulator.

use super::{Design, NETLIST, VERILOG, YOSYS_LOG};
use crate::tools::cache::{self, cache_dir};
use crate::tools::{self, Tool};
use crate::{Board, Progress, ToolError, digest};
use panelgate_gateware::Ports;
use panelgate_panel::plan::Plan;
use std::fs;
use std::time::Duration;

/// Results kept in the cache. A netlist takes a few megabytes.
const KEPT_RESULTS: usize = 32;
/// How long the folder of a failed or interrupted run is kept.
const KEPT_SCRATCH: Duration = Duration::from_secs(24 * 60 * 60);

/// The netlist, in yosys's JSON, that [`build`](super::build) gives to nextpnr for this design.
///
/// It comes from the cache if the design and yosys are unchanged.
pub fn synthesise(
    plan: &Plan,
    board: &Board,
    ports: Ports,
    progress: &dyn Progress,
) -> Result<String, ToolError> {
    let design = Design { verilog: board.top_verilog(plan, ports), ..board.constraints(plan, String::new()) };
    let arguments = board.family().flow().yosys_arguments(&design);
    yosys("Synthesising with yosys", &design.verilog, &arguments, NETLIST, progress)
}

/// The Verilog of yosys's own models of the iCE40's cells, from the yosys in use.
pub fn ice40_cell_models(progress: &dyn Progress) -> Result<String, ToolError> {
    let arguments = ["-p", "write_file cells.v +/ice40/cells_sim.v"].map(String::from);
    yosys("Reading yosys's models of the cells", "", &arguments, "cells.v", progress)
}

/// The file `product` that yosys makes of `verilog`, from the cache or from a new run.
fn yosys(
    step: &str,
    verilog: &str,
    arguments: &[String],
    product: &str,
    progress: &dyn Progress,
) -> Result<String, ToolError> {
    let home = cache_dir().join("yosys");
    let results = cache::folder(home.join("results"))?;
    let inputs = arguments.iter().map(String::as_str).chain([verilog]);
    let result = results.join(digest::of_parts(inputs.chain([&*Tool::Yosys.identity()])));
    if !cache::touch(&result) {
        let mut command = Tool::Yosys.command(progress)?;
        progress.step(step);
        let scratches = cache::folder(home.join("scratch"))?;
        cache::sweep(&scratches, KEPT_SCRATCH);
        // A failure leaves the folder, since the error names the log in it.
        let dir = tempfile::tempdir_in(&scratches).map_err(ToolError::io(&scratches))?.keep();
        let (source, log, made) = (dir.join(VERILOG), dir.join(YOSYS_LOG), dir.join(product));
        fs::write(&source, verilog).map_err(ToolError::io(&source))?;
        tools::run(Tool::Yosys.name(), command.current_dir(&dir).args(arguments), &log)?;
        if !made.metadata().is_ok_and(|file| file.len() > 0) {
            return Err(tools::failure(format!("yosys reported success but wrote no {product}"), &log));
        }
        fs::rename(made, &result).map_err(ToolError::io(&result))?;
        let _ = fs::remove_dir_all(dir);
        cache::evict(&results, KEPT_RESULTS);
    }
    fs::read_to_string(&result).map_err(ToolError::io(&result))
}

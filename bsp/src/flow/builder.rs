//! Running yosys, nextpnr and the packer in turn.

use super::layout::Layout;
use super::netlist::Netlist;
use super::placement::place_beside_pads;
use super::{Design, NETLIST, NEXTPNR_LOG, REPORT, YOSYS_LOG, nextpnr};
use crate::out::OutDir;
use crate::tools::{self, Tool};
use crate::{Board, Error, Progress, ToolError};
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

/// One run of the tools. They work in `scratch`, so that they cannot touch the user's files.
pub(super) struct Builder<'a> {
    pub design: &'a Design,
    pub board: &'a Board,
    pub seeds: Range<u32>,
    pub out: &'a mut OutDir,
    pub progress: &'a dyn Progress,
    pub scratch: &'a Path,
}

impl Builder<'_> {
    /// Leaves the logs in the output folder, and the bitstream too if the layout has no findings.
    pub(super) fn build(&mut self) -> Result<Layout, Error> {
        let netlist = self.synthesise()?;
        let mut best = self.place_and_route(&netlist, self.seeds.start)?;
        self.publish(NEXTPNR_LOG)?;
        for seed in self.seeds.clone().skip(1) {
            if !best.needs_another_seed(self.design) {
                break;
            }
            let layout = self.place_and_route(&netlist, seed)?;
            if layout.is_better_than(&best, self.design) {
                self.publish(NEXTPNR_LOG)?;
                best = layout;
            }
        }
        // A layout without findings ends the search, so it is the one in the scratch folder.
        if best.findings(self.design, self.board).is_empty() {
            self.pack()?;
        }
        Ok(best)
    }

    fn synthesise(&mut self) -> Result<Netlist, Error> {
        for (name, text) in self.design.sources() {
            let path = self.scratch.join(name);
            fs::write(&path, text).map_err(ToolError::io(&path))?;
        }
        let arguments = self.board.family().flow().yosys_arguments(self.design);
        let netlist = self
            .run(Tool::Yosys, &arguments, "Synthesising with yosys", YOSYS_LOG, &[NETLIST])
            .and_then(|()| self.parse(Tool::Yosys, NETLIST, YOSYS_LOG, Netlist::parse))
            .map_err(|error| self.with_published_log(error, YOSYS_LOG))?;
        self.publish(YOSYS_LOG)?;
        if let Some(placed) = place_beside_pads(&self.read(NETLIST)?, self.design, self.board) {
            let path = self.scratch.join(NETLIST);
            fs::write(&path, placed).map_err(ToolError::io(&path))?;
        }
        Ok(netlist)
    }

    fn place_and_route(&mut self, netlist: &Netlist, seed: u32) -> Result<Layout, Error> {
        let step = format!("Placing and routing with nextpnr, seed {seed} of at most {}", self.seeds.end - 1);
        let flow = self.board.family().flow();
        let arguments = flow.nextpnr_arguments(self.board, seed);
        let ran = self.run(flow.router, &arguments, &step, NEXTPNR_LOG, &[REPORT, flow.routed]);
        let log = tools::read_log(&self.scratch.join(NEXTPNR_LOG));
        match ran {
            Ok(()) => self.parse(flow.router, REPORT, NEXTPNR_LOG, |report| {
                nextpnr::routed(report, &log, seed, |net| netlist.clock_name(net, self.design))
            }),
            Err(error) => nextpnr::too_big(&log, seed).ok_or(error),
        }
        .map_err(|error| self.with_published_log(error, NEXTPNR_LOG))
    }

    fn pack(&mut self) -> Result<(), Error> {
        let flow = self.board.family().flow();
        self.run(
            flow.packer,
            &flow.packer_arguments(),
            "Packing the bitstream",
            "pack.log",
            &[flow.bitstream],
        )
        .map_err(|error| ToolError {
            log: error.log.filter(|log| !log.starts_with(self.scratch)),
            ..error
        })?;
        self.publish(flow.bitstream).map(drop)
    }

    /// Runs `tool`, which must write all of `products` afresh.
    fn run(
        &self,
        tool: Tool,
        arguments: &[String],
        step: &str,
        log: &str,
        products: &[&str],
    ) -> Result<(), ToolError> {
        for path in
            products.iter().chain([&log]).map(|name| self.scratch.join(name)).filter(|path| path.exists())
        {
            fs::remove_file(&path).map_err(ToolError::io(&path))?;
        }
        let mut command = tool.command(self.progress)?;
        self.progress.step(step);
        let log = self.scratch.join(log);
        tools::run(tool.name(), command.current_dir(self.scratch).args(arguments), &log)?;
        let written = |name: &str| self.scratch.join(name).metadata().is_ok_and(|file| file.len() > 0);
        match products.iter().find(|name| !written(name)) {
            Some(name) => {
                Err(tools::failure(format!("{} reported success but wrote no {name}", tool.name()), &log))
            }
            None => Ok(()),
        }
    }

    /// Reads a JSON file that `tool` wrote.
    fn parse<T>(
        &self,
        tool: Tool,
        name: &str,
        log: &str,
        parse: impl FnOnce(&[u8]) -> serde_json::Result<T>,
    ) -> Result<T, ToolError> {
        parse(&self.read(name)?).map_err(|error| {
            let cause = format!("{} wrote a {name} that cannot be read: {error}", tool.name());
            let remedy = format!("unset {} to use the version that panelgate installs", tool.variable());
            tools::failure(cause, &self.scratch.join(log)).with_remedy(remedy)
        })
    }

    fn read(&self, name: &str) -> Result<Vec<u8>, ToolError> {
        let path = self.scratch.join(name);
        fs::read(&path).map_err(ToolError::io(&path))
    }

    /// Copies a file from the scratch folder to the output folder.
    fn publish(&mut self, name: &str) -> Result<PathBuf, Error> {
        let bytes = self.read(name)?;
        self.out.write(name, bytes)
    }

    /// Points `error` at a copy of its log that outlives the scratch folder.
    fn with_published_log(&mut self, mut error: ToolError, log: &str) -> Error {
        if error.log == Some(self.scratch.join(log)) {
            error.log = self.publish(log).ok();
        }
        error.into()
    }
}

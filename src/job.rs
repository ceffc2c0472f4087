//! The commands that work on a panel.

use crate::args::{Common, CoreArgs, SimArgs};
use crate::report::Report;
use crate::{live, picture, serve, summary};
use panelgate_bsp::flow::{self, Design};
use panelgate_bsp::out::OutDir;
use panelgate_bsp::wiring::wiring;
use panelgate_bsp::{Board, CoreFiles, Error, PinMap, Progress, signals};
use panelgate_gateware::{Embedding, Ports};
use panelgate_judge::{VcdWriter, rehearse};
use panelgate_panel::plan::Plan;
use panelgate_panel::{Description, InputError};
use panelgate_sim::{Engine, Options, Outcome, Server, simulate};
use std::io;
use std::path::{Path, PathBuf};

const FRAME: &str = "frame.png";
const PAGE: &str = "report.html";

/// A panel whose plan works, and where its results go.
pub struct Job<'a> {
    plan: Plan,
    board: Board,
    pins: PinMap,
    /// Those of the board design.
    ports: Ports,
    seed: u16,
    out: PathBuf,
    progress: &'a dyn Progress,
    report: &'a mut Report,
}

impl<'a> Job<'a> {
    /// Plans the panel, or reports why that is refused. A refusal or bad input also takes away what
    /// the command would have replaced: the bitstream if it `builds`, and the results if it `simulates`.
    pub fn plan(
        panel: &str,
        common: &Common,
        (builds, simulates): (bool, bool),
        progress: &'a dyn Progress,
        report: &'a mut Report,
    ) -> Result<Option<Self>, Error> {
        let description = Description::load(panel);
        // A description that cannot be read is usually named after its file.
        let stem = Path::new(panel).file_stem().unwrap_or_default();
        let name = description.as_ref().map_or(stem, |description| description.name.as_ref());
        let out = common.out.clone().unwrap_or_else(|| Path::new("build").join(name));
        let job = description.and_then(|description| {
            let board = common.board(Some(&description))?;
            let pins = match &common.pins {
                Some(path) => PinMap::load(&board, path),
                None => PinMap::default_for(&board, description.link.kind),
            }?;
            let Ok(plan) = board.plan(&description).map_err(|refusals| report.found(refusals)) else {
                return Ok(None);
            };
            let mut ports = Ports::default();
            ports.serial = !common.no_live && board.has_serial();
            if builds {
                pins.constraints(&signals(&plan, ports))?;
            }
            Ok(Some(Self { plan, board, pins, ports, seed: common.seed, out: out.clone(), progress, report }))
        });
        if builds && !matches!(job, Ok(Some(_))) {
            discard_bitstream(&out);
        }
        if simulates && !matches!(job, Ok(Some(_))) && out.join(PAGE).exists() {
            let _ = OutDir::open(&out)
                .and_then(|mut out| [FRAME, PAGE].iter().try_for_each(|name| out.remove(name)));
        }
        Ok(job?.map(Self::summarised))
    }

    fn summarised(self) -> Self {
        summary::headline(&self.plan, &self.board, self.report);
        self
    }

    pub fn check(&mut self) {
        summary::margins(&self.plan, self.report);
        self.report.found(rehearse(&self.plan.description));
    }

    fn design(&self) -> Result<Design, InputError> {
        self.board.design(&self.plan, &self.pins, self.ports)
    }

    pub fn core(&mut self, args: &CoreArgs) -> Result<(), Error> {
        let mut embedding = if args.minimal { Embedding::MINIMAL } else { Embedding::FULL };
        embedding.pixel_clock &= !args.no_pixel_clock;
        let files = CoreFiles::new(&self.plan, &self.board, &self.pins, embedding, &args.prefix)?;
        let (mut out, constraints) = (OutDir::open(&self.out)?, files.design.constraints());
        for (name, text) in [
            ("core.v", files.core),
            ("phy.v", files.phy),
            ("instance.vh", files.template),
            (&format!("core.{}", self.board.family().constraints_extension()), constraints),
        ] {
            self.report.wrote(&out.write(name, text)?);
        }
        self.report.say(format!(
            "The core runs at {:.3} MHz, and takes {} pixel(s) a beat",
            self.plan.clock_hz / 1e6,
            self.plan.pixels_per_beat
        ));
        self.report.set("clock_hz", self.plan.clock_hz);
        self.report.set("pixels_per_beat", self.plan.pixels_per_beat);
        Ok(())
    }

    pub fn wiring(&mut self) -> Result<(), Error> {
        let wiring = wiring(&self.plan, &self.board, &self.pins, &signals(&self.plan, self.ports))?;
        let mut out = OutDir::open(&self.out)?;
        self.report.wrote(&out.write("wiring.svg", wiring.svg)?);
        self.report.wrote(&out.write("wiring.md", wiring.markdown)?);
        Ok(())
    }

    fn engine(&self, args: &SimArgs) -> Result<Engine, InputError> {
        let engine = Engine::from(args.engine);
        engine.check(&self.board).map(|()| engine)
    }

    pub fn serve(&mut self, args: &SimArgs) -> Result<(), Error> {
        live::require_serial(&self.board)?;
        let mut out = OutDir::open(&self.out)?;
        [FRAME, PAGE].iter().try_for_each(|name| out.remove(name))?;
        let server = Server::new(&self.plan, &self.board, self.engine(args)?, self.progress)?;
        serve::serve(server, &mut out, self.progress, self.report)
    }

    pub fn verilog(&mut self) -> Result<(), Error> {
        let mut out = OutDir::open(&self.out)?;
        flow::write_sources(&self.design()?, &mut out)?.iter().for_each(|path| self.report.wrote(path));
        Ok(())
    }

    pub fn simulate(&mut self, args: &SimArgs) -> Result<(), Error> {
        let mut out = OutDir::open(&self.out)?;
        [FRAME, PAGE].iter().try_for_each(|name| out.remove(name))?;
        let read = |path| picture::for_screen(path, &self.plan.description.timing, self.report);
        let image = args.image.as_deref().map(read).transpose()?;
        let mut options = Options::default();
        (options.engine, options.frames, options.exact) = (self.engine(args)?, args.frames, args.exact);
        (options.image, options.live) = (image.as_ref(), self.ports.serial);
        let outcome = match &args.vcd {
            Some(path) => self.simulate_with_trace(options, path, &mut out)?,
            None => simulate(&self.plan, &self.board, options, self.progress)?,
        };
        self.report.wrote(&out.write(PAGE, outcome.to_html(&self.plan, &self.board))?);
        let (verdict, seconds) = (outcome.verdict, outcome.elapsed.as_secs_f64());
        self.report.say(format!(
            "Simulated {:.1} ms from power-up in {seconds:.1} s; frames shown: {}",
            outcome.time_ps as f64 / 1e9,
            verdict.frames
        ));
        self.report.set("frames", verdict.frames);
        self.report.set("measured_refresh_hz", verdict.refresh_hz);
        self.report.set("transfer_efficiency", verdict.transfer_efficiency);
        self.report.set("simulated_cycles", outcome.cycles);
        self.report.set("simulation_seconds", seconds);
        self.report.found(verdict.findings);
        if let Some(picture) = verdict.picture {
            self.report.wrote(&out.write(FRAME, picture.to_png())?);
        }
        Ok(())
    }

    fn simulate_with_trace(
        &mut self,
        options: Options,
        path: &Path,
        out: &mut OutDir,
    ) -> Result<Outcome, Error> {
        let unwritable = |error: io::Error| {
            InputError::new(
                path.display(),
                format!("cannot write the trace: {error}"),
                "check the free space",
            )
        };
        let mut file = out.create_at(path)?;
        let mut writer = VcdWriter::for_panel(&mut file, &self.plan.description).map_err(unwritable)?;
        let mut written = Ok(());
        let mut options = options;
        options.probe = Some(Box::new(|time_ps, wires| {
            if written.is_ok() {
                written = writer.observe(time_ps, wires);
            }
        }));
        let outcome = simulate(&self.plan, &self.board, options, self.progress)?;
        written.and_then(|()| writer.finish(outcome.time_ps)).map_err(unwritable)?;
        self.report.wrote(&file.finish()?);
        Ok(outcome)
    }

    /// Gives the bitstream, if timing is met.
    pub fn build(&mut self) -> Result<Option<PathBuf>, Error> {
        self.report.found(
            rehearse(&self.plan.description).into_iter().filter(|finding| finding.rule == "otp-write"),
        );
        let (design, mut out) = (self.design()?, OutDir::open(&self.out)?);
        let build = flow::build_from_seed(&design, &self.board, self.seed, &mut out, self.progress)?;
        self.report.say(format!(
            "{} of {} logic cells, {} of {} block RAMs, seed {}",
            build.logic_cells,
            self.board.device.logic_cells,
            build.block_rams,
            self.board.device.block_rams,
            build.seed
        ));
        for clock in &build.clocks {
            let (name, achieved, required) = (&clock.name, clock.achieved_mhz, clock.required_mhz);
            self.report.say(format!("  {name:<12}reaches {achieved:.1} MHz and needs {required:.1}"));
        }
        self.report.set("logic_cells", build.logic_cells);
        self.report.set("block_rams", build.block_rams);
        self.report.set("clocks", &build.clocks);
        self.report.set("seed", build.seed);
        self.report.found(build.findings);
        build.bitstream.iter().for_each(|path| self.report.wrote(path));
        Ok(build.bitstream)
    }

    /// Builds only a design that passes its simulation.
    pub fn run(&mut self, args: &SimArgs) -> Result<(), Error> {
        let simulated = self.simulate(args);
        if simulated.is_err() || self.report.has_errors() {
            discard_bitstream(&self.out);
            return simulated;
        }
        self.build().map(drop)
    }

    pub fn flash(&mut self, dry_run: bool) -> Result<(), Error> {
        let Some(bitstream) = self.build()? else { return Ok(()) };
        let command = flow::flash_command(&self.board, &bitstream)?;
        self.report.set("command", &command);
        if dry_run {
            self.report.say(command);
        } else {
            let verified = flow::flash(&self.board, &bitstream, self.progress)?;
            self.report.say(if verified {
                "Loaded and verified"
            } else {
                "Loaded; DFU does not read it back"
            });
        }
        Ok(())
    }
}

/// On the way out from another failure, which is the one to report. A bitstream that panelgate did
/// not write stays.
fn discard_bitstream(out: &Path) {
    if ["top.bin", "top.bit"].iter().any(|name| out.join(name).exists()) {
        let _ = OutDir::open(out).and_then(|mut out| flow::discard_bitstream(&mut out));
    }
}

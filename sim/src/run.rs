//! From power-up to a number of whole frames.

use crate::bench::Probe;
use crate::report::{Recorder, Waveform};
use crate::{Bench, Engine, Feed, Outputs};
use panelgate_bsp::{Board, Progress, ToolError};
use panelgate_gateware::{Event, Ports, panel_errors};
use panelgate_judge::{Picture, Verdict};
use panelgate_panel::Finding;
use panelgate_panel::plan::Plan;
use std::time::{Duration, Instant};

/// Frames that a panel may receive without showing them before the simulation gives up.
const SPARE_FRAMES: u32 = 2;

/// How to simulate.
#[non_exhaustive]
pub struct Options<'a> {
    /// What runs the design.
    pub engine: Engine,
    /// Whole frames to show.
    pub frames: u32,
    /// Runs every clock of the waits too.
    pub exact: bool,
    /// The design has the live link, unless there is an `image`.
    pub live: bool,
    /// Feeds the pixel port in place of the test pattern. It must have the panel's size.
    pub image: Option<&'a Picture>,
    /// Sees every change of the wires, with its time in picoseconds.
    pub probe: Option<Probe<'a>>,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self { engine: Engine::Verilator, frames: 2, exact: false, live: false, image: None, probe: None }
    }
}

/// What a simulation found, and what it cost.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The panel's view.
    pub verdict: Verdict,
    /// The time since power-up.
    pub time_ps: u64,
    /// The byte clocks that were run, and not skipped.
    pub cycles: u64,
    /// How long they took, compilation left out.
    pub elapsed: Duration,
    pub(crate) waveform: Waveform,
}

/// Runs the design for `plan` against the model of its panel.
pub fn simulate(
    plan: &Plan,
    board: &Board,
    options: Options,
    progress: &dyn Progress,
) -> Result<Outcome, ToolError> {
    let mut ports = Ports::default();
    ports.pixel = options.image.is_some();
    ports.serial = options.live && !ports.pixel;
    let most_frames = options.frames.saturating_add(SPARE_FRAMES);
    let video_ns = |frames: u32| f64::from(frames) * 1e9 / plan.refresh_hz;
    let busy_ns = video_ns(options.frames) + if options.exact { plan.startup_ns() } else { 0.0 };
    let recorder = Recorder::new(plan);
    let mut bench =
        Bench::new(plan, board, ports, options.engine, (busy_ns * 1e-9 * plan.clock_hz) as u64, progress)?;
    bench.attach(recorder.probe(options.probe.map(|probe| probe as Probe)));

    // A frame of command mode waits for up to three scans if TE does not come.
    let slowest = if plan.writes().is_none() { 1.0 } else { 5.0 };
    let deadline_ps = (1e3 * (plan.startup_ns() + slowest * video_ns(most_frames.saturating_add(1)))) as u64;
    let mut feed = options.image.map(|image| Feed::new(image, plan));
    let (started, mut outputs) = (Instant::now(), Outputs::default());
    while bench.judge().frames() < options.frames
        && bench.judge().frames_received() < most_frames
        && bench.time_ps() < deadline_ps
    {
        if bench.cycles().is_multiple_of(4096) {
            let (ms, frame) = (bench.time_ps() / 1_000_000_000, bench.judge().frames() + 1);
            progress
                .step(&format!("Simulating: {ms} ms after power-up, frame {frame} of {}", options.frames));
        }
        let mut inputs = bench.idle_inputs();
        feed.iter().for_each(|feed| feed.offer(&mut inputs));
        outputs = bench.step(&inputs);
        feed.iter_mut().for_each(|feed| feed.advance(&outputs));
        if !options.exact {
            bench.fast_forward();
        }
    }

    let (time_ps, cycles, elapsed) = (bench.time_ps(), bench.cycles(), started.elapsed());
    let mut verdict = bench.finish();
    verdict.findings.extend(reports(&outputs));
    Ok(Outcome { verdict, time_ps, cycles, elapsed, waveform: recorder.finish() })
}

/// What the core itself has to report. A netlist may have lost the name of its events, but not its LEDs.
fn reports(outputs: &Outputs) -> Vec<Finding> {
    let is_lit = |led: u32| outputs.leds >> led & 1 == 1;
    let shown = [(3, Event::Starved), (4, Event::Misframed), (5, Event::ScriptFailed)];
    let lit = shown.into_iter().filter(|&(led, _)| is_lit(led));
    let events = lit.fold(outputs.events, |events, (_, event)| events | event.mask());
    let mut findings = Vec::from_iter(Event::set_in(events).map(|event| finding(event, outputs)));
    for led in [6, 7].into_iter().filter(|&led| is_lit(led) && outputs.events == 0) {
        let message = format!("the board's LED {led} is lit; --engine verilator names the event behind it");
        findings.push(Finding::error("status-led", message));
    }
    findings
}

fn finding(event: Event, outputs: &Outputs) -> Finding {
    let (rule, meaning) = (event.name(), event.meaning());
    match event {
        Event::ScriptFailed => {
            let place = match outputs.failed_line {
                0 => String::new(),
                line => format!("line {line}: "),
            };
            Finding::error(
                rule,
                format!("{place}{meaning}; correct the bytes after `expect`, or write XX for any"),
            )
        }
        Event::PanelError if outputs.panel_errors != 0 => {
            Finding::error(rule, format!("{meaning}: {}", panel_errors(outputs.panel_errors).join("; ")))
        }
        Event::NoTe => {
            Finding::error(rule, format!("{meaning}; wake the panel, and do not send 34 after 35"))
        }
        Event::NoAck => Finding::error(rule, format!("{meaning}; check `address` under `[init]`")),
        Event::FramePaused => Finding::warning(rule, format!("{meaning}; lengthen the line, or do not poll")),
        Event::Reinitialised => {
            Finding::error(rule, format!("{meaning}; end the script with the panel awake"))
        }
        Event::Starved | Event::Misframed => Finding::error(
            "pixel-stream",
            format!(
                "{meaning} although its source never paused, which is a fault in panelgate; please report it"
            ),
        ),
        _ => Finding::error(rule, meaning),
    }
}

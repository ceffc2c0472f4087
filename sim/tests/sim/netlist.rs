//! The synthesised gates do what the emitted Verilog does.

use crate::common::*;
use panelgate_bsp::Progress;
use panelgate_judge::{Picture, Wires};
use panelgate_panel::plan::Plan;
use panelgate_sim::{Engine, Options, Outcome, simulate};
use std::sync::Mutex;

type Edges = Vec<(u64, Wires)>;

fn traced(plan: &Plan, engine: Engine, image: Option<&Picture>, exact: bool) -> (Outcome, Edges) {
    let mut edges = Vec::new();
    let outcome = run(plan, |options| {
        (options.engine, options.image, options.exact) = (engine, image, exact);
        options.probe = Some(Box::new(|time_ps, wires| edges.push((time_ps, *wires))));
    });
    (outcome, edges)
}

/// Asserts that the netlist gives every edge of the Verilog at its time, although only it skips the waits.
fn matched(plan: &Plan, image: Option<&Picture>) -> (Outcome, Outcome) {
    let (verilog, expected) = traced(plan, Engine::Verilator, image, true);
    let (gates, edges) = traced(plan, Engine::Netlist, image, false);
    assert!(edges == expected && edges.len() > 500);
    assert!(gates.verdict.picture.is_some() && gates.verdict.picture == verilog.verdict.picture);
    assert!(10 * gates.cycles < verilog.cycles, "{} clocks against {}", gates.cycles, verilog.cycles);
    (gates, verilog)
}

#[derive(Default)]
struct Steps(Mutex<Vec<String>>);

impl Progress for Steps {
    fn step(&self, text: &str) {
        self.0.lock().unwrap().push(text.into());
    }

    fn note(&self, text: &str) {
        self.step(text);
    }
}

#[test]
fn a_dsi_netlist_returns_a_picture() {
    let panel = small_panel("continuous-clock = false", "B0 01 02 03\n11\ndelay 20\n29");
    let (plan, image) = (plan(&panel), noise(&panel, 7));
    let (gates, verilog) = matched(&plan, Some(&image));
    assert_shows(&gates.verdict, &image, &plan);
    assert_eq!(gates.verdict, verilog.verdict);
}

#[test]
fn an_rgb_netlist_draws_the_pattern_and_is_made_only_once() {
    let script = "[init]\nbus = 'spi9'\nscript = '''\n11\ndelay 20\n29'''";
    let mut panel = scanning_panel("type = 'rgb'\npixel-format = 'rgb888'", "", script);
    // This pixel clock comes from a divider, which runs during the waits too.
    panel.timing.pixel_clock_hz = 6e6;
    let plan = plan(&panel);
    assert!(plan.raster().unwrap().divider > 1);
    let (gates, verilog) = matched(&plan, None);
    assert_eq!(errors(&gates.verdict), [""; 0]);
    assert_eq!(gates.verdict, verilog.verdict);

    let (steps, mut options) = (Steps::default(), Options::default());
    options.engine = Engine::Netlist;
    assert_eq!(simulate(&plan, board(), options, &steps).unwrap().verdict, gates.verdict);
    let steps = steps.0.into_inner().unwrap();
    assert!(!steps.is_empty() && steps.iter().all(|step| step.starts_with("Simulating")), "{steps:?}");
}

#[test]
fn a_netlist_reads_a_two_way_pin_and_reports_a_failed_read() {
    let script = "[init]\nbus = 'spi9'\nscript = '''\n11\ndelay 20\n29\nread 0A expect 00'''";
    let plan = plan(&scanning_panel("type = 'rgb'\npixel-format = 'rgb565'", "", script));
    let (gates, verilog) = matched(&plan, None);
    assert_eq!(errors(&gates.verdict), ["script-failed"]);
    assert_eq!(errors(&verilog.verdict), ["script-failed"]);
}

//! The reference core's size and speed on the HX8K, by the method that the other open cores were measured with:
//! every port registered, and the median of three seeds. Prints JSON.

use panelgate_bsp::Board;
use panelgate_bsp::tools::{self, Tool};
use panelgate_gateware::Embedding;
use panelgate_panel::Description;
use serde_json::{Value, json};
use std::error::Error;
use std::fs;

/// Module `top`, which has the core's ports with a register on each.
fn registered(core: &str) -> String {
    let declarations = core.split("endmodule").next().unwrap_or_default().lines();
    let (mut ports, mut body, mut connections) = (String::new(), String::new(), String::new());
    for words in declarations.map(|line| Vec::from_iter(line.trim_end_matches(';').split_whitespace())) {
        let [direction @ ("input" | "output"), _, ref range @ .., name] = words[..] else { continue };
        let range = range.concat();
        let (outer, inner, assignment) = match (direction, name) {
            (_, "clock") => continue,
            ("input", _) => ("input", "reg", format!("{name}_inner <= {name}")),
            _ => ("output reg", "wire", format!("{name} <= {name}_inner")),
        };
        ports += &format!(", {outer} {range} {name}");
        body += &format!("{inner} {range} {name}_inner;\nalways @(posedge clock) {assignment};\n");
        connections += &format!(", .{name}({name}_inner)");
    }
    format!(
        "module top (input clock{ports});\n{body}panelgate_core core (.clock(clock){connections});\nendmodule\n"
    )
}

fn main() -> Result<(), Box<dyn Error>> {
    let plan = Board::named("alchitry-cu")?.plan(&Description::load("nv3051f1-dsi")?);
    let core =
        Embedding::MINIMAL.verilog(&plan.map_err(|refusals| refusals[0].to_string())?, "panelgate_core");
    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join("top.v"), registered(&core) + &core)?;
    let run = |tool: Tool, arguments: &[&str]| {
        let mut command = tool.command(&())?;
        tools::run(tool.name(), command.current_dir(&folder).args(arguments), &folder.path().join("log"))
    };
    run(Tool::Yosys, &["-p", "read_verilog top.v; synth_ice40 -no-rw-check -top top -json top.json"])?;
    let (mut usage, mut mhz) = (Value::Null, Vec::new());
    for seed in 1..=3 {
        let arguments = format!(
            "--hx8k --package ct256 --json top.json --freq 118 --timing-allow-fail --report report.json --seed {seed}"
        );
        run(Tool::Nextpnr, &Vec::from_iter(arguments.split(' ')))?;
        let mut report: Value = serde_json::from_slice(&fs::read(folder.path().join("report.json"))?)?;
        let clock = report["fmax"].as_object().and_then(|clocks| clocks.values().next());
        mhz.push(clock.and_then(|clock| clock["achieved"].as_f64()).ok_or("nextpnr timed no clock")?);
        usage = report["utilization"].take();
    }
    mhz.sort_by(f64::total_cmp);
    let [cells, rams] = ["ICESTORM_LC", "ICESTORM_RAM"].map(|kind| &usage[kind]["used"]);
    println!("{}", json!({"logic_cells": cells, "block_rams": rams, "mhz": mhz}));
    Ok(())
}

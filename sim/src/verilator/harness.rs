//! The Verilog that holds a board's `top` for Verilator. It adds no logic to the design.

use super::{PLL, Subject};
use crate::pins::{HS_N, HS_P, LP_N, LP_P, floats, lane_byte};
use crate::ports::exists;
use crate::{Inputs, Outputs};
use panelgate_bsp::{Board, PinSignal, Role};
use panelgate_gateware::Ports;
use panelgate_judge::Lane;

/// Module `bench`, around a design with these header pins. Inputs pass through a register so that
/// Verilator works out the logic behind them once a clock, and not on every edge.
pub fn bench(subject: &dyn Subject, signals: &[PinSignal], ports: Ports, board: &Board) -> String {
    let mut body = subject.monitors();
    let mut connections = vec![".oscillator(oscillator)".to_owned()];
    for (index, &(name, _)) in Inputs::NAMES.iter().enumerate() {
        body += &format!("    reg [63:0] held_{name} = 0;\n");
        body += &format!("    always @(posedge apply) held_{name} <= inputs[{index}];\n");
        if (name == "reset_button_n" && board.has_reset_button())
            || (exists(name, ports) && !exists(name, Ports::default()))
        {
            connections.push(format!(".{name}(held_{name})"));
        }
    }
    for (index, (name, path)) in
        Outputs::NAMES.iter().enumerate().filter(|(_, (name, _))| exists(name, ports))
    {
        body += &format!("    assign outputs[{index}] = {};\n", subject.output(name, path));
    }

    let mut lanes = vec!["1'b0".to_owned(); 40];
    for lane in (0..5).filter(|&lane| signals.iter().all(|signal| signal.role != Role::Fast(lane, false))) {
        (0..8).for_each(|bit| lanes[8 * lane + bit] = format!("1'b{}", lane_byte(Lane::STOP) >> bit & 1));
    }
    let (mut header, mut pads) = (vec!["1'b0".to_owned(); 64], 0..);
    for PinSignal { name, role, .. } in signals {
        body += &format!("    wire {name};\n");
        connections.push(format!(".{name}({name})"));
        let mut lane_pin = |lane: usize, mask: u8| {
            let bit = 8 * lane + mask.trailing_zeros() as usize;
            (lanes[bit], lanes[bit + 4]) = (name.clone(), format!("{name} === 1'bz"));
        };
        match *role {
            Role::Fast(lane, negative) => lane_pin(lane, if negative { HS_N } else { HS_P }),
            Role::Slow(lane, negative) => lane_pin(lane, if negative { LP_N } else { LP_P }),
            Role::Input(bit) => body += &format!("    assign {name} = held_sensed[{bit}];\n"),
            Role::Output(bit) => header[bit as usize] = name.clone(),
            Role::Registered(bit) | Role::Ddr(bit) | Role::WithLanes(bit) => {
                pads.next();
                header[bit as usize] = name.clone();
            }
            // The rest of the circuit shows on the pin whenever the I/O cell lets go of it.
            Role::Bidirectional(bit) => {
                let driving =
                    subject.primitive(&format!("pads_{}.io", pads.next().unwrap_or_default())) + ".driving";
                body += &format!("    assign {name} = {driving} ? 1'bz : held_sensed[{bit}];\n");
                header[bit as usize] = format!("{driving} && {name}");
                header[floats(bit) as usize] = format!("!{driving}");
            }
            _ => {}
        }
    }
    let [lanes, header] = [lanes, header].map(|bits| Vec::from_iter(bits.into_iter().rev()).join(", "));
    let (pll, powered) = (subject.primitive(PLL), subject.powered());
    format!(
        "module bench (
    input oscillator, pll_a, pll_b, apply,
    output powered,
    input [31:0] wanted_count,
    output [31:0] count, period,
    input [63:0] inputs [{}],
    output [63:0] outputs [{}],
    output [63:0] lanes, header,
    output [31:0] period_fs, delay_fs
);
{body}    top top ({});
    assign lanes = {{{lanes}}};
    assign header = {{{header}}};
    assign period_fs = {pll}.period_fs;
    assign delay_fs = {pll}.delay_fs;
    assign powered = {powered};
endmodule
",
        Inputs::NAMES.len(),
        Outputs::NAMES.len(),
        connections.join(", "),
    )
}

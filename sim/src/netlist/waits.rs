//! Skipping waits in a netlist, from which synthesis has removed the core's `dormant`.
//!
//! If a clock takes one from the millisecond counter and changes no other register and no RAM's output,
//! and if nothing but the counter reads any of its bits but the sign, then every clock does the same until
//! the sign changes. The first is watched as the design runs, and the second is checked on the gates.

use super::gates::{Bit, Cell, Direction, Gates, escaped};
use panelgate_gateware::Core;
use std::collections::BTreeSet;

fn is_register(cell: &Cell) -> bool {
    cell.kind.starts_with("SB_DFF")
}

fn is_logic(cell: &Cell) -> bool {
    ["SB_LUT4", "SB_CARRY"].contains(&&*cell.kind)
}

/// Whether the bits of `count` below its sign reach nothing but its own registers.
fn is_private(gates: &Gates, count: &[Bit]) -> bool {
    let below_sign = count.iter().rev().skip(1).copied();
    let mut reached = BTreeSet::from_iter(below_sign.filter(|bit| matches!(bit, Bit::Net(_))));
    loop {
        let reads = |cell: &&Cell| cell.bits(Direction::Input).any(|bit| reached.contains(&bit));
        let (logic, ends): (Vec<_>, Vec<_>) =
            gates.cells.values().filter(reads).partition(|cell| is_logic(cell));
        let before = reached.len();
        reached.extend(logic.iter().flat_map(|cell| cell.bits(Direction::Output)));
        if reached.len() == before {
            let is_own =
                |cell: &&Cell| is_register(cell) && cell.bits(Direction::Output).all(|q| count.contains(&q));
            let mut ports = gates.ports.values().flat_map(|port| &port.bits);
            return ends.iter().all(is_own) && !ports.any(|bit| reached.contains(bit));
        }
    }
}

/// The bench's Verilog that drives `count` and `resting`, and loads the counter with `wanted_count`.
/// None if skipping cannot be shown to be sound.
pub fn watcher(gates: &Gates) -> Option<String> {
    let count = &gates.wires.get(&format!("shell.core.{}", Core::WAIT_COUNT))?.bits;
    if count.len() != 32 || !is_private(gates, count) {
        return None;
    }
    let (mut loads, mut clock) = (String::new(), None);
    for (index, bit) in count.iter().enumerate().filter(|(_, bit)| matches!(bit, Bit::Net(_))) {
        let drives = |cell: &Cell| is_register(cell) && cell.bits(Direction::Output).any(|q| q == *bit);
        let (name, cell) = gates.cells.iter().find(|(_, cell)| drives(cell))?;
        loads += &format!("    always @(posedge apply) top.{}.Q <= wanted_count[{index}];\n", escaped(name));
        clock = cell.connections.get("C")?.first();
    }
    let holders = gates.cells.values().filter(|cell| is_register(cell) || cell.kind.starts_with("SB_RAM"));
    let state = Vec::from_iter(
        holders.flat_map(|cell| cell.bits(Direction::Output)).filter(|bit| !count.contains(bit)),
    );
    let (clock, width) = (clock?, state.len());
    let [count, state] = [count, &state].map(|bits| super::read(bits));
    Some(format!(
        "{loads}    reg [31:0] last_count = 0;
    reg [{width}:1] state = 0, last_state = 0;
    reg was_counting = 0, still = 0;
    assign count = {count};
    wire counting = count == last_count - 1 && !count[31];
    assign resting = counting && still;
    always @(posedge top.{clock}) begin
        if (counting) begin
            last_state = state;
            state = {state};
        end
        still <= counting && was_counting && state == last_state;
        was_counting <= counting;
        last_count <= count;
    end
"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::{Value, json};

    /// A counter with one bit, 3, and a sign, 4. Another register reads the net `read` through a LUT.
    fn counter(read: u32) -> Gates {
        let register = |d: u32, q: u32| {
            json!({"type": "SB_DFF", "port_directions": {"C": "input", "D": "input", "Q": "output"},
                "connections": {"C": [2], "D": [d], "Q": [q]}})
        };
        let lut = |i: u32, o: u32| {
            json!({"type": "SB_LUT4", "port_directions": {"I0": "input", "O": "output"},
                "connections": {"I0": [i], "O": [o]}})
        };
        let mut bits = vec![Value::from("0"); 32];
        (bits[0], bits[31]) = (3.into(), 4.into());
        let top = json!({
            "ports": {},
            "cells": {"low": register(5, 3), "sign": register(5, 4), "less": lut(3, 5),
                "reader": lut(read, 6), "other": register(6, 7)},
            "netnames": {format!("shell.core.{}", Core::WAIT_COUNT): {"bits": bits}},
        });
        Gates::parse(&json!({"modules": {"top": top}}).to_string()).unwrap()
    }

    #[test]
    fn a_counter_is_skipped_only_if_others_read_no_more_than_its_sign() {
        assert_eq!([4, 3, 5].map(|read| watcher(&counter(read)).is_some()), [true, false, false]);
    }
}

//! Skipping waits in a netlist, from which synthesis has removed the core's `dormant`.
//!
//! Suppose that nothing but the millisecond counter reads any of its bits but the sign, and that after some
//! clocks of counting down, with steady inputs, every other register and RAM output is as it was. Then that
//! period repeats until the sign changes. The first is checked on the gates, and the second is watched for
//! as the design runs. The period is one clock unless something runs free, such as a pixel clock's divider.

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

/// The bench's Verilog that drives `count` and `period`, and loads the counter with `wanted_count`.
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
        "{loads}    reg [31:0] last_count = 0, age = 0, patience = 0, found = 0;
    reg [{width}:1] state = 0, snapshot = 0;
    reg applied = 0, seen = 0;
    always @(posedge apply) applied <= !applied;
    assign count = {count};
    wire undisturbed = count == last_count - 1 && !count[31] && seen == applied;
    assign period = undisturbed ? found : 0;
    // Brent's search for a cycle.
    always @(posedge top.{clock}) begin
        if (!undisturbed) begin
            patience = 0;
            found <= 0;
        end else if (found == 0) begin
            state = {state};
            age = age + 1;
            if (patience != 0 && state == snapshot) found <= age;
            else if (age >= patience) begin
                snapshot = state;
                age = 0;
                patience = 2 * patience + 1;
            end
        end
        last_count <= count;
        seen <= applied;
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

//! yosys's JSON netlist, and the same cells and wires as Verilog.

use serde::Deserialize;
use serde::de::Error;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt;

/// One bit of a port, a wire or a cell's connection.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq, PartialOrd, Ord)]
#[serde(untagged)]
pub enum Bit {
    Net(u32),
    /// `0`, `1`, or `x` where any value will do.
    Constant(char),
}

impl fmt::Display for Bit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Net(number) => write!(f, "n{number}"),
            Self::Constant(level) => write!(f, "1'b{}", u8::from(level == '1')),
        }
    }
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    Input,
    Output,
    Inout,
}

#[derive(Deserialize)]
pub struct Port {
    direction: Direction,
    pub bits: Vec<Bit>,
}

#[derive(Deserialize)]
pub struct Wire {
    pub bits: Vec<Bit>,
}

#[derive(Deserialize)]
pub struct Cell {
    #[serde(rename = "type")]
    pub kind: String,
    #[serde(default)]
    parameters: BTreeMap<String, String>,
    #[serde(default)]
    port_directions: BTreeMap<String, Direction>,
    pub connections: BTreeMap<String, Vec<Bit>>,
}

impl Cell {
    /// The bits on all its ports of one direction.
    pub fn bits(&self, direction: Direction) -> impl Iterator<Item = Bit> {
        let ports = self
            .connections
            .iter()
            .filter(move |(port, _)| self.port_directions.get(*port) == Some(&direction));
        ports.flat_map(|(_, bits)| bits.iter().copied())
    }
}

/// Module `top`, flattened.
#[derive(Deserialize)]
pub struct Gates {
    pub ports: BTreeMap<String, Port>,
    pub cells: BTreeMap<String, Cell>,
    /// Synthesis leaves a net few of its names, and a dead register none.
    #[serde(rename = "netnames")]
    pub wires: BTreeMap<String, Wire>,
}

#[derive(Deserialize)]
struct File {
    modules: Modules,
}

#[derive(Deserialize)]
struct Modules {
    top: Gates,
}

/// The Verilog of a vector, given from its lowest bit.
pub fn vector(bits: impl IntoIterator<Item = String>) -> String {
    let mut bits = Vec::from_iter(bits);
    bits.reverse();
    format!("{{{}}}", bits.join(",\n"))
}

/// The Verilog of a cell's name, which may hold any character.
pub fn escaped(name: &str) -> String {
    format!("\\{name} ")
}

/// yosys writes a number as its bits, and puts a space after a string that could pass for one.
fn parameter(value: &str) -> String {
    if !value.is_empty() && value.chars().all(|digit| "01xz".contains(digit)) {
        format!("{}'b{}", value.len(), value.replace(['x', 'z'], "0"))
    } else {
        format!("\"{}\"", value.strip_suffix(' ').unwrap_or(value))
    }
}

impl Gates {
    pub fn parse(json: &str) -> serde_json::Result<Self> {
        let mut top = serde_json::from_str::<File>(json)?.modules.top;
        // These only record the hierarchy that was flattened.
        top.cells.retain(|_, cell| cell.kind != "$scopeinfo");
        for cell in top.cells.values_mut().filter(|cell| cell.kind == "SB_IO") {
            // Our model lacks this port, which yosys ties high where the source leaves it open.
            if cell.connections.remove("CLOCK_ENABLE").is_some_and(|bits| bits != [Bit::Constant('1')]) {
                return Err(serde_json::Error::custom("an I/O cell uses its clock enable"));
            }
        }
        Ok(top)
    }

    /// Each net is a wire of one bit, named as [`Bit`] prints it, so that Verilator sees no loop in a vector.
    pub fn verilog(&self) -> String {
        let connected = self.cells.values().flat_map(|cell| cell.connections.values());
        let named = self.wires.values().map(|wire| &wire.bits);
        let nets =
            BTreeSet::from_iter(connected.chain(named).flatten().filter(|bit| matches!(bit, Bit::Net(_))));
        let mut body: String = nets.iter().map(|net| format!("wire {net};\n")).collect();

        // A pin that can float must reach its cell directly.
        let mut pins = HashMap::new();
        let mut ports = Vec::new();
        for (name, Port { direction, bits }) in &self.ports {
            let range = if bits.len() > 1 { format!("[{}:0] ", bits.len() - 1) } else { String::new() };
            let nets = vector(bits.iter().map(Bit::to_string));
            let keyword = match direction {
                Direction::Input => {
                    body += &format!("assign {nets} = {name};\n");
                    "input"
                }
                Direction::Output => {
                    body += &format!("assign {name} = {nets};\n");
                    "output"
                }
                Direction::Inout => {
                    pins.insert(nets, name);
                    "inout"
                }
            };
            ports.push(format!("{keyword} {range}{name}"));
        }
        for (name, cell) in &self.cells {
            let parameters =
                cell.parameters.iter().map(|(name, value)| format!(".{name}({})", parameter(value)));
            let connections =
                cell.connections.iter().filter(|(_, bits)| !bits.is_empty()).map(|(port, bits)| {
                    let nets = vector(bits.iter().map(Bit::to_string));
                    format!(".{port}({})", pins.get(&nets).copied().unwrap_or(&nets))
                });
            let [parameters, connections] =
                [Vec::from_iter(parameters), Vec::from_iter(connections)].map(|list| list.join(", "));
            body += &format!("{} #({parameters}) {}({connections});\n", cell.kind, escaped(name));
        }
        format!("module top ({});\n{body}endmodule\n", ports.join(", "))
    }
}

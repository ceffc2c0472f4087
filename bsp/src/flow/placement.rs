//! Fixes the place of the registers that have only half a clock to reach an iCE40's DDR output.
//!
//! At 250 MHz only the shortest routes are quick enough, and the placer finds them all on few of its seeds.

use super::Design;
use crate::fpga::Package;
use crate::{Board, Family};
use serde_json::Value;
use std::collections::BTreeMap;

/// The die's logic tiles span these columns and rows, inside the ring of I/O tiles.
const FABRIC: (u8, u8) = (1, 32);
const RAM_COLUMNS: [u8; 2] = [8, 25];
const CELLS_A_TILE: usize = 8;

/// The logic tile that adjoins an I/O tile, at a side or else at a corner.
fn beside((column, row): (u8, u8)) -> (u8, u8) {
    let [column, row] = [column, row].map(|place| place.clamp(FABRIC.0, FABRIC.1));
    (column + u8::from(RAM_COLUMNS.contains(&column)), row)
}

/// The I/O tile of the port that has `net`.
fn tile_of(net: &Value, top: &Value, design: &Design, package: &Package) -> Option<(u8, u8)> {
    let (port, _) = top["ports"].as_object()?.iter().find(|(_, port)| port["bits"] == *net)?;
    design.pins.lines().find_map(|line| match Vec::from_iter(line.split_whitespace())[..] {
        ["set_io", .., name, ball] if name == port => Some(package.ball(ball)?.tile),
        _ => None,
    })
}

/// yosys's `netlist` with those registers placed, or `None` if it has none.
pub(super) fn place_beside_pads(netlist: &[u8], design: &Design, board: &Board) -> Option<String> {
    if board.family() != Family::Ice40 {
        return None;
    }
    let package = Package::all_of(board.device).into_iter().find(|package| package.name == board.package)?;
    let mut netlist: Value = serde_json::from_slice(netlist).ok()?;
    let top = &netlist["modules"]["top"];
    let cells = top["cells"].as_object()?;
    let of_type = |kind: &'static str| cells.iter().filter(move |(_, cell)| cell["type"] == kind);

    let mut clocks: BTreeMap<(u8, u8), Vec<&Value>> = BTreeMap::new();
    let mut places = BTreeMap::new();
    for pad in of_type("SB_IO").map(|(_, cell)| &cell["connections"]) {
        let clock = &pad["OUTPUT_CLK"];
        let feeds = |ports: &Value| ports["Q"] == pad["D_OUT_1"] && ports["C"] == *clock;
        let Some((name, _)) = of_type("SB_DFF").find(|(_, cell)| feeds(&cell["connections"])) else {
            continue;
        };
        let Some(tile) = tile_of(&pad["PACKAGE_PIN"], top, design, &package).map(beside) else { continue };
        // A tile's cells share one clock.
        let taken = clocks.entry(tile).or_default();
        if taken.len() < CELLS_A_TILE && taken.iter().all(|other| *other == clock) {
            places.insert(name.clone(), format!("X{}/Y{}/lc{}", tile.0, tile.1, taken.len()));
            taken.push(clock);
        }
    }
    if places.is_empty() {
        return None;
    }
    for (name, place) in places {
        netlist["modules"]["top"]["cells"][name]["attributes"]["BEL"] = place.into();
    }
    Some(netlist.to_string())
}

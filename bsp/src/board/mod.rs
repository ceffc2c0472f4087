//! The boards: their FPGA, what is wired to it, and where each header pin goes.

mod design;
mod file;
mod shipped;

pub(crate) use shipped::default_map;
pub use shipped::shipped_file;

use crate::fpga::{Device, Family, Grade, Standard};
use crate::pins::Wire;
use panelgate_gateware::protocol::Protocol;
use panelgate_panel::plan::Plan;
use panelgate_panel::spelling::{quoted, suggest};
use panelgate_panel::{InputError, read_text};
use std::collections::BTreeMap;
use std::path::Path;

/// An FPGA board, as its board file describes it.
///
/// ```
/// let board = panelgate_bsp::Board::named("butterstick")?;
/// assert_eq!(board.max_lane_rate_mbps(), 800.0);
/// # Ok::<(), panelgate_panel::InputError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Board {
    /// The spelling after `--board` and in a pin map.
    pub name: String,
    /// One line for `list`.
    pub summary: String,
    /// The FPGA.
    pub device: &'static Device,
    /// nextpnr's name for its package.
    pub package: &'static str,
    /// The frequency of the board's oscillator.
    pub oscillator_hz: u64,
    /// The I/O standard of the pins of DSI lanes and LVDS pairs.
    pub(crate) lane_standard: &'static Standard,
    /// That of every signal that is not on a lane.
    pub(crate) logic_standard: &'static Standard,
    /// The pins that a pin map may use.
    pub header_pins: Vec<HeaderPin>,
    pub(crate) grade: Option<&'static Grade>,
    /// Each bank's supply.
    pub(crate) volts: BTreeMap<u8, f64>,
    pub(crate) own_pins: Vec<OwnPin>,
    pub(crate) loader: Option<Loader>,
    /// The fastest that its serial port runs, if it has one.
    pub(crate) max_baud: Option<u32>,
    /// An LED is lit when its pin is low.
    pub leds_active_low: bool,
    /// How long the regulators' control voltages take to settle.
    pub(crate) settle_ms: u32,
    /// Balls whose input path the PLL takes over.
    pub(crate) pll_balls: Vec<&'static str>,
    /// The shipped board whose default pin maps it has.
    pub(crate) pin_maps: Option<&'static str>,
    /// Its own pin map, with the label of its file and the line of `[pins]`.
    pub(crate) wires: (Vec<Wire>, String, usize),
}

/// A pin of a board's header.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct HeaderPin {
    /// Its name on the board, such as `A2`.
    pub name: String,
    /// The FPGA ball that it is wired to.
    pub ball: &'static str,
    /// The ball's I/O bank.
    pub bank: u8,
    /// The column and row of the ball's I/O tile.
    pub tile: (u8, u8),
}

/// A ball that is wired to something on the board.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct OwnPin {
    pub purpose: Purpose,
    pub ball: &'static str,
    pub bank: u8,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Purpose {
    Oscillator,
    ResetButton,
    SerialRx,
    SerialTx,
    Led(usize),
    /// Driven to a constant.
    Held(bool),
    RegulatorEnable,
    /// Sets a bank's supply, by the part of the time for which it is high.
    Regulator(f64),
    Reserved,
}

impl OwnPin {
    /// The top level's port for it.
    pub fn port(&self) -> String {
        match self.purpose {
            Purpose::Oscillator => "oscillator".into(),
            Purpose::ResetButton => "reset_button_n".into(),
            Purpose::SerialRx => "serial_rx".into(),
            Purpose::SerialTx => "serial_tx".into(),
            Purpose::Led(index) => format!("led{index}"),
            Purpose::RegulatorEnable => "regulator_enable".into(),
            Purpose::Regulator(_) => format!("regulator_{}", self.ball),
            Purpose::Held(_) => format!("held_{}", self.ball),
            Purpose::Reserved => "reserved pin".into(),
        }
    }

    /// Whether the PHY drives it, even in someone else's design.
    pub fn is_housekeeping(&self) -> bool {
        matches!(self.purpose, Purpose::Held(_) | Purpose::RegulatorEnable | Purpose::Regulator(_))
    }
}

/// How openFPGALoader reaches a board.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Loader {
    Board(String),
    Cable(String),
    /// A bootloader's vendor and product.
    Dfu(u16, u16),
}

impl Board {
    /// The name of the board that is used when nothing names another.
    pub const DEFAULT: &str = "alchitry-cu";

    /// The shipped board of this name, in either letter case. The error suggests the nearest.
    pub fn named(name: &str) -> Result<&'static Self, InputError> {
        Self::all().iter().find(|board| board.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
            let names = Vec::from_iter(Self::all().iter().map(|board| &*board.name));
            let cause = format!("there is no board, or board file, {}", quoted(name));
            InputError::new("--board", cause, suggest(name, &names))
        })
    }

    /// Reads the board file at this path or, if there is none, takes the shipped board of this name.
    pub fn load(name_or_path: &str) -> Result<Self, InputError> {
        let path = Path::new(name_or_path);
        if path.is_file() || name_or_path.contains(std::path::is_separator) {
            return Self::parse(name_or_path, &read_text(path)?);
        }
        Self::named(name_or_path).cloned()
    }

    /// Its FPGA's family.
    pub fn family(&self) -> Family {
        self.device.family
    }

    /// The fastest that its I/O standard and speed grade let a lane send bits.
    pub fn max_lane_rate_mbps(&self) -> f64 {
        (2.0 * self.lane_standard.max_mhz).min(self.grade.map_or(f64::MAX, |grade| grade.max_mbps))
    }

    /// Whether it has a serial port, which the live link needs.
    pub fn has_serial(&self) -> bool {
        self.max_baud.is_some()
    }

    /// Whether its design has the port `reset_button_n`.
    pub fn has_reset_button(&self) -> bool {
        self.own_pins.iter().any(|pin| pin.purpose == Purpose::ResetButton)
    }

    /// The live link of the design for `plan`.
    pub fn protocol(&self, plan: &Plan) -> Protocol {
        let memory_kbits = self.family().ram_kbits() * self.device.block_rams;
        Protocol::new(plan, memory_kbits, self.max_baud.unwrap_or(u32::MAX))
    }

    /// The header pin of this name, in either letter case.
    pub fn header_pin(&self, name: &str) -> Option<&HeaderPin> {
        self.header_pins.iter().find(|pin| pin.name.eq_ignore_ascii_case(name))
    }
}

//! The vendor-neutral rust-hdl blocks of panelgate, configured from a plan.
//!
//! Everything runs on one clock, which for DSI is the byte clock, and every reset is synchronous. Widths are the
//! largest that any plan needs; constants mask the rest, and synthesis drops what is masked.
//!
//! rust-hdl writes literals 32 bits wide and adds no parentheses, so in an `update` every sum that
//! can wrap goes into a signal before it is compared or shifted, and conditions use `&&` and `||`.
//! It declares an enum in the parent module too, so no two enums may share a name.
//!
//! ```
//! use panelgate_gateware::Embedding;
//! # use panelgate_panel::plan::{LaneClock, Plan, Transmitter};
//! # let (board, clocks, frequencies_mhz) = ("mine".into(), vec![LaneClock::new(400.0, 1.0, 1.0)], Vec::new());
//! # let transmitter = Transmitter { board, max_lane_rate_mbps: 500.0, clocks, frequencies_mhz, max_core_mhz: 0.0 };
//! # let plan = Plan::new(&panelgate_panel::Description::load("st7701s-dsi").unwrap(), &transmitter).unwrap();
//!
//! let verilog = Embedding::MINIMAL.verilog(&plan, "display");
//! assert!(verilog.contains("module display(") && verilog.contains("s_axis_tdata"));
//! ```

// `update` bodies are translated token by token: they cannot use `+=`, iterators or `match` guards.
#![allow(clippy::assign_op_pattern, clippy::needless_range_loop, clippy::collapsible_match)]

#[macro_use]
#[allow(missing_docs, reason = "rust-hdl derives `join` without documentation")]
mod parts;

mod backlight;
#[allow(missing_docs, reason = "rust-hdl derives `join` without documentation")]
mod bus;
#[allow(missing_docs, reason = "rust-hdl derives `join` without documentation")]
mod command;
#[allow(missing_docs, reason = "rust-hdl derives `join` without documentation")]
mod core;
#[allow(missing_docs, reason = "rust-hdl derives `join` without documentation")]
mod dphy;
mod dsi;
mod embedded;
mod link;
mod live;
mod packet;
mod pixel;
mod program;
#[allow(missing_docs, reason = "rust-hdl derives `join` without documentation")]
mod raster;
mod reader;
mod rows;
mod sequencer;
#[allow(missing_docs, reason = "rust-hdl derives `join` without documentation")]
mod status;
#[cfg(test)]
mod testing;
mod video;
mod writer;

pub use crate::core::{Core, PanelPins, PanelSide, Ports};
pub use bus::{BusDevice, BusPins};
pub use command::{HostCommand, HostDriver, HostPort};
pub use dphy::{LaneSignals, LaneSink};
pub use embedded::Embedding;
pub use live::{LiveLink, protocol};
pub use parts::Fixed;
pub use parts::optional::{Optional, logic};
pub use parts::stream::{PixelSink, PixelSource};
pub use parts::verilog::{for_any_tool, rename, to_verilog};
pub use raster::{VideoPins, VideoSink};
pub use status::{Event, Outcome, Status, StatusReader, panel_errors};
pub use writer::Window;

//! Panel descriptions, controller limits and the link planner of panelgate. No HDL lives here.
//!
//! A vendor's files become a description, and that becomes a plan for the clocks that a board can give:
//!
//! ```
//! use panelgate_panel::plan::{LaneClock, Plan, Transmitter};
//! use panelgate_panel::{Description, ImportOptions, import};
//!
//! let files = [("init.txt".to_owned(), b"WriteComm(0x11); Delay(120); WriteComm(0x29);".to_vec())];
//! assert!(import(&files, &ImportOptions::default())?.text.contains("11\ndelay 120\n29"));
//!
//! let transmitter = Transmitter {
//!     board: "mine".into(),
//!     max_lane_rate_mbps: 500.0,
//!     clocks: vec![LaneClock::new(400.0, 1.0, 1.0)],
//!     frequencies_mhz: Vec::new(),
//!     max_core_mhz: 70.0,
//! };
//! let plan = Plan::new(&Description::load("st7701s-dsi")?, &transmitter).unwrap();
//! assert_eq!(plan.clock_hz, 50e6);
//! # Ok::<(), panelgate_panel::InputError>(())
//! ```

mod controller;
mod description;
pub mod document;
pub mod dphy;
mod error;
mod finding;
mod import;
mod link;
pub mod plan;
mod preset;
mod reader;
mod script;
pub mod spelling;
mod text;

pub use controller::{BusLimits, Cited, Controller, DsiLimits, Memory, Model, RasterLimits};
pub use description::{Backlight, Description, Power, Standby, Timing};
pub use error::InputError;
pub use finding::{Finding, Severity};
pub use import::{ImportOptions, Imported, import};
pub use link::{Bus, Control, Link, LinkKind, Mapping, Mode, Pacing, PixelFormat};
pub use preset::Preset;
pub use script::{Action, PacketFamily, Step};
pub use text::{read_bytes, read_text};

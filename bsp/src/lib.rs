//! Boards, top levels and the tool flow of panelgate.
//!
//! A design for a board, which [`flow::build`] would turn into a bitstream:
//!
//! ```
//! use panelgate_bsp::{Board, PinMap};
//! use panelgate_panel::Description;
//!
//! let (board, panel) = (Board::named("alchitry-cu")?, Description::load("nv3051f1-dsi")?);
//! let plan = board.plan(&panel).unwrap();
//! let design = board.design(&plan, &PinMap::default_for(board, panel.link.kind)?, Default::default())?;
//! assert!(design.constraints().contains("set_frequency bit_clock 250"));
//! # Ok::<(), panelgate_panel::InputError>(())
//! ```

mod board;
mod digest;
mod embed;
mod error;
pub mod flow;
mod fpga;
mod gather;
pub mod out;
mod pins;
mod progress;
mod shell;
mod signals;
pub mod tools;
mod top;
pub mod wiring;

pub use board::{Board, HeaderPin, shipped_file};
pub use embed::CoreFiles;
pub use error::{Error, ToolError};
pub use fpga::{Device, Family};
pub use gather::PinVectors;
pub use pins::PinMap;
pub use progress::Progress;
pub use shell::Shell;
pub use signals::{PinSignal, Role, bit, division, signals};

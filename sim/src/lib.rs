//! The simulation engines of panelgate: they run a design and show its pins to the judge.
//!
//! [`simulate`] runs from power-up to a picture. A [`Bench`] runs one byte clock at a time, for
//! tests that drive the design's ports themselves.
//!
//! ```
//! use panelgate_bsp::Board;
//! use panelgate_panel::Description;
//! use panelgate_sim::{Options, simulate};
//!
//! let board = Board::named("alchitry-cu")?;
//! let plan = board.plan(&Description::load("nv3035c-rgb")?).unwrap();
//! let picture = simulate(&plan, board, Options::default(), &())?.verdict.picture.unwrap();
//! assert_eq!((picture.width, picture.height), (320, 240));
//! # Ok::<(), panelgate_bsp::Error>(())
//! ```

mod bench;
mod feed;
mod machine;
mod native;
mod netlist;
mod pins;
mod ports;
mod report;
mod run;
mod serial;
mod serve;
mod verilator;

pub use bench::{Bench, Probe};
pub use feed::Feed;
pub use ports::{Inputs, Outputs};
pub use run::{Options, Outcome, simulate};
pub use serial::SerialPort;
pub use serve::Server;

use panelgate_bsp::{Board, Family};
use panelgate_panel::InputError;

/// What runs a design.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The emitted Verilog of the whole board, serialisers and I/O cells included.
    Verilator,
    /// The core in rust-hdl's own simulator, behind ideal serialisers. Needs no tools, and is slow.
    RustHdl,
    /// The gates that yosys makes of the whole board, as a build does, in Verilator. For the iCE40 only.
    ///
    /// Of the [`Outputs`], it has the ports, `leds`, `running`, `dormant`, and what synthesis leaves of
    /// `events`, `failed_line` and `panel_errors`. The others read as zero.
    Netlist,
}

impl Engine {
    /// Refuses a board that this engine cannot simulate.
    pub fn check(self, board: &Board) -> Result<(), InputError> {
        if self == Self::Netlist && board.family() != Family::Ice40 {
            return Err(InputError::new(
                "--engine netlist",
                format!("the {} has an ECP5, and yosys has no model of that FPGA's block RAM", board.name),
                "use --engine verilator, or a board with an iCE40",
            ));
        }
        Ok(())
    }
}

//! Pin-level receivers and panel models of panelgate: pins and time in, findings and a picture out.
//!
//! A panel whose pins never move has no picture, and the judge says why:
//!
//! ```
//! use panelgate_judge::{Judge, Wires};
//! use panelgate_panel::Description;
//!
//! let mut judge = Judge::new(&Description::load("st7701s-dsi")?);
//! judge.observe(0, &Wires::default());
//! let verdict = judge.finish(1_000_000);
//! assert!(verdict.picture.is_none() && verdict.findings[0].message.contains("held in reset"));
//! # Ok::<(), panelgate_panel::InputError>(())
//! ```

mod control;
mod decode;
mod dphy;
mod dsi;
mod fault;
mod findings;
mod gauge;
mod judge;
mod model;
mod picture;
mod pins;
mod raster;
mod rehearsal;
mod rule;
mod trace;
mod verdict;
mod video;
mod wires;

pub use decode::{DecodeOptions, Decoded, PacketCount, decode};
pub use fault::Fault;
pub use judge::Judge;
pub use picture::Picture;
pub use rehearsal::rehearse;
pub use rule::RULES;
pub use trace::VcdWriter;
pub use verdict::{Command, Measurement, Verdict};
pub use wires::{Answer, BusWires, Lane, VideoWires, Wires};

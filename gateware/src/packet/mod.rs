//! DSI packets: the header's ECC, the payload's CRC the builder that joins them and the parser of replies.

mod builder;
mod check;
mod ending;
mod reply;
#[cfg(test)]
mod tests;

pub use builder::PacketBuilder;
pub use check::Crc;
pub use check::{crc, ecc};
pub use ending::{Format, Lengths};
pub use reply::ReplyParser;

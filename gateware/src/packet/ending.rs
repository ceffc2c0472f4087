//! How a packet ends, as tables for the builder.
//!
//! After the header and payload come the CRC and then a constant: the EoTp if the burst ends, or
//! else a null packet that lets the next packet start on lane 0. Where these fall on the lanes
//! depends only on a packet's [`Shape`], so they are looked up and not shifted into place.

use super::check::{crc, ecc};
use crate::parts::mask_for;
use panelgate_panel::plan::padding_bytes;
use std::collections::BTreeSet;

const EOTP_HEADER: u32 = 0x0F_0F08;
const NULL_TYPE: u32 = 0x09;

/// Where a key holds the fields of a [`Shape`], and the number of the ending's word, from 1.
pub const KEY_LONG: usize = 3;
pub const KEY_LAST: usize = 4;
pub const KEY_WORD: usize = 5;

/// Where a row's `layout` holds its masks of lanes, and its flag.
pub const LAYOUT_CRC_LOW: usize = 0;
pub const LAYOUT_CRC_HIGH: usize = 4;
pub const LAYOUT_IDLE: usize = 8;
pub const LAYOUT_LAST: usize = 12;

/// The packets that a builder will be given. It has no logic for others.
#[derive(Clone, Debug)]
pub enum Lengths {
    /// Exactly these: the payload's length, if long, and whether the burst ends there.
    Known(Vec<(Option<u32>, bool)>),
    /// Any packet with at most this much payload.
    UpTo(u32),
}

/// What a builder is made for.
#[derive(Clone, Debug)]
pub struct Format {
    /// Bytes a word.
    pub lanes: u32,
    /// Whether each burst ends with an EoTp.
    pub eotp: bool,
    /// The packets to come.
    pub lengths: Lengths,
}

/// All that a packet's ending depends on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Shape {
    /// Payload bytes in the word where the ending starts.
    rest: u32,
    long: bool,
    last: bool,
}

/// One word of one ending.
pub struct Row {
    pub key: u32,
    /// The constant bytes.
    pub fill: u32,
    /// The lanes of the CRC, the idle lanes and the end of the burst.
    pub layout: u32,
    /// Another word follows.
    pub more: bool,
}

#[derive(Clone, Copy)]
enum Byte {
    /// Part of the header or payload.
    Body,
    CrcLow,
    CrcHigh,
    Fill(u8),
}

fn header_bytes(header: u32) -> [Byte; 4] {
    (header | ecc(header) << 24).to_le_bytes().map(Byte::Fill)
}

impl Format {
    /// 1 on three lanes, where the header's last byte spills into the payload's first word; else 0.
    pub fn spill(&self) -> u32 {
        u32::from(self.lanes == 3)
    }

    fn packets(&self) -> Vec<(Option<u32>, bool)> {
        match &self.lengths {
            Lengths::Known(packets) => packets.clone(),
            Lengths::UpTo(max) => {
                let lengths = (0..=self.lanes.min(*max)).chain([*max]).map(Some).chain([None]);
                lengths.flat_map(|length| [(length, false), (length, true)]).collect()
            }
        }
    }

    fn shapes(&self) -> BTreeSet<Shape> {
        let shape = |(length, last): (Option<u32>, bool)| {
            let rest = match (length.unwrap_or(0), self.spill()) {
                (0, _) => 0,
                (bytes, 0) => (bytes - 1) % self.lanes + 1,
                (bytes, _) => bytes % self.lanes,
            };
            Shape { rest, long: length.is_some(), last }
        };
        self.packets().into_iter().map(shape).collect()
    }

    /// The numbers of payload bytes that a word can hold.
    pub fn word_sizes(&self) -> Vec<u32> {
        let rests = self.shapes().into_iter().map(|shape| shape.rest).filter(|&rest| rest > 0);
        rests.chain([self.lanes]).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// Whether a long packet can have no payload.
    pub fn has_empty_payloads(&self) -> bool {
        self.packets().iter().any(|(length, _)| *length == Some(0))
    }

    /// The bits that can be set in a count of payload bytes still to send.
    pub fn count_mask(&self) -> u32 {
        let lengths = self.packets().into_iter().filter_map(|(length, _)| length);
        let all = lengths.fold(self.lanes, |all, length| all | length);
        mask_for(all) >> all.trailing_zeros() << all.trailing_zeros()
    }

    fn ending(&self, shape: Shape) -> Vec<Byte> {
        let body = if shape.rest + self.spill() == 0 { self.lanes } else { shape.rest + self.spill() };
        let mut bytes = vec![Byte::Body; body as usize];
        if shape.long {
            bytes.extend([Byte::CrcLow, Byte::CrcHigh]);
        }
        if shape.last && self.eotp {
            bytes.extend(header_bytes(EOTP_HEADER));
        }
        if let Some(zeros) =
            padding_bytes(bytes.len() as u32, self.lanes).checked_sub(6).filter(|_| !shape.last)
        {
            let [low, high] = crc(&vec![0; zeros as usize]).to_le_bytes();
            bytes.extend(header_bytes(NULL_TYPE | zeros << 8));
            bytes.extend((0..zeros).map(|_| 0).chain([low, high]).map(Byte::Fill));
        }
        bytes
    }

    /// Every word of every ending that can occur.
    pub fn rows(&self) -> Vec<Row> {
        let mut rows = Vec::new();
        for shape in self.shapes() {
            let bytes = self.ending(shape);
            let words = bytes.chunks(self.lanes as usize);
            let count = words.len() as u32;
            for (number, word) in (1..).zip(words) {
                let more = number < count;
                let key = shape.rest | u32::from(shape.long) << KEY_LONG | u32::from(shape.last) << KEY_LAST;
                let layout = u32::from(shape.last && !more) << LAYOUT_LAST;
                let mut row = Row { key: key | number << KEY_WORD, fill: 0, layout, more };
                for lane in 0..self.lanes as usize {
                    match word.get(lane) {
                        Some(Byte::Body) => {}
                        Some(Byte::CrcLow) => row.layout |= 1 << (LAYOUT_CRC_LOW + lane),
                        Some(Byte::CrcHigh) => row.layout |= 1 << (LAYOUT_CRC_HIGH + lane),
                        Some(&Byte::Fill(byte)) => row.fill |= u32::from(byte) << (8 * lane),
                        None => row.layout |= 1 << (LAYOUT_IDLE + lane),
                    }
                }
                rows.push(row);
            }
        }
        rows
    }
}

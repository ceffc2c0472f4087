//! Joins headers and payload into finished packets at the full width of the link.

use super::check::{Crc, ecc_network};
use super::ending::*;
use crate::parts::stream::{HeaderSink, PayloadSink, WordSource};
use crate::parts::xor::XorNetwork;
use crate::parts::{Fixed, Table, byte_mask, constant, table};
use rust_hdl::prelude::*;

#[derive(LogicState, Copy, Clone, Debug, PartialEq)]
enum Part {
    Header,
    Body,
    Ending,
}

/// Headers and payload enter; packets with their ECC and CRC leave two clocks later, each starting
/// on lane 0. While its inputs keep up there is no gap, within a packet or between two.
///
/// Stage A takes a word of header or payload. Stage B adds the constants of the packet's ending,
/// while the CRC takes the same word. The CRC's bytes join at the output.
#[derive(LogicBlock, Default)]
pub struct PacketBuilder {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub header: HeaderSink,
    pub payload: PayloadSink,
    pub words: WordSource,
    /// Makes the CRC wrong.
    pub spoil: Signal<In, Bit>,
    /// No packet is under way.
    pub empty: Signal<Out, Bit>,

    part: DFF<Part>,
    header_word: DFF<Bits<2>>,
    /// Payload bytes still to take.
    left: DFF<Bits<16>>,
    /// The next word of payload is the one where the ending starts.
    closing: DFF<Bit>,
    /// The key of the packet's ending: its flags from the header on, and all of it in `Ending`.
    ending: DFF<Bits<8>>,
    ecc: XorNetwork<8>,
    more: Table<1, 8>,

    a_valid: DFF<Bit>,
    a_header: DFF<Bit>,
    a_data: DFF<Bits<32>>,
    a_payload_bytes: DFF<Bits<3>>,
    a_key: DFF<Bits<8>>,
    crc: Crc,
    fills: Table<32, 8>,
    layouts: Table<13, 8>,

    b_valid: DFF<Bit>,
    b_data: DFF<Bits<32>>,
    b_layout: DFF<Bits<13>>,
    spilt: DFF<Bits<8>>,

    advance: Signal<Local, Bit>,
    moves: Signal<Local, Bit>,
    is_long: Signal<Local, Bit>,
    length: Signal<Local, Bits<16>>,
    flags: Signal<Local, Bits<8>>,
    key: Signal<Local, Bits<8>>,
    word: Signal<Local, Bits<32>>,
    taken: Signal<Local, Bits<3>>,
    merged: Signal<Local, Bits<32>>,
    checksum: Signal<Local, Bits<16>>,

    lanes: Fixed<Bits<16>>,
    lane_mask: Fixed<Bits<32>>,
    spills: Fixed<Bit>,
    has_empty_payloads: Fixed<Bit>,
    last_header_word: Fixed<Bits<2>>,
    header_shift: Fixed<Bits<5>>,
    count_mask: Fixed<Bits<16>>,
    /// The most payload in the word where an ending starts, and in that word and the one before.
    in_one_word: Fixed<Bits<16>>,
    in_two_words: Fixed<Bits<16>>,
    next_word: Fixed<Bits<8>>,
}

impl PacketBuilder {
    pub fn new(format: &Format) -> Self {
        let (lanes, rows) = (format.lanes, format.rows());
        Self {
            ecc: ecc_network(),
            crc: Crc::new(&format.word_sizes()),
            more: table(rows.iter().map(|row| (row.key, row.more.into()))),
            fills: table(rows.iter().map(|row| (row.key, row.fill))),
            layouts: table(rows.iter().map(|row| (row.key, row.layout))),
            lanes: constant(lanes),
            lane_mask: constant(byte_mask(lanes + format.spill())),
            spills: Fixed::new(format.spill() == 1),
            has_empty_payloads: Fixed::new(format.has_empty_payloads()),
            last_header_word: constant(4 / lanes - 1),
            header_shift: constant(2 + lanes),
            count_mask: constant(format.count_mask()),
            in_one_word: constant(lanes - format.spill()),
            in_two_words: constant(2 * lanes - format.spill()),
            next_word: constant(1u32 << KEY_WORD),
            ..Self::default()
        }
    }
}

// `update` spells out these positions, because it cannot name a Rust constant.
const _: () = assert!(KEY_LONG == 3 && KEY_LAST == 4 && LAYOUT_CRC_LOW == 0 && LAYOUT_CRC_HIGH == 4);
const _: () = assert!(LAYOUT_IDLE == 8 && LAYOUT_LAST == 12);

impl Logic for PacketBuilder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, part, header_word, left, closing, ending, spilt);
        dff_setup!(self, clock, a_valid, a_header, a_data, a_payload_bytes, a_key, b_valid, b_data, b_layout);
        clock!(self, clock, crc);
        self.advance.next = self.words.ready.val() || !self.b_valid.q.val();
        self.empty.next = (self.part.q.val() == Part::Header)
            && !self.header_word.q.val().any()
            && !self.a_valid.q.val()
            && !self.b_valid.q.val();

        // The long data types are those whose low four bits are above 8.
        self.is_long.next = self.header.data.val().get_bit(3) && (self.header.data.val() & 7).any();
        self.length.next = 0.into();
        if self.is_long.val() {
            self.length.next = self.header.data.val().get_bits::<16>(8) & self.count_mask.val();
        }
        self.flags.next = 0.into();
        self.flags.next = self.flags.val().replace_bit(3, self.is_long.val());
        self.flags.next = self.flags.val().replace_bit(4, self.header.last.val());
        self.ecc.operand.next = bit_cast::<32, 24>(self.header.data.val());

        // What enters stage A. A key of zero means that no ending has started.
        self.header.ready.next = false;
        self.payload.ready.next = false;
        self.moves.next = true;
        self.word.next = 0.into();
        self.taken.next = 0.into();
        self.key.next = 0.into();
        match self.part.q.val() {
            Part::Header => {
                self.moves.next = self.header.valid.val();
                self.word.next = (bit_cast::<32, 8>(self.ecc.result.val()) << 24)
                    | bit_cast::<32, 24>(self.header.data.val());
                self.word.next = self.word.val()
                    >> (bit_cast::<8, 2>(self.header_word.q.val()) << self.header_shift.val());
                if self.header_word.q.val() == self.last_header_word.val() {
                    self.header.ready.next = self.advance.val();
                    if !self.spills.val()
                        && (!self.is_long.val()
                            || (self.has_empty_payloads.val() && !self.length.val().any()))
                    {
                        self.key.next = self.flags.val() | self.next_word.val();
                    }
                }
            }
            Part::Body => {
                self.taken.next = self.lanes.val().get_bits::<3>(0);
                if self.closing.q.val() {
                    self.taken.next = self.left.q.val().get_bits::<3>(0);
                    self.key.next =
                        self.ending.q.val() | bit_cast::<8, 3>(self.taken.val()) | self.next_word.val();
                }
                for i in 0..4 {
                    if self.taken.val().index() > i {
                        self.word.next = self.word.val()
                            | (self.payload.data.val() & (bits::<32>(0xFF) << (8 * i).to_bits::<8>()));
                    }
                }
                if !self.spills.val() || self.taken.val().any() {
                    self.payload.ready.next = self.advance.val();
                    self.moves.next = self.payload.valid.val();
                }
            }
            _ => self.key.next = self.ending.q.val(),
        }

        self.more.address.next = self.key.val();
        if self.advance.val() && self.moves.val() {
            if self.part.q.val() == Part::Header {
                self.header_word.d.next = (self.header_word.q.val() + 1) & self.last_header_word.val();
                self.left.d.next = self.length.val();
                self.closing.d.next = self.length.val() <= self.in_one_word.val();
                self.ending.d.next = self.flags.val();
                if self.header_word.q.val() == self.last_header_word.val() {
                    self.part.d.next = Part::Body;
                }
            } else {
                self.left.d.next = (self.left.q.val() - self.lanes.val()) & self.count_mask.val();
                self.closing.d.next = self.left.q.val() <= self.in_two_words.val();
            }
            if self.key.val().any() {
                self.ending.d.next = self.key.val() + self.next_word.val();
                self.part.d.next = Part::Header;
                if self.more.data.val().any() {
                    self.part.d.next = Part::Ending;
                }
            }
        }
        if self.advance.val() {
            self.a_valid.d.next = self.moves.val();
            self.a_header.d.next = self.part.q.val() == Part::Header;
            self.a_data.d.next = self.word.val() & self.lane_mask.val();
            self.a_payload_bytes.d.next = self.taken.val();
            self.a_key.d.next = self.key.val();
        }

        // Stage B. On three lanes the payload runs one byte late, behind the spilt ECC.
        self.crc.enable.next = self.advance.val() && self.a_valid.q.val();
        self.crc.restart.next = self.a_header.q.val();
        self.crc.data.next = self.a_data.q.val();
        self.crc.bytes.next = self.a_payload_bytes.q.val();
        self.fills.address.next = self.a_key.q.val();
        self.layouts.address.next = self.a_key.q.val();
        self.merged.next = self.a_data.q.val();
        if self.spills.val() && !self.a_header.q.val() {
            self.merged.next = (self.a_data.q.val() << 8) | bit_cast::<32, 8>(self.spilt.q.val());
        }
        if self.advance.val() {
            self.b_valid.d.next = self.a_valid.q.val();
            self.b_data.d.next = self.merged.val() | self.fills.data.val();
            self.b_layout.d.next = self.layouts.data.val();
            if self.a_valid.q.val() {
                self.spilt.d.next = self.merged.val().get_bits::<8>(24);
            }
        }

        self.checksum.next =
            self.crc.value.val().replace_bit(15, self.crc.value.val().get_bit(15) != self.spoil.val());
        self.merged.next = self.b_data.q.val();
        for i in 0..4 {
            if self.b_layout.q.val().get_bit(i) {
                self.merged.next = self.merged.val()
                    | (bit_cast::<32, 8>(self.checksum.val().get_bits::<8>(0)) << (8 * i).to_bits::<8>());
            }
            if self.b_layout.q.val().get_bit(4 + i) {
                self.merged.next = self.merged.val()
                    | (bit_cast::<32, 8>(self.checksum.val().get_bits::<8>(8)) << (8 * i).to_bits::<8>());
            }
        }
        self.words.valid.next = self.b_valid.q.val();
        self.words.data.next = self.merged.val();
        self.words.idle.next = self.b_layout.q.val().get_bits::<4>(8);
        self.words.last.next = self.b_layout.q.val().get_bit(12);

        if self.reset.val() {
            self.part.d.next = Part::Header;
            self.header_word.d.next = 0.into();
            self.a_valid.d.next = false;
            self.b_valid.d.next = false;
        }
    }
}

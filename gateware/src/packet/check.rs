//! The ECC and the CRC: each defined once in software, with its network derived from that.

use crate::parts::xor::XorNetwork;
use crate::parts::{Fixed, byte_mask, constant};
use rust_hdl::prelude::*;

/// The header bits in each of the six parities (ST7701S §8.7.2.3.1.3).
const ECC_MASKS: [u32; 6] = [0xF1_2CB7, 0xF2_555B, 0x74_9A6D, 0xB8_E38E, 0xDF_03F0, 0xEF_FC00];

/// x^16 + x^12 + x^5 + 1, lowest bit first (ST7701S §8.7.2.3.1.5).
const CRC_POLYNOMIAL: u32 = 0x8408;
const CRC_PRESET: u32 = 0xFFFF;

/// The ECC of a header's three bytes.
pub fn ecc(header: u32) -> u32 {
    ECC_MASKS.iter().rev().fold(0, |ecc, mask| ecc << 1 | (header & mask).count_ones() & 1)
}

/// The CRC register after `bytes` bytes, given the register before them XORed with the bytes.
fn crc_step(mixed: u32, bytes: u32) -> u32 {
    (0..8 * bytes).fold(mixed, |register, _| (register >> 1) ^ ((register & 1) * CRC_POLYNOMIAL)) & 0xFFFF
}

/// The CRC of a payload.
pub fn crc(payload: &[u8]) -> u16 {
    payload.iter().fold(CRC_PRESET, |register, &byte| crc_step(register ^ u32::from(byte), 1)) as u16
}

/// The network from a header to its ECC.
pub fn ecc_network() -> XorNetwork<8> {
    XorNetwork::new(ecc)
}

/// A running CRC that takes up to a whole word each clock; `value` follows one clock later.
#[derive(LogicBlock, Default)]
pub struct Crc {
    pub clock: Signal<In, Clock>,
    /// Nothing changes while this is low.
    pub enable: Signal<In, Bit>,
    /// Starts a new payload.
    pub restart: Signal<In, Bit>,
    /// The bytes, with zeros above them.
    pub data: Signal<In, Bits<32>>,
    /// How many bytes to take: 0, or a size that the block was made for.
    pub bytes: Signal<In, Bits<3>>,
    pub value: Signal<Out, Bits<16>>,
    register: DFF<Bits<16>>,
    steps: Vec<XorNetwork<16>>,
    sizes: Vec<Fixed<Bits<3>>>,
}

impl Crc {
    /// One network for each number of bytes that a word can hold.
    pub fn new(sizes: &[u32]) -> Self {
        let step = |&bytes: &u32| XorNetwork::new(|mixed| crc_step(mixed & byte_mask(bytes.max(2)), bytes));
        Self {
            steps: sizes.iter().map(step).collect(),
            sizes: sizes.iter().map(|&bytes| constant(bytes)).collect(),
            ..Self::default()
        }
    }
}

impl Logic for Crc {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, register);
        self.value.next = self.register.q.val();
        for i in 0..self.steps.len() {
            self.steps[i].operand.next = self.data.val() ^ bit_cast::<32, 16>(self.register.q.val());
            if self.enable.val() && (self.bytes.val() == self.sizes[i].val()) {
                self.register.d.next = self.steps[i].result.val();
            }
        }
        if self.enable.val() && self.restart.val() {
            self.register.d.next = 0xFFFF.into();
        }
    }
}

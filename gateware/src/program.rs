//! The plan's program as the words of the sequencer's ROM.

use crate::Ports;
use crate::command::{FAST, FITS, TURN};
use crate::packet::{crc, ecc};
use panelgate_panel::plan::{Instruction, Outputs, Plan};

const PAYLOAD: u32 = 35;

/// In a prebuilt program, marks the last byte of a packet.
const LAST: u64 = 1 << 8;

/// Beyond this, the block RAM that prebuilt packets take is worth more than the logic that they save.
const MAX_PREBUILT_WORDS: usize = 1024;

pub fn output_bits(outputs: Outputs) -> u32 {
    let Outputs { reset_released, running, backlight, ulps, waking, asleep, recovering, .. } = outputs;
    let levels = [reset_released, running, backlight, ulps, waking, asleep, recovering];
    levels.into_iter().rev().fold(0, |all, level| all << 1 | u32::from(level))
}

/// An instruction in ROM: its operand in bits 31:0, and above that one bit for each kind.
fn encode(instruction: &Instruction) -> u64 {
    let flag = |set: bool, bit: u32| if set { bit } else { 0 };
    let (kind, operand) = match *instruction {
        Instruction::Set(outputs) => (32, output_bits(outputs)),
        Instruction::Wait { milliseconds, interruptible } => {
            (33, milliseconds | flag(interruptible, 1 << 29))
        }
        Instruction::Packet(packet) => {
            let [a, b, c] = packet.header;
            let flags = flag(packet.fast, FAST) | flag(packet.turn, TURN) | flag(packet.fits, FITS);
            (34, u32::from_le_bytes([a, b, c, 0]) | flags)
        }
        Instruction::Payload(byte) => (PAYLOAD, byte.into()),
        Instruction::Switch { index, on } => (36, 1 << index | flag(on, 1 << 7)),
        Instruction::Expect { value, mask } => (37, u32::from(value) | u32::from(mask) << 8),
        Instruction::Verify { line } => (38, line.into()),
        Instruction::Branch { condition, holds, target } => {
            (39, u32::from(target) | 1 << (16 + condition as u32) | flag(holds, 1 << 22))
        }
        Instruction::Halt => return 0,
    };
    1 << kind | u64::from(operand)
}

/// The bits of the ROM's words that are not always zero.
pub fn rom_bits(plan: &Plan) -> u32 {
    plan.program.iter().map(encode).fold(0, |all, word| all | word).count_ones()
}

/// The program as it is. Unless it shares the link, its packets need not say whether they fit a line.
pub fn words(plan: &Plan, shares_link: bool) -> Vec<u64> {
    let unneeded = if shares_link { 0 } else { u64::from(FITS) };
    plan.program.iter().map(|instruction| encode(instruction) & !unneeded).collect()
}

/// The program with each packet spelt out as payload, ECC and CRC included, if it is all that a DSI link
/// ever sends in low power. The link then needs no packet builder for that.
pub fn prebuilt(plan: &Plan, ports: Ports) -> Option<Vec<u64>> {
    // The next byte takes three clocks to fetch, which a low-power state must cover.
    let is_simple = plan.slot().is_some() && !ports.host && plan.dsi()?.phy.lpx >= 3;
    let (mut instructions, mut words) = (plan.program.iter().peekable(), Vec::new());
    while let Some(instruction) = instructions.next() {
        let header = match instruction {
            Instruction::Packet(packet) if !packet.fast && !packet.turn => packet.header,
            Instruction::Packet(_) | Instruction::Branch { .. } => return None,
            other => {
                words.push(encode(other));
                continue;
            }
        };
        let mut bytes = Vec::from(header);
        bytes.push(ecc(u32::from_le_bytes([header[0], header[1], header[2], 0])) as u8);
        while let Some(&Instruction::Payload(byte)) =
            instructions.next_if(|next| matches!(next, Instruction::Payload(_)))
        {
            bytes.push(byte);
        }
        if header[0] & 0xF == 9 {
            bytes.extend(crc(&bytes[4..]).to_le_bytes());
        }
        let last = |number: usize| if number == bytes.len() { LAST } else { 0 };
        words.extend(
            bytes.iter().zip(1..).map(|(&byte, number)| encode(&Instruction::Payload(byte)) | last(number)),
        );
    }
    (is_simple && words.len() <= MAX_PREBUILT_WORDS).then_some(words)
}

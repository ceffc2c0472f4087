//! The messages between a host and a running board: what both ends must agree on.
//!
//! A message is framed as in SLIP (RFC 1055), with an END on each side, and closes with the CRC of DSI.
//! The board answers every message at once with its status.
//!
//! | Request bytes | |
//! |---|---|
//! | 0 to 3 | [`Protocol::identity`] |
//! | 4 | A sequence number. A message with the same as the last is answered, but not carried out again |
//! | 5 | [`Request`] flags |
//! | 6 on | 32-bit words, lowest byte first |

use crate::program;
use panelgate_panel::plan::Plan;

/// Ends a message.
pub const END: u8 = 0xC0;
/// With the first of [`ESCAPED`] it stands for `END`, and with the second for itself.
pub const ESCAPE: u8 = 0xDB;
/// See [`ESCAPE`].
pub const ESCAPED: [u8; 2] = [0xDC, 0xDD];

/// The rates that an FT2232H gives exactly, fastest first.
pub const BAUD_RATES: [u32; 4] = [12_000_000, 6_000_000, 3_000_000, 1_000_000];

/// The fewest clocks in a bit with which the sampling point stays within a fifth of a bit of its middle.
const MIN_CLOCKS_A_BIT: f64 = 5.0;

/// The pixels in each bank of the picture's memory, and the most banks.
pub(super) const BANK_PIXELS: u32 = 1024;
const MAX_BANKS: u32 = 8;

/// The flags of a request.
pub struct Request;

impl Request {
    /// Its words go to the core's host port.
    pub const COMMANDS: u8 = 1;
    /// Each word is a pixel's index in the top half, and its RGB565 colour with red on top.
    pub const PIXELS: u8 = 2;
    /// Stops the test pattern; a video panel shows the stored picture.
    pub const SHOW: u8 = 4;
    /// Starts the test pattern again.
    pub const PATTERN: u8 = 8;
    /// Forgets the events.
    pub const CLEAR: u8 = 16;
}

/// The board's answer.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reply {
    /// That of the last sound message.
    pub sequence: u8,
    /// The message was corrupt, cut short or too long.
    pub damaged: bool,
    /// It was for another design.
    pub foreign: bool,
    /// The script has run and pixels flow.
    pub running: bool,
    /// Standby or power-off has been reached.
    pub asleep: bool,
    /// The test pattern has stopped, and its last frame has gone.
    pub showing: bool,
    /// The board's [`Protocol::identity`].
    pub identity: u32,
    /// The bits of [`crate::Event`].
    pub events: u16,
    /// The line of the first `read` that failed.
    pub failed_line: u16,
    /// The panel's last error report.
    pub panel_errors: u16,
    /// Frames since power-up; it wraps.
    pub frames: u16,
    /// Frames that ran out of pixels; it wraps.
    pub underflows: u8,
    /// Commands that have ended; it wraps.
    pub commands: u8,
    /// The bits of [`crate::Outcome`] of every command since the last request that had any.
    pub outcome: u16,
    /// The first 255 bytes that the panel has answered since then.
    pub answer: Vec<u8>,
}

impl Reply {
    /// The bytes before the answer.
    pub(super) const FIXED_BYTES: usize = 19;

    /// Reads a message without its framing and CRC.
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let (fixed, answer) = bytes.split_first_chunk::<{ Self::FIXED_BYTES }>()?;
        let word = |at: usize| u16::from_le_bytes([fixed[at], fixed[at + 1]]);
        let flag = |bit: u8| fixed[1] >> bit & 1 == 1;
        (answer.len() == usize::from(fixed[18])).then(|| Self {
            sequence: fixed[0],
            damaged: flag(0),
            foreign: flag(1),
            running: flag(2),
            asleep: flag(3),
            showing: flag(4),
            identity: u32::from(word(2)) | u32::from(word(4)) << 16,
            events: word(6),
            failed_line: word(8),
            panel_errors: word(10),
            frames: word(12),
            underflows: fixed[14],
            commands: fixed[15],
            outcome: word(16),
            answer: answer.to_vec(),
        })
    }
}

/// The live link of one design.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Protocol {
    /// A checksum of all in the description that shapes the design: not its name, comments or layout.
    pub identity: u32,
    /// Bits a second, with eight data bits, no parity and one stop bit.
    pub baud: u32,
    /// The bytes that a request's words and CRC may take.
    pub buffer_bytes: u32,
    /// On a video panel, each stored pixel covers this many of the screen's, across and down.
    pub scale: u32,
    /// The stored picture's width and height; the screen's own on a panel with memory.
    pub size: (u32, u32),
}

impl Protocol {
    /// For the design of `plan` on an FPGA that has `memory_kbits` of block RAM, and a serial port that
    /// reaches `max_baud`.
    pub fn new(plan: &Plan, memory_kbits: u32, max_baud: u32) -> Self {
        let (description, has_memory) = (&plan.description, plan.writes().is_some());
        let actions = Vec::from_iter(description.steps().map(|step| &step.action));
        let power = &description.power;
        let shape =
            (description.controller.name, &description.timing, &description.link, &description.control);
        let text = format!(
            "{:?}",
            (shape, power.supply_pins, power.backlight, power.poll_ms, description.init.len(), actions)
        );

        // In RAMs of 4 kbit, at most 16 bits wide: the line FIFO, the ROM, the command FIFO and two buffers.
        let rams = |words: u32, bits: u32| (words.max(256) * bits).div_ceil(4096).max(bits.div_ceil(16));
        let rom =
            rams(plan.program.len().next_power_of_two() as u32, program::rom_bits(plan).next_multiple_of(8));
        let free = (memory_kbits / 4).saturating_sub(rams(plan.fifo_words, 8 * plan.word_bytes) + rom + 4);
        let (width, height) = (description.timing.hactive, description.timing.vactive);
        let size = |scale: u32| (width.div_ceil(scale), height.div_ceil(scale));
        let capacity = (free / 4).clamp(1, MAX_BANKS) * BANK_PIXELS;
        let mut scales = (1..).map(|beats| beats * plan.pixels_per_beat);
        let scale =
            scales.find(|&scale| has_memory || size(scale).0 * size(scale).1 <= capacity).unwrap_or(1);
        Self {
            identity: crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(text.as_bytes()),
            baud: BAUD_RATES
                .into_iter()
                .find(|&baud| baud <= max_baud && plan.clock_hz >= MIN_CLOCKS_A_BIT * f64::from(baud))
                .unwrap_or(BAUD_RATES[3]),
            buffer_bytes: if has_memory && free >= 7 { 4096 } else { 512 },
            scale,
            size: size(scale),
        }
    }
}

//! Runs the plan's program from ROM: supplies, the reset pulse, the waits, the scripts and polling.

use crate::command::{CommandSource, ReplySink};
use crate::parts::memory::{ADDRESS_BITS, ROM_BITS, Rom};
use crate::parts::timer::Timer;
use crate::parts::{Fixed, constant, mask_for};
use crate::program::output_bits;
use panelgate_panel::plan::{Instruction, Plan};
use rust_hdl::prelude::*;

/// Each instruction takes three clocks at least: two to fetch it, since block RAM is slow, and one to carry it out.
#[derive(LogicBlock, Default)]
pub struct Sequencer {
    pub clock: Signal<In, Clock>,
    /// Starts the program again, with every output but the switches low.
    pub reset: Signal<In, Bit>,
    pub commands: CommandSource,
    pub reply: ReplySink,
    pub standby: Signal<In, Bit>,
    pub power_off: Signal<In, Bit>,
    /// Pixels flow, or a lane is on its way somewhere.
    pub link_busy: Signal<In, Bit>,
    pub reset_released: Signal<Out, Bit>,
    pub running: Signal<Out, Bit>,
    pub backlight: Signal<Out, Bit>,
    pub ulps: Signal<Out, Bit>,
    pub waking: Signal<Out, Bit>,
    pub asleep: Signal<Out, Bit>,
    pub recovering: Signal<Out, Bit>,
    /// The four supplies, then the lanes.
    pub switches: Signal<Out, Bits<5>>,
    /// High for a clock when a read fails, with its line.
    pub failed: Signal<Out, Bit>,
    pub line: Signal<Out, Bits<16>>,
    /// Only the millisecond timer is moving. Low at the end of each millisecond, when the wait may end.
    pub waiting: Signal<Out, Bit>,
    /// Counts the clocks of each millisecond.
    pub millisecond: Timer,
    rom: Rom,
    address: DFF<Bits<ADDRESS_BITS>>,
    /// The ROM shows the instruction.
    addressed: DFF<Bit>,
    instruction: DFF<Bits<ROM_BITS>>,
    fetched: DFF<Bit>,
    outputs: DFF<Bits<7>>,
    switched: DFF<Bits<5>>,
    counting: DFF<Bit>,
    elapsed: DFF<Bits<16>>,
    /// The wait is over.
    expired: DFF<Bit>,
    mismatch: DFF<Bit>,
    outcome: DFF<Bits<10>>,
    word: Signal<Local, Bits<ROM_BITS>>,
    /// The instruction is here, and the packet before it has ended.
    clear: Signal<Local, Bit>,
    /// In the order of `Condition`.
    conditions: Signal<Local, Bits<6>>,
    finished: Signal<Local, Bit>,
    word_mask: Fixed<Bits<ROM_BITS>>,
    output_mask: Fixed<Bits<7>>,
    address_mask: Fixed<Bits<ADDRESS_BITS>>,
    elapsed_mask: Fixed<Bits<16>>,
    t_millisecond: Fixed<Bits<32>>,
}

impl Sequencer {
    /// `words` are the plan's program, encoded.
    pub fn new(plan: &Plan, words: &[u64]) -> Self {
        let (mut longest_wait, mut outputs) = (0, 0);
        for instruction in &plan.program {
            match *instruction {
                Instruction::Wait { milliseconds, .. } => longest_wait = milliseconds.max(longest_wait),
                Instruction::Set(set) => outputs |= output_bits(set),
                _ => {}
            }
        }
        let (millisecond, [t_millisecond]) = Timer::with_presets([plan.millisecond_clocks]);
        Self {
            millisecond,
            t_millisecond,
            rom: Rom::new(words.iter().copied()),
            word_mask: constant(words.iter().fold(0, |all, word| all | word)),
            output_mask: constant(outputs),
            address_mask: constant(mask_for(words.len() as u32 - 1)),
            elapsed_mask: constant(mask_for(longest_wait)),
            ..Self::default()
        }
    }
}

impl Logic for Sequencer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, address, fetched, outputs, switched, counting, elapsed, mismatch, outcome);
        dff_setup!(self, clock, addressed, instruction, expired);
        clock!(self, clock, rom, millisecond);
        self.rom.address.next = self.address.q.val();
        self.instruction.d.next = self.rom.data.val() & self.word_mask.val();
        self.word.next = self.instruction.q.val();
        self.clear.next = self.fetched.q.val() && !self.commands.busy.val();
        self.finished.next = self.clear.val()
            && (self.word.val().get_bit(32)
                || self.word.val().get_bit(36)
                || self.word.val().get_bit(38)
                || self.word.val().get_bit(39));
        self.conditions.next = 1.into();
        self.conditions.next =
            self.conditions.val().replace_bit(1, !self.standby.val() && !self.power_off.val());
        self.conditions.next =
            self.conditions.val().replace_bit(2, self.standby.val() && !self.power_off.val());
        self.conditions.next = self.conditions.val().replace_bit(3, self.power_off.val());
        self.conditions.next = self.conditions.val().replace_bit(4, self.link_busy.val());
        // Sound data of the wrong value, or nothing but a time-out or a missing acknowledge.
        self.conditions.next = self.conditions.val().replace_bit(
            5,
            (self.outcome.q.val().get_bit(1) && self.mismatch.q.val())
                || (self.outcome.q.val() == 0x40)
                || (self.outcome.q.val() == 0x100),
        );

        if self.clear.val() && self.word.val().get_bit(32) {
            self.outputs.d.next = self.word.val().get_bits::<7>(0) & self.output_mask.val();
        }
        if self.clear.val() && self.word.val().get_bit(36) {
            self.switched.d.next = self.switched.q.val() & !self.word.val().get_bits::<5>(0);
            if self.word.val().get_bit(7) {
                self.switched.d.next = self.switched.q.val() | self.word.val().get_bits::<5>(0);
            }
        }

        self.millisecond.preset.next = self.t_millisecond.val();
        self.millisecond.load.next = self.millisecond.done.val() || !self.counting.q.val();
        self.expired.d.next = self.counting.q.val()
            && !self.expired.q.val()
            && ((self.elapsed.q.val() == (self.word.val().get_bits::<16>(0) & self.elapsed_mask.val()))
                || (self.word.val().get_bit(29) && !self.conditions.val().get_bit(1)));
        if !self.counting.q.val() {
            self.elapsed.d.next = 0.into();
            self.counting.d.next = self.clear.val() && self.word.val().get_bit(33);
        } else if self.expired.q.val() {
            self.counting.d.next = false;
            self.finished.next = true;
        } else if self.millisecond.done.val() {
            self.elapsed.d.next = (self.elapsed.q.val() + 1) & self.elapsed_mask.val();
        }
        self.waiting.next = self.counting.q.val() && !self.millisecond.done.val();

        self.commands.valid.next = self.fetched.q.val() && self.word.val().get_bit(34);
        self.commands.word.next = self.word.val().get_bits::<32>(0) & 0xFFF_FFFF;
        self.commands.payload_valid.next = self.fetched.q.val() && self.word.val().get_bit(35);
        self.commands.payload.next = self.word.val().get_bits::<32>(0) & 0x1FF;
        if self.commands.valid.val() && self.commands.ready.val() {
            self.mismatch.d.next = false;
            self.finished.next = true;
        }
        if self.commands.payload_valid.val() && self.commands.payload_ready.val() {
            self.finished.next = true;
        }

        if self.commands.busy.val() {
            self.outcome.d.next = self.reply.outcome.val();
        }
        if self.fetched.q.val() && self.word.val().get_bit(37) && (self.clear.val() || self.reply.valid.val())
        {
            self.finished.next = true;
            if self.clear.val()
                || ((self.reply.data.val() ^ self.word.val().get_bits::<8>(0))
                    & self.word.val().get_bits::<8>(8))
                .any()
            {
                self.mismatch.d.next = true;
            }
        }
        self.failed.next = self.clear.val()
            && self.word.val().get_bit(38)
            && (self.mismatch.q.val() || (self.outcome.q.val() != 2));
        self.line.next = self.word.val().get_bits::<16>(0);

        self.addressed.d.next = !self.finished.val();
        self.fetched.d.next = self.addressed.q.val() && !self.finished.val();
        if self.finished.val() {
            self.address.d.next = (self.address.q.val() + 1) & self.address_mask.val();
            if self.word.val().get_bit(39)
                && ((self.conditions.val() & self.word.val().get_bits::<6>(16)).any()
                    == self.word.val().get_bit(22))
            {
                self.address.d.next = self.word.val().get_bits::<ADDRESS_BITS>(0) & self.address_mask.val();
            }
        }
        if self.reset.val() {
            self.address.d.next = 0.into();
            self.addressed.d.next = false;
            self.fetched.d.next = false;
            self.outputs.d.next = 0.into();
            self.counting.d.next = false;
        }
        self.reset_released.next = self.outputs.q.val().get_bit(0);
        self.running.next = self.outputs.q.val().get_bit(1);
        self.backlight.next = self.outputs.q.val().get_bit(2);
        self.ulps.next = self.outputs.q.val().get_bit(3);
        self.waking.next = self.outputs.q.val().get_bit(4);
        self.asleep.next = self.outputs.q.val().get_bit(5);
        self.recovering.next = self.outputs.q.val().get_bit(6);
        self.switches.next = self.switched.q.val();
    }
}

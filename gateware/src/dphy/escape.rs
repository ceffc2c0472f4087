//! Low-power data transmission on lane 0.

use crate::parts::stream::WordSink;
use crate::parts::timer::Timer;
use crate::parts::{Fixed, constant};
use panelgate_panel::plan::PhyCounts;
use rust_hdl::prelude::*;

/// 11100001 in wire order.
const LPDT: u8 = 0x87;

/// The escape entry LP-10, 00, 01, 00 has the shape of the bits 1, 0: the top two of this byte.
const ENTRY: u8 = 0x40;

#[derive(LogicState, Copy, Clone, Debug, PartialEq)]
enum EscapeState {
    Stop,
    Entry,
    Command,
    Data,
    Exit,
}

/// A waiting byte starts a transmission and the last byte ends it. Each bit is a mark (LP-10 for 1,
/// LP-01 for 0) and a space (LP-00); while no byte is on offer the space lasts. The levels are
/// combinational, and LP-11 when stopped.
#[derive(LogicBlock, Default)]
pub struct EscapeSender {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub bytes: WordSink,
    pub stopped: Signal<Out, Bit>,
    pub lp_p: Signal<Out, Bit>,
    pub lp_n: Signal<Out, Bit>,
    /// The state and bit of the mark under way, or of the next one during a space.
    state: DFF<EscapeState>,
    index: DFF<Bits<3>>,
    marking: DFF<Bit>,
    /// The bit at `index`, a clock later.
    level: DFF<Bit>,
    /// The stop state after the exit's mark.
    resting: DFF<Bit>,
    timer: Timer,
    pattern: Signal<Local, Bits<8>>,
    entry: Fixed<Bits<8>>,
    command: Fixed<Bits<8>>,
    t_lpx: Fixed<Bits<32>>,
    t_rest: Fixed<Bits<32>>,
}

impl EscapeSender {
    pub fn new(counts: &PhyCounts) -> Self {
        let (timer, [t_lpx, t_rest]) = Timer::with_presets([counts.lpx, counts.hs_exit]);
        Self { timer, entry: constant(ENTRY), command: constant(LPDT), t_lpx, t_rest, ..Self::default() }
    }
}

impl Logic for EscapeSender {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, index, marking, level, resting);
        clock!(self, clock, timer);
        self.stopped.next = (self.state.q.val() == EscapeState::Stop) && !self.resting.q.val();
        match self.state.q.val() {
            EscapeState::Entry => self.pattern.next = self.entry.val(),
            EscapeState::Command => self.pattern.next = self.command.val(),
            EscapeState::Data => self.pattern.next = self.bytes.data.val().get_bits::<8>(0),
            _ => self.pattern.next = 0xFF.into(),
        }
        self.lp_p.next = self.state.q.val() == EscapeState::Stop;
        self.lp_n.next = self.state.q.val() == EscapeState::Stop;
        self.level.d.next = self.pattern.val().get_bit(self.index.q.val().index());
        if self.marking.q.val() {
            self.lp_p.next = self.level.q.val();
            self.lp_n.next = !self.lp_p.val();
        }

        self.bytes.ready.next = false;
        self.timer.load.next = false;
        self.timer.preset.next = self.t_lpx.val();
        if self.timer.done.val() {
            self.resting.d.next = false;
            if self.marking.q.val() {
                self.timer.load.next = true;
                self.marking.d.next = false;
                self.index.d.next = self.index.q.val() + 1;
                if self.state.q.val() == EscapeState::Exit {
                    self.timer.preset.next = self.t_rest.val();
                    self.resting.d.next = true;
                    self.state.d.next = EscapeState::Stop;
                } else if self.index.q.val().all() {
                    self.bytes.ready.next = self.state.q.val() == EscapeState::Data;
                    self.state.d.next = EscapeState::Data;
                    if self.state.q.val() == EscapeState::Entry {
                        self.state.d.next = EscapeState::Command;
                    } else if self.bytes.ready.val() && self.bytes.last.val() {
                        self.state.d.next = EscapeState::Exit;
                    }
                }
            } else if self.bytes.valid.val() || (self.state.q.val() == EscapeState::Exit) {
                self.timer.load.next = true;
                self.marking.d.next = true;
                if self.state.q.val() == EscapeState::Stop {
                    self.state.d.next = EscapeState::Entry;
                    self.index.d.next = 6.into();
                }
            }
        }

        if self.reset.val() {
            self.state.d.next = EscapeState::Stop;
            self.marking.d.next = false;
        }
    }
}

//! From a word a clock to the pins of a lane.
//!
//! Every input is taken on the bit clock's edge that also makes the byte clock rise, when it has
//! been steady for longest, and on the iCE40 reaches the pins one bit clock later.

use super::primitives::{Drive, GearedPad, Pad};
use crate::Family;
use panelgate_gateware::Fixed;
use rust_hdl::prelude::*;

/// The pins of two wires.
#[derive(LogicInterface, Default)]
pub struct Pair {
    pub p: Signal<InOut, Bit>,
    pub n: Signal<InOut, Bit>,
}

/// A lane's two low-power pins.
#[derive(LogicBlock, Default)]
pub struct LowPowerPair {
    pub pins: Pair,
    pub clock: Signal<In, Clock>,
    pub load: Signal<In, Bit>,
    pub level_p: Signal<In, Bit>,
    pub level_n: Signal<In, Bit>,
    pub released: Signal<In, Bit>,
    floating: DFF<Bit>,
    held_p: DFF<Bit>,
    held_n: DFF<Bit>,
    pad_p: Pad,
    pad_n: Pad,
}

impl LowPowerPair {
    pub fn new(family: Family) -> Self {
        let pad = || Pad::new(family, Self::drive(family));
        Self { pad_p: pad(), pad_n: pad(), ..Self::default() }
    }

    /// The ECP5's output registers would make a turnaround too slow.
    pub fn drive(family: Family) -> Drive {
        if family == Family::Ice40 { Drive::Registered } else { Drive::Direct }
    }
}

impl Logic for LowPowerPair {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held_p, held_n, floating);
        clock!(self, clock, pad_p, pad_n);
        if self.load.val() {
            self.held_p.d.next = self.level_p.val();
            self.held_n.d.next = self.level_n.val();
            self.floating.d.next = self.released.val();
        }
        Signal::<InOut, Bit>::link(&mut self.pins.p, &mut self.pad_p.pin);
        Signal::<InOut, Bit>::link(&mut self.pins.n, &mut self.pad_n.pin);
        self.pad_p.enable.next = !self.floating.q.val();
        self.pad_n.enable.next = !self.floating.q.val();
        self.pad_p.rising.next = self.held_p.q.val();
        self.pad_n.rising.next = self.held_n.q.val();
        self.pad_p.falling.next = false;
        self.pad_n.falling.next = false;
    }
}

/// Sends a word lowest bit first, two bits on each bit clock.
#[derive(LogicBlock, Default)]
pub struct Serialiser {
    pub pins: Pair,
    pub clock: Signal<In, Clock>,
    pub load: Signal<In, Bit>,
    pub word: Signal<In, Bits<8>>,
    pub enable: Signal<In, Bit>,
    shifter: DFF<Bits<8>>,
    driving: DFF<Bit>,
    /// Each pad input has a register of its own, which can be placed beside it.
    even_n: DFF<Bit>,
    odd_p: DFF<Bit>,
    odd_n: DFF<Bit>,
    following: Signal<Local, Bits<8>>,
    pad_p: Pad,
    pad_n: Pad,
    /// The pads take both bits on one edge.
    together: Fixed<Bit>,
}

impl Serialiser {
    pub fn new(family: Family) -> Self {
        let pad = || Pad::new(family, Drive::Ddr);
        Self { pad_p: pad(), pad_n: pad(), together: Fixed::new(family == Family::Ecp5), ..Self::default() }
    }
}

impl Logic for Serialiser {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, shifter, driving, even_n, odd_p, odd_n);
        clock!(self, clock, pad_p, pad_n);
        // Zeros in place of the spent bits would need `load` inverted as a reset, which is too slow.
        self.following.next = (self.shifter.q.val() >> 2) | (self.shifter.q.val() << 6);
        if self.load.val() {
            self.following.next = self.word.val();
            self.driving.d.next = self.enable.val();
        }
        self.shifter.d.next = self.following.val();
        self.even_n.d.next = !self.following.val().get_bit(0);
        self.odd_p.d.next = self.shifter.q.val().get_bit(1);
        self.odd_n.d.next = !self.shifter.q.val().get_bit(1);

        Signal::<InOut, Bit>::link(&mut self.pins.p, &mut self.pad_p.pin);
        Signal::<InOut, Bit>::link(&mut self.pins.n, &mut self.pad_n.pin);
        self.pad_p.enable.next = self.driving.q.val();
        self.pad_n.enable.next = self.driving.q.val();
        self.pad_p.rising.next = self.shifter.q.val().get_bit(0);
        self.pad_n.rising.next = self.even_n.q.val();
        self.pad_p.falling.next = self.odd_p.q.val();
        self.pad_n.falling.next = self.odd_n.q.val();
        if self.together.val() {
            self.pad_p.falling.next = self.shifter.q.val().get_bit(1);
            self.pad_n.falling.next = !self.shifter.q.val().get_bit(1);
        }
    }
}

/// Sends a word lowest bit first, four bits on each bit clock. The bits reach the pins three and a half
/// bit clocks after `enable` does, which the planner allows for.
#[derive(LogicBlock, Default)]
pub struct Gearbox {
    pub pins: Pair,
    pub clock: Signal<In, Clock>,
    pub edge_clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub load: Signal<In, Bit>,
    pub word: Signal<In, Bits<8>>,
    pub enable: Signal<In, Bit>,
    waiting: DFF<Bits<4>>,
    half_p: DFF<Bits<4>>,
    half_n: DFF<Bits<4>>,
    driving: DFF<Bit>,
    following: Signal<Local, Bits<4>>,
    pad_p: GearedPad,
    pad_n: GearedPad,
}

impl Gearbox {
    pub fn new() -> Self {
        Self { pad_p: GearedPad::new(), pad_n: GearedPad::new(), ..Self::default() }
    }
}

impl Logic for Gearbox {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, waiting, half_p, half_n, driving);
        clock!(self, clock, pad_p, pad_n);
        self.following.next = self.waiting.q.val();
        if self.load.val() {
            self.following.next = self.word.val().get_bits::<4>(0);
            self.waiting.d.next = self.word.val().get_bits::<4>(4);
            self.driving.d.next = self.enable.val();
        }
        self.half_p.d.next = self.following.val();
        self.half_n.d.next = !self.following.val();

        Signal::<InOut, Bit>::link(&mut self.pins.p, &mut self.pad_p.pin);
        Signal::<InOut, Bit>::link(&mut self.pins.n, &mut self.pad_n.pin);
        self.pad_p.edge_clock.next = self.edge_clock.val();
        self.pad_n.edge_clock.next = self.edge_clock.val();
        self.pad_p.reset.next = self.reset.val();
        self.pad_n.reset.next = self.reset.val();
        self.pad_p.enable.next = self.driving.q.val();
        self.pad_n.enable.next = self.driving.q.val();
        self.pad_p.data.next = self.half_p.q.val();
        self.pad_n.data.next = self.half_n.q.val();
    }
}

/// On the iCE40, sends the late clock itself, a whole period at a time.
///
/// `toggle` crosses to the late clock through one register, and so starts and stops the clock half
/// a bit after the other pins change, or two bits later still. The planner allows for both.
#[derive(LogicBlock, Default)]
pub struct ClockLane {
    pub pins: Pair,
    pub clock: Signal<In, Clock>,
    pub late_clock: Signal<In, Clock>,
    pub load: Signal<In, Bit>,
    pub toggle: Signal<In, Bit>,
    /// A constant.
    pub invert: Signal<In, Bit>,
    pub enable: Signal<In, Bit>,
    toggling: DFF<Bit>,
    running: DFF<Bit>,
    driving: DFF<Bit>,
    /// Stands in for the pad's enable register, which is on the late clock.
    enabled: DFF<Bit>,
    pad_p: Pad,
    pad_n: Pad,
}

impl ClockLane {
    pub fn new() -> Self {
        let pad = || Pad::new(Family::Ice40, Drive::DdrDirectEnable);
        Self { pad_p: pad(), pad_n: pad(), ..Self::default() }
    }
}

impl Logic for ClockLane {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, toggling, driving, enabled);
        self.running.clock.next = self.late_clock.val();
        self.pad_p.clock.next = self.late_clock.val();
        self.pad_n.clock.next = self.late_clock.val();
        if self.load.val() {
            self.toggling.d.next = self.toggle.val();
            self.driving.d.next = self.enable.val();
        }
        self.running.d.next = self.toggling.q.val();
        self.enabled.d.next = self.driving.q.val();

        Signal::<InOut, Bit>::link(&mut self.pins.p, &mut self.pad_p.pin);
        Signal::<InOut, Bit>::link(&mut self.pins.n, &mut self.pad_n.pin);
        self.pad_p.enable.next = self.enabled.q.val();
        self.pad_n.enable.next = self.enabled.q.val();
        self.pad_p.rising.next = self.running.q.val() != self.invert.val();
        self.pad_n.rising.next = self.running.q.val() == self.invert.val();
        self.pad_p.falling.next = self.invert.val();
        self.pad_n.falling.next = !self.invert.val();
    }
}

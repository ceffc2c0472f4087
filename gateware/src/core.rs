//! The whole host, short of I/O cells and serialisers: it wires the blocks together and keeps the status.

use crate::backlight::Dimmer;
use crate::bus::BusPins;
use crate::command::{Arbiter, CommandQueue, CommandSource, HostPort, ReplySource};
use crate::dphy::LaneSignals;
use crate::link::PanelLink;
use crate::parts::optional::logic;
use crate::parts::stream::{PixelSink, PixelSource};
use crate::parts::{Fixed, Optional};
use crate::pixel::Pattern;
use crate::program;
use crate::raster::VideoPins;
use crate::sequencer::Sequencer;
use crate::status::Status;
use crate::writer::{FrameWriter, Window};
use panelgate_panel::plan::Plan;
use rust_hdl::prelude::*;

/// Which of a core's optional ports exist.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ports {
    /// Pixels come from `pixel`, and not from the built-in test pattern.
    pub pixel: bool,
    /// `window` says what each frame updates. It has no effect on video.
    pub window: bool,
    /// `host` takes commands.
    pub host: bool,
    /// In a board design, the live link drives `pixel` and `host` from the serial port. A core ignores this.
    pub serial: bool,
}

interface! {
    /// The panel's pins other than its link. Those that the plan does not use are low, or ignored.
    PanelPins => PanelSide "PanelSide" {
        /// Its reset.
        reset_n: Bit,
        /// The enable of each of its supplies.
        supplies: Bits<4>,
        /// The backlight driver's enable.
        backlight_enable: Bit,
        /// The backlight driver's PWM input.
        backlight_pwm: Bit,
    } back {
        /// Its tearing-effect output. Asynchronous.
        te: Bit,
    }
}

/// A display host for one plan: powers and resets the panel, sends its script, then sends pixels.
#[derive(LogicBlock, Default)]
pub struct Core {
    /// The plan's clock: for DSI the byte clock, an eighth of the lane rate.
    pub clock: Signal<In, Clock>,
    /// Resets the panel and starts again. Power-up does the same.
    pub reset: Signal<In, Bit>,
    /// The reset that comes with this, or a clock later, is for a PLL that has lost lock.
    pub lock_lost: Signal<In, Bit>,
    /// Runs the exit script and puts the lanes in ULPS, for as long as it is high.
    pub standby: Signal<In, Bit>,
    /// Runs the exit script and turns the panel off, for as long as it is high.
    pub power_off: Signal<In, Bit>,
    /// The picture.
    pub pixel: Optional<PixelSink>,
    /// Where it goes.
    pub window: Optional<Window>,
    /// Commands and answers.
    pub host: Optional<HostPort>,
    /// To the serialisers of a DSI link.
    pub lanes: Optional<LaneSignals>,
    /// A link that scans.
    pub video: Optional<VideoPins>,
    /// A control bus.
    pub bus: Optional<BusPins>,
    /// The rest of the panel's pins.
    pub panel: PanelPins,
    /// How it is doing.
    pub status: Status,
    sequencer: Sequencer,
    pattern: Optional<Pattern>,
    queue: Optional<CommandQueue>,
    writer: Optional<FrameWriter>,
    arbiter: Optional<Arbiter>,
    link: PanelLink,
    dimmer: Optional<Dimmer>,
    streaming: DFF<Bit>,
    events: DFF<Bits<16>>,
    failed_line: DFF<Bits<16>>,
    /// In the order of `Event`.
    news: Signal<Local, Bits<16>>,
    pauses: Signal<Local, Bit>,
    commands_idle: Signal<Local, Bit>,
    /// Commands and video share the link.
    waits_for_video: Fixed<Bit>,
    can_stop: Fixed<Bit>,
    always_powered: Fixed<Bit>,
}

impl Core {
    /// Below the core, the name in Verilog of the register that [`Self::wait_count_mut`] gives.
    pub const WAIT_COUNT: &str = "sequencer.millisecond.count.q";

    /// The core for `plan`.
    pub fn new(plan: &Plan, ports: Ports) -> Self {
        let (power, writes) = (&plan.description.power, plan.writes());
        let has_queue = ports.host && plan.description.control.bus.is_some();
        let can_stop = power.standby.is_some() || power.poll_ms.is_some();
        let shares_link = has_queue || writes.is_some() || can_stop;
        let words = program::prebuilt(plan, ports).unwrap_or_else(|| program::words(plan, shares_link));
        Self {
            pixel: Optional::when(ports.pixel, PixelSink::default),
            window: Optional::when(ports.window, Window::default),
            host: Optional::when(ports.host, HostPort::default),
            lanes: Optional::when(plan.dsi().is_some(), LaneSignals::default),
            video: Optional::when(plan.raster().is_some(), VideoPins::default),
            bus: Optional::when(plan.bus.is_some(), BusPins::default),
            waits_for_video: Fixed::new(plan.slot().is_some()),
            sequencer: Sequencer::new(plan, &words),
            pattern: Optional::when(!ports.pixel, || Pattern::new(plan)),
            queue: Optional::when(has_queue, || CommandQueue::new(plan)),
            writer: writes.map(|writes| FrameWriter::new(plan, writes, ports.window)).into(),
            arbiter: Optional::when(shares_link, Arbiter::default),
            link: PanelLink::new(plan, ports),
            dimmer: plan.pwm.map(Dimmer::new).into(),
            can_stop: Fixed::new(can_stop),
            always_powered: Fixed::new(!power.supply_pins),
            ..Self::default()
        }
    }

    /// The clocks left in the current millisecond of a wait, less two. While `status.dormant` is
    /// high, taking N from it is the same as running N clocks.
    pub fn wait_count_mut(&mut self) -> &mut Bits<32> {
        self.sequencer.millisecond.count_mut()
    }
}

impl Logic for Core {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, streaming, events, failed_line);
        clock!(self, clock, sequencer, link);
        self.sequencer.reset.next = self.reset.val();
        self.sequencer.standby.next = self.standby.val();
        self.sequencer.power_off.next = self.power_off.val();
        self.link.reset.next = self.reset.val();
        self.link.control.powered.next =
            self.always_powered.val() || self.sequencer.switches.val().get_bit(4);
        self.link.control.ulps.next = self.sequencer.ulps.val();
        self.link.control.waking.next = self.sequencer.waking.val();
        for _on in 0..self.lanes.present() {
            LaneSignals::link(&mut self.lanes, &mut self.link.lanes);
        }
        for _on in 0..self.video.present() {
            VideoPins::link(&mut self.video, &mut self.link.video);
        }
        for _on in 0..self.bus.present() {
            BusPins::link(&mut self.bus, &mut self.link.bus);
        }
        ReplySource::join(&mut self.link.reply, &mut self.sequencer.reply);
        self.panel.reset_n.next = self.sequencer.reset_released.val();
        self.panel.supplies.next = self.sequencer.switches.val().get_bits::<4>(0);
        self.panel.backlight_enable.next = self.sequencer.backlight.val();
        self.panel.backlight_pwm.next = false;
        for _on in 0..self.dimmer.present() {
            clock!(self, clock, dimmer);
            self.dimmer.enabled.next = self.sequencer.backlight.val();
            self.panel.backlight_pwm.next = self.dimmer.pwm.val();
        }

        self.news.next = 0.into();
        self.news.next = self.news.val().replace_bit(0, self.link.control.starved.val());
        self.news.next = self.news.val().replace_bit(1, self.link.control.misframed.val());
        self.status.frame.next = self.link.control.frame_done.val();
        for _on in 0..self.pattern.present() {
            clock!(self, clock, pattern);
            self.pattern.reset.next = self.reset.val();
        }
        for _video in 0..self.writer.absent() {
            for _on in 0..self.pattern.present() {
                PixelSource::join(&mut self.pattern.pixels, &mut self.link.pixels);
            }
            for _on in 0..self.pixel.present() {
                PixelSink::link(&mut self.pixel, &mut self.link.pixels);
            }
        }
        for _writes in 0..self.writer.present() {
            clock!(self, clock, writer);
            for _on in 0..self.pattern.present() {
                PixelSource::join(&mut self.pattern.pixels, &mut self.writer.pixels);
            }
            for _on in 0..self.pixel.present() {
                PixelSink::link(&mut self.pixel, &mut self.writer.pixels);
            }
            for _on in 0..self.window.present() {
                Window::link(&mut self.window, &mut self.writer.window);
            }
            CommandSource::join(&mut self.writer.commands, &mut self.arbiter.writer);
            self.arbiter.claim.next = self.writer.claim.val();
            self.writer.enable.next = self.streaming.q.val();
            self.writer.te.next = self.panel.te.val();
            self.writer.triggered.next = self.link.reply.outcome.val().get_bit(3);
            self.status.frame.next = self.writer.frame_done.val();
            self.news.next = self.news.val().replace_bit(1, self.writer.misframed.val());
            self.news.next = self.news.val().replace_bit(6, self.writer.no_te.val());
        }

        self.link.control.spoil.next = false;
        for _on in 0..self.queue.present() {
            clock!(self, clock, queue);
            self.queue.reset.next = self.reset.val();
            HostPort::link(&mut self.host, &mut self.queue.host);
            CommandSource::join(&mut self.queue.commands, &mut self.arbiter.host);
            ReplySource::join(&mut self.link.reply, &mut self.queue.reply);
            self.link.control.spoil.next = self.queue.spoiled.val();
            self.news.next = self.news.val().replace_bit(8, self.queue.spoiled.val());
        }

        // Without a bus, the host's port takes nothing.
        for _off in 0..self.queue.absent() {
            for _on in 0..self.host.present() {
                self.host.ready.next = false;
                self.host.reply_valid.next = false;
                self.host.reply_data.next = 0.into();
                self.host.done.next = false;
                self.host.outcome.next = 0.into();
            }
        }

        self.commands_idle.next = true;
        self.pauses.next = false;
        self.link.control.hold.next = false;
        for _on in 0..self.arbiter.present() {
            clock!(self, clock, arbiter);
            self.pauses.next = self.waits_for_video.val() && self.arbiter.hold.val();
            self.arbiter.reset.next = self.reset.val();
            CommandSource::join(&mut self.sequencer.commands, &mut self.arbiter.sequencer);
            CommandSource::join(&mut self.arbiter.link, &mut self.link.commands);
            for _off in 0..self.queue.absent() {
                self.arbiter.host.valid.next = false;
                self.arbiter.host.word.next = 0.into();
                self.arbiter.host.payload_valid.next = false;
                self.arbiter.host.payload.next = 0.into();
            }
            for _off in 0..self.writer.absent() {
                self.arbiter.claim.next = false;
                self.arbiter.writer.valid.next = false;
                self.arbiter.writer.word.next = 0.into();
                self.arbiter.writer.payload_valid.next = false;
                self.arbiter.writer.payload.next = 0.into();
                self.news.next = self.news.val().replace_bit(7, self.streaming.q.val() && self.pauses.val());
            }
            self.arbiter.open.next = self.streaming.q.val() && self.sequencer.running.val();
            self.arbiter.link_free.next = self.link.control.halted.val() || !self.waits_for_video.val();
            self.arbiter.slot.next = self.link.control.slot.val();
            self.link.control.hold.next = self.pauses.val() || !self.sequencer.running.val();
            self.commands_idle.next = self.arbiter.idle.val();
        }
        for _off in 0..self.arbiter.absent() {
            CommandSource::join(&mut self.sequencer.commands, &mut self.link.commands);
        }

        // A continuous clock starts before the first line, so that this line is as long as the rest.
        self.link.control.wanted.next =
            self.sequencer.running.val() || (self.can_stop.val() && self.streaming.q.val());
        self.link.control.streaming.next = self.streaming.q.val();
        self.sequencer.link_busy.next = self.streaming.q.val() || !self.link.control.settled.val();
        if self.sequencer.running.val() && self.link.control.settled.val() {
            self.streaming.d.next = true;
        } else if self.can_stop.val()
            && !self.sequencer.running.val()
            && self.link.control.halted.val()
            && self.commands_idle.val()
        {
            self.streaming.d.next = false;
        }

        self.news.next =
            self.news.val().replace_bit(2, self.reset.val() && self.sequencer.reset_released.val());
        self.news.next =
            self.news.val().replace_bit(3, self.lock_lost.val() && self.sequencer.reset_released.val());
        self.news.next = self.news.val().replace_bit(4, self.sequencer.failed.val());
        self.news.next = self.news.val().replace_bit(5, self.sequencer.recovering.val());
        if self.link.commands.busy.val() {
            self.news.next = self.news.val().replace_bit(9, self.link.reply.outcome.val().get_bit(6));
            self.news.next =
                self.news.val().replace_bit(10, self.link.reply.outcome.val().get_bits::<2>(4).any());
            self.news.next = self.news.val().replace_bit(11, self.link.reply.outcome.val().get_bit(2));
            self.news.next =
                self.news.val() | (bit_cast::<16, 2>(self.link.reply.outcome.val().get_bits::<2>(8)) << 12);
        }
        self.events.d.next = self.events.q.val() | self.news.val();
        for _on in 0..self.host.present() {
            if self.host.clear_events.val() {
                self.events.d.next = self.news.val();
            }
        }
        if self.sequencer.failed.val() && !self.events.q.val().get_bit(4) {
            self.failed_line.d.next = self.sequencer.line.val();
        }
        if self.reset.val() {
            self.streaming.d.next = false;
            self.events.d.next = (self.events.q.val() | self.news.val()) & 0xC;
        }
        self.status.running.next = self.streaming.q.val();
        self.status.starving.next = self.link.control.starved.val();
        self.status.asleep.next = self.sequencer.asleep.val();
        self.status.events.next = self.events.q.val();
        self.status.failed_line.next = self.failed_line.q.val();
        self.status.panel_errors.next = self.link.control.panel_errors.val();
        self.status.dormant.next =
            self.sequencer.waiting.val() && !self.link.control.wanted.val() && !self.streaming.q.val();
    }
}

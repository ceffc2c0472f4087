//! A DSI link: commands and video in, byte-wide lanes out.

use crate::Ports;
use crate::command::{CommandSink, ReplySource};
use crate::dphy::{Crossover, Dphy, LaneSignals};
use crate::link::LinkPort;
use crate::packet::{Format, Lengths, PacketBuilder};
use crate::parts::optional::logic;
use crate::parts::stream::{PayloadSource, PixelSink, WordSource};
use crate::parts::{Fixed, Optional};
use crate::pixel::PixelPath;
use crate::program;
use crate::reader::Reader;
use crate::video::{self, VideoTiming};
use panelgate_panel::plan::{DsiPlan, Instruction, Plan, Traffic};
use rust_hdl::prelude::*;

/// One command at a time, in either speed, with its answer. On a video link, whoever sends a command
/// must start it at a `slot`, or while video is halted.
#[derive(LogicBlock, Default)]
pub struct DsiHost {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub commands: CommandSink,
    pub control: LinkPort,
    pub reply: ReplySource,
    /// The picture, on a video link.
    pub pixels: Optional<PixelSink>,
    pub lanes: LaneSignals,
    path: Optional<PixelPath>,
    video: Optional<VideoTiming>,
    fast_packets: PacketBuilder,
    /// Without it, payload is the bytes of whole packets, with bit 8 set on the last of each.
    slow_packets: Optional<PacketBuilder>,
    slow_ready: Signal<Local, Bit>,
    slow_payload_ready: Signal<Local, Bit>,
    slow_empty: Signal<Local, Bit>,
    reader: Optional<Reader>,
    phy: Dphy,
    crossover: Optional<Crossover>,
    /// Of the command under way.
    busy: DFF<Bit>,
    fast: DFF<Bit>,
    must_turn: DFF<Bit>,
    patient: DFF<Bit>,
    /// A packet other than video was on the lanes a clock ago.
    sending: DFF<Bit>,
    starts: Signal<Local, Bit>,
    starts_fast: Signal<Local, Bit>,
    bare: Signal<Local, Bit>,
    sent: Signal<Local, Bit>,
    answered: Signal<Local, Bit>,
    continuous_clock: Fixed<Bit>,
    has_fast_commands: Fixed<Bit>,
}

impl DsiHost {
    /// With a `host` port any command can come; otherwise only those of the plan.
    pub fn new(plan: &Plan, dsi: &DsiPlan, ports: Ports) -> Self {
        let (link, has_commands) = (&plan.description.link, plan.description.commands_by_dsi());
        let host = ports.host && has_commands;
        let packets = plan.program.iter().filter_map(|instruction| match instruction {
            Instruction::Packet(packet) if has_commands => Some(packet),
            _ => None,
        });
        let long = packets.clone().filter(|packet| packet.header[0] & 0xF == 9);
        let longest = long.map(|packet| u16::from_le_bytes([packet.header[1], packet.header[2]])).max();
        let slow = Lengths::UpTo(if host { u16::MAX } else { longest.unwrap_or(0) }.into());

        let video = match &dsi.traffic {
            Traffic::Video(video, slot) => Some((video, slot)),
            Traffic::Writes(_) => None,
        };
        let mut fast = Vec::from_iter(packets.clone().any(|packet| packet.fast).then_some((None, true)));
        if host || video.is_none() {
            let lengths = (0..=link.lanes).chain([u16::MAX.into()]).map(Some).chain([None]);
            fast.extend(lengths.map(|length| (length, true)));
        }
        let has_fast_commands = Fixed::new(!fast.is_empty());
        fast.extend(video.iter().flat_map(|(video, _)| video::packet_lengths(video)));
        Self {
            pixels: Optional::when(video.is_some(), PixelSink::default),
            path: Optional::when(video.is_some(), || PixelPath::new(plan, ports)),
            video: video.map(|(video, slot)| VideoTiming::new(&plan.description, video, slot)).into(),
            fast_packets: PacketBuilder::new(&Format {
                lanes: link.lanes,
                eotp: link.eotp,
                lengths: Lengths::Known(fast),
            }),
            slow_packets: Optional::when(program::prebuilt(plan, ports).is_none(), || {
                PacketBuilder::new(&Format { lanes: 1, eotp: false, lengths: slow })
            }),
            reader: Optional::when(host || (has_commands && plan.description.reads()), || {
                Reader::new(plan, dsi)
            }),
            phy: Dphy::new(&dsi.phy, link.lanes, plan.description.power.standby.is_some()),
            crossover: Optional::when(Crossover::is_needed(link), || Crossover::new(link)),
            continuous_clock: Fixed::new(link.continuous_clock),
            has_fast_commands,
            ..Self::default()
        }
    }
}

impl Logic for DsiHost {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, busy, fast, must_turn, patient, sending);
        clock!(self, clock, fast_packets, phy);
        self.fast_packets.reset.next = self.reset.val();
        self.phy.reset.next = self.reset.val();
        self.phy.powered.next = self.control.powered.val();
        self.phy.ulps.next = self.control.ulps.val();
        self.phy.waking.next = self.control.waking.val();
        self.phy.keep_clock.next = self.continuous_clock.val() && self.control.wanted.val();
        self.control.settled.next = self.phy.settled.val();
        WordSource::join(&mut self.fast_packets.words, &mut self.phy.high_speed);

        self.starts.next = self.commands.valid.val() && !self.busy.q.val();
        self.starts_fast.next = self.has_fast_commands.val() && self.commands.word.val().get_bit(24);
        self.bare.next = self.commands.word.val().get_bit(26);
        self.commands.busy.next = self.busy.q.val();
        for _on in 0..self.slow_packets.present() {
            clock!(self, clock, slow_packets);
            self.slow_packets.reset.next = self.reset.val();
            WordSource::join(&mut self.slow_packets.words, &mut self.phy.low_power);
            self.slow_packets.header.valid.next =
                self.starts.val() && !self.starts_fast.val() && !self.bare.val();
            self.slow_packets.header.data.next = self.commands.word.val().get_bits::<24>(0);
            self.slow_packets.header.last.next = true;
            self.slow_packets.payload.valid.next = self.commands.payload_valid.val();
            self.slow_packets.payload.data.next = self.commands.payload.val();
            self.slow_packets.spoil.next = false;
            self.slow_ready.next = self.slow_packets.header.ready.val();
            self.slow_payload_ready.next = self.slow_packets.payload.ready.val();
            self.slow_empty.next = self.slow_packets.empty.val();
        }
        for _off in 0..self.slow_packets.absent() {
            self.phy.low_power.valid.next = self.commands.payload_valid.val();
            self.phy.low_power.data.next = self.commands.payload.val();
            self.phy.low_power.idle.next = 0.into();
            self.phy.low_power.last.next = self.commands.payload.val().get_bit(8);
            self.slow_ready.next = false;
            self.slow_payload_ready.next = self.phy.low_power.ready.val();
            self.slow_empty.next = true;
            self.commands.busy.next = self.sending.q.val();
        }
        self.sending.d.next = !self.phy.stopped.val() && !self.control.streaming.val();
        self.fast_packets.header.valid.next = self.starts.val() && self.starts_fast.val() && !self.bare.val();
        self.fast_packets.header.data.next = self.commands.word.val().get_bits::<24>(0);
        self.fast_packets.header.last.next = true;
        self.fast_packets.payload.valid.next = self.commands.payload_valid.val();
        self.fast_packets.payload.data.next = self.commands.payload.val();
        self.fast_packets.spoil.next = self.control.spoil.val() && self.fast.q.val();
        self.commands.ready.next = !self.busy.q.val() && (self.bare.val() || self.slow_ready.val());
        if self.starts_fast.val() {
            self.commands.ready.next =
                !self.busy.q.val() && (self.bare.val() || self.fast_packets.header.ready.val());
        }
        self.commands.payload_ready.next =
            self.slow_payload_ready.val() || (self.fast.q.val() && self.fast_packets.payload.ready.val());

        self.control.halted.next = true;
        self.control.slot.next = false;
        self.control.frame_done.next = false;
        self.control.starved.next = false;
        self.control.misframed.next = false;
        for _on in 0..self.video.present() {
            clock!(self, clock, path, video);
            PixelSink::link(&mut self.pixels, &mut self.path.pixels);
            PayloadSource::join(&mut self.path.payload, &mut self.video.pixels);
            self.video.enable.next = self.control.streaming.val();
            self.video.hold.next = self.control.hold.val();
            self.path.enable.next = self.control.streaming.val();
            self.path.frame_done.next = self.video.frame_done.val();
            self.video.header.ready.next = self.fast_packets.header.ready.val();
            self.video.payload.ready.next = self.fast_packets.payload.ready.val();
            if !(self.commands.valid.val() && self.starts_fast.val()) {
                self.fast_packets.header.valid.next = self.video.header.valid.val();
                self.fast_packets.header.data.next = self.video.header.data.val();
                self.fast_packets.header.last.next = self.video.header.last.val();
            }
            if !self.fast.q.val() {
                self.fast_packets.payload.valid.next = self.video.payload.valid.val();
                self.fast_packets.payload.data.next = self.video.payload.data.val();
            }
            self.control.halted.next = !self.control.streaming.val() || self.video.held.val();
            self.control.slot.next = self.video.slot.val();
            self.control.frame_done.next = self.video.frame_done.val();
            self.control.starved.next = self.control.streaming.val() && self.path.starved.val();
            self.control.misframed.next = self.control.streaming.val() && self.path.misframed.val();
        }

        self.sent.next = self.busy.q.val()
            && self.slow_empty.val()
            && (self.fast_packets.empty.val() || !self.fast.q.val())
            && self.phy.stopped.val();
        self.answered.next = true;
        self.phy.turn_p.next = true;
        self.phy.turn_n.next = true;
        self.phy.turn_released.next = false;
        for _on in 0..self.reader.present() {
            clock!(self, clock, reader);
            self.reader.reset.next = self.reset.val();
            self.reader.clear.next = self.starts.val();
            self.reader.start.next = self.sent.val() && self.must_turn.q.val();
            self.reader.patient.next = self.patient.q.val();
            self.reader.abort.next = false;
            for _video in 0..self.video.present() {
                self.reader.abort.next = self.video.closing.val();
            }
            self.reader.wire_p.next = self.phy.rx_p.val();
            self.reader.wire_n.next = self.phy.rx_n.val();
            self.phy.turn_p.next = self.reader.lp_p.val();
            self.phy.turn_n.next = self.reader.lp_n.val();
            self.phy.turn_released.next = self.reader.released.val();
            ReplySource::link(&mut self.reply, &mut self.reader.reply);
            self.control.panel_errors.next = self.reader.panel_errors.val();
            self.answered.next = !self.must_turn.q.val() && self.reader.idle.val();
        }
        for _off in 0..self.reader.absent() {
            self.reply.valid.next = false;
            self.reply.data.next = 0.into();
            self.reply.outcome.next = 0.into();
            self.control.panel_errors.next = 0.into();
        }

        if self.commands.valid.val() && self.commands.ready.val() {
            self.busy.d.next = true;
            self.fast.d.next = self.starts_fast.val();
            self.must_turn.d.next = self.commands.word.val().get_bit(25);
            self.patient.d.next = self.commands.word.val().get_bit(28);
        } else if self.sent.val() {
            self.must_turn.d.next = false;
            self.fast.d.next = false;
            self.busy.d.next = !self.answered.val();
        }
        if self.reset.val() {
            self.busy.d.next = false;
            self.fast.d.next = false;
        }

        for _on in 0..self.crossover.present() {
            LaneSignals::join(&mut self.phy.lanes, &mut self.crossover.logical);
            LaneSignals::link(&mut self.lanes, &mut self.crossover.pins);
        }
        for _off in 0..self.crossover.absent() {
            LaneSignals::link(&mut self.lanes, &mut self.phy.lanes);
        }
    }
}

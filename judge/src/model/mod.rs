//! A panel, whatever its bus: commands, frames and its reset pin in; replies, TE and the glass out.

mod backlight;
mod chip;
mod command_mode;
mod glass;
mod gram;
mod input;
mod look;
mod memory;
mod nt35516;
mod nv3035c;
mod nv3051f1;
mod registers;
mod scan;
mod st7701s;
mod supplies;
mod vx071fhp;
mod waits;

pub(crate) use chip::{READ_MEMORY, READ_MORE, TE_ON, WRITE_MEMORY, WRITE_MORE, Write};
pub(crate) use input::{Coding, Input, Lead, Signals};
pub(crate) use supplies::Supplies;

use crate::Picture;
use crate::findings::Findings;
use crate::rule::Rule;
use backlight::Backlight;
use chip::*;
use memory::{Layout, Memory, Transfer};
use panelgate_panel::{Cited, Controller, Description, Mode, Model};
use registers::Registers;
use scan::Scan;
use std::cell::OnceCell;
use supplies::Hold;
use waits::{Event, Waits};

/// The refresh rate of a panel that has no description.
const USUAL_HZ: f64 = 60.0;

/// What has happened that a front end may have to follow. It clears them.
#[derive(Default)]
pub(crate) struct Changes {
    pub went_dark: bool,
    pub was_reset: bool,
    pub took_pixels: bool,
}

pub(crate) struct Panel {
    controller: &'static Controller,
    clocks_a_line: u64,
    refresh_hz: Option<f64>,
    chip: Box<dyn Chip>,
    registers: Registers,
    /// The frame memory and its scan, in command mode.
    memory: Option<(Memory, Scan)>,
    waits: Waits,
    backlight: Backlight,
    /// When the reset pin fell, while it is low, and for how long it must be.
    reset: Option<(u64, Cited<u32>)>,
    hold: Option<Hold>,
    /// Whether the panel has reset itself since the last reset pulse.
    pub is_upset: bool,
    /// Whether it has no control bus, and so runs without a script.
    has_no_bus: bool,
    /// Whether every frame is taken to be shown, because the chip's commands are unknown.
    pub is_always_lit: bool,
    /// The glass. In command mode it is drawn from the memory when it is asked for.
    picture: OnceCell<Picture>,
    /// Whether the glass has been lit since the arriving frame began.
    pub lit_all_frame: bool,
    /// The line of the video frame that is arriving.
    pub video_line: u64,
    pub changes: Changes,
    pub frames_received: u32,
    pub frames_shown: u32,
    /// The last write of the whole memory.
    pub transfer: Option<Transfer>,
}

fn chip(controller: &'static Controller, command_mode: bool) -> Box<dyn Chip> {
    match controller.model {
        Model::St7701s => Box::new(st7701s::St7701s::new(controller)),
        Model::Nv3051f1 => Box::new(nv3051f1::Nv3051f1::new(controller)),
        Model::Nt35516 => Box::new(nt35516::Nt35516::new(controller)),
        Model::Nv3035c => Box::new(nv3035c::Nv3035c::default()),
        Model::Vx071fhp => Box::new(vx071fhp::Vx071fhp::new(controller)),
        _ => Box::new(Generic { command_mode }),
    }
}

impl Panel {
    /// With no description, the panel has its largest memory until video arrives.
    pub fn new(
        controller: &'static Controller,
        description: Option<&Description>,
        findings: &mut Findings,
    ) -> Self {
        let (clocks_a_line, refresh_hz, layout) = match description {
            Some(Description { timing, link, .. }) => {
                let line = [timing.hactive, timing.hfront_porch, timing.hsync_len, timing.hback_porch];
                let frame = [timing.vactive, timing.vfront_porch, timing.vsync_len, timing.vback_porch];
                let [clocks, lines] = [line, frame].map(|parts| parts.map(u64::from).iter().sum::<u64>());
                let layout =
                    || Layout::new(controller, (timing.hactive, timing.vactive), link.pixel_format, findings);
                let refresh_hz = timing.pixel_clock_hz / (clocks as f64 * lines as f64);
                (clocks, Some(refresh_hz), (link.mode == Mode::Command).then(layout).flatten())
            }
            None => (0, None, Layout::largest(controller)),
        };
        let chip = chip(controller, layout.is_some());
        let rows = description.map_or(1, |description| description.timing.vactive);
        let scan = Scan::new(refresh_hz.unwrap_or(USUAL_HZ), rows, chip.traits().least_blanking_ps);
        Self {
            controller,
            clocks_a_line,
            refresh_hz,
            waits: Waits::new(chip.waits()),
            chip,
            registers: Registers::default(),
            memory: layout.map(|layout| (Memory::new(layout), scan)),
            backlight: Backlight::new(
                description.is_some_and(|description| description.power.backlight.is_some()),
            ),
            reset: None,
            hold: None,
            is_upset: false,
            has_no_bus: description.is_some_and(|description| description.control.bus.is_none()),
            is_always_lit: false,
            picture: OnceCell::new(),
            lit_all_frame: false,
            video_line: 0,
            changes: Changes::default(),
            frames_received: 0,
            frames_shown: 0,
            transfer: None,
        }
    }

    /// The reset pin falls.
    pub fn enter_reset(&mut self, time_ps: u64) {
        let Traits { power_hold_ms, deep_standby_reset_us, .. } = self.chip.traits();
        if let (Some(ms), true) = (power_hold_ms, self.registers.awake) {
            let (ms, source) = (ms.value.into(), ms.source);
            self.hold = Some(Hold { since_ps: time_ps, ms, after: "the reset of an awake panel", source });
        }
        let deep = deep_standby_reset_us.as_ref().filter(|_| self.registers.deep_standby);
        self.reset = Some((time_ps, deep.unwrap_or(&self.controller.reset_low_us).clone()));
        self.restore_defaults();
        self.backlight.reset();
        self.is_upset = false;
    }

    /// The reset pin is high; it may never have been low.
    pub fn leave_reset(&mut self, time_ps: u64, findings: &mut Findings) {
        let reset = self.reset.take();
        self.follow_standby();
        let Some((fell_ps, Cited { value: least_us, source })) = reset else { return };
        self.waits.note(Event::Reset, time_ps);
        self.backlight.check_early(time_ps, findings);
        let low_us = (time_ps - fell_ps) as f64 / 1e6;
        let excess = f64::from(least_us) - low_us;
        if excess > findings.slack_ns / 1e3 {
            findings.error_by(Rule::ResetPulse, time_ps, excess, || {
                format!(
                    "reset is low for {low_us:.3} us and must be for {least_us} us ({source}); lengthen it"
                )
            });
        }
    }

    /// The panel resets itself, which the host cannot know.
    pub fn upset(&mut self) {
        if self.reset.is_none() {
            self.restore_defaults();
            self.follow_standby();
            self.is_upset = true;
        }
    }

    fn restore_defaults(&mut self) {
        (self.chip, self.registers) = (chip(self.controller, self.memory.is_some()), Registers::default());
        if let Some((memory, scan)) = &mut self.memory {
            memory.reset();
            scan.reset();
        }
        self.changes.was_reset = true;
        self.go_dark();
    }

    /// A panel that has no sleep commands, or no bus to take them, is lit unless it is in standby.
    fn follow_standby(&mut self) {
        let is_bare = self.has_no_bus && self.controller.model == Model::Generic;
        let Some(runs) = self.chip.is_running().or(is_bare.then_some(true)) else { return };
        (self.registers.awake, self.registers.display_on) = (runs, runs);
        if !runs {
            self.go_dark();
        }
    }

    fn go_dark(&mut self) {
        (self.lit_all_frame, self.changes.went_dark) = (false, true);
        if !self.is_always_lit {
            self.picture.take();
        }
    }

    pub fn is_lit(&self) -> bool {
        self.is_always_lit || (self.registers.awake && self.registers.display_on && !self.registers.shut_down)
    }

    /// How long the supplies must stay on.
    pub fn power_hold(&self) -> Option<Hold> {
        self.hold
    }

    pub fn set_backlight(&mut self, time_ps: u64, on: bool, findings: &mut Findings) {
        let has_picture = self.has_picture();
        self.backlight.set(time_ps, on, has_picture || self.is_upset, findings);
    }

    pub fn write(&mut self, write: &Write, findings: &mut Findings) {
        let mut excused = Findings::default();
        let findings = if self.is_upset { &mut excused } else { findings };
        if self.registers.deep_standby {
            return;
        }
        let is_standard = self.chip.write(write, &mut self.registers.look, findings);
        self.check_time(write.command, is_standard, write.time_ps, findings);
        self.registers.store(self.chip.bank_of(write.command), write, is_standard);
        if is_standard {
            self.write_memory(write, findings);
            self.switch(write);
            self.redraw();
        }
        self.follow_standby();
    }

    /// How many parameters a write of this command now has, if that is documented.
    pub fn parameters(&self, command: u8) -> Option<usize> {
        self.chip.parameters(command)
    }

    /// Whether the datasheet makes this command a read. Of an unknown chip, that cannot be said.
    pub fn is_read(&self, command: u8) -> bool {
        let traits = self.chip.traits();
        let is_fixed = matches!(command, 0x04 | 0x0A | 0xDA..=0xDC)
            || (self.memory.is_some() && matches!(command, READ_MEMORY | READ_MORE));
        !traits.echoes
            && self.chip.bank_of(command).is_none()
            && (is_fixed || traits.readable.contains(&command))
    }

    /// The value of a register. Of the frame memory, `limit` bytes are read.
    pub fn read(&mut self, command: u8, limit: usize, time_ps: u64, findings: &mut Findings) -> Vec<u8> {
        let mut excused = Findings::default();
        let findings = if self.is_upset { &mut excused } else { findings };
        self.check_time(command, false, time_ps, findings);
        let line = match (&mut self.memory, command) {
            (Some((memory, _)), READ_MEMORY | READ_MORE) => {
                return memory.read(command == READ_MEMORY, limit);
            }
            (Some((_, scan)), _) => scan.line(time_ps),
            (None, _) => self.video_line,
        };
        let first_pixel = self.picture.get().and_then(|picture| picture.pixels.first().copied());
        self.registers.read(&*self.chip, command, line, first_pixel.unwrap_or_default()).unwrap_or_else(|| {
            findings.warning(Rule::NotJudged, time_ps, || {
                format!(
                    "register {command:02X} is read and panelgate does not know its value, so the model answers \
                     00; expect any value there, or check the reply on a panel"
                )
            });
            vec![0]
        })
    }

    /// Judges the time of a write or a read.
    pub fn check_time(&self, command: u8, is_standard: bool, time_ps: u64, findings: &mut Findings) {
        if self.waits.lacks_reset() {
            let Cited { value: least_us, source } = self.controller.reset_low_us;
            findings.error(Rule::ResetPulse, time_ps, || {
                format!(
                    "a command comes with no reset since power-up, and the chip needs one ({source}); hold \
                     reset low for {least_us} us first"
                )
            });
        }
        self.waits.check(command, is_standard, time_ps, findings);
    }

    /// Takes the commands that switch the panel on and off.
    fn switch(&mut self, write: &Write) {
        let (awake, time_ps, traits) = (self.registers.awake, write.time_ps, self.chip.traits());
        match (write.command, write.parameters) {
            (SOFT_RESET, _) => {
                self.waits.note(if awake { Event::SoftResetAwake } else { Event::SoftResetAsleep }, time_ps);
                self.restore_defaults();
            }
            (SLEEP_OUT, _) if !awake => {
                self.registers.wake();
                self.waits.note(Event::SleepOut, time_ps);
            }
            (SLEEP_IN, _) if awake => {
                self.registers.awake = false;
                self.waits.note(Event::SleepIn, time_ps);
                if let Some(Cited { value: frames, source }) = traits.sleep_hold_frames {
                    let ms = f64::from(frames) * 1e3 / self.refresh_hz.unwrap_or(USUAL_HZ);
                    self.hold = Some(Hold { since_ps: time_ps, ms, after: "sleep-in (10)", source });
                }
                self.go_dark();
            }
            (DEEP_STANDBY, [1, ..]) if !awake && traits.deep_standby_reset_us.is_some() => {
                self.restore_defaults();
                self.registers.deep_standby = true;
            }
            (DISPLAY_ON, _) => self.registers.display_on = true,
            (DISPLAY_OFF, _) => {
                self.registers.display_on = false;
                self.go_dark();
            }
            _ => {}
        }
        if let Some((_, scan)) = &mut self.memory {
            scan.follow(self.registers.awake, self.registers.te, write.end_ps);
        }
    }

    /// In command mode, the glass follows the memory and the registers at once.
    fn redraw(&mut self) {
        if self.memory.is_some() {
            self.picture.take();
        }
    }

    pub fn set_eight_colours(&mut self, on: bool) {
        self.registers.look.eight_colours = on;
        self.redraw();
    }

    pub fn shut_down(&mut self, down: bool) {
        self.registers.shut_down = down;
        if down {
            self.go_dark();
        }
    }

    /// The bus has had an error; `is_corruption` if a check code showed it.
    pub fn count_error(&mut self, is_corruption: bool) {
        self.registers.count_error(is_corruption);
    }

    pub fn check_pixel_lane(&self, lane: usize, time_ps: u64, findings: &mut Findings) {
        self.chip.check_pixel_lane(lane, time_ps, findings);
    }

    /// Whether the chip objects to a burst that ends without EoTp.
    pub fn misses_eotp(&self, time_ps: u64, findings: &mut Findings) -> bool {
        self.chip.misses_eotp(time_ps, findings)
    }

    /// Video arrives, so the frame memory is not in use. On an unknown chip, what looked like its
    /// commands were a vendor's registers.
    pub fn choose_video(&mut self) {
        if self.memory.take().is_some() && self.controller.model == Model::Generic {
            (self.chip, self.registers.look) = (chip(self.controller, false), Default::default());
        }
    }
}

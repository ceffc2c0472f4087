//! What a panel shows: the frames that reach its glass, and why it is dark.

use super::Panel;
use super::chip::{Bank, Frame};
use super::registers::Registers;
use crate::Picture;
use crate::findings::Findings;
use crate::rule::Rule;
use panelgate_panel::PixelFormat;

impl Panel {
    /// A video frame begins.
    pub fn begin_frame(&mut self) {
        self.lit_all_frame = self.is_lit();
    }

    /// A video frame has arrived whole.
    pub fn end_frame(
        &mut self,
        mut picture: Picture,
        format: PixelFormat,
        time_ps: u64,
        findings: &mut Findings,
    ) {
        self.frames_received = self.frames_received.saturating_add(1);
        if !self.lit_all_frame {
            return;
        }
        if !self.is_upset {
            self.check_size((picture.width, picture.height), format, time_ps, findings);
        }
        self.registers.look.apply(&mut picture);
        self.picture = picture.into();
        self.count_shown();
    }

    /// Holds the registers against video of this width and height.
    pub fn check_size(
        &self,
        (width, lines): (u32, u32),
        format: PixelFormat,
        time_ps: u64,
        findings: &mut Findings,
    ) {
        self.chip.check_frame(
            &Frame { width, lines, format, clocks_a_line: self.clocks_a_line, time_ps },
            findings,
        );
    }

    pub fn check_bank(&self, time_ps: u64, findings: &mut Findings) {
        if let Some(Bank { name, source, exit }) = self.chip.open_bank() {
            findings.warning(Rule::BankOpen, time_ps, || {
                format!("video runs with {name} still selected ({source}); send {exit} before 11 and 29")
            });
        }
    }

    pub(super) fn count_shown(&mut self) {
        self.frames_shown = self.frames_shown.saturating_add(1);
        self.backlight.frame_shown();
    }

    pub(super) fn has_picture(&self) -> bool {
        self.memory
            .as_ref()
            .map_or(self.picture.get().is_some(), |(memory, _)| memory.has_frame && self.is_lit())
    }

    pub fn picture(&self) -> Option<&Picture> {
        let Some((memory, _)) = &self.memory else { return self.picture.get() };
        let draw = || {
            let mut picture = memory.picture();
            self.registers.look.apply(&mut picture);
            picture
        };
        self.has_picture().then(|| self.picture.get_or_init(draw))
    }

    /// Judges the bank and the backlight at the end of the trace.
    pub fn check_end(&self, has_video: bool, time_ps: u64, findings: &mut Findings) {
        if has_video && !self.is_upset {
            self.check_bank(time_ps, findings);
        }
        self.backlight.check_end(time_ps, findings);
    }

    /// Why the glass is not lit, if it is not.
    pub fn why_dark(&self) -> Option<(Rule, &'static str)> {
        let Registers { awake, display_on, shut_down, .. } = self.registers;
        Some(if self.reset.is_some() {
            (
                Rule::NoVideo,
                "the panel is held in reset or has no power; turn its supplies on and raise its reset pin",
            )
        } else if self.chip.is_running() == Some(false) {
            (Rule::Asleep, "the panel is in standby (NV3035C §6.2); write `00 03`")
        } else if !awake && self.is_upset {
            (Rule::Asleep, "the panel has reset itself; poll 0A, and start again from a reset pulse")
        } else if !awake {
            let why = "the panel is asleep (MIPI DCS); end the script with `11`, `delay 120` and `29`, outside \
                       any vendor's bank or page";
            (Rule::Asleep, why)
        } else if !display_on {
            let why =
                "the display is off (MIPI DCS); end the script with `29`, outside any vendor's bank or page";
            (Rule::DisplayOff, why)
        } else if shut_down {
            (Rule::DisplayOff, "a packet of type 22 has shut the panel down (MIPI DSI); send type 32")
        } else {
            return None;
        })
    }
}

//! The signals that a simulation drives and reads once a clock. One table serves every engine.

use panelgate_bsp::Shell;
use panelgate_gateware::Ports;
use rust_hdl::prelude::*;

/// Whether the design has the signal of this name. One that it lacks reads as zero.
pub(crate) fn exists(name: &str, ports: Ports) -> bool {
    let groups = [("pixel_", ports.pixel), ("window_", ports.window), ("host_", ports.host)];
    groups.into_iter().all(|(prefix, present)| present || !name.starts_with(prefix))
}

/// A signal's value as a plain number.
trait Word {
    fn from_word(word: u64) -> Self;
    fn word(self) -> u64;
}

impl Word for bool {
    fn from_word(word: u64) -> Self {
        word != 0
    }

    fn word(self) -> u64 {
        self.into()
    }
}

impl Word for u32 {
    fn from_word(word: u64) -> Self {
        word as u32
    }

    fn word(self) -> u64 {
        self.into()
    }
}

impl Word for u64 {
    fn from_word(word: u64) -> Self {
        word
    }

    fn word(self) -> u64 {
        self
    }
}

impl<const N: usize> Word for Bits<N> {
    fn from_word(word: u64) -> Self {
        (word & u64::MAX >> (64 - N)).to_bits()
    }

    fn word(self) -> u64 {
        self.to_u64()
    }
}

macro_rules! ports {
    ($(#[$about:meta])* $table:ident { $($(#[$doc:meta])* $name:ident: $type:ty = $($path:ident).+,)* } $use:ident { $($others:tt)* }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        #[non_exhaustive]
        pub struct $table {
            $($(#[$doc])* pub $name: $type,)*
            $($others)*
        }

        impl $table {
            /// Each field's name, and its path below the shell.
            pub(crate) const NAMES: &[(&str, &[&str])] = &[$((stringify!($name), &[$(stringify!($path)),+])),*];
            ports!(@$use $($name = $($path).+,)*);
        }
    };
    (@driven $($name:ident = $($path:ident).+,)*) => {
        pub(crate) fn words(&self) -> [u64; Self::NAMES.len()] {
            [$(self.$name.into()),*]
        }

        pub(crate) fn drive(&self, shell: &mut Shell, ports: Ports) {
            $(if exists(stringify!($name), ports) {
                shell.$($path).+.next = Word::from_word(self.$name.into());
            })*
        }
    };
    (@read $($name:ident = $($path:ident).+,)*) => {
        pub(crate) fn from_words(words: [u64; Self::NAMES.len()]) -> Self {
            let [$($name),*] = words;
            Self { $($name: Word::from_word($name)),* }
        }

        pub(crate) fn read(shell: &Shell, ports: Ports) -> Self {
            Self::from_words([$(if exists(stringify!($name), ports) { shell.$($path).+.val().word() } else { 0 }),*])
        }
    };
}

ports! {
    /// What the design is given for one clock.
    Inputs {
        /// The PLL is in lock.
        locked: bool = locked,
        /// The reset button is up.
        reset_button_n: bool = button_n,
        /// The pins that the design reads. A bench sets these from the panel and from the next two.
        sensed: u64 = pins.sensed,
        /// A word of a command is on offer.
        host_valid: bool = host.valid,
        /// The word.
        host_data: u32 = host.data,
        /// Forgets the events.
        host_clear_events: bool = host.clear_events,
        /// The window's first column.
        window_left: u32 = window.left,
        /// Its last column.
        window_right: u32 = window.right,
        /// Its first row.
        window_top: u32 = window.top,
        /// Its last row.
        window_bottom: u32 = window.bottom,
        /// A beat of pixels is on offer.
        pixel_valid: bool = pixel.valid,
        /// Its first pixel.
        pixel_rgb: u32 = pixel.rgb,
        /// Its second.
        pixel_rgb2: u32 = pixel.rgb2,
        /// It starts a frame.
        pixel_first: bool = pixel.first,
        /// It ends a line.
        pixel_last: bool = pixel.last,
    } driven {
        /// Standby is not asked for.
        pub standby_n: bool,
        /// Power-off is not asked for.
        pub power_off_n: bool,
    }
}

ports! {
    /// What the design shows at the end of one clock, just before the edge.
    Outputs {
        /// The beat on offer is taken.
        pixel_ready: bool = pixel.ready,
        /// The board's LEDs.
        leds: u32 = leds,
        /// The panel's reset pin.
        panel_reset_n: bool = core.panel.reset_n,
        /// The supplies' enables.
        supplies: u32 = core.panel.supplies,
        /// The backlight's enable.
        backlight_enable: bool = core.panel.backlight_enable,
        /// The backlight's PWM.
        backlight_pwm: bool = core.panel.backlight_pwm,
        /// The word of a command is taken.
        host_ready: bool = host.ready,
        /// A byte of an answer is here.
        host_reply_valid: bool = host.reply_valid,
        /// The byte.
        host_reply_data: u32 = host.reply_data,
        /// A command is over.
        host_done: bool = host.done,
        /// How it ended.
        host_outcome: u32 = host.outcome,
        /// The script has run.
        running: bool = core.status.running,
        /// A frame has just ended.
        frame: bool = core.status.frame,
        /// Standby or power-off has been reached.
        asleep: bool = core.status.asleep,
        /// What has gone wrong.
        events: u32 = core.status.events,
        /// The line of the first `read` that failed.
        failed_line: u32 = core.status.failed_line,
        /// The panel's last error report.
        panel_errors: u32 = core.status.panel_errors,
        /// Only the millisecond timer is moving.
        dormant: bool = dormant,
        /// The words for the serialisers. In this and the next four, the clock lane is lowest.
        hs_data: u64 = pins.words,
        /// The high-speed drivers.
        hs_enable: u32 = pins.driven,
        /// The positive low-power levels.
        lp_p: u32 = pins.lp_p,
        /// The negative low-power levels.
        lp_n: u32 = pins.lp_n,
        /// The low-power drivers that float.
        lp_release: u32 = pins.released,
        /// The clock lane runs.
        clk_toggle: bool = pins.toggle,
        /// Its levels are inverted.
        clk_invert: bool = pins.invert,
        /// The other pins.
        levels: u64 = pins.levels,
        /// Which of those that can float are driven.
        enables: u64 = pins.enables,
    } read {}
}

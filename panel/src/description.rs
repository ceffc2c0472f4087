//! What a user says about a panel: its timing, its link and its scripts.

use crate::{Action, Bus, Control, Controller, Link, Mode, Pacing, Step};

/// One panel. Read it from TOML or take a preset, then change its fields as you like.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Description {
    /// Names the output folder.
    pub name: String,
    /// The board to use unless another is asked for: a name, or a file.
    pub board: Option<String>,
    /// The chip on the glass.
    pub controller: &'static Controller,
    /// Size, porches and pixel clock.
    pub timing: Timing,
    /// How pixels travel.
    pub link: Link,
    /// How commands travel.
    pub control: Control,
    /// What is sent after reset, before the first pixel.
    pub init: Vec<Step>,
    /// Supplies, backlight, standby and polling.
    pub power: Power,
}

impl Description {
    /// The supplies that have an enable pin, in the order in which they come on.
    pub fn supplies(&self) -> &'static [&'static str] {
        if self.power.supply_pins { self.controller.supplies.value } else { &[] }
    }

    /// Every line of every script.
    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        self.init
            .iter()
            .chain(self.power.standby.iter().flat_map(|standby| standby.exit.iter().chain(&standby.wake)))
    }

    /// Whether commands go by DSI.
    pub fn commands_by_dsi(&self) -> bool {
        self.control.bus == Some(Bus::Dsi)
    }

    /// Whether the design needs answers from the panel, even with no host port.
    pub fn reads(&self) -> bool {
        self.steps().any(|step| matches!(step.action, Action::Read { .. }))
            || self.power.poll_ms.is_some()
            || (self.link.mode == Mode::Command && self.link.te == Pacing::Bus)
    }
}

/// What the design does about power. The default is nothing.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Power {
    /// Each of the controller's supplies has an enable pin.
    pub supply_pins: bool,
    /// The backlight has an enable pin and a PWM pin.
    pub backlight: Option<Backlight>,
    /// The design has standby and power-off inputs.
    pub standby: Option<Standby>,
    /// How often to ask a running panel whether it is still awake.
    pub poll_ms: Option<u32>,
}

/// A backlight driver's inputs.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Backlight {
    /// The PWM's duty, 0 to 100.
    pub percent: f64,
    /// The PWM's frequency.
    pub pwm_hz: f64,
}

/// The scripts around standby.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Standby {
    /// Runs before standby and before power-off.
    pub exit: Vec<Step>,
    /// Runs after standby.
    pub wake: Vec<Step>,
}

/// Linux display-timings: horizontal values in pixel clocks, vertical ones in lines. In command mode
/// only the size and the refresh rate count, and that is the rate of the panel's own scan.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Timing {
    /// `clock-frequency`, or `refresh-rate` times the totals.
    pub pixel_clock_hz: f64,
    /// The clocks that each visible pixel takes, as the link's kind says. Porches are in single clocks.
    pub clocks_per_pixel: u32,
    /// Every second frame, or field, has one more line of front porch.
    pub interlaced: bool,
    /// Visible pixels a line.
    pub hactive: u32,
    /// From the last pixel to the sync pulse.
    pub hfront_porch: u32,
    /// The horizontal sync pulse.
    pub hsync_len: u32,
    /// From the sync pulse to the first pixel.
    pub hback_porch: u32,
    /// Visible lines.
    pub vactive: u32,
    /// From the last visible line to the sync pulse.
    pub vfront_porch: u32,
    /// The vertical sync pulse.
    pub vsync_len: u32,
    /// From the sync pulse to the first visible line.
    pub vback_porch: u32,
    /// Whether horizontal sync is active high, if stated; otherwise it is active low. No polarity affects
    /// a DSI link.
    pub hsync_active: Option<bool>,
    /// Whether vertical sync is active high, if stated; otherwise it is active low.
    pub vsync_active: Option<bool>,
    /// Whether data enable is active high, if stated; otherwise it is.
    pub de_active: Option<bool>,
    /// Whether pixels are driven on the rising clock edge, if stated; otherwise on the falling one.
    pub pixelclk_active: Option<bool>,
}

impl Timing {
    /// Pixel clocks a line.
    pub fn htotal(&self) -> u32 {
        self.hactive * self.clocks_per_pixel + self.hfront_porch + self.hsync_len + self.hback_porch
    }

    /// Lines a frame.
    pub fn vtotal(&self) -> u32 {
        self.vactive + self.vfront_porch + self.vsync_len + self.vback_porch
    }

    /// The frame rate that this timing asks for.
    pub fn refresh_hz(&self) -> f64 {
        self.pixel_clock_hz / self.clocks_a_frame()
    }

    /// Pixel clocks a frame, on average.
    pub(crate) fn clocks_a_frame(&self) -> f64 {
        f64::from(self.htotal()) * (f64::from(self.vtotal()) + if self.interlaced { 0.5 } else { 0.0 })
    }
}

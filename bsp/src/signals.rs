//! Which header pins a design has, and where each is in the shell's vectors.

use panelgate_gateware::Ports;
use panelgate_panel::plan::Plan;
use panelgate_panel::{Bus, LinkKind, Mode, Pacing, PixelFormat};

/// Positions in the vectors `levels`, `enables` and `sensed`. An `update` spells them out.
pub mod bit {
    /// 24 bits: red, green and blue from the bottom, or the MPU bus.
    pub const DATA: u32 = 0;
    /// The pixel clock: two bits, one for each half of the core's clock.
    pub const PCLK: u32 = 24;
    /// Horizontal sync.
    pub const HSYNC: u32 = 26;
    /// Vertical sync.
    pub const VSYNC: u32 = 27;
    /// Data enable.
    pub const DE: u32 = 28;
    /// Chip select.
    pub const CS_N: u32 = 29;
    /// SCK, SCL or the write strobe.
    pub const CLOCK: u32 = 30;
    /// High for data, low for a command.
    pub const DC: u32 = 31;
    /// The read strobe.
    pub const RD_N: u32 = 32;
    /// The data of SPI or I2C.
    pub const SDA: u32 = 33;
    /// The panel's reset.
    pub const RESET_N: u32 = 34;
    /// The backlight driver's enable.
    pub const BACKLIGHT_ENABLE: u32 = 35;
    /// Its PWM.
    pub const BACKLIGHT_PWM: u32 = 36;
    /// Four bits: the supplies' enables.
    pub const SUPPLIES: u32 = 37;
    /// The low-power level of lane 0's positive wire.
    pub const RX_P: u32 = 41;
    /// That of its negative wire.
    pub const RX_N: u32 = 42;
    /// The panel's tearing-effect output.
    pub const TE: u32 = 43;
    /// Low asks for standby.
    pub const STANDBY_N: u32 = 44;
    /// Low asks for power-off.
    pub const POWER_OFF_N: u32 = 45;
    /// Cuts lane 0 off from its network.
    pub const LISTEN: u32 = 46;
    /// The live link, from the board.
    pub const SERIAL_TX: u32 = 47;
    /// The live link, to the board.
    pub const SERIAL_RX: u32 = 48;
}

/// The lanes, or LVDS pairs, in the order of the shell's vectors.
pub(crate) const LANES: [&str; 5] = ["clk", "d0", "d1", "d2", "d3"];

/// What drives or reads a pin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// An input, at this bit of `sensed`.
    Input(u32),
    /// An output straight from this bit of `levels`.
    Output(u32),
    /// An output that can float and be read.
    Bidirectional(u32),
    /// An output from a register in its I/O cell, and so one clock late.
    Registered(u32),
    /// The same, with the next bit during the second half of the clock.
    Ddr(u32),
    /// An output that is as late as the lanes: by one clock and one bit clock.
    WithLanes(u32),
    /// A high-speed pin of this lane, where the clock is 0; and whether it is the negative one.
    Fast(usize, bool),
    /// A low-power pin, likewise.
    Slow(usize, bool),
}

/// A port of `top` that a pin map places.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PinSignal {
    /// Its name in both.
    pub name: String,
    /// What is behind it.
    pub role: Role,
}

#[derive(Default)]
struct List(Vec<PinSignal>);

impl List {
    fn add(&mut self, used: bool, name: impl Into<String>, role: Role) {
        self.0.extend(used.then(|| PinSignal { name: name.into(), role }));
    }

    fn pair(&mut self, stem: String, role: impl Fn(bool) -> Role) {
        self.add(true, format!("{stem}_p"), role(false));
        self.add(true, format!("{stem}_n"), role(true));
    }

    fn wires(&mut self, stem: &str, first: u32, count: u32, role: fn(u32) -> Role) {
        (0..count).for_each(|index| self.add(true, format!("{stem}{index}"), role(first + index)));
    }

    fn link(&mut self, plan: &Plan) {
        let link = &plan.description.link;
        let lanes = |data: u32| LANES.into_iter().enumerate().take(1 + data as usize);
        match link.kind {
            LinkKind::Dsi => lanes(link.lanes).for_each(|(lane, name)| {
                self.pair(format!("{name}_hs"), |negative| Role::Fast(lane, negative));
                self.pair(format!("{name}_lp"), |negative| Role::Slow(lane, negative));
            }),
            LinkKind::Lvds => lanes(if link.pixel_format == PixelFormat::Rgb888 { 4 } else { 3 }).for_each(
                |(lane, name)| self.pair(format!("lvds_{name}"), |negative| Role::Fast(lane, negative)),
            ),
            _ if plan.raster().is_some() => {
                self.add(true, "pclk", Role::Ddr(bit::PCLK));
                self.add(link.kind != LinkKind::Bt656, "hsync", Role::Registered(bit::HSYNC));
                self.add(link.kind != LinkKind::Bt656, "vsync", Role::Registered(bit::VSYNC));
                self.add(
                    link.kind != LinkKind::Bt656 && link.mode == Mode::De,
                    "de",
                    Role::Registered(bit::DE),
                );
                if link.kind != LinkKind::Rgb {
                    return self.wires("d", bit::DATA, 8, Role::Registered);
                }
                for ((top, colour), depth) in
                    [8, 16, 24].into_iter().zip(["r", "g", "b"]).zip(link.pixel_format.depths())
                {
                    self.wires(colour, bit::DATA + top - depth, depth, Role::Registered);
                }
            }
            _ => {}
        }
    }

    fn control(&mut self, bus: Bus, width: u32) {
        let is_mpu = bus == Bus::Mpu;
        self.add(bus != Bus::I2c, "cs_n", Role::Output(bit::CS_N));
        self.add(is_mpu || bus == Bus::Spi8, "dc", Role::Output(bit::DC));
        self.add(is_mpu, "rd_n", Role::Output(bit::RD_N));
        self.add(bus != Bus::I2c, if is_mpu { "wr_n" } else { "sck" }, Role::Output(bit::CLOCK));
        self.add(bus == Bus::I2c, "scl", Role::Bidirectional(bit::CLOCK));
        self.add(!is_mpu, "sda", Role::Bidirectional(bit::SDA));
        self.wires("db", bit::DATA, if is_mpu { width } else { 0 }, Role::Bidirectional);
    }
}

/// The signals of a pin map that the design for `plan` uses.
pub fn signals(plan: &Plan, ports: Ports) -> Vec<PinSignal> {
    let (description, mut list) = (&plan.description, List::default());
    list.link(plan);
    plan.bus.iter().for_each(|bus| list.control(bus.limits.bus, description.control.width));
    let reads_lane = description.commands_by_dsi()
        && plan.can_read()
        && (ports.host || ports.serial || description.reads());
    list.add(true, "panel_reset_n", Role::Output(bit::RESET_N));
    list.add(reads_lane, "d0_rx_p", Role::Input(bit::RX_P));
    list.add(reads_lane, "d0_rx_n", Role::Input(bit::RX_N));
    list.add(reads_lane, "d0_listen", Role::WithLanes(bit::LISTEN));
    list.add(ports.serial, "serial_tx", Role::Output(bit::SERIAL_TX));
    list.add(ports.serial, "serial_rx", Role::Input(bit::SERIAL_RX));
    list.add(plan.writes().is_some() && description.link.te == Pacing::Pin, "te", Role::Input(bit::TE));
    list.add(plan.pwm.is_some(), "backlight_enable", Role::Output(bit::BACKLIGHT_ENABLE));
    list.add(plan.pwm.is_some(), "backlight_pwm", Role::Output(bit::BACKLIGHT_PWM));
    list.add(description.power.standby.is_some(), "standby_n", Role::Input(bit::STANDBY_N));
    list.add(description.power.standby.is_some(), "power_off_n", Role::Input(bit::POWER_OFF_N));
    list.wires("supply_en", bit::SUPPLIES, description.supplies().len() as u32, Role::Output);
    list.0
}

/// Bit clocks in each clock of the core, or 1 if the link has no serialisers. A bit clock carries two bits.
pub fn division(plan: &Plan) -> u32 {
    match plan.description.link.kind {
        LinkKind::Dsi => 4,
        LinkKind::Lvds => 3,
        _ => 1,
    }
}

/// Every signal that any design can have.
pub(crate) fn all_names() -> Vec<String> {
    let lanes = LANES
        .into_iter()
        .flat_map(|lane| [format!("{lane}_hs"), format!("{lane}_lp"), format!("lvds_{lane}")]);
    let pairs = lanes.chain(["d0_rx".into()]).flat_map(|stem| [format!("{stem}_p"), format!("{stem}_n")]);
    let groups = [("r", 8), ("g", 8), ("b", 8), ("d", 8), ("db", 24), ("supply_en", 4)];
    let wires =
        groups.into_iter().flat_map(|(stem, count)| (0..count).map(move |index| format!("{stem}{index}")));
    let singles = "pclk hsync vsync de cs_n sck scl sda dc wr_n rd_n panel_reset_n te backlight_enable backlight_pwm \
                   standby_n power_off_n d0_listen";
    pairs.chain(wires).chain(singles.split(' ').map(String::from)).collect()
}

/// Whether the FPGA reads this signal's pin.
pub(crate) fn is_read(name: &str) -> bool {
    ["d0_rx_p", "d0_rx_n", "te", "scl", "sda"].contains(&name) || is_pulled_up(name) || name.starts_with("db")
}

pub(crate) fn is_pulled_up(name: &str) -> bool {
    ["standby_n", "power_off_n", "reset_button_n", "serial_rx"].contains(&name)
}

//! The FPGAs: their families, sizes, packages and limits.
//!
//! Figures are from Lattice's DS1040 for the iCE40, and FPGA-DS-02012 for the ECP5.

pub(crate) mod ecp5_pll;
pub(crate) mod ice40_pll;
mod package;

pub(crate) use package::Package;

/// FPGAs that share primitives and tools.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// Lattice iCE40 HX.
    #[default]
    Ice40,
    /// Lattice ECP5.
    Ecp5,
}

/// One size of a family.
#[derive(Debug, PartialEq)]
#[non_exhaustive]
pub struct Device {
    /// Its spelling in a board file.
    pub name: &'static str,
    /// Its family.
    pub family: Family,
    /// Its logic cells.
    pub logic_cells: u32,
    /// Its block RAMs.
    pub block_rams: u32,
    /// nextpnr's flag.
    pub(crate) flag: &'static str,
    /// Its name in `packages.txt`.
    pub(crate) die: &'static str,
}

const fn ice40(name: &'static str) -> Device {
    // nextpnr gives the HX4K the whole of the die that it shares with the HX8K.
    Device { name, family: Family::Ice40, logic_cells: 7680, block_rams: 32, flag: name, die: name }
}

const fn ecp5(name: &'static str, flag: &'static str, size: (&'static str, u32, u32)) -> Device {
    Device { name, family: Family::Ecp5, logic_cells: size.1, block_rams: size.2, flag, die: size.0 }
}

const SMALL: (&str, u32, u32) = ("25k", 24_288, 56);
const MEDIUM: (&str, u32, u32) = ("45k", 43_848, 108);
const LARGE: (&str, u32, u32) = ("85k", 83_640, 208);

static DEVICES: [Device; 12] = [
    ice40("hx8k"),
    ice40("hx4k"),
    ecp5("LFE5U-12F", "12k", SMALL),
    ecp5("LFE5U-25F", "25k", SMALL),
    ecp5("LFE5U-45F", "45k", MEDIUM),
    ecp5("LFE5U-85F", "85k", LARGE),
    ecp5("LFE5UM-25F", "um-25k", SMALL),
    ecp5("LFE5UM-45F", "um-45k", MEDIUM),
    ecp5("LFE5UM-85F", "um-85k", LARGE),
    ecp5("LFE5UM5G-25F", "um5g-25k", SMALL),
    ecp5("LFE5UM5G-45F", "um5g-45k", MEDIUM),
    ecp5("LFE5UM5G-85F", "um5g-85k", LARGE),
];

/// An I/O standard, as an output.
#[derive(Debug, PartialEq)]
pub(crate) struct Standard {
    /// Lattice's name for it.
    pub name: &'static str,
    /// The supply of its bank.
    pub volts: f64,
    /// The fastest that it is rated to toggle.
    pub max_mhz: f64,
}

impl Standard {
    /// The LVCMOS standards are on every bank, and take inputs with no reference voltage.
    pub(crate) fn is_cmos(&self) -> bool {
        self.name.starts_with("LVCMOS")
    }
}

const fn standard(name: &'static str, volts: f64, max_mhz: f64) -> Standard {
    Standard { name, volts, max_mhz }
}

static ICE40_STANDARDS: [Standard; 3] =
    [standard("LVCMOS33", 3.3, 250.0), standard("LVCMOS25", 2.5, 250.0), standard("LVCMOS18", 1.8, 155.0)];

static ECP5_STANDARDS: [Standard; 10] = [
    standard("LVCMOS33", 3.3, 150.0),
    standard("LVCMOS25", 2.5, 150.0),
    standard("LVCMOS18", 1.8, 150.0),
    standard("LVCMOS15", 1.5, 150.0),
    standard("LVCMOS12", 1.2, 150.0),
    standard("SSTL18_II", 1.8, 400.0),
    standard("SSTL18_I", 1.8, 400.0),
    standard("SSTL15_II", 1.5, 400.0),
    standard("SSTL15_I", 1.5, 400.0),
    standard("HSUL12", 1.2, 400.0),
];

/// An ECP5's speed grade, with the limits of its geared outputs (GDDRX2, clock centred).
#[derive(Debug, PartialEq)]
pub(crate) struct Grade {
    pub number: u32,
    pub max_mbps: f64,
    /// Data is valid for half a bit less this, on each side of the clock edge.
    pub uncertainty_ns: f64,
}

pub(crate) static GRADES: [Grade; 3] = [
    Grade { number: 6, max_mbps: 624.0, uncertainty_ns: 0.676 },
    Grade { number: 7, max_mbps: 700.0, uncertainty_ns: 0.560 },
    Grade { number: 8, max_mbps: 800.0, uncertainty_ns: 0.442 },
];

impl Family {
    pub(crate) const ALL: [Self; 2] = [Self::Ice40, Self::Ecp5];

    /// Its spelling in a board file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ice40 => "ice40",
            Self::Ecp5 => "ecp5",
        }
    }

    pub(crate) fn devices(self) -> Vec<&'static Device> {
        DEVICES.iter().filter(|device| device.family == self).collect()
    }

    /// The first is the default.
    pub(crate) fn standards(self) -> &'static [Standard] {
        match self {
            Self::Ice40 => &ICE40_STANDARDS,
            Self::Ecp5 => &ECP5_STANDARDS,
        }
    }

    /// The LVCMOS standard of a bank with this supply, if a bank can have it.
    pub(crate) fn cmos(self, volts: f64) -> Option<&'static Standard> {
        self.standards().iter().find(|standard| standard.volts == volts)
    }

    pub(crate) fn ram_kbits(self) -> u32 {
        match self {
            Self::Ice40 => 4,
            Self::Ecp5 => 16,
        }
    }

    /// The fastest core clock that the planner takes when it has the choice. On the ECP5 it keeps LVDS
    /// within the 500 Mb/s of an output without gearing.
    pub(crate) fn max_core_mhz(self) -> f64 {
        match self {
            Self::Ice40 => 70.0,
            Self::Ecp5 => 83.0,
        }
    }
}

//! Reads a [`Description`] from TOML. Whether the panel and the board can do what it asks is for the planner.

mod gaps;
mod link;

use crate::document::{self, Entry, Table};
use crate::spelling::{quoted, suggest};
use crate::{Action, Backlight, Controller, Description, InputError, Link, LinkKind, Mode, PacketFamily};
use crate::{Power, Preset, Standby, Step, Timing, read_text, script};
use std::path::{Component, Path};

/// The two rates, four keys across, four down, and the polarities.
pub(crate) const TIMING_KEYS: [&str; 14] = [
    "clock-frequency",
    "refresh-rate",
    "hactive",
    "hfront-porch",
    "hsync-len",
    "hback-porch",
    "vactive",
    "vfront-porch",
    "vsync-len",
    "vback-porch",
    "hsync-active",
    "vsync-active",
    "de-active",
    "pixelclk-active",
];

const SCHEMA: &[(Option<&str>, &[&str])] = &[
    (None, &["format", "name", "controller", "board", "timing", "link", "init", "exit", "wake", "power"]),
    (Some("timing"), &TIMING_KEYS),
    (
        Some("link"),
        &[
            "type",
            "lanes",
            "mode",
            "pixel-format",
            "eotp",
            "continuous-clock",
            "lane-rate-mbps",
            "te",
            "lane-order",
            "lane-polarities",
            "mapping",
        ],
    ),
    (Some("init"), &["bus", "script", "clock-frequency", "sample-edge", "address", "width"]),
    (Some("exit"), &["script"]),
    (Some("wake"), &["script"]),
    (Some("power"), &["supply-pins", "backlight-percent", "backlight-pwm-hz", "poll-ms"]),
];

const MAX_TIMING: u32 = 65_535;
const MAX_NAME_BYTES: usize = 255;

impl Description {
    /// Reads the TOML of a description. `file` only labels errors.
    pub fn parse(file: &str, text: &str) -> Result<Self, InputError> {
        document::read(file, text, |root| {
            root.check_keys(SCHEMA)?;
            let name = name(&root.require("name", "\"my-panel\"")?)?;
            let controller = controller(&root.require("controller", "\"generic\"")?)?;
            gaps::check(root)?;
            let link =
                link::link(root.table("link").or_else(|missing| misplaced_keys(root).and(Err(missing)))?)?;
            let timing = timing(root.table("timing")?, &link)?;
            let init = root.get("init").map(|entry| entry.table()).transpose()?;
            let control = link::control(init, link.kind)?;
            let init = init.map(script_of).transpose()?.unwrap_or_default();
            let board =
                root.get("board").map(|entry| entry.text("alchitry-cu").map(String::from)).transpose()?;
            Ok(Self { name, board, controller, timing, link, control, init, power: power(root)? })
        })
    }

    /// Reads the file at this path or, if there is none, the preset of this name.
    pub fn load(preset_or_path: &str) -> Result<Self, InputError> {
        let path = Path::new(preset_or_path);
        if let Some(preset) = Preset::named(preset_or_path).filter(|_| !path.is_file()) {
            return Self::parse(preset.name, preset.text);
        }
        if !preset_or_path.contains(std::path::is_separator) && matches!(path.try_exists(), Ok(false)) {
            let presets: Vec<_> = Preset::all().iter().map(|preset| preset.name).collect();
            let remedy = format!("check the path or, for a preset, {}", suggest(preset_or_path, &presets));
            return Err(InputError::new(preset_or_path, "there is no such file or preset", remedy));
        }
        let mut description = Self::parse(preset_or_path, &read_text(path)?)?;
        // A board file is looked for beside the description.
        let beside = description.board.as_ref().map(|board| path.with_file_name(board));
        if let Some(file) = beside.filter(|file| file.is_file()) {
            description.board = Some(file.display().to_string());
        }
        Ok(description)
    }
}

/// Without its `[link]` line, the link's keys land in the timing.
fn misplaced_keys(root: Table) -> Result<(), InputError> {
    root.get("timing").map_or(Ok(()), |timing| timing.table()?.check_keys(SCHEMA))
}

fn name(entry: &Entry) -> Result<String, InputError> {
    let name = entry.text("my-panel")?;
    check_name(name).map_err(|(cause, remedy)| entry.error(cause, remedy))?;
    Ok(name.to_owned())
}

/// The cause and the remedy, if `name` cannot name a description.
pub(crate) fn check_name(name: &str) -> Result<(), (String, String)> {
    let one_folder = matches!(Path::new(name).components().next(), Some(Component::Normal(_)))
        && !name.contains(|character: char| matches!(character, '/' | '\\') || character.is_control())
        && !name.trim().is_empty()
        && name.len() <= MAX_NAME_BYTES;
    if !one_folder {
        return Err((
            format!("the name {} cannot name an output folder", quoted(name)),
            format!(
                "use 1 to {MAX_NAME_BYTES} bytes without slashes or control characters, such as `my-panel`"
            ),
        ));
    }
    Ok(())
}

fn controller(entry: &Entry) -> Result<&'static Controller, InputError> {
    pick(entry, Controller::all(), |controller| controller.name)
}

fn pick<T: Copy>(entry: &Entry, all: &[T], name: fn(T) -> &'static str) -> Result<T, InputError> {
    let names: Vec<_> = all.iter().copied().map(name).collect();
    Ok(all[entry.choice(&names)?])
}

/// A 525-line BT.656 field around 320 doubled pixels: the codes and blanking, then 40 black pixels on
/// each side; 19 lines with V set, and the picture from the 21st.
const BT656_PORCHES: [(&str, u32); 6] = [
    ("hsync-len", 276),
    ("hback-porch", 80),
    ("hfront-porch", 80),
    ("vsync-len", 19),
    ("vback-porch", 1),
    ("vfront-porch", 2),
];

fn timing(table: Table, link: &Link) -> Result<Timing, InputError> {
    table.check_keys(SCHEMA)?;
    let count = |key, least, example| {
        if let Some(&(_, fixed)) =
            BT656_PORCHES.iter().find(|(name, _)| link.kind == LinkKind::Bt656 && *name == key)
        {
            let refuse = |entry: Entry| Err(entry.error(format!("BT.656 fixes `{key}`"), "remove the line"));
            return table.get(key).map_or(Ok(fixed), refuse);
        }
        if least == 0 && link.mode == Mode::Command && table.get(key).is_none() {
            return Ok(0);
        }
        table.require(key, example)?.integer(least..=MAX_TIMING, example)
    };
    let polarity = |key| table.get(key).map(|entry| Ok(entry.integer(0..=1, "1")? == 1)).transpose();
    let mut timing = Timing {
        pixel_clock_hz: 0.0,
        clocks_per_pixel: link.kind.clocks_per_pixel(),
        interlaced: link.kind.is_interlaced(),
        hactive: count("hactive", 1, "480")?,
        hfront_porch: count("hfront-porch", 0, "50")?,
        hsync_len: count("hsync-len", 0, "10")?,
        hback_porch: count("hback-porch", 0, "60")?,
        vactive: count("vactive", 1, "800")?,
        vfront_porch: count("vfront-porch", 0, "34")?,
        vsync_len: count("vsync-len", 0, "2")?,
        vback_porch: count("vback-porch", 0, "20")?,
        hsync_active: polarity("hsync-active")?,
        vsync_active: polarity("vsync-active")?,
        de_active: polarity("de-active")?,
        pixelclk_active: polarity("pixelclk-active")?,
    };
    timing.pixel_clock_hz = match (table.get("clock-frequency"), table.get("refresh-rate")) {
        (Some(clock), None) => clock.number(1e3..=1e10, "hertz", "30_816_000")?,
        (None, Some(refresh)) => refresh.number(1e-3..=1e7, "hertz", "60")? * timing.clocks_a_frame(),
        (Some(clock), Some(refresh)) => {
            let cause =
                format!("both `refresh-rate` and `clock-frequency` (line {}) are given", clock.line());
            return Err(refresh.error(cause, "remove one: each follows from the other"));
        }
        (None, None) => {
            let cause = "neither `clock-frequency` nor `refresh-rate` is given";
            return Err(table.error(cause, "add one under `[timing]`, such as `refresh-rate = 60`"));
        }
    };
    Ok(timing)
}

fn power(root: Table) -> Result<Power, InputError> {
    let mut power = Power { standby: standby(root)?, ..Power::default() };
    let Some(table) = root.get("power").map(|entry| entry.table()).transpose()? else { return Ok(power) };
    table.check_keys(SCHEMA)?;
    power.supply_pins = table.get("supply-pins").map_or(Ok(false), |entry| entry.boolean())?;
    power.poll_ms = table.get("poll-ms").map(|entry| entry.integer(1..=65_535, "1000")).transpose()?;
    let pwm = table.get("backlight-pwm-hz");
    if pwm.is_some() || table.get("backlight-percent").is_some() {
        power.backlight = Some(Backlight {
            percent: table.require("backlight-percent", "80")?.number(0.0..=100.0, "percent", "80")?,
            pwm_hz: pwm.map_or(Ok(20e3), |entry| entry.number(50.0..=1e5, "hertz", "20_000"))?,
        });
    }
    Ok(power)
}

fn standby(root: Table) -> Result<Option<Standby>, InputError> {
    let [exit, wake] =
        ["exit", "wake"].map(|name| root.get(name).map(|entry| script_of(entry.table()?)).transpose());
    if let (Ok(None), Some(entry)) = (&exit, root.get("wake")) {
        return Err(
            entry.error("`[wake]` never runs without `[exit]`", "add an `[exit]` script, or remove this")
        );
    }
    let command = |byte| Action::Write { family: PacketFamily::Dcs, bytes: vec![byte] };
    let usual = [command(0x11), Action::Delay { milliseconds: 120 }, command(0x29)];
    let line = root.get("exit").map_or(1, |entry| entry.line());
    let wake = wake?.unwrap_or_else(|| usual.map(|action| Step { line, action }).into());
    Ok(exit?.map(|exit| Standby { exit, wake }))
}

fn script_of(table: Table) -> Result<Vec<Step>, InputError> {
    table.check_keys(SCHEMA)?;
    script::read(&table.require("script", "\"11\"")?)
}

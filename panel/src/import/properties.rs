//! What the properties of a device tree mean: `display-timings`, and the Rockchip and Qualcomm bindings.

use super::found::Found;
use super::records::{self, Layout};
use super::tree::{Node, Property};
use crate::InputError;
use crate::reader::TIMING_KEYS;
use crate::spelling::quoted;

/// With its layout, and whether it is the exit sequence.
const SEQUENCES: [(&str, Layout, bool); 6] = [
    ("panel-init-sequence", Layout::Rockchip, false),
    ("panel-exit-sequence", Layout::Rockchip, true),
    ("qcom,mdss-dsi-on-command", Layout::Qualcomm, false),
    ("qcom,mdss-dsi-off-command", Layout::Qualcomm, true),
    ("qcom,panel-on-cmds", Layout::OldQualcomm, false),
    ("qcom,panel-off-cmds", Layout::OldQualcomm, true),
];

/// With the key of each of its cells.
const QUALCOMM_TIMINGS: [(&str, &[&str]); 12] = [
    ("qcom,mdss-dsi-panel-width", &["hactive"]),
    ("qcom,mdss-dsi-panel-height", &["vactive"]),
    ("qcom,mdss-dsi-h-front-porch", &["hfront-porch"]),
    ("qcom,mdss-dsi-h-pulse-width", &["hsync-len"]),
    ("qcom,mdss-dsi-h-back-porch", &["hback-porch"]),
    ("qcom,mdss-dsi-v-front-porch", &["vfront-porch"]),
    ("qcom,mdss-dsi-v-pulse-width", &["vsync-len"]),
    ("qcom,mdss-dsi-v-back-porch", &["vback-porch"]),
    ("qcom,mdss-dsi-panel-framerate", &["refresh-rate"]),
    ("qcom,mdss-pan-res", &["hactive", "vactive"]),
    ("qcom,mdss-pan-dsi-frame-rate", &["refresh-rate"]),
    (
        "qcom,mdss-pan-porch-values",
        &["hback-porch", "hsync-len", "hfront-porch", "vback-porch", "vsync-len", "vfront-porch"],
    ),
];

/// Properties that bear on the picture, unless they are 0, and that have no key.
const UNUSED: [&str; 13] = [
    "disable-delay-ms",
    "unprepare-delay-ms",
    "prepare-delay-ms",
    "reset-delay-ms",
    "init-delay-ms",
    "enable-delay-ms",
    "qcom,mdss-dsi-reset-sequence",
    "qcom,mdss-dsi-lane-map",
    "qcom,mdss-dsi-h-left-border",
    "qcom,mdss-dsi-h-right-border",
    "qcom,mdss-dsi-v-top-border",
    "qcom,mdss-dsi-v-bottom-border",
    "qcom,mdss-dsi-post-panel-on-command",
];

pub fn read(nodes: &[Node], found: &mut Found) -> Result<(), InputError> {
    for node in nodes.iter().filter(|node| !node.path.iter().any(|&at| nodes[at].deleted)) {
        found.enter_node(&node.path);
        let disabled = |&at: &usize| nodes[at].properties.get("status").is_some_and(|it| it.is("disabled"));
        let enabled = !node.path.iter().any(disabled);
        let mut reader = Reader { node, found };
        reader.sequences(enabled)?;
        reader.rockchip_link()?;
        reader.qualcomm_link()?;
        let parent = &nodes[node.path.iter().rev().nth(1).copied().unwrap_or(0)];
        reader.timing(2 * usize::from(enabled) + usize::from(is_native(node, parent)))?;
    }
    Ok(())
}

fn is_native(node: &Node, parent: &Node) -> bool {
    parent.properties.get("native-mode").is_some_and(|native| match &native.reference {
        Some(label) => node.label.as_ref() == Some(label),
        None => node.properties.get("phandle").is_some_and(|phandle| phandle.bytes == native.bytes),
    })
}

struct Reader<'a> {
    node: &'a Node,
    found: &'a mut Found,
}

impl<'a> Reader<'a> {
    fn get(&self, name: &str) -> Option<&'a Property> {
        self.node.properties.get(name)
    }

    fn name(&self) -> &'a str {
        self.node.label.as_ref().unwrap_or(&self.node.name)
    }

    fn cannot_read(&mut self, name: &str, property: &Property) {
        let part = property.unread.as_ref().map_or("the value".into(), |(_, text)| quoted(text));
        self.found.warn(
            property.line,
            "import-unread",
            &format!("cannot read {part} of `{name}`, so it is left out"),
        );
    }

    /// The line and the `count` cells of a property. Of `<min typ max>`, the typical value.
    fn cells(&mut self, name: &str, count: usize) -> Option<(usize, Vec<u32>)> {
        let property = self.get(name)?;
        match property.cells() {
            Some(cells) if cells.len() == count => return Some((property.line, cells)),
            Some(cells) if cells.len() == 3 && count == 1 => return Some((property.line, vec![cells[1]])),
            _ => self.cannot_read(name, property),
        }
        None
    }

    fn cell(&mut self, name: &str) -> Option<(usize, u32)> {
        self.cells(name, 1).map(|(line, cells)| (line, cells[0]))
    }

    /// Sets `key` from a property that is the number, or the spelling, of one of `choices`.
    fn choice(
        &mut self,
        name: &str,
        key: &'static str,
        choices: &[(u32, &str, &'static str)],
    ) -> Result<(), InputError> {
        let Some(property) = self.get(name) else { return Ok(()) };
        let cells = property.cells().unwrap_or_default();
        match choices.iter().find(|(number, spelling, _)| cells == [*number] || property.is(spelling)) {
            Some((.., word)) => self.found.set_word(property.line, key, word)?,
            None => self.cannot_read(name, property),
        }
        Ok(())
    }

    fn sequences(&mut self, enabled: bool) -> Result<(), InputError> {
        for (name, layout, is_exit) in SEQUENCES {
            let Some(property) = self.get(name) else { continue };
            self.found.set_word(property.line, "type", "dsi")?;
            let is_set = |it: &&Property| it.bytes.iter().any(|&byte| byte != 0) && !it.is("lane_map_0123");
            for unused in UNUSED.iter().filter(|_| !is_exit) {
                if let Some(property) = self.get(unused).filter(is_set) {
                    let why = match ["prepare-", "reset-", "init-delay"].iter().any(|it| unused.contains(it))
                        && !unused.starts_with("un")
                    {
                        true => "the reset pulse and its waits come from the controller",
                        false => "add its effect by hand if you need it",
                    };
                    self.found.remark(
                        property.line,
                        "import-unused",
                        &format!("`{unused}` is left out: {why}"),
                    );
                }
            }
            records::read(property, layout, self.found)?;
            self.found.finish(self.name(), property.line, is_exit, enabled)?;
        }
        Ok(())
    }

    fn rockchip_link(&mut self) -> Result<(), InputError> {
        for name in ["dsi,lanes", "panel-dsi-lane", "dsi-lanes"] {
            if let Some((line, lanes)) = self.cell(name) {
                self.found.set_number(line, "lanes", lanes.into())?;
            }
        }
        let formats = [
            (0, "rgb888", "rgb888"),
            (1, "rgb666", "rgb666"),
            (2, "rgb666-packed", "rgb666-packed"),
            (3, "rgb565", "rgb565"),
        ];
        self.choice("dsi,format", "pixel-format", &formats)?;
        if let Some((line, rate)) = self.cell("rockchip,lane-rate") {
            self.found.set_number(line, "lane-rate-mbps", rate.into())?;
        }
        let Some((line, flags)) = self.cell("dsi,flags") else { return Ok(()) };
        let mode = match flags & 7 {
            3 | 7 => "burst",
            5 => "sync-pulse",
            1 => "sync-event",
            _ => "command",
        };
        self.found.set_word(line, "type", "dsi")?;
        self.found.set_word(line, "mode", mode)?;
        self.found.set(line, "eotp", flags & 1 << 9 == 0)?;
        self.found.set(line, "continuous-clock", flags & 1 << 10 == 0)
    }

    fn qualcomm_link(&mut self) -> Result<(), InputError> {
        let lanes: Vec<_> =
            (0..4).filter_map(|lane| self.get(&format!("qcom,mdss-dsi-lane-{lane}-state"))).collect();
        if let Some(first) = lanes.first() {
            self.found.set(first.line, "lanes", lanes.len())?;
        }
        let kind = self.get("qcom,mdss-dsi-panel-type");
        if let Some(anchor) = kind.or(lanes.first().copied()).or(self.get("qcom,mdss-dsi-traffic-mode")) {
            let eotp = self.get("qcom,mdss-dsi-tx-eot-append");
            self.found.set_word(anchor.line, "type", "dsi")?;
            self.found.set(eotp.unwrap_or(anchor).line, "eotp", eotp.is_some())?;
        }
        if let Some((line, states)) = self.cells("qcom,mdss-pan-dsi-data-lanes", 4) {
            self.found.set_number(
                line,
                "lanes",
                states.iter().filter(|&&state| state != 0).count() as f64,
            )?;
        }
        let old_kind =
            self.cell("qcom,mdss-pan-dsi-mode").filter(|&(_, kind)| kind == 1).map(|(line, _)| line);
        if let Some(line) = kind.filter(|kind| kind.is("dsi_cmd_mode")).map(|kind| kind.line).or(old_kind) {
            self.found.set_word(line, "mode", "command")?;
        } else {
            let modes = [
                (0, "non_burst_sync_pulse", "sync-pulse"),
                (1, "non_burst_sync_event", "sync-event"),
                (2, "burst_mode", "burst"),
            ];
            self.choice("qcom,mdss-dsi-traffic-mode", "mode", &modes)?;
            self.choice("qcom,mdss-pan-dsi-traffic-mode", "mode", &modes)?;
        }
        let is_loose = self.get("qcom,mdss-dsi-pixel-packing").is_some_and(|packing| packing.is("loose"));
        let depths = [
            (24, "24", "rgb888"),
            (18, "18", if is_loose { "rgb666" } else { "rgb666-packed" }),
            (16, "16", "rgb565"),
        ];
        self.choice("qcom,mdss-dsi-bpp", "pixel-format", &depths)?;
        self.choice("qcom,mdss-pan-bpp", "pixel-format", &depths)
    }

    fn timing(&mut self, rank: usize) -> Result<(), InputError> {
        let from = self.found.settings.len();
        // Buses and oscillators have a `clock-frequency` too.
        if TIMING_KEYS[2..10].iter().any(|key| self.get(key).is_some()) {
            for key in TIMING_KEYS {
                if let Some((line, value)) = self.cell(key) {
                    self.found.set_number(line, key, value.into())?;
                }
            }
        }
        for (name, keys) in QUALCOMM_TIMINGS {
            let Some((line, cells)) = self.cells(name, keys.len()) else { continue };
            for (key, value) in keys.iter().zip(cells) {
                self.found.set_number(line, key, value.into())?;
            }
        }
        let settings = &self.found.settings[from..];
        if settings.is_empty() {
            return Ok(());
        }
        let value = |key: &&str| settings.iter().find(|it| it.key == *key)?.value.parse::<f64>().ok();
        let total = |keys: &[&str]| keys.iter().map(value).sum::<Option<f64>>();
        let factors = [&TIMING_KEYS[1..2], &TIMING_KEYS[2..6], &TIMING_KEYS[6..10]];
        let clock: Option<f64> = factors.into_iter().map(total).product();
        if let Some(clock) = clock.filter(|_| value(&"clock-frequency").is_none()) {
            self.found.set_number(self.node.line, "clock-frequency", clock)?;
        }
        self.found.mode(self.name(), self.node.line, rank, from)
    }
}

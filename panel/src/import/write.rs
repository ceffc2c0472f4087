//! Prints the description.

use super::Imported;
use super::combine::Chosen;
use super::found::Script;
use crate::Finding;
use crate::reader::TIMING_KEYS;

const LINK_KEYS: [&str; 7] =
    ["type", "lanes", "mode", "pixel-format", "eotp", "continuous-clock", "lane-rate-mbps"];
const COMMENT_WIDTH: usize = 108;

pub fn description(name: &str, chosen: Chosen) -> Imported {
    let Chosen { controller, mut values, init, exit, notes } = chosen;
    let mut findings: Vec<_> = notes.list.into_iter().map(|(_, finding)| finding).collect();
    if values.contains_key("clock-frequency") {
        values.remove("refresh-rate");
    }
    let is = |key, word: &str| values.get(key).is_some_and(|value| value.trim_matches('"') == word);
    let needs_porches = !is("mode", "command") && !is("type", "spi");
    let hint = |key: &str| match key {
        "clock-frequency" if !values.contains_key("refresh-rate") => Some("hertz; or give refresh-rate"),
        "hactive" | "hfront-porch" | "hsync-len" | "hback-porch" if needs_porches || key == "hactive" => {
            Some("pixels")
        }
        "vactive" | "vfront-porch" | "vsync-len" | "vback-porch" if needs_porches || key == "vactive" => {
            Some("lines")
        }
        "type" => {
            Some("\"dsi\", with lanes, mode and pixel-format; or \"rgb\" or \"spi\", with a bus under [init]")
        }
        "lanes" if is("type", "dsi") => Some("1 to 4"),
        _ => None,
    };
    let mut gaps = Vec::new();
    let mut body =
        format!("format = 1\nname = \"{}\"\ncontroller = \"{controller}\"\n", name.replace('"', "\\\""));
    for (table, keys) in [("timing", &TIMING_KEYS[..]), ("link", &LINK_KEYS[..])] {
        body += &format!("\n[{table}]\n");
        for &key in keys {
            let applies = table == "timing" || is("type", "dsi") || matches!(key, "type" | "pixel-format");
            match (values.get(key), hint(key)) {
                (Some(value), _) if applies => body += &format!("{key} = {value}\n"),
                (Some(_), _) => {
                    findings.push(Finding::warning(
                        "import-unused",
                        format!("`{key}` is left out: it is only for DSI"),
                    ));
                }
                (None, Some(hint)) => {
                    body += &format!("# {key} = ?   # GAP: {hint}\n");
                    gaps.push(format!("`{key}`"));
                }
                (None, None) => {}
            }
        }
    }
    if !gaps.is_empty() {
        let message = format!(
            "no file gives {}; fill in the lines marked GAP, or import a file that does",
            gaps.join(", ")
        );
        findings.push(Finding::warning("import-gap", message));
    }
    if init.is_none() {
        findings.push(Finding::warning("import-gap", "no file has an init script, which most panels need"));
    }
    let mut text: String = findings.iter().map(comment).collect();
    text += if text.is_empty() { "" } else { "\n" };
    text += &body;
    for (table, script) in [("init", init), ("exit", exit)] {
        let Some(script) = script else { continue };
        text += &format!("\n[{table}]\n");
        if let Some(bus) = values.get("bus").filter(|_| table == "init") {
            text += &format!("bus = {bus}\n");
        }
        text += &format!("script = \"\"\"\n{}\"\"\"\n", lines(&script));
        findings.extend(script.notes.list.into_iter().map(|(_, finding)| finding));
    }
    for finding in &mut findings {
        finding.message = finding.message.replace(char::is_control, "?");
    }
    Imported { text, findings }
}

/// Each warning stands where its statement stood.
fn lines(script: &Script) -> String {
    let mut notes = script.notes.list.iter().peekable();
    let mut text = String::new();
    for (at, step) in script.steps.iter().enumerate() {
        while let Some((_, finding)) = notes.next_if(|(before, _)| *before <= at) {
            text += &comment(finding);
        }
        text += &format!("{step}\n");
    }
    text.extend(notes.map(|(_, finding)| comment(finding)));
    text
}

/// Comment lines without any character that could end a comment or a string, or start an escape.
fn comment(finding: &Finding) -> String {
    let safe = |character: char| match character {
        '"' => '\'',
        '\\' => '/',
        _ if character.is_control() => '?',
        _ => character,
    };
    let message: String = finding.message.chars().map(safe).collect();
    let (mut text, mut width) = ("#".to_owned(), 0);
    for word in message.split(' ') {
        if width > 0 && width + word.len() >= COMMENT_WIDTH {
            text += "\n#  ";
            width = 2;
        }
        text.extend([" ", word]);
        width += word.len() + 1;
    }
    text + "\n"
}

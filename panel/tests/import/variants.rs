//! A file gives the same description however it is saved.

use crate::{one, script, vendor};

const FILES: [&str; 9] = [
    "calls.txt",
    "dbi.txt",
    "esphome.yaml",
    "modeline.txt",
    "packets.txt",
    "qualcomm.dtsi",
    "rockchip.dts",
    "rows.txt",
    "tables.c",
];

/// The description without its comments, and the rules of the findings.
fn outcome(bytes: impl AsRef<[u8]>) -> (Vec<String>, Vec<&'static str>) {
    let result = one(bytes);
    let lines = result.text.lines().filter(|line| !line.starts_with('#')).map(String::from);
    (lines.collect(), result.findings.iter().map(|finding| finding.rule).collect())
}

fn check<B: AsRef<[u8]>>(how: &str, save: impl Fn(&str) -> B) {
    for name in FILES {
        let text = vendor(name);
        assert_eq!(outcome(save(&text)), outcome(&text), "{name}, {how}");
    }
}

#[test]
fn encodings() {
    for mark in ["", "\u{FEFF}"] {
        check("UTF-8", |text| format!("{mark}{text}"));
        for unit in [u16::to_le_bytes, u16::to_be_bytes] {
            check("UTF-16", |text| Vec::from_iter(format!("{mark}{text}").encode_utf16().flat_map(unit)));
        }
    }
    // In Shift JIS and in GBK, the last character's second byte is a backslash.
    for (encoding, comment) in [
        (encoding_rs::GBK, "# 初始化代码 乗"),
        (encoding_rs::SHIFT_JIS, "# 初期化の表"),
        (encoding_rs::WINDOWS_1251, "# Настройка"),
        (encoding_rs::WINDOWS_1252, "# réglé à 25 °C"),
    ] {
        check(encoding.name(), |text| encoding.encode(&format!("{comment}\n{text}")).0.into_owned());
    }
}

#[test]
fn line_ends() {
    for end in ["\r\n", "\r", "\r\r\n", " \t\n", "\n\n"] {
        check(end, |text| text.replace('\n', end));
    }
    check("no last line end", |text| text.trim_end().to_owned());
}

#[test]
fn letter_cases() {
    check("upper", str::to_ascii_uppercase);
    check("lower", str::to_ascii_lowercase);
}

#[test]
fn spacings() {
    check("tabs", |text| text.replace("    ", "\t"));
    check("wide", |text| text.replace('(', " ( ").replace(", ", " ,\t").replace(';', " ;"));
    check("tight", |text| text.replace(", ", ",").replace(" = ", "=").replace("; ", ";"));
    check("no-break spaces", |text| text.replace(' ', "\u{A0}"));
    check("a Chinese keyboard", |text| text.replace(';', "；").replace('(', "（").replace(',', "，"));
}

#[test]
fn yaml_between_markdown_fences() {
    let fenced = format!("```yaml\n{}```\n", vendor("esphome.yaml"));
    assert_eq!(script(&one(fenced)), "B1 0A 0B; delay 20; B2; 11; delay 120; 29");
}

//! Writes a script in each format.

use panelgate_panel::{Action, PacketFamily};

/// A write, and the wait after it.
pub struct Command {
    pub generic: bool,
    pub bytes: Vec<u8>,
    pub wait: u8,
}

pub fn expected(commands: &[Command], keeps_family: bool) -> String {
    let mut lines = Vec::new();
    for command in commands {
        let family = if command.generic && keeps_family { PacketFamily::Generic } else { PacketFamily::Dcs };
        lines.push(Action::Write { family, bytes: command.bytes.clone() }.to_string());
        lines.extend((command.wait > 0).then(|| format!("delay {}", command.wait)));
    }
    lines.join("; ")
}

pub const DIALECTS: [&str; 12] = [
    "WriteComm",
    "X_CMD",
    "GP_COMMAD_PA",
    "SSD_SEND",
    "SSD_Number",
    "DSI_CMD",
    "R",
    "ESP-IDF",
    "MediaTek",
    "Arduino",
    "ESPHome",
    "dbi",
];
pub const TREES: [&str; 5] = ["bytes", "cells", "dtb", "qcom", "old qcom"];

fn each(bytes: &[u8], before: &str, after: &str) -> String {
    bytes.iter().map(|byte| format!("{before}{byte:02X}{after}")).collect()
}

fn statement(dialect: &str, command: &Command) -> String {
    let Command { bytes, wait, .. } = command;
    let (code, data, size) = (format!("0x{:02X}", bytes[0]), &bytes[1..], bytes.len());
    let (list, count) = (each(data, "0x", ","), data.len());
    let calls = |name: &str, bytes| each(bytes, &format!(" {name}(0x"), ");");
    let (write, delay) = match dialect {
        "WriteComm" => (format!("SPI_WriteComm({code});{}", calls("SPI_WriteData", data)), "Delay(@);"),
        "X_CMD" => (format!("ILI_CMD({code});{}", calls("ILI_INDEX", data)), "DelayX1ms(@);"),
        "GP_COMMAD_PA" => (format!("GP_COMMAD_PA({size});{}", calls("W_D", bytes)), "Delay_ms(@);"),
        "SSD_SEND" => (format!("SSD_SEND(0x01{});", each(bytes, ",0x", "")), "delay(@);"),
        "SSD_Number" => {
            (format!("SSD_Number({size:#x}); SSD_CMD({code});{}", calls("SSD_PAR", data)), "Delayms(@);")
        }
        "DSI_CMD" => (format!("DSI_CMD({size:#x},{code});{}", calls("DSI_PA", data)), "Delay(@);"),
        "R" => (
            format!("R{}", bytes.chunks(9).map(|row| each(row, "", " ")).collect::<Vec<_>>().join("\n")),
            "delay @",
        ),
        "ESP-IDF" if count == 0 => (format!("{{{code}, NULL, 0, {wait}}},"), ""),
        "ESP-IDF" => (format!("{{{code}, (uint8_t[]){{{list}}}, {count}, {wait}}},"), ""),
        "MediaTek" => (format!("{{{code}, {count}, {{{list}}}}},"), "{REGFLAG_DELAY, @, {}},"),
        "Arduino" => {
            let write = match count {
                0 => format!("WRITE_COMMAND_8, {code},"),
                1 => format!("WRITE_C8_D8, {code}, {list}"),
                2 => format!("WRITE_C8_D16, {code}, {list}"),
                3..9 => format!("WRITE_C8_BYTES, {code}, {count}, {list}"),
                _ => format!("WRITE_COMMAND_8, {code},\nWRITE_BYTES, {count},\n{list}"),
            };
            (write, "END_WRITE,\nDELAY, @,\nBEGIN_WRITE,")
        }
        "ESPHome" => (format!("      - [{code}, {list}]"), "      - delay @ms"),
        _ => (
            format!("command {code}{}", data.iter().map(|byte| format!(" {byte}")).collect::<String>()),
            "delay @",
        ),
    };
    format!("{write}\n{}\n", if *wait > 0 { delay.replace('@', &wait.to_string()) } else { String::new() })
}

fn record(format: &str, Command { generic, bytes, wait }: &Command) -> Vec<u8> {
    let kind = [[0x05, 0x15, 0x39], [0x13, 0x23, 0x29]][usize::from(*generic)][bytes.len().min(3) - 1];
    let pad = if kind == 0x05 && format.contains("qcom") { &[0][..] } else { &[] };
    let length = (bytes.len() + pad.len()) as u8;
    let header = match format {
        "qcom" => vec![kind, 1, 0, 0, *wait, 0, length],
        "old qcom" => vec![kind, 1, 0, 0, *wait, length],
        _ => vec![kind, *wait, length],
    };
    [&header, bytes, pad].concat()
}

/// A `.dtb` whose properties lie `depth` nodes below its root.
pub fn blob(depth: usize, properties: &[(&str, &[u8])]) -> Vec<u8> {
    let cells =
        |cells: &[usize]| -> Vec<u8> { cells.iter().flat_map(|&it| (it as u32).to_be_bytes()).collect() };
    let node = [&cells(&[1])[..], b"lcd\0"].concat();
    let (mut tree, mut names) = ([cells(&[1, 0]), node.repeat(depth)].concat(), Vec::new());
    for (name, value) in properties {
        tree.extend(cells(&[3, value.len(), names.len()]));
        tree.extend(*value);
        tree.resize(tree.len().next_multiple_of(4), 0);
        names.extend(name.bytes().chain([0]));
    }
    tree.extend([cells(&[2]).repeat(depth + 1), cells(&[9])].concat());
    let end = 56 + tree.len();
    [
        cells(&[0xD00D_FEED, end + names.len(), 56, end, 40, 17, 16, 0, names.len(), tree.len(), 0, 0, 0, 0]),
        tree,
        names,
    ]
    .concat()
}

pub fn file(format: &str, commands: &[Command]) -> Vec<u8> {
    let mut records: Vec<_> = commands.iter().flat_map(|command| record(format, command)).collect();
    let rows: String = records.chunks(11).map(|row| each(row, "", " ") + "\n").collect();
    let body: String = commands.iter().map(|command| statement(format, command)).collect();
    let text = match format {
        "bytes" => format!("&panel {{\n panel-init-sequence = [\n{rows}];\n}};\n"),
        "qcom" => format!("lcd: qcom,panel {{\n qcom,mdss-dsi-on-command = [{rows}];\n}};\n"),
        "old qcom" => format!("qcom,panel-on-cmds = [{rows}];\n"),
        "dtb" => return blob(1, &[("panel-init-sequence", &records)]),
        "cells" => {
            records.resize(records.len().next_multiple_of(4), 0);
            let cells: String = records.chunks(4).map(|cell| format!(" 0x{}", each(cell, "", ""))).collect();
            format!(
                "/dts-v1/;\n/ {{ #size-cells = <0>; panel@0 {{ panel-init-sequence = <{cells}>; }}; }};\n"
            )
        }
        "ESPHome" => format!("display:\n  - platform: st7701s\n    init_sequence:\n{body}"),
        "WriteComm" => format!("void init(void)\n{{\n{body}}}\n"),
        "ESP-IDF" | "MediaTek" | "Arduino" => format!("static const row_t init[] = {{\n{body}}};\n"),
        _ => body,
    };
    text.into_bytes()
}

//! Nothing is dropped or invented without a word.

use crate::formats::blob;
use crate::{assert_warns, one, script, script_of, try_one};
use panelgate_panel::ImportOptions;

#[test]
fn doubtful_statements_are_named_with_their_lines() {
    let cases = [
        (
            "WriteComm(0x11);\nFrob(0xB0); WriteData(1);",
            "11",
            "import-unread",
            "a:2: cannot read `WriteData(1)`",
        ),
        (
            "WriteComm(0x11);\nWriteComm(B0); WriteData(1);",
            "11",
            "import-unread",
            "a:2: cannot read `WriteComm(B0)`",
        ),
        ("WriteComm(0x36);\nWriteData(0x100);", "36", "import-unread", "a:2:"),
        ("WriteComm(0x36);\nWriteData(010);", "36", "import-unread", "a:2:"),
        ("t[] = {\n{0xB0,1,{1},\n{0x11,0,{}},\n{0x29,0,{}}};", "11; 29", "import-unread", "a:2:"),
        ("R11\nRB0 1G", "11", "import-unread", "a:2:"),
        ("command 0x11\ncommand 0x36 256", "11", "import-unread", "a:2:"),
        ("\nGP_COMMAD_PA(3); W_D(0xB0); W_D(1);", "B0 01", "import-count", "a:2: the count is 3 but 2"),
        ("\nDSI_CMD(1,0xB0); DSI_PA(1);", "B0 01", "import-count", "a:2: the count is 1 but 2"),
        ("\n{0xB0, 1, {1, 2}},", "B0 01", "import-count", "a:2: the count is 1 but 2"),
        ("\n{0xB0, (uint8_t[]){1}, 2, 0},", "B0 01", "import-count", "a:2: the count is 2 but 1"),
        ("WRITE_COMMAND_8, 0xB0,\nWRITE_BYTES, 3, 1, 2,", "B0 01 02", "import-count", "a:2:"),
        ("GP_COMMAD_PA(1); W_D(0x11);\nW_C(0xBD); W_D(0); W_D(0);", "11", "import-bridge", "a:2:"),
        ("W_C(0xBC); W_D(1); W_D(0); W_C(0xBF); W_D(0x11);", "11", "import-bridge", "a:1:"),
        ("R11\n#if 0\nR28\n#else\nR29\n#endif", "11; 29", "import-branch", "a:2:"),
        ("WriteComm(0xB0);\nfor (i = 0; i < 3; i++) WriteData(1);", "B0 01", "import-unread", "a:2:"),
        ("panel-init-sequence = [05 00 01 11\n32 00 01 00];", "11", "import-unread", "a:2:"),
        ("void init() { WriteComm(0x11); }\nDelay(10);", "11", "import-unread", "a:2:"),
        ("R11\n#include \"gamma.inc\"", "11", "import-include", "a:2:"),
        (
            "p { panel-init-sequence = [05 00 01 11]; };\n/include/ \"a.dtsi\"\n/ { };",
            "11",
            "import-include",
            "a:2:",
        ),
        ("\nSSD_Number(3); SSD_CMD(0xB0); SSD_PAR(1);", "B0 01", "import-count", "a:2:"),
        ("p { panel-init-sequence = [\n15 00 03 B0 01 02]; };", "B0 01 02", "import-count", "a:2:"),
        ("init_sequence:\n- [0x36, 0]", "36 00; 11; delay 120; 29", "import-assumed", "sleep-out"),
    ];
    for (file, lines, rule, words) in cases {
        let imported = one(file);
        assert_eq!(script(&imported), lines, "{file}");
        assert_warns(&imported, rule, &[words]);
    }
}

#[test]
fn quirks_are_read_as_their_drivers_read_them() {
    let cases = [
        ("{0x11, (uint8_t[]){0x00}, 0, 120},", "11; delay 120"),
        (
            "#define REGFLAG_DELAY 0xFE\n{0xFE,1,{5}},{REGFLAG_DELAY,9,{}},{0xFF,0,{}},{REGFLAG_END_OF_TABLE,0,{}}",
            "FE 05; delay 9; FF",
        ),
        ("# if in doubt\ncommand 17\ncommand 0x36 10", "11; 36 0A"),
        ("W_C(0xB0); W_D(1); // W_D(2);\nW_C(0x11); /* W_C(0x29); */", "B0 01; 11"),
        (
            "WriteComm(0xF000);WriteData(0x55);WriteComm(0xF001);WriteData(0xAA);WriteComm(0x1100);",
            "F0 55 AA; 11",
        ),
        ("void gamma(void) { WriteComm(0xE0); }\nvoid init(void) { gamma(); WriteComm(0x11); }", "E0; 11"),
    ];
    for (file, lines) in cases {
        assert_eq!(script(&one(file)), lines, "{file}");
    }
}

#[test]
fn a_power_off_routine_is_the_exit_sequence() {
    let text = "void off(void)\n{ WriteComm(0x28); WriteComm(0x10); }\nvoid on(void)\n{ WriteComm(0x11); }";
    for file in [text.to_owned(), text.replace(['{', '}'], "")] {
        let imported = one(file);
        assert_eq!((script(&imported), script_of(&imported, "exit")), ("11".into(), "28; 10".into()));
    }
}

#[test]
fn text_from_a_file_stays_in_its_comment() {
    let files = [("x\"\"\"\n[power]\\".to_owned(), b"R11\nsay \"\"\" \\n 29 \x7F\x08 '''\nR28".to_vec())];
    let imported = panelgate_panel::import(&files, &ImportOptions::default()).unwrap();
    assert_eq!(script(&imported), "11; 28");
    assert!(!imported.text.parse::<toml::Table>().unwrap().contains_key("power"));
}

#[test]
fn broken_and_oversized_files_are_refused() {
    let nested = "nested more than 32 deep";
    let cases = [
        ("Dear customer".to_owned(), None, "no init script or timing"),
        ("R11\n/* R29".into(), Some(2), "never closed"),
        ("R11\ndelay 70000".into(), Some(2), "70000"),
        ("R11\ndelay 65536".into(), Some(2), "65536 ms"),
        ("panel-init-sequence = [05 00 01 11\n39 00 04 B0 00];".into(), Some(2), "length is 4 but 2"),
        ("panel-init-sequence = [39 00 02 B0 00\nAA 05 00 01 11];".into(), Some(2), "no DSI packet type"),
        ("panel-init-sequence = [05 00 01\n1G];".into(), Some(2), "`1G`"),
        ("hactive = <1>\nvactive = <2>;".into(), Some(2), "no `;`"),
        ("Modeline \"x\" 30 480 470 540 600 800 834 836 856".into(), Some(1), "rising"),
        (" ".repeat((16 << 20) + 1), None, "larger than 16 MB"),
        ("{".repeat(33), Some(1), nested),
        ("#if 1\n".repeat(33), Some(33), nested),
        (format!("a = <1>; {}", "n {".repeat(33)), Some(1), nested),
        (format!("init_sequence: {}{}", "[".repeat(33), "]".repeat(33)), Some(1), nested),
        (format!("RB0{}", " 00".repeat(65_535)), Some(1), "a packet holds"),
        (format!("RB0{}", " 00".repeat(65_535)), Some(1), "65535 bytes"),
        (format!("init_sequence: {}", "[".repeat(1000)), Some(1), nested),
        (format!("RB0{}\n", " 00".repeat(60_000)).repeat(18), Some(18), "1048576 script bytes"),
        ("void f() { W_C(1); }".repeat(257), Some(1), "256 tables"),
    ];
    for (file, line, cause) in cases {
        let error = try_one(file).unwrap_err();
        assert!(error.line == line && error.cause.contains(cause), "{cause}: {error}");
    }
}

#[test]
fn a_blob_that_is_cut_short_or_nested_too_deep_is_refused() {
    let script = [("panel-init-sequence", &[5, 0, 1, 0x11][..])];
    let whole = blob(1, &script);
    for length in 4..whole.len() {
        assert!(try_one(&whole[..length]).unwrap_err().cause.contains("damaged"), "{length}");
    }
    assert!(try_one(blob(10_000, &script)).unwrap_err().cause.contains("nested more than 32 deep"));
}

//! Importing vendor files.

mod faults;
mod files;
mod formats;
mod random;
mod settings;
mod variants;

use panelgate_panel::{Description, ImportOptions, Imported, InputError, import};

const MODELINE: &str = "Modeline \"480x800\" 30.816 480 530 540 600 800 834 836 856 -hsync +vsync\n";

/// A made-up file in `tests/vendor`.
fn vendor(name: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/vendor/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn try_with(files: &[&[u8]], options: &ImportOptions) -> Result<Imported, InputError> {
    let files: Vec<_> =
        files.iter().zip('a'..).map(|(bytes, name)| (name.to_string(), bytes.to_vec())).collect();
    import(&files, options)
}

fn try_one(file: impl AsRef<[u8]>) -> Result<Imported, InputError> {
    try_with(&[file.as_ref()], &ImportOptions::default())
}

fn one(file: impl AsRef<[u8]>) -> Imported {
    try_one(file).unwrap()
}

/// The lines of a script, without comments and joined by `; `.
fn script_of(imported: &Imported, table: &str) -> String {
    let document: toml::Table = imported.text.parse().unwrap();
    let text = document[table]["script"].as_str().unwrap();
    text.lines().filter(|line| !line.starts_with('#')).collect::<Vec<_>>().join("; ")
}

fn script(imported: &Imported) -> String {
    script_of(imported, "init")
}

fn described(imported: &Imported) -> Description {
    Description::parse("imported", &imported.text).unwrap()
}

#[track_caller]
fn assert_warns(imported: &Imported, rule: &str, words: &[&str]) {
    let mut messages = imported.findings.iter().filter(|it| it.rule == rule).map(|it| &it.message);
    assert!(messages.any(|message| words.iter().all(|word| message.contains(word))), "{}", imported.text);
}

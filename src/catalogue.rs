//! `list`, `new` and `completions`.

use crate::args::Cli;
use crate::report::Report;
use clap::CommandFactory;
use clap_complete::Shell;
use panelgate_bsp::{Board, shipped_file};
use panelgate_panel::spelling::{quoted, suggest};
use panelgate_panel::{Controller, InputError, Preset};
use serde_json::json;

pub fn list(report: &mut Report) {
    let mut section = |title: &str, rows: Vec<(&str, &str)>| {
        report.say(format!("{title}:"));
        rows.iter().for_each(|(name, summary)| report.say(format!("  {name:<18}{summary}")));
        let rows: Vec<_> =
            rows.iter().map(|(name, summary)| json!({"name": name, "summary": summary})).collect();
        report.set(&title.to_lowercase(), rows);
    };
    section("Presets", Preset::all().iter().map(|it| (it.name, it.summary)).collect());
    section("Controllers", Controller::all().iter().map(|it| (it.name, it.summary)).collect());
    section("Boards", Board::all().iter().map(|it| (&*it.name, &*it.summary)).collect());
}

pub fn new(name: &str, report: &mut Report) -> Result<(), InputError> {
    let text = Preset::named(name).map(|preset| preset.text).or(shipped_file(name)).ok_or_else(|| {
        let presets = Preset::all().iter().map(|preset| preset.name);
        let names = Vec::from_iter(presets.chain(Board::all().iter().map(|board| &*board.name)));
        InputError::new(
            "new",
            format!("there is no preset, board or pin map {}", quoted(name)),
            suggest(name, &names),
        )
    })?;
    report.say(text);
    report.set("description", text);
    Ok(())
}

pub fn completions(shell: Shell, report: &mut Report) {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "panelgate", &mut script);
    let script = String::from_utf8_lossy(&script);
    report.say(&script);
    report.set("script", &script);
}

//! The `panelgate` command.

mod args;
mod catalogue;
mod decode;
mod import;
mod job;
mod live;
mod picture;
mod report;
mod serve;
mod spinner;
mod summary;

use args::{Cli, Command};
use clap::Parser;
use job::Job;
use panelgate_bsp::Error;
use report::Report;
use spinner::Spinner;
use std::process::ExitCode;

fn main() -> ExitCode {
    let mut report = Report::default();
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(error) if error.use_stderr() && std::env::args_os().any(|arg| arg == "--json") => {
            report.fail("usage", error.to_string(), 2);
            return report.print(true);
        }
        Err(error) => error.exit(),
    };
    let spinner = Spinner::new();
    let result = execute(&cli, &spinner, &mut report);
    drop(spinner);
    if let Err(error) = result {
        let rule = if matches!(error, Error::Input(_)) { "input" } else { "tool" };
        report.fail(rule, error.to_string(), error.exit_code());
    }
    report.print(cli.common.json)
}

fn execute(cli: &Cli, spinner: &Spinner, report: &mut Report) -> Result<(), Error> {
    let panel = match &cli.command {
        Command::List => {
            catalogue::list(report);
            return Ok(());
        }
        Command::Completions { shell } => {
            catalogue::completions(*shell, report);
            return Ok(());
        }
        Command::New { preset } => return Ok(catalogue::new(preset, report)?),
        Command::Decode(args) => return decode::run(args, &cli.common, spinner, report),
        Command::Import(args) => return Ok(import::run(args, report)?),
        Command::Live(live) => return live::run(live, &cli.common, spinner, report),
        Command::Check { panel }
        | Command::Verilog { panel, .. }
        | Command::Wiring { panel }
        | Command::Sim { panel, .. }
        | Command::Build { panel }
        | Command::Run { panel, .. }
        | Command::Flash { panel, .. } => panel,
    };
    let builds = matches!(cli.command, Command::Build { .. } | Command::Run { .. } | Command::Flash { .. });
    let simulates = matches!(cli.command, Command::Sim { .. } | Command::Run { .. });
    let Some(mut job) = Job::plan(panel, &cli.common, (builds, simulates), spinner, report)? else {
        return Ok(());
    };
    match &cli.command {
        Command::Completions { .. }
        | Command::List
        | Command::New { .. }
        | Command::Import(_)
        | Command::Decode(_)
        | Command::Live(_) => Ok(()),
        Command::Check { .. } => {
            job.check();
            Ok(())
        }
        Command::Verilog { core, .. } if core.core => job.core(core),
        Command::Verilog { .. } => job.verilog(),
        Command::Sim { sim, serve: true, .. } => job.serve(sim),
        Command::Wiring { .. } => job.wiring(),
        Command::Sim { sim, .. } => job.simulate(sim),
        Command::Build { .. } => job.build().map(drop),
        Command::Run { sim, .. } => job.run(sim),
        Command::Flash { dry_run, .. } => job.flash(*dry_run),
    }
}

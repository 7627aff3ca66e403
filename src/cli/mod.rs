//! The command line: arguments, messages and exit status. Not part of the library's interface.

mod args;
mod console;
mod disk;
mod regimens;
mod runs;
mod scenarios;
mod studies;
mod threads;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use color_eyre::Result;
use color_eyre::config::{HookBuilder, Theme};

use crate::files::{Error, InputError};
use args::{Cli, Command};

/// A failure that is neither the input's fault nor the program's.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Unfinished(String);

/// Runs the command that the process was started with.
#[must_use]
pub fn main() -> ExitCode {
    let Err(report) = run(Cli::parse()) else {
        return ExitCode::SUCCESS;
    };
    let bad_input =
        report.is::<InputError>() || matches!(report.downcast_ref(), Some(Error::Input(_)));
    if bad_input || report.is::<Error>() || report.is::<Unfinished>() {
        console::say(&format!("error: {report:#}"));
    } else {
        console::say(&format!("error: {report:?}"));
    }
    ExitCode::from(if bad_input { 2 } else { 1 })
}

fn run(cli: Cli) -> Result<()> {
    let theme = if console::is_colourful() {
        Theme::dark()
    } else {
        Theme::new()
    };
    HookBuilder::default()
        .theme(theme)
        .display_env_section(false)
        .install()?;
    match cli.command {
        None => runs::dashboard(&cli.dashboard),
        Some(Command::Run(args)) => runs::run(&args),
        Some(Command::Simulate(args)) => regimens::simulate(&args),
        Some(Command::Export(args)) => regimens::export(&args),
        Some(Command::Open(args)) => runs::open(&args),
        Some(Command::Report(args)) => regimens::report(&args),
        Some(Command::Compare(args)) => studies::compare(&args),
        Some(Command::Robustness(args)) => studies::robustness(&args),
        Some(Command::Tune(args)) => studies::tune(&args),
        Some(Command::Reproduce(args)) => studies::reproduce(&args),
        Some(Command::Stress(args)) => studies::stress(&args),
        Some(Command::Init(args)) => scenarios::init(&args),
        Some(Command::Check(args)) => scenarios::check(&args),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "tamossa", &mut script);
            console::print(&String::from_utf8_lossy(&script))
        }
    }
}

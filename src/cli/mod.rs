//! The command line: arguments, messages and exit status. Not part of the library's interface.

mod args;
mod console;
mod disk;
mod failure;
mod manual;
mod models;
mod patients;
mod regimens;
mod runs;
mod scenarios;
mod stress;
mod studies;
mod threads;
mod trial;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use color_eyre::Result;
use color_eyre::config::{HookBuilder, Theme};

use args::{Cli, Command};

/// Runs the command that the process was started with.
#[must_use]
pub fn main() -> ExitCode {
    match run(Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(report) => {
            console::say(&failure::message(&report));
            failure::exit_code(&report)
        }
    }
}

fn install_error_hook() -> Result<()> {
    let theme = if console::is_colourful() {
        Theme::dark()
    } else {
        Theme::new()
    };
    HookBuilder::default()
        .theme(theme)
        .display_env_section(false)
        .install()
}

fn run(cli: Cli) -> Result<()> {
    install_error_hook()?;
    match cli.command {
        None => runs::dashboard(&cli.dashboard),
        Some(Command::Run(args)) => runs::run(&args),
        Some(Command::Fit(args)) => patients::fit(&args),
        Some(Command::Simulate(args)) => regimens::simulate(&args),
        Some(Command::Export(args)) => regimens::export(&args),
        Some(Command::Open(args)) => runs::open(&args),
        Some(Command::Report(args)) => regimens::report(&args),
        Some(Command::Compare(args)) => studies::compare(&args),
        Some(Command::Robustness(args)) => studies::robustness(&args),
        Some(Command::Tune(args)) => studies::tune(&args),
        Some(Command::Reproduce(args)) => studies::reproduce(&args),
        Some(Command::Stress(args)) => stress::stress(&args),
        Some(Command::Trial(args)) => trial::trial(&args),
        Some(Command::Init(args)) => scenarios::init(&args),
        Some(Command::Check(args)) => scenarios::check(&args),
        Some(Command::Completions { shell }) => completions(shell),
        Some(Command::Man) => console::print(&manual::page()?),
    }
}

fn completions(shell: clap_complete::Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "tamossa", &mut script);
    console::print(&String::from_utf8_lossy(&script))
}

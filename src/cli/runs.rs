//! The commands that optimize one scenario, on screen or off.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::atomic::Ordering;

use clap::CommandFactory;
use color_eyre::Result;

use super::args;
use super::console::{self, Bar};
use super::disk::Disk;
use super::failure::unfinished;
use super::threads::{self, Screen};
use crate::dashboard::{self, Look, State};
use crate::files::{InputError, suggestion};
use crate::planning::{Options, Phase, Run, mildest, optimize_watched};
use crate::report::sentences::{figures, patient};
use crate::report::terminal;
use crate::scenario::{Regimen, Scenario, builtin};
use crate::store::{json, read};

impl args::Search {
    /// Starts the threads and reads the scenario, which is the built-in `default` if none is named.
    pub fn prepare(&self, disk: &mut Disk, default: &str, screen: Screen) -> Result<Scenario> {
        threads::start(self.threads.count, screen)?;
        let path = self.scenario.as_deref().unwrap_or(Path::new(default));
        let scenario = disk.read(|notes| Scenario::load_noting(path, notes))?;
        scenario
            .check_effect()
            .map_err(|error| error.in_file(path))?;
        Ok(scenario)
    }

    pub fn options(&self) -> Options {
        Options {
            seed: self.seed,
            evaluations: self.evaluations,
            ..Options::default()
        }
    }
}

impl args::SearchArgs {
    fn options(&self, search: &args::Search) -> Options {
        Options {
            algorithm: self.algorithm,
            refine: !self.no_refine,
            harder: self.harder,
            against_fixed: self.against_fixed,
            ..search.options()
        }
    }
}

fn check_against_fixed(scenario: &Scenario, options: &Options) -> Result<(), InputError> {
    if options.against_fixed && scenario.protocol().is_none() {
        let problem = "needs a scenario with a [protocol]; this one's doses are fixed already";
        return Err(InputError::at("--against-fixed", problem));
    }
    Ok(())
}

fn has_terminal() -> bool {
    io::stdin().is_terminal()
        && io::stdout().is_terminal()
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// A word that is no file may be a misspelt command as well as a misspelt scenario.
fn refuse_unknown_word(path: &Path) -> Result<(), InputError> {
    let word = path.to_string_lossy();
    if path.exists() || path.extension().is_some() || builtin::text(&word).is_some() {
        return Ok(());
    }
    let cli = args::Cli::command();
    let mut known: Vec<&str> = cli.get_subcommands().map(clap::Command::get_name).collect();
    known.extend(builtin::names());
    let fix = suggestion(&word, &known);
    let problem = format!("is no command, file or built-in scenario; {fix}");
    Err(InputError::new(problem).in_file(path))
}

pub fn dashboard(args: &args::Dashboard) -> Result<()> {
    if let Some(path) = &args.search.scenario {
        refuse_unknown_word(path)?;
    }
    let mut disk = Disk::default();
    if !has_terminal() {
        let scenario = args.search.prepare(&mut disk, "default", Screen::Off)?;
        let scenario = args
            .patient
            .apply(scenario, args.id.as_deref(), &mut disk)?;
        return headless(
            &disk,
            &scenario,
            &args.method.options(&args.search),
            None,
            false,
        );
    }
    let scenario = args.search.prepare(&mut disk, "default", Screen::On)?;
    let options = args.method.options(&args.search);
    check_against_fixed(&scenario, &options)?;
    let mut state = match args.patient.planning(args.id.as_deref(), &mut disk)? {
        Some(planning) => {
            disk.read(|notes| State::for_data(&scenario, options, planning, notes))?
        }
        None => State::new(scenario, options),
    };
    state.inputs = disk.inputs;
    if let Some(path) = &args.search.scenario {
        state.follow(path);
    }
    show(state, args.ascii)
}

pub fn open(args: &args::Open) -> Result<()> {
    let mut disk = Disk::default();
    let run = disk.read(|notes| read::run(&args.run, notes))?;
    if !has_terminal() {
        return console::print(&terminal::run_text(&run));
    }
    let mut state = State::opened(run);
    state.inputs = disk.inputs;
    state.opened_from.add(&args.run);
    show(state, args.ascii)
}

fn show(state: State, ascii: bool) -> Result<()> {
    let colour = console::wants_colour();
    let ending = dashboard::show(state, Look { ascii, colour })?;
    console::print(&ending.summary)?;
    if !ending.quit {
        return Err(unfinished("ended by a signal, or the terminal was closed"));
    }
    Ok(())
}

pub fn run(args: &args::Run) -> Result<()> {
    let mut disk = Disk::default();
    let scenario = args.search.prepare(&mut disk, "default", Screen::Off)?;
    let scenario = args
        .patient
        .apply(scenario, args.id.as_deref(), &mut disk)?;
    let options = args.method.options(&args.search);
    headless(&disk, &scenario, &options, args.out.as_deref(), args.json)
}

fn headless(
    disk: &Disk,
    scenario: &Scenario,
    options: &Options,
    out: Option<&Path>,
    as_json: bool,
) -> Result<()> {
    check_against_fixed(scenario, options)?;
    if let Some(path) = out {
        disk.check_output(path)?;
    }
    let run = optimize_with_bar(scenario, options)?;

    let is_wanted = as_json || out.is_some();
    let document = if is_wanted {
        json::document(&run.scenario, &run)
    } else {
        String::new()
    };
    // The result is printed even if it cannot be saved.
    let saved = match out {
        Some(path) => disk.save(path, &document),
        None => Ok(()),
    };
    if as_json {
        console::print(&document)?;
    } else {
        console::print(&terminal::run_text(&run))?;
    }
    saved?;
    if run.interrupted {
        return Err(unfinished("interrupted; the result is the front so far"));
    }
    require_front(&run)
}

/// Optimizes until the budget is spent or Ctrl-C is pressed.
fn optimize_with_bar(scenario: &Scenario, options: &Options) -> Result<Run> {
    let interrupted = console::interruption()?;
    let bar = Bar::new();
    let show = |phase: Phase, done: f64| {
        bar.show(phase.doing(), done);
        if interrupted.load(Ordering::Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    Ok(optimize_watched(scenario, options, &mut |progress| {
        show(progress.record.phase, progress.done)
    }))
}

/// Fails, naming the limit that binds, if the run found nothing feasible.
pub fn require_front(run: &Run) -> Result<()> {
    if run.front.iter().any(Regimen::can_be_picked) {
        return Ok(());
    }
    let mut lines = vec!["no feasible regimen was found. The nearest miss:".to_owned()];
    if let Some(miss) = run.nearest_miss.as_ref().or(run.front.first()) {
        for (_, reason) in figures::verdict(&run.scenario, miss) {
            lines.push(format!("  {reason}"));
        }
    }
    let miss = run.nearest_miss.as_ref();
    if miss.is_some_and(|miss| miss.outcome.failure.is_some()) {
        lines.push("Check the model's equations, its values and its unit of time.".to_owned());
    } else if let Some(line) = patient::delay_line(run, |days| format!("--delay {days}")) {
        lines.push(line);
    } else {
        lines.push(advice(&run.scenario).to_owned());
    }
    Err(unfinished(lines.join("\n")))
}

/// What to try after a search that found nothing feasible.
fn advice(scenario: &Scenario) -> &'static str {
    if mildest(scenario).outcome.feasible && scenario.cohort.safety.is_none() {
        "The smallest doses keep the limits, so give the search more evaluations, or let it refine."
    } else if scenario.description().less_is_safer {
        "Lower the smallest doses, or loosen that limit."
    } else {
        "Widen the range of the doses, or loosen that limit."
    }
}

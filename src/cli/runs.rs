//! The commands that optimize one scenario, on screen or off.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::atomic::Ordering;

use color_eyre::Result;

use super::console::{self, Bar};
use super::disk::Disk;
use super::{Unfinished, args, threads};
use crate::dashboard::{self, Look, State};
use crate::files::{InputError, suggestion};
use crate::planning::{Options, Phase, Run, mildest, optimize_watched};
use crate::report::{figures, summary};
use crate::scenario::{Regimen, Scenario, builtin};
use crate::store::{json, read};

impl args::Search {
    /// Starts the threads and reads the scenario.
    pub fn prepare(
        &self,
        disk: &mut Disk,
        default: &str,
        on_screen: bool,
    ) -> Result<(Scenario, Options)> {
        threads::start(self.threads, on_screen)?;
        let scenario = disk.read(|notes| {
            Scenario::load_noting(
                self.scenario.as_deref().unwrap_or(Path::new(default)),
                notes,
            )
        })?;
        Ok((
            scenario,
            Options {
                seed: self.seed,
                evaluations: self.evaluations,
                ..Options::default()
            },
        ))
    }
}

impl args::Method {
    fn apply(&self, options: &Options) -> Options {
        Options {
            algorithm: self.algorithm,
            refine: !self.no_refine,
            ..options.clone()
        }
    }
}

fn has_terminal() -> bool {
    io::stdin().is_terminal()
        && io::stdout().is_terminal()
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

pub fn dashboard(args: &args::Dashboard) -> Result<()> {
    // A word that is no file may be a misspelt command as well as a misspelt scenario.
    if let Some(path) = args
        .search
        .scenario
        .as_deref()
        .filter(|path| !path.exists() && path.extension().is_none())
    {
        let (word, commands) = (
            path.to_string_lossy(),
            <args::Cli as clap::CommandFactory>::command(),
        );
        let known: Vec<&str> = commands
            .get_subcommands()
            .map(clap::Command::get_name)
            .chain(builtin::names())
            .collect();
        if builtin::text(&word).is_none() {
            return Err(InputError::new(format!(
                "is no command, file or built-in scenario; {}",
                suggestion(&word, &known)
            ))
            .in_file(path)
            .into());
        }
    }
    if !has_terminal() {
        return headless(&args.search, &args.method, None, false);
    }
    let mut disk = Disk::default();
    let (scenario, options) = args.search.prepare(&mut disk, "default", true)?;
    let mut state = State::new(scenario, args.method.apply(&options));
    state.inputs = disk.inputs;
    show(state, args.ascii)
}

pub fn open(args: &args::Open) -> Result<()> {
    let mut disk = Disk::default();
    let run = disk.read(|notes| read::run(&args.run, notes))?;
    if !has_terminal() {
        return console::print(&summary::run_text(&run));
    }
    let mut state = State::opened(run);
    state.inputs = disk.inputs;
    state.opened_from.add(&args.run);
    show(state, args.ascii)
}

fn show(state: State, ascii: bool) -> Result<()> {
    let ending = dashboard::show(
        state,
        Look {
            ascii,
            colour: console::wants_colour(),
        },
    )?;
    console::print(&ending.summary)?;
    if ending.quit {
        Ok(())
    } else {
        Err(Unfinished("ended by a signal, or the terminal was closed".to_owned()).into())
    }
}

pub fn run(args: &args::Run) -> Result<()> {
    headless(&args.search, &args.method, args.out.as_deref(), args.json)
}

fn headless(
    search: &args::Search,
    method: &args::Method,
    out: Option<&Path>,
    as_json: bool,
) -> Result<()> {
    let mut disk = Disk::default();
    let (scenario, options) = search.prepare(&mut disk, "default", false)?;
    if let Some(path) = out {
        disk.check_output(path)?;
    }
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
    let budget = options.budget_for(&scenario) as f64;
    let run = optimize_watched(
        &scenario,
        &method.apply(&options),
        &mut |progress| show(progress.record.phase, progress.done),
        &|evaluations| show(Phase::Search, evaluations as f64 / budget),
    );
    drop(bar);
    let document = if as_json || out.is_some() {
        json::document(&run)
    } else {
        String::new()
    };
    // The result is printed even if it cannot be saved.
    let saved = out.map(|path| disk.save(path, &document)).transpose();
    console::print(&if as_json {
        document
    } else {
        summary::run_text(&run)
    })?;
    saved?;
    if run.interrupted {
        return Err(Unfinished("interrupted; the result is the front so far".to_owned()).into());
    }
    require_front(&run)
}

/// Fails, naming the limit that binds, if the run found nothing feasible.
pub fn require_front(run: &Run) -> Result<()> {
    if run.front.iter().any(Regimen::can_be_picked) {
        return Ok(());
    }
    let verdicts = run
        .nearest_miss
        .as_ref()
        .or(run.front.first())
        .into_iter()
        .flat_map(|miss| figures::verdict(&run.scenario, miss));
    let reasons: String = verdicts
        .flat_map(|(_, text)| ["\n  ".to_owned(), text])
        .collect();
    let advice = if mildest(&run.scenario).outcome.feasible && run.scenario.cohort.safety.is_none()
    {
        "The smallest doses keep the limits, so give the search more evaluations, or let it refine."
    } else if run.scenario.description().less_is_safer {
        "Lower the smallest doses, or loosen that limit."
    } else {
        "Widen the range of the doses, or loosen that limit."
    };
    Err(Unfinished(format!(
        "no feasible regimen was found. The nearest miss:{reasons}\n{advice}"
    ))
    .into())
}

//! The commands that run the paper's experiments.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use color_eyre::Result;

use super::args;
use super::console::{self, Bar};
use super::disk::{Disk, PAGE};
use super::failure::unfinished;
use super::threads::Screen;
use crate::files::InputError;
use crate::planning::Options;
use crate::report::studies::{Reproduction, Study};
use crate::scenario::Scenario;
use crate::search::Algorithm;
use crate::store::{csv, json};
use crate::study::levers::Levers;
use crate::study::replicates::Design;
use crate::study::robustness::Plan;
use crate::study::{compare, robustness, tune};

/// The paper's changes to the tumor, in percent.
const PAPER_CHANGES: [f64; 2] = [10.0, -10.0];
const RUNS: &str = "runs.csv";

/// A study whose input has been read and whose output folder has been checked.
struct Prepared<'a> {
    args: &'a args::Study,
    scenario: Scenario,
    options: Options,
    interrupted: Arc<AtomicBool>,
    disk: Disk,
}

impl<'a> Prepared<'a> {
    fn new(args: &'a args::Study, default_scenario: &str, algorithm: Algorithm) -> Result<Self> {
        let mut disk = Disk::default();
        let scenario = args
            .search
            .prepare(&mut disk, default_scenario, Screen::Off)?;
        if let Some(folder) = &args.out {
            disk.check_folder(folder, &[PAGE, RUNS])?;
        }
        let options = Options {
            algorithm,
            refine: args.refine,
            ..args.search.options()
        };
        Ok(Self {
            args,
            scenario,
            options,
            interrupted: console::interruption()?,
            disk,
        })
    }

    /// Runs `study` under a progress bar that says what it is `doing`.
    fn run<S>(&self, doing: &'static str, study: impl FnOnce(&Design) -> S) -> S {
        let bar = Bar::new();
        let progress = |done: f64| bar.show(doing, done);
        study(&Design {
            scenario: &self.scenario,
            options: self.options.clone(),
            seeds: self.args.seeds,
            interrupted: &self.interrupted,
            progress: &progress,
        })
    }

    /// Saves and prints the results. They are printed even if they cannot be saved.
    fn finish<S: Study>(&self, study: &S) -> Result<()> {
        let page = study.page();
        let document = json::document(&self.scenario, study);
        let runs = csv::write(&study.run_table());
        let mut saved = Ok(());
        if let Some(folder) = &self.args.out {
            let extra = vec![
                (format!("{}.json", S::NAME), document.clone()),
                (RUNS.to_owned(), runs.clone()),
            ];
            saved = self.disk.save_page(folder, &page, extra);
        }
        if self.args.json {
            console::print(&document)?;
        } else if self.args.csv {
            console::print(&runs)?;
        } else {
            console::print(&page.text())?;
        }
        saved?;
        require_results(study)
    }
}

/// Fails if the study was cut short or found nothing.
fn require_results(study: &impl Study) -> Result<()> {
    if study.facts().interrupted {
        let reason = "interrupted; the results are of the runs that had finished";
        return Err(unfinished(reason));
    }
    let groups = study.groups();
    let mut replicates = groups.iter().flat_map(|group| group.replicates);
    if replicates.all(|replicate| replicate.points.is_empty()) {
        let reason = "no run found a feasible regimen; `tamossa run` says which limit binds";
        return Err(unfinished(reason));
    }
    Ok(())
}

pub fn compare(args: &args::Compare) -> Result<()> {
    let algorithms: Vec<Algorithm> = if args.algorithms.is_empty() {
        Algorithm::all().collect()
    } else {
        args.algorithms.clone()
    };
    for (index, algorithm) in algorithms.iter().enumerate() {
        if algorithms[..index].contains(algorithm) {
            let problem = format!("`{algorithm}` is repeated; name each once");
            return Err(InputError::at("--algorithms", problem).into());
        }
    }
    let study = Prepared::new(&args.study, "default", Algorithm::default())?;
    let result = study.run("comparing", |design| compare::compare(design, &algorithms));
    study.finish(&result)
}

pub fn robustness(args: &args::Robustness) -> Result<()> {
    let study = Prepared::new(&args.study, "default", args.algorithm)?;
    let changes: &[f64] = if args.change.is_empty() {
        &PAPER_CHANGES
    } else {
        &args.change
    };
    let levers = Levers::named(&study.scenario, &args.parameter)?;
    let plan = Plan::new(&study.scenario, levers, changes)?;
    let result = study.run("changing the patient", |design| {
        robustness::robustness(design, plan)
    });
    study.finish(&result)
}

pub fn tune(args: &args::Tune) -> Result<()> {
    if args.study.search.evaluations.is_some() {
        let problem = "the design sets each run's budget; leave this out";
        return Err(InputError::at("--evaluations", problem).into());
    }
    let study = Prepared::new(&args.study, "default", args.algorithm)?;
    let experiments = tune::experiments(&study.scenario)?;
    let result = study.run("tuning", |design| tune::tune(design, &experiments));
    study.finish(&result)
}

pub fn reproduce(args: &args::Study) -> Result<()> {
    let study = Prepared::new(args, "paper", Algorithm::default())?;
    let algorithms: Vec<Algorithm> = Algorithm::all().collect();
    let plan = match Levers::usual(&study.scenario) {
        Some(levers) => Some(Plan::new(&study.scenario, levers, &PAPER_CHANGES)?),
        None => None,
    };
    let experiments = tune::experiments(&study.scenario)?;

    let compare = study.run("1/3 comparing", |design| {
        compare::compare(design, &algorithms)
    });
    let robustness = study.run("2/3 changing the patient", |design| {
        plan.map(|plan| robustness::robustness(design, plan))
    });
    let tune = study.run("3/3 tuning", |design| tune::tune(design, &experiments));
    study.finish(&Reproduction {
        compare,
        robustness,
        tune,
    })
}

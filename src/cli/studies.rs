//! The commands that run the paper's experiments.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use color_eyre::Result;
use serde_json::Value;

use super::console::{self, Bar};
use super::disk::Disk;
use super::{Unfinished, args, regimens, threads};
use crate::files::InputError;
use crate::planning::Options;
use crate::planning::Threads;
use crate::report;
use crate::report::page::Page;
use crate::report::studies::{Reproduction, Study};
use crate::scenario::{Purpose, Scenario};
use crate::search::Algorithm;
use crate::store::{csv, json};
use crate::study::trials::Design;
use crate::study::{compare, robustness, stress, tune};

/// The paper's changes to the tumor, in percent.
const CHANGES: [f64; 2] = [10.0, -10.0];
const PAGE: &str = "report.html";
const RUNS: &str = "runs.csv";
const STRESS: &str = "stress.json";

/// A study whose input has been read and whose output folder has been checked.
struct Bench<'a> {
    args: &'a args::Study,
    scenario: Scenario,
    options: Options,
    interrupted: Arc<AtomicBool>,
    disk: Disk,
}

impl<'a> Bench<'a> {
    fn new(args: &'a args::Study, default_scenario: &str, algorithm: Algorithm) -> Result<Self> {
        let mut disk = Disk::default();
        let (scenario, options) = args.search.prepare(&mut disk, default_scenario, false)?;
        if let Some(folder) = &args.out {
            disk.check_folder(folder, &[PAGE, RUNS])?;
        }
        Ok(Self {
            disk,
            args,
            scenario,
            options: Options {
                algorithm,
                refine: args.refine,
                ..options
            },
            interrupted: console::interruption()?,
        })
    }

    fn run<S>(&self, doing: &'static str, study: impl FnOnce(&Design) -> S) -> S {
        let (bar, seeds) = (Bar::new(), self.args.seeds);
        let progress = |done: f64| bar.show(doing, done);
        study(&Design {
            scenario: &self.scenario,
            options: self.options.clone(),
            seeds,
            interrupted: &self.interrupted,
            progress: &progress,
        })
    }

    fn finish<S: Study>(&self, study: &S) -> Result<()> {
        let (page, document, runs) = (
            study.page(),
            json::document(study),
            csv::write(&study.run_table()),
        );
        let extra = vec![
            (format!("{}.json", S::NAME), document.clone()),
            (RUNS.to_owned(), runs.clone()),
        ];
        let saved = self
            .args
            .out
            .as_deref()
            .map(|folder| save_page(&self.disk, folder, &page, extra));
        console::print(&match (self.args.json, self.args.csv) {
            (true, _) => document,
            (_, true) => runs,
            _ => page.text(),
        })?;
        saved.transpose()?;
        if study.facts().interrupted {
            return Err(Unfinished(
                "interrupted; the results are of the runs that had finished".to_owned(),
            )
            .into());
        }
        if study
            .runs()
            .iter()
            .all(|(_, trial)| trial.points.is_empty())
        {
            return Err(Unfinished(
                "no run found a feasible regimen; `tamossa run` says which limit binds".to_owned(),
            )
            .into());
        }
        Ok(())
    }
}

/// Writes a page, its tables and its figures, and `extra` files.
fn save_page(disk: &Disk, folder: &Path, page: &Page, extra: Vec<(String, String)>) -> Result<()> {
    disk.save_all(
        folder,
        [(PAGE.to_owned(), page.to_string())]
            .into_iter()
            .chain(extra)
            .chain(page.tables())
            .chain(page.figures()),
    )
}

pub fn compare(args: &args::Compare) -> Result<()> {
    let algorithms: Vec<Algorithm> = if args.algorithms.is_empty() {
        Algorithm::all().collect()
    } else {
        args.algorithms.clone()
    };
    if let Some(twice) = (0..algorithms.len()).find(|&i| algorithms[..i].contains(&algorithms[i])) {
        return Err(InputError::at(
            "--algorithms",
            format!("`{}` is repeated; name each once", algorithms[twice]),
        )
        .into());
    }
    let bench = Bench::new(&args.study, "default", Algorithm::default())?;
    bench.finish(&bench.run("comparing", |design| compare::compare(design, &algorithms)))
}

pub fn robustness(args: &args::Robustness) -> Result<()> {
    let bench = Bench::new(&args.study, "default", args.algorithm)?;
    let conditions = robustness::conditions(
        &bench.scenario,
        if args.change.is_empty() {
            &CHANGES
        } else {
            &args.change
        },
    )?;
    bench.finish(&bench.run("changing the tumor", |design| {
        robustness::robustness(design, conditions)
    }))
}

pub fn tune(args: &args::Tune) -> Result<()> {
    if args.study.search.evaluations.is_some() {
        return Err(InputError::at(
            "--evaluations",
            "the design sets each run's budget; leave this out",
        )
        .into());
    }
    let bench = Bench::new(&args.study, "default", args.algorithm)?;
    let experiments = tune::experiments(&bench.scenario)?;
    bench.finish(&bench.run("tuning", |design| tune::tune(design, &experiments)))
}

pub fn reproduce(args: &args::Study) -> Result<()> {
    let bench = Bench::new(args, "paper", Algorithm::default())?;
    let (conditions, experiments) = (
        robustness::conditions(&bench.scenario, &CHANGES)?,
        tune::experiments(&bench.scenario)?,
    );
    bench.finish(&Reproduction {
        compare: bench.run("1/3 comparing", |design| {
            compare::compare(design, &Algorithm::all().collect::<Vec<_>>())
        }),
        robustness: bench.run("2/3 changing the tumor", |design| {
            robustness::robustness(design, conditions)
        }),
        tune: bench.run("3/3 tuning", |design| tune::tune(design, &experiments)),
    })
}

pub fn stress(args: &args::Stress) -> Result<()> {
    threads::start(args.threads, false)?;
    let mut disk = Disk::default();
    let file = regimens::read_regimen(
        &mut disk,
        &args.regimen,
        args.scenario.as_deref(),
        args.id.as_deref(),
    )?;
    let drawn = [
        ("/cohort/size", args.size.map(Value::from)),
        ("/cohort/cv", args.cv.map(Value::from)),
        ("/cohort/seed", args.seed.map(Value::from)),
    ];
    let mut changes: Vec<_> = drawn
        .into_iter()
        .filter_map(|(pointer, value)| Some((pointer, value?)))
        .collect();
    if !changes.is_empty() && !file.scenario.cohort.listed.is_empty() {
        console::say("note: patients are drawn, in place of those that the scenario lists");
        changes.push(("/cohort/patients", Value::Null));
    }
    changes.extend(
        args.cohort
            .as_deref()
            .map(|file| ("/cohort/file", file.into())),
    );
    let scenario = disk.read(|notes| file.scenario.changed_noting(&changes, notes))?;
    let blamed = args.scenario.as_deref().unwrap_or(&args.regimen);
    scenario
        .check_cohort()
        .map_err(|error| error.in_file(blamed))?;
    scenario
        .check_for_cohort(&file.regimen.infusions(&scenario))
        .map_err(|error| error.in_file(&args.regimen))?;
    if let Some(folder) = &args.out {
        disk.check_folder(folder, &[PAGE, STRESS])?;
    }

    let bar = Bar::new();
    let patients = scenario.patients(Purpose::Stress, scenario.cohort.size);
    let progress = |done: f64| bar.show("simulating patients", done);
    let trial = stress::stress(
        &scenario,
        &file.regimen,
        &patients,
        Threads::Pool,
        &progress,
    );
    drop(bar);
    let (page, document) = (
        report::stress::page(&scenario, &trial),
        report::stress::document(&scenario, &file.regimen, &trial),
    );
    args.out
        .as_deref()
        .map(|folder| {
            save_page(
                &disk,
                folder,
                &page,
                vec![(STRESS.to_owned(), document.clone())],
            )
        })
        .transpose()?;
    console::print(&if args.json { document } else { page.text() })
}

//! The command that tries one protocol in a virtual trial.

use std::path::Path;

use color_eyre::Result;
use serde_json::{Map, Value};

use super::disk::Disk;
use super::threads::{self, Screen};
use super::{args, console};
use crate::files::InputError;
use crate::model::equations::trial::{Course, Prescription};
use crate::report::export::{Form, Source};
use crate::report::trial;
use crate::scenario::{Purpose, Regimen, Scenario};
use crate::store::json::Origin;

/// The table of doses by cycle is of at most so many patients.
const TABULATED: usize = 5000;

pub fn trial(args: &args::Trial) -> Result<()> {
    threads::start(args.threads.count, Screen::Off)?;
    let mut disk = Disk::default();
    let scenario = read_scenario(args, &mut disk)?;
    let prescription = prescription(&scenario, &args.set)?;
    if let Some(path) = &args.out {
        disk.check_output(path)?;
    }
    let size = args
        .size
        .map_or_else(|| scenario.fresh_size(), |size| size as usize);
    let cohort = scenario.trial_cohort(Purpose::Check, size, !args.no_error);
    let protocol = Regimen::try_on(
        &scenario,
        std::slice::from_ref(&prescription),
        &cohort,
        true,
    )
    .remove(0);

    let shown = args.show as usize;
    let count = if args.json {
        shown
    } else {
        shown.max(TABULATED)
    };
    let courses = scenario.trials().courses(&prescription, &cohort, count);
    let in_full = &courses[..shown.min(courses.len())];
    // The result is printed even if it cannot be saved.
    let saved = match &args.out {
        Some(path) => disk.save(path, &contents(path, &scenario, &protocol, in_full)),
        None => Ok(()),
    };
    if args.json {
        console::print(&trial::document(&scenario, &protocol, in_full))?;
    } else {
        console::print(&trial::text(&scenario, &protocol, &courses, shown))?;
    }
    saved
}

/// With the cohort and the patient that the flags name.
fn read_scenario(args: &args::Trial, disk: &mut Disk) -> Result<Scenario> {
    let scenario = disk.read(|notes| Scenario::load_noting(&args.scenario, notes))?;
    if scenario.protocol().is_none() {
        let problem = "has no [protocol]; `tamossa stress` tries fixed doses on a cohort";
        return Err(InputError::new(problem).in_file(&args.scenario).into());
    }
    let mut changes = Vec::new();
    if let Some(seed) = args.seed {
        changes.push(("/cohort/seed", Value::from(seed)));
    }
    if let Some(file) = &args.cohort {
        changes.push(("/cohort/file", file.as_str().into()));
    } else if args.size.is_some() && !scenario.cohort.listed.is_empty() {
        console::say("note: patients are drawn, in place of those that the scenario lists");
        changes.push(("/cohort/patients", Value::Null));
    }
    let scenario = match changes[..] {
        [] => scenario,
        _ => disk.read(|notes| scenario.changed_noting(&changes, notes))?,
    };
    args.patient.apply(scenario, args.id.as_deref(), disk)
}

fn prescription(scenario: &Scenario, set: &[(String, String)]) -> Result<Prescription, InputError> {
    let mut choices = Map::new();
    for (name, value) in set {
        if choices
            .insert(name.clone(), value.as_str().into())
            .is_some()
        {
            return Err(InputError::at(
                "--set",
                format!("names `{name}` twice; give it one value"),
            ));
        }
    }
    scenario
        .prescribe_named(&choices)
        .map_err(|error| match error.field() {
            "" => InputError::at("--set", error.problem()),
            name => InputError::at(format!("--set {name}"), error.problem()),
        })
}

/// By the extension: the patients' event table, the sheet, or else JSON.
fn contents(path: &Path, scenario: &Scenario, protocol: &Regimen, in_full: &[Course]) -> String {
    let source = Source::of_regimen(scenario.clone(), protocol.clone(), Origin::default());
    let form = [Form::Events, Form::Html]
        .into_iter()
        .find(|form| form.suits(path));
    let rendered = form.and_then(|form| form.render(&source));
    rendered.unwrap_or_else(|| trial::document(scenario, protocol, in_full))
}

//! The command that tries one regimen on a cohort.

use color_eyre::Result;
use serde_json::Value;

use super::console::{self, Bar};
use super::disk::{Disk, PAGE};
use super::threads::{self, Screen};
use super::{args, regimens};
use crate::report;
use crate::scenario::{Purpose, Regimen, Scenario};
use crate::study::stress::{self, Stress};

const DOCUMENT: &str = "stress.json";

pub fn stress(args: &args::Stress) -> Result<()> {
    threads::start(args.threads.count, Screen::Off)?;
    let mut disk = Disk::default();
    let file = regimens::read_regimen(
        &mut disk,
        &args.regimen,
        args.scenario.as_deref(),
        args.id.as_deref(),
    )?;
    let changes = cohort_changes(args, &file.scenario);
    let scenario = disk.read(|notes| file.scenario.changed_noting(&changes, notes))?;
    let scenario_path = args.scenario.as_deref().unwrap_or(&args.regimen);
    scenario
        .check_cohort()
        .map_err(|error| error.in_file(scenario_path))?;
    scenario
        .check_for_cohort(&file.regimen.infusions(&scenario))
        .map_err(|error| error.in_file(&args.regimen))?;
    if let Some(folder) = &args.out {
        disk.check_folder(folder, &[PAGE, DOCUMENT])?;
    }

    let result = simulate_with_bar(&scenario, &file.regimen);
    let page = report::stress::page(&scenario, &file.regimen, &result);
    let document = report::stress::document(&scenario, &file.regimen, &result);
    if let Some(folder) = &args.out {
        disk.save_page(folder, &page, vec![(DOCUMENT.to_owned(), document.clone())])?;
    }
    if args.json {
        console::print(&document)
    } else {
        console::print(&page.text())
    }
}

/// What the flags change in the scenario's cohort, as JSON pointers and their new values.
fn cohort_changes(args: &args::Stress, scenario: &Scenario) -> Vec<(&'static str, Value)> {
    let mut changes = Vec::new();
    if let Some(size) = args.size {
        changes.push(("/cohort/size", size.into()));
    }
    if let Some(cv) = args.cv {
        changes.push(("/cohort/cv", cv.into()));
    }
    if let Some(seed) = args.seed {
        changes.push(("/cohort/seed", seed.into()));
    }
    let asks_to_draw = !changes.is_empty();
    if asks_to_draw && !scenario.cohort.listed.is_empty() {
        console::say("note: patients are drawn, in place of those that the scenario lists");
        changes.push(("/cohort/patients", Value::Null));
    }
    if let Some(file) = &args.cohort {
        changes.push(("/cohort/file", file.as_str().into()));
    }
    changes
}

fn simulate_with_bar(scenario: &Scenario, regimen: &Regimen) -> Stress {
    let bar = Bar::new();
    let patients = scenario.patients(Purpose::Stress, scenario.cohort.size);
    let progress = |done: f64| bar.show("simulating patients", done);
    stress::stress(scenario, regimen, &patients, &progress)
}

//! Reading runs and regimens back, whichever of them a file holds.

use std::path::Path;

use serde_json::Value;

use super::json::Origin;
use super::read_regimen::{TrialSetting, regimen_from, saved_outcome, scenario_from};
use super::{read_run, read_schedule, reconcile};
use crate::files::{InputError, Notes, document, text};
use crate::format;
use crate::planning::{Run, check_safety};
use crate::scenario::{Regimen, Scenario};

const MAX_MEGABYTES: u64 = 64;

pub struct RegimenFile {
    pub scenario: Scenario,
    pub regimen: Regimen,
    pub origin: Origin,
}

pub enum Results {
    Run(Box<Run>),
    Regimen(Box<RegimenFile>),
}

/// Reads a run or a regimen. A regimen is judged in `scenario` if there is one, else in its own,
/// else in the default. `id` chooses among the subjects of a table.
pub fn results(
    path: &Path,
    scenario: Option<Scenario>,
    id: Option<&str>,
    notes: &mut Notes,
) -> Result<Results, InputError> {
    let text = text::read(path, MAX_MEGABYTES, notes)?;
    let results = if !document::is_json(&text) {
        table(&text, path, scenario, id, notes)
    } else if id.is_some() {
        Err(InputError::new(
            "is JSON, which has no subjects; leave out --id",
        ))
    } else {
        let tree = format::parse(&text).map_err(|error| error.in_file(path))?;
        json(tree, path, scenario, notes).map_err(|error| format::located(error, &text))
    };
    results.map_err(|error| error.in_file(path))
}

pub fn run(path: &Path, notes: &mut Notes) -> Result<Run, InputError> {
    match results(path, None, None, notes)? {
        Results::Run(run) => Ok(*run),
        Results::Regimen(_) => {
            let problem = "is a regimen, not a run; `tamossa simulate` reads it, and \
                           `tamossa run --out` writes a run";
            Err(InputError::new(problem).in_file(path))
        }
    }
}

pub fn regimen(
    path: &Path,
    scenario: Option<Scenario>,
    id: Option<&str>,
    notes: &mut Notes,
) -> Result<RegimenFile, InputError> {
    match results(path, scenario, id, notes)? {
        Results::Regimen(file) => Ok(*file),
        Results::Run(_) => {
            let problem =
                "is a run, not a regimen; `tamossa export --pick` takes a regimen from it";
            Err(InputError::new(problem).in_file(path))
        }
    }
}

fn table(
    text: &str,
    path: &Path,
    scenario: Option<Scenario>,
    id: Option<&str>,
    notes: &mut Notes,
) -> Result<Results, InputError> {
    if document::from_toml(text).is_ok() {
        return Err(InputError::new(
            "is a scenario, not a run or a regimen; `tamossa run` optimizes it",
        ));
    }
    let scenario = match scenario {
        Some(scenario) => scenario,
        None => scenario_from(&Value::Null, path, notes)?,
    };
    let doses = read_schedule::doses(text, &scenario, id, notes)?;
    let regimen = Regimen::of_doses(&scenario, &doses)?;
    Ok(Results::Regimen(Box::new(RegimenFile {
        scenario,
        regimen,
        origin: Origin::default(),
    })))
}

fn json(
    tree: Value,
    path: &Path,
    scenario: Option<Scenario>,
    notes: &mut Notes,
) -> Result<Results, InputError> {
    if tree.get("front").is_some() {
        let run = read_run::run(tree, path, notes)?;
        return Ok(Results::Run(Box::new(run)));
    }
    if tree.get("doses").is_none() && tree.get("choices").is_none() {
        let kind = if tree.get("drugs").is_some() {
            "is a scenario"
        } else {
            "is neither a run nor a regimen"
        };
        return Err(InputError::new(format!(
            "{kind}: a run has a `front`, and a regimen has `doses` or `choices`"
        )));
    }
    let file = regimen_file(&tree, path, scenario, notes)?;
    Ok(Results::Regimen(Box::new(file)))
}

/// Its figures are always today's. What the file says counts only in the scenario that it was said
/// of.
fn regimen_file(
    tree: &Value,
    path: &Path,
    given: Option<Scenario>,
    notes: &mut Notes,
) -> Result<RegimenFile, InputError> {
    let is_same_scenario = given.as_ref().is_none_or(|given| {
        scenario_from(tree, path, &mut Notes::new()).is_ok_and(|read| read == *given)
    });
    let scenario = match given {
        Some(scenario) => scenario,
        None => scenario_from(tree, path, notes)?,
    };
    let trial = if is_same_scenario {
        TrialSetting::of(tree)
    } else {
        TrialSetting::USUAL
    };
    let mut regimen = regimen_from(tree, &scenario, trial)?;
    if is_same_scenario {
        let saved = saved_outcome(tree);
        let drift = reconcile::drift(&regimen.outcome, saved);
        if let Some(warning) = reconcile::drift_warning(&[drift]) {
            notes.push(warning);
        }
        reconcile::keep_verdict(&mut regimen.outcome, saved);
    } else if !scenario.has_trials() {
        regimen.safety = None;
    }
    if regimen.safety.is_some() {
        check_safety(&scenario, &mut [&mut regimen]);
    }
    Ok(RegimenFile {
        scenario,
        regimen,
        origin: document::typed(tree)?,
    })
}

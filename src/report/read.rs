//! Reading runs and regimens back. Figures are always simulated again from the doses, never taken on trust.

use std::path::Path;

use rayon::prelude::*;
use serde::Deserialize;
use serde_json::Value;

use super::json::Origin;
use super::read_schedule;
use crate::files::{InputError, Notes, document, text};
use crate::model::scenario::schema;
use crate::model::{Dose, Regimen, Scenario, regimen};
use crate::planning::decisions::{Decisions, MAX_PINS, Mark, Pin, Restriction};
use crate::planning::{Pick, Record, Run, Scale, recheck};
use crate::search::Algorithm;

const MAX_MEGABYTES: u64 = 64;
const MAX_FRONT: usize = 10_000;

pub struct RegimenFile {
    pub scenario: Scenario,
    pub regimen: Regimen,
    pub origin: Origin,
}

pub enum Results {
    Run(Box<Run>),
    Regimen(Box<RegimenFile>),
}

/// Reads a run or a regimen. A regimen is judged in `scenario` if there is one, else in its own, else in the default.
/// `id` chooses among the subjects of a table.
pub fn results(
    path: &Path,
    scenario: Option<Scenario>,
    id: Option<&str>,
    notes: &mut Notes,
) -> Result<Results, InputError> {
    let read = || {
        let text = text::read(path, MAX_MEGABYTES, notes)?;
        if !document::is_json(&text) {
            if document::from_toml(&text).is_ok() {
                return Err(InputError::new("is a scenario, not a run or a regimen; `tamossa run` optimizes it"));
            }
            let scenario = scenario.map_or_else(|| scenario_from(&Value::Null, path, notes), Ok)?;
            let doses = read_schedule::doses(&text, &scenario, id, notes)?;
            let regimen = Regimen::simulate(&scenario, &regimen::infusions(&scenario, &doses)?);
            return Ok(Results::Regimen(Box::new(RegimenFile { scenario, regimen, origin: Origin::default() })));
        }
        if id.is_some() {
            return Err(InputError::new("is JSON, which has no subjects; leave out --id"));
        }
        let tree = document::from_json(&text)?;
        document::check_format(&tree)?;
        if tree.get("front").is_some() {
            return Ok(Results::Run(Box::new(run_from(&tree, path, notes)?)));
        }
        if tree.get("doses").is_none() {
            let kind = if tree.get("drugs").is_some() { "is a scenario" } else { "is neither a run nor a regimen" };
            return Err(InputError::new(format!("{kind}: a run has a `front`, and a regimen has `doses`")));
        }
        let scenario = scenario.map_or_else(|| scenario_from(&tree, path, notes), Ok)?;
        let (mut regimen, origin) = (regimen_from(&tree, &scenario)?, document::typed(&tree)?);
        recheck(&scenario, vec![&mut regimen]);
        Ok(Results::Regimen(Box::new(RegimenFile { scenario, regimen, origin })))
    };
    read().map_err(|error| error.in_file(path))
}

pub fn run(path: &Path, notes: &mut Notes) -> Result<Run, InputError> {
    match results(path, None, None, notes)? {
        Results::Run(run) => Ok(*run),
        Results::Regimen(_) => Err(InputError::new(
            "is a regimen, not a run; `tamossa simulate` reads it, and `tamossa run --out` writes a run",
        )
        .in_file(path)),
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
            Err(InputError::new("is a run, not a regimen; `tamossa export --pick` takes a regimen from it")
                .in_file(path))
        }
    }
}

fn scenario_from(tree: &Value, path: &Path, notes: &mut Notes) -> Result<Scenario, InputError> {
    let Some(scenario) = tree.get("scenario") else {
        notes.push("the file names no scenario, so the default one is used; --scenario gives another".to_owned());
        return Ok(Scenario::default());
    };
    Scenario::from_tree(scenario.clone(), path, notes).map_err(|error| error.under("scenario"))
}

/// From a table with `doses`.
fn regimen_from(tree: &Value, scenario: &Scenario) -> Result<Regimen, InputError> {
    let Some(listed) = tree["doses"].as_array() else {
        return Err(InputError::at("doses", r#"must be a list like [{"drug": "cisplatin", "day": 0, "amount": 50}]"#));
    };
    let dose = |(index, dose): (usize, &Value)| {
        let [mut drug, mut day, mut amount] = ["drug", "day", "amount"].map(|key| dose[key].clone());
        schema::Kind::Text.check(&mut drug, &format!("doses[{index}].drug"))?;
        schema::DAY.check(&mut day, &format!("doses[{index}].day"))?;
        schema::AMOUNT.check(&mut amount, &format!("doses[{index}].amount"))?;
        document::typed(dose)
    };
    let doses: Vec<Dose> = listed.iter().enumerate().map(dose).collect::<Result<_, _>>()?;
    let mut regimen = Regimen::simulate(scenario, &regimen::infusions(scenario, &doses)?);
    regimen.safety = document::typed(&tree["safety"]).map_err(|error| error.under("safety"))?;
    Ok(regimen)
}

fn run_from(tree: &Value, path: &Path, notes: &mut Notes) -> Result<Run, InputError> {
    #[derive(Deserialize)]
    struct Facts {
        algorithm: Algorithm,
        seed: u64,
        evaluations: u64,
        budget: Option<u64>,
        #[serde(default)]
        refinement_evaluations: u64,
        #[serde(default)]
        interrupted: bool,
        #[serde(default)]
        refinement_cut_short: bool,
        #[serde(default)]
        history: Vec<Record>,
        #[serde(default)]
        nominal_front: Vec<Mark>,
    }
    let facts: Facts = document::typed(tree)?;
    if tree.get("scenario").is_none() {
        return Err(InputError::new("is a run without its `scenario`; write it again with `tamossa run --out`"));
    }
    let scenario = scenario_from(tree, path, notes)?;
    let miss =
        tree.get("nearest_miss").map(|miss| regimen_from(miss, &scenario).map_err(|error| error.under("nearest_miss")));
    let mut run = Run {
        front: regimens_from(tree, "front", &scenario)?,
        decisions: decisions_from(&tree["decisions"], &scenario).map_err(|error| error.under("decisions"))?,
        budget: facts.budget.unwrap_or(facts.evaluations),
        nearest_miss: miss.transpose()?,
        scenario,
        algorithm: facts.algorithm,
        seed: facts.seed,
        evaluations: facts.evaluations,
        refinement_evaluations: facts.refinement_evaluations,
        interrupted: facts.interrupted,
        refinement_cut_short: facts.refinement_cut_short,
        hypervolume: 0.0,
        spacing: 0.0,
        history: facts.history,
        nominal_front: facts.nominal_front,
    };
    run.options().check()?;
    let pins = run.decisions.pins.iter_mut().map(|pin| &mut pin.regimen);
    recheck(
        &run.scenario,
        run.front.iter_mut().chain(&mut run.nearest_miss).chain(pins).chain(&mut run.decisions.edit).collect(),
    );
    run.measure(&Scale::new(&run.scenario));
    Ok(run)
}

fn regimens_from(tree: &Value, key: &str, scenario: &Scenario) -> Result<Vec<Regimen>, InputError> {
    let Some(listed) = tree.get(key) else { return Ok(Vec::new()) };
    let Some(listed) = listed.as_array().filter(|listed| listed.len() <= MAX_FRONT) else {
        return Err(InputError::at(key, format!("must be a list of at most {MAX_FRONT} regimens")));
    };
    let member =
        |(index, member)| regimen_from(member, scenario).map_err(|error| error.under(&format!("{key}[{index}]")));
    // Gathered first, so that the error reported is the first one.
    listed.par_iter().enumerate().map(member).collect::<Vec<_>>().into_iter().collect()
}

fn decisions_from(tree: &Value, scenario: &Scenario) -> Result<Decisions, InputError> {
    #[derive(Default, Deserialize)]
    #[serde(default)]
    struct Facts {
        restriction: Restriction,
        pins: Vec<PinFacts>,
        pick: Option<Pick>,
        selected: Option<usize>,
    }
    #[derive(Deserialize)]
    struct PinFacts {
        letter: char,
        edited: bool,
    }
    let facts: Facts = document::typed::<Option<Facts>>(tree)?.unwrap_or_default();
    if facts.pins.len() > MAX_PINS || facts.pins.iter().any(|pin| !pin.letter.is_ascii_uppercase()) {
        return Err(InputError::at("pins", format!("must be at most {MAX_PINS}, each with a letter from A to Z")));
    }
    let pins = facts.pins.iter().zip(regimens_from(tree, "pins", scenario)?);
    let edit = tree.get("edit").filter(|edit| !edit.is_null()).map(|edit| regimen_from(edit, scenario));
    Ok(Decisions {
        restriction: facts.restriction,
        pins: pins.map(|(pin, regimen)| Pin { letter: pin.letter, edited: pin.edited, regimen }).collect(),
        pick: facts.pick,
        selected: facts.selected,
        edit: edit.transpose().map_err(|error| error.under("edit"))?,
        ghost: document::typed::<Option<_>>(&tree["ghost"]).map_err(|error| error.under("ghost"))?.unwrap_or_default(),
    })
}

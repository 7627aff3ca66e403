//! Saved regimens and their scenario, from the tree of a JSON file.

use std::path::Path;

use rayon::prelude::*;
use serde_json::Value;

use super::reconcile::{self, Drift};
use crate::files::schema::Kind;
use crate::files::{InputError, Notes, document};
use crate::format::defaults;
use crate::scenario::{Dose, Regimen, Scenario, keys};

/// On the front, and in the replay.
pub const MAX_REGIMENS: usize = 10_000;

pub fn scenario_from(tree: &Value, path: &Path, notes: &mut Notes) -> Result<Scenario, InputError> {
    let Some(scenario) = tree.get("scenario") else {
        notes.push(
            "the file names no scenario, so the default one is used; --scenario gives another"
                .to_owned(),
        );
        return Scenario::from_tree(defaults::scenario(), path, notes);
    };
    Scenario::from_tree(scenario.clone(), path, notes).map_err(|error| error.under("scenario"))
}

/// From a table with `doses`. Its `safety` is as saved, and has yet to be checked.
pub fn regimen_from(tree: &Value, scenario: &Scenario) -> Result<Regimen, InputError> {
    let Some(listed) = tree["doses"].as_array() else {
        return Err(InputError::at(
            "doses",
            r#"must be a list like [{"drug": "cisplatin", "day": 0, "amount": 50}]"#,
        ));
    };
    let mut doses = Vec::new();
    for (index, dose) in listed.iter().enumerate() {
        // A patient's past is in the scenario. In any other, those doses count like the rest.
        if dose["given"] != true || scenario.data.is_none() {
            doses.push(dose_from(dose, index)?);
        }
    }
    doses.retain(|dose| !scenario.has_given(&dose.drug, f64::from(dose.day), dose.amount));
    let mut regimen = Regimen::of_doses(scenario, &doses)?;
    regimen.safety = document::typed(&tree["safety"]).map_err(|error| error.under("safety"))?;
    Ok(regimen)
}

fn dose_from(tree: &Value, index: usize) -> Result<Dose, InputError> {
    // A check may rewrite the value that it is given, so each gets a copy.
    let field = |key: &str| format!("doses[{index}].{key}");
    Kind::Text.check(&mut tree["drug"].clone(), &field("drug"))?;
    keys::DAY.check(&mut tree["day"].clone(), &field("day"))?;
    keys::AMOUNT.check(&mut tree["amount"].clone(), &field("amount"))?;
    document::typed(tree)
}

/// A regimen of a run, and how it compares with the file.
pub struct Member {
    pub regimen: Regimen,
    pub drift: Option<Drift>,
    /// Whether the file says that it keeps the limits, in the cohort too.
    pub was_sound: bool,
}

impl Member {
    pub fn harm(&self) -> f64 {
        self.regimen.outcome.harm()
    }
}

fn member(tree: &Value, scenario: &Scenario) -> Result<Member, InputError> {
    let mut regimen = regimen_from(tree, scenario)?;
    let saved = &tree["outcome"];
    let drift = reconcile::drift(&regimen.outcome, saved);
    if drift.is_none() {
        reconcile::keep_figures(&mut regimen.outcome, saved);
    }
    reconcile::keep_verdict(&mut regimen.outcome, saved);
    let was_sound = saved["feasible"] == true && regimen.safety.is_none_or(|safety| safety.enough);
    Ok(Member {
        regimen,
        drift,
        was_sound,
    })
}

/// The regimen under `key`, if there is one.
pub fn optional_member(
    tree: &Value,
    key: &str,
    scenario: &Scenario,
) -> Result<Option<Regimen>, InputError> {
    let Some(tree) = tree.get(key).filter(|tree| !tree.is_null()) else {
        return Ok(None);
    };
    let member = member(tree, scenario).map_err(|error| error.under(key))?;
    Ok(Some(member.regimen))
}

/// The regimens listed under `key`.
pub fn members(tree: &Value, key: &str, scenario: &Scenario) -> Result<Vec<Member>, InputError> {
    let Some(listed) = tree.get(key) else {
        return Ok(Vec::new());
    };
    let listed = match listed.as_array() {
        Some(listed) if listed.len() <= MAX_REGIMENS => listed,
        _ => {
            let problem = format!("must be a list of at most {MAX_REGIMENS} regimens");
            return Err(InputError::at(key, problem));
        }
    };
    let read = |(index, tree)| {
        member(tree, scenario).map_err(|error| error.under(&format!("{key}[{index}]")))
    };
    // Gathered first, so that the error reported is the first one.
    let results: Vec<_> = listed.par_iter().enumerate().map(read).collect();
    results.into_iter().collect()
}

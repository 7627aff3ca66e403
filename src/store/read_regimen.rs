//! Saved regimens and their scenario, from the tree of a JSON file.

use std::path::Path;

use serde_json::Value;

use super::reconcile::{self, Drift};
use crate::files::schema::Kind;
use crate::files::{InputError, Notes, document};
use crate::format::defaults;
use crate::model::Infusion;
use crate::model::equations::trial::Prescription;
use crate::scenario::{Dose, Purpose, Regimen, Safety, Scenario, keys};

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

/// What a table says to give: its `choices`, or else its `doses`.
enum Given {
    Doses(Vec<Infusion>),
    Protocol(Prescription),
}

/// A regimen of a file, before it is simulated.
struct Stated {
    given: Given,
    safety: Option<Safety>,
}

impl Stated {
    fn of(tree: &Value, scenario: &Scenario) -> Result<Self, InputError> {
        let given = match &tree["choices"] {
            Value::Null => Given::Doses(doses_from(tree, scenario)?),
            Value::Object(choices) => {
                let protocol = scenario.prescribe_named(choices);
                Given::Protocol(protocol.map_err(|error| error.under("choices"))?)
            }
            _ => {
                let problem = r#"must be a table like {"start": 75, "low": 0.5}"#;
                return Err(InputError::at("choices", problem));
            }
        };
        let safety = document::typed(&tree["safety"]).map_err(|error| error.under("safety"))?;
        Ok(Self { given, safety })
    }
}

/// A trial gives each its own verdict on `safety`. Otherwise that is as saved, and has yet to be
/// checked.
fn simulated(stated: Vec<Stated>, scenario: &Scenario, trial: TrialSetting) -> Vec<Regimen> {
    let mut schedules = Vec::new();
    let mut prescriptions = Vec::new();
    let safeties: Vec<_> = stated.iter().map(|one| one.safety).collect();
    for one in stated {
        match one.given {
            Given::Doses(doses) if !scenario.has_trials() => schedules.push(doses),
            Given::Doses(doses) => prescriptions.push(scenario.fixed(&doses)),
            Given::Protocol(protocol) => prescriptions.push(protocol),
        }
    }
    if !prescriptions.is_empty() {
        let size = trial.size.unwrap_or_else(|| scenario.fresh_size());
        let cohort = scenario.trial_cohort(Purpose::Check, size, trial.has_errors);
        return Regimen::try_on(scenario, &prescriptions, &cohort, true);
    }
    let mut regimens = Regimen::simulate_all(scenario, &schedules);
    for (regimen, safety) in regimens.iter_mut().zip(safeties) {
        regimen.safety = safety;
    }
    regimens
}

/// How the trial was run whose figures a file has, so that it can be repeated.
#[derive(Clone, Copy)]
pub struct TrialSetting {
    size: Option<usize>,
    has_errors: bool,
}

impl TrialSetting {
    pub const USUAL: Self = Self {
        size: None,
        has_errors: true,
    };

    pub fn of(tree: &Value) -> Self {
        let size = tree["size"].as_u64().filter(|_| tree["fresh"] == true);
        Self {
            size: size.map(|size| size.clamp(1, keys::MAX_COHORT) as usize),
            has_errors: tree["test_errors"] != false,
        }
    }
}

/// From a table with `choices` or `doses`.
pub fn regimen_from(
    tree: &Value,
    scenario: &Scenario,
    trial: TrialSetting,
) -> Result<Regimen, InputError> {
    Ok(simulated(vec![Stated::of(tree, scenario)?], scenario, trial).remove(0))
}

/// Those that today's can be held against. The figures of an unfinished run are of the search's
/// patients, and are not.
pub fn saved_outcome(tree: &Value) -> &Value {
    if tree["fresh"] == false {
        &Value::Null
    } else {
        &tree["outcome"]
    }
}

fn doses_from(tree: &Value, scenario: &Scenario) -> Result<Vec<Infusion>, InputError> {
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
    scenario.checked_doses(&doses)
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

fn member(tree: &Value, mut regimen: Regimen) -> Member {
    let saved = saved_outcome(tree);
    let drift = reconcile::drift(&regimen.outcome, saved);
    if drift.is_none() {
        reconcile::keep_figures(&mut regimen.outcome, saved);
    }
    reconcile::keep_verdict(&mut regimen.outcome, saved);
    Member {
        regimen,
        drift,
        was_sound: saved["feasible"] == true && tree["safety"]["enough"] != false,
    }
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
    let regimen = regimen_from(tree, scenario, TrialSetting::of(tree));
    Ok(Some(
        member(tree, regimen.map_err(|error| error.under(key))?).regimen,
    ))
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
        Stated::of(tree, scenario).map_err(|error| error.under(&format!("{key}[{index}]")))
    };
    let stated = listed.iter().enumerate().map(read);
    let trial = listed.first().map_or(TrialSetting::USUAL, TrialSetting::of);
    let regimens = simulated(stated.collect::<Result<_, _>>()?, scenario, trial);
    let pairs = listed.iter().zip(regimens);
    Ok(pairs.map(|(tree, regimen)| member(tree, regimen)).collect())
}

//! A run from its tree. Every regimen is simulated again from its doses, and held against what the file says.

use std::path::Path;

use rayon::prelude::*;
use serde::Deserialize;
use serde_json::Value;

use super::reconcile::{self, Drift};
use crate::files::schema::Kind;
use crate::files::{InputError, Notes, document};
use crate::format::{defaults, migrate};
use crate::planning::decisions::{Decisions, MAX_PINS, Pin, SavedPoint};
use crate::planning::replay::{self, Snapshot};
use crate::planning::{Pick, Record, Restriction, Run, Side, check_safety};
use crate::scenario::{Dose, Regimen, Scenario, keys};
use crate::search::Algorithm;

/// On the front, and in the replay.
const MAX_REGIMENS: usize = 10_000;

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
    let dose = |(index, dose): (usize, &Value)| {
        let [mut drug, mut day, mut amount] =
            ["drug", "day", "amount"].map(|key| dose[key].clone());
        Kind::Text.check(&mut drug, &format!("doses[{index}].drug"))?;
        keys::DAY.check(&mut day, &format!("doses[{index}].day"))?;
        keys::AMOUNT.check(&mut amount, &format!("doses[{index}].amount"))?;
        document::typed(dose)
    };
    let doses: Vec<Dose> = listed
        .iter()
        .enumerate()
        .map(dose)
        .collect::<Result<_, _>>()?;
    let mut regimen = Regimen::of_doses(scenario, &doses)?;
    regimen.safety = document::typed(&tree["safety"]).map_err(|error| error.under("safety"))?;
    Ok(regimen)
}

/// A regimen of a run, and how it compares with the file.
struct Member {
    regimen: Regimen,
    drift: Option<Drift>,
    was_sound: bool,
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

fn optional_member(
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

fn members(tree: &Value, key: &str, scenario: &Scenario) -> Result<Vec<Member>, InputError> {
    let Some(listed) = tree.get(key) else {
        return Ok(Vec::new());
    };
    let Some(listed) = listed
        .as_array()
        .filter(|listed| listed.len() <= MAX_REGIMENS)
    else {
        return Err(InputError::at(
            key,
            format!("must be a list of at most {MAX_REGIMENS} regimens"),
        ));
    };
    let read = |(index, tree)| {
        member(tree, scenario).map_err(|error| error.under(&format!("{key}[{index}]")))
    };
    // Gathered first, so that the error reported is the first one.
    let results: Vec<_> = listed.par_iter().enumerate().map(read).collect();
    results.into_iter().collect()
}

/// The keys of a run that are taken as they are.
#[derive(Deserialize)]
struct Facts {
    algorithm: Algorithm,
    seed: u64,
    evaluations: u64,
    budget: u64,
    #[serde(default)]
    refinement_evaluations: u64,
    #[serde(default)]
    interrupted: bool,
    #[serde(default)]
    refinement_cut_short: bool,
    #[serde(default)]
    hypervolume_box: Vec<Side>,
    #[serde(default)]
    history: Vec<Record>,
    #[serde(default)]
    nominal_front: Vec<SavedPoint>,
    #[serde(default)]
    replay: Vec<Snapshot>,
}

pub fn run(mut tree: Value, path: &Path, notes: &mut Notes) -> Result<Run, InputError> {
    migrate::run(&mut tree);
    let facts: Facts = document::typed(&tree)?;
    if tree.get("scenario").is_none() {
        return Err(InputError::new(
            "is a run without its `scenario`; write it again with `tamossa run --out`",
        ));
    }
    let scenario = scenario_from(&tree, path, notes)?;
    check_replay(&facts.replay, &scenario)?;

    let mut front = members(&tree, "front", &scenario)?;
    front.sort_by(|a, b| {
        a.regimen
            .outcome
            .harm()
            .total_cmp(&b.regimen.outcome.harm())
    });
    let drifts: Vec<_> = front.iter().map(|member| member.drift.clone()).collect();
    let was_sound: Vec<bool> = front.iter().map(|member| member.was_sound).collect();
    let mut run = Run {
        front: front.into_iter().map(|member| member.regimen).collect(),
        decisions: decisions(&tree["decisions"], &scenario)
            .map_err(|error| error.under("decisions"))?,
        nearest_miss: optional_member(&tree, "nearest_miss", &scenario)?,
        scenario,
        algorithm: facts.algorithm,
        seed: facts.seed,
        budget: facts.budget,
        evaluations: facts.evaluations,
        refinement_evaluations: facts.refinement_evaluations,
        interrupted: facts.interrupted,
        refinement_cut_short: facts.refinement_cut_short,
        hypervolume: 0.0,

        spacing: None,
        hypervolume_box: facts.hypervolume_box,
        history: facts.history,
        nominal_front: facts.nominal_front,
        replay: facts.replay,
        warnings: Vec::new(),
    };
    run.options().check()?;
    check_saved_safety(&mut run);
    measure(&mut run, &tree);

    for (regimen, was_sound) in run.front.iter_mut().zip(was_sound) {
        regimen.lapsed = was_sound && !regimen.is_sound();
    }
    run.warnings.extend(reconcile::lapse_warning(&run.front));
    run.warnings.extend(reconcile::drift_warning(&drifts));
    notes.extend(run.warnings.clone());
    Ok(run)
}

/// Repeats the check on the cohort for those regimens that the file says were checked.
fn check_saved_safety(run: &mut Run) {
    let pins = run.decisions.pins.iter_mut().map(|pin| &mut pin.regimen);
    let all = run
        .front
        .iter_mut()
        .chain(&mut run.nearest_miss)
        .chain(pins)
        .chain(&mut run.decisions.edit);
    let mut checked: Vec<&mut Regimen> = all.filter(|regimen| regimen.safety.is_some()).collect();
    check_safety(&run.scenario, &mut checked);
}

/// Measures the front in the box that it was saved with. A saved measure that differs by rounding alone stays.
fn measure(run: &mut Run, tree: &Value) {
    let scale = run.scale();
    run.measure(&scale);
    if run.hypervolume_box.is_empty() {
        run.hypervolume_box = scale.sides();
    }
    let kept = |key: &str, today: f64| {
        tree[key]
            .as_f64()
            .filter(|saved| (saved - today).abs() < 1e-9)
            .unwrap_or(today)
    };
    run.hypervolume = kept("hypervolume", run.hypervolume);
    run.spacing = run.spacing.map(|spacing| kept("spacing", spacing));
}

fn check_replay(snapshots: &[Snapshot], scenario: &Scenario) -> Result<(), InputError> {
    if snapshots
        .iter()
        .map(|snapshot| snapshot.front.len())
        .sum::<usize>()
        > MAX_REGIMENS
    {
        return Err(InputError::at(
            "replay",
            format!("has more than the limit of {MAX_REGIMENS} regimens"),
        ));
    }
    let objectives = scenario.objectives().len();
    for (index, snapshot) in snapshots.iter().enumerate() {
        let refusal = |problem: String| {
            InputError::at(
                format!("replay[{index}]"),
                format!("{problem}; the run opens without its `replay`"),
            )
        };
        let mut dots = snapshot
            .elite
            .iter()
            .chain(&snapshot.population)
            .chain(&snapshot.infeasible);
        if dots.any(|dot| dot.len() != objectives) {
            return Err(refusal(format!(
                "has a point that is not of {objectives} objectives"
            )));
        }
        if !(0.0..=1.0).contains(&snapshot.done) {
            return Err(refusal("has a `done` that is not from 0 to 1".to_owned()));
        }
        for schedule in &snapshot.front {
            scenario
                .checked_doses(&replay::doses(schedule))
                .map_err(|error| refusal(error.to_string()))?;
        }
    }
    Ok(())
}

fn decisions(tree: &Value, scenario: &Scenario) -> Result<Decisions, InputError> {
    #[derive(Default, Deserialize)]
    #[serde(default)]
    struct Facts {
        restriction: Restriction,
        own_limits: Option<Restriction>,
        pins: Vec<PinFacts>,
        pick: Option<Pick>,
        selected: Option<usize>,
        ghost: Option<Vec<SavedPoint>>,
    }
    #[derive(Deserialize)]
    struct PinFacts {
        letter: char,
        edited: bool,
    }
    if tree.is_null() {
        return Ok(Decisions::default());
    }
    let facts: Facts = document::typed(tree)?;
    if facts.pins.len() > MAX_PINS
        || facts
            .pins
            .iter()
            .any(|pin| !pin.letter.is_ascii_uppercase())
    {
        return Err(InputError::at(
            "pins",
            format!("must be at most {MAX_PINS}, each with a letter from A to Z"),
        ));
    }
    if let Some(key) = facts.restriction.unknown_key(scenario) {
        let problem = format!("`{key}` is no figure of the scenario; correct or remove it");
        return Err(InputError::at("restriction.worst", problem));
    }
    let pins = facts.pins.iter().zip(members(tree, "pins", scenario)?);
    Ok(Decisions {
        restriction: facts.restriction.for_scenario(scenario),
        own_limits: facts.own_limits.map(|limits| limits.for_scenario(scenario)),
        pins: pins
            .map(|(pin, member)| Pin {
                letter: pin.letter,
                edited: pin.edited,
                regimen: member.regimen,
            })
            .collect(),
        pick: facts.pick,
        selected: facts.selected,
        edit: optional_member(tree, "edit", scenario)?,
        ghost: facts.ghost.unwrap_or_default(),
    })
}

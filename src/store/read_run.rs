//! A run from its tree. Every regimen is simulated again from its doses, and held against what the
//! file says.

use std::path::Path;

use serde::Deserialize;
use serde_json::Value;

use super::read_decisions::{decisions, respell};
use super::read_regimen::{MAX_REGIMENS, members, optional_member, scenario_from};
use super::reconcile;
use crate::files::{InputError, Notes, document};
use crate::format::migrate;
use crate::planning::decisions::SavedPoint;
use crate::planning::watching::replay::{self, Snapshot};
use crate::planning::{FixedRegimen, Gain, Iteration, Run, SafeDelay, Side, check_safety};
use crate::scenario::{Regimen, Scenario};
use crate::search::Algorithm;

/// A saved hypervolume or spacing this near to today's differs by rounding alone.
const ROUNDING: f64 = 1e-9;

/// The keys of a run that are taken as they are.
#[derive(Deserialize)]
#[expect(
    clippy::struct_excessive_bools,
    reason = "each is a key of a saved run"
)]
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
    proven: bool,
    #[serde(default)]
    all_tried: bool,
    #[serde(default)]
    idle_choices: Vec<String>,
    fixed_front: Option<Vec<FixedRegimen>>,
    widest_gap: Option<[f64; 2]>,
    harder: Option<Gain>,
    safe_delay: Option<SafeDelay>,
    #[serde(default)]
    hypervolume_box: Vec<Side>,
    #[serde(default)]
    history: Vec<Iteration>,
    #[serde(default)]
    nominal_front: Vec<SavedPoint>,
    #[serde(default)]
    replay: Vec<Snapshot>,
}

pub fn run(mut tree: Value, path: &Path, notes: &mut Notes) -> Result<Run, InputError> {
    migrate::run(&mut tree);
    let mut facts: Facts = document::typed(&tree)?;
    if tree.get("scenario").is_none() {
        return Err(InputError::new(
            "is a run without its `scenario`; write it again with `tamossa run --out`",
        ));
    }
    let scenario = scenario_from(&tree, path, notes)?;
    check_replay(&facts.replay, &scenario)?;
    for point in &mut facts.nominal_front {
        respell(point, &scenario);
    }

    let mut front = members(&tree, "front", &scenario)?;
    front.sort_by(|a, b| a.harm().total_cmp(&b.harm()));
    let drifts: Vec<_> = front.iter().map(|member| member.drift.clone()).collect();
    let was_sound: Vec<bool> = front.iter().map(|member| member.was_sound).collect();
    let mut run = Run {
        front: front.into_iter().map(|member| member.regimen).collect(),
        decisions: decisions(&tree["decisions"], &scenario)
            .map_err(|error| error.under("decisions"))?,
        nearest_miss: optional_member(&tree, "nearest_miss", &scenario)?,
        fit: scenario.assessment().cloned(),
        safe_delay: facts.safe_delay,
        proven: facts.proven,
        all_tried: facts.all_tried,
        idle_choices: facts.idle_choices,
        fixed_front: facts.fixed_front,
        widest_gap: facts.widest_gap,
        harder: facts.harder,
        scenario,
        algorithm: facts.algorithm,
        seed: facts.seed,
        budget: facts.budget,
        evaluations: facts.evaluations,
        refinement_evaluations: facts.refinement_evaluations,
        interrupted: facts.interrupted,
        refinement_cut_short: facts.refinement_cut_short,
        // These two are measured below.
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
    if let Some(warning) = reconcile::lapse_warning(&run.front) {
        run.warnings.push(warning);
    }
    if let Some(warning) = reconcile::drift_warning(&drifts) {
        run.warnings.push(warning);
    }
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

/// Measures the front in the box that it was saved with. A saved measure that differs by rounding
/// alone stays.
fn measure(run: &mut Run, tree: &Value) {
    let scale = run.scale();
    run.measure(&scale);
    if run.hypervolume_box.is_empty() {
        run.hypervolume_box = scale.sides();
    }
    run.hypervolume = saved_if_close(&tree["hypervolume"], run.hypervolume);
    if let Some(spacing) = run.spacing {
        run.spacing = Some(saved_if_close(&tree["spacing"], spacing));
    }
}

fn saved_if_close(saved: &Value, today: f64) -> f64 {
    match saved.as_f64() {
        Some(saved) if (saved - today).abs() < ROUNDING => saved,
        _ => today,
    }
}

fn check_replay(snapshots: &[Snapshot], scenario: &Scenario) -> Result<(), InputError> {
    let regimens: usize = snapshots
        .iter()
        .map(|snapshot| snapshot.front.len() + snapshot.protocols.len())
        .sum();
    if regimens > MAX_REGIMENS {
        let problem = format!("has more than the limit of {MAX_REGIMENS} regimens");
        return Err(InputError::at("replay", problem));
    }
    for (index, snapshot) in snapshots.iter().enumerate() {
        if let Err(problem) = check_snapshot(snapshot, scenario) {
            let problem = format!("{problem}; the run opens without its `replay`");
            return Err(InputError::at(format!("replay[{index}]"), problem));
        }
    }
    Ok(())
}

fn check_snapshot(snapshot: &Snapshot, scenario: &Scenario) -> Result<(), String> {
    let objectives = scenario.objectives().len();
    let mut points = snapshot
        .elite
        .iter()
        .chain(&snapshot.population)
        .chain(&snapshot.infeasible);
    if points.any(|point| point.len() != objectives) {
        return Err(format!(
            "has a point that is not of {objectives} objectives"
        ));
    }
    if !(0.0..=1.0).contains(&snapshot.done) {
        return Err("has a `done` that is not from 0 to 1".to_owned());
    }
    for schedule in &snapshot.front {
        scenario
            .checked_doses(&replay::doses(schedule))
            .map_err(|error| error.to_string())?;
    }
    Ok(())
}

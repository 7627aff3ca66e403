//! Holding what a file says of a regimen against what today's solver says.
//!
//! The best regimens ride their limits, so the least change to the solver would tip them over. A verdict that
//! was saved therefore stands as long as the two agree within their stated accuracy. Beyond that, today's solver
//! decides, and the user is told.

use std::slice;

use serde_json::Value;

use crate::model::{AGREEMENT, Breach, Outcome, Regimen, Scenario};
use crate::number::{counted, percent};

/// The figure that has moved most since it was saved, and by what share.
#[derive(Clone, Copy, Debug)]
pub struct Drift {
    figure: &'static str,
    share: f64,
}

/// The figures that come from a solver, by their keys. The day of the nadir is not among them: of two troughs
/// that are equally deep, either may count as the lower.
fn solved(outcome: &mut Outcome) -> [(&'static str, &mut [f64]); 11] {
    [
        ("tumor_cells", slice::from_mut(&mut outcome.tumor_cells)),
        (
            "proliferating_cells",
            slice::from_mut(&mut outcome.proliferating_cells),
        ),
        (
            "quiescent_cells",
            slice::from_mut(&mut outcome.quiescent_cells),
        ),
        (
            "resistant_cells",
            slice::from_mut(&mut outcome.resistant_cells),
        ),
        ("marrow_damage", slice::from_mut(&mut outcome.marrow_damage)),
        ("marrow_nadir", slice::from_mut(&mut outcome.marrow_nadir)),
        ("marrow_final", slice::from_mut(&mut outcome.marrow_final)),
        ("marrow_mean", slice::from_mut(&mut outcome.marrow_mean)),
        (
            "later_marrow_nadir",
            slice::from_mut(&mut outcome.later_marrow_nadir),
        ),
        ("mean_concentration", &mut outcome.mean_concentration),
        ("peak_concentration", &mut outcome.peak_concentration),
    ]
}

/// Each of today's figures that the file has too: its key, today's value and the saved one.
fn paired<'a>(outcome: &'a mut Outcome, saved: &Value) -> Vec<(&'static str, &'a mut f64, f64)> {
    let mut pairs = Vec::new();
    for (key, values) in solved(outcome) {
        let saved = saved[key]
            .as_array()
            .map_or(slice::from_ref(&saved[key]), Vec::as_slice);
        for (value, saved) in values.iter_mut().zip(saved) {
            if let Some(saved) = saved.as_f64() {
                pairs.push((key, value, saved));
            }
        }
    }
    pairs
}

/// How far the figures have moved from the `saved` outcome, if that is more than two solvers can differ by.
pub fn drift(outcome: &Outcome, saved: &Value) -> Option<Drift> {
    let mut outcome = outcome.clone();
    let drifts = paired(&mut outcome, saved)
        .into_iter()
        .map(|(figure, today, saved)| {
            let share = (*today - saved).abs() / today.abs().max(saved.abs()).max(1e-200);
            Drift { figure, share }
        });
    largest(drifts).filter(|drift| drift.share > AGREEMENT)
}

fn largest(drifts: impl Iterator<Item = Drift>) -> Option<Drift> {
    drifts.max_by(|a, b| a.share.total_cmp(&b.share))
}

/// Takes over saved figures that have not drifted, so that no order or pick turns on today's rounding.
pub fn keep_figures(scenario: &Scenario, outcome: &mut Outcome, saved: &Value) {
    for (_, today, saved) in paired(outcome, saved) {
        *today = saved;
    }
    if let Some(day) = saved["marrow_nadir_day"].as_f64() {
        outcome.marrow_nadir_day = day;
    }
    outcome.crosses_floor_later = outcome.later_marrow_nadir < scenario.marrow.floor;
}

/// Keeps a saved verdict that the limits hold, unless one is broken by more than the solvers can tell.
pub fn keep_verdict(scenario: &Scenario, outcome: &mut Outcome, saved: &Value) {
    let breaches = outcome.breaches(scenario);
    let in_doubt = breaches.iter().all(Breach::is_within_accuracy);
    outcome.feasible = breaches.is_empty() || (saved["feasible"] == true && in_doubt);
}

/// What to say if any of `drifts`, one for each regimen, is there.
pub fn drift_warning(drifts: &[Option<Drift>]) -> Option<String> {
    let worst = largest(drifts.iter().flatten().copied())?;
    let whose = match drifts.len() {
        1 => String::new(),
        _ => format!(
            " of {}",
            counted(drifts.iter().flatten().count(), "regimen")
        ),
    };
    Some(format!(
        "The figures{whose} have moved since they were saved, {} by {}. The file was edited, or the solver has \
         changed; today's are shown.",
        worst.figure,
        percent(worst.share)
    ))
}

/// What to say if any regimens of a front were saved as sound, and no longer are.
pub fn lapse_warning(front: &[Regimen]) -> Option<String> {
    let lapsed = front.iter().filter(|regimen| regimen.lapsed).count();
    (lapsed > 0).then(|| {
        format!(
            "Saved as keeping the limits, but now past one: {}. The front and its picks are as saved; \
             run the scenario again to replace them.",
            counted(lapsed, "regimen")
        )
    })
}

//! Holding what a file says of a regimen against what today's solver says.
//!
//! The best regimens ride their limits, so the least change to the solver would tip them over. A
//! verdict that was saved therefore stands as long as the two agree within their stated accuracy.
//! Beyond that, today's solver decides, and the user is told.

use serde_json::Value;

use crate::model::{AGREEMENT, FigureId, Outcome};
use crate::number::{counted, percent};
use crate::scenario::Regimen;

/// The figure that has moved most since it was saved, and by what share.
#[derive(Clone, Debug)]
pub struct Drift {
    figure: String,
    share: f64,
}

/// Each figure that the `saved` outcome has, with its value there.
fn saved_figures(outcome: &Outcome, saved: &Value) -> Vec<(FigureId, f64)> {
    let figures = outcome.description().figures.iter().enumerate();
    let values = figures.filter_map(|(id, figure)| Some((FigureId(id), figure.place.read(saved)?)));
    values.collect()
}

/// How far the figures have moved since they were saved, if that is more than two solvers can
/// differ by.
pub fn drift(outcome: &Outcome, saved: &Value) -> Option<Drift> {
    let mut drifts = Vec::new();
    for (id, saved) in saved_figures(outcome, saved) {
        let figure = outcome.description().figure(id);
        let size = outcome[id].abs().max(saved.abs()).max(1e-200);
        let share = (outcome[id] - saved).abs() / size;
        if figure.approximate && share > AGREEMENT {
            let figure = figure.key.clone();
            drifts.push(Drift { figure, share });
        }
    }
    drifts
        .into_iter()
        .max_by(|a, b| a.share.total_cmp(&b.share))
}

/// Takes over saved figures that have not drifted, so that no order or pick turns on today's
/// rounding.
pub fn keep_figures(outcome: &mut Outcome, saved: &Value) {
    for (id, saved) in saved_figures(outcome, saved) {
        let description = outcome.description();
        let is_day = description.limits.iter().any(|limit| limit.day == Some(id));
        if description.figure(id).approximate || is_day {
            outcome[id] = saved;
        }
    }
}

/// Keeps a saved verdict that the limits hold, unless one is broken by more than solvers can tell.
pub fn keep_verdict(outcome: &mut Outcome, saved: &Value) {
    let holds = outcome.breaches().count() == 0;
    let may_hold = outcome
        .breaches()
        .all(|limit| limit.may_hold(outcome[limit.figure]));
    let stands = holds || (may_hold && saved["feasible"] == true);
    outcome.feasible = stands && outcome.failure.is_none();
}

/// What to say if any of `drifts`, one for each regimen, is there.
pub fn drift_warning(drifts: &[Option<Drift>]) -> Option<String> {
    let moved = drifts.iter().flatten();
    let worst = moved.clone().max_by(|a, b| a.share.total_cmp(&b.share))?;
    let whose = match drifts.len() {
        1 => String::new(),
        _ => format!(" of {}", counted(moved.count(), "regimen")),
    };
    Some(format!(
        "The figures{whose} have moved since they were saved, {} by {}. The file was edited, or \
         this release computes them differently; today's are shown.",
        worst.figure,
        percent(worst.share)
    ))
}

/// What to say if any regimens of a front were saved as sound, and no longer are.
pub fn lapse_warning(front: &[Regimen]) -> Option<String> {
    let lapsed = front.iter().filter(|regimen| regimen.lapsed).count();
    if lapsed == 0 {
        return None;
    }
    Some(format!(
        "Saved as keeping the limits, but now past one: {}. The front and its picks are as saved; \
         run the scenario again to replace them.",
        counted(lapsed, "regimen")
    ))
}

//! How one regimen compares with a front.

use crate::model::Outcome;
use crate::planning::scale::Scale;
use crate::scenario::Regimen;
use crate::search::Objectives;
use crate::search::dominance::covers;

/// A regimen this far past the end of the curve, in the scaled second objective, is still at it.
const END_TOLERANCE: f64 = 0.001;

pub struct Standing {
    /// The feasible regimens of the front that are at least as good in every objective.
    pub beaten_by: usize,
    /// Its first objective, and the front's at the same value of the second, where the front is a
    /// curve that reaches that far.
    pub against_curve: Option<[f64; 2]>,
    /// Whether the second of those lies in the 95% interval of the first, which is a statistic.
    pub is_within_interval: bool,
}

pub fn standing<'a>(
    scale: &Scale,
    front: impl Iterator<Item = &'a Outcome>,
    regimen: &Regimen,
) -> Standing {
    let objectives = scale.of(&regimen.outcome);
    let feasible = front.filter(|point| point.feasible);
    let mut front: Vec<Objectives> = feasible.map(|point| scale.of(point)).collect();
    front.sort_by(|a, b| a[1].total_cmp(&b[1]));

    let beats = |point: &&Objectives| covers(point, &objectives) && **point != objectives;
    let attainable = if objectives.len() == 2 {
        first_objective_at(&front, objectives[1])
    } else {
        None
    };
    let unscaled = |first: f64| scale.undo(&[first])[0];
    let interval = regimen.interval(regimen.outcome.description().objectives[0]);
    let is_within = |(first, [low, high]): (f64, [f64; 2])| (low..=high).contains(&unscaled(first));
    Standing {
        is_within_interval: attainable.zip(interval).is_some_and(is_within),
        beaten_by: front.iter().filter(beats).count(),
        against_curve: attainable.map(|first| [unscaled(objectives[0]), unscaled(first)]),
    }
}

/// Interpolates a curve of scaled points, which is sorted by the second objective.
fn first_objective_at(curve: &[Objectives], second: f64) -> Option<f64> {
    let after = curve.partition_point(|point| point[1] <= second);
    let from = &curve[after.checked_sub(1)?];
    let Some(to) = curve.get(after) else {
        return (second - from[1] <= END_TOLERANCE).then_some(from[0]);
    };
    let share = (second - from[1]) / (to[1] - from[1]);
    Some(from[0] + share * (to[0] - from[0]))
}

//! The box in which objectives are compared. It follows from the scenario alone.

use serde::{Deserialize, Serialize};

use super::encoding::Encoding;
use crate::model::{Objective, Outcome, Regimen, Scenario, outcome};
use crate::search::Objectives;
use crate::search::indicators::{self, REFERENCE};

/// Even doses, from the least that the scenario allows to the most. Those between the ends matter for an objective
/// that does not follow the dose, such as the resistant cells.
const LEVELS: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 1.0];

/// Maps each objective so that, of the regimens at [`LEVELS`], the best is 0 and the worst is 1.
#[derive(Clone, Debug)]
pub struct Scale {
    axes: Vec<Axis>,
}

#[derive(Clone, Debug)]
struct Axis {
    objective: Objective,
    best: f64,
    width: f64,
}

/// The extent of the box in one objective, in that objective's own units, as a run saves it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Side {
    pub objective: Objective,
    pub best: f64,
    pub worst: f64,
}

impl Scale {
    /// The box that a run was measured in, unless its sides are not one for each of the scenario's objectives.
    pub fn of_box(scenario: &Scenario, sides: &[Side]) -> Option<Self> {
        let axis = |&objective: &Objective| {
            let side = sides.iter().find(|side| side.objective == objective)?;
            let best = objective.badness(side.best);
            let width = objective.badness(side.worst) - best;
            (width > 0.0 && width.is_finite()).then_some(Axis {
                objective,
                best,
                width,
            })
        };
        let axes = scenario
            .objectives
            .iter()
            .map(axis)
            .collect::<Option<_>>()?;
        Some(Self { axes })
    }

    pub fn sides(&self) -> Vec<Side> {
        let side = |axis: &Axis| Side {
            objective: axis.objective,
            best: axis.objective.value(axis.best),
            worst: axis.objective.value(axis.best + axis.width).min(f64::MAX),
        };
        self.axes.iter().map(side).collect()
    }

    pub fn new(scenario: &Scenario) -> Self {
        Self::spanning(scenario, &LEVELS)
    }

    /// The box of runs that were saved without theirs.
    pub fn of_first_release(scenario: &Scenario) -> Self {
        Self::spanning(scenario, &[0.0, 1.0])
    }

    fn spanning(scenario: &Scenario, levels: &[f64]) -> Self {
        let encoding = Encoding::new(scenario);
        let even = |&level: &f64| {
            outcome(
                scenario,
                &encoding.infusions(&vec![level; encoding.variables()]),
            )
        };
        let outcomes: Vec<Outcome> = levels.iter().map(even).collect();
        let axis = |&objective: &Objective| {
            let values = outcomes
                .iter()
                .map(|outcome| objective.badness(objective.of(outcome)));
            let least_treatment = objective.badness(objective.of(&outcomes[0])).abs();
            let best = values.clone().fold(f64::MAX, f64::min);
            let range = values.fold(f64::MIN, f64::max) - best;
            // Without a range of its own, an objective keeps its size, so that rounding is not magnified.
            let width = if range > 1e-6 * least_treatment {
                range
            } else {
                least_treatment.max(1.0)
            };
            Axis {
                objective,
                best,
                width,
            }
        };
        Self {
            axes: scenario.objectives.iter().map(axis).collect(),
        }
    }

    /// Scales the value that `value` gives for each objective.
    pub fn apply(&self, value: impl Fn(Objective) -> f64) -> Objectives {
        self.axes
            .iter()
            .map(|axis| (axis.objective.badness(value(axis.objective)) - axis.best) / axis.width)
            .collect()
    }

    pub fn of(&self, outcome: &Outcome) -> Objectives {
        self.apply(|objective| objective.of(outcome))
    }

    /// The objectives in their own units.
    pub fn undo(&self, scaled: &[f64]) -> Objectives {
        self.axes
            .iter()
            .zip(scaled)
            .map(|(axis, scaled)| axis.objective.value(axis.best + scaled * axis.width))
            .collect()
    }

    /// The best and the worst end of the box in one objective, in its own units.
    pub fn range(&self, objective: Objective) -> Vec<f64> {
        let sides = self
            .sides()
            .into_iter()
            .filter(|side| side.objective == objective);
        sides.flat_map(|side| [side.best, side.worst]).collect()
    }

    /// The scaled objectives of those regimens that are feasible.
    pub fn feasible<'a>(&self, front: impl IntoIterator<Item = &'a Regimen>) -> Vec<Objectives> {
        front
            .into_iter()
            .filter(|regimen| regimen.is_sound())
            .map(|regimen| self.of(&regimen.outcome))
            .collect()
    }

    /// The share of the box that scaled points dominate. Where an objective does not follow the dose, a point
    /// can be better than the box's best end; what it dominates out there is no part of the box.
    pub fn hypervolume(&self, points: &[&[f64]]) -> f64 {
        let clip = |point: &&[f64]| point.iter().map(|value| value.max(0.0)).collect();
        let clipped: Vec<Objectives> = points.iter().map(clip).collect();
        let clipped: Vec<&[f64]> = clipped.iter().map(AsRef::as_ref).collect();
        let share =
            indicators::hypervolume(&clipped, REFERENCE) / REFERENCE.powi(self.axes.len() as i32);
        share.min(1.0)
    }
}

/// The least treatment that the scenario allows.
pub fn mildest(scenario: &Scenario) -> Regimen {
    let encoding = Encoding::new(scenario);
    Regimen::simulate(
        scenario,
        &encoding.infusions(&vec![0.0; encoding.variables()]),
    )
}

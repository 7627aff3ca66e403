//! The box in which objectives are compared. It follows from the scenario alone.

use serde::{Deserialize, Serialize};

use super::encoding::Encoding;
use super::space::spanning_outcomes;
use crate::model::{Figure, FigureId, Outcome};
use crate::scenario::{Regimen, Scenario};
use crate::search::indicators::{self, REFERENCE};
use crate::search::{Objectives, Solution};

/// Even doses, from the least that the scenario allows to the most. Those between the ends matter
/// for an objective that does not follow the dose.
const LEVELS: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 1.0];

/// Maps each objective so that, of the regimens at [`LEVELS`], the best is 0 and the worst is 1.
#[derive(Clone, Debug)]
pub struct Scale {
    axes: Vec<Axis>,
}

/// One objective, and its extent in badness.
#[derive(Clone, Debug)]
struct Axis {
    id: FigureId,
    figure: Figure,
    best: f64,
    width: f64,
}

/// The extent of the box in one objective, in that objective's own units, as a run saves it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Side {
    pub objective: String,
    pub best: f64,
    pub worst: f64,
}

impl Axis {
    /// `outcomes` begin with that of the least treatment.
    fn spanning(id: FigureId, outcomes: &[Outcome]) -> Self {
        let mut values: Vec<f64> = outcomes.iter().map(|outcome| outcome.badness(id)).collect();
        values.retain(|value| value.is_finite());
        let best = values.iter().copied().reduce(f64::min).unwrap_or(0.0);
        let range = values.iter().copied().fold(best, f64::max) - best;
        // Without a range of its own, an objective keeps its size, so that rounding is not
        // magnified.
        let size = values
            .first()
            .map_or(0.0, |least_treatment| least_treatment.abs());
        Self {
            id,
            figure: outcomes[0].description().figure(id).clone(),
            best,
            width: if range > 1e-6 * size {
                range
            } else {
                size.max(1.0)
            },
        }
    }

    fn scaled(&self, value: f64) -> f64 {
        (self.figure.badness(value) - self.best) / self.width
    }

    fn value(&self, scaled: f64) -> f64 {
        self.figure.value(self.best + scaled * self.width)
    }
}

impl Scale {
    pub fn new(scenario: &Scenario) -> Self {
        Self::spanning(scenario, &LEVELS)
    }

    /// The box of runs that were saved without theirs.
    pub fn of_first_release(scenario: &Scenario) -> Self {
        Self::spanning(scenario, &[0.0, 1.0])
    }

    fn spanning(scenario: &Scenario, levels: &[f64]) -> Self {
        let outcomes = if scenario.has_trials() {
            spanning_outcomes(scenario, levels)
        } else {
            let encoding = Encoding::new(scenario);
            let regimens: Vec<_> = levels.iter().map(|&level| encoding.even(level)).collect();
            scenario.model.outcomes(&regimens)
        };
        let objectives = scenario.objectives().iter();
        Self {
            axes: objectives
                .map(|&id| Axis::spanning(id, &outcomes))
                .collect(),
        }
    }

    /// The box that a run was measured in, unless it lacks a side for one of the objectives.
    pub fn of_box(scenario: &Scenario, sides: &[Side]) -> Option<Self> {
        let axis = |&id: &FigureId| {
            let figure = scenario.figure(id).clone();
            let side = sides.iter().find(|side| side.objective == figure.key)?;
            let best = figure.badness(side.best);
            let width = figure.badness(side.worst) - best;
            (width > 0.0 && width.is_finite()).then_some(Axis {
                id,
                figure,
                best,
                width,
            })
        };
        let axes = scenario
            .objectives()
            .iter()
            .map(axis)
            .collect::<Option<_>>()?;
        Some(Self { axes })
    }

    pub fn sides(&self) -> Vec<Side> {
        let side = |axis: &Axis| Side {
            objective: axis.figure.key.clone(),
            best: axis.value(0.0).min(f64::MAX),
            worst: axis.value(1.0).min(f64::MAX),
        };
        self.axes.iter().map(side).collect()
    }

    /// Scales the value that `value` gives for each objective.
    pub fn apply(&self, value: impl Fn(FigureId) -> f64) -> Objectives {
        self.axes
            .iter()
            .map(|axis| axis.scaled(value(axis.id)))
            .collect()
    }

    /// Scales a value of the objective at this place.
    pub fn scaled(&self, objective: usize, value: f64) -> f64 {
        self.axes[objective].scaled(value)
    }

    /// The derivative of that.
    pub fn derivative(&self, objective: usize, value: f64) -> f64 {
        let axis = &self.axes[objective];
        axis.figure.derivative_of_badness(value) / axis.width
    }

    pub fn of(&self, outcome: &Outcome) -> Objectives {
        self.apply(|id| outcome[id])
    }

    /// The objectives in their own units.
    pub fn undo(&self, scaled: &[f64]) -> Objectives {
        self.axes
            .iter()
            .zip(scaled)
            .map(|(axis, &scaled)| axis.value(scaled))
            .collect()
    }

    /// The scaled objectives of those regimens that are sound.
    pub fn feasible(&self, front: &[Regimen]) -> Vec<Objectives> {
        let sound = front.iter().filter(|regimen| regimen.is_sound());
        sound.map(|regimen| self.of(&regimen.outcome)).collect()
    }

    /// That of the feasible points of `front`.
    pub fn hypervolume_of_feasible(&self, front: &[Solution]) -> f64 {
        let feasible = front.iter().filter(|point| point.is_feasible());
        self.hypervolume(&feasible.map(Solution::objectives).collect::<Vec<_>>())
    }

    /// The share of the box that scaled points dominate. Where an objective does not follow the
    /// dose, a point can be better than the box's best end; what it dominates out there is no part
    /// of the box.
    pub fn hypervolume(&self, points: &[&[f64]]) -> f64 {
        let clip = |point: &&[f64]| point.iter().map(|value| value.max(0.0)).collect();
        let clipped: Vec<Objectives> = points.iter().map(clip).collect();
        let clipped: Vec<&[f64]> = clipped.iter().map(AsRef::as_ref).collect();
        let whole = REFERENCE.powi(self.axes.len() as i32);
        (indicators::hypervolume(&clipped, REFERENCE) / whole).min(1.0)
    }
}

/// The least treatment that the scenario allows.
pub fn mildest(scenario: &Scenario) -> Regimen {
    Regimen::simulate(scenario, &Encoding::new(scenario).even(0.0))
}

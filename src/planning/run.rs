//! The result of optimizing one scenario.

use serde::Serialize;

use super::decisions::{Decisions, Mark};
use super::replay::Snapshot;
use super::{Options, Pick, Record, Scale, Side};
use crate::model::scenario::LimitHandling;
use crate::model::{Regimen, Scenario};
use crate::search::{Algorithm, Score, Solution, dominance, indicators};

/// The regimens that a search found, and how it found them.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Run {
    /// What was optimized.
    pub scenario: Scenario,
    /// What searched it.
    pub algorithm: Algorithm,
    /// The seed that repeats it.
    pub seed: u64,
    /// Regimens simulated by the search.
    pub evaluations: u64,
    /// Regimens simulated by the refinement.
    pub refinement_evaluations: u64,
    /// Whether it was stopped before its end.
    pub interrupted: bool,
    /// The share of the scenario's box that the feasible regimens dominate.
    pub hypervolume: f64,
    /// How uneven the gaps between them are; 0 is even. With fewer than two it is 0 here, and null in JSON.
    #[serde(skip)]
    pub spacing: f64,
    #[serde(rename = "spacing")]
    pub(crate) measured_spacing: Option<f64>,
    pub(crate) hypervolume_box: Vec<Side>,
    /// The best trade-offs, from the least marrow damage to the most. Empty if nothing feasible was found.
    /// Under the paper's penalty it may hold regimens whose outcome says that they are not feasible.
    pub front: Vec<Regimen>,
    /// If the front is empty, the regimen that came nearest to the limits.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nearest_miss: Option<Regimen>,
    /// If the scenario asks for safety in a cohort, the front without it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) nominal_front: Vec<Mark>,
    /// Whether the refinement reached its limit of work.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) refinement_cut_short: bool,
    /// The evaluations that the search was allowed.
    pub(crate) budget: u64,
    pub(crate) history: Vec<Record>,
    #[serde(skip_serializing_if = "Decisions::is_empty")]
    pub(crate) decisions: Decisions,
    /// Empty in a file of the first release.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) replay: Vec<Snapshot>,
    /// If it was read from a file: where today's solver disagrees with that.
    #[serde(skip)]
    pub(crate) warnings: Vec<String>,
}

impl Run {
    /// Sums up a search whose best points, simulated by the plain solver, are `found`.
    pub(crate) fn new(
        scenario: &Scenario,
        options: &Options,
        found: Vec<Regimen>,
        history: &[Record],
        interrupted: bool,
    ) -> Self {
        let scale = Scale::new(scenario);
        let (feasible, mut infeasible): (Vec<_>, Vec<_>) =
            found.into_iter().partition(Regimen::is_sound);
        // The two solvers differ in the fifth digit, so dominance is settled again on the figures that are reported.
        let scored = |(index, r): (usize, &Regimen)| {
            Solution::new(&[index as f64], Score::new(&scale.of(&r.outcome), 0.0))
        };
        let best =
            dominance::non_dominated(&feasible.iter().enumerate().map(scored).collect::<Vec<_>>());
        let mut front: Vec<Regimen> = best
            .iter()
            .map(|point| feasible[point.x[0] as usize].clone())
            .collect();
        if scenario.optimizer.limits == LimitHandling::Penalty && !front.is_empty() {
            front.append(&mut infeasible);
        }
        let nearest = infeasible
            .into_iter()
            .max_by(|a, b| a.outcome.marrow_nadir.total_cmp(&b.outcome.marrow_nadir));
        let last = history.last().copied().unwrap_or_default();
        let mut run = Self {
            scenario: scenario.clone(),
            algorithm: options.algorithm,
            seed: options.seed_for(scenario),
            evaluations: last.evaluations,
            refinement_evaluations: last.refinement_evaluations,
            interrupted,
            hypervolume: 0.0,
            spacing: 0.0,
            nearest_miss: nearest.filter(|_| front.is_empty()),
            front,
            budget: options.budget_for(scenario),
            history: history.to_vec(),
            decisions: Decisions::default(),
            nominal_front: Vec::new(),
            refinement_cut_short: false,
            measured_spacing: None,
            hypervolume_box: scale.sides(),
            replay: Vec::new(),
            warnings: Vec::new(),
        };
        run.measure(&scale);
        run
    }

    /// Sorts the front, and takes its hypervolume and spacing.
    pub(crate) fn measure(&mut self, scale: &Scale) {
        self.front
            .sort_by(|a, b| a.outcome.marrow_damage.total_cmp(&b.outcome.marrow_damage));
        let points = scale.feasible(&self.front);
        let points: Vec<&[f64]> = points.iter().map(AsRef::as_ref).collect();
        self.hypervolume = scale.hypervolume(&points);
        self.spacing = indicators::spacing(&points);
        self.measured_spacing = Some(self.spacing).filter(|_| points.len() >= 2);
    }

    /// The box that it was measured in.
    pub(crate) fn scale(&self) -> Scale {
        Scale::of_box(&self.scenario, &self.hypervolume_box)
            .unwrap_or_else(|| Scale::of_first_release(&self.scenario))
    }

    /// The options that repeat it.
    pub(crate) fn options(&self) -> Options {
        let refine = self.interrupted || self.refinement_evaluations > 0;
        Options {
            algorithm: self.algorithm,
            seed: Some(self.seed),
            evaluations: Some(self.budget),
            refine,
        }
    }

    /// The feasible regimen of the front that fits `pick`, if there is any.
    #[must_use]
    pub fn pick(&self, pick: Pick) -> Option<&Regimen> {
        let allowed =
            self.front.iter().enumerate().filter(|(_, r)| {
                r.can_be_picked() && self.decisions.restriction.bounds(&r.outcome)
            });
        pick.among(&self.scenario, allowed)
            .map(|index| &self.front[index])
    }
}

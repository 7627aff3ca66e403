//! The result of optimizing one scenario.

use serde::{Deserialize, Serialize};

use super::deciding::decisions::{Decisions, SavedPoint};
use super::deciding::pick::Pick;
use super::delay::SafeDelay;
use super::options::Options;
use super::refining::gain::Gain;
use super::scale::{Scale, Side};
use super::ties;
use super::watching::history::Iteration;
use super::watching::replay::Snapshot;
use crate::fitting::Assessment;
use crate::scenario::{Dose, LimitHandling, Regimen, Scenario};
use crate::search::{Algorithm, Score, Solution, dominance, indicators};

/// The regimens that a search found, and how it found them, as they are saved.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[expect(
    clippy::struct_excessive_bools,
    reason = "each is a key of a saved run"
)]
pub struct Run {
    pub scenario: Scenario,
    pub algorithm: Algorithm,
    pub seed: u64,
    /// Regimens simulated by the search.
    pub evaluations: u64,
    pub refinement_evaluations: u64,
    pub interrupted: bool,
    pub hypervolume: f64,
    /// None with fewer than two feasible regimens.
    pub spacing: Option<f64>,
    pub hypervolume_box: Vec<Side>,
    /// From the least harm to the most. Under the paper's penalty it may hold infeasible regimens.
    pub front: Vec<Regimen>,
    /// If the front is empty, the regimen that came nearest to the limits.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nearest_miss: Option<Regimen>,
    /// If the scenario asks for safety in a cohort, the front without it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub nominal_front: Vec<SavedPoint>,
    /// Whether the refinement reached the limit of work that earlier releases had.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub refinement_cut_short: bool,
    /// Whether every regimen was tried, so that none is better than the front.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub proven: bool,
    /// Whether every regimen was tried in a cohort, which proves nothing of other patients.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub all_tried: bool,
    /// The choices that made no difference to any protocol of the front.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub idle_choices: Vec<String>,
    /// If a front of protocols was set against them: the best fixed regimens, from the least harm up.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fixed_front: Option<Vec<FixedRegimen>>,
    /// In a proven front of two objectives before it was thinned: the harm on either side of its
    /// widest gap.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub widest_gap: Option<[f64; 2]>,
    /// If the search was asked to go on harder.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub harder: Option<Gain>,
    /// If the scenario is for a real patient.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fit: Option<Assessment>,
    /// If no plan is safe that gives that patient the next dose.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub safe_delay: Option<SafeDelay>,
    /// The evaluations that the search was allowed.
    pub budget: u64,
    pub history: Vec<Iteration>,
    #[serde(skip_serializing_if = "Decisions::is_empty")]
    pub decisions: Decisions,
    /// Empty in a file of the first release.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub replay: Vec<Snapshot>,
    /// If it was read from a file: where today's solver disagrees with that.
    #[serde(skip)]
    pub warnings: Vec<String>,
}

/// A regimen that measures nothing, with its figures in the patients whom the protocols met.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FixedRegimen {
    pub doses: Vec<Dose>,
    /// For each drug, how often a dose is given.
    pub times: Vec<u32>,
    pub figures: SavedPoint,
}

/// The exact solver differs from the fast one in the fifth digit, so dominance is settled again on
/// the figures that are reported.
fn non_dominated(regimens: &[Regimen], scale: &Scale) -> Vec<Regimen> {
    let mut points = Vec::new();
    for (index, regimen) in regimens.iter().enumerate() {
        let score = Score::new(&scale.of(&regimen.outcome), 0.0);
        points.push(Solution::new(&[index as f64], score));
    }
    let best = dominance::non_dominated(&points);
    let regimen = |point: &Solution| regimens[point.variables()[0] as usize].clone();
    let mut front = best.iter().map(regimen).collect();
    ties::drop_needless(&mut front, scale);
    front
}

impl Run {
    /// Sums up a search whose best points, simulated exactly, are `found`.
    pub fn new(
        scenario: &Scenario,
        scale: &Scale,
        options: &Options,
        found: Vec<Regimen>,
        history: &[Iteration],
        interrupted: bool,
    ) -> Self {
        let (sound, unsound): (Vec<_>, Vec<_>) = found.into_iter().partition(Regimen::is_sound);
        let mut front = non_dominated(&sound, scale);
        for pick in Pick::ALL.into_iter().filter(|_| !scenario.has_trials()) {
            let outcomes = front.iter().map(|regimen| &regimen.outcome);
            if let Some(place) = pick.among(outcomes.enumerate())
                && let Some(leaner) = ties::without_idle_doses(scenario, &front[place], scale)
            {
                front[place] = leaner;
                front = non_dominated(&front, scale);
            }
        }
        let mut nearest_miss = None;
        if front.is_empty() {
            let violation = |regimen: &Regimen| regimen.outcome.violation();
            nearest_miss = unsound
                .into_iter()
                .min_by(|a, b| violation(a).total_cmp(&violation(b)));
        } else if scenario.optimizer.limits == LimitHandling::Penalty {
            front.extend(unsound);
        }
        let last = history.last().copied().unwrap_or_default();
        let mut run = Self {
            scenario: scenario.clone(),
            algorithm: options.algorithm,
            seed: options.seed_for(scenario),
            evaluations: last.evaluations,
            refinement_evaluations: last.refinement_evaluations,
            interrupted,
            hypervolume: 0.0,
            spacing: None,
            hypervolume_box: scale.sides(),
            front,
            nearest_miss,
            nominal_front: Vec::new(),
            refinement_cut_short: false,
            proven: false,
            all_tried: false,
            idle_choices: Vec::new(),
            fixed_front: None,
            widest_gap: None,
            harder: None,
            fit: scenario.assessment().cloned(),
            safe_delay: None,
            budget: options.budget_for(scenario),
            history: history.to_vec(),
            decisions: Decisions::default(),
            replay: Vec::new(),
            warnings: Vec::new(),
        };
        run.front
            .sort_by(|a, b| a.outcome.harm().total_cmp(&b.outcome.harm()));
        run.measure(scale);
        run
    }

    /// Takes the front's hypervolume and spacing.
    pub fn measure(&mut self, scale: &Scale) {
        let points = scale.feasible(&self.front);
        let points: Vec<&[f64]> = points.iter().map(AsRef::as_ref).collect();
        self.hypervolume = scale.hypervolume(&points);
        self.spacing = (points.len() >= 2).then(|| indicators::spacing(&points));
    }

    /// The box that it was measured in.
    pub fn scale(&self) -> Scale {
        Scale::of_box(&self.scenario, &self.hypervolume_box)
            .unwrap_or_else(|| Scale::of_first_release(&self.scenario))
    }

    /// The options that repeat it.
    pub fn options(&self) -> Options {
        Options {
            algorithm: self.algorithm,
            seed: Some(self.seed),
            evaluations: Some(self.budget),
            refine: self.interrupted || self.refinement_evaluations > 0,
            harder: self.harder.is_some(),
            against_fixed: self.fixed_front.is_some(),
        }
    }

    /// The regimen of the front that fits `pick`, within any restriction.
    pub fn pick(&self, pick: Pick) -> Option<&Regimen> {
        let index = self.decisions.restriction.pick(pick, &self.front)?;
        Some(&self.front[index])
    }
}

//! A scenario with trials as a [`Problem`].

use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use indexmap::IndexMap;

use crate::model::Outcome;
use crate::model::equations::trial::{Findings, Prescription, VirtualCohort};
use crate::planning::scale::Scale;
use crate::planning::space::Space;
use crate::planning::watching::progress::Watched;
use crate::planning::watching::replay::Sketch;
use crate::scenario::{Regimen, Scenario};
use crate::search::{Problem, Score, Solution};

/// With more candidates than this in store, all are forgotten, which bounds the memory.
pub const MAX_CANDIDATES: usize = 60_000;

/// A prescription, with all that is known of it.
pub struct Candidate {
    /// The first point that gave it, with its score.
    pub point: Solution,
    pub prescription: Prescription,
    pub outcome: Outcome,
    pub findings: Findings,
}

pub struct TrialProblem<'a> {
    pub scenario: &'a Scenario,
    pub space: Space<'a>,
    pub scale: &'a Scale,
    /// By the keys of their prescriptions, in the order in which they were met.
    known: Mutex<IndexMap<Vec<u64>, Arc<Candidate>>>,
}

impl<'a> TrialProblem<'a> {
    pub fn new(scenario: &'a Scenario, space: Space<'a>, scale: &'a Scale) -> Self {
        Self {
            scenario,
            space,
            scale,
            known: Mutex::default(),
        }
    }

    fn known(&self) -> MutexGuard<'_, IndexMap<Vec<u64>, Arc<Candidate>>> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn all_met(&self) -> Vec<Arc<Candidate>> {
        self.known().values().cloned().collect()
    }

    pub fn count_met(&self) -> usize {
        self.known().len()
    }

    /// One for each point. Those that are new are tried on the patients of the search.
    pub fn candidates(&self, points: &[impl AsRef<[f64]>]) -> Vec<Arc<Candidate>> {
        let mut keys = Vec::new();
        let mut new = IndexMap::new();
        if self.count_met() > MAX_CANDIDATES {
            self.known().clear();
        }
        for x in points {
            let prescription = self.space.prescription(self.scenario, x.as_ref());
            let key = prescription.key();
            if !self.known().contains_key(&key) {
                new.entry(key.clone()).or_insert((x.as_ref(), prescription));
            }
            keys.push(key);
        }
        let prescriptions: Vec<&Prescription> =
            new.values().map(|(_, prescription)| prescription).collect();
        let results =
            self.scenario
                .trials()
                .run(&prescriptions, self.scenario.search_cohort(), false);
        for ((x, prescription), (outcome, findings)) in new.into_values().zip(results) {
            self.keep(x, prescription, outcome, findings);
        }
        let known = self.known();
        keys.iter().map(|key| Arc::clone(&known[key])).collect()
    }

    /// Tries candidates on more patients, and pools that with what was known of them.
    pub fn try_further(
        &self,
        candidates: &[Arc<Candidate>],
        cohort: &VirtualCohort,
    ) -> Vec<Arc<Candidate>> {
        let results = self.run(candidates, cohort, false);
        let pooled = |(before, (outcome, mut findings)): (&Arc<Candidate>, (Outcome, Findings))| {
            let share =
                findings.patients as f64 / (findings.patients + before.findings.patients) as f64;
            findings.patients += before.findings.patients;
            findings.failed += before.findings.failed;
            findings.safe_share =
                share * findings.safe_share + (1.0 - share) * before.findings.safe_share;
            let outcome = before.outcome.pooled_with(outcome, share);
            self.keep(
                before.point.variables(),
                before.prescription.clone(),
                outcome,
                findings,
            )
        };
        candidates.iter().zip(results).map(pooled).collect()
    }

    /// Tries candidates on fresh patients, who alone count from then on.
    pub fn check(&self, candidates: &[Arc<Candidate>]) -> Vec<Regimen> {
        let results = self.run(candidates, &self.scenario.fresh_cohort(), true);
        let checked = |(before, (outcome, findings)): (&Arc<Candidate>, _)| {
            self.regimen(&self.keep(
                before.point.variables(),
                before.prescription.clone(),
                outcome,
                findings,
            ))
        };
        candidates.iter().zip(results).map(checked).collect()
    }

    fn run(
        &self,
        candidates: &[Arc<Candidate>],
        cohort: &VirtualCohort,
        is_fresh: bool,
    ) -> Vec<(Outcome, Findings)> {
        let prescriptions: Vec<_> = candidates
            .iter()
            .map(|candidate| &candidate.prescription)
            .collect();
        self.scenario.trials().run(&prescriptions, cohort, is_fresh)
    }

    fn keep(
        &self,
        x: &[f64],
        prescription: Prescription,
        outcome: Outcome,
        findings: Findings,
    ) -> Arc<Candidate> {
        let candidate = Arc::new(Candidate {
            point: Solution::new(x, self.score(&outcome, &findings)),
            prescription,
            outcome,
            findings,
        });
        self.known()
            .insert(candidate.prescription.key(), Arc::clone(&candidate));
        candidate
    }

    fn score(&self, outcome: &Outcome, findings: &Findings) -> Score {
        let scenario = self.scenario;
        let mut violation = if outcome.feasible {
            0.0
        } else {
            outcome.violation().max(f64::EPSILON)
        };
        if let Some(wanted) = scenario.cohort.safety {
            let needed = scenario.share_needed(wanted, scenario.fresh_effective_size());
            violation += (needed - findings.safe_share).max(0.0);
        }
        Score::new(&self.scale.of(outcome), violation)
    }

    pub fn regimen(&self, candidate: &Candidate) -> Regimen {
        let Candidate {
            prescription,
            outcome,
            findings,
            ..
        } = candidate;
        Regimen::of_trial(
            self.scenario,
            prescription,
            outcome.clone(),
            findings.clone(),
        )
    }
}

impl Problem for TrialProblem<'_> {
    fn variables(&self) -> usize {
        self.space.variables()
    }

    fn objectives(&self) -> usize {
        self.scenario.objectives().len()
    }

    fn groups(&self) -> Vec<Range<usize>> {
        self.space.groups()
    }

    fn evaluate(&self, x: &[f64]) -> Score {
        self.candidates(&[x])[0].point.score()
    }

    fn evaluate_batch(&self, points: &[Vec<f64>]) -> Vec<Score> {
        self.candidates(points)
            .iter()
            .map(|candidate| candidate.point.score())
            .collect()
    }
}

impl Watched for TrialProblem<'_> {
    fn scenario(&self) -> &Scenario {
        self.scenario
    }

    fn scale(&self) -> &Scale {
        self.scale
    }

    fn regimens_at(&self, points: &[&[f64]]) -> Vec<Regimen> {
        self.candidates(points)
            .iter()
            .map(|candidate| self.regimen(candidate))
            .collect()
    }

    fn sketch(&self, x: &[f64]) -> Sketch {
        match self.space.prescription(self.scenario, x) {
            Prescription::Protocol { choices, .. } => {
                Sketch::Choices(self.scenario.named_choices(&choices))
            }
            Prescription::Fixed { doses, .. } => Sketch::Doses(self.scenario.named(&doses)),
        }
    }
}

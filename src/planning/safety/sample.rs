//! A sample of patients, enough of whom must keep the limits for a regimen to count as safe.
//!
//! Where simulating is costly, regimens race: all are tried on a few patients, and only those whose
//! verdict is still in doubt go on to more.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use crate::model::{Batch, Evaluator, GROUP, Patient, Task};
use crate::numerics::weighted::{effective_size, place_of_share, rising_order};
use crate::planning::simulator::Simulator;
use crate::scenario::{LimitShares, Purpose, Regimen, STANDARD_ERRORS, Safety, Sample, Scenario};

/// The patients of the refinement and of the check. At this size a share of 95% is known to 0.15%.
const LARGE_SAMPLE: usize = 20_000;
/// The same for a model that is costly, where it is known to 0.35%.
const COSTLY_SAMPLE: usize = 4096;
/// In a race, a verdict is tried after so many patients. It stands if it is by so many standard
/// errors.
const STAGES: [usize; 7] = [16, 64, 128, 256, 512, 1024, 2048];
const DECISIVE_STANDARD_ERRORS: f64 = 3.5;
/// A regimen is refused by fewer. A mistake there loses one that was only just safe, and risks nothing.
const REFUSING_STANDARD_ERRORS: f64 = 2.0;
/// A share that is reported is never of fewer patients.
const LEAST_REPORTED: usize = 512;
/// Below this share, those tell it to within a point.
const HOPELESS: f64 = 0.04;
/// Regimens are taken so many at a time, which bounds the memory for their results.
const MAX_CHUNK: usize = 64;
const MIN_CHUNK: usize = 4;
const SIMULATIONS_IN_CHUNK: usize = 640_000;

/// The evaluators of one group of patients.
type Evaluators = Arc<[Box<dyn Evaluator>]>;

/// It is always tried with one simulator.
pub struct SafetySample {
    pub patients: Vec<Patient>,
    pub weights: Vec<f64>,
    safety: f64,
    /// By so many standard errors the share must be above that.
    margin: f64,
    /// Only in a race, whose patients are few, and may each have a past to solve.
    evaluators: Option<Vec<OnceLock<Evaluators>>>,
}

/// What is wanted of a regimen that is not safe.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum IfUnsafe {
    Verdict,
    /// Its share, as precisely as the sample tells.
    Share,
}

/// How one regimen fares in one patient.
#[derive(Clone, Copy)]
pub struct PatientOutcome {
    pub constraint_ratio: f64,
    /// A bit for each group of limits in which one is broken.
    broken: u128,
}

/// How one regimen fares in a sample.
#[derive(Clone)]
pub struct Risk {
    /// The logarithm of the constraint ratio of the last patient that is needed. Above 0, too few keep the
    /// limits.
    pub excess: f64,
    pub safety: Safety,
    /// For each group of limits, the share who keep it.
    group_shares: Vec<f64>,
}

impl Risk {
    /// Puts it on record with the regimen that it is of.
    pub fn report(&self, scenario: &Scenario, regimen: &mut Regimen) {
        regimen.safety = Some(self.safety);
        regimen.limit_shares = LimitShares::new();
        if scenario.format() > 1 {
            let groups = scenario.description().limit_groups.iter();
            let keys = groups.map(|group| group.key.clone());
            regimen
                .limit_shares
                .extend(keys.zip(self.group_shares.iter().copied()));
        }
    }
}

impl SafetySample {
    /// The cohort as the scenario states it, of whom the share `safety` must keep the limits.
    pub fn for_search(scenario: &Scenario, safety: f64) -> Self {
        let sample = scenario.sample(Purpose::Search, scenario.cohort.size);
        Self::of(scenario, sample, safety, 0.0)
    }

    /// Many patients, with a margin for their being only a sample. Listed patients are no sample.
    pub fn large(scenario: &Scenario, purpose: Purpose, safety: f64) -> Self {
        let is_drawn = scenario.cohort.listed.is_empty();
        let margin = if is_drawn { STANDARD_ERRORS } else { 0.0 };
        let size = if scenario.model.is_costly() {
            COSTLY_SAMPLE
        } else {
            LARGE_SAMPLE
        };
        Self::of(scenario, scenario.sample(purpose, size), safety, margin)
    }

    fn of(scenario: &Scenario, sample: Sample, safety: f64, margin: f64) -> Self {
        let groups = sample.patients.len().div_ceil(GROUP);
        let races = scenario.model.is_costly() && sample.patients.len() <= COSTLY_SAMPLE;
        Self {
            patients: sample.patients,
            weights: sample.weights,
            safety,
            margin,
            evaluators: races.then(|| vec![OnceLock::new(); groups]),
        }
    }

    /// The same patients, for another simulator.
    pub fn unbound(&self) -> Self {
        let everyone: Vec<usize> = (0..self.patients.len()).collect();
        self.reordered(&everyone)
    }

    /// The same patients, in this order.
    pub fn reordered(&self, order: &[usize]) -> Self {
        Self {
            patients: order
                .iter()
                .map(|&index| self.patients[index].clone())
                .collect(),
            weights: order.iter().map(|&index| self.weights[index]).collect(),
            evaluators: self
                .evaluators
                .as_ref()
                .map(|evaluators| vec![OnceLock::new(); evaluators.len()]),
            ..*self
        }
    }

    /// How many regimens are best tried at a time.
    pub fn chunk(&self) -> usize {
        (SIMULATIONS_IN_CHUNK / self.patients.len()).clamp(MIN_CHUNK, MAX_CHUNK)
    }

    fn evaluators_of(&self, simulator: &Simulator, group: usize) -> Evaluators {
        let bind = || -> Evaluators {
            let patients = self.patients.chunks(GROUP).nth(group).unwrap_or_default();
            simulator.for_cohort(patients).into()
        };
        match &self.evaluators {
            Some(evaluators) => Arc::clone(evaluators[group].get_or_init(bind)),
            None => bind(),
        }
    }

    /// For each regimen, given by the amount in each slot, the outcome of some patients. The first of
    /// those is in the first lane of an evaluator.
    pub fn outcomes(
        &self,
        simulator: &Simulator,
        regimens: &[&[f64]],
        patients: Range<usize>,
    ) -> Vec<Vec<PatientOutcome>> {
        let in_group = |group: usize| {
            let evaluators = self.evaluators_of(simulator, group);
            let remembering: Option<Evaluators> = evaluators
                .iter()
                .map(|evaluator| evaluator.remembering())
                .collect();
            let evaluators = remembering
                .filter(|_| regimens.len() > 1)
                .unwrap_or(evaluators);
            let members = patients.start.max(group * GROUP)..patients.end.min((group + 1) * GROUP);
            let of_regimen = |batch: &mut Batch, amounts: &&[f64]| {
                batch.give_all(amounts);
                let mut outcomes = Vec::with_capacity(members.len());
                for first in members.clone().step_by(simulator.width()) {
                    evaluators[first % GROUP / simulator.width()].evaluate(Task::Limits, batch);
                    let lanes = 0..simulator.width().min(members.end - first);
                    outcomes.extend(lanes.map(|lane| outcome(simulator, batch, lane)));
                }
                outcomes
            };
            let regimens = regimens.par_iter();
            regimens
                .map_init(|| simulator.batch(), of_regimen)
                .collect::<Vec<_>>()
        };
        let groups = patients.start / GROUP..patients.end.div_ceil(GROUP);
        let by_group: Vec<_> = groups.into_par_iter().map(in_group).collect();
        let of_regimen = |regimen: usize| {
            let of_regimen = by_group.iter().flat_map(|group| &group[regimen]);
            of_regimen.copied().collect()
        };
        (0..regimens.len()).map(of_regimen).collect()
    }

    pub fn risks(
        &self,
        simulator: &Simulator,
        regimens: &[Vec<f64>],
        wanted: IfUnsafe,
    ) -> Vec<Risk> {
        let mut risks = Vec::new();
        for chunk in regimens.chunks(self.chunk()) {
            let outcomes = self.race(simulator, chunk, wanted).into_par_iter();
            risks.par_extend(outcomes.map(|outcomes| self.risk(simulator, &outcomes)));
        }
        risks
    }

    /// Each regimen's outcomes in as many of the patients as it takes.
    fn race(
        &self,
        simulator: &Simulator,
        regimens: &[Vec<f64>],
        wanted: IfUnsafe,
    ) -> Vec<Vec<PatientOutcome>> {
        let size = self.patients.len();
        let races = self.evaluators.is_some() && self.margin > 0.0;
        let stages = STAGES.into_iter().filter(|&stage| races && stage < size);
        let mut outcomes = vec![Vec::new(); regimens.len()];
        let mut in_doubt: Vec<usize> = (0..regimens.len()).collect();
        let mut tried = 0;
        for stage in stages.chain([size]) {
            if in_doubt.is_empty() {
                break;
            }
            let running: Vec<&[f64]> = in_doubt.iter().map(|&index| &regimens[index][..]).collect();
            for (&index, more) in
                in_doubt
                    .iter()
                    .zip(self.outcomes(simulator, &running, tried..stage))
            {
                outcomes[index].extend(more);
            }
            in_doubt.retain(|&index| !self.is_decided(&outcomes[index], wanted));
            tried = stage;
        }
        outcomes
    }

    fn is_decided(&self, outcomes: &[PatientOutcome], wanted: IfUnsafe) -> bool {
        let lead = self.share(outcomes, |outcome| outcome.constraint_ratio <= 1.0) - self.safety;
        let standard_error = self.standard_error(outcomes.len());
        let is_reportable = outcomes.len() >= LEAST_REPORTED;
        if lead > DECISIVE_STANDARD_ERRORS * standard_error {
            return is_reportable;
        }
        let needed_in_the_end = self.margin * self.standard_error(self.patients.len());
        let is_refused = lead < needed_in_the_end - REFUSING_STANDARD_ERRORS * standard_error;
        let is_hopeless = is_reportable && lead + self.safety < HOPELESS;
        is_refused && (wanted == IfUnsafe::Verdict || is_hopeless)
    }

    /// Of a share as large as the one asked for, among so many of the first patients.
    fn standard_error(&self, tried: usize) -> f64 {
        (self.safety * (1.0 - self.safety) / effective_size(&self.weights[..tried])).sqrt()
    }

    fn share(&self, outcomes: &[PatientOutcome], counts: impl Fn(&PatientOutcome) -> bool) -> f64 {
        let mut counted = 0.0;
        let mut all = 0.0;
        for (outcome, weight) in outcomes.iter().zip(&self.weights) {
            all += weight;
            if counts(outcome) {
                counted += weight;
            }
        }
        counted / all
    }

    /// The patients from the least constraint ratio to the greatest, and the place of the last that is needed.
    pub fn ranked(&self, outcomes: &[PatientOutcome]) -> (Vec<usize>, usize) {
        let ratios: Vec<f64> = outcomes
            .iter()
            .map(|outcome| outcome.constraint_ratio)
            .collect();
        let order = rising_order(&ratios);
        let edge = place_of_share(&order, &self.weights, self.needed_share(outcomes.len()));
        (order, edge)
    }

    /// The share of so many of the first patients that must keep the limits.
    pub fn needed_share(&self, tried: usize) -> f64 {
        self.safety + self.margin * self.standard_error(tried)
    }

    fn risk(&self, simulator: &Simulator, outcomes: &[PatientOutcome]) -> Risk {
        let (order, edge) = self.ranked(outcomes);
        let excess = outcomes[order[edge]].constraint_ratio.ln();
        let groups = 0..simulator.description.limit_groups.len();
        let of_group =
            |group: usize| self.share(outcomes, |outcome| outcome.broken >> group & 1 == 0);
        Risk {
            excess,
            safety: Safety {
                safe_share: self.share(outcomes, |outcome| outcome.constraint_ratio <= 1.0),
                patients: outcomes.len(),
                enough: excess <= 0.0,
            },
            group_shares: groups.map(of_group).collect(),
        }
    }
}

fn outcome(simulator: &Simulator, batch: &Batch, lane: usize) -> PatientOutcome {
    let mut broken = 0;
    for limit in &simulator.description.limits {
        if let Some(group) = limit.group
            && (batch.failed[lane]
                || limit.constraint_ratio(batch.figures[limit.figure.0][lane]) > 1.0)
        {
            broken |= 1 << group;
        }
    }
    PatientOutcome {
        constraint_ratio: simulator.constraint_ratio(batch, lane),
        broken,
    }
}

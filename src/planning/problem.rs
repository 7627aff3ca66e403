//! A scenario as a [`Problem`].

use std::ops::Range;

use rayon::prelude::*;

use super::encoding::{Amounts, Encoding};
use super::memo::Memo;
use super::safety::sample::{IfUnsafe, SafetySample};
use super::safety::surrogate::Surrogate;
use super::scale::Scale;
use super::simulator::Simulator;
use super::watching::progress::Watched;
use super::watching::replay::Sketch;
use crate::model::{Batch, Task};
use crate::scenario::{LimitHandling, Regimen, Scenario};
use crate::search::{Objectives, Problem, Score, Solution};

/// Keeps the cohort's part of a violation below 1 in spite of rounding.
const MAX_EXCESS: f64 = 1e6;
/// If one regimen costs more than this in the whole cohort, a surrogate takes its place.
const MAX_COHORT_COST: u64 = 62_500;

/// Who says whether a regimen is safe in the cohort.
enum Judge {
    Sample(SafetySample),
    Surrogate(Surrogate),
}

impl Judge {
    fn new(scenario: &Scenario, simulator: &Simulator, encoding: &Encoding) -> Option<Self> {
        let sample = SafetySample::for_search(scenario, scenario.cohort.safety?);
        if simulator.typical.cost() * sample.patients.len() as u64 <= MAX_COHORT_COST {
            return Some(Self::Sample(sample));
        }
        Some(Self::Surrogate(Surrogate::for_search(
            simulator, &sample, encoding,
        )))
    }
}

pub struct DosingProblem<'a> {
    pub scenario: &'a Scenario,
    pub encoding: Encoding,
    pub scale: Scale,
    pub simulator: Simulator<'a>,
    /// If the scenario asks for safety.
    judge: Option<Judge>,
    /// Only where every dose is round.
    memo: Option<Memo>,
}

impl<'a> DosingProblem<'a> {
    pub fn new(scenario: &'a Scenario) -> Self {
        let encoding = Encoding::new(scenario);
        let days = encoding.slots.iter().map(|slot| slot.day);
        // For a model from a file, each has a solver of its own to compile and to try.
        let (simulator, scale) = rayon::join(
            || Simulator::new(scenario, &encoding.slots, days),
            || Scale::new(scenario),
        );
        Self {
            scenario,
            scale,
            judge: Judge::new(scenario, &simulator, &encoding),
            simulator,
            memo: encoding.is_lattice().then(Memo::default),
            encoding,
        }
    }

    /// The regimens at some points, with their exact figures.
    pub fn regimens<'x>(&self, points: impl Iterator<Item = &'x [f64]>) -> Vec<Regimen> {
        let doses: Vec<_> = points.map(|x| self.encoding.infusions(x)).collect();
        Regimen::simulate_all(self.scenario, &doses)
    }

    /// Simulates as many points as `batch` has lanes, or fewer.
    pub fn simulate(&self, points: &[Vec<f64>], amounts: Amounts, batch: &mut Batch) {
        self.encoding.fill(points, amounts, &mut batch.amounts);
        self.simulator.typical.evaluate(Task::Objectives, batch);
    }

    /// The scaled objectives in one lane, with `penalty` added to the harm.
    pub fn objectives_in(&self, batch: &Batch, lane: usize, penalty: f64) -> Objectives {
        let harm = self.scenario.description().harm;
        self.scale.apply(|id| {
            let value = batch.figures[id.0][lane];
            if id == harm { value + penalty } else { value }
        })
    }

    fn scores(&self, points: &[Vec<f64>]) -> Vec<Score> {
        let width = self.simulator.width();
        let mut scores = vec![Score::new(&[], 0.0); points.len()];
        let chunks = scores.par_chunks_mut(width).zip(points.par_chunks(width));
        chunks.with_max_len(1).for_each_init(
            || self.simulator.batch(),
            |batch, (scores, points)| {
                self.simulate(points, Amounts::Real, batch);
                for (lane, score) in scores.iter_mut().enumerate() {
                    *score = self.score(batch, lane);
                }
            },
        );
        if let Some(judge) = &self.judge {
            self.judge_in_cohort(judge, points, &mut scores);
        }
        scores
    }

    fn score(&self, batch: &Batch, lane: usize) -> Score {
        let description = self.scenario.description();
        let optimizer = &self.scenario.optimizer;
        let is_lenient = optimizer.limits == LimitHandling::Penalty;

        let mut violation = 0.0;
        for limit in description
            .patient_limits()
            .chain(description.dose_limits())
        {
            if !(is_lenient && limit.soft) {
                violation += limit.excess(batch.figures[limit.figure.0][lane]).max(0.0);
            }
        }
        let penalty = if is_lenient {
            optimizer.penalty_factor * batch.shortfall[lane]
        } else {
            0.0
        };
        Score::new(&self.objectives_in(batch, lane, penalty), violation)
    }

    /// Adds to each score how far it is from being safe in the cohort. That part of a violation
    /// stays below 1, so what fails the typical patient can go untried.
    fn judge_in_cohort(&self, judge: &Judge, points: &[Vec<f64>], scores: &mut [Score]) {
        let is_sound = |&index: &usize| scores[index].violation == 0.0;
        let sound: Vec<usize> = (0..scores.len()).filter(is_sound).collect();
        for score in scores.iter_mut() {
            score.violation += 1.0;
        }
        let points: Vec<&[f64]> = sound.iter().map(|&index| &points[index][..]).collect();
        let excesses = match judge {
            Judge::Sample(sample) => self.excesses_in_sample(sample, &points),
            Judge::Surrogate(surrogate) => self.excesses_of_surrogate(surrogate, &points),
        };
        for (index, excess) in sound.into_iter().zip(excesses) {
            let excess = excess.clamp(0.0, MAX_EXCESS);
            scores[index].violation = excess / (1.0 + excess);
        }
    }

    fn excesses_in_sample(&self, sample: &SafetySample, points: &[&[f64]]) -> Vec<f64> {
        let regimens: Vec<_> = points.iter().map(|x| self.encoding.slotted(x)).collect();
        let risks = sample.risks(&self.simulator, &regimens, IfUnsafe::Verdict);
        risks.iter().map(|risk| risk.excess).collect()
    }

    fn excesses_of_surrogate(&self, surrogate: &Surrogate, points: &[&[f64]]) -> Vec<f64> {
        let of_chunk = |chunk: &[&[f64]]| {
            let mut batch = self.simulator.batch();
            self.encoding.fill(chunk, Amounts::Real, &mut batch.amounts);
            surrogate.simulate(&mut batch);
            (0..chunk.len()).map(move |lane| surrogate.excess(&self.simulator, &batch, lane))
        };
        let chunks = points.par_chunks(self.simulator.width());
        chunks.flat_map_iter(of_chunk).collect()
    }

    /// Of a point that was scored in a scenario that asks for safety.
    pub fn holds_in_typical_patient(point: &Solution) -> bool {
        point.violation < 1.0
    }

    /// Of scoring one point.
    pub fn cost(&self) -> u64 {
        let patients = match &self.judge {
            None => 1,
            Some(Judge::Surrogate(_)) => 2,
            Some(Judge::Sample(sample)) => 1 + sample.patients.len() as u64,
        };
        patients * self.simulator.typical.cost()
    }

    /// Where doses are round: a point for each regimen that is remembered, and for each of `points`.
    pub fn all_met_with(&self, points: &[Vec<f64>]) -> Vec<Solution> {
        self.evaluate_batch(points);
        self.memo.iter().flat_map(Memo::solutions).collect()
    }
}

impl Watched for DosingProblem<'_> {
    fn scenario(&self) -> &Scenario {
        self.scenario
    }

    fn scale(&self) -> &Scale {
        &self.scale
    }

    fn regimens_at(&self, points: &[&[f64]]) -> Vec<Regimen> {
        self.regimens(points.iter().copied())
    }

    fn sketch(&self, x: &[f64]) -> Sketch {
        Sketch::Doses(self.scenario.named(&self.encoding.infusions(x)))
    }
}

impl Problem for DosingProblem<'_> {
    fn variables(&self) -> usize {
        self.encoding.variables()
    }

    fn objectives(&self) -> usize {
        self.scenario.objectives().len()
    }

    fn groups(&self) -> Vec<Range<usize>> {
        self.encoding.groups()
    }

    fn evaluate(&self, x: &[f64]) -> Score {
        self.evaluate_batch(&[x.to_vec()]).remove(0)
    }

    fn evaluate_batch(&self, points: &[Vec<f64>]) -> Vec<Score> {
        match &self.memo {
            Some(memo) => memo.scores(&self.encoding, points, |new| self.scores(new)),
            None => self.scores(points),
        }
    }
}

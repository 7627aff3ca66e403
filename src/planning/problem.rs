//! A scenario as a [`Problem`].

use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::encoding::{Amounts, Encoding};
use super::memo::Memo;
use super::safety::SafetySample;
use super::scale::Scale;
use super::simulator::Simulator;
use crate::model::{Batch, Task};
use crate::scenario::{LimitHandling, Regimen, Scenario};
use crate::search::{Objectives, Problem, Score};

/// Told the evaluations so far while a large cohort makes one iteration long. It may break the
/// iteration off.
pub type Pulse<'a> = dyn Fn(u64) -> ControlFlow<()> + Sync + 'a;

pub struct DosingProblem<'a> {
    pub scenario: &'a Scenario,
    pub encoding: Encoding,
    pub scale: Scale,
    pub simulator: Simulator<'a>,
    /// The patients in whom the limits must hold, if the scenario asks for safety.
    sample: Option<SafetySample>,
    /// Only where every dose is round.
    memo: Option<Memo>,
    pulse: Option<&'a Pulse<'a>>,
    evaluations: AtomicU64,
}

impl<'a> DosingProblem<'a> {
    pub fn new(scenario: &'a Scenario) -> Self {
        let encoding = Encoding::new(scenario);
        let days = encoding.slots.iter().map(|slot| slot.day);
        let safety = scenario.cohort.safety;
        Self {
            scenario,
            scale: Scale::new(scenario),
            simulator: Simulator::new(scenario, &encoding.slots, days),
            sample: safety.map(|safety| SafetySample::for_search(scenario, safety)),
            memo: encoding.is_lattice().then(Memo::default),
            encoding,
            pulse: None,
            evaluations: AtomicU64::new(0),
        }
    }

    pub fn with_pulse(self, pulse: &'a Pulse<'a>) -> Self {
        Self {
            pulse: Some(pulse),
            ..self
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
        let lots = scores.par_chunks_mut(width).zip(points.par_chunks(width));
        lots.with_max_len(1).for_each_init(
            || self.simulator.batch(),
            |batch, (scores, points)| {
                self.simulate(points, Amounts::Real, batch);
                for (lane, score) in scores.iter_mut().enumerate() {
                    *score = self.score(batch, lane);
                }
            },
        );
        if let Some(sample) = &self.sample {
            self.judge_in_cohort(sample, points, &mut scores);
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
    /// stays below 1, so what fails the typical patient can go untried. Whatever else goes untried
    /// counts as failing too.
    fn judge_in_cohort(&self, sample: &SafetySample, points: &[Vec<f64>], scores: &mut [Score]) {
        let is_sound = |&index: &usize| scores[index].violation == 0.0;
        let sound: Vec<usize> = (0..scores.len()).filter(is_sound).collect();
        for score in scores.iter_mut() {
            score.violation += 1.0;
        }
        let before = self.evaluations.load(Ordering::Relaxed);
        for lot in sound.chunks(sample.lot()) {
            let slotted = |&index: &usize| self.encoding.slotted(&points[index]);
            let regimens: Vec<_> = lot.iter().map(slotted).collect();
            for (&index, risk) in lot.iter().zip(sample.risks(&self.simulator, &regimens)) {
                let excess = risk.excess.clamp(0.0, f64::MAX);
                scores[index].violation = excess / (1.0 + excess);
            }
            let evaluations = before + lot[lot.len() - 1] as u64 + 1;
            if self
                .pulse
                .is_some_and(|pulse| pulse(evaluations).is_break())
            {
                return;
            }
        }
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
        let scores = match &self.memo {
            Some(memo) => memo.scores(&self.encoding, points, |new| self.scores(new)),
            None => self.scores(points),
        };
        self.evaluations
            .fetch_add(points.len() as u64, Ordering::Relaxed);
        scores
    }
}

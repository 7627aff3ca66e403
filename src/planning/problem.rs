//! A scenario as a [`Problem`].

use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::Scale;
use super::encoding::{Amounts, Encoding};
use super::ward::Ward;
use crate::model::batch::{Cells, Harm, LANES, Lanes, Panel, Period, Solver};
use crate::model::regimen::cost_and_duration;
use crate::model::scenario::LimitHandling;
use crate::model::scenario::cohort::Use;
use crate::model::{Infusion, Objective, Patient, Regimen, Scenario};
use crate::search::{Objectives, Problem, Score};

/// The marrow is kept this much above its floor, the error of the batched solver, so that the plain one agrees.
const MARROW_MARGIN: f64 = 1e-4;
/// Concentrations and totals are exact but for this.
const ROUNDING: f64 = 1e-12;

/// Told the evaluations so far while a large cohort makes one iteration long. It may break the iteration off.
pub type Pulse<'a> = dyn Fn(u64) -> ControlFlow<()> + Sync + 'a;

pub struct Dosing<'a> {
    pub scenario: &'a Scenario,
    pub encoding: Encoding,
    pub scale: Scale,
    pub solver: Solver,
    typical: Panel,
    /// The patients in whom the limits must hold, if the scenario asks for safety.
    ward: Option<Ward<'a>>,
    pulse: Option<&'a Pulse<'a>>,
    evaluations: AtomicU64,
}

/// The simulations of up to eight points. Reused from one batch to the next.
pub struct Batch {
    pub amounts: Vec<Lanes>,
    whole: Period,
    pub periods: Vec<Period>,
    harm: Harm,
    cells: Cells,
}

impl<'a> Dosing<'a> {
    pub fn new(scenario: &'a Scenario) -> Self {
        let encoding = Encoding::new(scenario);
        let solver = Solver::new(
            scenario,
            &encoding.slots,
            encoding.slots.iter().map(|slot| slot.day),
        );
        let cohort = scenario.cohort();
        let ward = cohort
            .safety
            .map(|safety| Ward::new(scenario, (Use::Search, cohort.size), safety, 0.0));
        Self {
            scenario,
            ward,
            typical: solver.panel(&[Patient::TYPICAL]),
            solver,
            scale: Scale::new(scenario),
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

    /// Adds to each score how far it is from being safe in the cohort. That part of a violation stays below 1, so
    /// what fails the typical patient can go untried. Whatever else goes untried counts as failing too.
    fn judge_in_cohort(&self, ward: &Ward, points: &[Vec<f64>], scores: &mut [Score]) {
        let sound: Vec<usize> = (0..scores.len())
            .filter(|&index| scores[index].violation == 0.0)
            .collect();
        for score in scores.iter_mut() {
            score.violation += 1.0;
        }
        let before = self
            .evaluations
            .fetch_add(points.len() as u64, Ordering::Relaxed);
        for lot in sound.chunks(ward.lot()) {
            let regimens: Vec<_> = lot
                .iter()
                .map(|&index| self.encoding.slotted(&points[index]))
                .collect();
            for (&index, risk) in lot.iter().zip(ward.risks(&self.solver, &regimens)) {
                scores[index].violation = if risk.excess > 0.0 {
                    risk.excess / (1.0 + risk.excess)
                } else {
                    0.0
                };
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

    pub fn regimen(&self, x: &[f64]) -> Regimen {
        Regimen::simulate(self.scenario, &self.encoding.infusions(x))
    }

    pub fn batch(&self) -> Batch {
        let amounts = vec![Lanes::default(); self.encoding.slots.len()];
        Batch {
            amounts,
            whole: Period::default(),
            periods: self.solver.periods(),
            harm: Harm::default(),
            cells: Cells::default(),
        }
    }

    pub fn period_count(&self) -> usize {
        self.solver.period_ends.len()
    }

    pub fn limits_under(&self, amounts: &[Lanes]) -> Vec<Period> {
        let mut periods = self.solver.periods();
        self.solver
            .marrow::<false>(&self.typical, amounts, &mut periods);
        periods
    }

    pub fn simulate(&self, points: &[impl AsRef<[f64]>], amounts: Amounts, batch: &mut Batch) {
        self.encoding.fill(points, amounts, &mut batch.amounts);
        batch.harm = self
            .solver
            .marrow::<true>(&self.typical, &batch.amounts, &mut batch.periods);
        batch.cells = self.solver.tumor(&self.typical, &batch.amounts, &mut []);
        batch.whole = Period::over(&batch.periods);
    }

    fn infusions_in<'b>(
        &'b self,
        batch: &'b Batch,
        lane: usize,
    ) -> impl Iterator<Item = Infusion> + 'b {
        self.encoding
            .slots
            .iter()
            .zip(&batch.amounts)
            .map(move |(slot, amounts)| Infusion {
                amount: amounts[lane],
                ..*slot
            })
    }

    /// The scaled objectives in one lane, with `penalty` added to the damage.
    pub fn objectives_in(&self, batch: &Batch, lane: usize, penalty: f64) -> Objectives {
        self.scale.apply(|objective| match objective {
            Objective::TumorCells => batch.cells.total[lane],
            Objective::MarrowDamage => batch.harm.damage[lane] + penalty,
            Objective::DrugCost => {
                cost_and_duration(self.scenario, self.infusions_in(batch, lane))[0]
            }
            Objective::ResistantCells => batch.cells.resistant[lane],
            Objective::MarrowNadir => batch.whole.nadir[lane],
            Objective::TreatmentDuration => {
                cost_and_duration(self.scenario, self.infusions_in(batch, lane))[1]
            }
        })
    }

    /// For each drug with a cap on its total, how far that is passed, as a share of it.
    pub fn total_excesses<'b>(
        &'b self,
        batch: &'b Batch,
        lane: usize,
    ) -> impl Iterator<Item = f64> + 'b {
        self.scenario
            .drugs
            .iter()
            .enumerate()
            .filter_map(move |(index, drug)| {
                let total = || {
                    self.infusions_in(batch, lane)
                        .filter(|infusion| infusion.drug == index)
                        .map(|infusion| infusion.amount)
                        .sum::<f64>()
                };
                drug.max_total.map(|most| total() / most - 1.0 - ROUNDING)
            })
    }

    /// How far a marrow count is past the floor, as a logarithm. Negative if it is safe.
    pub fn marrow_excess(&self, count: f64) -> f64 {
        (self.scenario.marrow.floor.max(1e-280) * (1.0 + MARROW_MARGIN) / count).ln()
    }

    /// How far a concentration is past its limit, as a share of it. Negative if it is safe.
    pub fn concentration_excess(&self, drug: usize, concentration: f64) -> f64 {
        concentration / self.scenario.drugs[drug].max_concentration - 1.0 + ROUNDING
    }

    fn score(&self, batch: &Batch, lane: usize) -> Score {
        let optimizer = &self.scenario.optimizer;
        let nadir = batch.whole.nadir[lane];
        let (mut violation, penalty) = match optimizer.limits {
            LimitHandling::FeasibilityFirst => (self.marrow_excess(nadir).max(0.0), 0.0),
            LimitHandling::Penalty => (0.0, optimizer.penalty_factor * batch.harm.shortfall[lane]),
        };
        for drug in 0..self.scenario.drugs.len() {
            violation += self
                .concentration_excess(drug, batch.whole.peak[drug][lane])
                .max(0.0);
        }
        violation += self
            .total_excesses(batch, lane)
            .map(|excess| excess.max(0.0))
            .sum::<f64>();
        Score::new(&self.objectives_in(batch, lane, penalty), violation)
    }
}

impl Problem for Dosing<'_> {
    fn variables(&self) -> usize {
        self.encoding.variables()
    }

    fn objectives(&self) -> usize {
        self.scenario.objectives.len()
    }

    fn groups(&self) -> Vec<Range<usize>> {
        self.encoding.groups()
    }

    fn evaluate(&self, x: &[f64]) -> Score {
        self.evaluate_batch(&[x.to_vec()]).remove(0)
    }

    fn evaluate_batch(&self, points: &[Vec<f64>]) -> Vec<Score> {
        let mut scores = vec![Score::new(&[], 0.0); points.len()];
        scores
            .par_chunks_mut(LANES)
            .zip(points.par_chunks(LANES))
            .with_max_len(1)
            .for_each_init(
                || self.batch(),
                |batch, (scores, points)| {
                    self.simulate(points, Amounts::Real, batch);
                    scores
                        .iter_mut()
                        .enumerate()
                        .for_each(|(lane, score)| *score = self.score(batch, lane));
                },
            );
        if let Some(ward) = &self.ward {
            self.judge_in_cohort(ward, points, &mut scores);
        }
        scores
    }
}

//! A sample of patients, enough of whom must keep the limits for a regimen to count as safe.

use rayon::prelude::*;

use super::simulator::{Simulator, Threads};
use crate::model::{Evaluator, Patient, Task};
use crate::scenario::{Purpose, Safety, Scenario};

/// The patients of the refinement and of the check. At this size a share of 95% is known to 0.15%.
const LARGE_SAMPLE: usize = 20_000;
/// A large sample must pass by this many standard errors, so that other patients pass too.
const STANDARD_ERRORS: f64 = 2.0;
/// Regimens are taken so many at a time, which bounds the memory for their results.
const MAX_LOT: usize = 64;
const MIN_LOT: usize = 4;
const SIMULATIONS_IN_LOT: usize = 640_000;

pub struct SafetySample {
    pub patients: Vec<Patient>,
    /// How many of them must keep the limits.
    pub needed: usize,
}

/// How one regimen fares in a sample.
#[derive(Clone, Copy)]
pub struct Risk {
    /// The logarithm of the load of the last patient that is needed. Above 0, too few keep the
    /// limits.
    pub excess: f64,
    /// How many keep them.
    pub safe: usize,
}

impl SafetySample {
    /// The cohort as the scenario states it, of whom the share `safety` must keep the limits.
    pub fn for_search(scenario: &Scenario, safety: f64) -> Self {
        let patients = scenario.patients(Purpose::Search, scenario.cohort.size);
        Self::needing(patients, safety, 0.0)
    }

    /// Many patients, with a margin for their being only a sample. Listed patients are no sample.
    pub fn large(scenario: &Scenario, purpose: Purpose, safety: f64) -> Self {
        let is_drawn = scenario.cohort.listed.is_empty();
        let margin = if is_drawn { STANDARD_ERRORS } else { 0.0 };
        Self::needing(scenario.patients(purpose, LARGE_SAMPLE), safety, margin)
    }

    fn needing(patients: Vec<Patient>, safety: f64, standard_errors: f64) -> Self {
        let size = patients.len() as f64;
        let standard_error = (size * safety * (1.0 - safety)).sqrt();
        let needed = (size * safety + standard_errors * standard_error - 1e-9).ceil();
        Self {
            patients,
            needed: needed.clamp(1.0, size) as usize,
        }
    }

    /// How many regimens are best tried at a time.
    pub fn lot(&self) -> usize {
        (SIMULATIONS_IN_LOT / self.patients.len()).clamp(MIN_LOT, MAX_LOT)
    }

    /// For each regimen, given by the amount in each slot, every patient's load.
    pub fn loads(&self, simulator: &Simulator, regimens: &[Vec<f64>]) -> Vec<Vec<f64>> {
        // Regimen by regimen, the loads of the patients who are seated.
        let try_all = |evaluator: &dyn Evaluator, seated: std::ops::Range<usize>| {
            let mut batch = simulator.batch();
            let mut loads = Vec::with_capacity(regimens.len() * seated.len());
            for amounts in regimens {
                batch.give_all(amounts);
                evaluator.evaluate(Task::Limits, &mut batch);
                loads.extend((0..seated.len()).map(|lane| simulator.load(&batch, lane)));
            }
            loads
        };
        let by_seating = simulator.across(&self.patients, Threads::Pool, try_all);
        let of_regimen = |regimen: usize| {
            let mut loads = Vec::with_capacity(self.patients.len());
            for seating in &by_seating {
                let seated = seating.len() / regimens.len();
                loads.extend_from_slice(&seating[regimen * seated..][..seated]);
            }
            loads
        };
        (0..regimens.len())
            .into_par_iter()
            .map(of_regimen)
            .collect()
    }

    pub fn risks(&self, simulator: &Simulator, regimens: &[Vec<f64>]) -> Vec<Risk> {
        let mut risks = Vec::new();
        for lot in regimens.chunks(self.lot()) {
            let loads = self.loads(simulator, lot).into_par_iter();
            risks.par_extend(loads.map(|loads| self.risk(loads)));
        }
        risks
    }

    fn risk(&self, mut loads: Vec<f64>) -> Risk {
        let safe = loads.iter().filter(|&&load| load <= 1.0).count();
        let (_, last_needed, _) = loads.select_nth_unstable_by(self.needed - 1, f64::total_cmp);
        Risk {
            excess: last_needed.ln(),
            safe,
        }
    }

    pub fn safety(&self, risk: Risk) -> Safety {
        let patients = self.patients.len();
        Safety {
            safe_share: risk.safe as f64 / patients as f64,
            patients,
            enough: risk.excess <= 0.0,
        }
    }
}

//! Bounds on how fast anything can change among some patients. The steps follow from them.

use super::Factors;
use super::concentration::unit_response;
use super::parameters::{MAX_DRUGS, Parameters};
use crate::model::Infusion;

pub struct Rates {
    /// The fastest rate of the tumor or the marrow, without any drug's kill.
    pub resting: f64,
    /// All zero past the last drug.
    pub drugs: [DrugRates; MAX_DRUGS],
}

#[derive(Clone, Copy, Default)]
pub struct DrugRates {
    /// The highest kill for each unit of concentration.
    pub kill: f64,
    pub slowest_decay: f64,
    pub fastest_decay: f64,
}

/// The rates integrated over time. The number of steps is about proportional to their sum.
pub struct Effort {
    pub resting: f64,
    pub kill: f64,
}

impl Effort {
    pub fn total(&self) -> f64 {
        self.resting + self.kill
    }
}

impl Rates {
    pub fn new(parameters: &Parameters, patients: &[Factors]) -> Self {
        let mut drugs = [DrugRates::default(); MAX_DRUGS];
        for (i, drug) in parameters.drugs.iter().enumerate() {
            drugs[i] = DrugRates {
                kill: drug.kill_rate * highest(patients, |patient| patient.kill[i]),
                slowest_decay: drug.decay_rate * lowest(patients, |patient| patient.decay[i]),
                fastest_decay: drug.decay_rate * highest(patients, |patient| patient.decay[i]),
            };
        }
        Self {
            resting: tumor_rate(parameters, patients).max(marrow_rate(parameters, patients)),
            drugs,
        }
    }

    /// The effort of following `infusions` up to day `until`.
    pub fn effort(&self, infusions: &[Infusion], until: f64) -> Effort {
        let kill_of = |infusion: &Infusion| {
            let drug = &self.drugs[infusion.drug];
            infusion.amount * drug.kill * unit_response(drug.slowest_decay, until)
        };
        Effort {
            resting: self.resting * until,
            kill: infusions.iter().map(kill_of).sum(),
        }
    }
}

/// The untreated tumor's faster mode, and the rates at which its cells turn resistant.
fn tumor_rate(parameters: &Parameters, patients: &[Factors]) -> f64 {
    let pace = highest(patients, |patient| patient.tumor_rates);
    let mut resistance = 0.0;
    for drug in &parameters.drugs {
        let transfer = parameters.tumor.transfer(drug, pace);
        for [proliferating, quiescent] in [transfer.leaving, transfer.arriving] {
            resistance += proliferating.abs().max(quiescent.abs());
        }
    }
    // Growth counts double: its errors stay, while those of a declining mode die away with it.
    let [decline, growth] = parameters.tumor.modes();
    decline.abs().max(2.0 * growth) * pace + resistance
}

/// The marrow's regrowth, which counts double as the tumor's growth does.
fn marrow_rate(parameters: &Parameters, patients: &[Factors]) -> f64 {
    let marrow = &parameters.marrow;
    // The logistic law's own rate is δ |1 - 2M/K|, which passes δ only above the capacity.
    let crowding = (2.0 * marrow.initial / marrow.capacity - 1.0).max(1.0);
    let pace = highest(patients, |patient| patient.marrow_growth);
    let regrowth = marrow.growth_rate * pace * crowding;
    2.0 * regrowth
}

fn highest(patients: &[Factors], factor: impl Fn(&Factors) -> f64) -> f64 {
    patients.iter().map(factor).fold(f64::MIN, f64::max)
}

fn lowest(patients: &[Factors], factor: impl Fn(&Factors) -> f64) -> f64 {
    patients.iter().map(factor).fold(f64::MAX, f64::min)
}

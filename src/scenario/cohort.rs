//! Virtual patients: drawn around the typical one or from a real one's posterior, or listed.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use super::Scenario;
use crate::files::InputError;
use crate::model::{Infusion, Patient};

#[derive(Clone, Debug)]
pub struct Cohort {
    /// Whether the scenario has a cohort of its own, rather than its format's default one.
    pub is_stated: bool,
    pub size: usize,
    /// The share of patients in whom the limits must hold.
    pub safety: Option<f64>,
    pub seed: u64,
    /// If there are any, these are the cohort, and nothing is drawn.
    pub listed: Vec<Patient>,
}

/// What a sample is for. Each has patients of its own, so that nothing is judged on those it was
/// fitted to.
#[derive(Clone, Copy)]
pub enum Purpose {
    Search,
    Refinement,
    Check,
    Stress,
}

/// Patients, each of whom counts by a weight.
pub struct Sample {
    pub patients: Vec<Patient>,
    pub weights: Vec<f64>,
}

impl Scenario {
    /// As [`Scenario::patients`], but that of a posterior there are at most `count`, with weights.
    pub(crate) fn sample(&self, purpose: Purpose, count: usize) -> Sample {
        let Some(data) = self.data.as_ref().filter(|_| self.cohort.listed.is_empty()) else {
            let patients = self.patients(purpose, count);
            let weights = vec![1.0; patients.len()];
            return Sample { patients, weights };
        };
        let draws = match purpose {
            Purpose::Search | Purpose::Refinement => data.fit.draws_for_search(),
            Purpose::Check | Purpose::Stress => data.fit.draws(),
        };
        let whitened = draws.whitened.iter().take(count);
        Sample {
            patients: whitened
                .map(|etas| data.fit.predictor.patient(etas))
                .collect(),
            weights: draws.weights.iter().copied().take(count).collect(),
        }
    }

    /// `count` drawn patients, or all of the listed ones.
    pub(crate) fn patients(&self, purpose: Purpose, count: usize) -> Vec<Patient> {
        if !self.cohort.listed.is_empty() {
            return self.cohort.listed.clone();
        }
        if let Some(data) = &self.data {
            return data.fit.patients(count);
        }
        let stream = self.cohort.seed << 2 | purpose as u64;
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(stream);
        let mut normal = || rng.sample(StandardNormal);
        (0..count)
            .map(|_| self.model.draw_patient(&mut normal))
            .collect()
    }

    /// Refuses a cohort in whose patients the scenario's largest doses could not all be simulated.
    pub(crate) fn check_cohort(&self) -> Result<(), InputError> {
        self.check_for_cohort(&self.slots())
    }

    /// Refuses doses that could not be simulated in every patient of the cohort.
    pub(crate) fn check_for_cohort(&self, doses: &[Infusion]) -> Result<(), InputError> {
        self.model.check_cohort(doses, &self.cohort.listed)
    }
}

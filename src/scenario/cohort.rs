//! Virtual patients: drawn around the typical one, or listed.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use super::Scenario;
use crate::files::InputError;
use crate::model::{Infusion, Patient};

#[derive(Debug)]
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

impl Scenario {
    /// `count` drawn patients, or all of the listed ones.
    pub(crate) fn patients(&self, purpose: Purpose, count: usize) -> Vec<Patient> {
        if !self.cohort.listed.is_empty() {
            return self.cohort.listed.clone();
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

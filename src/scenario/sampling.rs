//! Drawing a scenario's virtual patients.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use super::{Purpose, Sample, Scenario};
use crate::files::InputError;
use crate::model::{Infusion, Patient};

/// A sample must pass by this many standard errors, so that other patients pass too.
pub const STANDARD_ERRORS: f64 = 2.0;

/// Few enough for the bands to follow the arrow keys.
const DRAWN_ON_SHOW: usize = 1000;
const LISTED_ON_SHOW: usize = 2 * DRAWN_ON_SHOW;

impl Scenario {
    /// The share of a sample who must keep the limits, to show that the share `wanted` of all would.
    /// Listed patients are no sample.
    pub(crate) fn share_needed(&self, wanted: f64, effective_size: f64) -> f64 {
        if !self.cohort.listed.is_empty() {
            return wanted;
        }
        let standard_error = (wanted * (1.0 - wanted) / effective_size).sqrt();
        (wanted + STANDARD_ERRORS * standard_error).min(1.0)
    }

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
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(self.cohort.stream(purpose));
        let mut normal = || rng.sample(StandardNormal);
        (0..count)
            .map(|_| self.model.draw_patient(&mut normal))
            .collect()
    }

    /// Those whose bands and shares are shown beside a regimen.
    pub(crate) fn patients_on_show(&self) -> Vec<Patient> {
        let count = match self.protocol() {
            Some(_) if self.cohort.listed.is_empty() => self.trial_size(DRAWN_ON_SHOW, true),
            _ => DRAWN_ON_SHOW,
        };
        let mut patients = self.patients(Purpose::Stress, count);
        patients.truncate(LISTED_ON_SHOW);
        patients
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

//! Trying the selected regimen on the cohort.

use std::sync::Arc;

use crate::dashboard::state::State;
use crate::report::sentences::figures::Tone;
use crate::scenario::{Purpose, Regimen};
use crate::study::stress::{Stress, stress};

/// So many patients are drawn: few enough for the bands to follow the arrow keys.
const PATIENTS: usize = 1000;
/// Of listed patients, no more than these are taken.
const MAX_LISTED_PATIENTS: usize = 2 * PATIENTS;

impl State {
    /// Tries `regimen` on the cohort, unless that is the last one tried.
    pub fn refresh_cohort(&mut self, regimen: Arc<Regimen>) {
        if self.views.stressed.as_ref() == Some(&regimen) {
            return;
        }
        let infusions = regimen.infusions(&self.scenario);
        match self.scenario.check_for_cohort(&infusions) {
            Ok(()) => self.views.stress = Some(self.try_on_cohort(&regimen)),
            Err(error) => {
                self.views.stress = None;
                self.tell(Tone::Bad, error.to_string());
            }
        }
        self.views.stressed = Some(regimen);
    }

    fn try_on_cohort(&self, regimen: &Regimen) -> Stress {
        let mut patients = self.scenario.patients(Purpose::Stress, PATIENTS);
        patients.truncate(MAX_LISTED_PATIENTS);
        stress(&self.scenario, regimen, &patients, &|_| {})
    }
}

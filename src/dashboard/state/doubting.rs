//! The two keys that put a front to the test: searching harder, and asking for safety in a cohort.

use super::State;
use crate::report::sentences::figures::{Tone, USUAL_SAFETY};

impl State {
    /// Runs again with a longer refinement. Its end says what that gained.
    pub(super) fn search_harder(&mut self) {
        self.mention_setup();
        let usual = self.next_options.clone();
        self.next_options.refine = true;
        self.next_options.harder = true;
        self.run_draft();
        self.next_options = usual;
    }

    pub(super) fn optimize_for_cohort(&mut self) {
        if self.scenario.cohort.safety >= Some(USUAL_SAFETY) {
            self.tell(Tone::Caution, "This front is for 95% or more already.");
            return;
        }
        match self
            .draft
            .changed(&[("/cohort/safety", USUAL_SAFETY.into())])
        {
            Ok(scenario) => {
                self.mention_setup();
                self.draft = scenario;
                self.run_draft();
            }
            Err(error) => self.tell(Tone::Bad, error.without_excerpt().to_string()),
        }
    }
}

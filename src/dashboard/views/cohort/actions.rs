//! Asking how the regimen on screen fares in the cohort, and taking the answer in.

use std::sync::Arc;

use crate::dashboard::run::in_cohort::{Detail, InCohort, Question};
use crate::dashboard::state::{Request, State};
use crate::dashboard::tab::Tab;
use crate::model::Patient;
use crate::planning::Kept;
use crate::report::sentences::figures::Tone;
use crate::study::stress::Stress;

impl State {
    /// Whether doses follow rules, in patients who differ.
    pub fn has_varied_courses(&self) -> bool {
        self.scenario.protocol().is_some() && self.scenario.fresh_size() > 1
    }

    /// None while the front changes with every frame, unless the view has nothing else to show.
    fn question(&self) -> Option<Question> {
        let detail = match self.tab {
            Tab::Cohort => Detail::Bands,
            Tab::Patient => Detail::Forecast,
            Tab::Front | Tab::Course if self.is_still() && self.has_varied_courses() => {
                Detail::Bands
            }
            _ if self.playback.shows_result() => Detail::None,
            _ => return None,
        };
        let regimen = Arc::clone(&self.subject.as_ref()?.regimen);
        Some(Question { regimen, detail })
    }

    /// One question is asked at a time. Its answer leads to the latest, so none queue up.
    pub fn refresh_cohort(&mut self) {
        let Some(question) = self.question().filter(|_| self.views.asked.is_none()) else {
            return;
        };
        let known = self.views.in_cohort.as_ref();
        if !known.is_some_and(|known| known.question.covers(&question)) {
            self.views.asked = Some(question);
            self.requests.push(Request::Cohort);
        }
    }

    pub fn receive_cohort(&mut self, answer: InCohort) {
        // Otherwise it is about a scenario that has since been left.
        let asked = self
            .views
            .asked
            .take_if(|asked| Arc::ptr_eq(&asked.regimen, &answer.question.regimen));
        if asked.is_none() {
            return;
        }
        if let Some(Err(error)) = &answer.stress {
            self.tell(Tone::Bad, error.to_string());
        }
        self.views.in_cohort = Some(answer);
    }

    /// Whether the latest answer is about the regimen on screen.
    pub fn is_cohort_current(&self) -> bool {
        let known = self.views.in_cohort.as_ref();
        known.is_some_and(|known| Some(&*known.question.regimen) == self.regimen_shown())
    }

    /// A verdict is never of another regimen, even for a moment.
    pub fn kept(&self) -> Option<Kept> {
        self.views
            .in_cohort
            .as_ref()
            .filter(|_| self.is_cohort_current())?
            .kept
    }

    /// Until the next answer comes, it may be of the regimen that was on screen before.
    pub fn stress(&self) -> Option<&(Stress, Vec<Patient>)> {
        self.views
            .in_cohort
            .as_ref()?
            .stress
            .as_ref()?
            .as_ref()
            .ok()
    }
}

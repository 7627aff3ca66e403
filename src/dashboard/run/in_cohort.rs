//! The regimen on screen in a cohort. That is simulated on a thread of its own, so that no key waits
//! for it.

use std::sync::Arc;

use crate::files::InputError;
use crate::fitting::Band;
use crate::model::Patient;
use crate::planning::{Kept, kept_in_cohort};
use crate::scenario::{Regimen, Scenario};
use crate::study::forecast::forecast;
use crate::study::stress::{Stress, stress};

/// What the view on screen shows of it, besides the share who keep the limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    None,
    Bands,
    /// A real patient's.
    Forecast,
}

#[derive(Clone)]
pub struct Question {
    pub regimen: Arc<Regimen>,
    pub detail: Detail,
}

pub struct InCohort {
    pub question: Question,
    pub kept: Option<Kept>,
    /// With the patients that it is of.
    pub stress: Option<Result<(Stress, Vec<Patient>), InputError>>,
    /// One for each of the model's endpoints.
    pub forecast: Option<Vec<Band>>,
}

impl Question {
    /// Whether its answer also serves for `other`.
    pub fn covers(&self, other: &Self) -> bool {
        self.regimen == other.regimen
            && (self.detail == other.detail || other.detail == Detail::None)
    }

    pub fn answer(self, scenario: &Scenario) -> InCohort {
        let regimen = &*self.regimen;
        let stressed = || {
            scenario.check_for_cohort(&regimen.infusions(scenario))?;
            let patients = scenario.patients_on_show();
            Ok((stress(scenario, regimen, &patients, &|_| {}), patients))
        };
        let data = scenario
            .data
            .as_ref()
            .filter(|_| self.detail == Detail::Forecast);
        InCohort {
            kept: kept_in_cohort(scenario, regimen),
            stress: (self.detail == Detail::Bands).then(stressed),
            forecast: data.map(|data| forecast(scenario, &data.fit, regimen)),
            question: self,
        }
    }
}

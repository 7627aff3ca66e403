//! Telling the user when a search would have nothing to find.

use super::Scenario;
use super::format2::names::is_like_a_dose;
use crate::files::InputError;
use crate::model::equations::is_untouched;

impl Scenario {
    /// Refuses to search where no dose changes any objective.
    pub(crate) fn check_effect(&self) -> Result<(), InputError> {
        let Some(specification) = self
            .specification
            .as_ref()
            .filter(|specification| is_untouched(specification))
        else {
            return Ok(());
        };
        let mut covariates = specification.definition.covariates.iter();
        let fix = match covariates.find(|name| is_like_a_dose(name)) {
            Some(name) => format!(
                "if the model takes its dose from the covariate {name}, give the drug `sets = \"{name}\"` and `for_days` in place of a compartment"
            ),
            None => "check each drug's `compartment` and `dose`, and what the objectives measure"
                .to_owned(),
        };
        Err(InputError::at(
            "objectives",
            format!(
                "no dose changes any objective that the model gives, so there is no trade-off to find; {fix}"
            ),
        ))
    }
}

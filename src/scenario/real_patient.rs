//! A scenario for one real patient: fitted to their record, and planned from now on.

use std::sync::Arc;

use serde::Serialize;
use serde_json::Value;

use super::record::{DoseEntry, Record, Timing};
use super::{Scenario, format2};
use crate::files::{InputError, Notes};
use crate::fitting::{Assessment, Fit};
use crate::model::GivenDose;
use crate::model::equations::specification::Specification;

impl Scenario {
    /// Its model, with the patient and the drugs as the scenario states them.
    pub(crate) fn equations(&self) -> Result<&Specification, InputError> {
        self.specification.as_deref().ok_or_else(|| {
            InputError::new(
                "the paper's model is in invented units, and cannot be fitted to data; name a \
                 scenario with a model file, such as `docetaxel`",
            )
        })
    }

    /// What is reported of the fit, if it is for a real patient.
    pub(crate) fn assessment(&self) -> Option<&Assessment> {
        Some(self.data.as_ref()?.fit.assessment())
    }

    /// All that could change a real patient's plan, in sentences. A hold of the next dose comes
    /// first. A scenario that is for no real patient has none.
    #[must_use]
    pub fn warnings(&self) -> &[String] {
        self.assessment().map_or(&[], |fit| &fit.warnings)
    }

    /// Whether the patient has had this very dose, so that a regimen only repeats it.
    pub(crate) fn has_given(&self, drug: &str, day: f64, amount: f64) -> bool {
        let history = &self.description().history;
        self.drug_index(drug)
            .is_some_and(|drug| history.has(drug, day, amount, false))
    }

    /// The amount of a dose of its record, whichever unit that has it in.
    pub(crate) fn in_unit_of_drug(&self, dose: &DoseEntry) -> f64 {
        let history = &self.description().history;
        let drug = self.drug_index(&dose.drug).unwrap_or(0);
        let is_it =
            |given: &&GivenDose| given.drug == drug && given.day == dose.day - history.origin;
        match history
            .doses
            .iter()
            .filter(is_it)
            .find(|given| given.model_amount == dose.amount)
        {
            _ if !dose.in_model_unit => dose.amount,
            Some(given) => given.amount,
            None => dose.amount / self.drugs()[drug].amount_per_dose,
        }
    }

    /// Fits a record, and plans nothing. Observations after its `now` are only forecast.
    pub(crate) fn fit(&self, record: &Record) -> Result<Fit, InputError> {
        format2::fit(self.equations()?, record, self.cohort.seed)
    }

    /// For the doses that remain for one patient. They take the place of any cohort's list.
    pub(crate) fn with_data(
        &self,
        record: &Record,
        timing: Timing,
        notes: &mut Notes,
    ) -> Result<Self, InputError> {
        #[derive(Serialize)]
        struct Data<'a> {
            #[serde(flatten)]
            record: &'a Record,
            #[serde(flatten)]
            timing: Timing,
            in_order: bool,
        }
        self.equations()?;
        let data = Data {
            record,
            timing,
            in_order: true,
        };
        let data = serde_json::to_value(data).unwrap_or_default();
        let mut changes = vec![("/data", data)];
        if !self.cohort.listed.is_empty() {
            notes.push("the posterior takes the place of the cohort's patients".to_owned());
            changes.push(("/cohort/patients", Value::Null));
        }
        self.changed(&changes)
    }

    pub(crate) fn without_data(&self) -> Self {
        if self.data.is_none() {
            return self.clone();
        }
        let plain = self.changed(&[("/data", Value::Null)]);
        plain.unwrap_or_else(|_| self.clone())
    }

    /// The same, but that the limits need hold in the typical or the fitted patient alone. It is for
    /// optimizing, and not to be saved.
    pub(crate) fn without_safety(&self) -> Self {
        let mut cohort = (*self.cohort).clone();
        cohort.safety = None;
        Self {
            cohort: Arc::new(cohort),
            ..self.clone()
        }
    }
}

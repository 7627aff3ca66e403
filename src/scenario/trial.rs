//! A scenario's virtual trial: its patients, and what is given to them.

use serde_json::{Map, Value};

use super::format2::{choices, timetables};
use super::{Purpose, Scenario};
use crate::files::InputError;
use crate::model::equations::protocol::{Choice, Protocol};
use crate::model::equations::trial::{Prescription, Recruitment, TrialSimulator, VirtualCohort};
use crate::model::{Infusion, Patient};
use crate::numerics::weighted::{effective_size, resampled};

/// The patients that a search meets.
const SEARCH_PATIENTS: usize = 256;
/// The fewest behind a figure that is reported. The 95% interval of a share then reaches 0.015.
const FRESH_PATIENTS: usize = 4320;
/// Up to so many listed patients are solved exactly for what is reported.
const MAX_EXACT: usize = 1000;

impl Scenario {
    pub(crate) fn has_trials(&self) -> bool {
        self.description().has_trials
    }

    /// Only for a scenario that has trials.
    pub(crate) fn trials(&self) -> &TrialSimulator {
        self.model
            .trials()
            .expect("the scenario has a protocol or a statistic")
    }

    pub(crate) fn protocol(&self) -> Option<&Protocol> {
        self.model.specification()?.protocol.as_ref()
    }

    /// What a point of its front is called.
    pub(crate) fn noun(&self) -> &'static str {
        match self.protocol() {
            Some(_) => "protocol",
            None => "regimen",
        }
    }

    /// What the search sets in its protocol. There are none without one.
    pub(crate) fn choices(&self) -> &[Choice] {
        self.protocol().map_or(&[], |protocol| &protocol.choices)
    }

    pub(crate) fn has_test_errors(&self) -> bool {
        let mut tests = self
            .protocol()
            .into_iter()
            .flat_map(|protocol| &protocol.tests);
        tests.any(|test| test.error.is_some())
    }

    /// How many patients a trial of `size` has. If nothing could tell two apart, that is one.
    pub(crate) fn trial_size(&self, size: usize, has_errors: bool) -> usize {
        let varies =
            self.description().variation.is_some() || (has_errors && self.has_test_errors());
        match self.cohort.listed.len() {
            0 if varies => size,
            0 => 1,
            listed => listed.min(size),
        }
    }

    /// Of the trial whose figures are reported.
    pub(crate) fn fresh_size(&self) -> usize {
        let size = self.cohort.size.max(FRESH_PATIENTS);
        self.trial_size(size, true)
    }

    /// As many independent patients would tell as much as those.
    pub(crate) fn fresh_effective_size(&self) -> f64 {
        let of_posterior = self
            .data
            .as_ref()
            .map(|data| data.fit.draws().effective_size());
        of_posterior
            .unwrap_or(f64::INFINITY)
            .min(self.fresh_size() as f64)
    }

    /// With what one of them counts for, against an independent patient.
    pub(crate) fn trial_patients(&self, purpose: Purpose, size: usize) -> (Vec<Patient>, f64) {
        let listed = &self.cohort.listed;
        if !listed.is_empty() {
            // Evenly, since a file may be sorted.
            let chosen = (0..size).map(|place| listed[place * listed.len() / size].clone());
            return (chosen.collect(), 1.0);
        }
        if self.data.is_none() {
            return (self.patients(purpose, size), 1.0);
        }
        let sample = self.sample(purpose, usize::MAX);
        let drawn = resampled(&sample.weights, size).into_iter();
        let patients = drawn.map(|place| sample.patients[place].clone()).collect();
        (
            patients,
            (effective_size(&sample.weights) / size as f64).min(1.0),
        )
    }

    /// Each purpose has patients and errors of its own.
    pub(crate) fn trial_cohort(
        &self,
        purpose: Purpose,
        size: usize,
        has_errors: bool,
    ) -> VirtualCohort {
        let size = self.trial_size(size, has_errors);
        let (patients, efficiency) = self.trial_patients(purpose, size);
        let is_listed_in_full = size == self.cohort.listed.len() && size <= MAX_EXACT;
        let recruitment = Recruitment {
            seed: has_errors.then(|| self.cohort.stream(purpose)),
            efficiency,
            is_exact: size == 1 || (is_listed_in_full && purpose == Purpose::Check),
        };
        self.trials().cohort(&patients, recruitment)
    }

    /// Any patients, whose tests have errors.
    pub(crate) fn cohort_of(&self, patients: &[Patient], purpose: Purpose) -> VirtualCohort {
        let recruitment = Recruitment {
            seed: Some(self.cohort.stream(purpose)),
            efficiency: 1.0,
            is_exact: patients.len() == 1,
        };
        self.trials().cohort(patients, recruitment)
    }

    pub(crate) fn search_cohort(&self) -> &VirtualCohort {
        let cohort = || {
            if self.needs_cohort() {
                return self
                    .trial_cohort(Purpose::Search, SEARCH_PATIENTS, true)
                    .remembering();
            }
            let typical = self.model.draw_patient(&mut || 0.0);
            let recruitment = Recruitment {
                seed: None,
                efficiency: 1.0,
                is_exact: true,
            };
            self.trials().cohort(&[typical], recruitment).remembering()
        };
        self.search_cohort.get_or_init(cohort)
    }

    /// Whether a search must look at other patients than the typical one.
    pub(crate) fn needs_cohort(&self) -> bool {
        let mut figures = self.description().figures.iter();
        figures.any(|figure| figure.is_statistic) || self.cohort.safety.is_some()
    }

    pub(crate) fn fresh_cohort(&self) -> VirtualCohort {
        self.trial_cohort(Purpose::Check, self.fresh_size(), true)
    }

    /// The most cycles that are still to begin, under any values of its protocol's choices.
    pub(crate) fn most_cycles(&self) -> usize {
        let specification = self.model.specification();
        specification.map_or(0, |specification| timetables::densest(specification).len())
    }

    /// Its protocol, with a value for each choice.
    pub(crate) fn prescribe(&self, choices: &[f64]) -> Result<Prescription, InputError> {
        let (Some(specification), Some(protocol)) = (self.model.specification(), self.protocol())
        else {
            return Err(no_protocol());
        };
        Ok(Prescription::Protocol {
            timetable: timetables::checked(specification, protocol, choices)?,
            choices: choices.to_vec(),
        })
    }

    /// The same from a table of the values by name, as a file has them.
    pub(crate) fn prescribe_named(
        &self,
        table: &Map<String, Value>,
    ) -> Result<Prescription, InputError> {
        let values = choices::set(self.protocol().ok_or_else(no_protocol)?, table)?;
        // The field at fault is in the scenario, and not where these values stand.
        let error_here =
            |error: InputError| InputError::new(format!("{}: {}", error.field(), error.problem()));
        self.prescribe(&values).map_err(error_here)
    }

    /// The reverse.
    pub(crate) fn named_choices(&self, values: &[f64]) -> Map<String, Value> {
        choices::saved(self.choices(), values)
    }

    pub(crate) fn fixed(&self, doses: &[Infusion]) -> Prescription {
        Prescription::fixed(doses, self.drugs())
    }
}

fn no_protocol() -> InputError {
    InputError::new("sets a protocol's choices, and the scenario has no [protocol]")
}

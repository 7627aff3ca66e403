//! Virtual patients: drawn around the typical one, or listed.

use std::sync::LazyLock;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};

use super::{MAX_DRUGS, Scenario};
use crate::files::{Name, document};
use crate::format::defaults;
use crate::model::{Parameter, Patient};

/// Draws are cut off this many standard deviations out, which bounds the rates. One in 150,000 is affected.
const FARTHEST: f64 = 4.5;

/// `schema` says what each key is.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cohort {
    pub size: usize,
    pub cv: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub safety: Option<f64>,
    pub seed: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    marrow_growth_rate_cv: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tumor_size_cv: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tumor_rates_cv: Option<f64>,
    /// Read into `patients` at once, so that a scenario never depends on another file.
    #[serde(skip_serializing)]
    pub file: Option<String>,
    /// The drugs whose factors follow each other in a row of `patients`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub drugs: Vec<Name>,
    /// If there are any, these are the cohort, and nothing is drawn.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub patients: Vec<Vec<f64>>,
}

static DEFAULT: LazyLock<Cohort> =
    LazyLock::new(|| document::typed(&defaults::cohort()).expect("the frozen defaults are valid"));

impl Cohort {
    /// Puts the factors of each listed patient in the order of `drugs`, which are the same as its own.
    pub(super) fn reorder(&mut self, drugs: Vec<Name>) {
        let written = std::mem::take(&mut self.drugs);
        if self.patients.is_empty() {
            return;
        }
        for row in &mut self.patients {
            let patient = Patient::from_factors(row.iter().copied());
            let place = |drug: usize| {
                written
                    .iter()
                    .position(|name| name.is(drugs[drug].raw()))
                    .unwrap_or(drug)
            };
            for (factor, parameter) in row.iter_mut().zip(Parameter::all(drugs.len())) {
                *factor = patient.factor(match parameter {
                    Parameter::Decay(drug) => Parameter::Decay(place(drug)),
                    Parameter::Kill(drug) => Parameter::Kill(place(drug)),
                    other => other,
                });
            }
        }
        self.drugs = drugs;
    }
}

/// What a sample is for. Each use has patients of its own, so none is judged on those it was fitted to.
#[derive(Clone, Copy)]
pub enum Use {
    Search,
    Refinement,
    Check,
    Stress,
}

impl Scenario {
    /// The scenario's cohort, or else the default one.
    pub(crate) fn cohort(&self) -> &Cohort {
        self.cohort.as_ref().unwrap_or(&DEFAULT)
    }

    /// `count` drawn patients, or all of the listed ones.
    pub(crate) fn patients(&self, purpose: Use, count: usize) -> Vec<Patient> {
        let cohort = self.cohort();
        if !cohort.patients.is_empty() {
            return cohort
                .patients
                .iter()
                .map(|factors| Patient::from_factors(factors.iter().copied()))
                .collect();
        }
        let (mut rng, spreads) = (
            Xoshiro256PlusPlus::seed_from_u64(cohort.seed << 2 | purpose as u64),
            self.spreads(),
        );
        let mut factor = |spread: &f64| {
            (spread
                * rng
                    .sample::<f64, _>(StandardNormal)
                    .clamp(-FARTHEST, FARTHEST))
            .exp()
        };
        (0..count)
            .map(|_| Patient::from_factors(spreads.iter().map(&mut factor)))
            .collect()
    }

    /// Patients between whom every other one lies.
    pub(crate) fn extreme_patients(&self) -> Vec<Patient> {
        if !self.cohort().patients.is_empty() {
            return self.patients(Use::Check, 0);
        }
        [-FARTHEST, FARTHEST]
            .map(|far| {
                Patient::from_factors(self.spreads().iter().map(|spread| (spread * far).exp()))
            })
            .to_vec()
    }

    /// σ of each log-normal factor. There is one for absent drugs too, so that adding a drug leaves the other draws.
    fn spreads(&self) -> Vec<f64> {
        Parameter::all(MAX_DRUGS)
            .map(|parameter| self.cv(parameter).powi(2).ln_1p().sqrt())
            .collect()
    }

    /// The coefficient of variation that a parameter is drawn with.
    pub(crate) fn cv(&self, parameter: Parameter) -> f64 {
        let cohort = self.cohort();
        let own = match parameter {
            Parameter::MarrowGrowth => cohort.marrow_growth_rate_cv,
            Parameter::TumorSize => cohort.tumor_size_cv,
            Parameter::TumorRates => cohort.tumor_rates_cv,
            Parameter::Decay(drug) => self.drugs.get(drug).and_then(|drug| drug.decay_rate_cv),
            Parameter::Kill(drug) => self.drugs.get(drug).and_then(|drug| drug.kill_rate_cv),
        };
        own.unwrap_or(cohort.cv)
    }
}

//! The values of a scenario of format 1, in the order in which they are saved, and the model's
//! inputs that follow from them. `keys` says what each one is.

use std::array::from_fn;
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::files::{InputError, Name, document};
use crate::format::defaults;
use crate::model::paper::{
    DOSE_UNIT, Factors, Marrow, OBJECTIVES, Parameters, Pharmacology, Tumor, Variation,
};
use crate::model::{self, DoseRange, Patient, Repeat, Treatment};
use crate::number::written;
use crate::scenario::Optimizer;

#[derive(Serialize, Deserialize)]
pub struct Fields {
    format: u32,
    pub name: Name,
    pub objectives: Vec<String>,
    tumor: Tumor,
    marrow: Marrow,
    pub treatment: Treatment,
    drugs: Vec<Drug>,
    pub optimizer: Optimizer,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cohort: Option<Cohort>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    references: Vec<Value>,
}

#[derive(Serialize, Deserialize)]
struct Drug {
    name: Name,
    cycle_specific: bool,
    decay_rate: f64,
    kill_rate: f64,
    resistance_probability: f64,
    max_concentration: f64,
    infusion_hours: f64,
    dose: DoseRange,
    days: Vec<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    compartment: Option<u32>,
    #[serde(default, skip_serializing_if = "is_default")]
    skippable: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_total: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    window: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    min_gap: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    price: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    decay_rate_cv: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    kill_rate_cv: Option<f64>,
}

#[derive(Serialize, Deserialize)]
pub struct Cohort {
    pub size: usize,
    cv: f64,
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
    drugs: Vec<Name>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub patients: Vec<Vec<f64>>,
}

static DEFAULT_COHORT: LazyLock<Cohort> =
    LazyLock::new(|| document::typed(&defaults::cohort()).expect("the frozen defaults are valid"));

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl Fields {
    /// The scenario's cohort, or else the default one.
    pub fn cohort(&self) -> &Cohort {
        self.cohort.as_ref().unwrap_or(&DEFAULT_COHORT)
    }

    pub fn parameters(&self) -> Parameters {
        let pharmacology = |drug: &Drug| Pharmacology {
            name: drug.name.clone(),
            cycle_specific: drug.cycle_specific,
            decay_rate: drug.decay_rate,
            kill_rate: drug.kill_rate,
            resistance_probability: drug.resistance_probability,
            max_concentration: drug.max_concentration,
            infusion_days: drug.infusion_hours / 24.0,
        };
        Parameters {
            tumor: self.tumor.clone(),
            marrow: self.marrow.clone(),
            drugs: self.drugs.iter().map(pharmacology).collect(),
            treatment: self.treatment,
        }
    }

    pub fn dosing_rules(&self) -> Vec<model::Drug> {
        let rules = |(index, drug): (usize, &Drug)| model::Drug {
            name: drug.name.clone(),
            unit: DOSE_UNIT.to_owned(),
            compartment: drug.compartment.unwrap_or(index as u32 + 1),
            compartment_name: None,
            amount_per_dose: 1.0,
            infusion_hours: drug.infusion_hours,
            modelled_rate: None,
            repeat: Repeat::ONCE,
            has_chosen_times: false,
            dose: drug.dose.clone(),
            sets: None,
            days: drug.days.clone(),
            skippable: drug.skippable,
            window: drug.window,
            first_day: 0,
            min_gap: drug.min_gap.unwrap_or(1),
            max_total: drug.max_total,
            price: drug.price,
        };
        self.drugs.iter().enumerate().map(rules).collect()
    }

    pub fn variation(&self) -> Variation {
        let cohort = self.cohort();
        let cv = |stated: Option<f64>| stated.unwrap_or(cohort.cv);
        let drug = |index: usize| self.drugs.get(index);
        Variation {
            common: cohort.cv,
            each: Factors {
                marrow_growth: cv(cohort.marrow_growth_rate_cv),
                tumor_size: cv(cohort.tumor_size_cv),
                tumor_rates: cv(cohort.tumor_rates_cv),
                decay: from_fn(|index| cv(drug(index).and_then(|drug| drug.decay_rate_cv))),
                kill: from_fn(|index| cv(drug(index).and_then(|drug| drug.kill_rate_cv))),
            },
        }
    }

    /// Puts objectives and days in order, and the drugs named in `order` first.
    pub fn sort(&mut self, order: &[Name]) {
        self.objectives
            .sort_by_key(|key| OBJECTIVES.iter().position(|known| known == key));
        let place = |drug: &Drug| order.iter().position(|name| name.is(drug.name.raw()));
        self.drugs
            .sort_by_key(|drug| place(drug).unwrap_or(usize::MAX));
        for drug in &mut self.drugs {
            drug.days.sort_unstable();
        }
        let rows = self.cohort().patients.iter();
        let patients = rows.map(|row| self.in_order_of_drugs(row)).collect();
        self.list_patients(patients);
    }

    /// A listed patient, whose factors follow the cohort's own list of drugs if it has one.
    fn in_order_of_drugs(&self, row: &[f64]) -> Patient {
        let written = Factors::of(&Patient(row.to_vec()));
        let mut sorted = written;
        for (place, name) in self.cohort().drugs.iter().enumerate() {
            if let Some(drug) = self.drugs.iter().position(|drug| drug.name.is(name.raw())) {
                sorted.decay[drug] = written.decay[place];
                sorted.kill[drug] = written.kill[place];
            }
        }
        sorted.patient(self.drugs.len())
    }

    /// `patients` have their factors in the order of the scenario's drugs.
    pub fn list_patients(&mut self, patients: Vec<Patient>) {
        let Some(cohort) = &mut self.cohort else {
            return;
        };
        cohort.drugs.clear();
        if !patients.is_empty() {
            cohort.size = patients.len();
            cohort
                .drugs
                .extend(self.drugs.iter().map(|drug| drug.name.clone()));
        }
        cohort.patients = patients.into_iter().map(|patient| patient.0).collect();
    }

    /// The checks that concern more than one of this format's own keys.
    pub fn check(&self) -> Result<(), InputError> {
        let objectives = &self.objectives;
        let repeats = (0..objectives.len()).any(|i| objectives[..i].contains(&objectives[i]));
        if repeats || objectives.len() < 2 {
            return Err(InputError::at(
                "objectives",
                "must name 2 to 4 objectives, each once",
            ));
        }
        self.check_cells()?;
        self.check_drugs()?;
        self.check_listed_patients()
    }

    fn check_cells(&self) -> Result<(), InputError> {
        let marrow = &self.marrow;
        if self.tumor.initial() < 1e-6 {
            let problem = "with `quiescent` it leaves no tumor to treat; together they must be at \
                           least 1e-6";
            return Err(InputError::at("tumor.proliferating", problem));
        }
        if marrow.floor >= marrow.initial {
            let problem = format!(
                "is {}; it must be from 0 to below the initial marrow, {}",
                written(marrow.floor),
                written(marrow.initial)
            );
            return Err(InputError::at("marrow.floor", problem));
        }
        if !(1e-6..=10.0).contains(&(marrow.initial / marrow.capacity)) {
            let capacity = written(marrow.capacity);
            let problem = format!("must be from 1e-6 to 10 times the capacity, {capacity}");
            return Err(InputError::at("marrow.initial", problem));
        }
        Ok(())
    }

    fn check_drugs(&self) -> Result<(), InputError> {
        let needs_prices = self.objectives.iter().any(|key| key == "drug_cost");
        let drugs = self.dosing_rules();
        for (index, drug) in drugs.iter().enumerate() {
            if needs_prices && drug.price.is_none() {
                let problem = format!(
                    "is missing for {}; the objective drug_cost needs a price for each drug",
                    drug.name
                );
                return Err(InputError::at(format!("drugs[{index}].price"), problem));
            }
            let number = drug.compartment;
            if drugs[..index]
                .iter()
                .any(|other| other.compartment == number)
            {
                let problem =
                    format!("{number} is that of an earlier drug; give each drug its own");
                return Err(InputError::at(
                    format!("drugs[{index}].compartment"),
                    problem,
                ));
            }
        }
        Ok(())
    }

    fn check_listed_patients(&self) -> Result<(), InputError> {
        let cohort = self.cohort();
        let factors = Factors::TYPICAL.patient(self.drugs.len()).0.len();
        if let Some(index) = cohort.patients.iter().position(|row| row.len() != factors) {
            let problem = format!(
                "has {} factors; it needs {factors}",
                cohort.patients[index].len()
            );
            return Err(InputError::at(format!("cohort.patients[{index}]"), problem));
        }
        let is_named = |drug: &Drug| cohort.drugs.iter().any(|name| name.is(drug.name.raw()));
        let names_each = cohort.drugs.len() == self.drugs.len() && self.drugs.iter().all(is_named);
        if !cohort.drugs.is_empty() && !names_each {
            let problem =
                "must name each of the scenario's drugs once, in the order of their factors";
            return Err(InputError::at("cohort.drugs", problem));
        }
        Ok(())
    }
}

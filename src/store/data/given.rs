//! A dose of an event table as an entry of a record.

use crate::files::InputError;
use crate::files::events::{Dose, Infusion};
use crate::model::SteadyState;
use crate::model::equations::specification::Specification;
use crate::scenario::format2::keys::MAX_VALUE;
use crate::scenario::record::DoseEntry;

/// What a table's doses are in.
pub struct Units<'a> {
    /// One unit of its time, in the model's.
    pub in_model_time: f64,
    /// Whether its amounts are in the model's unit, and not in the drug's.
    pub in_model_unit: bool,
    pub amount_heading: &'a str,
}

impl Units<'_> {
    /// Its day and its turn are still to be given.
    pub fn entry(
        &self,
        dose: &Dose,
        drug: usize,
        specification: &Specification,
    ) -> Result<DoseEntry, InputError> {
        if !(0.0..=MAX_VALUE).contains(&dose.amount) {
            let problem = format!("is {}; give the amount of the dose, from 0 up", dose.amount);
            return Err(InputError::at(self.amount_heading, problem));
        }
        check_modelled(dose.infusion, drug, specification)?;
        let (rate, duration) = match dose.infusion {
            Infusion::Unstated => (None, None),
            Infusion::Bolus => (Some(0.0), None),
            Infusion::Rate(rate) if self.in_model_unit || dose.amount == 0.0 => {
                (Some(rate / self.in_model_time), None)
            }
            Infusion::Rate(rate) => (None, Some(dose.amount / rate * self.in_model_time)),
            Infusion::Duration(length) => (None, Some(length * self.in_model_time)),
            Infusion::ModelledRate => (Some(-1.0), None),
            Infusion::ModelledDuration => (Some(-2.0), None),
        };
        Ok(DoseEntry {
            drug: specification.drugs[drug].name.raw().to_owned(),
            amount: dose.amount,
            in_model_unit: self.in_model_unit,
            steady_state: dose.steady_state.map(|steady| SteadyState {
                interval: steady.interval * self.in_model_time,
                adds: steady.adds,
            }),
            rate,
            duration,
            line: dose.line,
            ..DoseEntry::default()
        })
    }
}

/// Refuses a RATE that leaves the infusion to a model which does not set it.
fn check_modelled(
    infusion: Infusion,
    drug: usize,
    specification: &Specification,
) -> Result<(), InputError> {
    let Some(state) = specification.dosed_state(drug) else {
        let covariate = specification.drugs[drug]
            .sets
            .as_deref()
            .unwrap_or_default();
        return Err(InputError::new(format!(
            "gives {} as an amount, but that drug sets the covariate {covariate}; give its doses in a column of that name",
            specification.drugs[drug].name
        )));
    };
    let (code, function, letter) = match infusion {
        Infusion::ModelledDuration if state.duration.is_none() => (-2, "dur", 'D'),
        Infusion::ModelledRate if state.rate.is_none() => (-1, "rate", 'R'),
        _ => return Ok(()),
    };
    let missing = match specification.definition.data_set {
        Some(_) => format!("{letter}{}", specification.drugs[drug].compartment),
        None => format!("{function}({})", state.name),
    };
    let problem = format!(
        "is {code}, which leaves the infusion to the model, but the model has no {missing}; add that line to it, or give the rate itself"
    );
    Err(InputError::at("rate", problem))
}

//! Refusing values under which the model would overflow, or take too many steps.

use super::parameters::{Parameters, Resistance};
use super::steps::LOOK_AHEAD;
use super::{Factors, effort};
use crate::files::InputError;
use crate::model::Infusion;

/// The natural logarithm of the most cells that still leave room for sums and products.
const MAX_LOG_CELLS: f64 = 600.0;

pub fn check_typical(parameters: &Parameters, slots: &[Infusion]) -> Result<(), InputError> {
    let horizon = parameters.treatment.watched() + LOOK_AHEAD;
    check_growth(parameters, &Factors::TYPICAL, horizon)?;
    effort::check(parameters, slots, &[Factors::TYPICAL])
}

/// `drawn_with` is the cohort's coefficient of variation, unless its patients are listed.
pub fn check_cohort(
    parameters: &Parameters,
    doses: &[Infusion],
    patients: &[Factors],
    drawn_with: Option<f64>,
) -> Result<(), InputError> {
    // A cohort is followed through the watched period only.
    let horizon = parameters.treatment.watched();
    let overflows = |patient: &Factors| check_growth(parameters, patient, horizon).is_err();
    let cause = if patients.iter().any(overflows) {
        "the tumor would grow past what can be computed"
    } else if effort::check(parameters, doses, patients).is_err() {
        "the rates are too fast to integrate"
    } else {
        return Ok(());
    };
    Err(match drawn_with {
        Some(cv) => InputError::at(
            "cohort.cv",
            format!("is {cv}, and in the fastest patient drawn with it {cause}; lower it"),
        ),
        None => InputError::at(
            "cohort",
            format!("lists a patient in whom {cause}; bring the factors nearer to 1"),
        ),
    })
}

/// Refuses a tumor that would overflow within so many days.
fn check_growth(parameters: &Parameters, patient: &Factors, days: f64) -> Result<(), InputError> {
    let tumor = &parameters.tumor;
    let [fastest_decline, growth] = tumor.modes().map(|mode| mode * patient.tumor_rates);
    let most = (MAX_LOG_CELLS - (tumor.initial() * patient.tumor_size).ln()) / days;
    if growth > most {
        let problem = format!(
            "the tumor grows by {growth:.3} a day and would overflow within the {days} days \
             simulated; lower it or raise death_rate until that is at most {most:.3}"
        );
        return Err(InputError::at("tumor.growth_rate", problem));
    }
    let chances = parameters
        .drugs
        .iter()
        .map(|drug| drug.resistance_probability);
    let created = chances.sum::<f64>() * (1.0 - fastest_decline);
    if tumor.resistance == Resistance::AsPrinted && growth + created > most {
        let problem =
            "as printed it creates cells, which could overflow; lower resistance_probability";
        return Err(InputError::at("tumor.resistance", problem));
    }
    Ok(())
}

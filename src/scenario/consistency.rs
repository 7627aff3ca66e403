//! The checks that concern more than one key, and hold in every format.

use super::Optimizer;
use super::keys::{MAX_DOSES, MAX_EVALUATIONS};
use crate::files::InputError;
use crate::model::equations::MAX_ADMINISTRATIONS;
use crate::model::{Drug, Treatment};
use crate::number::written;

/// Population times doses: this bounds the memory of a run and the size of its file.
const MAX_FRONT_DOSES: usize = 500_000;

/// `drugs` are in the order in which they were written, and so are their days.
pub fn check(
    drugs: &[Drug],
    treatment: Treatment,
    optimizer: &Optimizer,
) -> Result<(), InputError> {
    for (index, drug) in drugs.iter().enumerate() {
        check_identity(drug, &drugs[..index])
            .and_then(|()| check_amounts(drug))
            .and_then(|()| check_days(drug, treatment))
            .map_err(|error| error.under(&format!("drugs[{index}]")))?;
    }
    let doses: usize = drugs.iter().map(|drug| drug.days.len()).sum();
    if doses > MAX_DOSES {
        let problem = format!("have {doses} doses in all; the limit is {MAX_DOSES}");
        return Err(InputError::at("drugs", problem));
    }
    let given = |drug: &Drug| drug.days.len() * drug.repeat.times as usize;
    let administrations: usize = drugs.iter().map(given).sum();
    if administrations > MAX_ADMINISTRATIONS {
        let problem = format!(
            "are given {administrations} times in all, with their repeats; the limit is \
             {MAX_ADMINISTRATIONS}"
        );
        return Err(InputError::at("drugs", problem));
    }
    check_optimizer(optimizer, doses).map_err(|error| error.under("optimizer"))
}

fn check_identity(drug: &Drug, earlier: &[Drug]) -> Result<(), InputError> {
    if earlier.iter().any(|other| other.name.is(drug.name.raw())) {
        let problem = format!("`{}` is repeated; give each drug once", drug.name);
        return Err(InputError::at("name", problem));
    }
    Ok(())
}

fn check_amounts(drug: &Drug) -> Result<(), InputError> {
    let min = written(drug.dose.min);
    let max = written(drug.dose.max);
    if drug.dose.min > drug.dose.max {
        let problem = format!("is {min}; it must be from 0 to max, {max}");
        return Err(InputError::at("dose.min", problem));
    }
    let [least, most] = drug.dose.reachable();
    if least > most {
        let problem = format!("has no multiple from min, {min}, to max, {max}");
        return Err(InputError::at("dose.step", problem));
    }
    Ok(())
}

fn check_days(drug: &Drug, treatment: Treatment) -> Result<(), InputError> {
    let mut sorted = drug.days.clone();
    sorted.sort_unstable();
    sorted.dedup();
    if let Some(&[first, second]) = sorted
        .windows(2)
        .find(|pair| pair[1] - pair[0] < drug.min_gap)
    {
        let problem = format!(
            "is {}, but days {first} and {second} are closer; it must be from 1 to the least gap \
             in `days`",
            drug.min_gap
        );
        return Err(InputError::at("min_gap", problem));
    }
    let last_day = treatment.last_day;
    for (position, day) in drug.days.iter().enumerate() {
        let problem = if drug.days[..position].contains(day) {
            format!("day {day} is repeated; give each day once")
        } else if *day > last_day {
            format!(
                "{} on day {day} is after treatment.last_day; days must be from 0 to {last_day}",
                drug.name
            )
        } else {
            continue;
        };
        return Err(InputError::at(format!("days[{position}]"), problem));
    }
    Ok(())
}

fn check_optimizer(optimizer: &Optimizer, doses: usize) -> Result<(), InputError> {
    if optimizer.population * doses > MAX_FRONT_DOSES {
        let most = MAX_FRONT_DOSES / doses;
        let problem = format!("with {doses} doses it must be from 2 to {most}");
        return Err(InputError::at("population", problem));
    }
    if optimizer.budget() > MAX_EVALUATIONS {
        let problem = format!(
            "times the population is {} evaluations; the limit is {MAX_EVALUATIONS}",
            optimizer.budget()
        );
        return Err(InputError::at("iterations", problem));
    }
    let constants = &optimizer.constants;
    if constants.glide_min > constants.glide_max {
        let problem = format!(
            "is {}; it must be from 0 to glide_max, {}",
            constants.glide_min, constants.glide_max
        );
        return Err(InputError::at("glide_min", problem));
    }
    Ok(())
}

//! The checks that concern more than one key.

use super::schema::MAX_EVALUATIONS;
use super::{Drug, LOOK_AHEAD, MAX_DOSES, Scenario};
use crate::files::InputError;
use crate::model::{Infusion, Objective, Parameter, Patient, steps};
use crate::number::written;

/// Population times doses: this bounds the memory of a run and the size of its file.
const MAX_FRONT_DOSES: usize = 500_000;
/// The natural logarithm of the most cells that still leave room for sums and products.
const MAX_LOG_CELLS: f64 = 600.0;

fn require(holds: bool, field: &str, problem: impl FnOnce() -> String) -> Result<(), InputError> {
    if holds {
        Ok(())
    } else {
        Err(InputError::at(field, problem()))
    }
}

pub fn check(scenario: &Scenario) -> Result<(), InputError> {
    let (marrow, optimizer) = (&scenario.marrow, &scenario.optimizer);
    let objectives = &scenario.objectives;
    let distinct = (0..objectives.len()).all(|i| !objectives[..i].contains(&objectives[i]));
    require(distinct && objectives.len() >= 2, "objectives", || {
        "must name 2 to 4 objectives, each once".to_owned()
    })?;
    require(
        scenario.tumor.initial() >= 1e-6,
        "tumor.proliferating",
        || {
            "with `quiescent` it leaves no tumor to treat; together they must be at least 1e-6"
                .to_owned()
        },
    )?;
    require(marrow.floor < marrow.initial, "marrow.floor", || {
        format!(
            "is {}; it must be from 0 to below the initial marrow, {}",
            written(marrow.floor),
            written(marrow.initial)
        )
    })?;
    require(
        (1e-6..=10.0).contains(&(marrow.initial / marrow.capacity)),
        "marrow.initial",
        || {
            format!(
                "must be from 1e-6 to 10 times the capacity, {}",
                written(marrow.capacity)
            )
        },
    )?;
    for (index, drug) in scenario.drugs.iter().enumerate() {
        check_drug(scenario, index, drug)
            .map_err(|error| error.under(&format!("drugs[{index}]")))?;
    }
    let doses = scenario.dose_count();
    require(doses <= MAX_DOSES, "drugs", || {
        format!("have {doses} doses in all; the limit is {MAX_DOSES}")
    })?;
    require(
        optimizer.population * doses <= MAX_FRONT_DOSES,
        "optimizer.population",
        || {
            format!(
                "with {doses} doses it must be from 2 to {}",
                MAX_FRONT_DOSES / doses
            )
        },
    )?;
    require(
        optimizer.budget() <= MAX_EVALUATIONS,
        "optimizer.iterations",
        || {
            format!(
                "times the population is {} evaluations; the limit is {MAX_EVALUATIONS}",
                optimizer.budget()
            )
        },
    )?;
    require(
        optimizer.constants.glide_min <= optimizer.constants.glide_max,
        "optimizer.glide_min",
        || {
            format!(
                "is {}; it must be from 0 to glide_max, {}",
                optimizer.constants.glide_min, optimizer.constants.glide_max
            )
        },
    )?;
    let (cohort, factors) = (
        scenario.cohort(),
        Parameter::all(scenario.drugs.len()).count(),
    );
    for (index, patient) in cohort.patients.iter().enumerate() {
        require(
            patient.len() == factors,
            &format!("cohort.patients[{index}]"),
            || format!("has {} factors; it needs {factors}", patient.len()),
        )?;
    }
    let names_each_drug = cohort.drugs.len() == scenario.drugs.len()
        && scenario
            .drugs
            .iter()
            .all(|drug| cohort.drugs.iter().any(|name| name.is(drug.name.raw())));
    require(
        cohort.drugs.is_empty() || names_each_drug,
        "cohort.drugs",
        || "must name each of the scenario's drugs once, in the order of their factors".to_owned(),
    )?;
    check_computable(
        scenario,
        &[Patient::TYPICAL],
        scenario.treatment.watched() + LOOK_AHEAD,
    )
}

fn check_drug(scenario: &Scenario, index: usize, drug: &Drug) -> Result<(), InputError> {
    require(
        scenario.drug_index(drug.name.raw()) == Some(index),
        "name",
        || format!("`{}` is repeated; give each drug once", drug.name),
    )?;
    let compartment = scenario.compartment(index);
    require(
        (0..index).all(|other| scenario.compartment(other) != compartment),
        "compartment",
        || format!("{compartment} is that of an earlier drug; give each drug its own"),
    )?;
    require(drug.dose.min <= drug.dose.max, "dose.min", || {
        format!(
            "is {}; it must be from 0 to max, {}",
            written(drug.dose.min),
            written(drug.dose.max)
        )
    })?;
    let [least, most] = drug.dose.reachable();
    require(least <= most, "dose.step", || {
        format!(
            "has no multiple from min, {}, to max, {}",
            written(drug.dose.min),
            written(drug.dose.max)
        )
    })?;
    require(
        drug.price.is_some() || !scenario.objectives.contains(&Objective::DrugCost),
        "price",
        || {
            format!(
                "is missing for {}; the objective drug_cost needs a price for each drug",
                drug.name
            )
        },
    )?;
    let mut days = drug.days.clone();
    days.sort_unstable();
    if let Some(&[first, second]) = days
        .windows(2)
        .find(|pair| (1..drug.least_gap()).contains(&(pair[1] - pair[0])))
    {
        let problem = format!(
            "is {}, but days {} and {} are closer; it must be from 1 to the least gap in `days`",
            drug.least_gap(),
            first,
            second
        );
        return Err(InputError::at("min_gap", problem));
    }
    let last_day = scenario.treatment.last_day;
    for (position, day) in drug.days.iter().enumerate() {
        let field = format!("days[{position}]");
        require(!drug.days[..position].contains(day), &field, || {
            format!("day {day} is repeated; give each day once")
        })?;
        require(*day <= last_day, &field, || {
            format!(
                "{} on day {day} is after treatment.last_day; days must be from 0 to {last_day}",
                drug.name
            )
        })?;
    }
    Ok(())
}

/// Refuses a cohort with patients who could not be simulated. They are followed through the watched period only.
pub fn check_cohort(scenario: &Scenario) -> Result<(), InputError> {
    let Err(error) = check_computable(
        scenario,
        &scenario.extreme_patients(),
        scenario.treatment.watched(),
    ) else {
        return Ok(());
    };
    let cause = if error.problem().contains("overflow") {
        "the tumor would grow past what can be computed"
    } else {
        "the rates are too fast to integrate"
    };
    let cohort = scenario.cohort();
    if cohort.patients.is_empty() {
        let problem = format!(
            "is {}, and in the fastest patient drawn with it {cause}; lower it",
            cohort.cv
        );
        Err(InputError::at("cohort.cv", problem))
    } else {
        let problem = format!("lists a patient in whom {cause}; bring the factors nearer to 1");
        Err(InputError::at("cohort", problem))
    }
}

/// Refuses growth that would overflow and rates that would take too many steps, for any of `patients`.
fn check_computable(
    scenario: &Scenario,
    patients: &[Patient],
    horizon: f64,
) -> Result<(), InputError> {
    // Resistance can add cells under the law as printed.
    let created: f64 = scenario
        .drugs
        .iter()
        .map(|drug| drug.resistance_probability)
        .sum();
    let as_printed = scenario.tumor.resistance == super::Resistance::AsPrinted;
    for patient in patients {
        let [fast, growth] = scenario
            .tumor
            .modes()
            .map(|mode| mode * patient.tumor_rates);
        let most = (MAX_LOG_CELLS - (scenario.tumor.initial() * patient.tumor_size).ln()) / horizon;
        require(growth <= most, "tumor.growth_rate", || {
            format!(
                "the tumor grows by {growth:.3} a day and would overflow within the {horizon} days simulated; \
                 lower it or raise death_rate until that is at most {most:.3}"
            )
        })?;
        require(
            !as_printed || growth + created * (1.0 - fast) <= most,
            "tumor.resistance",
            || {
                "as printed it creates cells, which could overflow; lower resistance_probability"
                    .to_owned()
            },
        )?;
    }
    steps::check_effort(scenario, &Infusion::largest(scenario), patients)
}

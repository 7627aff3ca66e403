//! The timetables that a protocol's choices can give: checking them all, and laying out the densest.

use std::cmp::Reverse;

use crate::files::InputError;
use crate::model::equations::MAX_ADMINISTRATIONS;
use crate::model::equations::graph::Node;
use crate::model::equations::protocol::{MAX_VISITS, Protocol, Timetable, Values};
use crate::model::equations::specification::Specification;
use crate::number::written;
use crate::scenario::keys::MAX_DOSES;

/// Of the values of the choices that a timetable follows from.
const MAX_COMBINATIONS: usize = 20_000;

/// That of some values, which may lie outside their ranges.
pub fn checked(
    specification: &Specification,
    protocol: &Protocol,
    choices: &[f64],
) -> Result<Timetable, InputError> {
    let refusal = |key: &str, problem: &str| {
        let involved = protocol.choices_in(&Vec::from_iter(formulas_under(protocol, key)));
        let values = involved.into_iter().map(|place| {
            format!(
                "{} = {}",
                protocol.choices[place].name,
                written(choices[place])
            )
        });
        match &values.collect::<Vec<_>>()[..] {
            [] => InputError::at(key, problem),
            values => InputError::at(key, format!("with {}, {problem}", values.join(" and "))),
        }
    };
    let timetable = protocol
        .timetable(choices)
        .map_err(|(key, problem)| refusal(&key, &problem))?;
    let treatment = specification.treatment;
    let visits = timetable.most_visits(treatment);
    if visits > MAX_VISITS {
        let problem = format!(
            "allows {visits} visits, with its delays; the limit is {MAX_VISITS}, so lengthen those or shorten the treatment"
        );
        return Err(refusal("protocol.every", &problem));
    }
    let cycles = protocol.cycle_days(&timetable, treatment).len();
    let doses = protocol.days.iter().map(|days| cycles * days.len());
    let administrations: usize = doses
        .clone()
        .zip(&timetable.times)
        .map(|(doses, &times)| doses * times as usize)
        .sum();
    let doses: usize = doses.sum();
    if doses > MAX_DOSES || administrations > MAX_ADMINISTRATIONS {
        let problem = format!(
            "gives {doses} doses, or {administrations} with their repeats; the limits are {MAX_DOSES} and {MAX_ADMINISTRATIONS}"
        );
        return Err(refusal("protocol.every", &problem));
    }
    Ok(timetable)
}

fn formulas_under(protocol: &Protocol, key: &str) -> Option<Node> {
    let mut all = protocol.of_timetable().into_iter();
    all.find(|(known, _)| known == key)
        .map(|(_, formula)| formula)
}

/// One for each combination of the choices that it follows from.
pub fn all(
    specification: &Specification,
    protocol: &Protocol,
) -> Result<Vec<Timetable>, InputError> {
    let formulas: Vec<_> = protocol
        .of_timetable()
        .into_iter()
        .map(|(_, formula)| formula)
        .collect();
    let least = protocol.choices.iter().map(|choice| choice.values.at(0.0));
    let mut combinations = vec![least.collect::<Vec<f64>>()];
    for place in protocol.choices_in(&formulas) {
        let choice = &protocol.choices[place];
        let field = format!("choose.{}", choice.name);
        let Values::Listed(values) = &choice.values else {
            return Err(InputError::at(
                field,
                "sets a number of days, cycles or repeats, which must be whole; give it a `step`",
            ));
        };
        if combinations.len() * values.len() > MAX_COMBINATIONS {
            let problem = format!(
                "makes more than {MAX_COMBINATIONS} timetables, with the other choices of days; give it fewer values"
            );
            return Err(InputError::at(field, problem));
        }
        let with_each = |known: &Vec<f64>| {
            let with = |&value: &f64| [&known[..place], &[value], &known[place + 1..]].concat();
            values.iter().map(with).collect::<Vec<_>>()
        };
        combinations = combinations.iter().flat_map(with_each).collect();
    }
    combinations
        .iter()
        .map(|choices| checked(specification, protocol, choices))
        .collect()
}

/// The days on which the cycles begin, in the timetable that has the most, and among those the
/// shortest. A real patient's doses are read against these days.
pub fn densest(specification: &Specification) -> Vec<u32> {
    let Some(protocol) = &specification.protocol else {
        return Vec::new();
    };
    let timetables = all(specification, protocol).unwrap_or_default();
    let courses = timetables
        .iter()
        .map(|timetable| protocol.cycle_days(timetable, specification.treatment));
    let density = |days: &Vec<u32>| (days.len(), Reverse(days.last().copied()));
    courses.max_by_key(density).unwrap_or_default()
}

/// Gives the drugs the days of the course that has the most cycles, and the most repeats. The solver
/// is tried on those.
pub fn lay_out(specification: &mut Specification) -> Result<(), InputError> {
    let Some(protocol) = &specification.protocol else {
        return Ok(());
    };
    let treatment = specification.treatment;
    let timetables = all(specification, protocol)?;
    let cycle_days = densest(specification);
    for (place, drug) in specification.drugs.iter_mut().enumerate() {
        let of_cycle = |&first: &u32| protocol.days[place].iter().map(move |day| first + day);
        drug.days = cycle_days
            .iter()
            .flat_map(of_cycle)
            .filter(|&day| day <= treatment.last_day)
            .collect();
        drug.days.sort_unstable();
        drug.days.dedup();
        drug.repeat.times = timetables
            .iter()
            .map(|timetable| timetable.times[place])
            .fold(1, u32::max);
        drug.has_chosen_times = !protocol.choices_in(&[protocol.times[place]]).is_empty();
    }
    Ok(())
}

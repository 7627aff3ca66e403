//! What must be said beside an amount: its unit, and whether it repeats.

use crate::model::{Drug, Repeat};
use crate::number::trimmed;
use crate::scenario::Scenario;

/// `7 times, every 24 h`.
pub fn repeats(repeat: Repeat) -> String {
    format!(
        "{} times, every {} h",
        repeat.times,
        trimmed(repeat.every_hours, 4)
    )
}

/// ` ×7`, to follow a name or an amount. Empty for a drug that is given once, or as often as each
/// protocol says.
pub fn times(drug: &Drug) -> String {
    match drug.repeat.times {
        _ if drug.has_chosen_times => String::new(),
        1 => String::new(),
        times => format!(" ×{times}"),
    }
}

/// A drug's name, with what the [`caption`] cannot say for all drugs at once.
pub fn label(scenario: &Scenario, drug: &Drug) -> String {
    if shared_unit(scenario).is_some() || drug.unit.is_empty() {
        format!("{}{}", drug.name, times(drug))
    } else {
        format!("{}{}, {}", drug.name, times(drug), drug.unit)
    }
}

/// What holds for all amounts, such as `mg/m2, each 7 times, every 24 h`. It may be empty.
pub fn caption(scenario: &Scenario) -> String {
    let mut parts = Vec::new();
    if let Some(unit) = shared_unit(scenario).filter(|unit| !unit.is_empty()) {
        parts.push(unit.to_owned());
    }
    let drugs = scenario.drugs();
    let first = drugs[0].repeat;
    let is_alike = |drug: &Drug| drug.repeat == first && !drug.has_chosen_times;
    if first.times > 1 && drugs.iter().all(is_alike) {
        parts.push(format!("each {}", repeats(first)));
    }
    parts.join(", ")
}

fn shared_unit(scenario: &Scenario) -> Option<&str> {
    let drugs = scenario.drugs();
    let unit = &drugs[0].unit;
    drugs.iter().all(|drug| drug.unit == *unit).then_some(unit)
}

/// `a, b and c`.
pub fn with_and(items: &[String]) -> String {
    match items {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => items.concat(),
    }
}

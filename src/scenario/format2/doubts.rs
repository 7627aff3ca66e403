//! Warnings where a scenario's drugs seem to give less than the model's own data did.

use crate::model::equations::definition::State;
use crate::model::equations::graph::{Node, Symbol};
use crate::model::equations::specification::Specification;

/// Usual names of columns that count time, or cycles.
const OF_TIME: [&str; 10] = [
    "tad", "tald", "tsld", "tafd", "tsfd", "day", "week", "month", "cyc", "cycle",
];

pub fn add(specification: &mut Specification) {
    let mut warnings = fixed_covariates(specification);
    warnings.extend(split_dose(specification));
    specification.definition.warnings.extend(warnings);
}

/// A data set may repeat the dose or the time in a column, and a regimen does not move that.
fn fixed_covariates(specification: &Specification) -> Vec<String> {
    let definition = &specification.definition;
    let needed = definition.graph.symbols_in(&definition.roots());
    let occasion = definition
        .occasions
        .as_ref()
        .map(|occasions| &occasions.covariate);
    let mut warnings = Vec::new();
    for (place, name) in definition.covariates.iter().enumerate() {
        if !needed.contains(&Symbol::Covariate(place)) || occasion == Some(name) {
            continue;
        }
        let lower = name.to_lowercase();
        let (meaning, source) = if lower.starts_with("dos") || lower.ends_with("dose") {
            (
                "dose",
                if definition.data_set.is_some() {
                    "AMT"
                } else {
                    "podo()"
                },
            )
        } else if OF_TIME.contains(&lower.as_str()) {
            ("time", "its own time")
        } else {
            continue;
        };
        warnings.push(format!(
            "The covariate {name} keeps one value, whatever the {meaning}. If it should follow that, let the model take it from {source}"
        ));
    }
    warnings
}

/// A model of two ways of absorption has each dose on two rows, and shares it out by their bioavailabilities.
fn split_dose(specification: &Specification) -> Option<String> {
    let states = &specification.definition.states;
    let graph = &specification.definition.graph;
    let value = |node| specification.typical.evaluate(graph, node);
    let is_dosed = |place: &usize| {
        specification
            .routes
            .iter()
            .any(|route| route.state == Some(*place))
    };
    let (dosed, others): (Vec<usize>, Vec<usize>) = (0..states.len()).partition(is_dosed);
    let are_shares = |first: Node, second: Node| {
        let of_first = graph.symbols_in(&[first]);
        let is_shared =
            |symbol: &Symbol| matches!(symbol, Symbol::Parameter(_)) && of_first.contains(symbol);
        graph.symbols_in(&[second]).iter().any(is_shared)
            || (value(first) + value(second) - 1.0).abs() < 1e-9
    };
    let shares_with = |dosed: &State, other: &State| {
        let pair = dosed.bioavailability.zip(other.bioavailability);
        value(other.initial) == 0.0
            && pair.is_some_and(|(first, second)| value(second) != 0.0 && are_shares(first, second))
    };
    let mut pairs = dosed.iter().flat_map(|&dosed| {
        others
            .iter()
            .map(move |&other| (&states[dosed], &states[other]))
    });
    let (dosed, other) = pairs.find(|(dosed, other)| shares_with(dosed, other))?;
    Some(format!(
        "The model seems to split each dose between {0} and {1}, and only {0} gets its share. If so, {1} needs a drug too",
        dosed.name, other.name
    ))
}

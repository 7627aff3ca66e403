//! Etas between occasions: a set for each occasion in a patient's data, and a fresh one for each cycle to come.

use std::collections::{BTreeSet, HashMap};

use serde_json::Value;

use super::timetables;
use crate::files::InputError;
use crate::model::equations::graph::{Binary, Builder, Node, Symbol};
use crate::model::equations::specification::{Cycles, Specification};
use crate::number::written;
use crate::scenario::Record;
use crate::scenario::record::CovariateEntry;

/// Of one patient's data.
const MAX_OCCASIONS: usize = 60;
/// Each eta slows the search for a safe regimen. Cycles that are further apart hardly interact.
const MAX_CYCLES: usize = 24;
/// Doses that are closer than this are not taken for cycles of their own.
const SHORTEST_CYCLE: u32 = 7;

/// The `every` of the first drug whose `days` have a pattern, in a scenario as it was written.
pub fn days_of_pattern(tree: &Value) -> Option<u32> {
    let mut all = tree["drugs"].as_array()?.iter().map(|drug| &drug["days"]);
    let pattern = all.find(|days| days.get("on").is_some())?;
    pattern["every"].as_u64()?.try_into().ok()
}

/// With an occasion for each of its cycles, unless it numbers them itself. With one for all, what
/// lasts in a patient would partly pass for that occasion's, and be forgotten in the cycles to come.
pub fn numbered(record: &Record, specification: &Specification) -> Record {
    let mut numbered = record.clone();
    let Some(occasions) = &specification.definition.occasions else {
        return numbered;
    };
    let name = &occasions.covariate;
    if record.has_covariate(name) {
        return numbered;
    }
    let gap = cycles(0, specification).gap;
    let mut next_day = f64::MIN;
    let mut count = 0;
    for dose in record
        .doses
        .iter()
        .filter(|dose| dose.amount > 0.0 && !dose.left_out)
    {
        if dose.day < next_day {
            continue;
        }
        let after_the_last = |last: &f64| last + (count + 1 - occasions.values.len()) as f64;
        let stated = occasions.values.get(count).copied();
        let value = stated
            .or_else(|| occasions.values.last().map(after_the_last))
            .unwrap_or(count as f64 + 1.0);
        numbered.covariates.push(CovariateEntry {
            name: name.clone(),
            day: dose.day,
            turn: dose.turn,
            value,
            trend: None,
        });
        count += 1;
        next_day = if count < MAX_OCCASIONS {
            dose.day + gap
        } else {
            f64::INFINITY
        };
    }
    if count > 1 {
        numbered.warn(&format!(
            "The data have no {name}, so each of their {count} cycles counts as an occasion."
        ));
    }
    numbered.tidy();
    numbered
}

/// A warning of the record's occasions that come after the last for which the model has etas.
pub fn without_etas(record: &Record, specification: &Specification) -> Option<String> {
    let occasions = specification.definition.occasions.as_ref()?;
    let last = *occasions.values.last()?;
    let mut entries = record.course_of(&occasions.covariate);
    entries.any(|entry| entry.value > last).then(|| {
        format!(
            "The model has no etas of their own for the occasions after {} {}. A plan adds them.",
            occasions.covariate,
            written(last)
        )
    })
}

/// Gives the model etas for each of the record's occasions that comes after its own.
pub fn add_those_of(record: &Record, specification: &mut Specification) -> Result<(), InputError> {
    let definition = &specification.definition;
    let Some(occasions) = definition.occasions.clone() else {
        return Ok(());
    };
    let entries = record.course_of(&occasions.covariate);
    let mut values: Vec<f64> = entries.map(|entry| entry.value).collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    if values.len() > MAX_OCCASIONS {
        return Err(InputError::at(
            occasions.covariate,
            format!(
                "has {} values for one patient, past the limit of {MAX_OCCASIONS} occasions",
                values.len()
            ),
        ));
    }
    let place = definition.place_of_covariate(&occasions.covariate);
    // The one set of etas that a model has for all occasions is the first's.
    let (Some(place), Some(&last)) = (place, occasions.values.last().or(values.first())) else {
        return Ok(());
    };
    let later = &values[values.partition_point(|&value| value <= last)..];
    let originals: Vec<usize> = occasions.effects.iter().map(|etas| etas[0]).collect();
    let copies: Vec<(f64, usize)> = later
        .iter()
        .map(|&value| (value, copy_etas(&originals, &written(value), specification)))
        .collect();
    let covariate = specification
        .definition
        .graph
        .symbol(Symbol::Covariate(place));
    let mut chosen = choose_by(covariate, &occasions.effects, &copies, specification);
    if !occasions.values.is_empty() && !later.is_empty() {
        // The model's own code must then choose an eta, in whose place the copy stands.
        let graph = &mut specification.definition.graph;
        let last = graph.constant(last);
        chosen.insert(
            Symbol::Covariate(place),
            graph.binary(Binary::Min, covariate, last),
        );
    }
    specification.substitute(|symbol| chosen.get(&symbol).copied());
    let definition = &mut specification.definition;
    if occasions.values.is_empty() {
        for &original in &originals {
            definition.etas[original] = format!("{}[{}]", definition.etas[original], written(last));
        }
    }
    for (effect, etas) in definition
        .occasions
        .iter_mut()
        .flat_map(|occasions| occasions.effects.iter_mut().enumerate())
    {
        etas.extend(copies.iter().map(|&(_, first)| first + effect));
    }
    Ok(())
}

pub fn add_those_to_come(specification: &mut Specification) {
    let Some(occasions) = specification.definition.occasions.clone() else {
        return;
    };
    let originals: Vec<usize> = occasions.effects.iter().map(|etas| etas[0]).collect();
    let cycles = cycles(originals.len(), specification);
    let sign = if specification.history.is_of_real_patient {
        "+"
    } else {
        ""
    };
    let of_cycle = |cycle: usize| {
        (
            cycle as f64,
            copy_etas(&originals, &format!("cycle {sign}{cycle}"), specification),
        )
    };
    let copies: Vec<(f64, usize)> = (1..=cycles.count).map(of_cycle).collect();
    let occasion = specification.definition.graph.symbol(Symbol::Occasion);
    let mut chosen = choose_by(occasion, &occasions.effects, &copies, specification);
    chosen.extend(with_an_eta(
        &occasions.covariate,
        &occasions.values,
        specification,
    ));
    warn_of_other_effects(specification);

    let initial: Vec<Node> = specification
        .definition
        .states
        .iter()
        .map(|state| state.initial)
        .collect();
    specification.substitute(|symbol| chosen.get(&symbol).copied());
    for (state, initial) in specification.definition.states.iter_mut().zip(initial) {
        state.initial = initial;
    }
    specification.cycles = Some(cycles);
}

/// Adds etas that vary as the `originals` do, but by themselves. Returns the place of the first.
fn copy_etas(originals: &[usize], label: &str, specification: &mut Specification) -> usize {
    let definition = &mut specification.definition;
    let first = definition.etas.len();
    for (effect, &original) in originals.iter().enumerate() {
        let stem = definition.etas[original]
            .split('[')
            .next()
            .unwrap_or_default();
        let copy = definition.add_eta(format!("{stem}[{label}]"));
        for (earlier, &other) in originals[..=effect].iter().enumerate() {
            definition.omega[copy][first + earlier] = definition.omega[original][other];
            definition.omega[first + earlier][copy] = definition.omega[original][other];
        }
        specification.typical.etas.push(0.0);
    }
    first
}

/// For each eta of the `effects`: its copy where `selector` has that copy's value, and otherwise itself.
fn choose_by(
    selector: Node,
    effects: &[Vec<usize>],
    copies: &[(f64, usize)],
    specification: &mut Specification,
) -> HashMap<Symbol, Node> {
    let builder = Builder::new(std::mem::take(&mut specification.definition.graph));
    let mut chosen = HashMap::new();
    for (effect, etas) in effects.iter().enumerate() {
        for &eta in etas {
            let mut value = builder.symbol(Symbol::Eta(eta));
            for &(level, first) in copies {
                let is_it = builder
                    .expr(selector)
                    .with(Binary::Equal, builder.constant(level));
                value = is_it.select(builder.symbol(Symbol::Eta(first + effect)), value);
            }
            chosen.insert(Symbol::Eta(eta), value.node);
        }
    }
    specification.definition.graph = builder.finish();
    chosen
}

/// In a cycle to come, the covariate must have one of the `values` for which the model has etas.
fn with_an_eta(
    name: &str,
    values: &[f64],
    specification: &mut Specification,
) -> Option<(Symbol, Node)> {
    let symbol = Symbol::Covariate(specification.definition.place_of_covariate(name)?);
    let first = *values.first()?;
    let builder = Builder::new(std::mem::take(&mut specification.definition.graph));
    let covariate = builder.symbol(symbol);
    let has_eta = builder.sum(
        values
            .iter()
            .map(|&value| covariate.with(Binary::Equal, builder.constant(value))),
    );
    let value = builder
        .symbol(Symbol::Occasion)
        .select(
            has_eta.select(covariate, builder.constant(first)),
            covariate,
        )
        .node;
    specification.definition.graph = builder.finish();
    Some((symbol, value))
}

fn warn_of_other_effects(specification: &mut Specification) {
    let mut plain = specification.definition.clone();
    let Some(occasions) = plain.occasions.take() else {
        return;
    };
    let zero = plain.graph.constant(0.0);
    plain.substitute(|symbol| match symbol {
        Symbol::Eta(eta) if occasions.has_eta(eta) => Some(zero),
        _ => None,
    });
    let name = &occasions.covariate;
    let needed = plain.graph.symbols_in(&plain.roots());
    if let Some(place) = plain.place_of_covariate(name)
        && needed.contains(&Symbol::Covariate(place))
    {
        let value = written(specification.typical.covariates[place]);
        specification.definition.warnings.push(format!(
            "{name} does more in the model than choose etas, and is kept at {value} in every \
             cycle to come"
        ));
    }
}

fn cycles(effects: usize, specification: &Specification) -> Cycles {
    let drugs = &specification.drugs;
    let days: BTreeSet<u32> = drugs.iter().flat_map(|drug| &drug.days).copied().collect();
    let [first, last] = [days.first(), days.last()].map(|day| day.copied().unwrap_or(0));
    let of_protocol = timetables::densest(specification)
        .windows(2)
        .map(|pair| pair[1] - pair[0])
        .next();
    let length = specification
        .cycle_days
        .or(of_protocol)
        .or_else(|| period(&days))
        .unwrap_or(SHORTEST_CYCLE);
    let mut last_given: f64 = 0.0;
    for drug in drugs {
        for day in drug.days.iter().filter(|&&day| day < first + length) {
            let offsets = drug
                .repeat
                .offsets()
                .map(|offset| f64::from(day - first) + offset);
            last_given = offsets
                .filter(|&offset| offset < f64::from(length))
                .fold(last_given, f64::max);
        }
    }
    // Halfway through the rest, so that a dose may come early or late.
    let gap = last_given.midpoint(f64::from(length));
    let history = &specification.history;
    let mut first_day = history.start;
    for dose in &history.doses {
        if dose.day >= first_day {
            first_day = dose.day + gap;
        }
    }
    let count = (((last - first) / length) as usize + 1).min(MAX_CYCLES);
    Cycles {
        length,
        gap,
        first_day,
        count,
        etas: count * effects,
    }
}

/// The fewest days after which the pattern of `days` comes again, if it does.
fn period(days: &BTreeSet<u32>) -> Option<u32> {
    let (&first, &last) = days.first().zip(days.last())?;
    let repeats_after = |&period: &u32| {
        (first..=last - period).all(|day| days.contains(&day) == days.contains(&(day + period)))
    };
    // A period that only pairs the first day with the last shows nothing.
    let longest = if days.len() == 2 {
        last - first
    } else {
        (last - first).saturating_sub(1)
    };
    (SHORTEST_CYCLE..=longest).find(repeats_after)
}

//! Puts a definition together from what the code has left.

use indexmap::IndexMap;

use super::code::Pending;
use super::conditions::{RowKind, levels_of};
use super::endpoints::{Output, gather};
use super::memory::Memory;
use super::outputs::Outputs;
use super::states::Compartments;
use super::{names, occasions};
use crate::model::equations::data_set::DataSet;
use crate::model::equations::definition::{Definition, Interpolation, Parameter};
use crate::model::equations::graph::{Expr, Node, Symbol};
use crate::model::equations::language::error::Result;

pub fn assemble<'b>(
    mut memory: Memory<'_, 'b>,
    compartments: &Compartments<'_, 'b>,
) -> Result<Definition> {
    let builder = memory.code.builder;
    let mut definition = Definition {
        states: compartments.states(&mut memory)?,
        ..with_parameters(&memory)
    };
    let (outputs, observed) = {
        let code = &memory.code;
        let cmt = code.data_set.place_of("CMT").map(Symbol::Cell);
        let named = cmt.and_then(|cmt| levels_of(builder, cmt, &[code.value_of("Y").node]));
        let finder = Outputs {
            code,
            scaled: compartments.scaled(code, &named.unwrap_or_default()),
        };
        let covariates = cells_in(&builder.graph().symbols_in(&definition.roots()));
        gather(&finder, finder.ways(&covariates)?)?
    };
    for output in &outputs {
        definition.endpoints.push(output.endpoint(&mut memory)?);
    }

    let needed = builder.graph().symbols_in(&definition.roots());
    let is_from_rows = |symbol: &Symbol| matches!(symbol, Symbol::FromRows(_));
    let row_values = if needed.iter().any(is_from_rows) {
        memory.row_values.clone()
    } else {
        Vec::new()
    };
    definition.variables = variables(&mut memory, &outputs, &needed);
    definition.data_set = Some(DataSet {
        row_values,
        observed,
        read_once: memory.code.read_once()?,
        default_dose: compartments.kinetics.default_dose,
        ..memory.code.data_set.clone()
    });
    definition.graph = builder.graph().clone();
    add_covariates(&mut definition, &memory, &needed);

    let series = &memory.code.parameters.omega.series;
    definition.occasions = occasions::find(&definition, series);
    let endpoints = std::mem::take(&mut definition.endpoints);
    names::name_states(&mut definition, compartments.kinetics);
    names::add_endpoints(&mut definition, endpoints, &outputs);
    Ok(definition)
}

fn with_parameters(memory: &Memory) -> Definition {
    let parameters = memory.code.parameters;
    let thetas = parameters.thetas.iter().zip(1..);
    Definition {
        parameters: thetas
            .map(|(theta, number)| Parameter {
                name: format!("THETA{number}"),
                label: theta.name.clone().or(theta.label.clone()),
                value: theta.value,
            })
            .collect(),
        etas: (1..=parameters.omega.rows.len())
            .map(|number| format!("ETA{number}"))
            .collect(),
        omega: parameters.omega.rows.clone(),
        ..Definition::default()
    }
}

/// In the order of the data's columns.
fn cells_in(symbols: &[Symbol]) -> Vec<usize> {
    let mut items: Vec<usize> = symbols
        .iter()
        .filter_map(|symbol| match *symbol {
            Symbol::Cell(item) => Some(item),
            _ => None,
        })
        .collect();
    items.sort_unstable();
    items
}

/// Those that have one meaning, and take nothing from the data but the `needed` symbols.
fn variables<'b>(
    memory: &mut Memory<'_, 'b>,
    outputs: &[Output<'b>],
    needed: &[Symbol],
) -> IndexMap<String, Node> {
    let builder = memory.code.builder;
    let is_extra = |symbol: &Symbol| {
        matches!(
            symbol,
            Symbol::Cell(_) | Symbol::FromRows(_) | Symbol::Pending(_)
        ) && !needed.contains(symbol)
    };
    let has_extra = |value: &Expr| {
        builder
            .graph()
            .symbols_in(&[value.node])
            .iter()
            .any(is_extra)
    };
    let mut measured: Vec<&Output> = outputs
        .iter()
        .filter(|output| output.is_measured())
        .collect();
    if measured.is_empty() {
        measured.extend(outputs);
    }
    let code = &memory.code;
    let spelt = |(name, &value): (&String, &Expr<'b>)| {
        Some((
            code.stream
                .written(code.variables.get(name)?.span)
                .to_owned(),
            value,
        ))
    };
    let assigned: Vec<(String, Expr)> = code.values().iter().filter_map(spelt).collect();
    let mut variables = IndexMap::new();
    for (name, value) in assigned {
        let mut meanings = measured.iter().map(|output| output.settle(value, memory));
        let value = meanings.next().unwrap_or(value);
        if meanings.any(|other| other.node != value.node) {
            continue;
        }
        let is_output = measured
            .iter()
            .any(|output| output.is_made_of(value, builder));
        let Ok(mut value) = memory.resolve(
            value,
            if is_output {
                RowKind::Observation
            } else {
                RowKind::Later
            },
        ) else {
            continue;
        };
        if has_extra(&value) {
            let zero = builder.constant(0.0).node;
            value = builder.substitute(&[value.node], |symbol| {
                matches!(symbol, Symbol::FromRows(_)).then_some(zero)
            })[0];
        }
        if !has_extra(&value) {
            variables.insert(name, value.node);
        }
    }
    variables
}

/// Makes a covariate of each cell and each baseline among the `needed` symbols.
fn add_covariates(definition: &mut Definition, memory: &Memory, needed: &[Symbol]) {
    let code = &memory.code;
    let mut inputs = Vec::new();
    for item in cells_in(needed) {
        let name = code.data_set.items[item].names[0].clone();
        definition
            .interpolations
            .insert(name.clone(), Interpolation::Next);
        inputs.push((
            Symbol::Cell(item),
            name,
            code.first_reads.get(&item).copied(),
        ));
    }
    for (place, pending) in code
        .pending
        .iter()
        .enumerate()
        .filter(|(place, _)| needed.contains(&Symbol::Pending(*place)))
    {
        if let (&Pending::Baseline(baseline), Some(data_set)) = (pending, &mut definition.data_set)
        {
            let name = code.baselines[baseline].0.clone();
            data_set.baselines.push(code.baselines[baseline].clone());
            let span = code
                .variables
                .get(&name.to_uppercase())
                .map(|variable| variable.span);
            inputs.push((Symbol::Pending(place), name, span));
        }
    }
    let mut replacements = Vec::new();
    for (place, (symbol, name, span)) in inputs.into_iter().enumerate() {
        replacements.push((symbol, definition.graph.symbol(Symbol::Covariate(place))));
        definition
            .first_lines
            .extend(span.map(|span| (name.clone(), span.line_in(code.stream.text))));
        definition.covariates.push(name);
    }
    definition
        .substitute(|symbol| Some(replacements.iter().find(|(input, _)| *input == symbol)?.1));
}

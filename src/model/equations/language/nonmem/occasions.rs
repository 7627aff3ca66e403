//! Finds the etas between occasions: blocks that are the `SAME`, of which a covariate chooses one.

use std::ops::Range;

use super::conditions::{cases, levels_of};
use crate::model::equations::definition::{Definition, Occasions};
use crate::model::equations::graph::{Builder, Symbol};

/// A covariate whose name starts so tells patients apart, and stays the same within one.
const OF_PATIENTS: [&str; 4] = ["STUD", "STDY", "TRIAL", "GROUP"];

/// `series` are the blocks of omega that are the same.
pub fn find(definition: &Definition, series: &[Vec<Range<usize>>]) -> Option<Occasions> {
    let builder = &Builder::new(definition.graph.clone());
    let roots = &definition.roots();
    let of_covariate = |(place, name): (usize, &String)| {
        let capitals = name.to_uppercase();
        if OF_PATIENTS.iter().any(|start| capitals.starts_with(start)) {
            return None;
        }
        let covariate = Symbol::Covariate(place);
        let mut in_use = Vec::new();
        for case in cases(
            builder.symbol(covariate),
            &levels_of(builder, covariate, roots)?,
        ) {
            let value = builder.constant(case.example).node;
            let settled = builder
                .graph_mut()
                .substitute(roots, |symbol| (symbol == covariate).then_some(value));
            in_use.push((case.example, builder.graph().symbols_in(&settled)));
        }
        chosen_by(name, &in_use, series)
    };
    let has_series = series.iter().any(|blocks| blocks.len() > 1);
    definition
        .covariates
        .iter()
        .enumerate()
        .filter(|_| has_series)
        .find_map(of_covariate)
}

/// `in_use` has some values of the covariate, each with the symbols that then matter.
fn chosen_by(
    covariate: &str,
    in_use: &[(f64, Vec<Symbol>)],
    series: &[Vec<Range<usize>>],
) -> Option<Occasions> {
    let mut values = Vec::new();
    let mut effects = Vec::new();
    for blocks in series {
        // For each block that is ever used, the first value that uses it.
        let mut chosen: Vec<(&Range<usize>, f64)> = Vec::new();
        let mut are_exclusive = true;
        for (value, symbols) in in_use {
            let mut used = blocks.iter().filter(|block| {
                (block.start..block.end).any(|eta| symbols.contains(&Symbol::Eta(eta)))
            });
            if let Some(block) = used
                .next()
                .filter(|block| chosen.iter().all(|(known, _)| known != block))
            {
                chosen.push((block, *value));
            }
            are_exclusive &= used.next().is_none();
        }
        if are_exclusive && chosen.len() > 1 {
            values.extend(chosen.iter().map(|&(_, value)| value));
            effects.extend(
                (0..blocks[0].len())
                    .map(|effect| blocks.iter().map(|block| block.start + effect).collect()),
            );
        }
    }
    values.sort_by(f64::total_cmp);
    values.dedup();
    (!effects.is_empty()).then(|| Occasions {
        covariate: covariate.to_owned(),
        values,
        effects,
    })
}

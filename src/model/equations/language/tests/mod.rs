//! What the tests of the language share.
#![allow(clippy::unwrap_used)]

mod damage;
mod formulas;
mod meanings;
mod mistakes;
mod nonmem;
mod properties;
mod scripts;

use super::Variant;
use super::error::Result;
use crate::model::equations::definition::Definition;
use crate::model::equations::graph::{Formulas, Node, Symbol};

/// The time at which expressions are evaluated.
const NOW: f64 = 10.0;

fn read(text: &str) -> Result<Definition> {
    super::read(text, &Variant::default())
}

#[track_caller]
fn whole(text: &str) -> Definition {
    read(text).unwrap_or_else(|error| panic!("{}", error.in_text(text)))
}

#[track_caller]
fn model(equations: &str) -> Definition {
    whole(&format!("model({{\n{equations}\n}})"))
}

/// The states are 1, 2, 3 and so on. The first got 100 at times 1 and 8, and no other got any.
fn evaluate(definition: &Definition, node: Node, covariates: &[f64]) -> f64 {
    let values = Formulas::new(&definition.graph, &[node]).evaluate(|symbol| match symbol {
        Symbol::Parameter(index) => definition.parameters[index].value,
        Symbol::Eta(_) | Symbol::Infusion(_) => 0.0,
        Symbol::Covariate(index) => covariates[index],
        Symbol::Time => NOW,
        Symbol::State(index) | Symbol::Measure(index) => index as f64 + 1.0,
        Symbol::FirstDose(None | Some(0)) => 1.0,
        Symbol::LastDose(None | Some(0)) => 8.0,
        Symbol::LastAmount(None | Some(0)) => 100.0,
        _ => f64::NAN,
    });
    values[0]
}

fn value(definition: &Definition, name: &str, covariates: &[f64]) -> f64 {
    evaluate(definition, definition.variables[name], covariates)
}

#[track_caller]
fn assert_near(found: f64, expected: f64, what: &str) {
    let is_near = found == expected
        || (found - expected).abs() <= 1e-9 * expected.abs().min(found.abs()).max(1.0)
        || (found.is_nan() && expected.is_nan());
    assert!(is_near, "{what}: {found} is not {expected}");
}

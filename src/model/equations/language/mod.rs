//! Reads the language of nlmixr2 and rxode2, and a scenario's formulas. Nothing is ever run.
//!
//! Text becomes tokens, the blocks among them become syntax trees, and those are written into the
//! graph of a `Definition`. `docs/language.md` says what is read and what it means.

mod arithmetic;
mod compartments;
mod doses;
mod error;
mod formulas;
mod functions;
mod ini;
mod limits;
mod linear;
mod model;
mod outline;
mod parser;
mod residual;
mod syntax;
mod token;

pub use error::SourceError;
pub use formulas::{formula, inequality, variable};

use super::definition::Definition;
use token::Kind;

/// The model that `text` defines.
pub fn read(text: &str) -> Result<Definition, SourceError> {
    let outline = outline::read(text)?;
    let mut definition = ini::read(&outline.ini, text)?;
    definition.time_unit = outline.time_unit;
    model::read(&outline.model, definition)
}

/// The line, from 1, on which the equations first hold `name`.
pub fn first_use(text: &str, name: &str) -> Option<usize> {
    let equations = outline::read(text).ok()?.model_span;
    let tokens = token::split(text).ok()?;
    let mut inside = tokens
        .iter()
        .filter(|token| token.span.start >= equations.start);
    let first = inside.find(|token| token.kind == Kind::Name(name))?;
    Some(first.span.line_in(text))
}

/// Whether `text` opens a `model({` block, right or not.
pub fn is_model(text: &str) -> bool {
    token::split(text).is_ok_and(|tokens| outline::has_model(&tokens))
}

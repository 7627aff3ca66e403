//! Reads the language of nlmixr2 and rxode2, and a scenario's formulas. Nothing is ever run.
//!
//! Text becomes tokens, the blocks among them become syntax trees, and those are written into the
//! graph of a `Definition`. `docs/language.md` says what is read and what it means.

mod arithmetic;
mod compartments;
mod doses;
mod equations;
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
mod rules;
mod syntax;
#[cfg(test)]
mod tests;
mod token;
mod wording;

use std::collections::HashMap;

pub use equations::equations;
pub use error::SourceError;
pub use formulas::{formula, inequality, variable};
pub use rules::Vocabulary;
pub use wording::{Condition, DoseChange, Wording};

use super::definition::Definition;
use token::Kind;

/// The model that `text` defines.
pub fn read(text: &str) -> Result<Definition, SourceError> {
    let outline = outline::read(text)?;
    let mut definition = ini::read(&outline.ini, text)?;
    ini::update(&mut definition, &outline.updates)?;
    definition.time_unit = outline.time_unit;
    model::read(&outline.model, definition)
}

/// The line, from 1, on which the equations first hold `name`.
pub fn first_use(text: &str, name: &str) -> Option<usize> {
    first_uses(text).get(name).copied()
}

/// The same for every name at once. A function's name does not count.
pub fn first_uses(text: &str) -> HashMap<&str, usize> {
    let mut lines = HashMap::new();
    let (Ok(outline), Ok(tokens)) = (outline::read(text), token::split(text)) else {
        return lines;
    };
    let mut counted_to = outline.model_span.start;
    let mut line = outline.model_span.line_in(text);
    for pair in tokens.windows(2) {
        let start = pair[0].span.start;
        if let Kind::Name(name) = pair[0].kind
            && start > counted_to
            && (pair[1].kind != Kind::Mark("(") || pair[1].starts_line)
        {
            line += error::line_breaks(&text[counted_to..start]);
            counted_to = start;
            lines.entry(name).or_insert(line);
        }
    }
    lines
}

/// Whether `text` opens a `model({` block, right or not.
pub fn is_model(text: &str) -> bool {
    token::split(text).is_ok_and(|tokens| outline::has_model(&tokens))
}

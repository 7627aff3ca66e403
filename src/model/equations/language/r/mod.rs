//! Reads a model in the language of nlmixr2 and rxode2. `docs/language.md` says what is read.

mod compartments;
mod equations;
mod ini;
mod linear;
mod model;
mod outline;
mod residual;

use std::collections::HashMap;

pub use equations::equations;

use super::error::{self, Result, Span};
use super::token::{self, Kind};
use crate::model::equations::definition::Definition;

pub fn read(text: &str, _name: Option<&str>) -> Result<Definition> {
    let outline = outline::read(text)?;
    let mut definition = ini::read(&outline.ini, text)?;
    ini::update(&mut definition, &outline.updates)?;
    definition.time_unit = outline.time_unit;
    definition.first_lines = first_lines(text, outline.model_span)?;
    model::read(&outline.model, definition)
}

/// The line on which each name first stands after `start`. A function's name does not count.
fn first_lines(text: &str, start: Span) -> Result<HashMap<String, usize>> {
    let mut lines = HashMap::new();
    let mut counted_to = start.start;
    let mut line = start.line_in(text);
    for pair in token::split(text)?.windows(2) {
        let start = pair[0].span.start;
        if let Kind::Name(name) = pair[0].kind
            && start > counted_to
            && (pair[1].kind != Kind::Mark("(") || pair[1].starts_line)
        {
            line += error::line_breaks(&text[counted_to..start]);
            counted_to = start;
            lines.entry(name.to_owned()).or_insert(line);
        }
    }
    Ok(lines)
}

/// Whether `text` opens a `model({` block, right or not.
pub fn is_model(text: &str) -> bool {
    token::split(text).is_ok_and(|tokens| outline::has_model(&tokens))
}

//! Reads a model in the language of nlmixr2 and rxode2. `docs/language.md` says what is read.

mod compartments;

mod ini;
mod linear;
mod model;
mod models;
mod outline;
mod piping;
pub mod residual;

use std::collections::HashMap;

use indexmap::IndexSet;

use super::error::{self, Result, Span};
use super::syntax::Statement;
use super::token::{self, Kind, Token};
use crate::model::equations::definition::Definition;
use ini::Ini;
use models::Change;

/// `name` picks one of several models.
pub fn read(text: &str, name: Option<&str>) -> Result<Definition> {
    let models = outline::read(text)?;
    let mut picked = models.pick(name)?;
    let mut ini = Ini::read(&picked.ini, text)?;
    let mut added = Vec::new();
    for change in &picked.changes {
        match change {
            Change::Model(arguments) => piping::change(&mut picked.equations, arguments, text)?,
            Change::Ini(arguments) => added.extend(ini.change(arguments, text)?),
            Change::Update(arguments) => ini.update(arguments)?,
            Change::Unsupported(error) => return Err(error.clone()),
        }
    }
    let mut definition = ini.finish();
    definition.time_unit = picked.time_unit;
    definition.first_lines = first_lines(text, picked.span)?;
    definition.notes.extend(picked.note);
    if let Some(span) = models.passed_over.first().filter(|_| name.is_none()) {
        definition.warnings.push(format!(
            "Line {} changes a fit, or a model in a way that cannot be followed, and is \
             passed over. Naming the model with `model_name` confirms that",
            span.line_in(text)
        ));
    }
    if let Some(span) = picked.doubtful_change {
        definition.warnings.push(format!(
            "The change on line {} is applied, although R may not keep it. Say which model you mean with `model_name`",
            span.line_in(text)
        ));
    }
    let mut definition = model::read(&picked.equations, definition)?;
    check_used(&added, &picked.equations)?;
    if let Some(occasions) = definition
        .occasions
        .as_ref()
        .filter(|occasions| !definition.covariates.contains(&occasions.covariate))
    {
        definition.covariates.push(occasions.covariate.clone());
    }
    Ok(definition)
}

/// A name that a piped `ini()` has `added`, and that the model lacks, is a slip of the hand.
fn check_used(added: &[(&str, Span)], equations: &[Statement]) -> Result<()> {
    let mut used = IndexSet::new();
    for statement in equations {
        statement.add_names(&mut used);
    }
    match added.iter().find(|(name, _)| !used.contains(name)) {
        Some((name, span)) => Err(span.error(
            format!("the model does not use `{name}`"),
            error::nearest(name, &Vec::from_iter(used), "check its spelling"),
        )),
        None => Ok(()),
    }
}

/// The line on which each name first stands after `start`. A function's name does not count.
fn first_lines(text: &str, start: Span) -> Result<HashMap<String, usize>> {
    let mut lines = HashMap::new();
    let mut counted_to = start.start;
    let mut line = start.line_in(text);
    let mut tokens = token::split(text)?;
    if let Some(&Token {
        kind: Kind::Text(inner),
        span,
        ..
    }) = tokens.iter().find(|token| token.span == start)
    {
        tokens = token::split_string(text, inner, span)?;
    }
    for pair in tokens.windows(2) {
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

/// Whether `text` has a model, right or not.
pub fn is_model(text: &str) -> bool {
    token::split(text).is_ok_and(|tokens| outline::has_model(&tokens))
}

//! From TOML or JSON text to a tree, or to a message that says what is wrong with the text.

use serde::Deserialize;
use serde_json::Value;
use toml::de::DeTable;

use super::non_finite;
use super::tree::Tree;
use crate::files::InputError;

/// Whether the text is JSON rather than TOML or CSV.
pub fn is_json(text: &str) -> bool {
    for line in text.lines().map(str::trim_start) {
        // A comment or a code fence above it does not make it something else, though the JSON
        // reader will refuse them.
        if !line.is_empty() && !line.starts_with(['#', '/', '`']) {
            return line.starts_with('{');
        }
    }
    false
}

pub fn from_toml(text: &str) -> Result<Value, InputError> {
    // In two steps, so that valid TOML which makes no tree is not called invalid.
    let table = DeTable::parse(text).map_err(|error| invalid_toml(text, &error))?;
    match Tree::deserialize(toml::de::Deserializer::from(table)) {
        Ok(Tree(value)) => Ok(value),
        Err(error) => {
            let line = error.span().map(|span| line_at(text, span.start));
            Err(InputError::new(error.message().trim()).on_line(line))
        }
    }
}

fn invalid_toml(text: &str, error: &toml::de::Error) -> InputError {
    let message = error.message().trim();
    let Some(span) = error.span() else {
        return InputError::new(format!("is not valid TOML: {message}"));
    };
    let line = line_at(text, span.start);
    let source = text.lines().nth(line - 1).unwrap_or_default().trim();
    let hint = if source.contains(['\u{a0}', '“', '”', '‘', '’']) {
        "; retype its spaces and quotes as plain ones"
    } else if span.start >= text.trim_end().len() {
        "; the file may be truncated"
    } else {
        ""
    };
    let excerpt: String = source.chars().take(60).collect();
    InputError::new(format!("`{excerpt}` is not valid TOML: {message}{hint}")).on_line(Some(line))
}

pub fn from_json(text: &str) -> Result<Value, InputError> {
    if let Ok(Tree(value)) = serde_json::from_str(text) {
        return Ok(value);
    }
    match serde_json::from_str(&non_finite::quoted(text)) {
        Ok(Tree(value)) => Ok(value),
        Err(error) => Err(InputError::new(json_problem(&error)).on_line(Some(error.line()))),
    }
}

fn json_problem(error: &serde_json::Error) -> String {
    if error.is_eof() {
        let fix = "write or copy the file again";
        return format!("is truncated: the JSON stops before it is complete; {fix}");
    }
    let column = error.column();
    let place = format!(" at line {} column {column}", error.line());
    let message = error.to_string();
    let message = message.trim_end_matches(&place);
    if error.is_data() {
        return message.to_owned();
    }
    format!("is not valid JSON: {message} at column {column}")
}

/// The line, counted from 1, that holds the byte at `offset`.
pub(super) fn line_at(text: &str, offset: usize) -> usize {
    1 + text
        .bytes()
        .take(offset)
        .filter(|&byte| byte == b'\n')
        .count()
}

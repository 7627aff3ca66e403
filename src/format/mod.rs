//! The versions of saved files, and the one place where an older file is brought up to date.
//!
//! A reader gets its tree from [`parse`], which looks at `format` before anything else. Whatever a
//! file leaves out is then filled in here, with values that are frozen for its format.

pub mod defaults;
pub mod migrate;

use serde_json::Value;

use crate::files::{InputError, document};

/// Reads TOML or JSON as a tree, and refuses a format that this release does not know.
pub fn parse(text: &str) -> Result<Value, InputError> {
    let parsed = if document::is_json(text) {
        document::from_json(text)
    } else {
        document::from_toml(text)
    };
    // A later format may allow what this one refuses, so its number is the better message.
    let checked = match &parsed {
        Ok(tree) => document::check_format(tree),
        Err(_) => document::check_format(&leniently(text)),
    };
    checked.map_err(|error| located(error, text))?;
    parsed
}

/// The format of a scenario's tree. One that states none is of format 2 if it has a model.
pub fn of_scenario(tree: &Value) -> u64 {
    let has_model = tree.get("model").is_some() || tree.get("model_text").is_some();
    let implied = if has_model { 2 } else { 1 };
    tree["format"].as_u64().unwrap_or(implied)
}

/// The error with the line of `text` on which its field stands.
pub fn located(error: InputError, text: &str) -> InputError {
    let line = document::line_of(text, error.field());
    error.on_line(line)
}

/// The tree by the rules of the syntax alone, or null.
fn leniently(text: &str) -> Value {
    if document::is_json(text) {
        serde_json::from_str(text).unwrap_or_default()
    } else {
        toml::from_str(text).unwrap_or_default()
    }
}

//! TOML and JSON as one kind of tree, with keys in lower case and `10.0` the same as `10`.
//! Only the names that users choose keep their letter case.

mod locate;
mod non_finite;
mod parse;
#[cfg(test)]
mod tests;
mod tree;

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::InputError;

pub use locate::line_of;
pub use parse::{from_json, from_toml, is_json};
pub use tree::plain_key;

/// The newest version of the scenario, run and regimen formats that this release knows.
const FORMAT: u64 = 2;

/// Refuses a document written by a later release.
pub fn check_format(tree: &Value) -> Result<(), InputError> {
    let Some(stated) = tree.get("format") else {
        return Ok(());
    };
    let problem = match stated.as_u64() {
        Some(1..=FORMAT) => return Ok(()),
        Some(format) if format > FORMAT => {
            let newer = format!("newer than the format {FORMAT} that this release reads");
            format!("is {format}, {newer}; upgrade tamossa")
        }
        _ if is_quoted_number(stated) => {
            format!("is {stated}, which is text; write the number without quotes")
        }
        _ => format!("is {stated}; it must be the number 1 or {FORMAT}"),
    };
    Err(InputError::at("format", problem))
}

fn is_quoted_number(value: &Value) -> bool {
    let Some(text) = value.as_str() else {
        return false;
    };
    // NaN and infinity are text in the tree even where the file has no quotes.
    text.trim().parse().is_ok_and(f64::is_finite)
}

/// Reads a tree into a type, naming the field that does not fit.
pub fn typed<T: DeserializeOwned>(tree: &Value) -> Result<T, InputError> {
    serde_path_to_error::deserialize(tree).map_err(|error| {
        let field = error.path().to_string();
        InputError::at(
            field.trim_start_matches('.'),
            error.into_inner().to_string(),
        )
    })
}

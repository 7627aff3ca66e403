//! From a heading as it is written to a name and a unit, with what the user has said of it.

use crate::files::sheet::{name_and_unit, plain_heading};
use crate::files::{InputError, suggestion, unit};

/// A longer cell is no heading.
const MAX_HEADING: usize = 120;
/// What may stand in a heading's brackets, and is no unit.
const QUALIFIERS: [&str; 6] = ["", "abs", "absolute", "auto", "count", "serum"];

/// What the user has said of a file's columns. In the long form it holds for the tests' names too.
#[derive(Clone, Debug, Default)]
pub struct ColumnChoices {
    /// Each heading, and what it is: a name, with or without a unit in brackets.
    pub renamed: Vec<(String, String)>,
    /// The headings of those that do not bear on the plan.
    pub set_aside: Vec<String>,
}

pub struct Headings<'a> {
    /// The plain headings that are read.
    pub known: Vec<&'a str>,
    pub choices: &'a ColumnChoices,
}

impl Headings<'_> {
    /// As `name (unit)`. None if it is set aside.
    pub fn respell(&self, written: &str) -> Option<String> {
        if self
            .choices
            .set_aside
            .iter()
            .any(|choice| names(choice, written).is_some())
        {
            return None;
        }
        for (choice, meant) in &self.choices.renamed {
            if let Some(written_unit) = names(choice, written) {
                let (name, unit) = name_and_unit(meant);
                return Some(joined(name, unit.or(written_unit.as_deref())));
            }
        }
        let is_known = |name: &str| self.known.contains(&plain_heading(name).as_str());
        Some(match split(written, is_known) {
            Some((name, unit)) => joined(name, unit.as_deref()),
            None => written.to_owned(),
        })
    }

    /// Refuses a choice that names nothing of the file, or nothing that is read.
    pub fn check(&self, written: &[&str]) -> Result<(), InputError> {
        let renamed = self
            .choices
            .renamed
            .iter()
            .map(|(heading, _)| ("--column", heading));
        let set_aside = self
            .choices
            .set_aside
            .iter()
            .map(|heading| ("--ignore", heading));
        for (flag, choice) in renamed.chain(set_aside) {
            if written
                .iter()
                .all(|heading| names(choice, heading).is_none())
            {
                let fix = suggestion(choice, written);
                return Err(InputError::at(
                    flag,
                    format!("there is no column `{choice}`; {fix}"),
                ));
            }
        }
        for (_, meant) in &self.choices.renamed {
            if !self.known.contains(&plain_heading(meant).as_str()) {
                let fix = suggestion(meant, &self.known);
                let problem = format!("`{meant}` is nothing that is read; {fix}");
                return Err(InputError::at("--column", problem));
            }
        }
        Ok(())
    }
}

/// If the user's `choice` names this heading, the heading's unit. A choice that has a unit names
/// only the heading with that unit.
#[expect(clippy::option_option, reason = "whether it does, and any unit")]
fn names(choice: &str, written: &str) -> Option<Option<String>> {
    if choice.trim().to_lowercase() == written.to_lowercase() {
        let is_any_name = |name: &str| !plain_heading(name).is_empty();
        return Some(split(written, is_any_name).and_then(|(_, unit)| unit));
    }
    let has_unit = name_and_unit(choice).1.is_some() || choice.contains('%');
    let is_chosen = |name: &str| plain_heading(name) == plain_heading(choice);
    split(written, is_chosen)
        .filter(|_| !has_unit)
        .map(|(_, unit)| unit)
}

fn joined(name: &str, unit: Option<&str>) -> String {
    match unit {
        Some(unit) => format!(
            "{} ({})",
            name.trim(),
            unit.replace('(', "^").replace(')', "")
        ),
        None => name.to_owned(),
    }
}

/// A name that `is_name`, and its unit: `ANC (K/uL)`, `ANC x10^9/L`, `tumor_cm`, `% neutrophils`.
fn split(heading: &str, is_name: impl Fn(&str) -> bool) -> Option<(&str, Option<String>)> {
    if heading.len() > MAX_HEADING {
        return None;
    }
    let (name, bracketed) = name_and_unit(heading);
    if is_name(name) && name.contains('%') {
        return Some((name.trim_matches(['%', ' ']), Some("%".to_owned())));
    }
    if is_name(name) && bracketed.is_some() {
        return Some((name, bracketed.and_then(unit_in_brackets)));
    }
    for (place, _) in heading.match_indices([' ', '_', '/', '(', '[']) {
        let (name, rest) = heading.split_at(place);
        if let Some(unit) = bare_unit(rest).filter(|_| is_name(name)) {
            return Some((name, Some(unit)));
        }
    }
    is_name(name).then_some((name, None))
}

/// Also the last part of `SLD, mm`.
fn unit_in_brackets(text: &str) -> Option<String> {
    let last_part = text.rsplit([',', ';']).next().unwrap_or(text).trim();
    let text = if unit::is_known(last_part) {
        last_part
    } else {
        text
    };
    (!QUALIFIERS.contains(&plain_heading(text).as_str()) || text.contains('%'))
        .then(|| text.to_owned())
}

fn bare_unit(rest: &str) -> Option<String> {
    let rest = rest
        .trim_start_matches([' ', '_', '(', '['])
        .trim_end_matches([')', ']']);
    let rest = ["in ", "in_"]
        .iter()
        .find_map(|word| rest.strip_prefix(word))
        .unwrap_or(rest);
    let text = rest
        .replace("_per_", "/")
        .replace("per_", "/")
        .replace('_', "/");
    let is_unit = unit::is_known(&text)
        && !unit::is_short_time(&text)
        && !QUALIFIERS.contains(&text.to_lowercase().as_str());
    is_unit.then_some(text)
}

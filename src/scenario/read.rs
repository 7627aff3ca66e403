//! From a file, a text or a tree to a checked scenario, and back.

use std::path::Path;

use serde_json::Value;

use super::{Scenario, builtin, format1, format2, reference};
use crate::files::{Error, InputError, Notes, document, suggestion, text};
use crate::format;
use crate::model::equations::language::{self, Variant};

pub(super) const MAX_MEGABYTES: u64 = 4;

/// A new value for the key at a JSON pointer. Null removes the key.
pub type Change = (String, Value);

impl Scenario {
    /// Reads a scenario from TOML. Without a `model` it may state only what differs from the
    /// default. A model's path counts from the current folder.
    ///
    /// # Errors
    /// If a key or a value is wrong; the message gives its line.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        Ok(Self::parse(text, Path::new(""), &mut Notes::new())?)
    }

    /// Reads a scenario file or, if there is no such file, the built-in scenario of that name.
    ///
    /// # Errors
    /// If the file cannot be read, or a key or a value is wrong; the message gives its line.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self::load_noting(path.as_ref(), &mut Notes::new())?)
    }

    /// The whole scenario as TOML, which [`Scenario::from_toml`] reads back.
    #[must_use]
    pub fn to_toml(&self) -> String {
        toml::to_string(self).unwrap_or_default()
    }

    pub(crate) fn load_noting(path: &Path, notes: &mut Notes) -> Result<Self, InputError> {
        let name = path.to_string_lossy();
        if let Some(text) = builtin::text(&name).filter(|_| !path.is_file()) {
            return Self::parse(text, Path::new(""), notes);
        }
        if !path.exists() && !name.contains(['.', '/', '\\']) {
            let fix = suggestion(&name, &builtin::names());
            let problem = format!("is no file and no built-in scenario; {fix}");
            return Err(InputError::new(problem).in_file(path));
        }
        let text = text::read(path, MAX_MEGABYTES, notes)?;
        Self::parse(&text, path, notes).map_err(|error| error.in_file(path))
    }

    fn parse(text: &str, path: &Path, notes: &mut Notes) -> Result<Self, InputError> {
        let is_json = document::is_json(text);
        let refusal = |problem: &str| Err(InputError::new(problem));
        if !is_json && !text.contains(['=', '$']) && text.to_lowercase().contains("amount") {
            return refusal("is a schedule, not a scenario; `tamossa simulate` reads it");
        }
        let tree = format::parse(text).map_err(|error| {
            if language::is_model(text) && !text.contains("model_text") {
                for_model(text, path)
            } else {
                error
            }
        })?;
        if is_json && tree.get("front").is_some() {
            return refusal("is a run, not a scenario; `tamossa open` shows it");
        }
        if is_json && tree.get("doses").is_some() {
            return refusal("is a regimen, not a scenario; `tamossa simulate` reads it");
        }
        Self::from_tree(tree, path, notes).map_err(|error| format::located(error, text))
    }

    /// `path` is that of the file that held the tree. Other files are looked for beside it.
    pub(crate) fn from_tree(
        tree: Value,
        path: &Path,
        notes: &mut Notes,
    ) -> Result<Self, InputError> {
        document::check_format(&tree)?;
        let mut scenario = match format::of_scenario(&tree) {
            1 => format1::read(tree, path, notes)?,
            _ => format2::read(tree, path, notes)?,
        };
        scenario.references = reference::read(&scenario)?;
        if scenario.cohort.is_stated {
            scenario.check_cohort()?;
        }
        Ok(scenario)
    }

    /// This scenario with some other values, checked like any other.
    pub(crate) fn changed(&self, changes: &[(impl AsRef<str>, Value)]) -> Result<Self, InputError> {
        self.changed_noting(changes, &mut Notes::new())
    }

    pub(crate) fn changed_noting(
        &self,
        changes: &[(impl AsRef<str>, Value)],
        notes: &mut Notes,
    ) -> Result<Self, InputError> {
        let mut tree = self.tree().clone();
        // Listed patients are in the tree's order of drugs, whose names may be about to change.
        if let Some(cohort) = tree.get_mut("cohort").and_then(Value::as_object_mut) {
            cohort.remove("drugs");
        }
        for (pointer, value) in changes {
            set(&mut tree, pointer.as_ref(), value);
        }
        Self::from_tree(tree, Path::new(""), notes)
    }
}

/// The error for a model's file that is given where a scenario is wanted.
fn for_model(text: &str, path: &Path) -> InputError {
    match language::read(text, &Variant::default()) {
        Err(error) if language::other_language(text).is_some() => error.in_text(text),
        _ => InputError::new(format!(
            "is a model, not a scenario; `tamossa init {} --out my.toml` drafts one for it",
            path.display()
        )),
    }
}

/// Makes the tables on the way to `pointer` if need be.
fn set(tree: &mut Value, pointer: &str, value: &Value) {
    let (parent, key) = pointer.rsplit_once('/').unwrap_or_default();
    let mut table = tree;
    for part in parent.split('/').skip(1) {
        table = match part.parse::<usize>() {
            Ok(index) if table.is_array() => &mut table[index],
            _ => &mut table[part],
        };
    }
    table[key] = value.clone();
    if let Value::Object(table) = table {
        table.retain(|_, value| !value.is_null());
    }
}

impl Default for Scenario {
    fn default() -> Self {
        Self::from_toml(builtin::DEFAULT).expect("the built-in scenario is valid")
    }
}

//! From a file, a text or a tree to a checked scenario, and back.

use std::path::Path;

use serde_json::Value;

use super::{Scenario, builtin, cohort_file, consistency, schema};
use crate::files::{Error, InputError, Notes, document, suggestion, text};
use crate::format::{self, defaults};
use crate::model::{Infusion, steps};

const MAX_MEGABYTES: u64 = 4;

impl Scenario {
    /// Reads a scenario from TOML. It may state only what differs from the default.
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
            let problem = format!(
                "is no file and no built-in scenario; {}",
                suggestion(&name, &builtin::names())
            );
            return Err(InputError::new(problem).in_file(path));
        }
        Self::parse(&text::read(path, MAX_MEGABYTES, notes)?, path, notes)
            .map_err(|error| error.in_file(path))
    }

    fn parse(text: &str, path: &Path, notes: &mut Notes) -> Result<Self, InputError> {
        if !document::is_json(text) && !text.contains('=') && text.to_lowercase().contains("amount")
        {
            return Err(InputError::new(
                "is a schedule, not a scenario; `tamossa simulate` reads it",
            ));
        }
        let tree = format::parse(text)?;
        if tree.get("front").is_some() {
            return Err(InputError::new(
                "is a run, not a scenario; `tamossa open` shows it",
            ));
        }
        if tree.get("doses").is_some() && document::is_json(text) {
            return Err(InputError::new(
                "is a regimen, not a scenario; `tamossa simulate` reads it",
            ));
        }
        Self::from_tree(tree, path, notes).map_err(|error| format::located(error, text))
    }

    /// `path` is that of the file that held the tree. A cohort's file is looked for beside it.
    pub(crate) fn from_tree(
        mut tree: Value,
        path: &Path,
        notes: &mut Notes,
    ) -> Result<Self, InputError> {
        document::check_format(&tree)?;
        schema::SCENARIO.check(&mut tree, "")?;
        let states_draws = path.is_file()
            && ["size", "cv"]
                .iter()
                .any(|key| tree["cohort"].get(key).is_some());
        let amended = defaults::complete(&mut tree, notes)?;
        let mut scenario = Self(document::typed(&tree)?);
        consistency::check(&scenario)?;
        // Only now, since errors name places in the order in which they were written.
        scenario.0.objectives.sort_unstable();
        scenario.0.drugs.sort_by_key(|drug| {
            amended
                .iter()
                .position(|name| name.is(drug.name.raw()))
                .unwrap_or(usize::MAX)
        });
        scenario
            .0
            .drugs
            .iter_mut()
            .for_each(|drug| drug.days.sort_unstable());
        if let Some(mut cohort) = scenario.0.cohort.take() {
            if let Some(file) = cohort.file.take() {
                let file = path.parent().unwrap_or(path).join(file);
                if !file.exists() {
                    return Err(InputError::at(
                        "cohort.file",
                        format!("there is no {}; check the path", file.display()),
                    ));
                }
                notes.extend(states_draws.then(|| {
                    "the cohort's patients are listed, so its size and cv are not used".to_owned()
                }));
                cohort.patients = cohort_file::read(&file, &scenario, notes)?;
                cohort.drugs.clear();
            }
            cohort.reorder(
                scenario
                    .drugs
                    .iter()
                    .map(|drug| drug.name.clone())
                    .collect(),
            );
            cohort.size = if cohort.patients.is_empty() {
                cohort.size
            } else {
                cohort.patients.len()
            };
            scenario.0.cohort = Some(cohort);
            consistency::check_cohort(&scenario)?;
        }
        Ok(scenario)
    }

    /// Refuses a cohort, the scenario's own or else the default one, whose patients could not all be simulated.
    pub(crate) fn check_cohort(&self) -> Result<(), InputError> {
        consistency::check_cohort(self)
    }

    /// Refuses a regimen that could not be simulated in every patient of the cohort.
    pub(crate) fn check_for_cohort(&self, infusions: &[Infusion]) -> Result<(), InputError> {
        consistency::check_cohort(self)?;
        steps::check_effort(self, infusions, &self.extreme_patients())
    }

    /// This scenario with other values at some JSON pointers, checked like any other. Null removes a key.
    pub(crate) fn changed(&self, changes: &[(impl AsRef<str>, Value)]) -> Result<Self, InputError> {
        self.changed_noting(changes, &mut Notes::new())
    }

    pub(crate) fn changed_noting(
        &self,
        changes: &[(impl AsRef<str>, Value)],
        notes: &mut Notes,
    ) -> Result<Self, InputError> {
        let mut tree = self.tree();
        // The rows are in the tree's order of drugs, whose names may be about to change.
        if let Some(cohort) = tree.get_mut("cohort").and_then(Value::as_object_mut) {
            cohort.remove("drugs");
        }
        for (pointer, value) in changes {
            let (parent, key) = pointer.as_ref().rsplit_once('/').unwrap_or_default();
            let table = parent.split('/').skip(1).fold(&mut tree, |node, part| {
                match part.parse::<usize>() {
                    Ok(index) => &mut node[index],
                    Err(_) => &mut node[part],
                }
            });
            table[key] = value.clone();
            table
                .as_object_mut()
                .into_iter()
                .for_each(|table| table.retain(|_, value| !value.is_null()));
        }
        Self::from_tree(tree, Path::new(""), notes)
    }

    pub(crate) fn tree(&self) -> Value {
        serde_json::to_value(self).unwrap_or_default()
    }
}

impl Default for Scenario {
    fn default() -> Self {
        Self::from_toml(builtin::DEFAULT).expect("the built-in scenario is valid")
    }
}

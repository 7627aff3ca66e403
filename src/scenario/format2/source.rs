//! The text of a scenario's model: carried in the scenario, built in, or in a file beside it.

use std::path::{Path, PathBuf};

use super::estimates;
use super::fields::{self, Fields};
use super::keys::MAX_MODEL_MEGABYTES;
use crate::files::{InputError, Notes, suggestion, text};
use crate::model::equations::definition::Definition;
use crate::model::equations::language::{self, Variant, nonmem};
use crate::scenario::builtin;

pub struct Source {
    pub text: String,
    pub variant: Variant,
    /// What messages call it.
    pub origin: PathBuf,
}

impl Source {
    /// A model's file by itself. `name` and `estimates` are as in a scenario.
    pub fn of_file(
        file: &Path,
        name: Option<&str>,
        estimates: Option<&str>,
        notes: &mut Notes,
    ) -> Result<Self, InputError> {
        let stated = estimates.map(|name| fields::Estimates::Named(name.to_owned()));
        Self::read(file, notes)?.with_variant(name, stated.as_ref(), Path::new(""), notes)
    }

    pub(super) fn of(
        fields: &Fields,
        scenario: &Path,
        notes: &mut Notes,
    ) -> Result<Self, InputError> {
        let folder = scenario.parent().unwrap_or(scenario);
        Self::text_of(fields, scenario, notes)?.with_variant(
            fields.model_name.as_deref(),
            fields.estimates.as_ref(),
            folder,
            notes,
        )
    }

    fn new(text: &str, origin: impl Into<PathBuf>) -> Self {
        Self {
            text: text.to_owned(),
            variant: Variant::default(),
            origin: origin.into(),
        }
    }

    fn read(file: &Path, notes: &mut Notes) -> Result<Self, InputError> {
        Ok(Self::new(
            &text::read(file, MAX_MODEL_MEGABYTES, notes)?,
            file,
        ))
    }

    fn with_variant(
        mut self,
        name: Option<&str>,
        stated: Option<&fields::Estimates>,
        folder: &Path,
        notes: &mut Notes,
    ) -> Result<Self, InputError> {
        let is_control_stream = nonmem::is_control_stream(&self.text);
        if is_control_stream && name.is_some() {
            return Err(InputError::at(
                "model_name",
                "picks among the models of an R script, and this is a control stream; leave it out",
            ));
        }
        self.variant.name = name.map(str::to_owned);
        self.variant.estimates = match stated {
            None if is_control_stream && self.origin.is_file() => {
                estimates::beside(&self.origin, &self.text, notes)?
            }
            None => None,
            Some(_) if !is_control_stream => {
                return Err(InputError::at(
                    "estimates",
                    "are for a NONMEM control stream, and this model is none; leave them out",
                ));
            }
            Some(fields::Estimates::Named(name)) => estimates::named(name, folder, notes)?,
            Some(fields::Estimates::Saved(saved)) => Some(saved.clone()),
        };
        Ok(self)
    }

    /// Puts all of it into a scenario, which then depends on no other file.
    pub(super) fn save_in(self, fields: &mut Fields) {
        if let Some(estimates) = self.variant.estimates {
            fields.estimates = Some(fields::Estimates::Saved(estimates));
        }
        fields.model_text = Some(self.text);
    }

    fn text_of(fields: &Fields, scenario: &Path, notes: &mut Notes) -> Result<Self, InputError> {
        let model = fields.model.as_deref().unwrap_or_default();
        let file = scenario.parent().unwrap_or(scenario).join(model);
        let built_in = builtin::model_text(model);
        if let Some(text) = &fields.model_text {
            if built_in.is_none() && scenario.is_file() && file.is_file() {
                note_difference(text, &file, notes);
            }
            return Ok(Self::carried(text, scenario));
        }
        if let Some(text) = built_in {
            return Ok(Self::new(text, format!("the built-in model {model}")));
        }
        if !file.exists() {
            // It may yet be written, and whoever watches the inputs must then know.
            notes.inputs.add(&file);
            return Err(InputError::at("model", not_found(model, &file)));
        }
        Self::read(&file, notes)
    }

    fn carried(text: &str, scenario: &Path) -> Self {
        let origin = if scenario.as_os_str().is_empty() {
            "model_text".to_owned()
        } else {
            format!("model_text of {}", scenario.display())
        };
        Self::new(text, origin)
    }

    pub fn definition(&self, notes: &mut Notes) -> Result<Definition, InputError> {
        let definition = language::read(&self.text, &self.variant)
            .map_err(|error| error.in_text(&self.text).in_file(&self.origin))?;
        notes.extend(definition.notes.iter().cloned());
        Ok(definition)
    }

    /// Where the model first uses `name`, in words.
    pub fn place_of(&self, name: &str, definition: &Definition) -> String {
        let origin = self.origin.display();
        match definition.first_lines.get(name) {
            Some(line) => format!("{origin}, line {line}"),
            None => origin.to_string(),
        }
    }
}

/// A file that cannot be read is no mistake, since it is not needed.
fn note_difference(carried: &str, file: &Path, notes: &mut Notes) {
    let mut notes_of_file = Notes::new();
    let on_disk = text::read(file, MAX_MODEL_MEGABYTES, &mut notes_of_file);
    notes.inputs.append(notes_of_file.inputs);
    if on_disk.is_ok_and(|text| !text.trim().lines().eq(carried.trim().lines())) {
        notes.push(format!(
            "the model saved as `model_text` is used, and {} differs from it; remove `model_text` \
             to use that file",
            file.display()
        ));
    }
}

fn not_found(model: &str, file: &Path) -> String {
    if model.contains(['.', '/', '\\']) {
        let fix = "the path counts from the scenario's folder";
        return format!("there is no {}; {fix}", file.display());
    }
    let fix = if file.with_extension("R").exists() {
        format!("did you mean `{model}.R`?")
    } else {
        suggestion(model, &builtin::model_names())
    };
    format!("`{model}` is no file and no built-in model; {fix}")
}

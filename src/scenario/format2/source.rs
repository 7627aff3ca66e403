//! The text of a scenario's model: carried in the scenario, built in, or in a file beside it.

use std::path::{Path, PathBuf};

use super::fields::Fields;
use super::keys::MAX_MODEL_MEGABYTES;
use crate::files::{InputError, Notes, suggestion, text};
use crate::model::equations::definition::Definition;
use crate::model::equations::language;
use crate::scenario::builtin;

pub struct Source {
    pub text: String,
    /// What messages call it.
    origin: PathBuf,
}

impl Source {
    pub fn of(fields: &Fields, scenario: &Path, notes: &mut Notes) -> Result<Self, InputError> {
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
            return Ok(Self {
                text: text.to_owned(),
                origin: format!("the built-in model {model}").into(),
            });
        }
        if !file.exists() {
            // It may yet be written, and whoever watches the inputs must then know.
            notes.inputs.add(&file);
            return Err(InputError::at("model", not_found(model, &file)));
        }
        Ok(Self {
            text: text::read(&file, MAX_MODEL_MEGABYTES, notes)?,
            origin: file,
        })
    }

    fn carried(text: &str, scenario: &Path) -> Self {
        let origin = if scenario.as_os_str().is_empty() {
            "model_text".to_owned()
        } else {
            format!("model_text of {}", scenario.display())
        };
        Self {
            text: text.to_owned(),
            origin: origin.into(),
        }
    }

    pub fn definition(&self) -> Result<Definition, InputError> {
        language::read(&self.text).map_err(|error| error.in_text(&self.text).in_file(&self.origin))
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

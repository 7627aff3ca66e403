//! The file of a real patient's data, and the lines of its list.

use std::path::{Path, PathBuf};

use crate::files::{Notes, text};
use crate::store::data::{Item, MAX_MEGABYTES, Planning};

/// The file that the data came from.
pub struct Patients {
    pub planning: Planning,
    pub ids: Vec<String>,
    /// As it was read or last saved.
    pub saved_text: String,
    pub undo: Vec<Planning>,
}

impl Patients {
    pub fn has_changes(&self) -> bool {
        self.planning.file.text != self.saved_text
    }

    pub fn note_saved(&mut self, path: PathBuf) {
        self.saved_text.clone_from(&self.planning.file.text);
        self.planning.file.path = path;
        self.planning.file.is_workbook = false;
    }

    /// Whether writing to `path` replaces only what was read from it.
    pub fn is_unchanged_at(&self, path: &Path) -> bool {
        text::read(path, MAX_MEGABYTES, &mut Notes::new()).is_ok_and(|text| text == self.saved_text)
    }
}

/// A dose or a measurement, as a line of the list.
pub struct DataEntry {
    /// In the scenario's days.
    pub day: f64,
    pub item: Item,
    pub name: String,
    pub value: f64,
    pub left_out: bool,
    pub line: usize,
    /// Its place among the fit's observations.
    pub observation: Option<usize>,
}

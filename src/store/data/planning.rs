//! Which patient of a file is planned for, and from when.

use super::file::DataFile;
use crate::files::{InputError, Notes};
use crate::scenario::{Scenario, Timing};

#[derive(Clone)]
pub struct Planning {
    pub file: DataFile,
    /// Needed if the file has several.
    pub id: Option<String>,
    /// Now, in the data's days, if that is not the time of the last row.
    pub until: Option<f64>,
    pub timing: Timing,
}

impl Planning {
    /// `base`, for the doses that remain for this patient.
    pub fn scenario(&self, base: &Scenario, notes: &mut Notes) -> Result<Scenario, InputError> {
        let base = base.without_data();
        let reader = self.file.parse(&base, notes)?;
        let record = reader.record(self.id.as_deref(), notes)?;
        let now = self.until.unwrap_or(record.now);
        let planned = base.with_data(&record.until(now), self.timing, notes);
        planned.map_err(|error| error.in_file(&self.file.path))
    }
}

//! Which patient of a file is planned for, and from when.

use super::file::DataFile;
use crate::files::{InputError, Notes};
use crate::scenario::{Scenario, Timing};

#[derive(Clone)]
pub struct Planning {
    pub file: DataFile,
    /// Needed if the file has several.
    pub id: Option<String>,
    /// Now, in the data's days, if that is not the time of the last dose or measurement.
    pub until: Option<f64>,
    pub timing: Timing,
}

impl Planning {
    /// `base`, for the doses that remain for this patient.
    pub fn scenario(&self, base: &Scenario, notes: &mut Notes) -> Result<Scenario, InputError> {
        let base = base.without_data();
        let reader = self.file.parse(&base, notes)?;
        let mut record = reader.record(self.id.as_deref(), notes)?;
        if let Some(day) = self.until {
            record.end_at(day);
        }
        record.forget_the_future();
        let planned = base.with_data(&record, self.timing, notes);
        planned.map_err(|error| error.in_file(&self.file.path))
    }
}

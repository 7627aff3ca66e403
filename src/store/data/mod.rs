//! Patients' data: reading an event table or a clinic's sheet into records, and changing it.

mod calendar;
mod cells;
mod censoring;
mod covariates;
mod data_set;
mod dose_rows;
mod event_clock;
mod event_edits;
mod event_table;
mod file;
mod given;
mod headings;
mod outputs;
mod planning;
mod reading;
mod resets;
mod set_doses;
mod sheet;
mod sheet_edits;
mod sources;
#[cfg(test)]
mod tests;
mod unread;
mod values;
mod vocabulary;
mod worksheet;

pub use file::{DataFile, EXAMPLE, MAX_MEGABYTES, Reader};
pub use headings::ColumnChoices;
pub use planning::Planning;
pub use vocabulary::{Item, Visit};

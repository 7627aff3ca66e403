//! Patients' data: reading an event table or a clinic's sheet into records, and changing it.

mod calendar;
mod cells;
mod dose_rows;
mod event_edits;
mod event_table;
mod file;
mod outputs;
mod planning;
mod sheet;
mod sheet_edits;
mod strangers;
#[cfg(test)]
mod tests;
mod vocabulary;

pub use file::{DataFile, EXAMPLE, MAX_MEGABYTES, Reader};
pub use planning::Planning;
pub use vocabulary::{Item, Visit};

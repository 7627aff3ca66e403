//! The course of a regimen over time.

use serde::Serialize;

/// Columns of equal length, one row for each of `day`.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Trajectory {
    /// Time in days, rising.
    pub day: Vec<f64>,
    /// All tumor cells.
    pub tumor_cells: Vec<f64>,
    /// Tumor cells that resist at least one drug.
    pub resistant_cells: Vec<f64>,
    /// One column for each clone. Bit `i` of its index is set if it resists drug `i`, so column 0 is the sensitive one.
    pub clone_cells: Vec<Vec<f64>>,
    /// Marrow cells.
    pub marrow: Vec<f64>,
    /// One column for each drug.
    pub concentration: Vec<Vec<f64>>,
}

impl Trajectory {
    /// The first row at or after `day`, or else the last.
    pub(crate) fn row_at(&self, day: f64) -> usize {
        self.day
            .partition_point(|&time| time < day)
            .min(self.day.len() - 1)
    }
}

//! Rows that reset the model. The times after one may start again, while a record's days go on.

use crate::model::Turn;
use crate::scenario::record::{DoseEntry, ResetEntry};

/// The resets of one patient.
#[derive(Default)]
pub struct Resets(pub Vec<ResetEntry>);

impl Resets {
    /// `rows` are each a line and the day that it states. A reset that goes back in time is placed
    /// at the latest day so far.
    pub fn among(rows: impl Iterator<Item = (usize, f64)>, lines: &[usize]) -> Self {
        // A measurement that follows a dose takes the turn after it.
        const TURNS_APART: Turn = 2;
        let mut resets = Self::default();
        let mut latest = f64::MIN;
        for (line, stated) in rows {
            let day = resets.day(line, stated);
            latest = latest.max(day);
            if lines.contains(&line) {
                let clock_start = if day < latest {
                    latest - stated
                } else {
                    resets.day(line, 0.0)
                };
                let day = stated + clock_start;
                let turn = resets.turn(line, day) + TURNS_APART;
                resets.0.push(ResetEntry {
                    day,
                    turn,
                    clock_start,
                    line,
                });
            }
        }
        resets
    }

    fn latest(&self, line: usize) -> Option<&ResetEntry> {
        self.0.iter().rfind(|reset| reset.line <= line)
    }

    /// The record's day for one that is `stated` on a line.
    pub fn day(&self, line: usize, stated: f64) -> f64 {
        stated + self.latest(line).map_or(0.0, |reset| reset.clock_start)
    }

    /// The turn of a line on the record's `day`.
    pub fn turn(&self, line: usize, day: f64) -> Turn {
        let of_that_day = self.latest(line).filter(|reset| reset.day == day);
        of_that_day.map_or(0, |reset| reset.turn)
    }

    /// Drops the repeats that are still due when a later row resets the model, or replaces what is
    /// in the body by a steady state.
    pub fn cancel_repeats(&self, doses: &mut Vec<DoseEntry>) {
        let mut ends: Vec<(usize, f64)> =
            self.0.iter().map(|reset| (reset.line, reset.day)).collect();
        let replacing = doses
            .iter()
            .filter(|dose| !dose.left_out && dose.steady_state.is_some_and(|steady| !steady.adds));
        ends.extend(replacing.map(|dose| (dose.line, dose.day)));
        let mut previous_line = 0;
        doses.retain(|dose| {
            let is_repeat = std::mem::replace(&mut previous_line, dose.line) == dose.line;
            !is_repeat
                || ends
                    .iter()
                    .all(|&(line, day)| line <= dose.line || day > dose.day)
        });
    }
}

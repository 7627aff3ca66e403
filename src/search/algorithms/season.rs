//! The seasons of the squirrel searches, which tell when the front has stalled.

use crate::search::Solution;
use crate::search::context::Context;
use crate::search::indicators::generation_gap;

/// The seasonal condition of the last iteration.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Season {
    /// How far the front moved, in the variables.
    pub generation_gap: f64,
    pub threshold: f64,
}

impl Season {
    /// The season after the front has moved from `last` to `new`.
    pub(super) fn between(last: &[Solution], new: &[Solution], context: &Context) -> Self {
        let last: Vec<&[f64]> = last.iter().map(Solution::variables).collect();
        let new: Vec<&[f64]> = new.iter().map(Solution::variables).collect();
        Self {
            generation_gap: generation_gap(&last, &new),
            threshold: context.settings.constants.threshold(context.progress()),
        }
    }

    /// Whether the front has stalled, so that the squirrels scatter.
    pub fn is_summer(self) -> bool {
        self.generation_gap < self.threshold
    }
}

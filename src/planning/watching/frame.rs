//! A picture of one iteration that can be sent to another thread and kept.

use std::sync::Arc;

use super::history::Iteration;
use crate::planning::decisions::SavedPoint;
use crate::scenario::Regimen;
use crate::search::Objectives;

/// A point that is drawn but cannot be chosen.
#[derive(Clone, Debug)]
pub struct Dot {
    /// The scenario's objectives, in their own units.
    pub values: Objectives,
    pub feasible: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Frame {
    pub record: Iteration,
    /// How much of its phase is done, from 0 to 1.
    pub done: f64,
    /// From the least harm to the most, with exact figures.
    pub front: Vec<Arc<Regimen>>,
    pub elite: Vec<Dot>,
    pub population: Vec<Dot>,
    pub nominal_front: Arc<[SavedPoint]>,
}

impl Frame {
    pub(in crate::planning) fn sort_front(&mut self) {
        self.front
            .sort_by(|a, b| a.outcome.harm().total_cmp(&b.outcome.harm()));
    }
}

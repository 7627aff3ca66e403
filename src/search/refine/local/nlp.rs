//! What a local solver is given, and what it returns.

use super::goal::Goal;

/// A nonlinear programme, and where to begin.
#[derive(Clone, Copy)]
pub struct Nlp<'a> {
    pub goal: &'a Goal,
    pub start: &'a [f64],
    /// Those of a nearby optimum, or none.
    pub multipliers: &'a [f64],
    /// The goal's best value so far. A solver that is unlikely to reach it terminates early.
    pub to_beat: f64,
}

impl<'a> Nlp<'a> {
    /// From a point of which nothing is known.
    pub fn cold(goal: &'a Goal, start: &'a [f64]) -> Self {
        Self {
            goal,
            start,
            multipliers: &[],
            to_beat: f64::INFINITY,
        }
    }
}

pub struct LocalOptimum {
    /// The best feasible point that the solver met, if any.
    pub x: Option<Vec<f64>>,
    /// For each value of a row.
    pub multipliers: Vec<f64>,
    pub evaluations: u64,
}

//! A descent that is to be run, and how one ended.

use std::sync::Arc;

use super::goal::Goal;

pub struct Job {
    pub subproblem: usize,
    pub start: Arc<[f64]>,
    /// Those of a nearby optimum, or none.
    pub multipliers: Arc<[f64]>,
    pub care: Care,
}

/// A job, with what its subproblem says of it.
pub struct Errand<'a> {
    pub job: &'a Job,
    pub goal: &'a Goal,
    /// The goal's best value so far. A descent that has no hope of reaching it gives up.
    pub to_beat: f64,
}

/// How long a descent among many variables goes on. One by SQP takes no notice of it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Care {
    /// Enough from near an optimum.
    Brief,
    /// Enough from anywhere.
    Full,
    /// As near to the optimum as can be afforded, from near it.
    Utmost,
}

impl Care {
    pub fn trials(self) -> usize {
        match self {
            Self::Brief => 60,
            Self::Full => 120,
            Self::Utmost => 300,
        }
    }
}

impl Job {
    /// From a point of which nothing is known.
    pub fn cold(subproblem: usize, start: &[f64]) -> Self {
        Self {
            subproblem,
            start: start.into(),
            multipliers: Arc::default(),
            care: Care::Full,
        }
    }
}

/// How a descent ended.
pub struct Descended {
    /// The best feasible point that it met, if any, with the goal's value there.
    pub best: Option<(Vec<f64>, f64)>,
    /// For each value of a row.
    pub multipliers: Vec<f64>,
    pub evaluations: u64,
}

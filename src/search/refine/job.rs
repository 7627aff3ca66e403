//! A descent that is to be run, and how one ended.

use std::sync::Arc;

pub struct Job {
    pub subproblem: usize,
    pub start: Arc<[f64]>,
    /// Those of a nearby optimum, or none.
    pub multipliers: Arc<[f64]>,
    pub care: Care,
}

/// How long a descent among many variables goes on. One by SQP always goes to its end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Care {
    /// Enough to tell a good valley from a poor one.
    Glance,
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
            Self::Glance => 16,
            Self::Brief => 50,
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

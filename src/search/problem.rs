//! What a search needs to know of a problem, and what it finds.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use smallvec::SmallVec;

/// A value for each objective. Up to four need no allocation.
pub type Objectives = SmallVec<[f64; 4]>;

/// Objectives to minimize over the unit box, perhaps under limits.
///
/// The same point must always get the same score. Scale an objective that spans orders of
/// magnitude by its logarithm: the algorithms rescale objectives, but only linearly.
pub trait Problem: Sync {
    /// The number of variables, each from 0 to 1.
    fn variables(&self) -> usize;

    /// The number of objectives.
    fn objectives(&self) -> usize;

    /// Scores one point.
    fn evaluate(&self, x: &[f64]) -> Score;

    /// Scores many points, in order. Override it if they are cheaper together.
    fn evaluate_batch(&self, points: &[Vec<f64>]) -> Vec<Score> {
        points.par_iter().map(|x| self.evaluate(x)).collect()
    }

    /// Runs of variables that belong together. TA-MOSSA's crossover works within each.
    fn groups(&self) -> Vec<Range<usize>> {
        std::iter::once(0..self.variables()).collect()
    }
}

/// The violation of a point whose score was not finite. Every other violation is less.
pub const WORST_VIOLATION: f64 = f64::MAX;

/// A point's objectives, and how far it is from keeping the limits.
#[derive(Clone, Debug, PartialEq)]
pub struct Score {
    pub(crate) objectives: Objectives,
    pub(crate) violation: f64,
}

impl Score {
    /// A `violation` of zero or less is feasible. A point with a value that is not finite loses to
    /// every other.
    #[must_use]
    pub fn new(objectives: &[f64], violation: f64) -> Self {
        if objectives.iter().all(|value| value.is_finite()) && violation < WORST_VIOLATION {
            Self {
                objectives: SmallVec::from_slice(objectives),
                violation: if violation > 0.0 { violation } else { 0.0 },
            }
        } else {
            Self {
                objectives: SmallVec::from_elem(0.0, objectives.len()),
                violation: WORST_VIOLATION,
            }
        }
    }
}

/// A point that has been scored.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    /// The variables.
    pub(crate) x: Arc<[f64]>,
    /// The objectives.
    pub(crate) f: Objectives,
    pub(crate) violation: f64,
}

impl Solution {
    pub(crate) fn new(x: &[f64], score: Score) -> Self {
        Self {
            x: x.into(),
            f: score.objectives,
            violation: score.violation,
        }
    }

    /// Scores `points` as one batch.
    pub(crate) fn evaluate_all(problem: &dyn Problem, points: &[Vec<f64>]) -> Vec<Self> {
        points
            .iter()
            .zip(problem.evaluate_batch(points))
            .map(|(x, score)| Self::new(x, score))
            .collect()
    }

    pub(crate) fn score(&self) -> Score {
        Score {
            objectives: self.f.clone(),
            violation: self.violation,
        }
    }

    /// Its place in the unit box.
    #[must_use]
    pub fn variables(&self) -> &[f64] {
        &self.x
    }

    /// Its objectives, as the problem gave them.
    #[must_use]
    pub fn objectives(&self) -> &[f64] {
        &self.f
    }

    /// Whether it keeps the limits.
    #[must_use]
    pub fn is_feasible(&self) -> bool {
        self.violation == 0.0
    }
}

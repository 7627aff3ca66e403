//! Whether two optima on a front of two objectives lie in one valley. If so, those between them lie
//! near the straight line from one to the other, which is the best start for a descent.

use super::smooth::Smooth;
use crate::search::Solution;

/// Halfway, the first objective may be worse than on the chord by this share of its change.
const MAX_RIDGE: f64 = 0.05;
/// And the limits may be broken by this much.
const MAX_VIOLATION: f64 = 0.02;

/// For each of `optima` but the last, whether it is in one valley with the next. They are sorted by
/// the second objective, downwards.
pub fn joined(problem: &dyn Smooth, optima: &[&Solution]) -> Vec<bool> {
    let halfway = |pair: &[&Solution]| problem.blended(&pair[0].x, &pair[1].x, 0.5);
    let halfway: Vec<Vec<f64>> = optima.windows(2).map(halfway).collect();
    let scores = problem.evaluate_batch(&halfway);
    let mut joined = Vec::new();
    for (pair, score) in optima.windows(2).zip(scores) {
        let [above, below] = [pair[0], pair[1]];
        let change = below.f[0] - above.f[0];
        let share = share_at(above, below, score.objectives[1]);
        let ridge = score.objectives[0] - (above.f[0] + share * change);
        let is_level = ridge <= MAX_RIDGE * change && score.violation <= MAX_VIOLATION;
        joined.push(is_level && problem.bounds(&above.x) == problem.bounds(&below.x));
    }
    joined
}

/// How far from one optimum to the next the second objective is at `second`, from 0 to 1.
pub fn share_at(above: &Solution, below: &Solution, second: f64) -> f64 {
    (above.f[1] - second) / (above.f[1] - below.f[1])
}

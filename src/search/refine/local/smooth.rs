//! What a local solver needs to know of a problem, beyond what a search does.

use crate::search::Problem;

/// Is given the place of a point and its row, and fills in a weight for each value of that.
pub type Weigh<'a> = dyn FnMut(usize, &[f64], &mut [f64]) + 'a;

/// A problem whose objectives and limits are smooth within a box around each point.
pub trait Smooth: Problem {
    /// For each point, a row of its objectives, any facets, and a value for each limit. A limit
    /// holds if its value is 0 or less.
    fn measure(&self, points: &[Vec<f64>]) -> Vec<f64>;

    fn row_length(&self) -> usize;

    /// How many points are best measured at a time.
    fn width(&self) -> usize;

    /// The cost of measuring one point, in steps of one differential equation.
    fn cost(&self) -> u64;

    /// Whether [`Smooth::gradients`] can be taken.
    fn has_gradients(&self) -> bool;

    /// For each of at most [`Smooth::width`] points, the gradient of a weighted sum of its row.
    fn gradients(&self, points: &[Vec<f64>], weigh: &mut Weigh) -> Vec<Vec<f64>>;

    /// An objective that is the greatest of several smooth values, its facets, and the number of
    /// these. The objective has kinks, so its cap goes on each facet instead.
    fn facets(&self) -> Option<(usize, usize)>;

    /// The least and the most that each variable of `x` can become without a jump.
    fn bounds(&self, x: &[f64]) -> Vec<[f64; 2]>;
}

//! What refinement needs to know of a problem, beyond what a search does.

use crate::search::lattice::Lattice;

/// Is given the place of a point and its row, and fills in a weight for each value of that.
pub type Weigh<'a> = dyn FnMut(usize, &[f64], &mut [f64]) + 'a;

/// A problem whose objectives and limits are smooth, or can be made so.
pub trait Smooth: Lattice {
    /// For each point, a row of its objectives, any facets, and a value for each limit. A limit
    /// holds if its value is 0 or less.
    fn measure(&self, points: &[Vec<f64>]) -> Vec<f64>;

    fn row_length(&self) -> usize;

    /// Whether [`Smooth::gradients`] can be taken.
    fn has_gradients(&self) -> bool;

    /// For each of at most [`Lattice::width`] points, the gradient of a weighted sum of its row.
    fn gradients(&self, points: &[Vec<f64>], weigh: &mut Weigh) -> Vec<Vec<f64>>;

    /// An objective that is the greatest of several smooth values, its facets, and the number of
    /// these. The objective has kinks, so its cap goes on each facet instead.
    fn facets(&self) -> Option<(usize, usize)>;

    /// The least and the most that each variable of `x` can become without a jump.
    fn bounds(&self, x: &[f64]) -> Vec<[f64; 2]>;

    /// Points near `x` that no descent from it can reach, because a jump lies between.
    fn leaps(&self, x: &[f64]) -> Vec<Vec<f64>>;

    /// The point the share `share` of the way from one to another, also across jumps.
    fn blended(&self, from: &[f64], to: &[f64], share: f64) -> Vec<f64>;

    /// The real points that come nearest to one of the smooth problem.
    fn realize(&self, x: Vec<f64>) -> Vec<Vec<f64>>;
}

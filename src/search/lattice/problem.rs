//! What a local search needs to know of a problem, beyond what a search does.

use crate::search::{Problem, Random};

/// A new value for one variable.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub variable: usize,
    pub to: f64,
}

/// A problem whose variables take few values each.
pub trait Lattice: Problem {
    /// The one point that stands for all that mean the same as `x`.
    fn snapped(&self, x: &[f64]) -> Vec<f64>;

    /// Those that can be made from a point that is snapped.
    fn moves(&self, x: &[f64]) -> Vec<Move>;

    /// How many points there are, if they can be counted.
    fn size(&self) -> Option<u64>;

    /// A point one or a few random moves away.
    fn neighbour(&self, x: &[f64], rng: &mut Random) -> Vec<f64>;

    /// `x` with a random part of `donor` in place of its own.
    fn spliced(&self, x: &[f64], donor: &[f64], rng: &mut Random) -> Vec<f64>;

    /// How many points are best measured at a time.
    fn width(&self) -> usize;

    /// For each point, a row of its objectives and then a value for each limit. A limit holds if
    /// its value is 0 or less.
    fn rows(&self, points: &[Vec<f64>]) -> Vec<f64>;

    /// About how many nanoseconds one point takes.
    fn effort(&self) -> u64;
}

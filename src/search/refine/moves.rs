//! The moves between points that no gradient leads along.

use rand::RngExt;

use super::local::Smooth;
use super::plan::{Heuristic, Landscape, Plan};
use crate::search::operators::pick;
use crate::search::{Random, Solution};

/// In this share of crossovers a point is its own donor, which moves a part of it in time.
const SELF_CROSSOVER: f64 = 0.35;

/// What refinement needs to know of a problem, beyond what a local solver does.
pub trait Moves: Smooth {
    fn landscape(&self) -> Landscape;

    /// The one point that stands for all that mean the same as `x`.
    fn snapped(&self, x: &[f64]) -> Vec<f64>;

    /// A point one or a few random changes away.
    fn mutated(&self, x: &[f64], rng: &mut Random) -> Vec<f64>;

    /// `x` with a random part of `donor` in place of its own.
    fn crossed(&self, x: &[f64], donor: &[f64], rng: &mut Random) -> Vec<f64>;

    /// The point the share `share` of the way from one to another, also across jumps.
    fn blended(&self, from: &[f64], to: &[f64], share: f64) -> Vec<f64>;

    /// The real points that come nearest to one of the smooth problem.
    fn roundings(&self, x: Vec<f64>) -> Vec<Vec<f64>>;
}

/// Draws random moves.
pub struct Proposer<'a> {
    pub problem: &'a dyn Moves,
    donors: &'a [Solution],
    crossover_share: f64,
}

impl<'a> Proposer<'a> {
    pub fn new(
        problem: &'a dyn Moves,
        plan: &Plan,
        donors: &'a [Solution],
        crossover_share: f64,
    ) -> Self {
        Self {
            problem,
            donors,
            crossover_share: match plan.without {
                Some(Heuristic::Crossover) => 0.0,
                Some(Heuristic::Mutation) => 1.0,
                _ => crossover_share,
            },
        }
    }

    pub fn propose(&self, x: &[f64], rng: &mut Random) -> Vec<f64> {
        if !rng.random_bool(self.crossover_share) {
            self.problem.mutated(x, rng)
        } else if rng.random_bool(SELF_CROSSOVER) {
            self.problem.crossed(x, x, rng)
        } else {
            self.problem.crossed(x, &pick(self.donors, rng).x, rng)
        }
    }
}

/// A random place among `count` along a front, from its strong end. The limits bind towards that
/// end, which makes it the harder part, and the end itself is looked at most.
pub fn place_to_improve(count: usize, rng: &mut Random) -> usize {
    const AT_END: f64 = 0.2;
    const CROWDING: f64 = 1.5;
    if rng.random_bool(AT_END) {
        return 0;
    }
    (libm::pow(rng.random(), CROWDING) * count as f64) as usize
}

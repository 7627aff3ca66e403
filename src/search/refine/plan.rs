//! How much a refinement tries, and what it reports.

use std::ops::ControlFlow;

use rand::SeedableRng;
use strum::{Display, VariantArray};

use super::local::Smooth;
use crate::search::{Random, Settings, Solution};

/// The budget, in simulations for each variable. Jumps make many more local optima to explore, and
/// on a lattice no gradient helps at all.
const SMOOTH_BUDGET: u64 = 1000;
const JUMPING_BUDGET: u64 = 14_000;
const LATTICE_BUDGET: u64 = 25_000;
/// On a small lattice the budget is its points over this, since most of them are far from the front.
const LATTICE_DIVISOR: u64 = 16;
/// Variables beyond so many add nothing to the budget, since adjoints then serve them all at once.
const COUNTED_VARIABLES: u64 = 40;
/// The budget of a slow model is cut to this cost, which is a few seconds of one core.
const MAX_COST: u64 = 420_000_000;
/// Mixed into the seed, so that refinement does not repeat the search's random numbers.
const SEED_SALT: u64 = 0x5eed;

/// The parts that a benchmark can leave out, one at a time.
#[derive(Clone, Copy, Debug, Display, PartialEq, Eq, VariantArray)]
#[strum(serialize_all = "lowercase")]
pub enum Heuristic {
    /// Starting from even doses, also with each drug leading in turn.
    Multistart,
    /// Starting from the optimum of a neighbouring subproblem.
    Continuation,
    Mutation,
    Crossover,
}

/// How the objectives change with the variables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Landscape {
    Smooth,
    /// Smoothly, but for jumps, as where a dose can be left out or moved.
    Jumping,
    /// By jumps alone.
    Lattice,
}

#[derive(Clone, Copy)]
pub struct Plan {
    /// The most points on the front.
    pub capacity: usize,
    pub seed: u64,
    /// So many times the usual budget.
    pub effort: u64,
    pub without: Option<Heuristic>,
    /// How many points there are, on a lattice.
    pub points: Option<u64>,
}

impl Plan {
    pub fn new(settings: &Settings) -> Self {
        Self {
            capacity: settings.population,
            seed: settings.seed,
            effort: 1,
            without: None,
            points: None,
        }
    }

    pub(super) fn uses(&self, heuristic: Heuristic) -> bool {
        self.without != Some(heuristic)
    }

    pub(super) fn rng(&self) -> Random {
        Random::seed_from_u64(self.seed ^ SEED_SALT ^ self.effort << 32)
    }

    /// In simulations. It is counted and not timed, so that results repeat.
    pub(super) fn budget(&self, problem: &dyn Smooth, landscape: Landscape) -> u64 {
        let per_variable = match landscape {
            Landscape::Smooth => SMOOTH_BUDGET,
            Landscape::Jumping => JUMPING_BUDGET,
            Landscape::Lattice => LATTICE_BUDGET,
        };
        let wanted = per_variable * COUNTED_VARIABLES.min(problem.variables() as u64);
        let worth_trying = self
            .points
            .map_or(u64::MAX, |points| points / LATTICE_DIVISOR);
        self.effort * wanted.min(worth_trying).min(MAX_COST / problem.cost())
    }
}

/// How a refinement stands.
pub struct Round<'a> {
    pub front: &'a [Solution],
    pub evaluations: u64,
    /// From 0 to 1.
    pub done: f64,
}

/// Is shown each round, and may break the refinement off.
pub type Observer<'a> = dyn FnMut(&Round) -> ControlFlow<()> + 'a;

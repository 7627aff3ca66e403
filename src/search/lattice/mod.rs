//! Improving a front whose points can only jump: round amounts, skipped doses, whole days.
//!
//! It is Pareto local search. Each point of the front has its moves measured one by one. Their
//! effects nearly add up, so those numbers also say which moves would pay together, as when one
//! dose is traded for another, and only such combinations are measured too. Between such
//! searches, chains of simulated annealing look for better regions.

mod combination;
mod explorer;
mod problem;

use std::ops::ControlFlow;

use rand::SeedableRng;

use self::explorer::Explorer;
pub use self::problem::{Lattice, Move};
use super::annealing::{Heat, anneal};
use super::archives::knees;
use super::refine::Round;
use super::{Random, Settings, Solution};

const ROUNDS: usize = 4;
/// The most work of one round's local search, in about nanoseconds of one core. It is counted, not
/// timed, so that results repeat.
const LOCAL_WORK: u64 = 150_000_000;

/// Returns a front that nothing in `found` dominates, also when `observer` breaks off. It tries
/// `effort` times as much as is usual.
pub fn improve(
    problem: &dyn Lattice,
    found: &[Solution],
    settings: &Settings,
    effort: usize,
    observer: &mut dyn FnMut(&Round) -> ControlFlow<()>,
) -> Vec<Solution> {
    let mut search = LocalSearch {
        problem,
        explorer: Explorer::new(problem, found),
        capacity: settings.population,
        rng: Random::seed_from_u64(settings.seed ^ (effort as u64) << 32),
        observer,
    };
    // Broken off or not, the front is the best so far.
    let _ = search.run(ROUNDS * effort);
    search.front()
}

struct LocalSearch<'a> {
    problem: &'a dyn Lattice,
    explorer: Explorer<'a>,
    capacity: usize,
    rng: Random,
    observer: &'a mut dyn FnMut(&Round) -> ControlFlow<()>,
}

impl LocalSearch<'_> {
    fn run(&mut self, rounds: usize) -> ControlFlow<()> {
        for round in 0..rounds {
            let heat = if (round + 1) % ROUNDS == 0 {
                Heat::WARM
            } else {
                Heat::HOT
            };
            let annealed = anneal(
                self.problem,
                &self.front(),
                heat,
                2 * self.capacity,
                &mut self.rng,
            );
            self.explorer.add(&annealed.front, annealed.evaluations);
            let done = (round as f64 + 0.7) / rounds as f64;
            self.report(done)?;
            self.explore_front(done)?;
        }
        self.report(1.0)
    }

    fn front(&self) -> Vec<Solution> {
        knees::thinned(self.explorer.archive(), self.capacity)
    }

    /// Until every point of the front has been explored, or a round's work is done.
    fn explore_front(&mut self, done: f64) -> ControlFlow<()> {
        let until = self.explorer.work + LOCAL_WORK;
        while self.explorer.work < until {
            let mut bases = self.front();
            bases.retain(|point| !self.explorer.has_explored(point));
            if bases.is_empty() {
                break;
            }
            self.explorer.explore(&bases);
            self.report(done)?;
        }
        ControlFlow::Continue(())
    }

    fn report(&mut self, done: f64) -> ControlFlow<()> {
        let round = Round {
            front: &self.front(),
            evaluations: self.explorer.evaluations(),
            done,
        };
        (self.observer)(&round)
    }
}

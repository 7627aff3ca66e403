//! Improving a front whose points can only jump: round amounts, skipped doses, whole days.
//!
//! It is Pareto local search. Each point of the front has its moves measured one by one. Their
//! effects nearly add up, so those numbers also say which moves would pay together, as when one
//! dose is traded for another, and only such combinations are measured too. Where the front
//! ends, a tabu search goes on from points that are no improvement.

mod combination;
mod explorer;
mod problem;

use std::ops::ControlFlow;

use self::explorer::{Aim, Explorer};
pub use self::problem::{Lattice, Move};
use super::archives::diversity;
use super::refine::Round;
use super::{Settings, Solution};

/// The most work, in about nanoseconds of one core. It is counted, not timed, so that results repeat.
const WORK: u64 = 3_000_000_000;
/// The share of it that the strongest end may take before the rest has its turn.
const SHARE_OF_END: f64 = 0.4;
/// The tabu search has so many chains, and ends after so many rounds for each variable without a
/// better point.
const CHAINS: usize = 4;
const PATIENCE_PER_VARIABLE: usize = 2;

/// Returns a front that nothing in `found` dominates, also when `observer` breaks off.
pub fn improve(
    problem: &dyn Lattice,
    found: &[Solution],
    settings: &Settings,
    observer: &mut dyn FnMut(&Round) -> ControlFlow<()>,
) -> Vec<Solution> {
    let mut search = LocalSearch {
        explorer: Explorer::new(problem, found),
        capacity: settings.population,
        patience: PATIENCE_PER_VARIABLE * problem.variables(),
        observer,
    };
    // Broken off or not, the front is the best so far.
    let _ = search.run();
    search.front()
}

struct LocalSearch<'a> {
    explorer: Explorer<'a>,
    capacity: usize,
    patience: usize,
    observer: &'a mut dyn FnMut(&Round) -> ControlFlow<()>,
}

impl LocalSearch<'_> {
    fn run(&mut self) -> ControlFlow<()> {
        self.explore_front(0.3)?;
        self.push_end(0.3 + SHARE_OF_END)?;
        self.explore_front(1.0)?;
        self.report(1.0)
    }

    fn front(&self) -> Vec<Solution> {
        diversity::update(&[], self.explorer.archive(), self.capacity)
    }

    fn done(&self) -> f64 {
        self.explorer.work as f64 / WORK as f64
    }

    /// Until every point of the front has been explored, or the share `until` of the work is done.
    fn explore_front(&mut self, until: f64) -> ControlFlow<()> {
        while self.done() < until {
            let mut bases = self.front();
            bases.retain(|point| !self.explorer.has_explored(point, Aim::Front));
            if bases.is_empty() {
                break;
            }
            self.explorer.explore(&bases, Aim::Front);
            self.report(self.done().min(until))?;
        }
        ControlFlow::Continue(())
    }

    /// Each chain moves to the best of its neighbours that no chain has been at.
    fn push_end(&mut self, until: f64) -> ControlFlow<()> {
        let strongest = |explorer: &Explorer| explorer.archive()[0].f[0];
        let archive = self.explorer.archive().iter();
        let mut chains: Vec<Solution> = archive.take(CHAINS).cloned().collect();
        let mut idle_rounds = 0;
        while idle_rounds < self.patience && self.done() < until && !chains.is_empty() {
            let before = strongest(&self.explorer);
            let neighbourhoods = self.explorer.explore(&chains, Aim::End);
            chains.clear();
            for neighbours in neighbourhoods {
                let is_new = |next: &Solution| {
                    !self.explorer.has_explored(next, Aim::End) && !chains.contains(next)
                };
                let next = neighbours.into_iter().find(is_new);
                chains.extend(next);
            }
            idle_rounds += 1;
            if strongest(&self.explorer) < before {
                idle_rounds = 0;
                self.report(self.done().min(until))?;
            }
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

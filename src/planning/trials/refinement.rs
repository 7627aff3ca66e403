//! Refining a search's front in the search's own patients. A share of patients has no gradient, so
//! this tries every point where those are few, and otherwise the neighbours of the best.

use std::collections::HashSet;
use std::ops::ControlFlow;

use super::problem::{MAX_CANDIDATES, TrialProblem};
use crate::search::Solution;
use crate::search::archives::knees;
use crate::search::refine::Round;

/// The most that trying all may cost, if no two points had a course in common.
const MAX_COST: u64 = 30_000_000_000;
/// Points between two words to the observer.
const CHUNK: usize = 256;
/// How far a smooth variable moves, until no such move is left to try.
const REACHES: [f64; 3] = [0.08, 0.03, 0.01];

type Observer<'a> = dyn FnMut(&Round) -> ControlFlow<()> + 'a;

/// How many points there are, if all can be tried.
pub fn points_to_try(problem: &TrialProblem) -> Option<u64> {
    let count = problem
        .space
        .count_points()
        .filter(|&count| count <= MAX_CANDIDATES as u64)?;
    let scenario = problem.scenario;
    let of_one = scenario
        .trials()
        .cost()
        .saturating_mul(scenario.search_cohort().size() as u64);
    (count.saturating_mul(of_one) <= MAX_COST).then_some(count)
}

/// A front, and how many points have been tried to improve it.
pub struct Refinement<'a> {
    problem: &'a TrialProblem<'a>,
    pub front: Vec<Solution>,
    pub evaluations: u64,
}

impl<'a> Refinement<'a> {
    pub fn new(problem: &'a TrialProblem<'a>, front: &[Solution]) -> Self {
        Self {
            problem,
            front: front.to_vec(),
            evaluations: 0,
        }
    }

    pub fn try_all(&mut self, count: u64, observer: &mut Observer) -> ControlFlow<()> {
        let points: Vec<_> = (0..count)
            .map(|number| self.problem.space.nth_point(number))
            .collect();
        for chunk in points.chunks(CHUNK) {
            self.try_points(chunk);
            self.evaluations += chunk.len() as u64;
            self.report(self.evaluations as f64 / count as f64, observer)?;
        }
        ControlFlow::Continue(())
    }

    /// Pareto local search (Paquete, Chiarandini and Stützle 2004), for up to `budget` new points.
    pub fn search_locally(&mut self, budget: u64, observer: &mut Observer) -> ControlFlow<()> {
        let end = self.evaluations + budget;
        for reach in REACHES {
            let mut explored: HashSet<Vec<u64>> = HashSet::new();
            while self.evaluations < end {
                let bits = |point: &Solution| {
                    point
                        .variables()
                        .iter()
                        .map(|value| value.to_bits())
                        .collect()
                };
                let unexplored = self
                    .front
                    .iter()
                    .filter(|point| explored.insert(bits(point)));
                let around =
                    |point: &Solution| self.problem.space.neighbours(point.variables(), reach);
                let neighbours: Vec<Vec<f64>> = unexplored.flat_map(around).collect();
                if neighbours.is_empty() {
                    break;
                }
                for chunk in neighbours.chunks(CHUNK) {
                    if self.evaluations >= end {
                        break;
                    }
                    self.evaluations += self.try_points(chunk) as u64;
                    self.report(
                        1.0 - end.saturating_sub(self.evaluations) as f64 / budget as f64,
                        observer,
                    )?;
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// Returns how many of them are new.
    pub fn try_points(&mut self, points: &[Vec<f64>]) -> usize {
        let met_before = self.problem.count_met();
        let candidates = self.problem.candidates(points);
        self.front
            .extend(candidates.iter().map(|candidate| candidate.point.clone()));
        self.front = knees::thinned(&self.front, self.problem.scenario.optimizer.population);
        // Where all that was met has just been forgotten, every one counts.
        self.problem
            .count_met()
            .checked_sub(met_before)
            .unwrap_or(points.len())
    }

    fn report(&self, done: f64, observer: &mut Observer) -> ControlFlow<()> {
        observer(&Round {
            front: &self.front,
            evaluations: self.evaluations,
            done,
        })
    }
}

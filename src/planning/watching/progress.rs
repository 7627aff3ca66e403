//! What an observer is shown after each iteration, and the pictures that can be taken of it.

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::frame::{Dot, Frame};
use super::history::Iteration;
use super::replay::{Sketch, Snapshot, sample_of_front};
use crate::planning::decisions::SavedPoint;
use crate::planning::scale::Scale;
use crate::scenario::{Regimen, Scenario};
use crate::search::{Solution, View};

pub type Observer<'a> = dyn FnMut(&Progress) -> ControlFlow<()> + 'a;

/// A problem whose points can be shown.
pub trait Watched {
    fn scenario(&self) -> &Scenario;

    fn scale(&self) -> &Scale;

    /// The regimens at some points, with their figures.
    fn regimens_at(&self, points: &[&[f64]]) -> Vec<Regimen>;

    /// What a replay keeps of one.
    fn sketch(&self, x: &[f64]) -> Sketch;
}

pub struct Progress<'a> {
    pub record: Iteration,
    /// How much of the phase is done, from 0 to 1.
    pub done: f64,
    pub(in crate::planning) problem: &'a dyn Watched,
    pub(in crate::planning) view: &'a View<'a>,
    pub(in crate::planning) nominal_front: Arc<[SavedPoint]>,
}

impl Progress<'_> {
    fn dots(&self, solutions: &[Solution]) -> Vec<Dot> {
        let dot = |solution: &Solution| Dot {
            values: self.problem.scale().undo(solution.objectives()),
            feasible: solution.is_feasible(),
        };
        solutions.iter().map(dot).collect()
    }

    pub(in crate::planning) fn snapshot(&self) -> Snapshot {
        let sample = sample_of_front(self.problem.scenario(), &self.view.front);
        let front = sample.map(|solution| self.problem.sketch(solution.variables()));
        let elite = self.dots(self.view.elite);
        let population = self.dots(self.view.population);
        Snapshot::new(self.record, self.done, front, &elite, &population)
    }
}

/// Makes frames, simulating only the regimens that are new since the last one.
#[derive(Default)]
pub struct Framer {
    /// By the address of the variables, which stays taken while the solution is held here.
    known: HashMap<usize, (Solution, Arc<Regimen>)>,
}

fn address(solution: &Solution) -> usize {
    solution.variables().as_ptr().addr()
}

impl Framer {
    pub fn frame(&mut self, progress: &Progress) -> Frame {
        let view = progress.view;
        let is_new = |solution: &&Solution| !self.known.contains_key(&address(solution));
        let new: Vec<&Solution> = view.front.iter().filter(is_new).collect();
        let points: Vec<&[f64]> = new.iter().map(|solution| solution.variables()).collect();
        let regimens = progress.problem.regimens_at(&points);
        for (solution, regimen) in new.into_iter().zip(regimens) {
            self.known
                .insert(address(solution), (solution.clone(), Arc::new(regimen)));
        }
        let regimen = |solution: &Solution| Arc::clone(&self.known[&address(solution)].1);
        let front: Vec<Arc<Regimen>> = view.front.iter().map(regimen).collect();
        self.known.clear();
        for (solution, regimen) in view.front.iter().zip(&front) {
            self.known
                .insert(address(solution), (solution.clone(), Arc::clone(regimen)));
        }
        let mut frame = Frame {
            record: progress.record,
            done: progress.done,
            front,
            elite: progress.dots(view.elite),
            population: progress.dots(view.population),
            nominal_front: Arc::clone(&progress.nominal_front),
        };
        frame.sort_front();
        frame
    }
}

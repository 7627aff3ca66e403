//! The choice between the two local solvers, and running many programmes side by side.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::multipliers::MultiplierMethod;
use super::nlp::{LocalOptimum, Nlp};
use super::smooth::Smooth;
use super::sqp;

/// Up to so many variables that move smoothly, differences cost no more than adjoints, and SQP
/// lands on the limits exactly.
const FEW_VARIABLES: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LocalSolver {
    /// With forward differences.
    Sqp,
    /// With adjoints.
    Multipliers,
}

impl LocalSolver {
    pub fn for_problem(problem: &dyn Smooth) -> Self {
        let bounds = problem.bounds(&vec![1.0; problem.variables()]);
        let moving = bounds.iter().filter(|[low, high]| low < high).count();
        if moving > FEW_VARIABLES && problem.has_gradients() {
            Self::Multipliers
        } else {
            Self::Sqp
        }
    }

    /// No programme depends on another, so the number of threads makes no difference.
    pub fn solve_all(self, problem: &dyn Smooth, nlps: &[Nlp]) -> Vec<LocalOptimum> {
        if self == Self::Sqp {
            let solve = |nlp| sqp::solve(problem, nlp);
            return nlps.par_iter().with_max_len(1).map(solve).collect();
        }
        let next = AtomicUsize::new(0);
        let workers = rayon::current_num_threads().min(nlps.len().div_ceil(problem.width()));
        let work = |_| in_lanes(problem, nlps, &next);
        let mut solved: Vec<_> = (0..workers).into_par_iter().flat_map_iter(work).collect();
        solved.sort_by_key(|&(index, _)| index);
        solved.into_iter().map(|(_, optimum)| optimum).collect()
    }
}

/// Keeps each SIMD lane busy until no programme is left. Returns the optima with their places.
fn in_lanes(problem: &dyn Smooth, nlps: &[Nlp], next: &AtomicUsize) -> Vec<(usize, LocalOptimum)> {
    let mut running: Vec<(usize, MultiplierMethod)> = Vec::new();
    let mut solved = Vec::new();
    loop {
        while running.len() < problem.width() {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(nlp) = nlps.get(index) else {
                break;
            };
            running.push((index, MultiplierMethod::new(problem, nlp)));
        }
        if running.is_empty() {
            return solved;
        }
        let trials: Vec<_> = running
            .iter()
            .map(|(_, method)| method.trial.clone())
            .collect();
        let gradients = problem.gradients(&trials, &mut |lane, row, weights| {
            running[lane].1.weigh(row, weights);
        });
        for ((index, mut method), gradient) in
            std::mem::take(&mut running).into_iter().zip(gradients)
        {
            if method.advance(gradient) {
                running.push((index, method));
            } else {
                solved.push((index, method.finish()));
            }
        }
    }
}

//! Running descents by the method that suits the problem.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::job::{Care, Descended, Errand};
use super::projected::Descent;
use super::smooth::Smooth;
use super::sqp;

/// Up to so many variables that move smoothly, differences cost no more than adjoints, and SQP
/// lands on the limits exactly.
const FEW_VARIABLES: usize = 40;
/// Up to so many, it can still be afforded for a few descents.
const MAX_FOR_SQP: usize = 120;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Method {
    /// With forward differences.
    Sqp,
    /// With adjoints.
    Multipliers,
}

impl Method {
    pub fn for_problem(problem: &dyn Smooth) -> Self {
        if moving_variables(problem) > FEW_VARIABLES && problem.has_gradients() {
            Self::Multipliers
        } else {
            Self::Sqp
        }
    }

    /// Runs descents side by side. None depends on another, so the number of threads makes no
    /// difference.
    pub fn run(self, problem: &dyn Smooth, errands: &[Errand]) -> Vec<Descended> {
        let is_utmost = errands.iter().all(|errand| errand.job.care == Care::Utmost);
        if self == Self::Sqp || (is_utmost && affords_sqp(problem)) {
            let descend = |errand| sqp::descend(problem, errand);
            return errands.par_iter().with_max_len(1).map(descend).collect();
        }
        let next = AtomicUsize::new(0);
        let workers = rayon::current_num_threads().min(errands.len().div_ceil(problem.width()));
        let work = |_| in_lanes(problem, errands, &next);
        let mut ended: Vec<_> = (0..workers).into_par_iter().flat_map_iter(work).collect();
        ended.sort_by_key(|&(index, _)| index);
        ended.into_iter().map(|(_, descended)| descended).collect()
    }
}

/// Whether descents of the utmost care are made by SQP, and so go to their end.
pub fn affords_sqp(problem: &dyn Smooth) -> bool {
    moving_variables(problem) <= MAX_FOR_SQP
}

fn moving_variables(problem: &dyn Smooth) -> usize {
    let bounds = problem.bounds(&vec![1.0; problem.variables()]);
    bounds.iter().filter(|[low, high]| low < high).count()
}

/// Keeps each lane busy with a descent until no job is left. Returns them with their jobs' places.
fn in_lanes(
    problem: &dyn Smooth,
    errands: &[Errand],
    next: &AtomicUsize,
) -> Vec<(usize, Descended)> {
    let mut running: Vec<(usize, Descent)> = Vec::new();
    let mut ended = Vec::new();
    loop {
        while running.len() < problem.width() {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(errand) = errands.get(index) else {
                break;
            };
            running.push((index, Descent::new(problem, errand)));
        }
        if running.is_empty() {
            return ended;
        }
        let trials: Vec<_> = running
            .iter()
            .map(|(_, descent)| descent.trial.clone())
            .collect();
        let gradients = problem.gradients(&trials, &mut |lane, row, weights| {
            running[lane].1.weigh(row, weights);
        });
        for ((index, mut descent), gradient) in
            std::mem::take(&mut running).into_iter().zip(gradients)
        {
            if descent.advance(gradient) {
                running.push((index, descent));
            } else {
                ended.push((index, descent.finish()));
            }
        }
    }
}

//! The subproblems of the ε-constraint method, and the best point found for each.
//!
//! `placing` says where along the front they lie, `trying` from which starts they are descended to,
//! `sharing` how neighbours learn from each other, and `mending` which of them deserve more.

mod mending;
mod placing;
mod sharing;
mod trying;

use std::sync::Arc;

use rayon::prelude::*;

use super::goal::Goal;
use super::job::{Care, Descended, Errand, Job};
use super::method::Method;
use super::smooth::Smooth;
use crate::search::Solution;
use crate::search::dominance::non_dominated;

/// A gain in the scaled objective that makes a point worth trying further from: after a descent by
/// SQP, and after one by multipliers, which does not go quite to its end.
const SIGNIFICANT_GAIN: f64 = 5e-5;
const SIGNIFICANT_ROUGH_GAIN: f64 = 3e-4;
/// So many of the latest results are kept as donors for splices, whether they won or not.
const DONORS: usize = 100;
/// A front of two objectives has two ends. Their subproblems come first.
const ENDS: usize = 2;

/// A point, with the multipliers of the descent that found it, if one did.
#[derive(Clone)]
struct Optimum {
    point: Solution,
    multipliers: Arc<[f64]>,
}

impl Optimum {
    /// A descent from `start`, which is this point or one near it.
    fn job(&self, subproblem: usize, start: Arc<[f64]>) -> Job {
        Job {
            subproblem,
            start,
            multipliers: Arc::clone(&self.multipliers),
            care: if self.multipliers.is_empty() {
                Care::Full
            } else {
                Care::Brief
            },
        }
    }

    fn own_job(&self, subproblem: usize) -> Job {
        self.job(subproblem, Arc::clone(&self.point.x))
    }
}

struct Subproblem {
    goal: Goal,
    best: Option<Optimum>,
    /// Whether the neighbours have yet to try its point.
    is_unshared: bool,
    /// Whether the leaps from its point have been tried.
    has_leapt: bool,
    /// How far it lagged behind its neighbours when it was last mended.
    mended_lag: f64,
}

impl Subproblem {
    fn best_value(&self) -> f64 {
        match &self.best {
            Some(best) => self.goal.value(&best.point.f),
            None => f64::INFINITY,
        }
    }

    /// Keeps `point` if it is the best so far within the limits and the caps.
    fn offer(&mut self, optimum: &Optimum, significant_gain: f64) {
        let point = &optimum.point;
        if !point.is_feasible() || !self.goal.admits(&point.f) {
            return;
        }
        let gain = self.best_value() - self.goal.value(&point.f);
        if gain > 0.0 {
            self.best = Some(optimum.clone());
        }
        if gain > significant_gain {
            self.is_unshared = true;
            self.has_leapt = false;
        }
    }
}

pub struct Subproblems<'a> {
    problem: &'a dyn Smooth,
    /// First the end of the front in each objective, then the capped ones.
    all: Vec<Subproblem>,
    /// The search's front. With two objectives, what the descents find is merged into it.
    known: Vec<Solution>,
    /// The best points of earlier explorations, while another goes on without them.
    retired: Vec<Optimum>,
    latest: Vec<Solution>,
    pub method: Method,
    pub evaluations: u64,
}

impl<'a> Subproblems<'a> {
    /// Only the ends of the front. `evaluations` have been spent already.
    pub fn new(problem: &'a dyn Smooth, found: &[Solution], evaluations: u64) -> Self {
        let mut subproblems = Self {
            problem,
            all: Vec::new(),
            known: found.to_vec(),
            retired: Vec::new(),
            latest: Vec::new(),
            method: Method::for_problem(problem),
            evaluations,
        };
        for objective in 0..problem.objectives() {
            subproblems.add(Goal::end(objective, problem.objectives()));
        }
        subproblems
    }

    /// Adds a subproblem with the best known point that suits it, and returns its index.
    fn add(&mut self, goal: Goal) -> usize {
        let mut subproblem = Subproblem {
            goal,
            best: None,
            is_unshared: false,
            has_leapt: false,
            mended_lag: 0.0,
        };
        for point in &self.known {
            let known = Optimum {
                point: point.clone(),
                multipliers: Arc::default(),
            };
            subproblem.offer(&known, f64::INFINITY);
        }
        self.all.push(subproblem);
        self.all.len() - 1
    }

    /// The best point of each subproblem that has one.
    pub fn best(&self) -> Vec<Solution> {
        self.all
            .iter()
            .filter_map(|subproblem| Some(subproblem.best.as_ref()?.point.clone()))
            .collect()
    }

    /// For two objectives: from the first end through the capped subproblems to the second.
    fn order_along_front(&self) -> Vec<usize> {
        let mut order = vec![0];
        order.extend(ENDS..self.all.len());
        order.push(1);
        order
    }

    /// The value at the first end of the front.
    pub fn value_at_end(&self) -> f64 {
        self.all[0].best_value()
    }

    fn descend(&mut self, jobs: &[Job]) -> Vec<Descended> {
        let mut errands = Vec::with_capacity(jobs.len());
        for job in jobs {
            let subproblem = &self.all[job.subproblem];
            errands.push(Errand {
                job,
                goal: &subproblem.goal,
                to_beat: subproblem.best_value(),
            });
        }
        let descents = self.method.run(self.problem, &errands);
        self.evaluations += descents
            .iter()
            .map(|descent| descent.evaluations)
            .sum::<u64>();
        descents
    }

    /// The results are taken in the order of `jobs`.
    pub fn run(&mut self, jobs: &[Job]) {
        let problem = self.problem;
        let mut points = Vec::new();
        let mut multipliers = Vec::new();
        for descended in self.descend(jobs) {
            points.extend(
                descended
                    .best
                    .into_iter()
                    .flat_map(|(x, _)| problem.realize(x)),
            );
            multipliers.resize(points.len(), Arc::from(descended.multipliers));
        }
        self.evaluations += points.len() as u64;
        let chunks = points.par_chunks(problem.width());
        let points: Vec<_> = chunks
            .flat_map_iter(|chunk| Solution::evaluate_all(problem, chunk))
            .collect();
        self.latest.extend_from_slice(&points);
        self.latest
            .drain(..self.latest.len().saturating_sub(DONORS));
        if problem.objectives() == 2 {
            self.known = non_dominated(self.known.iter().chain(&points));
        }
        let significant_gain = match self.method {
            Method::Sqp => SIGNIFICANT_GAIN,
            Method::Multipliers => SIGNIFICANT_ROUGH_GAIN,
        };
        // A descent may well end at a point that suits another subproblem better than its own.
        for (point, multipliers) in points.into_iter().zip(multipliers) {
            let optimum = Optimum { point, multipliers };
            for subproblem in &mut self.all {
                subproblem.offer(&optimum, significant_gain);
            }
        }
    }
}

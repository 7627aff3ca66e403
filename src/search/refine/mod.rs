//! Refining a front with gradients, by the ε-constraint method: the first objective is minimized
//! under caps on the others. Unlike a weighted sum, that also reaches the concave parts of a front.
//!
//! Each set of caps is a subproblem, which holds the best point found for it. A descent finds only
//! a local optimum, so descents start from the search's points, from the points of neighbouring
//! subproblems, and from perturbations of a subproblem's own.

mod bfgs;
mod evaluator;
mod goal;
mod linear;
mod qp;
mod smooth;
mod sqp;
mod subproblems;

use std::ops::{ControlFlow, Range};

use rand::{RngExt, SeedableRng};

use self::goal::Goal;
pub use self::smooth::Smooth;
use self::subproblems::{Job, Subproblems};
use super::archives::diversity;
use super::dominance::dominates;
use super::operators::pick;
use super::{Random, Settings, Solution, indicators};

/// The ends of the front are also sought from points that have all variables at one of these.
const START_LEVELS: [f64; 4] = [0.0, 0.3, 0.6, 1.0];
/// The subproblems of the first pass, in which the local optima are explored.
const COARSE_SUBPROBLEMS: usize = 24;
/// Rounds in which each coarse subproblem tries a perturbation of its point.
const PERTURBATION_ROUNDS: usize = 6;
/// Exchanging two variables that differ by less than this would lead back to the same optimum.
const LEAST_EXCHANGE: f64 = 0.05;
const LEAP_ROUNDS: usize = 6;
/// Mixed into the seed, so that refinement does not repeat the search's random numbers.
const SEED_SALT: u64 = 0x5eed;

/// The most work in all, in about nanoseconds of one core. Usual problems need a hundredth of it.
const MAX_WORK: u64 = 40_000_000_000;
/// The most by the end of the first pass, so that some is left for the whole front.
const MAX_EXPLORING_WORK: u64 = 15_000_000_000;
/// The work between two reports to the observer, and the bounds on the number of jobs in it.
const BATCH_WORK: u64 = 200_000_000;
const MIN_BATCH: u64 = 2;
const MAX_BATCH: u64 = 64;

/// The progress that is shown at the end of each stage. It steers nothing.
mod progress {
    pub const ENDS: f64 = 0.05;
    pub const COARSE: f64 = 0.15;
    pub const COARSE_SHARED: f64 = 0.2;
    pub const COARSE_LEAPT: f64 = 0.25;
    /// What the perturbations add to that.
    pub const PERTURBING: f64 = 0.4;
    pub const SPREAD: f64 = 0.8;
    /// With other than two objectives, one stage stands for all since the ends.
    pub const CAPPED: f64 = 0.6;
    pub const SHARED: f64 = 0.85;
    pub const LEAPT: f64 = 0.99;
}

/// How a refinement stands.
pub struct Round<'a> {
    pub front: &'a [Solution],
    pub evaluations: u64,
    /// From 0 to 1.
    pub done: f64,
}

/// Returns a front whose hypervolume is no less than that of `found`, also when `observer` breaks
/// off; and whether the limit on work cut it short.
pub fn refine(
    problem: &dyn Smooth,
    found: &[Solution],
    settings: &Settings,
    observer: &mut dyn FnMut(&Round) -> ControlFlow<()>,
) -> (Vec<Solution>, bool) {
    // The search may have scored them with a penalty.
    let points: Vec<Vec<f64>> = found.iter().map(|solution| solution.x.to_vec()).collect();
    let rescored = Solution::evaluate_all(problem, &points);
    let found = diversity::update(&[], &rescored, settings.population);
    let mut refinement = Refinement {
        problem,
        observer,
        subproblems: Subproblems::new(problem, &found, points.len() as u64),
        front: found.clone(),
        found,
        capacity: settings.population,
        rng: Random::seed_from_u64(settings.seed ^ SEED_SALT),
        done: 0.0,
        max_work: MAX_EXPLORING_WORK,
        cut_short: false,
        jobs_done: 0,
    };
    // Broken off or not, the front is the best so far.
    let _ = refinement.run();
    (refinement.front, refinement.cut_short)
}

/// One descent from `start` in the first objective alone. Returns a feasible point if it meets any,
/// and the evaluations spent.
pub fn first_end(problem: &dyn Smooth, start: &[f64]) -> (Option<Vec<f64>>, u64) {
    let goal = Goal::end(0, problem.objectives());
    let descended = sqp::descend(problem, &goal, start);
    (descended.best, descended.cost.evaluations)
}

/// A refinement under way. Its stages break off when the observer does, and each takes `done`, the
/// progress to show at its end.
struct Refinement<'a> {
    problem: &'a dyn Smooth,
    observer: &'a mut dyn FnMut(&Round) -> ControlFlow<()>,
    subproblems: Subproblems<'a>,
    /// The search's front.
    found: Vec<Solution>,
    /// The result, were the refinement to stop now.
    front: Vec<Solution>,
    capacity: usize,
    rng: Random,
    done: f64,
    max_work: u64,
    cut_short: bool,
    jobs_done: u64,
}

impl Refinement<'_> {
    fn run(&mut self) -> ControlFlow<()> {
        let variables = self.problem.variables();
        let starts = START_LEVELS.map(|level| vec![level; variables]);
        let jobs = self.subproblems.jobs_to_ends(&starts);
        self.run_jobs(&jobs, progress::ENDS)?;
        if !self.front.iter().all(Solution::is_feasible) {
            // Nothing feasible was found even without caps.
            return ControlFlow::Continue(());
        }
        if self.problem.objectives() == 2 {
            self.explore()?;
            self.max_work = MAX_WORK;
            let jobs = self.subproblems.spread(self.capacity);
            self.run_jobs(&jobs, progress::SPREAD)?;
        } else {
            self.max_work = MAX_WORK;
            let jobs = self.subproblems.cap_at(&self.found);
            self.run_jobs(&jobs, progress::CAPPED)?;
        }
        self.share(progress::SHARED)?;
        self.leap(progress::LEAPT)?;
        self.settle_front();
        self.report(1.0)
    }

    /// The first pass for two objectives: many starts for each of a few subproblems.
    fn explore(&mut self) -> ControlFlow<()> {
        // Only the ends have been refined yet, so the search's points are nearer starts than those
        // that spreading offers.
        self.subproblems.spread(COARSE_SUBPROBLEMS);
        let jobs = self.subproblems.jobs_from_search(&self.found);
        self.run_jobs(&jobs, progress::COARSE)?;
        self.share(progress::COARSE_SHARED)?;
        self.leap(progress::COARSE_LEAPT)?;
        for round in 1..=PERTURBATION_ROUNDS {
            let added = progress::PERTURBING * round as f64 / PERTURBATION_ROUNDS as f64;
            let done = progress::COARSE_LEAPT + added;
            let jobs = self.perturbed_jobs();
            self.run_jobs(&jobs, f64::midpoint(self.done, done))?;
            self.share(done)?;
        }
        ControlFlow::Continue(())
    }

    /// Passes each improvement on to the neighbouring subproblems, until none is left.
    fn share(&mut self, done: f64) -> ControlFlow<()> {
        loop {
            let jobs = self.subproblems.take_sharing_jobs();
            if jobs.is_empty() {
                return ControlFlow::Continue(());
            }
            // The number of rounds is not known, so each shows half of what is left.
            self.run_jobs(&jobs, f64::midpoint(self.done, done))?;
        }
    }

    /// Tries the leaps from each subproblem's point, and again from any that improves.
    fn leap(&mut self, done: f64) -> ControlFlow<()> {
        for _ in 0..LEAP_ROUNDS {
            let jobs = self.subproblems.take_leap_jobs(&mut self.rng);
            // Later rounds have less to try, so each shows a share of what is left.
            self.run_jobs(&jobs, self.done + (done - self.done) / 4.0)?;
            self.share(self.done + (done - self.done) / 8.0)?;
        }
        ControlFlow::Continue(())
    }

    /// A descent to each subproblem from a perturbation of its point.
    fn perturbed_jobs(&mut self) -> Vec<Job> {
        let groups = self.problem.groups();
        let mut jobs = Vec::new();
        for job in self.subproblems.jobs_from_best() {
            let start = perturbed(&job.start, &groups, &mut self.rng);
            jobs.push(Job::new(job.subproblem, &start));
        }
        jobs
    }

    /// Works through `jobs` in batches, so that the observer is heard from time to time.
    fn run_jobs(&mut self, jobs: &[Job], done: f64) -> ControlFlow<()> {
        let span = done - self.done;
        let mut waiting = jobs;
        while !waiting.is_empty() {
            if self.subproblems.spent.work >= self.max_work {
                self.cut_short = true;
                break;
            }
            let (batch, rest) = waiting.split_at(self.batch_size().min(waiting.len()));
            waiting = rest;
            self.subproblems.run(batch);
            self.jobs_done += batch.len() as u64;
            self.update_front();
            self.report(done - span * waiting.len() as f64 / jobs.len() as f64)?;
        }
        ControlFlow::Continue(())
    }

    /// As many jobs as take [`BATCH_WORK`], to judge by those so far.
    fn batch_size(&self) -> usize {
        let Some(work_per_job) = self.subproblems.spent.work.checked_div(self.jobs_done) else {
            return MIN_BATCH as usize;
        };
        let size = BATCH_WORK / work_per_job.max(1);
        size.clamp(MIN_BATCH, MAX_BATCH) as usize
    }

    /// Merges the subproblems' points into the front. The search's points hold the places that none
    /// has taken yet.
    fn update_front(&mut self) {
        let best = self.subproblems.best();
        let merged = diversity::update(&self.front, &best, self.capacity);
        if self.is_no_worse_than_found(&merged) {
            self.front = merged;
            return;
        }
        // Truncation lost hypervolume. Replacing points only by ones that dominate them cannot.
        let mut improved = Vec::with_capacity(self.front.len());
        for old in &self.front {
            let better = best.iter().find(|new| dominates(new, old));
            improved.push(better.unwrap_or(old).clone());
        }
        self.front = diversity::update(&[], &improved, self.capacity);
    }

    /// The last front is the subproblems' points alone if that will do, as they are evenly spaced.
    fn settle_front(&mut self) {
        let even = diversity::update(&[], &self.subproblems.best(), self.capacity);
        if self.is_no_worse_than_found(&even) {
            self.front = even;
        } else {
            self.update_front();
        }
    }

    fn is_no_worse_than_found(&self, front: &[Solution]) -> bool {
        let required = if self.found.iter().all(Solution::is_feasible) {
            hypervolume(&self.found)
        } else {
            0.0
        };
        hypervolume(front) >= required
    }

    fn report(&mut self, done: f64) -> ControlFlow<()> {
        self.done = done;
        let round = Round {
            front: &self.front,
            evaluations: self.subproblems.spent.evaluations,
            done,
        };
        (self.observer)(&round)
    }
}

fn hypervolume(front: &[Solution]) -> f64 {
    let points: Vec<&[f64]> = front.iter().map(Solution::objectives).collect();
    indicators::hypervolume(&points, indicators::REFERENCE)
}

/// `x` with two unlike variables of a group exchanged, and one variable drawn afresh.
fn perturbed(x: &[f64], groups: &[Range<usize>], rng: &mut Random) -> Vec<f64> {
    let mut x = x.to_vec();
    let group = pick(groups, rng).clone();
    let first = rng.random_range(group.clone());
    let unlike: Vec<usize> = group
        .filter(|&j| (x[j] - x[first]).abs() > LEAST_EXCHANGE)
        .collect();
    if !unlike.is_empty() {
        let second = *pick(&unlike, rng);
        x.swap(first, second);
    }
    let redrawn = rng.random_range(0..x.len());
    x[redrawn] = rng.random();
    x
}

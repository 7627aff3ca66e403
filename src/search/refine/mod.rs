//! Refining a front with gradients, by the ε-constraint method: the first objective is minimized
//! under caps on the others. Unlike a weighted sum, that also reaches the concave parts of a front.
//!
//! Each set of caps is a subproblem, which holds the best point found for it. A descent finds only
//! a local optimum, so descents start from the search's points, from the points of neighbouring
//! subproblems, from leaps across what is discrete, and from perturbations of a subproblem's own.

mod bfgs;
mod climb;
mod evaluator;
mod goal;
mod job;
mod lagrangian;
mod lbfgs;
mod linear;
mod method;
mod plan;
mod projected;
mod qp;
mod smooth;
mod sqp;
mod subproblems;

use std::ops::ControlFlow;

use rand::SeedableRng;

use self::goal::Goal;
use self::job::{Care, Job};
use self::method::Method;
use self::plan::Plan;
pub use self::smooth::{Smooth, Weigh};
use self::subproblems::{Leaping, Subproblems};
use super::annealing::{Heat, anneal};
use super::archives::diversity;
use super::dominance::dominates;
use super::{Random, Settings, Solution, indicators, starts};

/// The ends of the front are also sought from points that have all variables at one of these.
const START_LEVELS: [f64; 4] = [0.0, 0.3, 0.6, 1.0];
/// Mixed into the seed, so that refinement does not repeat the search's random numbers.
const SEED_SALT: u64 = 0x5eed;

/// The hypervolume that an annealing of the whole front must add to earn another.
const TEMPERING_GAIN: f64 = 5e-5;
const MIDDLE_ROUNDS: usize = 2;
/// The leaps that are tried in each round for the end alone, and the gain that earns another.
const LEAPS_AT_END: usize = 8;
const GAIN_AT_END: f64 = 2e-6;
/// On the whole front, only what clearly promises a gain.
const FINE_LEAPING: Leaping = Leaping {
    count: 1,
    least_gain: 3e-4,
};

/// The progress that is shown at the end of each stage. It steers nothing.
mod progress {
    pub const ENDS: f64 = 0.1;
    pub const COARSE: f64 = 0.2;
    pub const EXPLORED: f64 = 0.65;
    pub const MIDDLE: f64 = 0.7;
    pub const SPREAD: f64 = 0.8;
    pub const SHARED: f64 = 0.85;
    /// With other than two objectives, one stage stands for all since the ends.
    pub const CAPPED: f64 = 0.3;
    pub const POLISHED: f64 = 0.99;
}

/// How a refinement stands.
pub struct Round<'a> {
    pub front: &'a [Solution],
    pub evaluations: u64,
    /// From 0 to 1.
    pub done: f64,
}

/// Returns a front whose hypervolume is no less than that of `found`, also when `observer` breaks
/// off. It tries `effort` times as much as is usual.
pub fn refine(
    problem: &dyn Smooth,
    found: &[Solution],
    settings: &Settings,
    effort: usize,
    observer: &mut dyn FnMut(&Round) -> ControlFlow<()>,
) -> Vec<Solution> {
    // The search may have scored them with a penalty.
    let points: Vec<Vec<f64>> = found.iter().map(|solution| solution.x.to_vec()).collect();
    let rescored = Solution::evaluate_all(problem, &points);
    let found = diversity::update(&[], &rescored, settings.population);
    let subproblems = Subproblems::new(problem, &found, points.len() as u64);
    let plan = Plan::new(subproblems.method, effort);
    let mut refinement = Refinement {
        problem,
        observer,
        plan,
        subproblems,
        front: found.clone(),
        found,
        capacity: settings.population,
        rng: Random::seed_from_u64(settings.seed ^ SEED_SALT ^ (effort as u64) << 32),
        done: 0.0,
    };
    // Broken off or not, the front is the best so far.
    let _ = refinement.run();
    refinement.front
}

/// One descent from `start` in the first objective alone. Returns a feasible point if it meets any,
/// and the evaluations spent.
pub fn first_end(problem: &dyn Smooth, start: &[f64]) -> (Option<Vec<f64>>, u64) {
    let goal = Goal::end(0, problem.objectives());
    let job = Job::cold(0, start);
    let descended = Method::for_problem(problem)
        .run(problem, &[(&goal, &job)])
        .remove(0);
    (descended.best.map(|(x, _)| x), descended.evaluations)
}

/// A refinement under way. Its stages break off when the observer does, and each takes `done`, the
/// progress to show at its end.
struct Refinement<'a> {
    problem: &'a dyn Smooth,
    observer: &'a mut dyn FnMut(&Round) -> ControlFlow<()>,
    plan: Plan,
    subproblems: Subproblems<'a>,
    /// The search's front.
    found: Vec<Solution>,
    /// The result, were the refinement to stop now.
    front: Vec<Solution>,
    capacity: usize,
    rng: Random,
    done: f64,
}

impl Refinement<'_> {
    fn run(&mut self) -> ControlFlow<()> {
        self.find_ends()?;
        if !self.front.iter().all(Solution::is_feasible) {
            // Nothing feasible was found even without caps.
            return ControlFlow::Continue(());
        }
        if self.problem.objectives() == 2 {
            // Only the ends have been refined yet, so the search's points are nearer starts than
            // those that spreading offers.
            self.subproblems.spread(self.plan.coarse_subproblems);
            let jobs = self.subproblems.jobs_from_search(&self.found);
            self.run_jobs(&jobs, progress::COARSE)?;
            self.explore(self.plan.rounds)?;
            self.sharpen_end()?;
            if self.plan.middle_subproblems > 0 {
                let jobs = self.subproblems.spread(self.plan.middle_subproblems);
                self.run_jobs(&jobs, self.done)?;
                self.polish(MIDDLE_ROUNDS, progress::MIDDLE)?;
            }
            let jobs = self.subproblems.spread(self.capacity);
            self.run_jobs(&jobs, progress::SPREAD)?;
        } else {
            let jobs = self.subproblems.cap_at(&self.found);
            self.run_jobs(&jobs, progress::CAPPED)?;
            // Its subproblems are many more.
            self.explore(self.plan.patience)?;
            self.sharpen_end()?;
        }
        self.polish(self.plan.fine_rounds, progress::SHARED)?;
        if self.is_rugged() {
            self.temper()?;
        }
        self.settle_front();
        self.report(1.0)
    }

    fn find_ends(&mut self) -> ControlFlow<()> {
        let variables = self.problem.variables();
        let groups = self.problem.groups();
        let levels = START_LEVELS.map(|level| vec![level; variables]);
        let mut jobs = self.subproblems.jobs_to_ends(&levels);
        for _ in 0..self.plan.openings {
            jobs.push(Job::cold(0, &starts::opening(&groups, &mut self.rng)));
        }
        self.run_jobs(&jobs, progress::ENDS)
    }

    /// In each round, a subproblem tries what its neighbours have gained, its best leaps, and a
    /// perturbation. Where doses can leap, it also tries to begin afresh.
    fn explore(&mut self, rounds: usize) -> ControlFlow<()> {
        let groups = self.problem.groups();
        let is_rugged = self.is_rugged();
        let annealings = if is_rugged { self.plan.annealings } else { 0 };
        let mut idle_rounds = 0;
        for round in 0..rounds {
            let mut jobs = self.subproblems.take_sharing_jobs();
            jobs.extend(
                self.subproblems
                    .take_leap_jobs(self.plan.leaping, &mut self.rng),
            );
            let perturb = |x: &[f64]| starts::perturbed(x, &groups, &mut self.rng);
            jobs.extend(self.subproblems.jobs_from_best(perturb));
            if is_rugged {
                jobs.extend(self.fresh_jobs());
            }
            if round % 2 == 1 && round / 2 < annealings {
                jobs.extend(self.jobs_from_annealing(Heat::HOT));
            }
            let step = (progress::EXPLORED - self.done) / (rounds - round) as f64;
            self.run_jobs(&jobs, self.done + step)?;
            idle_rounds = if self.subproblems.have_gained() {
                0
            } else {
                idle_rounds + 1
            };
            if idle_rounds >= self.plan.patience && round + 1 >= 2 * annealings {
                break;
            }
        }
        ControlFlow::Continue(())
    }

    /// Whether doses can leap, so that descents alone cannot find the best.
    fn is_rugged(&self) -> bool {
        !self.problem.leaps(&self.front[0].x).is_empty()
    }

    /// For each subproblem, a descent from a start that is new in one group of variables or in all.
    fn fresh_jobs(&mut self) -> Vec<Job> {
        let groups = self.problem.groups();
        let mut jobs = Vec::new();
        for entrant in 0..self.plan.renewals {
            jobs.extend(self.subproblems.jobs_from_best(|x| {
                if entrant % 3 == 0 {
                    starts::with_a_new_group(x, &groups, &mut self.rng)
                } else {
                    starts::late_opening(&groups, &mut self.rng)
                }
            }));
        }
        if self.plan.renewals > 1 {
            return self.subproblems.winners(jobs);
        }
        jobs
    }

    fn jobs_from_annealing(&mut self, heat: Heat) -> Vec<Job> {
        let annealed = anneal(self.problem, &self.front, heat, 0, &mut self.rng);
        self.subproblems.evaluations += annealed.evaluations;
        self.subproblems.jobs_near(&annealed.ends)
    }

    /// The strongest regimen is looked at most, so it gets descents that the others cannot afford.
    fn sharpen_end(&mut self) -> ControlFlow<()> {
        for _ in 0..self.plan.sharpenings {
            let before = self.subproblems.value_at_end();
            let jobs = self
                .subproblems
                .jobs_to_sharpen_end(LEAPS_AT_END, &mut self.rng);
            self.run_jobs(&jobs, self.done)?;
            if self.subproblems.value_at_end() >= before.map(|value| value - GAIN_AT_END) {
                break;
            }
        }
        ControlFlow::Continue(())
    }

    /// Passes each gain on to the neighbours, and takes the leaps that clearly pay.
    fn polish(&mut self, rounds: usize, done: f64) -> ControlFlow<()> {
        for _ in 0..rounds {
            let mut jobs = self.subproblems.take_sharing_jobs();
            jobs.extend(self.subproblems.take_leap_jobs(FINE_LEAPING, &mut self.rng));
            // Later rounds have less to try, so each shows half of what is left.
            self.run_jobs(&jobs, f64::midpoint(self.done, done))?;
        }
        ControlFlow::Continue(())
    }

    /// Anneals near the whole front, again and again while that gains.
    fn temper(&mut self) -> ControlFlow<()> {
        for round in 0..self.plan.temperings {
            let before = hypervolume(&self.subproblems.best());
            let left = (self.plan.temperings - round) as f64;
            let done = self.done + (progress::POLISHED - self.done) / left;
            let jobs = self.jobs_from_annealing(Heat::WARM);
            self.run_jobs(&jobs, self.done)?;
            self.polish(2, done)?;
            if hypervolume(&self.subproblems.best()) < before + TEMPERING_GAIN {
                break;
            }
        }
        ControlFlow::Continue(())
    }

    /// Works through `jobs` in batches, so that the observer is heard from time to time.
    fn run_jobs(&mut self, jobs: &[Job], done: f64) -> ControlFlow<()> {
        let span = done - self.done;
        let mut waiting = jobs.len();
        for batch in jobs.chunks(self.batch_size()) {
            self.subproblems.run(batch);
            waiting -= batch.len();
            self.update_front();
            self.report(done - span * waiting as f64 / jobs.len() as f64)?;
        }
        ControlFlow::Continue(())
    }

    /// Fewer where one descent takes long.
    fn batch_size(&self) -> usize {
        const WORK: u64 = 500_000_000;
        let (evaluations, least) = match self.subproblems.method {
            Method::Sqp => (10 * self.problem.variables(), 2),
            Method::Multipliers => (Care::Full.trials(), 4 * self.problem.width()),
        };
        let size = WORK / (evaluations as u64 * self.problem.effort()).max(1);
        (size as usize).clamp(least, self.plan.batch)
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
            evaluations: self.subproblems.evaluations,
            done,
        };
        (self.observer)(&round)
    }
}

fn hypervolume(front: &[Solution]) -> f64 {
    let points: Vec<&[f64]> = front.iter().map(Solution::objectives).collect();
    indicators::hypervolume(&points, indicators::REFERENCE)
}

//! Refining a front with gradients, by the ε-constraint method: the first objective is minimized
//! under caps on the others. Unlike a weighted sum, that also reaches the concave parts of a front.
//!
//! Each set of caps is a subproblem, which holds the best point found for it. A descent finds only
//! a local optimum, so descents start from the search's points, from the points of neighbouring
//! subproblems, and from perturbations of a subproblem's own. Where doses can leap, they also start
//! from leaps, splices and outlines, and the front is explored several times over.

mod bfgs;
mod climb;
mod evaluator;
mod goal;
mod job;
mod lagrangian;
mod lbfgs;
mod linear;
mod method;
mod outline;
mod plan;
mod projected;
mod qp;
mod smooth;
mod sqp;
mod subproblems;
#[cfg(test)]
mod tests;
mod valleys;

use std::ops::ControlFlow;

use rand::{RngExt, SeedableRng};

use self::evaluator::work_per_point;
use self::goal::Goal;
use self::job::{Care, Errand, Job};
use self::method::Method;
use self::plan::{Leaping, Plan, Rugged};
pub use self::smooth::{Smooth, Weigh};
use self::subproblems::Subproblems;
use super::annealing::{Heat, anneal};
use super::archives::diversity;
use super::dominance::dominates;
use super::{Random, Settings, Solution, indicators, starts};

/// The ends of the front are also sought from points that have all variables at one of these.
const START_LEVELS: [f64; 4] = [0.0, 0.3, 0.6, 1.0];
/// Mixed into the seed, so that refinement does not repeat the search's random numbers.
const SEED_SALT: u64 = 0x5eed;

const MIDDLE_ROUNDS: usize = 2;
/// So many subproblems are mended in a round.
const MAX_LAGGARDS: usize = 12;
/// Where doses leap, a dent may be several subproblems wide.
const RUGGED_REACH: usize = 3;
/// The gain at the end alone that earns another round.
const GAIN_AT_END: f64 = 2e-6;
const PATIENCE_AT_END: usize = 3;
/// Descents that never quite arrive would earn every round by gains of no weight.
const MAX_ROUGH_SHARPENINGS: usize = 2;
/// On the whole front, only the leaps that clearly promise a gain, and one splice.
const FINE_LEAPING: Leaping = Leaping {
    count: 1,
    least_gain: 3e-4,
};
const FINE_SPLICING: Leaping = Leaping {
    count: 1,
    least_gain: -0.004,
};
/// Multiples of this, less their whole part, lie evenly between 0 and 1 however many they are.
const GOLDEN_SECTION: f64 = 0.618_034;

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
    pub const POLISHED: f64 = 0.95;
    pub const MENDED: f64 = 0.99;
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
    let is_rugged = !problem.leaps(&vec![0.5; problem.variables()]).is_empty();
    let plan = Plan::new(subproblems.method, is_rugged, effort);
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
    let errand = Errand {
        job: &job,
        goal: &goal,
        to_beat: f64::INFINITY,
    };
    let descended = Method::for_problem(problem)
        .run(problem, &[errand])
        .remove(0);
    (descended.best.map(|(x, _)| x), descended.evaluations)
}

/// Whether descents will ask for [`Smooth::gradients`].
pub fn takes_adjoints(problem: &dyn Smooth) -> bool {
    Method::for_problem(problem) == Method::Multipliers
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
            self.trace_curve()?;
        } else {
            let jobs = self.subproblems.cap_at(&self.found);
            self.run_jobs(&jobs, progress::CAPPED)?;
            self.explore(self.plan.rounds_among_many, progress::EXPLORED)?;
            self.sharpen_end()?;
        }
        if self.plan.fine_rounds > 0 {
            self.splice(progress::SPREAD)?;
        }
        self.polish(self.plan.fine_rounds, progress::SHARED)?;
        self.temper()?;
        if self.problem.objectives() == 2 {
            self.mend()?;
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

    /// For two objectives: explores a few subproblems, and then spreads all along the front.
    fn trace_curve(&mut self) -> ControlFlow<()> {
        // Only the ends have been refined yet, so the search's points are nearer starts than
        // those that spreading offers.
        self.subproblems.spread(self.plan.coarse_subproblems);
        let mut jobs = self.subproblems.jobs_from_search(&self.found);
        let outlines = self.outlines();
        for of_one_order in &outlines {
            jobs.extend(self.subproblems.jobs_from_best_of(of_one_order));
        }
        let outlines = outlines.concat();
        jobs.extend(self.subproblems.staggered_jobs(&outlines));
        self.run_jobs(&jobs, progress::COARSE)?;
        match self.plan.rugged {
            Some(rugged) => self.explore_rugged(rugged, &outlines)?,
            None => self.explore(self.plan.rounds, progress::EXPLORED)?,
        }
        self.sharpen_end()?;
        let jobs = self.subproblems.spread(self.capacity);
        self.run_jobs(&jobs, progress::SPREAD)
    }

    /// For each order in which the groups of variables may begin, the best outlines.
    fn outlines(&mut self) -> Vec<Vec<Solution>> {
        let Some(Rugged { outlines, .. }) = self.plan.rugged else {
            return Vec::new();
        };
        let mut found = Vec::new();
        for order in outline::orders(self.problem.groups().len()) {
            found.push(outline::search(
                self.problem,
                order,
                outlines,
                self.rng.random(),
            ));
            self.subproblems.evaluations += outlines;
        }
        found
    }

    /// Several short explorations find more valleys than one long one.
    fn explore_rugged(&mut self, rugged: Rugged, outlines: &[Solution]) -> ControlFlow<()> {
        let groups = self.problem.groups();
        let share = (progress::EXPLORED - self.done) / (1 + rugged.restarts) as f64;
        self.explore(self.plan.rounds, self.done + share)?;
        for restart in 1..=rugged.restarts {
            if self.subproblems.evaluations * work_per_point(self.problem)
                > rugged.work_for_restarts
            {
                break;
            }
            let offset = (restart as f64 * GOLDEN_SECTION).fract() - 0.5;
            let start = || starts::late_opening(&groups, &mut self.rng);
            let jobs = self.subproblems.begin_afresh(offset, start);
            self.run_jobs(&jobs, self.done)?;
            self.explore(self.plan.rounds, self.done + share)?;
        }
        if rugged.middle_subproblems > 0 {
            let mut jobs = self.subproblems.spread(rugged.middle_subproblems);
            jobs.extend(self.subproblems.jobs_from_best_of(outlines));
            self.run_jobs(&jobs, self.done)?;
            for _ in 0..MIDDLE_ROUNDS {
                self.splice(self.done)?;
                self.polish(1, progress::MIDDLE)?;
            }
        }
        ControlFlow::Continue(())
    }

    fn explore(&mut self, rounds: usize, done: f64) -> ControlFlow<()> {
        let mut idle_rounds = 0;
        for round in 0..rounds {
            let jobs = self.exploring_jobs();
            let step = (done - self.done) / (rounds - round) as f64;
            self.run_jobs(&jobs, self.done + step)?;
            if self.subproblems.have_gained() {
                idle_rounds = 0;
            } else {
                idle_rounds += 1;
            }
            if idle_rounds >= self.plan.patience {
                break;
            }
        }
        ControlFlow::Continue(())
    }

    /// In each round, a subproblem tries what its neighbours have gained, and what the plan says.
    fn exploring_jobs(&mut self) -> Vec<Job> {
        let groups = self.problem.groups();
        let rng = &mut self.rng;
        let subproblems = &mut self.subproblems;
        let mut jobs = subproblems.take_sharing_jobs();
        if self.plan.perturbs {
            jobs.extend(subproblems.jobs_from_best(|x| starts::perturbed(x, &groups, rng)));
        }
        let Some(rugged) = self.plan.rugged else {
            return jobs;
        };
        jobs.extend(subproblems.take_leap_jobs(rugged.leaping, rng));
        jobs.extend(subproblems.jobs_from_splices(rugged.splicing, rng));
        if rugged.renews {
            jobs.extend(subproblems.jobs_from_best(|x| starts::with_a_new_group(x, &groups, rng)));
        }
        jobs
    }

    /// The strongest regimen is looked at most, so it gets descents that the others cannot afford.
    fn sharpen_end(&mut self) -> ControlFlow<()> {
        let is_rugged = self.plan.rugged.is_some();
        let mut rounds = self.plan.sharpenings;
        if !method::affords_sqp(self.problem) {
            rounds = rounds.min(MAX_ROUGH_SHARPENINGS);
        }
        // Splices are drawn at random, so a round in vain does not show that the next would be.
        let patience = if is_rugged { PATIENCE_AT_END } else { 1 };
        let mut idle_rounds = 0;
        for _ in 0..rounds {
            let before = self.subproblems.value_at_end();
            let jobs = self
                .subproblems
                .jobs_to_sharpen_end(is_rugged, &mut self.rng);
            self.run_jobs(&jobs, self.done)?;
            if self.subproblems.value_at_end() < before - GAIN_AT_END {
                idle_rounds = 0;
            } else {
                idle_rounds += 1;
            }
            if idle_rounds >= patience {
                break;
            }
        }
        ControlFlow::Continue(())
    }

    fn splice(&mut self, done: f64) -> ControlFlow<()> {
        if self.plan.rugged.is_none() {
            return ControlFlow::Continue(());
        }
        let jobs = self
            .subproblems
            .jobs_from_splices(FINE_SPLICING, &mut self.rng);
        self.run_jobs(&jobs, done)
    }

    /// Passes each gain on to the neighbours, and takes the leaps that clearly pay.
    fn polish(&mut self, rounds: usize, done: f64) -> ControlFlow<()> {
        for _ in 0..rounds {
            let mut jobs = self.subproblems.take_sharing_jobs();
            if self.plan.rugged.is_some() {
                jobs.extend(self.subproblems.take_leap_jobs(FINE_LEAPING, &mut self.rng));
            }
            // Later rounds have less to try, so each shows half of what is left.
            self.run_jobs(&jobs, f64::midpoint(self.done, done))?;
        }
        ControlFlow::Continue(())
    }

    /// Anneals near the whole front, and descends from where the chains end.
    fn temper(&mut self) -> ControlFlow<()> {
        let temperings = self.plan.rugged.map_or(0, |rugged| rugged.temperings);
        for round in 0..temperings {
            let left = (temperings - round) as f64;
            let done = self.done + (progress::POLISHED - self.done) / left;
            let annealed = anneal(self.problem, &self.front, Heat::WARM, 0, &mut self.rng);
            self.subproblems.evaluations += annealed.evaluations;
            let jobs = self.subproblems.jobs_near(&annealed.ends);
            self.run_jobs(&jobs, self.done)?;
            self.polish(3, done)?;
        }
        ControlFlow::Continue(())
    }

    /// Gives more descents to the subproblems that lag behind their neighbours.
    fn mend(&mut self) -> ControlFlow<()> {
        let reach = self.plan.rugged.map_or(1, |_| RUGGED_REACH);
        for _ in 0..self.plan.mendings {
            let subproblems = &mut self.subproblems;
            let laggards = subproblems.take_laggards(MAX_LAGGARDS, reach);
            let mut jobs = subproblems.jobs_to_catch_up(&laggards);
            if let Some(rugged) = self.plan.rugged {
                let leaping = rugged.leaping_in_dent;
                jobs.extend(subproblems.jobs_to_leap_ahead(&laggards, leaping, &mut self.rng));
            }
            self.run_jobs(&jobs, f64::midpoint(self.done, progress::MENDED))?;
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

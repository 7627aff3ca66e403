//! The ε-constraint method (Haimes, Lasdon and Wismer 1971): the first objective is minimized
//! under caps on the others. Unlike a weighted sum, that also reaches the concave parts of a front.
//!
//! Two objectives are refined from coarse to fine. Local optima are explored under a few caps, and
//! each finer level begins from what the one before has found.

use std::ops::ControlFlow;

use rand::RngExt;

use super::local::{Goal, LocalSolver};
use super::moves::{Moves, Proposer};
use super::plan::{Heuristic, Landscape, Observer, Plan, Round};
use super::subproblems::{Optimum, Start, Subproblems};
use crate::search::archives::{diversity, knees};
use crate::search::dominance::{dominates, non_dominated};
use crate::search::scaling::scaled_columns;
use crate::search::{Random, Solution, indicators};

/// For two objectives: the most subproblems on each level, and its share of the budget.
const LEVELS: [(usize, f64); 3] = [(12, 0.4), (36, 0.35), (usize::MAX, 0.25)];
/// The ends of the front are also sought from points that have all variables at one of these.
const LEVELS_AT_ENDS: [f64; 4] = [0.0, 0.3, 0.6, 1.0];
/// So many random starts go with each even one.
const LATE_STARTS: usize = 3;
/// Continuation may go on past the budget by this share of it, to pass the last gains on.
const OVERRUN: f64 = 0.25;
/// The hops of one round.
const HOPS: usize = 24;
/// The share of their moves that are crossovers.
const CROSSOVER_SHARE: f64 = 0.5;
/// So many of the latest local optima serve as donors, whether they were the best or not.
const DONORS: usize = 100;
/// A cap lies this far above the point that it is taken from. That lets an objective that cannot
/// change stay where it is, in spite of the margin that a local solver keeps.
const CAP_SLACK: f64 = 4e-5;
/// The observer is heard after at most so many solves, or after those of about this cost.
const MAX_BATCH: usize = 160;
const BATCH_COST: u64 = 60_000_000;

/// Returns a front whose hypervolume is no less than that of `found`, also when `observer` breaks
/// off.
pub fn scalarize(
    problem: &dyn Moves,
    found: &[Solution],
    plan: &Plan,
    observer: &mut Observer,
) -> Vec<Solution> {
    // The search may have scored them with a penalty.
    let points: Vec<Vec<f64>> = found.iter().map(|old| problem.snapped(&old.x)).collect();
    let rescored = Solution::evaluate_all(problem, &points);
    let found = diversity::update(&[], &rescored, plan.capacity);
    let mut scalarization = Scalarization {
        problem,
        plan,
        observer,
        subproblems: Subproblems::new(problem),
        front: found.clone(),
        latest: Vec::new(),
        found,
        rng: plan.rng(),
        done: 0.0,
    };
    // Broken off or not, the front is the best so far.
    let _ = scalarization.run();
    scalarization.front
}

struct Scalarization<'a, 'o> {
    problem: &'a dyn Moves,
    plan: &'a Plan,
    observer: &'a mut Observer<'o>,
    subproblems: Subproblems<'a>,
    /// The search's front.
    found: Vec<Solution>,
    /// The result, were the refinement to stop now.
    front: Vec<Solution>,
    latest: Vec<Solution>,
    rng: Random,
    /// The share of the budget that is spent.
    done: f64,
}

impl Scalarization<'_, '_> {
    fn run(&mut self) -> ControlFlow<()> {
        self.find_ends()?;
        if !self.front.iter().all(Solution::is_feasible) {
            // Nothing feasible was found even without caps.
            return ControlFlow::Continue(());
        }
        if self.problem.objectives() == 2 {
            for (count, share) in LEVELS {
                let starts = self.spread(count.min(self.plan.capacity));
                self.solve(&starts)?;
                self.explore(share)?;
            }
        } else {
            let starts = self.cap_at_found();
            self.solve(&starts)?;
            self.explore(1.0)?;
        }
        let last = self.last_front();
        if self.is_no_worse_than_found(&last) {
            self.front = last;
        }
        self.done = 1.0;
        self.report()
    }

    /// On a smooth front, the subproblems' points alone are the most evenly spaced. Jumps make
    /// steps in a front, whose corners lie between the caps, so there every known point competes.
    fn last_front(&self) -> Vec<Solution> {
        let solved = self.subproblems.points();
        if self.problem.landscape() == Landscape::Smooth || self.problem.objectives() != 2 {
            return diversity::update(&[], &solved, self.plan.capacity);
        }
        let known = [&solved[..], &self.front, &self.latest, &self.found].concat();
        knees::thinned(&known, self.plan.capacity)
    }

    fn ends(&self) -> Vec<Goal> {
        let objectives = self.problem.objectives();
        let ends = (0..objectives).map(|objective| Goal::end(objective, objectives));
        ends.collect()
    }

    fn find_ends(&mut self) -> ControlFlow<()> {
        self.subproblems.replace(self.ends(), &self.found);
        let mut starts = self.subproblems.starts_at_best();
        for end in 0..self.problem.objectives() {
            for level in LEVELS_AT_ENDS {
                starts.extend(self.multistart(end, level));
            }
        }
        self.solve(&starts)
    }

    /// Starts with all variables at one level. The order of the drugs is hard to change later. So
    /// where there are jumps, each group of variables leads in turn, and the others begin at random.
    fn multistart(&mut self, subproblem: usize, level: f64) -> Vec<Start> {
        if !self.plan.uses(Heuristic::Multistart) {
            return Vec::new();
        }
        let even = vec![level; self.problem.variables()];
        let mut points = vec![even.clone()];
        if self.problem.landscape() != Landscape::Smooth && level > 0.0 {
            let groups = self.problem.groups();
            for leader in 0..LATE_STARTS {
                let mut late = even.clone();
                for (place, group) in groups.iter().enumerate() {
                    if place != leader || groups.len() == 1 {
                        let first = self.rng.random_range(group.clone());
                        late[group.start..first].fill(0.0);
                    }
                }
                points.push(late);
            }
        }
        let start = |x: &Vec<f64>| Start::cold(subproblem, self.problem.snapped(x));
        points.iter().map(start).collect()
    }

    /// For two objectives: makes `count` subproblems at equal distances along the front, and returns
    /// their starts.
    fn spread(&mut self, count: usize) -> Vec<Start> {
        let old = self.subproblems.optima();
        let caps = caps_along(&self.front, count);
        let mut goals = self.ends();
        goals.splice(1..1, caps.iter().map(|&cap| Goal::first_under(&[cap])));
        let known = [&self.front[..], &self.found].concat();
        self.subproblems.replace(goals, &known);

        if old.len() > 2 {
            let start = |(index, &cap): (usize, &f64)| self.start_between(index, cap, &old);
            return (1..).zip(&caps).map(start).collect();
        }
        // Only the ends have been refined, so the search's points are the nearer starts.
        let mut starts = self.subproblems.starts_at_best();
        // Among few variables, hops change the order of the drugs too, and more starts gain nothing.
        if self.subproblems.solver == LocalSolver::Multipliers {
            for (index, point) in self.subproblems.points().iter().enumerate() {
                let mean = point.x.iter().sum::<f64>() / point.x.len() as f64;
                starts.extend(self.multistart(index, mean));
            }
        }
        starts
    }

    /// The secant predictor of continuation: a blend of the optima on either side of `cap`.
    fn start_between(&self, index: usize, cap: f64, optima: &[Optimum]) -> Start {
        let within = optima.partition_point(|optimum| optimum.point.f[1] > cap);
        let below = &optima[within.min(optima.len() - 1)];
        let above = &optima[within.saturating_sub(1)];
        let [from, to] = [&above.point, &below.point];
        let span = from.f[1] - to.f[1];
        let share = if span > 0.0 {
            (from.f[1] - cap) / span
        } else {
            0.0
        };
        let nearer = if share < 0.5 { above } else { below };
        Start::near(index, self.problem.blended(&from.x, &to.x, share), nearer)
    }

    /// For other than two objectives: makes a subproblem of each of the search's points, and
    /// returns their starts.
    fn cap_at_found(&mut self) -> Vec<Start> {
        let mut goals = self.ends();
        let mut starts = Vec::new();
        for point in &self.found {
            let caps: Vec<f64> = point.f[1..].iter().map(|value| value + CAP_SLACK).collect();
            starts.push(Start::cold(goals.len(), point.x.to_vec()));
            goals.push(Goal::first_under(&caps));
        }
        self.subproblems.replace(goals, &self.front);
        starts
    }

    /// Spends `share` of the budget on rounds of continuation and basin hopping.
    fn explore(&mut self, share: f64) -> ControlFlow<()> {
        let budget = self.plan.budget(self.problem, self.problem.landscape());
        let began_at = self.subproblems.simulations;
        let done_before = self.done;
        let mut spent = 0.0;
        while spent < share + OVERRUN {
            let mut starts = Vec::new();
            if self.plan.uses(Heuristic::Continuation) {
                starts = self.subproblems.starts_from_neighbours();
            }
            if spent < share {
                let donors = [self.subproblems.points(), self.latest.clone()].concat();
                let proposer = Proposer::new(self.problem, self.plan, &donors, CROSSOVER_SHARE);
                starts.extend(
                    self.subproblems
                        .starts_by_hopping(HOPS, &proposer, &mut self.rng),
                );
            }
            if starts.is_empty() {
                break;
            }
            self.solve(&starts)?;
            spent = (self.subproblems.simulations - began_at) as f64 / budget as f64;
            self.done = done_before + spent.min(share);
        }
        ControlFlow::Continue(())
    }

    /// Works through `starts` in batches, so that the observer is heard from time to time.
    fn solve(&mut self, starts: &[Start]) -> ControlFlow<()> {
        for batch in starts.chunks(self.batch_size()) {
            self.latest.extend(self.subproblems.solve(batch));
            self.latest
                .drain(..self.latest.len().saturating_sub(DONORS));
            self.update_front();
            self.report()?;
        }
        ControlFlow::Continue(())
    }

    fn batch_size(&self) -> usize {
        const SQP_ITERATIONS: u64 = 10;
        if self.subproblems.solver == LocalSolver::Multipliers {
            return MAX_BATCH;
        }
        let of_solve = SQP_ITERATIONS * self.problem.variables() as u64 * self.problem.cost();
        ((BATCH_COST / of_solve) as usize).clamp(2, MAX_BATCH)
    }

    /// Merges the subproblems' points into the front. The search's points hold the places that none
    /// has taken yet.
    fn update_front(&mut self) {
        let best = self.subproblems.points();
        let merged = diversity::update(&self.front, &best, self.plan.capacity);
        if self.is_no_worse_than_found(&merged) {
            self.front = merged;
            return;
        }
        // Truncation lost hypervolume. Replacing points only by ones that dominate them cannot.
        let improved = self.front.iter().map(|old| {
            let better = best.iter().find(|new| dominates(new, old));
            better.unwrap_or(old)
        });
        self.front = non_dominated(improved);
    }

    fn is_no_worse_than_found(&self, front: &[Solution]) -> bool {
        let has_feasible = self.found.iter().all(Solution::is_feasible);
        !has_feasible || hypervolume(front) >= hypervolume(&self.found)
    }

    fn report(&mut self) -> ControlFlow<()> {
        (self.observer)(&Round {
            front: &self.front,
            evaluations: self.subproblems.evaluations,
            done: self.done,
        })
    }
}

fn hypervolume(front: &[Solution]) -> f64 {
    let points: Vec<&[f64]> = front.iter().map(Solution::objectives).collect();
    indicators::hypervolume(&points, indicators::REFERENCE)
}

/// The second objective at the places that cut a sorted front into equal lengths, so that there are
/// `count` with its ends. There are none if the front is a single point.
fn caps_along(front: &[Solution], count: usize) -> Vec<f64> {
    let columns = scaled_columns(front);
    let mut lengths = vec![0.0];
    for i in 1..front.len() {
        let across = columns[0][i] - columns[0][i - 1];
        let down = columns[1][i] - columns[1][i - 1];
        lengths.push(lengths[i - 1] + across.hypot(down));
    }
    let total = lengths[lengths.len() - 1];
    if total == 0.0 {
        return Vec::new();
    }
    let cap_at = |place: usize| {
        let wanted = total * place as f64 / (count - 1) as f64;
        let after = lengths.partition_point(|&length| length <= wanted);
        let before = after - 1;
        let share = (wanted - lengths[before]) / (lengths[after] - lengths[before]);
        front[before].f[1] + share * (front[after].f[1] - front[before].f[1])
    };
    (1..count - 1).map(cap_at).collect()
}

//! The subproblems of the ε-constraint method: where along the front to descend, from which
//! starts, and the best point found for each.

use std::sync::Arc;

use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::evaluator::Cost;
use super::goal::Goal;
use super::smooth::Smooth;
use super::sqp::descend;
use crate::search::dominance::non_dominated;
use crate::search::indicators::squared_distance;
use crate::search::scaling::scaled_columns;
use crate::search::{Random, Solution};

/// A gain in the scaled objective that makes a point worth trying further from.
const SIGNIFICANT_GAIN: f64 = 5e-5;
/// The most leaps in one round, over all subproblems.
const MAX_LEAPS: usize = 400;
/// A cap lies this far above the point that it is taken from. That lets an objective that cannot
/// change stay where it is, in spite of the margin that a descent keeps.
const CAP_SLACK: f64 = 4e-5;
/// How many subproblems an improvement is passed on to.
const NEIGHBOURS: usize = 2;
/// A front of two objectives has two ends. Their subproblems come first.
const ENDS: usize = 2;

/// One descent that is to be run.
pub struct Job {
    pub subproblem: usize,
    pub start: Arc<[f64]>,
}

impl Job {
    pub fn new(subproblem: usize, start: &[f64]) -> Self {
        Self {
            subproblem,
            start: start.into(),
        }
    }

    fn from_solution(subproblem: usize, start: &Solution) -> Self {
        Self {
            subproblem,
            start: Arc::clone(&start.x),
        }
    }
}

/// The real points that a job led to.
struct Finished {
    points: Vec<Solution>,
    cost: Cost,
}

struct Subproblem {
    goal: Goal,
    best: Option<Solution>,
    /// Whether the neighbours have yet to try its point.
    is_unshared: bool,
    /// Whether the leaps from its point have all been tried.
    has_leapt: bool,
}

impl Subproblem {
    /// Keeps `point` if it is the best so far within the limits and the caps.
    fn offer(&mut self, point: &Solution) {
        if !point.is_feasible() || !self.goal.admits(&point.f) {
            return;
        }
        let best_value = match &self.best {
            Some(best) => self.goal.value(&best.f),
            None => f64::INFINITY,
        };
        let gain = best_value - self.goal.value(&point.f);
        if gain > 0.0 {
            self.best = Some(point.clone());
        }
        if gain > SIGNIFICANT_GAIN {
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
    pub spent: Cost,
}

impl<'a> Subproblems<'a> {
    /// Only the ends of the front. `evaluations` have been spent already.
    pub fn new(problem: &'a dyn Smooth, found: &[Solution], evaluations: u64) -> Self {
        let mut subproblems = Self {
            problem,
            all: Vec::new(),
            known: found.to_vec(),
            spent: Cost {
                evaluations,
                work: 0,
            },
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
        };
        for point in &self.known {
            subproblem.offer(point);
        }
        // A point that was known already is no improvement to pass on.
        subproblem.is_unshared = false;
        self.all.push(subproblem);
        self.all.len() - 1
    }

    /// The best point of each subproblem that has one.
    pub fn best(&self) -> Vec<Solution> {
        self.all
            .iter()
            .filter_map(|subproblem| subproblem.best.clone())
            .collect()
    }

    /// For two objectives: replaces the capped subproblems, so that there are `count` with the
    /// ends, at equal distances along the known front.
    ///
    /// Returns descents to each from the old best points on either side of it.
    pub fn spread(&mut self, count: usize) -> Vec<Job> {
        let old = non_dominated(&self.best());
        self.all.truncate(ENDS);
        let mut jobs = Vec::new();
        for cap in even_caps(&self.known, count) {
            let index = self.add(Goal::first_under(&[cap]));
            let first_within = old.partition_point(|point| point.f[1] > cap);
            let either_side = first_within.saturating_sub(1)..old.len().min(first_within + 1);
            for point in &old[either_side] {
                jobs.push(Job::from_solution(index, point));
            }
        }
        jobs
    }

    /// For other than two objectives: adds a subproblem capped at each of `points`.
    ///
    /// Returns a descent to each from its point.
    pub fn cap_at(&mut self, points: &[Solution]) -> Vec<Job> {
        let mut jobs = Vec::with_capacity(points.len());
        for point in points {
            let caps: Vec<f64> = point.f[1..].iter().map(|value| value + CAP_SLACK).collect();
            let index = self.add(Goal::first_under(&caps));
            jobs.push(Job::from_solution(index, point));
        }
        jobs
    }

    /// Descents to each end of the front, from each of `starts` and from its best point.
    pub fn jobs_to_ends(&self, starts: &[Vec<f64>]) -> Vec<Job> {
        let mut jobs = Vec::new();
        for end in 0..self.problem.objectives() {
            for start in starts {
                jobs.push(Job::new(end, start));
            }
            if let Some(best) = &self.all[end].best {
                jobs.push(Job::from_solution(end, best));
            }
        }
        jobs
    }

    /// For two objectives: descents to each capped subproblem from the point of `found` that is
    /// nearest to its cap, and from that point with all its variables at their mean.
    pub fn jobs_from_search(&self, found: &[Solution]) -> Vec<Job> {
        let mut jobs = Vec::new();
        for (index, subproblem) in self.all.iter().enumerate().skip(ENDS) {
            let cap = subproblem.goal.caps[1];
            let distance = |point: &Solution| (point.f[1] - cap).abs();
            let nearest = found
                .iter()
                .min_by(|a, b| distance(a).total_cmp(&distance(b)));
            if let Some(nearest) = nearest {
                let variables = nearest.x.len();
                let mean = nearest.x.iter().sum::<f64>() / variables as f64;
                jobs.push(Job::from_solution(index, nearest));
                jobs.push(Job::new(index, &vec![mean; variables]));
            }
        }
        jobs
    }

    /// A descent to each subproblem from its own best point.
    pub fn jobs_from_best(&self) -> Vec<Job> {
        let mut jobs = Vec::new();
        for (index, subproblem) in self.all.iter().enumerate() {
            if let Some(best) = &subproblem.best {
                jobs.push(Job::from_solution(index, best));
            }
        }
        jobs
    }

    /// Descents from the leaps that have not been tried: all, or a sample if they are too many.
    pub fn take_leap_jobs(&mut self, rng: &mut Random) -> Vec<Job> {
        let most_each = MAX_LEAPS.div_ceil(self.all.len());
        let mut jobs = Vec::new();
        for (index, subproblem) in self.all.iter_mut().enumerate() {
            if subproblem.has_leapt {
                continue;
            }
            let mut leaps = match &subproblem.best {
                Some(best) => self.problem.leaps(&best.x),
                None => Vec::new(),
            };
            leaps.shuffle(rng);
            subproblem.has_leapt = leaps.len() <= most_each;
            for start in leaps.iter().take(most_each) {
                jobs.push(Job::new(index, start));
            }
        }
        jobs
    }

    /// Descents from each newly improved point to the subproblems nearest to it.
    pub fn take_sharing_jobs(&mut self) -> Vec<Job> {
        let mut jobs = Vec::new();
        for from in 0..self.all.len() {
            if !self.all[from].is_unshared {
                continue;
            }
            self.all[from].is_unshared = false;
            let Some(point) = &self.all[from].best else {
                continue;
            };
            let neighbours = if point.f.len() == 2 {
                self.neighbours_along_front(from)
            } else {
                self.neighbours_by_distance(from, point)
            };
            for to in neighbours {
                jobs.push(Job::from_solution(to, point));
            }
        }
        jobs
    }

    /// For two objectives: the subproblems before and after `from`.
    fn neighbours_along_front(&self, from: usize) -> Vec<usize> {
        // The front runs from the first end through the capped subproblems to the second.
        let mut order = vec![0];
        order.extend(ENDS..self.all.len());
        order.push(1);
        let place = order.iter().position(|&index| index == from).unwrap_or(0);
        let mut neighbours = Vec::new();
        if place > 0 {
            neighbours.push(order[place - 1]);
        }
        if let Some(&after) = order.get(place + 1) {
            neighbours.push(after);
        }
        neighbours
    }

    /// The other subproblems whose best points are nearest to `point` in the objectives.
    fn neighbours_by_distance(&self, from: usize, point: &Solution) -> Vec<usize> {
        let distance = |subproblem: &Subproblem| match &subproblem.best {
            Some(best) => squared_distance(&best.f, &point.f),
            None => f64::MAX,
        };
        let distances: Vec<f64> = self.all.iter().map(distance).collect();
        let mut others: Vec<usize> = (0..self.all.len()).filter(|&index| index != from).collect();
        others.sort_by(|&a, &b| distances[a].total_cmp(&distances[b]));
        others.truncate(NEIGHBOURS);
        others
    }

    /// Runs descents side by side. Their results are taken in the order of `jobs`, so that the
    /// number of threads makes no difference.
    pub fn run(&mut self, jobs: &[Job]) {
        let results: Vec<Finished> = jobs
            .par_iter()
            .with_max_len(1)
            .map(|job| self.run_one(job))
            .collect();
        let mut new_points = Vec::new();
        for finished in results {
            self.spent.evaluations += finished.cost.evaluations;
            self.spent.work += finished.cost.work;
            new_points.extend(finished.points);
        }
        // A descent may well end at a point that suits another subproblem better than its own.
        for subproblem in &mut self.all {
            for point in &new_points {
                subproblem.offer(point);
            }
        }
        if self.problem.objectives() == 2 {
            self.known = non_dominated(self.known.iter().chain(&new_points));
        }
    }

    fn run_one(&self, job: &Job) -> Finished {
        let descended = descend(self.problem, &self.all[job.subproblem].goal, &job.start);
        let real_points = match descended.best {
            Some(x) => self.problem.realize(x),
            None => Vec::new(),
        };
        let points = Solution::evaluate_all(self.problem, &real_points);
        let mut cost = descended.cost;
        cost.evaluations += points.len() as u64;
        Finished { points, cost }
    }
}

/// The second objective at `count` equally spaced places along a sorted front of two objectives,
/// less its two ends. There are none if the front is a single point.
fn even_caps(front: &[Solution], count: usize) -> Vec<f64> {
    let lengths = arc_lengths(front);
    let total = lengths[lengths.len() - 1];
    let mut caps = Vec::new();
    if total > 0.0 {
        for k in 1..count - 1 {
            let wanted = total * k as f64 / (count - 1) as f64;
            let after = lengths.partition_point(|&length| length <= wanted);
            let before = after - 1;
            let share = (wanted - lengths[before]) / (lengths[after] - lengths[before]);
            caps.push(front[before].f[1] + share * (front[after].f[1] - front[before].f[1]));
        }
    }
    caps
}

/// The distance along a sorted front from its first point to each, in two scaled objectives.
fn arc_lengths(front: &[Solution]) -> Vec<f64> {
    let columns = scaled_columns(front);
    let mut lengths = vec![0.0];
    for i in 1..front.len() {
        let across = columns[0][i] - columns[0][i - 1];
        let down = columns[1][i] - columns[1][i - 1];
        lengths.push(lengths[i - 1] + across.hypot(down));
    }
    lengths
}

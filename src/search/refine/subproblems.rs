//! The subproblems of the ε-constraint method: where along the front to descend, from which
//! starts, and the best point found for each.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::climb::{BOLD, Climb, WARY};
use super::goal::Goal;
use super::job::{Care, Descended, Job};
use super::method::Method;
use super::smooth::Smooth;
use crate::search::dominance::non_dominated;
use crate::search::indicators::squared_distance;
use crate::search::scaling::scaled_columns;
use crate::search::{Random, Solution};

/// A gain in the scaled objective that makes a point worth trying further from: after a descent by
/// SQP, and after one by multipliers, which does not go quite to its end.
const SIGNIFICANT_GAIN: f64 = 5e-5;
const SIGNIFICANT_ROUGH_GAIN: f64 = 3e-4;
/// A cap lies this far above the point that it is taken from. That lets an objective that cannot
/// change stay where it is, in spite of the margin that a descent keeps.
const CAP_SLACK: f64 = 4e-5;
/// Two points whose variables all differ by less than this are on one branch of local optima.
const ALIKE: f64 = 0.09;
/// How many subproblems an improvement is passed on to.
const NEIGHBOURS: usize = 2;
/// A front of two objectives has two ends. Their subproblems come first.
const ENDS: usize = 2;

/// Which leaps from a point get a descent.
#[derive(Clone, Copy)]
pub struct Leaping {
    pub count: usize,
    /// What they must promise at least. A promise can be too low, so this may be negative.
    pub least_gain: f64,
}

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
}

impl Subproblem {
    /// Keeps `point` if it is the best so far within the limits and the caps.
    fn offer(&mut self, optimum: &Optimum, significant_gain: f64) {
        let point = &optimum.point;
        if !point.is_feasible() || !self.goal.admits(&point.f) {
            return;
        }
        let best_value = match &self.best {
            Some(best) => self.goal.value(&best.point.f),
            None => f64::INFINITY,
        };
        let gain = best_value - self.goal.value(&point.f);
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

    /// For two objectives: replaces the capped subproblems, so that there are `count` with the
    /// ends, at equal distances along the known front.
    ///
    /// Returns descents to each from the old best points on either side of it.
    pub fn spread(&mut self, count: usize) -> Vec<Job> {
        let mut old: Vec<Optimum> = self.all.iter().filter_map(|own| own.best.clone()).collect();
        old.sort_by(|a, b| b.point.f[1].total_cmp(&a.point.f[1]));
        old.dedup_by(|a, b| a.point == b.point);
        self.all.truncate(ENDS);
        let mut jobs = Vec::new();
        for cap in even_caps(&self.known, count) {
            let index = self.add(Goal::first_under(&[cap]));
            let first_within = old.partition_point(|optimum| optimum.point.f[1] > cap);
            let either_side = first_within.saturating_sub(1)..old.len().min(first_within + 1);
            jobs.extend(
                old[either_side]
                    .iter()
                    .map(|optimum| optimum.own_job(index)),
            );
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
            jobs.push(Job::cold(index, &point.x));
        }
        jobs
    }

    /// Descents to each end of the front, from each of `starts` and from its best point.
    pub fn jobs_to_ends(&self, starts: &[Vec<f64>]) -> Vec<Job> {
        let mut jobs = Vec::new();
        for end in 0..self.problem.objectives() {
            for start in starts {
                jobs.push(Job::cold(end, start));
            }
            if let Some(best) = &self.all[end].best {
                jobs.push(best.own_job(end));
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
                jobs.push(Job::cold(index, &nearest.x));
                jobs.push(Job::cold(index, &vec![mean; variables]));
            }
        }
        jobs
    }

    /// A descent to each subproblem from what `change` makes of its best point.
    pub fn jobs_from_best(&self, mut change: impl FnMut(&[f64]) -> Vec<f64>) -> Vec<Job> {
        let mut jobs = Vec::new();
        for (index, subproblem) in self.all.iter().enumerate() {
            if let Some(best) = &subproblem.best {
                jobs.push(best.job(index, change(&best.point.x).into()));
            }
        }
        jobs
    }

    /// Descents from the most promising leaps of each point whose leaps have not been tried.
    pub fn take_leap_jobs(&mut self, leaping: Leaping, rng: &mut Random) -> Vec<Job> {
        let problem = self.problem;
        let seed: u64 = rng.random();
        let leap = |(index, subproblem): (usize, &mut Subproblem)| {
            let has_leapt = std::mem::replace(&mut subproblem.has_leapt, true);
            let best = subproblem.best.as_ref().filter(|_| !has_leapt)?;
            let mut rng = Random::seed_from_u64(seed ^ index as u64);
            let goal = &subproblem.goal;
            let (leaps, spent) = Climb::from(
                problem,
                goal,
                &best.point.x,
                &best.multipliers,
                BOLD,
                &mut rng,
            );
            let promising = leaps
                .into_iter()
                .filter(|leap| leap.gain > leaping.least_gain);
            let jobs = promising
                .take(leaping.count)
                .map(|leap| best.job(index, leap.x.into()));
            Some((jobs.collect::<Vec<_>>(), spent))
        };
        let subproblems = self.all.par_iter_mut().enumerate().with_max_len(1);
        let (jobs, spent): (Vec<_>, Vec<u64>) = subproblems.filter_map(leap).unzip();
        self.evaluations += spent.iter().sum::<u64>();
        jobs.into_iter().flatten().collect()
    }

    /// Gives each of `jobs` a glance, and returns a descent from the best for each subproblem.
    pub fn winners(&mut self, mut jobs: Vec<Job>) -> Vec<Job> {
        for job in &mut jobs {
            job.care = Care::Glance;
        }
        let mut leaders: Vec<Option<(f64, Job)>> = self.all.iter().map(|_| None).collect();
        for (job, descended) in jobs.iter().zip(self.descend(&jobs)) {
            let Some((x, value)) = descended.best else {
                continue;
            };
            let leader = &mut leaders[job.subproblem];
            if leader.as_ref().is_none_or(|(best, _)| value < *best) {
                let multipliers = descended.multipliers.into();
                *leader = Some((
                    value,
                    Job {
                        multipliers,
                        ..Job::cold(job.subproblem, &x)
                    },
                ));
            }
        }
        leaders.into_iter().flatten().map(|(_, job)| job).collect()
    }

    fn descend(&mut self, jobs: &[Job]) -> Vec<Descended> {
        let goals = jobs.iter().map(|job| &self.all[job.subproblem].goal);
        let descents = self
            .method
            .run(self.problem, &goals.zip(jobs).collect::<Vec<_>>());
        self.evaluations += descents.iter().map(|own| own.evaluations).sum::<u64>();
        descents
    }

    /// A descent from each of `points`, to the subproblem whose best is nearest to it.
    pub fn jobs_near(&self, points: &[Solution]) -> Vec<Job> {
        let job = |point: &Solution| {
            let nearest = self.by_distance(point).into_iter().next();
            Job::cold(nearest.unwrap_or(0), &point.x)
        };
        points.iter().map(job).collect()
    }

    /// The value at the first end of the front.
    pub fn value_at_end(&self) -> Option<f64> {
        let end = &self.all[0];
        Some(end.goal.value(&end.best.as_ref()?.point.f))
    }

    /// Descents of the utmost care to the first end, from its point and from its best leaps.
    pub fn jobs_to_sharpen_end(&mut self, leaps: usize, rng: &mut Random) -> Vec<Job> {
        let Subproblem {
            goal,
            best: Some(best),
            ..
        } = &self.all[0]
        else {
            return Vec::new();
        };
        let mut starts = vec![Arc::clone(&best.point.x)];
        for stiffening in [BOLD, WARY] {
            let (found, spent) = Climb::from(
                self.problem,
                goal,
                &best.point.x,
                &best.multipliers,
                stiffening,
                rng,
            );
            self.evaluations += spent;
            let found = found.into_iter().map(|leap| Arc::from(leap.x));
            let new: Vec<_> = found
                .filter(|x| !starts.contains(x))
                .take(leaps / 2)
                .collect();
            starts.extend(new);
        }
        let job = |start| Job {
            care: Care::Utmost,
            ..best.job(0, start)
        };
        starts.into_iter().map(job).collect()
    }

    /// Whether any point has been improved since its neighbours last tried it.
    pub fn have_gained(&self) -> bool {
        self.all.iter().any(|subproblem| subproblem.is_unshared)
    }

    /// Descents from each newly improved point to the subproblems nearest to it.
    pub fn take_sharing_jobs(&mut self) -> Vec<Job> {
        let mut jobs = Vec::new();
        for from in 0..self.all.len() {
            if !self.all[from].is_unshared {
                continue;
            }
            self.all[from].is_unshared = false;
            let Some(best) = &self.all[from].best else {
                continue;
            };
            let neighbours = if best.point.f.len() == 2 {
                self.neighbours_along_front(from)
            } else {
                let others = self.by_distance(&best.point).into_iter();
                others
                    .filter(|&other| other != from)
                    .take(NEIGHBOURS)
                    .collect()
            };
            for to in neighbours
                .into_iter()
                .filter(|&to| !self.is_on_branch_of(to, best))
            {
                jobs.push(best.own_job(to));
            }
        }
        jobs
    }

    /// Whether a subproblem has descended to a point so like `optimum` that a descent from that
    /// would only find it again.
    fn is_on_branch_of(&self, subproblem: usize, optimum: &Optimum) -> bool {
        let Some(own) = &self.all[subproblem].best else {
            return false;
        };
        let mut pairs = own.point.x.iter().zip(&*optimum.point.x);
        let is_own = !own.multipliers.is_empty() && own.point != optimum.point;
        is_own && self.method == Method::Sqp && pairs.all(|(a, b)| (a - b).abs() < ALIKE)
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

    /// The subproblems, from that whose best point is nearest to `point` in the objectives.
    fn by_distance(&self, point: &Solution) -> Vec<usize> {
        let distance = |subproblem: &Subproblem| match &subproblem.best {
            Some(best) => squared_distance(&best.point.f, &point.f),
            None => f64::MAX,
        };
        let distances: Vec<f64> = self.all.iter().map(distance).collect();
        let mut order: Vec<usize> = (0..self.all.len()).collect();
        order.sort_by(|&a, &b| distances[a].total_cmp(&distances[b]));
        order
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
        let lots = points.par_chunks(problem.width());
        let points: Vec<_> = lots
            .flat_map_iter(|lot| Solution::evaluate_all(problem, lot))
            .collect();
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

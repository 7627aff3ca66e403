//! Refining a front with gradients: the first objective is minimized under caps on the others.
//!
//! Each set of caps is a station that holds the best point found for it. A descent finds only a local optimum, so
//! stations are started from the search's points, from each other, and from shuffles of their own points.

mod qp;
mod sqp;
mod stations;

use std::ops::ControlFlow;

use rand::{RngExt, SeedableRng};

use super::archives::diversity;
use super::dominance::dominates;
use super::{Problem, Random, Settings, Solution, indicators, operators};
use stations::{Job, Stations};

/// Stations of the first pass, in which the local optima are explored.
const COARSE: usize = 24;
/// Rounds in which each coarse station tries a shuffle of its point.
const SHUFFLES: usize = 6;
const LEAP_ROUNDS: usize = 6;
/// The most work, in about nanoseconds of one core, by the end of the exploring and in all. Usual problems need a
/// hundredth of it.
const WORK: [u64; 2] = [15_000_000_000, 40_000_000_000];
/// The work between two words to the observer.
const LOT_WORK: u64 = 200_000_000;

/// A problem whose objectives and limits are smooth, or can be made so.
pub trait Smooth: Problem {
    /// For each point, a row of its objectives, any facets, and a value for each limit, which holds if that is 0 or less.
    fn measure(&self, points: &[Vec<f64>]) -> Vec<f64>;

    /// About how many nanoseconds one point takes to measure.
    fn effort(&self) -> u64;

    /// An objective that is the greatest of several smooth values, and the number of these. A cap goes on each.
    fn facets(&self) -> Option<(usize, usize)>;

    /// How far each variable of `x` can move without a jump.
    fn bounds(&self, x: &[f64]) -> Vec<[f64; 2]>;

    /// Points near `x` that no descent from it can reach, because a jump lies between.
    fn leaps(&self, x: &[f64]) -> Vec<Vec<f64>>;

    /// The real points that come nearest to one of the smooth problem.
    fn realize(&self, x: Vec<f64>) -> Vec<Vec<f64>>;
}

/// How a refinement stands.
pub struct Round<'a> {
    pub front: &'a [Solution],
    pub evaluations: u64,
    /// From 0 to 1.
    pub done: f64,
}

/// Returns a front whose hypervolume is no less than that of `found`, also when `observer` breaks off; and whether
/// the limit on work cut it short.
pub fn refine(
    problem: &dyn Smooth,
    found: &[Solution],
    settings: &Settings,
    observer: &mut dyn FnMut(&Round) -> ControlFlow<()>,
) -> (Vec<Solution>, bool) {
    // The search may have scored them with a penalty.
    let points: Vec<Vec<f64>> = found.iter().map(|solution| solution.x.to_vec()).collect();
    let found = diversity::update(
        &[],
        &Solution::evaluate_all(problem, &points),
        settings.population,
    );
    let mut refinement = Refinement {
        stations: Stations::new(problem, &found, points.len() as u64),
        rng: Random::seed_from_u64(settings.seed ^ 0x5eed),
        front: found.clone(),
        found,
        capacity: settings.population,
        problem,
        observer,
        done: 0.0,
        most_work: WORK[0],
        cut_short: false,
        jobs_done: 0,
    };
    // Broken off or not, the front is the best so far.
    let _ = refinement.run();
    (refinement.front, refinement.cut_short)
}

/// One descent from `start` in the first objective alone: a feasible point if it meets any, and the evaluations spent.
pub fn first_end(problem: &dyn Smooth, start: &[f64]) -> (Option<Vec<f64>>, u64) {
    let (point, cost) = sqp::descend(problem, &sqp::Goal::end(0, problem.objectives()), start);
    (point, cost.evaluations)
}

struct Refinement<'a> {
    problem: &'a dyn Smooth,
    observer: &'a mut dyn FnMut(&Round) -> ControlFlow<()>,
    stations: Stations<'a>,
    found: Vec<Solution>,
    front: Vec<Solution>,
    capacity: usize,
    rng: Random,
    done: f64,
    most_work: u64,
    cut_short: bool,
    jobs_done: u64,
}

impl Refinement<'_> {
    fn run(&mut self) -> ControlFlow<()> {
        let n = self.problem.variables();
        let starts = [0.0, 0.3, 0.6, 1.0].map(|level| vec![level; n]);
        self.round(&self.stations.ends_from(&starts), 0.05)?;
        if !self.front.iter().all(Solution::is_feasible) {
            return self.round(&[], 1.0);
        }
        if self.problem.objectives() == 2 {
            self.stations.spread(COARSE);
            self.round(&self.stations.fresh_starts(&self.found), 0.15)?;
            self.share(0.2)?;
            self.leap(0.25)?;
            for shuffle in 1..=SHUFFLES {
                let done = 0.25 + 0.4 * shuffle as f64 / SHUFFLES as f64;
                let jobs = self.shuffles();
                self.round(&jobs, f64::midpoint(self.done, done))?;
                self.share(done)?;
            }
            self.most_work = WORK[1];
            let jobs = self.stations.spread(self.capacity);
            self.round(&jobs, 0.8)?;
        } else {
            self.most_work = WORK[1];
            let jobs = self.stations.under(&self.found);
            self.round(&jobs, 0.6)?;
        }
        self.share(0.85)?;
        self.leap(0.99)?;
        self.report(1.0, true)
    }

    /// Passes each improvement on to the neighbouring stations, until none is left.
    fn share(&mut self, done: f64) -> ControlFlow<()> {
        loop {
            let jobs = self.stations.news();
            if jobs.is_empty() {
                return ControlFlow::Continue(());
            }
            self.round(&jobs, f64::midpoint(self.done, done))?;
        }
    }

    /// Tries the leaps from each station's point, and again from any that improves.
    fn leap(&mut self, done: f64) -> ControlFlow<()> {
        for _ in 0..LEAP_ROUNDS {
            let jobs = self.stations.leaps(&mut self.rng);
            self.round(&jobs, self.done + (done - self.done) / 4.0)?;
            self.share(self.done + (done - self.done) / 8.0)?;
        }
        ControlFlow::Continue(())
    }

    /// Each station's point with two variables of a group exchanged, and some others drawn afresh.
    fn shuffles(&mut self) -> Vec<Job> {
        let (groups, rng) = (self.problem.groups(), &mut self.rng);
        self.stations.restarts(|x| {
            let group = operators::pick(&groups, rng).clone();
            let first = rng.random_range(group.clone());
            let unlike: Vec<usize> = group.filter(|&j| (x[j] - x[first]).abs() > 0.05).collect();
            if !unlike.is_empty() {
                x.swap(first, *operators::pick(&unlike, rng));
            }
            let redrawn = rng.random_range(0..x.len());
            x[redrawn] = rng.random();
        })
    }

    /// Works through `jobs` in lots, so that the observer is heard from time to time.
    fn round(&mut self, jobs: &[Job], done: f64) -> ControlFlow<()> {
        let (start, mut rest) = (self.done, jobs);
        while !rest.is_empty() {
            if self.stations.spent.work >= self.most_work {
                self.cut_short = true;
                break;
            }
            let usual = self.stations.spent.work / self.jobs_done.max(1);
            let size = if self.jobs_done == 0 {
                2
            } else {
                (LOT_WORK / usual.max(1)).clamp(2, 64)
            };
            let lot = rest
                .split_off(..rest.len().min(size as usize))
                .unwrap_or_default();
            self.stations.work(lot);
            self.jobs_done += lot.len() as u64;
            self.report(
                done - (done - start) * rest.len() as f64 / jobs.len() as f64,
                false,
            )?;
        }
        ControlFlow::Continue(())
    }

    fn report(&mut self, done: f64, last: bool) -> ControlFlow<()> {
        let volume = |front: &[Solution]| {
            indicators::hypervolume(
                &front.iter().map(Solution::objectives).collect::<Vec<_>>(),
                indicators::REFERENCE,
            )
        };
        let best = self.stations.best();
        // Until the end, the search's points hold the places that no station has taken yet.
        let even = last.then(|| diversity::update(&[], &best, self.capacity));
        let mixed = || diversity::update(&self.front, &best, self.capacity);
        let outdone = || {
            let better = |old: &Solution| {
                best.iter()
                    .find(|new| dominates(new, old))
                    .unwrap_or(old)
                    .clone()
            };
            diversity::update(
                &[],
                &self.front.iter().map(better).collect::<Vec<_>>(),
                self.capacity,
            )
        };
        let least = if self.found.iter().all(Solution::is_feasible) {
            volume(&self.found)
        } else {
            0.0
        };
        let good = |front: &Vec<Solution>| volume(front) >= least;
        self.front = even
            .filter(good)
            .or_else(|| Some(mixed()).filter(good))
            .unwrap_or_else(outdone);
        self.done = done;
        (self.observer)(&Round {
            front: &self.front,
            evaluations: self.stations.spent.evaluations,
            done,
        })
    }
}

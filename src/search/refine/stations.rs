//! Where along the front to descend, and the best point found at each such place.

use std::sync::Arc;

use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::Smooth;
use super::sqp::{Cost, Goal, descend};
use crate::search::archives::scaled_columns;
use crate::search::dominance::non_dominated;
use crate::search::indicators::squared_distance;
use crate::search::{Objectives, Random, Solution};

/// A gain in the scaled objective that is worth passing on to the neighbours.
const NEWS: f64 = 5e-5;
/// The most leaps in one round, over all stations.
const LEAPS: usize = 400;

/// One descent: a station, and where to start.
pub type Job = (usize, Arc<[f64]>);

struct Station {
    goal: Goal,
    best: Option<Solution>,
    /// Whether the neighbours have yet to try its point.
    has_news: bool,
    /// Whether the leaps from its point have all been tried.
    has_leapt: bool,
}

impl Station {
    fn offer(&mut self, point: &Solution) {
        let value = self
            .best
            .as_ref()
            .map_or(f64::INFINITY, |best| self.goal.value(&best.f));
        let gain = value - self.goal.value(&point.f);
        if point.is_feasible() && self.goal.admits(&point.f) && gain > 0.0 {
            self.has_news |= gain > NEWS;
            self.has_leapt &= gain <= NEWS;
            self.best = Some(point.clone());
        }
    }
}

pub struct Stations<'a> {
    problem: &'a dyn Smooth,
    /// First the end of the front in each objective, then the capped ones.
    all: Vec<Station>,
    /// Every point known that no other dominates.
    known: Vec<Solution>,
    pub spent: Cost,
}

impl<'a> Stations<'a> {
    pub fn new(problem: &'a dyn Smooth, found: &[Solution], evaluations: u64) -> Self {
        let mut stations = Self {
            problem,
            all: Vec::new(),
            known: found.to_vec(),
            spent: Cost {
                evaluations,
                work: 0,
            },
        };
        for objective in 0..problem.objectives() {
            stations.add(Goal::end(objective, problem.objectives()));
        }
        stations
    }

    fn add(&mut self, goal: Goal) -> usize {
        let mut station = Station {
            goal,
            best: None,
            has_news: false,
            has_leapt: false,
        };
        self.known.iter().for_each(|point| station.offer(point));
        self.all.push(Station {
            has_news: false,
            ..station
        });
        self.all.len() - 1
    }

    pub fn best(&self) -> Vec<Solution> {
        self.all
            .iter()
            .filter_map(|station| station.best.clone())
            .collect()
    }

    fn own_start(&self, index: usize) -> Option<Job> {
        self.all[index]
            .best
            .as_ref()
            .map(|best| (index, Arc::clone(&best.x)))
    }

    /// Descents to each end of the front, from its best point and from each of `starts`.
    pub fn ends_from(&self, starts: &[Vec<f64>]) -> Vec<Job> {
        let from = |end: usize| {
            starts
                .iter()
                .map(move |x| (end, x.as_slice().into()))
                .chain(self.own_start(end))
        };
        (0..self.problem.objectives()).flat_map(from).collect()
    }

    /// For two objectives: puts `count` stations, ends included, at equal distances along the known front.
    /// Returns descents to each from the points of the old stations on either side of it.
    pub fn spread(&mut self, count: usize) -> Vec<Job> {
        let old = non_dominated(&self.best());
        self.all.truncate(2);
        let columns = scaled_columns(self.known.iter());
        let mut lengths = vec![0.0];
        for i in 1..self.known.len() {
            lengths.push(
                lengths[i - 1]
                    + (columns[0][i] - columns[0][i - 1]).hypot(columns[1][i] - columns[1][i - 1]),
            );
        }
        let (total, mut jobs) = (lengths[lengths.len() - 1], Vec::new());
        for place in (1..count - 1)
            .filter(|_| total > 0.0)
            .map(|k| total * k as f64 / (count - 1) as f64)
        {
            let after = lengths.partition_point(|&length| length <= place);
            let share = (place - lengths[after - 1]) / (lengths[after] - lengths[after - 1]);
            let cap = self.known[after - 1].f[1]
                + share * (self.known[after].f[1] - self.known[after - 1].f[1]);
            let index = self.add(Goal {
                objective: 0,
                caps: Objectives::from_slice(&[f64::INFINITY, cap]),
            });
            let side = old.partition_point(|point| point.f[1] > cap);
            jobs.extend(
                old[side.saturating_sub(1)..old.len().min(side + 1)]
                    .iter()
                    .map(|point| (index, Arc::clone(&point.x))),
            );
        }
        jobs
    }

    /// For more objectives: one station under each of `points`, and a descent from it.
    pub fn under(&mut self, points: &[Solution]) -> Vec<Job> {
        let job = |point: &Solution| {
            // The slack lets an objective that cannot change stay where it is.
            let mut caps: Objectives = point.f.iter().map(|value| value + 4e-5).collect();
            caps[0] = f64::INFINITY;
            (self.add(Goal { objective: 0, caps }), Arc::clone(&point.x))
        };
        points.iter().map(job).collect()
    }

    /// Descents from the nearest of the search's points, and from a point that has all variables alike.
    pub fn fresh_starts(&self, found: &[Solution]) -> Vec<Job> {
        let mut jobs = Vec::new();
        for (index, station) in self.all.iter().enumerate().skip(2) {
            let distance = |point: &&Solution| (point.f[1] - station.goal.caps[1]).abs();
            if let Some(nearest) = found
                .iter()
                .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            {
                let mean = nearest.x.iter().sum::<f64>() / nearest.x.len() as f64;
                jobs.extend([
                    (index, Arc::clone(&nearest.x)),
                    (index, vec![mean; nearest.x.len()].into()),
                ]);
            }
        }
        jobs
    }

    /// A descent to each station from its own point, changed by `change`.
    pub fn restarts(&self, mut change: impl FnMut(&mut [f64])) -> Vec<Job> {
        let changed = |(index, x): Job| {
            let mut x = x.to_vec();
            change(&mut x);
            (index, x.into())
        };
        (0..self.all.len())
            .filter_map(|index| self.own_start(index))
            .map(changed)
            .collect()
    }

    /// Descents from the leaps that have not been tried: all of them, or a sample if they are too many.
    pub fn leaps(&mut self, rng: &mut Random) -> Vec<Job> {
        let each = LEAPS.div_ceil(self.all.len());
        let mut jobs = Vec::new();
        for (index, station) in self
            .all
            .iter_mut()
            .enumerate()
            .filter(|(_, station)| !station.has_leapt)
        {
            let mut leaps = station
                .best
                .as_ref()
                .map_or_else(Vec::new, |best| self.problem.leaps(&best.x));
            leaps.shuffle(rng);
            station.has_leapt = leaps.len() <= each;
            jobs.extend(leaps.into_iter().take(each).map(|x| (index, x.into())));
        }
        jobs
    }

    /// Descents from each newly improved point to the two stations nearest to it.
    pub fn news(&mut self) -> Vec<Job> {
        let mut jobs = Vec::new();
        for from in 0..self.all.len() {
            if std::mem::take(&mut self.all[from].has_news)
                && let Some(point) = &self.all[from].best
            {
                jobs.extend(
                    self.neighbours(from, point)
                        .into_iter()
                        .map(|to| (to, Arc::clone(&point.x))),
                );
            }
        }
        jobs
    }

    fn neighbours(&self, from: usize, point: &Solution) -> Vec<usize> {
        let count = self.all.len();
        if point.f.len() == 2 {
            // The line runs from the first end through the capped stations to the second.
            let line: Vec<usize> = std::iter::once(0).chain(2..count).chain([1]).collect();
            let place = line.iter().position(|&index| index == from).unwrap_or(0);
            return [place.wrapping_sub(1), place + 1]
                .iter()
                .filter_map(|&place| line.get(place).copied())
                .collect();
        }
        let distance = |index: usize| {
            self.all[index]
                .best
                .as_ref()
                .map_or(f64::MAX, |best| squared_distance(&best.f, &point.f))
        };
        let mut others: Vec<(f64, usize)> = (0..count)
            .filter(|&to| to != from)
            .map(|to| (distance(to), to))
            .collect();
        others.sort_by(|a, b| a.0.total_cmp(&b.0));
        others.iter().take(2).map(|other| other.1).collect()
    }

    /// Runs descents side by side, then takes in their results in order, whatever order they finished in.
    pub fn work(&mut self, jobs: &[Job]) {
        let descent = |(index, start): &Job| {
            let (x, cost) = descend(self.problem, &self.all[*index].goal, start);
            let points = Solution::evaluate_all(
                self.problem,
                &x.map_or_else(Vec::new, |x| self.problem.realize(x)),
            );
            (
                Cost {
                    evaluations: cost.evaluations + points.len() as u64,
                    ..cost
                },
                points,
            )
        };
        let results: Vec<(Cost, Vec<Solution>)> =
            jobs.par_iter().with_max_len(1).map(descent).collect();
        for (cost, points) in &results {
            self.spent.evaluations += cost.evaluations;
            self.spent.work += cost.work;
            // A descent may well end at a point that suits another station better than its own.
            self.all
                .iter_mut()
                .for_each(|station| points.iter().for_each(|point| station.offer(point)));
        }
        if self.problem.objectives() == 2 {
            self.known = non_dominated(
                self.known
                    .iter()
                    .chain(results.iter().flat_map(|result| &result.1)),
            );
        }
    }
}

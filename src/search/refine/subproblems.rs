//! The subproblems of the ε-constraint method, the best point of each, and the starts for solves.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::hopping::{Basin, Screening};
use super::local::{Goal, LocalSolver, Nlp};
use super::moves::{Moves, Proposer, place_to_improve};
use crate::search::indicators::squared_distance;
use crate::search::{Random, Solution};

/// A gain in the scaled objective that is worth passing on to the neighbours.
const SIGNIFICANT_GAIN: f64 = 1e-4;
/// A hop is solved from unless it promises a greater loss than this.
const BEARABLE_LOSS: f64 = 0.01;
/// A gradient by the adjoint method costs about so many simulations.
const ADJOINT_COST: u64 = 7;

/// A point, with the multipliers of the solve that found it, if one did.
#[derive(Clone)]
pub struct Optimum {
    pub point: Solution,
    multipliers: Arc<[f64]>,
}

/// Where a local solver is to begin on a subproblem.
pub struct Start {
    subproblem: usize,
    x: Vec<f64>,
    multipliers: Arc<[f64]>,
}

impl Start {
    pub fn cold(subproblem: usize, x: Vec<f64>) -> Self {
        Self {
            subproblem,
            x,
            multipliers: Arc::default(),
        }
    }

    /// At `x`, which is near `optimum`.
    pub fn near(subproblem: usize, x: Vec<f64>, optimum: &Optimum) -> Self {
        Self {
            subproblem,
            x,
            multipliers: Arc::clone(&optimum.multipliers),
        }
    }
}

struct Subproblem {
    goal: Goal,
    best: Option<Optimum>,
    /// Whether the neighbours have yet to try its point.
    has_news: bool,
    /// Where solves have begun since its last significant gain.
    tried: Vec<Basin>,
}

impl Subproblem {
    fn best_value(&self) -> f64 {
        match &self.best {
            Some(best) => self.goal.value(&best.point.f),
            None => f64::INFINITY,
        }
    }

    /// Keeps `optimum` if it is the best so far within the limits and the caps.
    fn offer(&mut self, optimum: &Optimum) {
        let point = &optimum.point;
        if !point.is_feasible() || !self.goal.admits(&point.f) {
            return;
        }
        let gain = self.best_value() - self.goal.value(&point.f);
        if gain > 0.0 {
            self.best = Some(optimum.clone());
        }
        if gain > SIGNIFICANT_GAIN {
            self.has_news = true;
            self.tried.clear();
        }
    }

    /// Notes that a solve begins at `x`. False if that would only repeat an earlier one.
    fn try_from(&mut self, problem: &dyn Moves, x: &[f64]) -> bool {
        let is_new = !self.tried.iter().any(|basin| basin.contains(x));
        if is_new {
            self.tried.push(Basin::around(x, problem.bounds(x)));
        }
        is_new
    }
}

pub struct Subproblems<'a> {
    problem: &'a dyn Moves,
    /// With two objectives they are in order along the front, from the first objective's end.
    all: Vec<Subproblem>,
    pub solver: LocalSolver,
    pub evaluations: u64,
    /// The same, with each adjoint counted as the simulations that it costs.
    pub simulations: u64,
}

impl<'a> Subproblems<'a> {
    pub fn new(problem: &'a dyn Moves) -> Self {
        Self {
            problem,
            all: Vec::new(),
            solver: LocalSolver::for_problem(problem),
            evaluations: 0,
            simulations: 0,
        }
    }

    /// Replaces the subproblems. Each begins with the best that suits it, of the old optima and of
    /// the points that are `known`.
    pub fn replace(&mut self, goals: Vec<Goal>, known: &[Solution]) {
        let mut optima = self.optima();
        optima.extend(known.iter().map(|point| Optimum {
            point: point.clone(),
            multipliers: Arc::default(),
        }));
        self.all.clear();
        for goal in goals {
            let mut subproblem = Subproblem {
                goal,
                best: None,
                has_news: false,
                tried: Vec::new(),
            };
            for optimum in &optima {
                subproblem.offer(optimum);
            }
            self.all.push(subproblem);
        }
    }

    /// That of each subproblem that has one.
    pub fn optima(&self) -> Vec<Optimum> {
        let all = self.all.iter();
        all.filter_map(|subproblem| subproblem.best.clone())
            .collect()
    }

    pub fn points(&self) -> Vec<Solution> {
        let optima = self.optima().into_iter();
        optima.map(|optimum| optimum.point).collect()
    }

    /// A start for each subproblem at its best point.
    pub fn starts_at_best(&self) -> Vec<Start> {
        let start = |(index, subproblem): (usize, &Subproblem)| {
            let best = subproblem.best.as_ref()?;
            Some(Start::near(index, best.point.x.to_vec(), best))
        };
        self.all.iter().enumerate().filter_map(start).collect()
    }

    /// Continuation: each point that has gained becomes a start for the subproblems beside it.
    pub fn starts_from_neighbours(&mut self) -> Vec<Start> {
        let mut starts = Vec::new();
        for from in 0..self.all.len() {
            let has_news = std::mem::take(&mut self.all[from].has_news);
            let Some(best) = self.all[from].best.clone().filter(|_| has_news) else {
                continue;
            };
            for to in self.neighbours(from, &best.point) {
                let neighbour = &mut self.all[to];
                if let Some(solved) = neighbour.best.clone()
                    && solved.point != best.point
                {
                    neighbour.try_from(self.problem, &solved.point.x);
                }
                if neighbour.try_from(self.problem, &best.point.x) {
                    starts.push(Start::near(to, best.point.x.to_vec(), &best));
                }
            }
        }
        starts
    }

    /// The two subproblems beside the one at `index`, whose best is `point`.
    fn neighbours(&self, index: usize, point: &Solution) -> Vec<usize> {
        let mut others: Vec<usize> = (0..self.all.len()).filter(|&i| i != index).collect();
        if point.f.len() == 2 {
            others.retain(|other| other.abs_diff(index) == 1);
            return others;
        }
        let distance = |other: usize| match &self.all[other].best {
            Some(best) => squared_distance(&best.point.f, &point.f),
            None => f64::MAX,
        };
        others.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)));
        others.truncate(2);
        others
    }

    /// Basin hopping: up to `count` starts, each a promising move from a subproblem's best point.
    pub fn starts_by_hopping(
        &mut self,
        count: usize,
        proposer: &Proposer,
        rng: &mut Random,
    ) -> Vec<Start> {
        let draw = |_| (place_to_improve(self.all.len(), rng), rng.random());
        let drawn: Vec<(usize, u64)> = (0..count).map(draw).collect();
        let screen = |(index, seed): (usize, u64)| {
            let Subproblem {
                goal, best, tried, ..
            } = &self.all[index];
            let best = best.as_ref()?;
            let mut screening = Screening::new(proposer, goal, &best.point.x, &best.multipliers);
            let hop = screening.best_hop(tried, &mut Random::seed_from_u64(seed));
            let promising = hop.filter(|hop| hop.gain > -BEARABLE_LOSS);
            let start = promising.map(|hop| Start::near(index, hop.x, best));
            Some((start, screening.evaluations))
        };
        let drawn = drawn.into_par_iter().with_max_len(1);
        let (starts, spent): (Vec<_>, Vec<u64>) = drawn.filter_map(screen).unzip();
        self.count(spent.iter().sum(), 1);
        let mut starts: Vec<Start> = starts.into_iter().flatten().collect();
        starts.retain(|start| self.all[start.subproblem].try_from(self.problem, &start.x));
        starts
    }

    /// Solves from each start, and returns the real points that come of it.
    pub fn solve(&mut self, starts: &[Start]) -> Vec<Solution> {
        let problem = self.problem;
        let mut nlps = Vec::with_capacity(starts.len());
        for start in starts {
            let subproblem = &self.all[start.subproblem];
            nlps.push(Nlp {
                goal: &subproblem.goal,
                start: &start.x,
                multipliers: &start.multipliers,
                to_beat: subproblem.best_value(),
            });
        }
        let cost = match self.solver {
            LocalSolver::Sqp => 1,
            LocalSolver::Multipliers => ADJOINT_COST,
        };
        let mut rounded = Vec::new();
        let mut multipliers = Vec::new();
        for optimum in self.solver.solve_all(problem, &nlps) {
            self.count(optimum.evaluations, cost);
            rounded.extend(optimum.x.into_iter().flat_map(|x| problem.roundings(x)));
            multipliers.resize(rounded.len(), Arc::from(optimum.multipliers));
        }
        self.count(rounded.len() as u64, 1);
        let chunks = rounded.par_chunks(problem.width());
        let points: Vec<Solution> = chunks
            .flat_map_iter(|chunk| Solution::evaluate_all(problem, chunk))
            .collect();

        // A solve may well end at a point that suits another subproblem better than its own.
        for (point, multipliers) in points.iter().cloned().zip(multipliers) {
            let optimum = Optimum { point, multipliers };
            for subproblem in &mut self.all {
                subproblem.offer(&optimum);
            }
        }
        points
    }

    fn count(&mut self, evaluations: u64, cost: u64) {
        self.evaluations += evaluations;
        self.simulations += evaluations * cost;
    }
}

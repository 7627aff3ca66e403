//! Measuring the neighbours of points, each regimen only once, and keeping the best of all.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use indexmap::IndexSet;
use rayon::prelude::*;

use super::combination::{Beam, Effect, Loss};
use super::problem::{Lattice, Move};
use crate::search::dominance::non_dominated;
use crate::search::indicators::squared_distance;
use crate::search::{Objectives, Score, Solution};

/// So many combinations of moves are measured for each point.
const COMBINATIONS: usize = 16;
/// A combination is held against so many of the nearest points of the archive.
const RIVALS: usize = 8;
/// Points are measured so many at a time on one thread.
const CHUNK: usize = 32;
/// Every objective counts this much at the end, so that of two equal points the better one wins.
const AUGMENTATION: f64 = 1e-4;
/// About how many nanoseconds it takes to handle one value of a point or of its row, and to try one
/// pair of moves.
const WORK_PER_VALUE: u64 = 10;
const WORK_PER_PAIR: u64 = 50;
/// With more values than this in store, all rows are forgotten, which bounds the memory.
const MAX_VALUES: usize = 8_000_000;

/// The bits of a point that is snapped.
type Key = Vec<u64>;
type Row = Arc<[f64]>;

fn key(x: &[f64]) -> Key {
    x.iter().map(|value| value.to_bits()).collect()
}

pub struct Explorer<'a> {
    problem: &'a dyn Lattice,
    rows: HashMap<Key, Row>,
    explored: HashSet<Key>,
    /// All that nothing dominates, by their first objective.
    archive: Vec<Solution>,
    evaluations: u64,
    pub work: u64,
}

impl<'a> Explorer<'a> {
    pub fn new(problem: &'a dyn Lattice, found: &[Solution]) -> Self {
        let mut explorer = Self {
            problem,
            rows: HashMap::new(),
            explored: HashSet::new(),
            archive: Vec::new(),
            evaluations: 0,
            work: 0,
        };
        explorer.add(found, 0);
        explorer
    }

    /// Takes in what another search found with so many evaluations.
    pub fn add(&mut self, found: &[Solution], evaluations: u64) {
        let points: Vec<_> = found
            .iter()
            .map(|solution| self.problem.snapped(&solution.x))
            .collect();
        self.measure(&points);
        self.evaluations += evaluations;
    }

    pub fn archive(&self) -> &[Solution] {
        &self.archive
    }

    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    pub fn has_explored(&self, point: &Solution) -> bool {
        self.explored.contains(&key(&point.x))
    }

    /// Measures each move from each base, and then the combinations that promise most.
    pub fn explore(&mut self, bases: &[Solution]) {
        let problem = self.problem;
        let moves: Vec<Vec<Move>> = bases.iter().map(|base| problem.moves(&base.x)).collect();
        let mut singles = Vec::new();
        for (base, moves) in bases.iter().zip(&moves) {
            self.explored.insert(key(&base.x));
            self.work += WORK_PER_PAIR * (moves.len() * moves.len()) as u64;
            let moved = moves
                .iter()
                .map(|&change| moved(problem, &base.x, &[change]));
            singles.push([base.x.to_vec()].into_iter().chain(moved).collect());
        }
        let single_rows = self.measure_each(&singles);

        let combine = |((base, moves), rows): ((&Solution, &Vec<Move>), &Vec<Row>)| {
            self.combinations(base, moves, rows)
        };
        let measured = bases.par_iter().zip(&moves).zip(&single_rows);
        let combined: Vec<Vec<Vec<f64>>> = measured.map(combine).collect();
        self.measure(&combined.concat());
    }

    /// `rows` are those of `base`, and then of each of its moves.
    fn combinations(&self, base: &Solution, moves: &[Move], rows: &[Row]) -> Vec<Vec<f64>> {
        let mut effects = Vec::new();
        for (&of, row) in moves.iter().zip(&rows[1..]) {
            let change: Vec<f64> = row
                .iter()
                .zip(&*rows[0])
                .map(|(to, from)| to - from)
                .collect();
            if change.iter().all(|value| value.is_finite()) {
                effects.push(Effect { of, change });
            }
        }
        let rivals = Rivals::near(base, &self.archive);
        let loss_on_front = |objectives: &[f64]| rivals.loss(objectives);
        let (loss, most): (&Loss, f64) = if base.is_feasible() {
            (&loss_on_front, 0.0)
        } else {
            (&loss_at_end, f64::INFINITY)
        };
        let beam = Beam {
            row: &rows[0],
            objectives: base.f.len(),
            effects: &effects,
            loss,
        };
        let best = beam.best(COMBINATIONS, most).into_iter();
        best.map(|moves| moved(self.problem, &base.x, &moves))
            .collect()
    }

    fn measure_each(&mut self, groups: &[Vec<Vec<f64>>]) -> Vec<Vec<Row>> {
        let mut rows = self.measure(&groups.concat()).into_iter();
        let of_group = |group: &Vec<Vec<f64>>| rows.by_ref().take(group.len()).collect();
        groups.iter().map(of_group).collect()
    }

    /// The row of each point. Those that are new are offered to the archive.
    fn measure(&mut self, points: &[Vec<f64>]) -> Vec<Row> {
        let stored = self.rows.iter().next();
        let size = stored.map_or(0, |(key, row)| key.len() + row.len());
        if self.rows.len() * size > MAX_VALUES {
            self.rows.clear();
        }
        let keys: Vec<Key> = points.iter().map(|x| key(x)).collect();
        let is_new = |key: &&Key| !self.rows.contains_key(*key);
        let new: IndexSet<&Key> = keys.iter().filter(is_new).collect();
        let point = |key: &&Key| key.iter().copied().map(f64::from_bits).collect();
        let new_points: Vec<Vec<f64>> = new.iter().map(point).collect();

        let problem = self.problem;
        let measure_chunk = |chunk: &[Vec<f64>]| {
            let rows = problem.rows(chunk);
            rows.chunks(rows.len() / chunk.len())
                .map(Row::from)
                .collect::<Vec<_>>()
        };
        let rows: Vec<Row> = new_points
            .par_chunks(CHUNK)
            .flat_map_iter(measure_chunk)
            .collect();
        self.evaluations += rows.len() as u64;
        self.work += rows.len() as u64 * problem.effort();
        self.work += (points.len() * size) as u64 * WORK_PER_VALUE;

        let solution = |(x, row): (&Vec<f64>, &Row)| self.solution(x, row);
        let found: Vec<Solution> = new_points.iter().zip(&rows).map(solution).collect();
        self.archive = non_dominated(self.archive.iter().chain(&found));
        self.rows.extend(new.into_iter().cloned().zip(rows));
        keys.iter().map(|key| Arc::clone(&self.rows[key])).collect()
    }

    fn solution(&self, x: &[f64], row: &[f64]) -> Solution {
        let (objectives, limits) = row.split_at(self.problem.objectives());
        let violation = limits.iter().map(|excess| excess.max(0.0)).sum();
        Solution::new(x, Score::new(objectives, violation))
    }
}

fn moved(problem: &dyn Lattice, x: &[f64], moves: &[Move]) -> Vec<f64> {
    let mut moved = x.to_vec();
    for change in moves {
        moved[change.variable] = change.to;
    }
    problem.snapped(&moved)
}

fn loss_at_end(objectives: &[f64]) -> f64 {
    objectives[0] + AUGMENTATION * objectives.iter().sum::<f64>()
}

/// The stretch of the front around one point.
struct Rivals<'a> {
    points: Vec<&'a [f64]>,
    /// The worst of each objective among them.
    worst: Objectives,
}

impl<'a> Rivals<'a> {
    fn near(base: &'a Solution, archive: &'a [Solution]) -> Self {
        let mut points: Vec<&[f64]> = archive.iter().map(Solution::objectives).collect();
        let distance = |rival: &[f64]| squared_distance(rival, &base.f);
        points.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        points.truncate(RIVALS);
        let mut worst = base.f.clone();
        for point in &points {
            for (worst, &value) in worst.iter_mut().zip(*point) {
                *worst = worst.max(value);
            }
        }
        Self { points, worst }
    }

    /// By how much all objectives would have to fall to lie within the stretch, with none of its
    /// points covering them. It is negative if they do.
    fn loss(&self, objectives: &[f64]) -> f64 {
        let mut loss = f64::NEG_INFINITY;
        for (objective, worst) in objectives.iter().zip(&self.worst) {
            loss = loss.max(objective - worst);
        }
        for point in &self.points {
            let gaps = objectives
                .iter()
                .zip(*point)
                .map(|(ours, theirs)| ours - theirs);
            loss = loss.max(gaps.fold(f64::INFINITY, f64::min));
        }
        loss
    }
}

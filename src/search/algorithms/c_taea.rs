//! C-TAEA (Li, Chen, Fu and Yao 2019): one archive converges within the limits, and the other, which ignores them,
//! fills the directions that the first has left empty.

use rand::RngExt;

use super::{Solver, View};
use crate::search::dominance::{dominates, non_dominated};
use crate::search::driver::Context;
use crate::search::indicators::squared_distance;
use crate::search::operators::pick;
use crate::search::ranking::fronts;
use crate::search::variation::{mutated, simulated_binary};
use crate::search::{Random, Score, Solution};

const CROSSOVER_SPREAD: f64 = 30.0;

pub struct CTaea {
    /// One for each subregion, of length 1.
    directions: Vec<Vec<f64>>,
    /// The best value seen of each objective.
    ideal: Vec<f64>,
    convergence: Vec<Solution>,
    diversity: Vec<Solution>,
}

/// Das and Dennis's lattice: every way to share `parts` among `objectives`.
pub fn lattice(objectives: usize, parts: usize) -> Vec<Vec<f64>> {
    if objectives == 1 {
        return vec![vec![parts as f64]];
    }
    let with_first = |first: usize| {
        lattice(objectives - 1, parts - first)
            .into_iter()
            .map(move |rest| [vec![first as f64], rest].concat())
    };
    (0..=parts).flat_map(with_first).collect()
}

fn without_limits(point: &Solution) -> Solution {
    Solution {
        violation: 0.0,
        ..point.clone()
    }
}

impl CTaea {
    pub fn start(context: &mut Context) -> Self {
        let (objectives, size) = (context.problem.objectives(), context.settings.population);
        // The finest lattice with no more directions than the population.
        let count = |parts: usize| {
            (1..objectives).fold(1, |count: usize, m| count.saturating_mul(parts + m) / m)
        };
        let parts = (1..=size)
            .take_while(|&parts| count(parts) <= size)
            .last()
            .unwrap_or(1);
        let unit = |weights: Vec<f64>| {
            weights
                .iter()
                .map(|w| w / squared_distance(&weights, &vec![0.0; objectives]).sqrt())
                .collect()
        };
        let directions = lattice(objectives, parts).into_iter().map(unit).collect();
        let mut search = Self {
            directions,
            ideal: vec![f64::MAX; objectives],
            convergence: Vec::new(),
            diversity: Vec::new(),
        };
        search.take_in(&context.random_population(), size, &mut context.rng);
        search
    }

    /// A point's subregion, and its Tchebycheff value there.
    fn place(&self, point: &Solution) -> (usize, f64) {
        let f: Vec<f64> = point
            .f
            .iter()
            .zip(&self.ideal)
            .map(|(f, ideal)| f - ideal)
            .collect();
        let along = |direction: &[f64]| f.iter().zip(direction).map(|(f, d)| f * d).sum::<f64>();
        // With two objectives the directions are in order of angle, so the nearest is found by bisection.
        let past = (f.len() == 2).then(|| {
            self.directions
                .partition_point(|d| d[0] * f[1] < d[1] * f[0])
        });
        let near = past.map_or(0..self.directions.len(), |past| {
            past.saturating_sub(1)..(past + 1).min(self.directions.len())
        });
        let region = near
            .map(|i| (along(&self.directions[i]), i))
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(0, |best| best.1);
        let sum: f64 = self.directions[region].iter().sum();
        (
            region,
            f.iter()
                .zip(&self.directions[region])
                .map(|(f, d)| f / (d / sum).max(1e-4))
                .fold(0.0, f64::max),
        )
    }

    /// The points of each subregion with their Tchebycheff values, the worst first.
    fn regions(&self, points: Vec<Solution>) -> Vec<Vec<(f64, Solution)>> {
        let mut regions = vec![Vec::new(); self.directions.len()];
        for point in points {
            let (region, value) = self.place(&point);
            regions[region].push((value, point));
        }
        for region in &mut regions {
            region.sort_by(|a, b| b.0.total_cmp(&a.0));
        }
        regions
    }

    fn take_in(&mut self, children: &[Solution], size: usize, rng: &mut Random) {
        for child in children.iter().filter(|child| child.violation < f64::MAX) {
            self.ideal
                .iter_mut()
                .zip(&child.f)
                .for_each(|(ideal, f)| *ideal = ideal.min(*f));
        }
        let (feasible, infeasible): (Vec<_>, Vec<_>) = self
            .convergence
            .iter()
            .chain(children)
            .cloned()
            .partition(Solution::is_feasible);
        self.convergence = if feasible.len() >= size {
            self.thinned(&feasible, size, rng)
        } else {
            self.filled(feasible, &infeasible, size)
        };
        self.diversity = self.complement([&self.diversity, children].concat(), size);
    }

    /// Algorithm 2, with enough feasible points: whole fronts, less the worst of the closest in the fullest subregion.
    fn thinned(&self, feasible: &[Solution], size: usize, rng: &mut Random) -> Vec<Solution> {
        let mut kept = Vec::new();
        for front in fronts(feasible) {
            if kept.len() < size {
                kept.extend(front.into_iter().map(|index| feasible[index].clone()));
            }
        }
        let excess = kept.len() - size;
        let mut regions = self.regions(kept);
        for _ in 0..excess {
            let most = regions.iter().map(Vec::len).max().unwrap_or(0);
            let fullest: Vec<usize> = (0..regions.len())
                .filter(|&region| regions[region].len() == most)
                .collect();
            let region = &mut regions[*pick(&fullest, rng)];
            let pairs = (0..most).flat_map(|i| (i + 1..most).map(move |j| (i, j)));
            let closest = pairs
                .map(|(i, j)| (squared_distance(&region[i].1.f, &region[j].1.f), i))
                .min_by(|a, b| a.0.total_cmp(&b.0));
            region.remove(closest.map_or(0, |pair| pair.1));
        }
        regions
            .into_iter()
            .flatten()
            .map(|(_, point)| point)
            .collect()
    }

    /// Algorithm 2, with too few: the infeasible points are ranked on their violation and their Tchebycheff value.
    fn filled(
        &self,
        mut kept: Vec<Solution>,
        infeasible: &[Solution],
        size: usize,
    ) -> Vec<Solution> {
        let merits: Vec<_> = infeasible
            .iter()
            .map(|point| {
                Solution::new(
                    &[],
                    Score::new(&[point.violation, self.place(point).1], 0.0),
                )
            })
            .collect();
        // Each front is in order of violation, which is how the last one is cut.
        kept.extend(
            fronts(&merits)
                .concat()
                .into_iter()
                .take(size - kept.len())
                .map(|index| infeasible[index].clone()),
        );
        kept
    }

    /// Algorithm 3: round by round, each subregion in which the convergence archive is thin gives its best point.
    fn complement(&self, candidates: Vec<Solution>, size: usize) -> Vec<Solution> {
        let size = size.min(candidates.len());
        let taken: Vec<usize> = self
            .regions(self.convergence.clone())
            .iter()
            .map(Vec::len)
            .collect();
        let (mut regions, mut kept, mut round) = (self.regions(candidates), Vec::new(), 0_usize);
        while kept.len() < size {
            round += 1;
            for (region, taken) in regions.iter_mut().zip(&taken) {
                let wanted = round.saturating_sub(*taken).min(size - kept.len());
                kept.extend(
                    region
                        .drain(region.len().saturating_sub(wanted)..)
                        .map(|(_, point)| point),
                );
            }
        }
        kept
    }
}

/// Algorithm 5: feasibility decides, then dominance, then chance.
fn tournament<'a>(archive: &'a [Solution], rng: &mut Random) -> &'a Solution {
    let (first, second) = (pick(archive, rng), pick(archive, rng));
    if second.is_feasible() && dominates(second, first) {
        second
    } else {
        first
    }
}

impl Solver for CTaea {
    fn step(&mut self, context: &mut Context) {
        // Algorithm 4: parents come from the archive that holds more of the non-dominated points.
        let both: Vec<Solution> = self
            .convergence
            .iter()
            .chain(&self.diversity)
            .map(without_limits)
            .collect();
        let best = fronts(&both).swap_remove(0);
        let converged = best
            .iter()
            .filter(|&&index| index < self.convergence.len())
            .count();
        let (size, rng) = (context.settings.population, &mut context.rng);
        let mut child = |_| {
            let first = tournament(
                if 2 * converged > best.len() {
                    &self.convergence
                } else {
                    &self.diversity
                },
                rng,
            );
            let from_convergence = rng.random_bool(converged as f64 / both.len() as f64);
            let second = tournament(
                if from_convergence {
                    &self.convergence
                } else {
                    &self.diversity
                },
                rng,
            );
            let [child, _] = simulated_binary(&first.x, &second.x, CROSSOVER_SPREAD, rng);
            mutated(child, rng)
        };
        let children: Vec<_> = (0..size).map(&mut child).collect();
        self.take_in(&context.evaluate(&children), size, &mut context.rng);
    }

    fn view(&self) -> View<'_> {
        View {
            front: non_dominated(&self.convergence),
            elite: &[],
            population: &self.diversity,
            season: None,
        }
    }
}

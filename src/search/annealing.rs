//! Simulated annealing: chains of random moves that may go uphill, less and less as they cool.
//!
//! A local search stops wherever no few moves pay, as when a drug should begin a cycle later and
//! every other dose then change. A chain gets across.

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::archives::knees;
use super::dominance::{covers, non_dominated};
use super::lattice::Lattice;
use super::starts::{random_splice, with_a_new_group};
use super::{Random, Solution};

/// One chain in so many seeks the end of the front.
const ONE_AT_END_IN: usize = 3;
/// The work of all, and that of one step besides its simulation, in about nanoseconds of one core.
/// Work is counted, not timed, so that results repeat.
const WORK: u64 = 620_000_000;
const WORK_PER_STEP: u64 = 1500;
/// A chain has no use for more steps than this for each variable.
const MAX_STEPS_PER_VARIABLE: u64 = 250;
/// Where the points are few, chains meet no more than one in so many.
const ONE_MET_IN: u64 = 200;
/// The share of moves that are splices.
const SPLICING: f64 = 0.15;
/// What a limit's excess costs, in that objective.
const PENALTY: f64 = 0.3;
/// An objective costs this share of its price below its cap, and this multiple of it above.
const BELOW_CAP: f64 = 0.6;
const ABOVE_CAP: f64 = 1.6;

/// How far chains roam.
#[derive(Clone, Copy)]
pub struct Heat {
    /// The temperatures at the start and at the end, in the scaled first objective.
    first: f64,
    last: f64,
    /// The share of chains that begin with a group of their variables drawn afresh.
    renewed: f64,
    chains: usize,
}

impl Heat {
    /// For finding other valleys.
    pub const HOT: Self = Self {
        first: 0.015,
        last: 1e-3,
        renewed: 0.5,
        chains: 32,
    };
    /// For the best of each.
    pub const WARM: Self = Self {
        first: 0.005,
        last: 4e-4,
        renewed: 0.0,
        chains: 64,
    };
}

pub struct Annealed {
    /// The best of the feasible points that were met.
    pub front: Vec<Solution>,
    /// The best of each chain, which may be a little past a limit.
    pub ends: Vec<Solution>,
    pub evaluations: u64,
}

/// It seeks the least first objective, with the others near those of its start.
struct Chain<'a> {
    start: &'a Solution,
    /// What each other objective is worth in the first, about there. It is 0 for the front's end.
    price: f64,
    x: Vec<f64>,
    loss: f64,
    best: Solution,
    least_loss: f64,
}

/// Runs chains from all along `front`, which is sorted by the first objective. Of the best points
/// that they meet, at least `kept` are kept.
pub fn anneal(
    problem: &dyn Lattice,
    front: &[Solution],
    heat: Heat,
    kept: usize,
    rng: &mut Random,
) -> Annealed {
    let work_per_step = (problem.effort() + WORK_PER_STEP) * heat.chains as u64;
    let for_size = problem.size().unwrap_or(u64::MAX) / (ONE_MET_IN * heat.chains as u64);
    let useful = for_size.min(MAX_STEPS_PER_VARIABLE * problem.variables() as u64);
    let steps = useful.min(WORK / work_per_step);
    let mut chains = chains(front, heat.chains, rng);
    let seed: u64 = rng.random();
    let run = |(chunk, chains)| {
        cool(
            problem,
            front,
            chains,
            steps,
            heat,
            kept,
            seed ^ chunk as u64,
        )
    };
    let chunks = chains.par_chunks_mut(problem.width()).enumerate();
    let found: Vec<Solution> = chunks.flat_map_iter(run).collect();
    Annealed {
        front: non_dominated(&found),
        evaluations: steps * chains.len() as u64,
        ends: chains.into_iter().map(|chain| chain.best).collect(),
    }
}

fn chains<'a>(front: &'a [Solution], count: usize, rng: &mut Random) -> Vec<Chain<'a>> {
    let last = front.len() - 1;
    let reach = front.len().div_ceil(10);
    let at_end = || Chain::new(&front[0], 0.0);
    let mut chains: Vec<Chain> = std::iter::repeat_with(at_end)
        .take(count / ONE_AT_END_IN)
        .collect();
    let others = count - chains.len();
    for chain in 0..others {
        // The limits bind towards the strong end, which makes it the harder part.
        let share = libm::pow((chain as f64 + rng.random::<f64>()) / others as f64, 1.5);
        let place = (share * last as f64).round() as usize;
        let stronger = &front[place.saturating_sub(reach)].f;
        let milder = &front[last.min(place + reach)].f;
        let paid =
            (1..milder.len()).map(|objective| (stronger[objective] - milder[objective]).abs());
        let price = (milder[0] - stronger[0]).abs() / paid.sum::<f64>();
        chains.push(Chain::new(
            &front[place],
            if price.is_finite() { price } else { 1.0 },
        ));
    }
    chains
}

/// Runs some chains side by side. Returns the best of all that they met.
fn cool(
    problem: &dyn Lattice,
    donors: &[Solution],
    chains: &mut [Chain],
    steps: u64,
    heat: Heat,
    kept: usize,
    seed: u64,
) -> Vec<Solution> {
    let mut rng = Random::seed_from_u64(seed);
    let mut front: Vec<Solution> = Vec::new();
    for chain in chains.iter_mut() {
        if rng.random_bool(heat.renewed) {
            chain.x = with_a_new_group(&chain.x, &problem.groups(), &mut rng);
        }
    }
    for step in 0..steps {
        let temperature =
            heat.first * libm::pow(heat.last / heat.first, step as f64 / steps as f64);
        let propose = |chain: &Chain| {
            if rng.random_bool(SPLICING) {
                random_splice(problem, &chain.x, donors, &mut rng)
            } else {
                problem.neighbour(&chain.x, &mut rng)
            }
        };
        let trials: Vec<Vec<f64>> = chains.iter().map(propose).collect();
        let scores = problem.evaluate_batch(&trials);
        for ((chain, x), score) in chains.iter_mut().zip(trials).zip(scores) {
            let objectives = &score.objectives[..];
            let violation = score.violation;
            let solution = || Solution::new(&x, score.clone());
            if kept > 0
                && violation == 0.0
                && !front.iter().any(|other| covers(&other.f, objectives))
            {
                front.retain(|other| !covers(objectives, &other.f));
                front.push(solution());
                if front.len() > 2 * kept {
                    front = knees::thinned(&front, kept);
                }
            }
            let loss = chain.loss_of(objectives) + PENALTY * violation;
            if loss < chain.least_loss && 2 * step > steps {
                chain.best = solution();
                chain.least_loss = loss;
            }
            if loss <= chain.loss - temperature * libm::log(rng.random()) {
                chain.x = x;
                chain.loss = loss;
            }
        }
    }
    front
}

impl<'a> Chain<'a> {
    fn new(start: &'a Solution, price: f64) -> Self {
        Self {
            start,
            price,
            x: start.x.to_vec(),
            loss: f64::INFINITY,
            best: start.clone(),
            least_loss: f64::INFINITY,
        }
    }

    fn loss_of(&self, objectives: &[f64]) -> f64 {
        let mut loss = objectives[0];
        for (value, cap) in objectives.iter().zip(&self.start.f).skip(1) {
            let side = if value > cap { ABOVE_CAP } else { BELOW_CAP };
            loss += side * self.price * (value - cap);
        }
        loss
    }
}

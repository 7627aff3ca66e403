//! Multi-objective simulated annealing (Czyżak and Jaszkiewicz 1998, J. Multi-Crit. Decis. Anal. 7,
//! 34), for points that can only jump: round amounts, skipped doses, whole days. It also
//! serves where an objective has cusps, at which gradients fail.
//!
//! Chains start all along the front, and each minimizes its own weighted sum of the objectives. A
//! chain may move uphill, less and less as it cools. That takes it where no few moves would pay, as
//! when a drug should begin a cycle later and every other dose must then change. The front is the
//! best of all that any chain has met.

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::moves::{Moves, Proposer, place_to_improve};
use super::plan::{Landscape, Observer, Plan, Round};
use crate::search::archives::knees;
use crate::search::dominance::{covers, non_dominated};
use crate::search::{Random, Score, Solution};

/// One round of chains, which starts from the front so far.
#[derive(Clone, Copy)]
struct Cooling {
    /// The temperatures at its start and at its end, in the scaled first objective.
    first: f64,
    last: f64,
    chains: usize,
}

/// Long chains find other basins.
const HOT: Cooling = Cooling {
    first: 0.015,
    last: 1e-3,
    chains: 32,
};
/// Short ones find the best in each.
const WARM: Cooling = Cooling {
    first: 0.004,
    last: 3e-4,
    chains: 128,
};
const ROUNDS: [Cooling; 5] = [HOT, HOT, HOT, WARM, WARM];
/// The share of moves that are crossovers.
const CROSSOVER_SHARE: f64 = 0.15;
/// What a limit's excess costs, in the scaled first objective.
const PENALTY: f64 = 0.3;
/// An objective's weight is multiplied by the first below the chain's start, and by the second
/// above it. That keeps each chain on its own stretch of the front.
const BELOW_START: f64 = 0.6;
const ABOVE_START: f64 = 1.6;

/// Returns a front that nothing in `found` dominates, also when `observer` breaks off.
pub fn anneal(
    problem: &dyn Moves,
    found: &[Solution],
    plan: &Plan,
    observer: &mut Observer,
) -> Vec<Solution> {
    // The search may have scored them with a penalty.
    let points: Vec<Vec<f64>> = found.iter().map(|old| problem.snapped(&old.x)).collect();
    let mut archive = non_dominated(&Solution::evaluate_all(problem, &points));
    let mut front = knees::thinned(&archive, plan.capacity);
    let mut rng = plan.rng();
    let mut evaluations = 0;
    let rounds = ROUNDS.repeat(plan.effort as usize);
    let budget_of_round = plan.budget(problem, Landscape::Lattice) / rounds.len() as u64;
    for (round, &cooling) in rounds.iter().enumerate() {
        let annealer = Annealer {
            proposer: Proposer::new(problem, plan, &front, CROSSOVER_SHARE),
            cooling,
            steps: budget_of_round.div_ceil(cooling.chains as u64),
            kept: 2 * plan.capacity,
        };
        let met = annealer.run(&front, &mut rng);
        evaluations += annealer.steps * cooling.chains as u64;
        archive = non_dominated(archive.iter().chain(&met));
        front = knees::thinned(&archive, plan.capacity);
        let verdict = observer(&Round {
            front: &front,
            evaluations,
            done: (round + 1) as f64 / rounds.len() as f64,
        });
        if verdict.is_break() {
            break;
        }
    }
    front
}

struct Annealer<'a> {
    proposer: Proposer<'a>,
    cooling: Cooling,
    steps: u64,
    /// The chains of one thread keep at least so many of the best points that they meet.
    kept: usize,
}

impl Annealer<'_> {
    /// `front` is sorted by the first objective.
    fn run(&self, front: &[Solution], rng: &mut Random) -> Vec<Solution> {
        let chain = |_| Chain::at(place_to_improve(front.len(), rng), front);
        let mut chains: Vec<Chain> = (0..self.cooling.chains).map(chain).collect();
        let seed: u64 = rng.random();
        let chunks = chains.par_chunks_mut(self.proposer.problem.width());
        let cool = |(chunk, chains)| self.cool(chains, seed ^ chunk as u64);
        chunks.enumerate().flat_map_iter(cool).collect()
    }

    /// Runs some chains side by side, a SIMD lane each. Returns the best of all that they met.
    fn cool(&self, chains: &mut [Chain], seed: u64) -> Vec<Solution> {
        let Cooling { first, last, .. } = self.cooling;
        let mut rng = Random::seed_from_u64(seed);
        let mut best = Vec::new();
        for step in 0..self.steps {
            let temperature = first * libm::pow(last / first, step as f64 / self.steps as f64);
            let propose = |chain: &Chain| self.proposer.propose(&chain.x, &mut rng);
            let trials: Vec<Vec<f64>> = chains.iter().map(propose).collect();
            let scores = self.proposer.problem.evaluate_batch(&trials);
            for ((chain, x), score) in chains.iter_mut().zip(trials).zip(scores) {
                self.keep_if_good(&mut best, &x, &score);
                // The criterion of Metropolis.
                let loss = chain.loss_of(&score);
                if loss <= chain.loss - temperature * libm::log(rng.random()) {
                    chain.x = x;
                    chain.loss = loss;
                }
            }
        }
        best
    }

    /// While none is feasible, only the nearest to it is kept.
    fn keep_if_good(&self, best: &mut Vec<Solution>, x: &[f64], score: &Score) {
        let beats = |other: &Solution| {
            let is_level = other.violation == score.violation;
            other.violation < score.violation || (is_level && covers(&other.f, &score.objectives))
        };
        if best.iter().any(beats) {
            return;
        }
        let new = Solution::new(x, score.clone());
        best.retain(|other| other.violation == new.violation && !covers(&new.f, &other.f));
        best.push(new);
        if best.len() > 2 * self.kept {
            *best = knees::thinned(best, self.kept);
        }
    }
}

/// It seeks the least first objective, with the others near those of its start.
struct Chain<'a> {
    start: &'a Solution,
    /// Of each other objective: the front's slope about there. It is 0 at the front's end.
    weight: f64,
    x: Vec<f64>,
    loss: f64,
}

impl<'a> Chain<'a> {
    fn at(place: usize, front: &'a [Solution]) -> Self {
        let reach = front.len().div_ceil(10);
        let stronger = &front[place.saturating_sub(reach)].f;
        let milder = &front[(place + reach).min(front.len() - 1)].f;
        let others = stronger.iter().zip(milder).skip(1);
        let run: f64 = others.map(|(from, to)| (from - to).abs()).sum();
        let rise = milder[0] - stronger[0];
        Self {
            start: &front[place],
            weight: if place > 0 && run > 0.0 {
                rise / run
            } else {
                0.0
            },
            x: front[place].x.to_vec(),
            loss: f64::INFINITY,
        }
    }

    fn loss_of(&self, score: &Score) -> f64 {
        let mut loss = score.objectives[0] + PENALTY * score.violation;
        for (value, start) in score.objectives.iter().zip(&self.start.f).skip(1) {
            let side = if value > start {
                ABOVE_START
            } else {
                BELOW_START
            };
            loss += side * self.weight * (value - start);
        }
        loss
    }
}

//! NSGA-II (Deb, Pratap, Agarwal and Meyarivan 2002).

use std::collections::HashSet;

use rand::RngExt;

use super::{Solver, View};
use crate::search::dominance::{dominates, non_dominated};
use crate::search::driver::Context;
use crate::search::ranking::survivors;
use crate::search::variation::{mutated, simulated_binary};
use crate::search::{Random, Solution};

const CROSSOVER_PROBABILITY: f64 = 0.9;
const CROSSOVER_SPREAD: f64 = 15.0;

pub struct Nsga2 {
    population: Vec<Solution>,
    crowding: Vec<f64>,
}

impl Nsga2 {
    pub fn start(context: &mut Context) -> Self {
        let (population, crowding) =
            survivors(&context.random_population(), context.settings.population);
        Self {
            population,
            crowding,
        }
    }

    /// Dominance decides, and otherwise the greater crowding distance.
    fn tournament(&self, rng: &mut Random) -> &[f64] {
        let [a, b] = [(); 2].map(|()| rng.random_range(0..self.population.len()));
        let beats = |a: usize, b: usize| dominates(&self.population[a], &self.population[b]);
        &self.population[if beats(b, a) || (!beats(a, b) && self.crowding[b] > self.crowding[a]) {
            b
        } else {
            a
        }]
        .x
    }
}

impl Solver for Nsga2 {
    fn step(&mut self, context: &mut Context) {
        let (size, rng) = (self.population.len(), &mut context.rng);
        let bits = |x: &[f64]| x.iter().map(|value| value.to_bits()).collect::<Vec<u64>>();
        let mut known: HashSet<_> = self
            .population
            .iter()
            .map(|member| bits(&member.x))
            .collect();
        let (mut children, mut copies) = (Vec::new(), 0);
        while children.len() < size {
            let [a, b] = [(); 2].map(|()| self.tournament(rng));
            let pair = if rng.random_bool(CROSSOVER_PROBABILITY) {
                simulated_binary(a, b, CROSSOVER_SPREAD, rng)
            } else {
                [a.to_vec(), b.to_vec()]
            };
            for child in pair.map(|child| mutated(child, rng)) {
                // A copy would waste an evaluation.
                if known.insert(bits(&child)) || copies > 10 * size {
                    children.push(child);
                } else {
                    copies += 1;
                }
            }
        }
        self.population.extend(context.evaluate(&children[..size]));
        (self.population, self.crowding) = survivors(&self.population, size);
    }

    fn view(&self) -> View<'_> {
        View {
            front: non_dominated(&self.population),
            elite: &[],
            population: &self.population,
            season: None,
        }
    }
}

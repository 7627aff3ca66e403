//! NSGA-II, the genetic algorithm of Deb, Pratap, Agarwal and Meyarivan (2002).
//!
//! Parents and children compete for places by non-dominated rank, and then by crowding distance. It
//! is one of the paper's rivals, and the field's usual baseline.

use std::collections::HashSet;

use rand::RngExt;

use super::metaheuristic::{Metaheuristic, View};
use crate::search::Random;
use crate::search::context::Context;
use crate::search::dominance::{dominates, non_dominated};
use crate::search::ranking::{Survivors, survivors};
use crate::search::variation::{mutated, simulated_binary};

const CROSSOVER_PROBABILITY: f64 = 0.9;
const CROSSOVER_DISTRIBUTION_INDEX: f64 = 15.0;
/// A duplicate would waste an evaluation, and is dropped. After this many for each member they are
/// let through, so that a population that breeds nothing new cannot hang the search.
const MAX_DUPLICATES_PER_MEMBER: usize = 10;

pub struct Nsga2 {
    population: Survivors,
}

impl Nsga2 {
    pub fn start(context: &mut Context) -> Self {
        let points = context.random_population();
        Self {
            population: survivors(&points, context.settings.population),
        }
    }

    /// A binary tournament: dominance decides, and otherwise the greater crowding distance.
    fn tournament(&self, rng: &mut Random) -> &[f64] {
        let Survivors { points, crowding } = &self.population;
        let first = rng.random_range(0..points.len());
        let second = rng.random_range(0..points.len());
        let winner = if dominates(&points[first], &points[second]) {
            first
        } else if dominates(&points[second], &points[first]) || crowding[second] > crowding[first] {
            second
        } else {
            first
        };
        &points[winner].x
    }

    /// Two children of two tournaments' winners, not yet mutated.
    fn mate(&self, rng: &mut Random) -> [Vec<f64>; 2] {
        let first = self.tournament(rng);
        let second = self.tournament(rng);
        if rng.random_bool(CROSSOVER_PROBABILITY) {
            simulated_binary(first, second, CROSSOVER_DISTRIBUTION_INDEX, rng)
        } else {
            [first.to_vec(), second.to_vec()]
        }
    }

    /// As many children as there are members.
    fn breed(&self, rng: &mut Random) -> Vec<Vec<f64>> {
        let members = &self.population.points;
        let mut seen: HashSet<Vec<u64>> = members.iter().map(|member| bits(&member.x)).collect();
        let mut children = Vec::new();
        let mut duplicates = 0;
        while children.len() < members.len() {
            for child in self.mate(rng) {
                let child = mutated(child, rng);
                let is_new = seen.insert(bits(&child));
                if is_new || duplicates > MAX_DUPLICATES_PER_MEMBER * members.len() {
                    children.push(child);
                } else {
                    duplicates += 1;
                }
            }
        }
        children.truncate(members.len());
        children
    }
}

/// A point in a form that can be hashed.
fn bits(x: &[f64]) -> Vec<u64> {
    x.iter().map(|value| value.to_bits()).collect()
}

impl Metaheuristic for Nsga2 {
    fn step(&mut self, context: &mut Context) {
        let children = self.breed(&mut context.rng);
        let mut contenders = std::mem::take(&mut self.population.points);
        let size = contenders.len();
        contenders.extend(context.evaluate(&children));
        self.population = survivors(&contenders, size);
    }

    fn view(&self) -> View<'_> {
        View {
            front: non_dominated(&self.population.points),
            elite: &[],
            population: &self.population.points,
            season: None,
        }
    }
}

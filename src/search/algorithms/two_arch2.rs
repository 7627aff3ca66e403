//! Two_Arch2, the two-archive genetic algorithm of Wang, Jiao and Yao (2015).
//!
//! Crossover pairs a member of the convergence archive with one of the diversity archive, and
//! mutation works on the convergence archive alone. It is one of the paper's rivals. TA-MOSSA has
//! the same archives, so the two differ only in how they make new points.

use super::metaheuristic::{Metaheuristic, View};
use crate::search::archives::Archives;
use crate::search::context::Context;
use crate::search::dominance::dominates;
use crate::search::operators::pick;
use crate::search::variation::{DISTRIBUTION_INDEX, mutated, simulated_binary};
use crate::search::{Random, Solution};

pub struct TwoArch2 {
    archives: Archives,
    /// Those of the last iteration, kept only to be shown.
    children: Vec<Solution>,
}

impl TwoArch2 {
    pub fn start(context: &mut Context) -> Self {
        let children = context.random_population();
        let mut archives = Archives::default();
        archives.offer(&children, context.settings);
        Self { archives, children }
    }

    /// About `size` children by crossover, and as many again by mutation.
    fn breed(&self, size: usize, rng: &mut Random) -> Vec<Vec<f64>> {
        let mut children = Vec::new();
        for _ in 0..size.div_ceil(2) {
            let winner = tournament(&self.archives.convergence, rng);
            let mate = pick(&self.archives.diversity, rng);
            children.extend(simulated_binary(
                &winner.x,
                &mate.x,
                DISTRIBUTION_INDEX,
                rng,
            ));
        }
        for _ in 0..size {
            let parent = pick(&self.archives.convergence, rng);
            children.push(mutated(parent.x.to_vec(), rng));
        }
        children
    }
}

/// A binary tournament: dominance decides, and otherwise chance.
fn tournament<'a>(archive: &'a [Solution], rng: &mut Random) -> &'a Solution {
    let first = pick(archive, rng);
    let second = pick(archive, rng);
    if dominates(first, second) {
        first
    } else {
        second
    }
}

impl Metaheuristic for TwoArch2 {
    fn step(&mut self, context: &mut Context) {
        let children = self.breed(context.settings.population, &mut context.rng);
        self.children = context.evaluate(&children);
        self.archives.offer(&self.children, context.settings);
    }

    fn view(&self) -> View<'_> {
        View {
            front: self.archives.diversity.clone(),
            elite: &self.archives.convergence,
            population: &self.children,
            season: None,
        }
    }
}

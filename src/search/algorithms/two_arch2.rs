//! Two_Arch2 (Wang, Jiao and Yao 2015).

use super::{Solver, View};
use crate::search::Solution;
use crate::search::archives::Archives;
use crate::search::dominance::dominates;
use crate::search::driver::Context;
use crate::search::operators::pick;
use crate::search::variation::{SPREAD, mutated, simulated_binary};

pub struct TwoArch2 {
    archives: Archives,
    children: Vec<Solution>,
}

impl TwoArch2 {
    pub fn start(context: &mut Context) -> Self {
        let (children, mut archives) = (context.random_population(), Archives::default());
        archives.offer(&children, context.settings);
        Self { archives, children }
    }
}

impl Solver for TwoArch2 {
    fn step(&mut self, context: &mut Context) {
        let (size, rng, elite) = (
            context.settings.population,
            &mut context.rng,
            &self.archives.convergence,
        );
        let mut children = Vec::new();
        for _ in 0..size.div_ceil(2) {
            let (first, second) = (pick(elite, rng), pick(elite, rng));
            let winner = if dominates(first, second) {
                first
            } else {
                second
            };
            children.extend(simulated_binary(
                &winner.x,
                &pick(&self.archives.diversity, rng).x,
                SPREAD,
                rng,
            ));
        }
        children.extend((0..size).map(|_| mutated(pick(elite, rng).x.to_vec(), rng)));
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

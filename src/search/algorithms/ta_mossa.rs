//! TA-MOSSA, the two-archive multi-objective squirrel search, after section 3.2.3 of Huo, Liang and
//! Huo (2024). It is the paper's algorithm, and the default.
//!
//! Each squirrel glides towards a member of one of two archives. If the front then has hardly
//! moved, it is summer, and the squirrels scatter by a Lévy flight. Otherwise it is winter, and
//! the members of the convergence archive are crossed with each other.

use rand::seq::IndexedRandom;

use super::metaheuristic::{Metaheuristic, View};
use super::season::Season;
use crate::search::Solution;
use crate::search::archives::{Archives, diversity};
use crate::search::context::Context;
use crate::search::dominance::replaces;
use crate::search::operators::{
    Levy, forage, other_index, pick, random_segment, two_point_neighbours,
};

/// A part that is left out, to see what it is worth.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Without {
    Nothing,
    /// Winter does nothing.
    Crossover,
    /// It is always winter.
    Seasons,
    /// A random sample of the diversity archive stands in for the other.
    ConvergenceArchive,
}

pub struct TaMossa {
    without: Without,
    squirrels: Vec<Solution>,
    archives: Archives,
    /// The front when the season was last decided.
    last_front: Vec<Solution>,
    season: Option<Season>,
}

impl TaMossa {
    pub fn start(context: &mut Context, without: Without) -> Self {
        let mut search = Self {
            without,
            squirrels: Vec::new(),
            archives: Archives::default(),
            last_front: Vec::new(),
            season: None,
        };
        let squirrels = context.random_population();
        search.update_archives(&squirrels, context);
        search.squirrels = squirrels;
        search.last_front.clone_from(&search.archives.diversity);
        search
    }

    fn update_archives(&mut self, newcomers: &[Solution], context: &mut Context) {
        let settings = context.settings;
        if self.without == Without::ConvergenceArchive {
            let front = diversity::update(&self.archives.diversity, newcomers, settings.population);
            let sample = front.sample(&mut context.rng, settings.constants.convergence_archive);
            self.archives.convergence = sample.cloned().collect();
            self.archives.diversity = front;
        } else {
            self.archives.offer(newcomers, settings);
        }
    }

    /// Algorithm 2: the first squirrels follow the convergence archive, and the rest the other.
    fn glide(&mut self, context: &mut Context) {
        let constants = &context.settings.constants;
        let converging = constants.convergence_share * self.squirrels.len() as f64;
        let mut places = Vec::with_capacity(self.squirrels.len());
        for (index, squirrel) in self.squirrels.iter().enumerate() {
            let archive = if (index as f64) < converging {
                &self.archives.convergence
            } else {
                &self.archives.diversity
            };
            let leader = pick(archive, &mut context.rng);
            places.push(forage(&squirrel.x, &leader.x, constants, &mut context.rng));
        }
        let moves = context.evaluate(&places);
        self.update_archives(&moves, context);

        let acceptance = constants.acceptance_probability;
        for (squirrel, moved) in self.squirrels.iter_mut().zip(moves) {
            if replaces(&moved, squirrel, acceptance, &mut context.rng) {
                *squirrel = moved;
            }
        }
    }

    /// Summer: the squirrels start afresh, whether or not their new places are better.
    fn scatter(&mut self, context: &mut Context) {
        let levy = Levy::new(&context.settings.constants);
        let variables = context.problem.variables();
        let places = levy.scatter(self.squirrels.len(), variables, &mut context.rng);
        let scattered = context.evaluate(&places);
        self.update_archives(&scattered, context);
        // At the end of the budget, there are fewer of them than squirrels.
        self.squirrels.splice(..scattered.len(), scattered);
    }

    /// Winter: each member of the convergence archive is crossed with another.
    fn cross(&mut self, context: &mut Context) {
        let elite = &self.archives.convergence;
        if elite.len() < 2 {
            return;
        }
        let mut groups = context.problem.groups();
        groups.retain(|group| !group.is_empty());
        let mut neighbours = Vec::new();
        for (index, member) in elite.iter().enumerate() {
            let mate = &elite[other_index(index, elite.len(), &mut context.rng)];
            let mut segments = Vec::with_capacity(groups.len());
            for group in &groups {
                segments.push(random_segment(group, &mut context.rng));
            }
            neighbours.extend(two_point_neighbours(&member.x, &mate.x, &segments));
        }
        let children = context.evaluate(&neighbours);
        self.update_archives(&children, context);
    }
}

impl Metaheuristic for TaMossa {
    fn step(&mut self, context: &mut Context) {
        self.glide(context);
        if self.without != Without::Seasons {
            let front = &self.archives.diversity;
            self.season = Some(Season::between(&self.last_front, front, context));
            self.last_front.clone_from(front);
        }
        if self.season.is_some_and(Season::is_summer) {
            self.scatter(context);
        } else if self.without != Without::Crossover {
            self.cross(context);
        }
    }

    fn view(&self) -> View<'_> {
        View {
            front: self.archives.diversity.clone(),
            elite: &self.archives.convergence,
            population: &self.squirrels,
            season: self.season,
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::search::Random;
    use crate::search::tests::point;

    #[test]
    fn a_move_is_kept_by_dominance_or_by_a_coin() {
        let mut rng = Random::seed_from_u64(1);
        let old = point(&[1.0, 1.0], 0.0);
        let mut kept = |new: Solution| {
            (0..1000)
                .filter(|_| replaces(&new, &old, 0.5, &mut rng))
                .count()
        };
        assert_eq!(kept(point(&[0.5, 1.0], 0.0)), 1000);
        assert_eq!(kept(point(&[1.5, 1.0], 0.0)), 0);
        assert_eq!(kept(point(&[0.0, 0.0], 0.1)), 0);
        assert!((450..550).contains(&kept(point(&[0.5, 2.0], 0.0))));
    }
}

//! TA-MOSSA, after section 3.2.3 of Huo, Liang and Huo (2024).

use rand::seq::IndexedRandom;

use super::{Season, Solver, View};
use crate::search::Solution;
use crate::search::archives::{Archives, diversity};
use crate::search::dominance::replaces;
use crate::search::driver::Context;
use crate::search::operators::{Levy, another, cuts, forage, pick, two_point_neighbours};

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
        search.squirrels = context.random_population();
        search.offer(&search.squirrels.clone(), context);
        search.last_front.clone_from(&search.archives.diversity);
        search
    }

    fn offer(&mut self, newcomers: &[Solution], context: &mut Context) {
        let (archives, settings) = (&mut self.archives, context.settings);
        if self.without == Without::ConvergenceArchive {
            archives.diversity =
                diversity::update(&archives.diversity, newcomers, settings.population);
            archives.convergence = archives
                .diversity
                .sample(&mut context.rng, settings.constants.convergence_archive)
                .cloned()
                .collect();
        } else {
            archives.offer(newcomers, settings);
        }
    }

    /// Algorithm 2.
    fn glide(&mut self, context: &mut Context) {
        let constants = &context.settings.constants;
        let converging = constants.convergence_share * self.squirrels.len() as f64;
        let glide = |(index, squirrel): (usize, &Solution)| {
            let trees = if (index as f64) < converging {
                &self.archives.convergence
            } else {
                &self.archives.diversity
            };
            let tree = pick(trees, &mut context.rng);
            forage(&squirrel.x, &tree.x, constants, &mut context.rng)
        };
        let moves: Vec<_> = self.squirrels.iter().enumerate().map(glide).collect();
        let moves = context.evaluate(&moves);
        self.offer(&moves, context);
        for (squirrel, moved) in self.squirrels.iter_mut().zip(moves) {
            if replaces(
                &moved,
                squirrel,
                constants.acceptance_probability,
                &mut context.rng,
            ) {
                *squirrel = moved;
            }
        }
    }

    fn scatter(&mut self, context: &mut Context) {
        let levy = Levy::new(&context.settings.constants);
        let places = levy.scatter(
            self.squirrels.len(),
            context.problem.variables(),
            &mut context.rng,
        );
        let scattered = context.evaluate(&places);
        self.offer(&scattered, context);
        self.squirrels.splice(..scattered.len(), scattered);
    }

    fn cross(&mut self, context: &mut Context) {
        let (elite, mut groups) = (&self.archives.convergence, context.problem.groups());
        if elite.len() < 2 {
            return;
        }
        groups.retain(|group| !group.is_empty());
        let mut neighbours = Vec::new();
        for (index, member) in elite.iter().enumerate() {
            let mate = &elite[another(index, elite.len(), &mut context.rng)];
            let runs: Vec<_> = groups
                .iter()
                .map(|group| cuts(group, &mut context.rng))
                .collect();
            neighbours.extend(two_point_neighbours(&member.x, &mate.x, &runs));
        }
        self.offer(&context.evaluate(&neighbours), context);
    }
}

impl Solver for TaMossa {
    fn step(&mut self, context: &mut Context) {
        self.glide(context);
        let season = Season::between(&self.last_front, &self.archives.diversity, context);
        self.last_front.clone_from(&self.archives.diversity);
        self.season = Some(season).filter(|_| self.without != Without::Seasons);
        if self.season.is_some_and(Season::is_summer) {
            self.scatter(context);
        } else if self.without != Without::Crossover {
            self.cross(context);
        }
    }

    fn view(&self) -> View<'_> {
        let (front, elite) = (self.archives.diversity.clone(), &self.archives.convergence);
        View {
            front,
            elite,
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

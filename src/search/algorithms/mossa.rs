//! MOSSA, reconstructed from its abstract: squirrels in an NSGA-II frame, with one archive cut by grid density,
//! leaders from its sparse cells, and the generation gap for the season.

use super::{Season, Solver, View};
use crate::search::Solution;
use crate::search::archives::grid::Grid;
use crate::search::driver::Context;
use crate::search::operators::{Levy, forage};
use crate::search::ranking::survivors;

pub struct Mossa {
    squirrels: Vec<Solution>,
    archive: Grid,
    last_front: Vec<Solution>,
    season: Option<Season>,
}

impl Mossa {
    pub fn start(context: &mut Context) -> Self {
        let mut search = Self {
            squirrels: Vec::new(),
            archive: Grid::default(),
            last_front: Vec::new(),
            season: None,
        };
        let first = context.random_population();
        search.take_in(first, context);
        search.last_front = search.archive.members();
        search
    }

    /// Old and new squirrels compete for the places, as parents and children do in NSGA-II.
    fn take_in(&mut self, newcomers: Vec<Solution>, context: &mut Context) {
        self.archive
            .offer(&newcomers, context.settings.population, &mut context.rng);
        self.squirrels.extend(newcomers);
        self.squirrels = survivors(&self.squirrels, context.settings.population).0;
    }
}

impl Solver for Mossa {
    fn step(&mut self, context: &mut Context) {
        let (constants, rng) = (&context.settings.constants, &mut context.rng);
        let moves: Vec<_> = self
            .squirrels
            .iter()
            .map(|squirrel| forage(&squirrel.x, &self.archive.leader(rng).x, constants, rng))
            .collect();
        self.take_in(context.evaluate(&moves), context);

        let front = self.archive.members();
        let season = Season::between(&self.last_front, &front, context);
        (self.last_front, self.season) = (front, Some(season));
        if season.is_summer() {
            let places = Levy::new(constants).scatter(
                self.squirrels.len(),
                context.problem.variables(),
                &mut context.rng,
            );
            self.take_in(context.evaluate(&places), context);
        }
    }

    fn view(&self) -> View<'_> {
        View {
            front: self.archive.members(),
            elite: &[],
            population: &self.squirrels,
            season: self.season,
        }
    }
}

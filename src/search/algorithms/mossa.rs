//! MOSSA, the multi-objective squirrel search with one archive, reconstructed from its abstract.
//!
//! Squirrels are selected as in NSGA-II. They glide towards leaders from the sparse cells of a grid
//! archive, and the generation gap decides the season. It is one of the paper's rivals, and the
//! nearest to TA-MOSSA, which adds a second archive and a crossover.

use super::metaheuristic::{Metaheuristic, View};
use super::season::Season;
use crate::search::Solution;
use crate::search::archives::grid::Grid;
use crate::search::context::Context;
use crate::search::operators::{Levy, forage};
use crate::search::ranking::survivors;

pub struct Mossa {
    squirrels: Vec<Solution>,
    archive: Grid,
    /// The front when the season was last decided.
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
        let squirrels = context.random_population();
        search.select(squirrels, context);
        search.last_front = search.archive.members();
        search
    }

    /// Old and new squirrels compete for the places, as parents and children do in NSGA-II.
    fn select(&mut self, newcomers: Vec<Solution>, context: &mut Context) {
        let size = context.settings.population;
        self.archive.offer(&newcomers, size, &mut context.rng);
        self.squirrels.extend(newcomers);
        self.squirrels = survivors(&self.squirrels, size).points;
    }

    fn glide(&mut self, context: &mut Context) {
        let constants = &context.settings.constants;
        let mut places = Vec::with_capacity(self.squirrels.len());
        for squirrel in &self.squirrels {
            let leader = self.archive.leader(&mut context.rng);
            places.push(forage(&squirrel.x, &leader.x, constants, &mut context.rng));
        }
        let moved = context.evaluate(&places);
        self.select(moved, context);
    }

    fn scatter(&mut self, context: &mut Context) {
        let levy = Levy::new(&context.settings.constants);
        let variables = context.problem.variables();
        let places = levy.scatter(self.squirrels.len(), variables, &mut context.rng);
        let scattered = context.evaluate(&places);
        self.select(scattered, context);
    }
}

impl Metaheuristic for Mossa {
    fn step(&mut self, context: &mut Context) {
        self.glide(context);
        let front = self.archive.members();
        let season = Season::between(&self.last_front, &front, context);
        self.last_front = front;
        self.season = Some(season);
        if season.is_summer() {
            self.scatter(context);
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

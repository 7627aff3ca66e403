//! MOPSO, the multi-objective particle swarm of Coello, Pulido and Lechuga (2004).
//!
//! Each particle is pulled towards its own best point, and towards a leader from a grid archive. It
//! is one of the paper's rivals, and stands for the swarms that came before the squirrels.
//!
//! Three details are stronger than first published: the leader pulls twice as hard, mutation fades
//! more slowly, and a particle that meets a bound keeps its velocity instead of bouncing. Without
//! them it does not solve ZDT1.

use rand::RngExt;

use super::metaheuristic::{Metaheuristic, View};
use crate::search::archives::grid::Grid;
use crate::search::context::Context;
use crate::search::dominance::replaces;
use crate::search::{Random, Solution};

/// The share of its velocity that a particle keeps.
const INERTIA: f64 = 0.4;
/// The pull of a particle's own best point.
const COGNITIVE_WEIGHT: f64 = 1.0;
/// The pull of its leader.
const SOCIAL_WEIGHT: f64 = 2.0;
/// The mutation rate is the share of the budget that is left, to this power.
const MUTATION_DECAY: f64 = 2.0;
/// The chance that a point replaces a particle's best when neither dominates.
const ACCEPTANCE_PROBABILITY: f64 = 0.5;

pub struct Mopso {
    /// Where each particle is. They stand apart from the rest, because a view lends them out.
    positions: Vec<Solution>,
    particles: Vec<Particle>,
    repository: Grid,
}

/// What a particle carries from one iteration to the next.
struct Particle {
    velocity: Vec<f64>,
    best: Solution,
}

impl Particle {
    fn at_rest(position: &Solution) -> Self {
        Self {
            velocity: vec![0.0; position.x.len()],
            best: position.clone(),
        }
    }

    /// Updates the velocity, and returns where that takes the particle from `position`.
    fn fly(&mut self, position: &[f64], leader: &[f64], rng: &mut Random) -> Vec<f64> {
        let cognitive = COGNITIVE_WEIGHT * rng.random::<f64>();
        let social = SOCIAL_WEIGHT * rng.random::<f64>();
        let mut x = position.to_vec();
        for j in 0..x.len() {
            let to_best = self.best.x[j] - x[j];
            let to_leader = leader[j] - x[j];
            self.velocity[j] =
                INERTIA * self.velocity[j] + cognitive * to_best + social * to_leader;
            x[j] = (x[j] + self.velocity[j]).clamp(0.0, 1.0);
        }
        x
    }
}

/// Draws one variable afresh, within `radius` of where it is.
fn mutate(x: &mut [f64], radius: f64, rng: &mut Random) {
    let j = rng.random_range(0..x.len());
    let low = (x[j] - radius).max(0.0);
    let high = (x[j] + radius).min(1.0);
    x[j] = rng.random_range(low..=high);
}

impl Mopso {
    pub fn start(context: &mut Context) -> Self {
        let positions = context.random_population();
        let particles = positions.iter().map(Particle::at_rest).collect();
        let mut repository = Grid::default();
        repository.offer(&positions, context.settings.population, &mut context.rng);
        Self {
            positions,
            particles,
            repository,
        }
    }
}

impl Metaheuristic for Mopso {
    fn step(&mut self, context: &mut Context) {
        // It is both the share of particles that mutate and how far they may move.
        let mutation_rate = (1.0 - context.progress()).powf(MUTATION_DECAY);
        let mut places = Vec::with_capacity(self.particles.len());
        for (particle, position) in self.particles.iter_mut().zip(&self.positions) {
            let leader = self.repository.leader(&mut context.rng);
            let mut x = particle.fly(&position.x, &leader.x, &mut context.rng);
            if context.rng.random_bool(mutation_rate) {
                mutate(&mut x, mutation_rate, &mut context.rng);
            }
            places.push(x);
        }
        let moved = context.evaluate(&places);

        let rng = &mut context.rng;
        self.repository
            .offer(&moved, context.settings.population, rng);
        for (particle, position) in self.particles.iter_mut().zip(&moved) {
            if replaces(position, &particle.best, ACCEPTANCE_PROBABILITY, rng) {
                particle.best.clone_from(position);
            }
        }
        // At the end of the budget, only the first particles have moved.
        self.positions.splice(..moved.len(), moved);
    }

    fn view(&self) -> View<'_> {
        View {
            front: self.repository.members(),
            elite: &[],
            population: &self.positions,
            season: None,
        }
    }
}

//! MOPSO (Coello, Pulido and Lechuga 2004).
//!
//! Three details are stronger than first published: the leader pulls twice as hard, mutation fades more slowly, and a
//! particle that meets a bound keeps its velocity instead of bouncing. Without them it does not solve ZDT1.

use rand::RngExt;

use super::{Solver, View};
use crate::search::Solution;
use crate::search::archives::grid::Grid;
use crate::search::dominance::replaces;
use crate::search::driver::Context;

const INERTIA: f64 = 0.4;
/// The pull of a particle's own best and of its leader.
const PULL: [f64; 2] = [1.0, 2.0];
/// How fast mutation fades.
const FADING: f64 = 2.0;

pub struct Mopso {
    particles: Vec<Solution>,
    velocities: Vec<Vec<f64>>,
    bests: Vec<Solution>,
    repository: Grid,
}

impl Mopso {
    pub fn start(context: &mut Context) -> Self {
        let (particles, mut repository) = (context.random_population(), Grid::default());
        repository.offer(&particles, context.settings.population, &mut context.rng);
        let velocities = vec![vec![0.0; context.problem.variables()]; particles.len()];
        Self {
            bests: particles.clone(),
            particles,
            velocities,
            repository,
        }
    }
}

impl Solver for Mopso {
    fn step(&mut self, context: &mut Context) {
        // Both the share of particles that mutate and their reach fall as the search goes on.
        let mutation = (1.0 - context.progress()).powf(FADING);
        let (rng, mut moves) = (&mut context.rng, Vec::new());
        for ((particle, best), velocity) in self
            .particles
            .iter()
            .zip(&self.bests)
            .zip(&mut self.velocities)
        {
            let (leader, mut x) = (self.repository.leader(rng), particle.x.to_vec());
            let [own, led] = PULL.map(|pull| pull * rng.random::<f64>());
            for j in 0..x.len() {
                velocity[j] =
                    INERTIA * velocity[j] + own * (best.x[j] - x[j]) + led * (leader.x[j] - x[j]);
                x[j] = (x[j] + velocity[j]).clamp(0.0, 1.0);
            }
            if rng.random_bool(mutation) {
                let j = rng.random_range(0..x.len());
                x[j] = rng.random_range((x[j] - mutation).max(0.0)..=(x[j] + mutation).min(1.0));
            }
            moves.push(x);
        }
        let moved = context.evaluate(&moves);
        self.repository
            .offer(&moved, context.settings.population, &mut context.rng);
        for (best, particle) in self.bests.iter_mut().zip(&moved) {
            if replaces(particle, best, 0.5, &mut context.rng) {
                best.clone_from(particle);
            }
        }
        self.particles.splice(..moved.len(), moved);
    }

    fn view(&self) -> View<'_> {
        View {
            front: self.repository.members(),
            elite: &[],
            population: &self.particles,
            season: None,
        }
    }
}

//! What an algorithm is handed at each step: the problem, the random numbers and the budget.
//!
//! Algorithms score points only through it, so none can overspend, and all compare at equal cost.

use rand::SeedableRng;

use super::{Problem, Random, Settings, Solution, operators};

pub struct Context<'a> {
    pub problem: &'a dyn Problem,
    pub settings: &'a Settings,
    pub rng: Random,
    evaluations: u64,
}

impl<'a> Context<'a> {
    pub fn new(problem: &'a dyn Problem, settings: &'a Settings) -> Self {
        Self {
            problem,
            settings,
            rng: Random::seed_from_u64(settings.seed),
            evaluations: 0,
        }
    }

    /// Scores as many of `points` as the budget still allows.
    pub fn evaluate(&mut self, points: &[Vec<f64>]) -> Vec<Solution> {
        let remaining = self.settings.evaluations - self.evaluations;
        let allowed = remaining.min(points.len() as u64);
        self.evaluations += allowed;
        Solution::evaluate_all(self.problem, &points[..allowed as usize])
    }

    /// Draws a population uniformly from the box, and scores it.
    pub fn random_population(&mut self) -> Vec<Solution> {
        let variables = self.problem.variables();
        let mut points = Vec::with_capacity(self.settings.population);
        for _ in 0..self.settings.population {
            points.push(operators::uniform(variables, &mut self.rng));
        }
        self.evaluate(&points)
    }

    /// How many points have been scored.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// The share of the budget that is spent.
    pub fn progress(&self) -> f64 {
        self.evaluations as f64 / self.settings.evaluations as f64
    }
}

//! The one loop that every algorithm runs in: it owns the budget and the random numbers.

use rand::SeedableRng;

use super::algorithms::Solver;
use super::{Algorithm, Problem, Random, Settings, Solution, View, operators};
use crate::files::{Error, InputError};

/// Searches `problem`, and returns the best trade-offs found.
///
/// If no feasible point was found, the result is the one that came nearest.
///
/// # Errors
/// If the settings are out of range, or the problem has no variables or no objectives.
pub fn minimize(
    problem: &dyn Problem,
    algorithm: Algorithm,
    settings: &Settings,
) -> Result<Vec<Solution>, Error> {
    for (field, value, least) in [
        ("population", settings.population as u64, 2),
        ("evaluations", settings.evaluations, 1),
        ("variables", problem.variables() as u64, 1),
        ("objectives", problem.objectives() as u64, 1),
    ] {
        if value < least {
            return Err(
                InputError::at(field, format!("is {value}; it must be at least {least}")).into(),
            );
        }
    }
    let mut search = Search::start(problem, algorithm, settings);
    while search.step() {}
    Ok(search.view().front)
}

/// What an algorithm works with.
pub struct Context<'a> {
    pub problem: &'a dyn Problem,
    pub settings: &'a Settings,
    pub rng: Random,
    spent: u64,
}

impl Context<'_> {
    /// Scores as many of `points` as the budget still allows.
    pub fn evaluate(&mut self, points: &[Vec<f64>]) -> Vec<Solution> {
        let allowed = (self.settings.evaluations - self.spent).min(points.len() as u64);
        self.spent += allowed;
        Solution::evaluate_all(self.problem, &points[..allowed as usize])
    }

    pub fn random_population(&mut self) -> Vec<Solution> {
        let variables = self.problem.variables();
        let points: Vec<_> = (0..self.settings.population)
            .map(|_| operators::uniform(variables, &mut self.rng))
            .collect();
        self.evaluate(&points)
    }

    /// The share of the budget that is spent.
    pub fn progress(&self) -> f64 {
        self.spent as f64 / self.settings.evaluations as f64
    }
}

/// A search under way.
pub struct Search<'a> {
    context: Context<'a>,
    solver: Box<dyn Solver>,
}

impl<'a> Search<'a> {
    /// Scores the first population.
    pub fn start(problem: &'a dyn Problem, algorithm: Algorithm, settings: &'a Settings) -> Self {
        let mut context = Context {
            problem,
            settings,
            rng: Random::seed_from_u64(settings.seed),
            spent: 0,
        };
        Self {
            solver: algorithm.start(&mut context),
            context,
        }
    }

    /// Runs one iteration, unless the budget is spent.
    pub fn step(&mut self) -> bool {
        let running = !self.is_done();
        if running {
            self.solver.step(&mut self.context);
        }
        running
    }

    pub fn is_done(&self) -> bool {
        self.context.spent >= self.context.settings.evaluations
    }

    pub fn evaluations(&self) -> u64 {
        self.context.spent
    }

    pub fn view(&self) -> View<'_> {
        self.solver.view()
    }
}

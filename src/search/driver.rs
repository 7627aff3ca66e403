//! The one loop that every algorithm runs in: it steps until the budget is spent.

use super::algorithms::Metaheuristic;
use super::context::Context;
use super::{Algorithm, Problem, Settings, Solution, View};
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
    require_at_least("population", settings.population as u64, 2)?;
    require_at_least("evaluations", settings.evaluations, 1)?;
    require_at_least("variables", problem.variables() as u64, 1)?;
    require_at_least("objectives", problem.objectives() as u64, 1)?;
    let mut search = Search::start(problem, algorithm, settings);
    while search.step() {}
    Ok(search.view().front)
}

fn require_at_least(field: &str, value: u64, least: u64) -> Result<(), InputError> {
    if value < least {
        let message = format!("is {value}; it must be at least {least}");
        return Err(InputError::at(field, message));
    }
    Ok(())
}

/// A search under way.
pub struct Search<'a> {
    context: Context<'a>,
    method: Box<dyn Metaheuristic>,
}

impl<'a> Search<'a> {
    /// Scores the first population.
    pub fn start(problem: &'a dyn Problem, algorithm: Algorithm, settings: &'a Settings) -> Self {
        let mut context = Context::new(problem, settings);
        let method = algorithm.start(&mut context);
        Self { context, method }
    }

    /// Runs one iteration. Returns false, and does nothing, if the budget is spent.
    pub fn step(&mut self) -> bool {
        if self.is_done() {
            return false;
        }
        self.method.step(&mut self.context);
        true
    }

    pub fn is_done(&self) -> bool {
        self.evaluations() >= self.context.settings.evaluations
    }

    pub fn evaluations(&self) -> u64 {
        self.context.evaluations()
    }

    pub fn view(&self) -> View<'_> {
        self.method.view()
    }
}

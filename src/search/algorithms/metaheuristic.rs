//! What every algorithm offers the driver: a step, and a view of its state.

use super::season::Season;
use crate::search::Solution;
use crate::search::context::Context;

/// An algorithm under way.
pub trait Metaheuristic {
    /// One iteration. It must ask for at least one evaluation, or the search would never end.
    fn step(&mut self, context: &mut Context);

    fn view(&self) -> View<'_>;
}

/// An algorithm's state, to be looked at.
pub struct View<'a> {
    /// The result, were the search to stop now.
    pub front: Vec<Solution>,
    /// The convergence archive, for an algorithm that has one.
    pub elite: &'a [Solution],
    pub population: &'a [Solution],
    pub season: Option<Season>,
}

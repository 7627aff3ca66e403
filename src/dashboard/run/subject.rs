//! The regimen that is looked at, and what the selection holds on to.

use std::sync::Arc;

use crate::model::Trajectory;
use crate::planning::Pick;
use crate::scenario::{Regimen, Scenario};
use crate::search::Objectives;

/// What the selection holds on to: a trade-off, never an index.
#[derive(Clone, Debug, PartialEq)]
pub enum Anchor {
    Pick(Pick),
    /// The point nearest to these scaled objectives.
    Near(Objectives),
}

impl Anchor {
    pub fn pick(&self) -> Option<Pick> {
        match self {
            Self::Pick(pick) => Some(*pick),
            Self::Near(_) => None,
        }
    }
}

/// A regimen with its course.
#[derive(Clone)]
pub struct Subject {
    pub regimen: Arc<Regimen>,
    pub course: Trajectory,
}

impl Subject {
    pub fn new(scenario: &Scenario, regimen: Arc<Regimen>) -> Self {
        Self {
            course: regimen.trajectory(scenario),
            regimen,
        }
    }
}

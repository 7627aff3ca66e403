//! What is known of the scenario's files.

use std::path::PathBuf;

use super::watch::Reading;
use crate::scenario::Scenario;

/// What is known of the scenario's files.
pub struct Files {
    /// The scenario's own, if they are followed.
    pub path: Option<PathBuf>,
    /// What they held when they were last without a mistake.
    pub scenario: Scenario,
    /// A reading that waits for a prompt to close.
    pub waiting: Option<Reading>,
    pub mistake: Option<Mistake>,
    /// How often a change has been run.
    pub reloads: usize,
}

pub struct Mistake {
    /// A message, and then any rows that show the place.
    pub text: String,
    pub is_dismissed: bool,
}

impl Files {
    pub fn holding(scenario: Scenario) -> Self {
        Self {
            path: None,
            scenario,
            waiting: None,
            mistake: None,
            reloads: 0,
        }
    }

    pub fn dismiss_mistake(&mut self) {
        if let Some(mistake) = &mut self.mistake {
            mistake.is_dismissed = true;
        }
    }
}

//! What is remembered of each iteration, in bounded memory.

mod thinned;

use serde::{Deserialize, Serialize};

pub use thinned::Thinned;

/// The most rows in a run's history.
const MAX_RECORDS: usize = 1000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Phase {
    #[default]
    Search,
    Refinement,
    /// Of the front, on fresh patients.
    Check,
    /// The search for the best fixed regimens, to set a front of protocols against.
    Fixed,
}

impl Phase {
    /// What the run is said to be doing meanwhile.
    pub fn doing(self) -> &'static str {
        match self {
            Self::Search => "searching",
            Self::Refinement => "refining",
            Self::Check => "checking",
            Self::Fixed => "trying fixed doses",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum SeasonName {
    Summer,
    Winter,
}

/// One iteration. The first population is iteration 0, and rounds of refinement count on from the
/// search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Iteration {
    #[serde(rename = "iteration")]
    pub number: u64,
    pub phase: Phase,
    /// Spent by the search so far.
    pub evaluations: u64,
    pub refinement_evaluations: u64,
    pub hypervolume: f64,
    pub front_size: usize,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub generation_gap: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub threshold: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub season: Option<SeasonName>,
}

impl Default for Thinned<Iteration> {
    fn default() -> Self {
        Self::new(MAX_RECORDS)
    }
}

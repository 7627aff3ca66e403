//! Virtual patients: drawn around the typical one or from a real one's posterior, or listed.

use crate::model::Patient;

#[derive(Clone, Debug)]
pub struct Cohort {
    /// Whether the scenario has a cohort of its own, rather than its format's default one.
    pub is_stated: bool,
    pub size: usize,
    /// The share of patients in whom the limits must hold.
    pub safety: Option<f64>,
    pub seed: u64,
    /// If there are any, these are the cohort, and nothing is drawn.
    pub listed: Vec<Patient>,
}

impl Cohort {
    /// The seed of the random numbers for one purpose.
    pub fn stream(&self, purpose: Purpose) -> u64 {
        self.seed << 2 | purpose as u64
    }
}

/// What a sample is for. Each has patients of its own, so that nothing is judged on those it was
/// fitted to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Search,
    Refinement,
    Check,
    Stress,
}

/// Patients, each of whom counts by a weight.
pub struct Sample {
    pub patients: Vec<Patient>,
    pub weights: Vec<f64>,
}

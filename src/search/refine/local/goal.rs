//! What a local solver aims at: a single objective, under caps on the others.

use super::smooth::Smooth;
use crate::search::Objectives;

/// Every objective counts this much, so that of two equal points the one that dominates wins.
const AUGMENTATION: f64 = 1e-4;

/// The objective and the constraints of an augmented ε-constraint problem (Mavrotas 2009).
#[derive(Clone, Debug, PartialEq)]
pub struct Goal {
    pub objective: usize,
    /// The most that each objective may be. Infinite where there is no cap.
    pub caps: Objectives,
}

impl Goal {
    /// One end of the front: no caps.
    pub fn end(objective: usize, objectives: usize) -> Self {
        Self {
            objective,
            caps: Objectives::from_elem(f64::INFINITY, objectives),
        }
    }

    /// The first objective, under caps on all the others.
    pub fn first_under(other_caps: &[f64]) -> Self {
        let mut caps = Objectives::from_slice(&[f64::INFINITY]);
        caps.extend_from_slice(other_caps);
        Self { objective: 0, caps }
    }

    /// What is minimized.
    pub fn value(&self, objectives: &[f64]) -> f64 {
        objectives[self.objective] + AUGMENTATION * objectives.iter().sum::<f64>()
    }

    /// Adds the gradient of that by the objectives.
    pub fn add_gradient(&self, gradient: &mut [f64]) {
        gradient[self.objective] += 1.0;
        for derivative in &mut gradient[..self.caps.len()] {
            *derivative += AUGMENTATION;
        }
    }

    /// The most that each value of a row may be. An objective with facets has its cap on those.
    pub fn caps_of_row(&self, problem: &dyn Smooth) -> Vec<f64> {
        let mut caps = self.caps.to_vec();
        if let Some((faceted, count)) = problem.facets() {
            let cap = std::mem::replace(&mut caps[faceted], f64::INFINITY);
            caps.resize(caps.len() + count, cap);
        }
        caps.resize(problem.row_length(), 0.0);
        caps
    }

    /// Whether `objectives` keep the caps.
    pub fn admits(&self, objectives: &[f64]) -> bool {
        objectives
            .iter()
            .zip(&self.caps)
            .all(|(value, cap)| value <= cap)
    }
}

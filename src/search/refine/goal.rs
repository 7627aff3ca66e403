//! What one descent aims at: a single objective, under caps on the others.

use crate::search::Objectives;

/// Every objective counts this much, so that of two equal points the one that dominates wins.
const AUGMENTATION: f64 = 1e-4;

/// The objective and the constraints of an augmented ε-constraint problem.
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

    /// Whether `objectives` keep the caps.
    pub fn admits(&self, objectives: &[f64]) -> bool {
        objectives
            .iter()
            .zip(&self.caps)
            .all(|(value, cap)| value <= cap)
    }
}

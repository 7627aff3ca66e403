//! The limited-memory BFGS method (Nocedal 1980, Math. Comp. 35, 773), among the variables that
//! are off their bounds.
//!
//! It remembers a few steps in place of a matrix, so its cost grows only linearly with the number
//! of variables.

use std::collections::VecDeque;

use crate::numerics::linear::{add_scaled, dot};

const REMEMBERED: usize = 8;
/// The longest move of any variable along a direction of which no curvature is known.
const BLIND_MOVE: f64 = 0.25;

#[derive(Default)]
pub struct Lbfgs {
    /// From the oldest.
    pairs: VecDeque<Pair>,
}

/// A step, and how the gradient changed over it.
struct Pair {
    step: Vec<f64>,
    change: Vec<f64>,
}

impl Lbfgs {
    pub fn learn(&mut self, step: Vec<f64>, change: Vec<f64>) {
        if self.pairs.len() == REMEMBERED {
            self.pairs.pop_front();
        }
        self.pairs.push_back(Pair { step, change });
    }

    pub fn forget(&mut self) {
        self.pairs.clear();
    }

    /// The step to the minimum of the quadratic model, by Nocedal's two loops. It moves only the
    /// variables at the places in `free`.
    pub fn direction(&self, gradient: &[f64], free: &[usize]) -> Vec<f64> {
        let among_free = |all: &[f64]| free.iter().map(|&place| all[place]).collect::<Vec<f64>>();
        let mut product = among_free(gradient);
        let mut used = Vec::new();
        for pair in self.pairs.iter().rev() {
            let step = among_free(&pair.step);
            let change = among_free(&pair.change);
            let curvature = dot(&step, &change);
            if curvature > 1e-8 * (dot(&step, &step) * dot(&change, &change)).sqrt() {
                let share = dot(&step, &product) / curvature;
                add_scaled(&mut product, -share, &change);
                used.push((Pair { step, change }, curvature, share));
            }
        }
        let scale = match used.first() {
            Some((latest, curvature, _)) => curvature / dot(&latest.change, &latest.change),
            None => {
                BLIND_MOVE
                    / product
                        .iter()
                        .fold(1e-300, |most: f64, part| most.max(part.abs()))
            }
        };
        for value in &mut product {
            *value *= scale;
        }
        for (pair, curvature, share) in used.iter().rev() {
            let correction = share - dot(&pair.change, &product) / curvature;
            add_scaled(&mut product, correction, &pair.step);
        }
        let mut direction = vec![0.0; gradient.len()];
        for (&place, value) in free.iter().zip(product) {
            direction[place] = -value;
        }
        direction
    }
}

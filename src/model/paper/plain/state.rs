//! The patient at one moment.

use crate::model::paper::parameters::{MAX_DRUGS, Parameters};

/// A value for each kind of cell: proliferating, and then quiescent.
pub type ByKind = [f64; 2];

/// A value for each drug, and zero past the last.
pub type ByDrug = [f64; MAX_DRUGS];

/// The clone that resists no drug.
const SENSITIVE: usize = 0;

#[derive(Clone, Copy, Default)]
pub struct State {
    pub time: f64,
    pub concentration: ByDrug,
    /// The integral of each concentration.
    pub exposure: ByDrug,
    pub marrow: f64,
    /// The integral of what the marrow lacks of its capacity.
    pub damage: f64,
    /// Bit `i` of a clone's index is set if it resists drug `i`.
    pub clones: [ByKind; 1 << MAX_DRUGS],
}

impl State {
    pub fn initial(parameters: &Parameters) -> Self {
        let mut state = Self {
            marrow: parameters.marrow.initial,
            ..Self::default()
        };
        state.clones[SENSITIVE] = [parameters.tumor.proliferating, parameters.tumor.quiescent];
        state
    }

    pub fn tumor_cells(&self) -> f64 {
        self.clones.as_flattened().iter().sum()
    }

    pub fn resistant_cells(&self) -> f64 {
        self.clones[SENSITIVE + 1..].as_flattened().iter().sum()
    }

    /// Becomes `other` if the marrow is lower there.
    pub fn keep_lower_marrow(&mut self, other: &Self) {
        if other.marrow < self.marrow {
            *self = *other;
        }
    }
}

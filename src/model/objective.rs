//! The figures that a search can trade against each other.

use serde::{Deserialize, Serialize};

use super::Outcome;

/// Keeps the logarithm of a count finite.
const LEAST_CELLS: f64 = 1e-200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Objective {
    TumorCells,
    MarrowDamage,
    DrugCost,
    ResistantCells,
    /// The only one of which more is better.
    MarrowNadir,
    TreatmentDuration,
}

/// Each one's label, that in one word, and its unit.
const WORDS: [[&str; 3]; 6] = [
    ["tumor left", "tumor", "cells"],
    ["marrow damage", "damage", "cell-days"],
    ["drug cost", "cost", "price units"],
    ["resistant cells", "resistant", "cells"],
    ["marrow nadir", "nadir", "cells"],
    ["duration", "days", "days"],
];

impl Objective {
    pub const ALL: [Self; 6] = [
        Self::TumorCells,
        Self::MarrowDamage,
        Self::DrugCost,
        Self::ResistantCells,
        Self::MarrowNadir,
        Self::TreatmentDuration,
    ];
    /// The name of each in files.
    pub const KEYS: &[&str] = &[
        "tumor_cells",
        "marrow_damage",
        "drug_cost",
        "resistant_cells",
        "marrow_nadir",
        "treatment_duration",
    ];

    pub fn key(self) -> &'static str {
        Self::KEYS[self as usize]
    }

    pub fn of(self, outcome: &Outcome) -> f64 {
        match self {
            Self::TumorCells => outcome.tumor_cells,
            Self::MarrowDamage => outcome.marrow_damage,
            Self::DrugCost => outcome.drug_cost,
            Self::ResistantCells => outcome.resistant_cells,
            Self::MarrowNadir => outcome.marrow_nadir,
            Self::TreatmentDuration => outcome.treatment_duration,
        }
    }

    /// Whether it spans orders of magnitude, and so is compared and drawn on a log scale.
    pub fn is_logarithmic(self) -> bool {
        self == Self::TumorCells
    }

    /// A value on the scale on which it is compared, where less is better.
    pub fn badness(self, value: f64) -> f64 {
        match self {
            Self::TumorCells => value.max(LEAST_CELLS).ln(),
            Self::MarrowNadir => -value,
            _ => value,
        }
    }

    /// The value whose [`Objective::badness`] this is.
    pub fn value(self, badness: f64) -> f64 {
        if self.is_logarithmic() {
            badness.exp()
        } else {
            self.badness(badness)
        }
    }

    pub fn label(self) -> &'static str {
        WORDS[self as usize][0]
    }

    pub fn word(self) -> &'static str {
        WORDS[self as usize][1]
    }

    pub fn unit(self) -> &'static str {
        WORDS[self as usize][2]
    }
}

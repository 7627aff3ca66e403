//! What a regimen achieves and which limits it breaks.

use serde::Serialize;

use super::Scenario;

/// How far apart two solvers can be, as a share of a figure, when each keeps the stated accuracy of 1e-4.
pub const AGREEMENT: f64 = 2e-4;

/// The figures of one regimen. They are taken at or up to the end of the last day, T, unless they say otherwise.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// All tumor cells: the first objective (equation 14).
    pub tumor_cells: f64,
    /// Tumor cells that are dividing.
    pub proliferating_cells: f64,
    /// Tumor cells that are resting.
    pub quiescent_cells: f64,
    /// Tumor cells that resist at least one drug.
    pub resistant_cells: f64,
    /// The integral of the marrow's deficit, in cell-days: the second objective (equation 15).
    pub marrow_damage: f64,
    /// The lowest marrow count through the recovery days.
    pub marrow_nadir: f64,
    /// When that is reached.
    pub marrow_nadir_day: f64,
    /// The marrow count at T.
    pub marrow_final: f64,
    /// The mean marrow count.
    pub marrow_mean: f64,
    /// The lowest marrow count after the recovery days, when the limits are no longer watched.
    pub later_marrow_nadir: f64,
    /// Whether that is below the floor.
    pub crosses_floor_later: bool,
    /// For each drug, in the scenario's order.
    pub mean_concentration: Vec<f64>,
    /// For each drug, through the recovery days.
    pub peak_concentration: Vec<f64>,
    /// For each drug.
    pub total_dose: Vec<f64>,
    /// The doses times their drugs' prices. A drug without a price costs nothing.
    pub drug_cost: f64,
    /// Days from the first dose above zero to the last, both counted.
    pub treatment_duration: f64,
    /// Whether every limit holds through the recovery days.
    pub feasible: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    MarrowFloor,
    /// Of the drug with this index.
    Concentration(usize),
    TotalDose(usize),
}

/// A limit that does not hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Breach {
    pub limit: Limit,
    pub value: f64,
    pub bound: f64,
}

impl Breach {
    /// Whether another solver of the same accuracy could find that the limit holds. A total needs no solver.
    pub fn is_within_accuracy(&self) -> bool {
        !matches!(self.limit, Limit::TotalDose(_))
            && (self.value - self.bound).abs() <= AGREEMENT * self.bound
    }
}

impl Outcome {
    pub(crate) fn breaches(&self, scenario: &Scenario) -> Vec<Breach> {
        let mut breaches = Vec::new();
        if self.marrow_nadir < scenario.marrow.floor {
            breaches.push(Breach {
                limit: Limit::MarrowFloor,
                value: self.marrow_nadir,
                bound: scenario.marrow.floor,
            });
        }
        for (index, drug) in scenario.drugs.iter().enumerate() {
            let (value, bound) = (self.peak_concentration[index], drug.max_concentration);
            if value > bound {
                breaches.push(Breach {
                    limit: Limit::Concentration(index),
                    value,
                    bound,
                });
            }
            if let Some(bound) = drug
                .max_total
                .filter(|_| drug.exceeds_total(self.total_dose[index]))
            {
                breaches.push(Breach {
                    limit: Limit::TotalDose(index),
                    value: self.total_dose[index],
                    bound,
                });
            }
        }
        breaches
    }
}

//! A regimen and its figures, by the names that the paper's model gives them.

use std::sync::Arc;

use serde::{Serialize, Serializer};

use crate::model;
use crate::scenario::{self, Dose, LimitShares, Safety, TrialResult};

/// The figures of one regimen. They are taken at or up to the end of the last day, T, unless they
/// say otherwise.
///
/// The fields are those of the paper's model. Under a model from a file only `total_dose` and
/// `feasible` have a meaning, the other numbers are NaN, and [`Outcome::figure`] gives the rest.
#[derive(Clone, Debug)]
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
    pub(super) figures: model::Outcome,
}

impl PartialEq for Outcome {
    fn eq(&self, other: &Self) -> bool {
        self.figures == other.figures
    }
}

impl Serialize for Outcome {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.figures.serialize(serializer)
    }
}

impl Outcome {
    /// An objective or a figure by its name, under any model. None if there is no such name, or it
    /// has no value for this regimen.
    #[must_use]
    pub fn figure(&self, name: &str) -> Option<f64> {
        self.figures.get(name).filter(|value| !value.is_nan())
    }

    fn of(figures: model::Outcome) -> Self {
        let figure = |key: &str| figures.get(key).unwrap_or(f64::NAN);
        let description = figures.description();
        let of_drugs = |list: &str| {
            let names = description.drugs.iter().map(|drug| drug.name.raw());
            names
                .filter_map(|name| figures.get(&format!("{list}_{name}")))
                .collect()
        };
        Self {
            tumor_cells: figure("tumor_cells"),
            proliferating_cells: figure("proliferating_cells"),
            quiescent_cells: figure("quiescent_cells"),
            resistant_cells: figure("resistant_cells"),
            marrow_damage: figure("marrow_damage"),
            marrow_nadir: figure("marrow_nadir"),
            marrow_nadir_day: figure("marrow_nadir_day"),
            marrow_final: figure("marrow_final"),
            marrow_mean: figure("marrow_mean"),
            later_marrow_nadir: figure("later_marrow_nadir"),
            crosses_floor_later: figures.late_breach().is_some(),
            mean_concentration: of_drugs("mean_concentration"),
            peak_concentration: of_drugs("peak_concentration"),
            total_dose: description
                .totals
                .iter()
                .map(|&total| figures[total])
                .collect(),
            drug_cost: figure("drug_cost"),
            treatment_duration: figure("treatment_duration"),
            feasible: figures.feasible,
            figures,
        }
    }
}

/// Doses, and what they do in one scenario.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Regimen {
    /// In order of drug, then day.
    pub doses: Vec<Dose>,
    /// Its figures, and whether the limits hold.
    pub outcome: Outcome,
    /// How it fared in the cohort, if its scenario asks for safety in one.
    pub safety: Option<Safety>,
    limit_shares: LimitShares,
    later_harm: Option<crate::model::LaterHarm>,
    trial: Option<Arc<TrialResult>>,
}

impl Serialize for Regimen {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.inner().serialize(serializer)
    }
}

impl Regimen {
    /// A line for each way in which it may owe its place to the model's blind spots: it is on a
    /// limit, its harm comes after the scored period, or it begins with a long wait.
    #[must_use]
    pub fn cautions(&self) -> Vec<String> {
        self.inner().cautions()
    }

    /// If it is a protocol, the value of the choice of this name. Its `doses` are then only those
    /// that the typical patient gets.
    #[must_use]
    pub fn choice(&self, name: &str) -> Option<f64> {
        let value = self.trial.as_ref()?.choices.as_ref()?.get(name)?;
        value.as_f64().or_else(|| value.as_str()?.parse().ok())
    }

    /// The 95% interval of an objective or a figure that is a statistic of a cohort.
    #[must_use]
    pub fn interval(&self, name: &str) -> Option<[f64; 2]> {
        self.inner()
            .interval(self.outcome.figures.description().figure_id(name)?)
    }

    pub(super) fn of(regimen: scenario::Regimen) -> Self {
        Self {
            doses: regimen.doses,
            outcome: Outcome::of(regimen.outcome),
            safety: regimen.safety,
            limit_shares: regimen.limit_shares,
            later_harm: regimen.later_harm,
            trial: regimen.trial,
        }
    }

    pub(super) fn inner(&self) -> scenario::Regimen {
        let mut outcome = self.outcome.figures.clone();
        outcome.feasible = self.outcome.feasible;
        scenario::Regimen {
            doses: self.doses.clone(),
            outcome,
            safety: self.safety,
            limit_shares: self.limit_shares.clone(),
            later_harm: self.later_harm,
            lapsed: false,
            trial: self.trial.clone(),
        }
    }
}

//! A scenario: the patient, the drugs, the schedule to fill in, and the settings of the search.

pub mod builtin;
pub mod cohort;
mod cohort_file;
mod consistency;

mod read;
pub mod schema;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use super::Objective;
use crate::files::Name;

pub use crate::format::defaults::MAX_DRUGS;
/// The most doses in a scenario or a regimen.
pub const MAX_DOSES: usize = 1000;
/// How long after the watched period the marrow is followed for a late trough, in days.
pub const LOOK_AHEAD: f64 = 365.0;

/// A patient, one to three drugs, the days on which they may be given, and the settings of the search.
///
/// A value of this type has passed every check. The default is the built-in `default` scenario.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(transparent)]
pub struct Scenario(Fields);

/// What a scenario holds. Apart from [`Scenario`] so that nothing outside can build one unchecked.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fields {
    pub(crate) format: u32,
    pub(crate) name: Name,
    pub(crate) objectives: Vec<Objective>,
    pub(crate) tumor: Tumor,
    pub(crate) marrow: Marrow,
    pub(crate) treatment: Treatment,
    pub(crate) drugs: Vec<Drug>,
    pub(crate) optimizer: Optimizer,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) cohort: Option<cohort::Cohort>,
}

#[doc(hidden)]
impl std::ops::Deref for Scenario {
    type Target = Fields;

    fn deref(&self) -> &Fields {
        &self.0
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Tumor {
    /// P0.
    pub proliferating: f64,
    /// Q0.
    pub quiescent: f64,
    /// a.
    pub growth_rate: f64,
    /// b.
    pub death_rate: f64,
    /// c.
    pub quiescence_rate: f64,
    /// d.
    pub reactivation_rate: f64,
    pub resistance: Resistance,
}

/// How cells come to resist a drug.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Resistance {
    PerDivision,
    KillCoupled,
    AsPrinted,
}

/// What one drug moves from a clone to the clone that also resists it, per day, once it has been given.
/// Each pair is for proliferating and quiescent cells.
#[derive(Clone, Copy, Debug)]
pub struct Transfer<Rate = f64> {
    pub leaving: [Rate; 2],
    pub arriving: [Rate; 2],
    /// The share of killed cells that arrives too.
    pub per_kill: f64,
}

impl Tumor {
    pub fn initial(&self) -> f64 {
        self.proliferating + self.quiescent
    }

    /// a - b - c.
    pub fn net_rate(&self) -> f64 {
        self.growth_rate - self.death_rate - self.quiescence_rate
    }

    /// The two eigenvalues of the untreated tumor; the second is its long-run growth rate.
    pub fn modes(&self) -> [f64; 2] {
        let (r, d) = (self.net_rate(), self.reactivation_rate);
        let spread = ((r + d).powi(2) + 4.0 * self.quiescence_rate * d).sqrt();
        [-spread, spread].map(|spread| f64::midpoint(r - d, spread))
    }

    /// The resistance law for `drug`, with the four tumor rates multiplied by `pace`.
    pub fn transfer(&self, drug: &Drug, pace: f64) -> Transfer {
        let beta = drug.resistance_probability;
        let (a, r, d) = (
            self.growth_rate * pace,
            self.net_rate() * pace,
            self.reactivation_rate * pace,
        );
        let (leaving, arriving, per_kill) = match self.resistance {
            Resistance::PerDivision => ([a * beta, d * beta], [a * beta, d * beta], 0.0),
            Resistance::KillCoupled => ([0.0; 2], [0.0; 2], beta),
            Resistance::AsPrinted => ([r * beta, -d * beta], [beta; 2], 0.0),
        };
        Transfer {
            leaving,
            arriving,
            per_kill,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Marrow {
    /// M0.
    pub initial: f64,
    /// K.
    pub capacity: f64,
    /// δ.
    pub growth_rate: f64,
    pub floor: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Treatment {
    pub last_day: u32,
    pub recovery_days: u32,
}

impl Treatment {
    /// T, the time at which outcomes are read.
    pub fn end(&self) -> f64 {
        f64::from(self.last_day + 1)
    }

    /// The time up to which the limits must hold.
    pub fn watched(&self) -> f64 {
        self.end() + f64::from(self.recovery_days)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Drug {
    pub name: Name,
    pub cycle_specific: bool,
    /// γ.
    pub decay_rate: f64,
    /// λ.
    pub kill_rate: f64,
    /// β.
    pub resistance_probability: f64,
    pub max_concentration: f64,
    pub infusion_hours: f64,
    pub dose: DoseRange,
    pub days: Vec<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub compartment: Option<u32>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub skippable: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_total: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub window: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_gap: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub price: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decay_rate_cv: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kill_rate_cv: Option<f64>,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl Drug {
    pub fn infusion_days(&self) -> f64 {
        self.infusion_hours / 24.0
    }

    /// The fewest days from one dose to the next.
    pub fn least_gap(&self) -> u32 {
        self.min_gap.unwrap_or(1)
    }

    /// A sum of round doses that equals the cap but for rounding does not exceed it.
    pub fn exceeds_total(&self, total: f64) -> bool {
        self.max_total
            .is_some_and(|most| total > most * (1.0 + 1e-11))
    }

    /// 1 for each kind of cell that it reaches, proliferating and quiescent, and otherwise 0.
    pub fn reach(&self) -> [f64; 2] {
        [1.0, if self.cycle_specific { 0.0 } else { 1.0 }]
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DoseRange {
    pub min: f64,
    pub max: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub step: Option<f64>,
}

impl DoseRange {
    /// The multiple of the step that is nearest to `amount`, as the decimal that a person would write.
    pub fn rounded(&self, amount: f64) -> f64 {
        self.step.map_or(amount, |step| {
            let digits = 10_f64.powi(6 - step.log10().floor() as i32);
            ((amount / step).round() * (step * digits).round()) / digits
        })
    }

    /// The smallest and the largest amount that can be given. If none can, the first is the larger.
    pub fn reachable(&self) -> [f64; 2] {
        let on_steps = |step: f64| {
            [
                (self.min / step - 1e-9).ceil().max(0.0),
                (self.max / step + 1e-9).floor(),
            ]
            .map(|steps| self.rounded(steps.abs() * step))
        };
        self.step.map_or([self.min, self.max], on_steps)
    }
}

/// The settings of the search, as plain values. `schema` says what each one is.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Optimizer {
    pub population: usize,
    pub iterations: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub evaluations: Option<u64>,
    pub seed: u64,
    pub limits: LimitHandling,
    pub penalty_factor: f64,
    #[serde(flatten)]
    pub constants: crate::search::Constants,
}

impl Optimizer {
    /// The evaluations that a run may spend on its search.
    pub fn budget(&self) -> u64 {
        self.evaluations
            .unwrap_or(self.population as u64 * self.iterations)
    }
}

/// How the search treats a regimen that takes the marrow below its floor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum LimitHandling {
    FeasibilityFirst,
    /// Equation 19.
    Penalty,
}

impl Scenario {
    /// With another seed and budget, which have passed the checks of an option.
    pub(crate) fn with_search(&self, seed: u64, budget: u64) -> Self {
        let mut fields = self.0.clone();
        fields.optimizer.seed = seed;
        if budget != fields.optimizer.budget() {
            fields.optimizer.evaluations = Some(budget);
        }
        Self(fields)
    }
}

impl Fields {
    pub(crate) fn drug_index(&self, name: &str) -> Option<usize> {
        self.drugs.iter().position(|drug| drug.name.is(name))
    }

    /// The number by which event tables (CMT) know the drug at `drug_index`.
    pub(crate) fn compartment(&self, drug_index: usize) -> u32 {
        self.drugs[drug_index]
            .compartment
            .unwrap_or(drug_index as u32 + 1)
    }

    pub(crate) fn dose_count(&self) -> usize {
        self.drugs.iter().map(|drug| drug.days.len()).sum()
    }
}

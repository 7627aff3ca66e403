//! The values of the typical patient. Rates are per day.

use serde::{Deserialize, Serialize};

use crate::files::Name;
use crate::model::{Infusion, Treatment};

/// The kernels are compiled for each number of drugs up to this.
pub const MAX_DRUGS: usize = 3;

#[derive(Clone, Debug)]
pub struct Parameters {
    pub tumor: Tumor,
    pub marrow: Marrow,
    pub drugs: Vec<Pharmacology>,
    pub treatment: Treatment,
}

impl Parameters {
    /// When a dose has flowed in.
    pub fn end_of(&self, dose: &Infusion) -> f64 {
        dose.start() + self.drugs[dose.drug].infusion_days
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
    /// By what share of its first size it may be larger on any day of the treatment.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_growth: Option<f64>,
}

/// How cells come to resist a drug.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Resistance {
    PerDivision,
    KillCoupled,
    AsPrinted,
}

/// What one drug moves from a clone to the clone that also resists it, per day, once it has been
/// given. Each pair is for proliferating and quiescent cells.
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
        let net = self.net_rate();
        let waking = self.reactivation_rate;
        let spread = ((net + waking).powi(2) + 4.0 * self.quiescence_rate * waking).sqrt();
        [-spread, spread].map(|spread| f64::midpoint(net - waking, spread))
    }

    /// The resistance law for `drug`, with the four tumor rates multiplied by `pace`.
    pub fn transfer(&self, drug: &Pharmacology, pace: f64) -> Transfer {
        let chance = drug.resistance_probability;
        let dividing = self.growth_rate * pace * chance;
        let waking = self.reactivation_rate * pace * chance;
        match self.resistance {
            Resistance::PerDivision => Transfer {
                leaving: [dividing, waking],
                arriving: [dividing, waking],
                per_kill: 0.0,
            },
            Resistance::KillCoupled => Transfer {
                leaving: [0.0; 2],
                arriving: [0.0; 2],
                per_kill: chance,
            },
            Resistance::AsPrinted => Transfer {
                leaving: [self.net_rate() * pace * chance, -waking],
                arriving: [chance; 2],
                per_kill: 0.0,
            },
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

/// What one drug does in the body.
#[derive(Clone, Debug)]
pub struct Pharmacology {
    pub name: Name,
    /// Whether it spares quiescent cells.
    pub cycle_specific: bool,
    /// γ.
    pub decay_rate: f64,
    /// λ.
    pub kill_rate: f64,
    /// β.
    pub resistance_probability: f64,
    pub max_concentration: f64,
    /// Above zero: this model has no bolus.
    pub infusion_days: f64,
}

impl Pharmacology {
    /// 1 for each kind of cell that it acts on, proliferating and quiescent, and otherwise 0.
    pub fn acts_on(&self) -> [f64; 2] {
        [1.0, if self.cycle_specific { 0.0 } else { 1.0 }]
    }
}

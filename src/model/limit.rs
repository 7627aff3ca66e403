//! A limit: a bound that a figure must keep, and the measures of how near it comes.

use super::{Drug, FigureId};

/// How far apart two solvers can be, as a share of a figure, when each keeps the stated accuracy
/// of 1e-4.
pub const AGREEMENT: f64 = 2e-4;
/// A sum of round doses that equals its cap but for this share does not exceed it.
const SUM_ROUNDING: f64 = 1e-11;
/// Stands in for zero under a logarithm.
const TINY: f64 = 1e-280;

#[derive(Clone, Debug)]
pub struct Limit {
    pub figure: FigureId,
    pub side: Side,
    pub bound: f64,
    pub margin: Margin,
    /// Its place among the description's groups. A limit on the doses alone, which every patient
    /// keeps or breaks alike, has none.
    pub group: Option<usize>,
    /// Whether the figure is known never to fall as a dose rises. If the largest doses then keep a
    /// cap on it, all do.
    pub rises_with_dose: bool,
    /// Whether the paper's penalty may stand in for it.
    pub soft: bool,
    /// The words before the value when it is broken: `marrow falls to`.
    pub subject: String,
    /// The words before the bound: `the floor`.
    pub bound_name: String,
    /// The figure that says on which day it comes nearest.
    pub day: Option<FigureId>,
    pub late_breach: Option<LateBreach>,
    /// If it holds one figure against another, those two. Its own figure is then their difference.
    pub sides: Option<[FigureId; 2]>,
    /// The name under which a saved outcome says whether it holds.
    pub saved_as: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    AtLeast,
    AtMost,
}

/// How far inside its bound the search stays, so that the exact solver agrees with the fast one.
#[derive(Clone, Copy, Debug)]
pub enum Margin {
    /// This share of the bound. Distances are then shares of the bound too.
    Linear(f64),
    /// The same for a lower bound on a positive figure, whose distances are logarithms.
    Logarithmic(f64),
}

/// Limits that a cohort's report counts together.
#[derive(Clone, Debug)]
pub struct LimitGroup {
    /// The name in files of the number of patients who break one: `below_floor`.
    pub key: String,
    pub label: String,
}

/// For a model that looks past the watched period: whether the limit is broken there.
#[derive(Clone, Debug)]
pub struct LateBreach {
    /// Not zero if it is.
    pub flag: FigureId,
    /// The worst value after the watched period.
    pub figure: FigureId,
    pub subject: String,
}

impl Limit {
    /// The cap on a drug's `total`, if it has one.
    pub fn on_total(drug: &Drug, total: FigureId) -> Option<Self> {
        Some(Self {
            figure: total,
            side: Side::AtMost,
            bound: drug.max_total?,
            // Round doses must be able to reach the cap exactly.
            margin: Margin::Linear(-1e-12),
            group: None,
            rises_with_dose: true,
            soft: false,
            subject: format!("{} totals", drug.name),
            bound_name: "its max_total".to_owned(),
            day: None,
            sides: None,
            saved_as: None,
            late_breach: None,
        })
    }

    /// A figure that has no value breaks no limit.
    pub fn holds(&self, value: f64) -> bool {
        let share = if self.group.is_none() {
            SUM_ROUNDING
        } else {
            0.0
        };
        let rounding = share * self.size();
        let broken = match self.side {
            Side::AtLeast => value < self.bound - rounding,
            Side::AtMost => value > self.bound + rounding,
        };
        !broken
    }

    /// Whether another solver of the same accuracy could find that it holds. A limit on the doses
    /// needs no solver.
    pub fn may_hold(&self, value: f64) -> bool {
        let near = (value - self.bound).abs() <= AGREEMENT * self.size();
        self.holds(value) || (near && self.group.is_some())
    }

    /// How far a value is past the bound with its margin. Negative if it is safe.
    pub fn excess(&self, value: f64) -> f64 {
        match self.margin {
            Margin::Logarithmic(margin) => (self.bound.max(TINY) * (1.0 + margin) / value).ln(),
            Margin::Linear(margin) => self.overshoot(value) + margin,
        }
    }

    pub fn derivative_of_excess(&self, value: f64) -> f64 {
        match (self.margin, self.side) {
            (Margin::Logarithmic(_), _) => -1.0 / value,
            (_, Side::AtLeast) => -1.0 / self.size(),
            (_, Side::AtMost) => 1.0 / self.size(),
        }
    }

    /// How near a value is to the bound, as a positive ratio. Above 1 it is past it.
    pub fn constraint_ratio(&self, value: f64) -> f64 {
        match (self.margin, self.side) {
            (Margin::Logarithmic(_), _) => self.bound / value,
            (_, Side::AtMost) if self.bound > 0.0 => (value / self.bound).max(TINY),
            _ => self.overshoot(value).exp(),
        }
    }

    /// What distances from the bound are shares of.
    fn size(&self) -> f64 {
        if self.bound == 0.0 {
            1.0
        } else {
            self.bound.abs()
        }
    }

    /// How far a value is past the bound, as a share of that.
    fn overshoot(&self, value: f64) -> f64 {
        let size = self.size();
        let above = value / size - self.bound / size;
        match self.side {
            Side::AtLeast => -above,
            Side::AtMost => above,
        }
    }
}

impl Side {
    pub fn reversed(self) -> Self {
        match self {
            Self::AtLeast => Self::AtMost,
            Self::AtMost => Self::AtLeast,
        }
    }

    /// Where a value that breaks such a limit lies.
    pub fn beyond(self) -> &'static str {
        match self {
            Self::AtLeast => "below",
            Self::AtMost => "above",
        }
    }
}

//! What a user makes of a front: regimens set aside, and yardsticks to hold them against.

use indexmap::IndexMap;
use serde::Serialize;

use super::pick::Pick;
use super::restriction::Restriction;
use crate::model::{Infusion, Outcome};
use crate::scenario::{Regimen, Scenario};

pub const MAX_PINS: usize = 4;

/// A regimen that is only drawn: its figures by their keys, without its doses.
pub type SavedPoint = IndexMap<String, f64>;

/// The feasible regimens of a front.
pub fn saved_points<'a>(front: impl IntoIterator<Item = &'a Regimen>) -> Vec<SavedPoint> {
    let outcomes = front.into_iter().map(|regimen| &regimen.outcome);
    outcomes
        .filter(|outcome| outcome.feasible)
        .map(saved_point)
        .collect()
}

pub fn saved_point(outcome: &Outcome) -> SavedPoint {
    let description = outcome.description();
    let mut point = SavedPoint::new();
    for &id in &description.listings.saved {
        if outcome[id].is_finite() {
            point.insert(description.figure(id).key.clone(), outcome[id]);
        }
    }
    point
}

/// Saved with a run, so that it opens as it was left.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Decisions {
    pub restriction: Restriction,
    pub pins: Vec<Pin>,
    /// The pick that was selected, or else the index on the front.
    pub pick: Option<Pick>,
    pub selected: Option<usize>,
    /// The selected regimen, as it was being edited.
    pub edit: Option<Regimen>,
    /// The front of the run before, whose scenario may have been another.
    pub ghost: Vec<SavedPoint>,
    /// The scenario's own limits, if the run was optimized for a restriction in their place.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub own_limits: Option<Restriction>,
}

impl Decisions {
    /// The pins and the edit.
    pub fn regimens(&self) -> impl Iterator<Item = &Regimen> {
        self.pins.iter().map(|pin| &pin.regimen).chain(&self.edit)
    }

    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Pin {
    pub letter: char,
    pub edited: bool,
    #[serde(flatten)]
    pub regimen: Regimen,
}

/// Each drug's total in `regimen`, in equal parts on the scenario's days.
pub fn spread_evenly(scenario: &Scenario, regimen: &Regimen) -> Regimen {
    let given = regimen.infusions(scenario);
    let mut parts = Vec::new();
    for (drug, rules) in scenario.drugs().iter().enumerate() {
        let total = Infusion::total(given.iter().copied(), scenario.drugs(), drug);
        let amount = total / f64::from(rules.repeat.times) / rules.days.len() as f64;
        parts.extend(rules.days.iter().map(|&day| Infusion { drug, day, amount }));
    }
    Regimen::simulate(scenario, &parts)
}

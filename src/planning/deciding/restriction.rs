//! What a user finds acceptable, beyond the scenario's limits.

use std::borrow::Borrow;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::pick::Pick;
use crate::files::Name;
use crate::model::{Description, FigureId, Outcome};
use crate::scenario::{Change, Regimen, Scenario};

/// A saved restriction has always had a place for this many totals.
const LEAST_TOTALS: usize = 3;

/// The worst acceptable value of some figures. It names them, so that it outlives its scenario;
/// [`Restriction::for_scenario`] fits it to another.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Restriction {
    /// By the figures' keys.
    worst: IndexMap<String, f64>,
    /// For each of `drugs`.
    max_total_dose: Vec<Option<f64>>,
    drugs: Vec<Name>,
}

/// Every figure that can be restricted, in the order in which restrictions are listed.
fn restrictable(description: &Description) -> impl Iterator<Item = FigureId> {
    description
        .listings
        .saved
        .iter()
        .chain(&description.totals)
        .copied()
}

impl Restriction {
    /// With `worst` giving the bound, if any, on each figure.
    pub fn new(scenario: &Scenario, worst: impl Fn(FigureId) -> Option<f64>) -> Self {
        let description = scenario.description();
        let mut restriction = Self {
            worst: IndexMap::new(),
            max_total_dose: description
                .totals
                .iter()
                .map(|&total| worst(total))
                .collect(),
            drugs: scenario
                .drugs()
                .iter()
                .map(|drug| drug.name.clone())
                .collect(),
        };
        let places = scenario.drugs().len().max(LEAST_TOTALS);
        restriction.max_total_dose.resize(places, None);
        for &id in &description.listings.saved {
            if let Some(value) = worst(id) {
                restriction
                    .worst
                    .insert(scenario.figure(id).key.clone(), value);
            }
        }
        restriction
    }

    pub fn none(scenario: &Scenario) -> Self {
        Self::new(scenario, |_| None)
    }

    /// Those of a scenario's limits that a restriction can tighten.
    pub fn limits_of(scenario: &Scenario) -> Self {
        Self::new(scenario, |id| {
            let bound = scenario.bounds.iter().find(|bound| bound.figure == id)?;
            scenario.tree().pointer(&bound.pointer)?.as_f64()
        })
    }

    /// Without what it says of figures and drugs that this scenario does not have.
    pub fn for_scenario(&self, scenario: &Scenario) -> Self {
        Self::new(scenario, |id| self.worst(scenario.description(), id))
    }

    /// A key of it that is no figure of the scenario.
    pub fn unknown_key(&self, scenario: &Scenario) -> Option<&str> {
        let mut keys = self.worst.keys().map(String::as_str);
        keys.find(|key| scenario.description().figure_id(key).is_none())
    }

    /// The worst acceptable value of a figure, if it is restricted.
    pub fn worst(&self, description: &Description, id: FigureId) -> Option<f64> {
        let Some(drug) = description.totals.iter().position(|&total| total == id) else {
            return self.worst.get(&description.figure(id).key).copied();
        };
        let name = description.drugs[drug].name.raw();
        let place = self.drugs.iter().position(|drug| drug.is(name))?;
        *self.max_total_dose.get(place)?
    }

    /// Each figure that is restricted, with its worst acceptable value.
    pub fn entries(&self, description: &Description) -> Vec<(FigureId, f64)> {
        if !self.is_set() {
            return Vec::new();
        }
        let entry = |id: FigureId| Some((id, self.worst(description, id)?));
        restrictable(description).filter_map(entry).collect()
    }

    pub fn is_set(&self) -> bool {
        !self.worst.is_empty() || self.max_total_dose.iter().any(Option::is_some)
    }

    /// An infeasible regimen is never allowed.
    pub fn allows(&self, outcome: &Outcome) -> bool {
        outcome.feasible && self.bounds(outcome)
    }

    /// Whether the figures are within it, feasible or not.
    pub fn bounds(&self, outcome: &Outcome) -> bool {
        let description = outcome.description();
        let is_within = |&(id, worst): &(FigureId, f64)| {
            outcome.badness(id) <= description.figure(id).badness(worst)
        };
        self.entries(description).iter().all(is_within)
    }

    /// The index of the regimen that fits `pick`, among those of a front that are within it.
    pub fn pick(&self, pick: Pick, front: &[impl Borrow<Regimen>]) -> Option<usize> {
        let mut candidates = Vec::new();
        for (index, regimen) in front.iter().map(Borrow::borrow).enumerate() {
            if regimen.can_be_picked() && self.bounds(&regimen.outcome) {
                candidates.push((index, &regimen.outcome));
            }
        }
        pick.among(candidates.into_iter())
    }

    /// The stricter of two, in each figure that the scenario can hold as a limit.
    pub fn tightened_by(&self, other: &Self, scenario: &Scenario) -> Self {
        Self::new(scenario, |id| {
            scenario.bounds.iter().find(|bound| bound.figure == id)?;
            let badness = |value: &f64| scenario.figure(id).badness(*value);
            let both =
                [self, other].map(|restriction| restriction.worst(scenario.description(), id));
            both.into_iter()
                .flatten()
                .min_by(|a, b| badness(a).total_cmp(&badness(b)))
        })
    }

    /// The changes that make it the scenario's limits.
    pub fn as_limits(&self, scenario: &Scenario) -> Vec<Change> {
        let mut changes = Vec::new();
        for bound in &scenario.bounds {
            let worst = self.worst(scenario.description(), bound.figure);
            changes.push((bound.pointer.clone(), Value::from(worst)));
        }
        changes
    }
}

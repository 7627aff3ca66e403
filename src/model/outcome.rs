//! What a regimen achieves, and which limits it breaks.

use std::fmt;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use serde::{Serialize, Serializer};
use serde_json::Map;

use super::{Description, FigureId, Limit, Place, Whole};

/// The harm of a regimen, counted for longer than it is scored.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LaterHarm {
    /// Up to which it is counted.
    pub day: f64,
    pub value: f64,
    /// The share of what the regimen causes that the score leaves out.
    pub unscored_share: f64,
}

/// The value of each of a model's figures, which it is indexed by.
#[derive(Clone)]
pub struct Outcome {
    description: Arc<Description>,
    values: Vec<f64>,
    /// Whether every limit holds through the recovery days.
    pub feasible: bool,
    /// Why the model could not be solved, if so. The figures that need it are then NaN.
    pub failure: Option<String>,
}

impl Outcome {
    /// `values` are in the order of the description's figures.
    pub fn new(description: &Arc<Description>, values: Vec<f64>) -> Self {
        let mut outcome = Self {
            description: Arc::clone(description),
            values,
            feasible: false,
            failure: None,
        };
        outcome.feasible = outcome.breaches().count() == 0;
        outcome
    }

    pub fn failed(description: &Arc<Description>, values: Vec<f64>, failure: String) -> Self {
        Self {
            feasible: false,
            failure: Some(failure),
            ..Self::new(description, values)
        }
    }

    /// Its statistics averaged with those of `other` patients, who are this `share` of all.
    #[must_use]
    pub fn pooled_with(&self, mut other: Self, share: f64) -> Self {
        if !self.feasible && self.breaches().count() == 0 {
            return self.clone();
        }
        let values = other.values.iter_mut().zip(&self.values);
        for ((value, before), figure) in values.zip(&self.description.figures) {
            if figure.is_statistic {
                *value = share * *value + (1.0 - share) * before;
            }
        }
        other.feasible = other.failure.is_none() && other.breaches().count() == 0;
        other
    }

    /// Lets what was `measured` in a real patient take the place of some figures, and rule it out.
    pub fn overrule(&mut self, measured: &[(FigureId, f64)]) {
        for &(figure, value) in measured {
            self[figure] = value;
        }
        self.feasible = false;
    }

    pub fn description(&self) -> &Description {
        &self.description
    }

    /// The figure of this key, if the model has one.
    pub fn get(&self, key: &str) -> Option<f64> {
        self.description.figure_id(key).map(|id| self[id])
    }

    /// A figure on the scale on which it is compared, where less is better.
    pub fn badness(&self, id: FigureId) -> f64 {
        self.description.figure(id).badness(self[id])
    }

    /// The badness of the harm, which a front is sorted by.
    pub fn harm(&self) -> f64 {
        self.badness(self.description.harm)
    }

    /// A figure as a share of what it is measured against, if there is such a thing.
    pub fn share(&self, id: FigureId) -> Option<f64> {
        let whole = match self.description.figure(id).whole? {
            Whole::Constant(whole) => whole,
            Whole::Figure(other) => self[other],
        };
        (whole > 0.0).then(|| self[id] / whole)
    }

    /// The limits that do not hold.
    pub fn breaches(&self) -> impl Iterator<Item = &Limit> {
        let limits = self.description.limits.iter();
        limits.filter(|limit| !limit.holds(self[limit.figure]))
    }

    /// How far it is from keeping the limits, over all of them.
    pub fn violation(&self) -> f64 {
        if self.failure.is_some() {
            return f64::INFINITY;
        }
        self.breaches()
            .map(|limit| limit.excess(self[limit.figure]))
            .sum()
    }

    /// A limit that is broken after the watched period.
    pub fn late_breach(&self) -> Option<&Limit> {
        let is_broken = |limit: &&Limit| {
            let late = limit.late_breach.as_ref();
            late.is_some_and(|late| self[late.flag] != 0.0)
        };
        self.description.limits.iter().find(is_broken)
    }
}

impl Index<FigureId> for Outcome {
    type Output = f64;

    fn index(&self, id: FigureId) -> &f64 {
        &self.values[id.0]
    }
}

impl IndexMut<FigureId> for Outcome {
    fn index_mut(&mut self, id: FigureId) -> &mut f64 {
        &mut self.values[id.0]
    }
}

impl PartialEq for Outcome {
    fn eq(&self, other: &Self) -> bool {
        let same = |(a, b): (&f64, &f64)| a == b || (a.is_nan() && b.is_nan());
        self.feasible == other.feasible
            && self.values.len() == other.values.len()
            && self.values.iter().zip(&other.values).all(same)
    }
}

impl fmt::Debug for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let keys = self.description.figures.iter().map(|figure| &figure.key);
        f.debug_map()
            .entries(keys.zip(&self.values))
            .entry(&"feasible", &self.feasible)
            .finish()
    }
}

impl Serialize for Outcome {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = Map::new();
        for &table in self.description.saved_tables {
            object.insert(table.to_owned(), Map::new().into());
        }
        for (figure, &value) in self.description.figures.iter().zip(&self.values) {
            figure.place.write(&mut object, value.into());
        }
        for limit in &self.description.limits {
            if let Some(name) = &limit.saved_as {
                let holds =
                    self.feasible || (self.failure.is_none() && limit.holds(self[limit.figure]));
                Place::within(&["limits", name, "holds"]).write(&mut object, holds.into());
            }
        }
        object.insert("feasible".to_owned(), self.feasible.into());
        if let Some(failure) = &self.failure {
            object.insert("failure".to_owned(), failure.as_str().into());
        }
        object.serialize(serializer)
    }
}

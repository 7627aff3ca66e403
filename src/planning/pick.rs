//! Choosing one regimen from a front.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::model::{Objective, Regimen, Scenario};

/// A named place on the front.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Pick {
    /// The fewest tumor cells.
    Aggressive,
    /// The nearest to the best of every objective at once, each scaled over the front, tumor cells by their logarithm.
    Balanced,
    /// The least marrow damage.
    Mild,
}

impl Pick {
    pub(crate) const ALL: [Self; 3] = [Self::Aggressive, Self::Balanced, Self::Mild];

    /// Its key in the dashboard, and its mark on a chart.
    pub(crate) fn letter(self) -> char {
        ['a', 'b', 'm'][self as usize]
    }

    /// The index of the candidate that fits.
    pub(crate) fn among<'a>(
        self,
        scenario: &Scenario,
        candidates: impl Iterator<Item = (usize, &'a Regimen)>,
    ) -> Option<usize> {
        let candidates: Vec<(usize, &Regimen)> = candidates.collect();
        let objectives: &[Objective] = match self {
            Self::Aggressive => &[Objective::TumorCells],
            Self::Balanced => &scenario.objectives,
            Self::Mild => &[Objective::MarrowDamage],
        };
        let mut distance = vec![0.0; candidates.len()];
        for objective in objectives {
            let values: Vec<f64> = candidates
                .iter()
                .map(|(_, r)| objective.badness(objective.of(&r.outcome)))
                .collect();
            let (low, high) = values.iter().fold((f64::MAX, f64::MIN), |(low, high), &v| {
                (low.min(v), high.max(v))
            });
            if high > low {
                distance
                    .iter_mut()
                    .zip(values)
                    .for_each(|(sum, value)| *sum += ((value - low) / (high - low)).powi(2));
            }
        }
        candidates
            .iter()
            .zip(distance)
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|((index, _), _)| *index)
    }
}

impl fmt::Display for Pick {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Aggressive => "aggressive",
            Self::Balanced => "balanced",
            Self::Mild => "mild",
        })
    }
}

//! Choosing one regimen from a front.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::model::Outcome;

/// A named place on the front.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Pick {
    /// The most benefit: in the paper's model, the fewest tumor cells.
    Aggressive,
    /// The nearest to the best of every objective at once, each scaled over the front, and by its
    /// logarithm if it is drawn so.
    Balanced,
    /// The least harm: in the paper's model, the least marrow damage.
    Mild,
}

impl Pick {
    pub(crate) const ALL: [Self; 3] = [Self::Aggressive, Self::Balanced, Self::Mild];

    /// Its key in the dashboard, and its mark on a chart.
    pub(crate) fn letter(self) -> char {
        match self {
            Self::Aggressive => 'a',
            Self::Balanced => 'b',
            Self::Mild => 'm',
        }
    }

    /// The index of the candidate that fits.
    pub(in crate::planning) fn among<'a>(
        self,
        candidates: impl Iterator<Item = (usize, &'a Outcome)>,
    ) -> Option<usize> {
        let (indices, outcomes): (Vec<usize>, Vec<&Outcome>) = candidates.unzip();
        let description = outcomes.first()?.description();
        let figures = match self {
            Self::Aggressive => vec![description.benefit],
            Self::Balanced => description.objectives.clone(),
            Self::Mild => vec![description.harm],
        };
        let mut distances = vec![0.0; outcomes.len()];
        for id in figures {
            let values: Vec<f64> = outcomes.iter().map(|outcome| outcome.badness(id)).collect();
            let best = values.iter().copied().fold(f64::MAX, f64::min);
            let worst = values.iter().copied().fold(f64::MIN, f64::max);
            if worst <= best {
                continue;
            }
            for (distance, value) in distances.iter_mut().zip(values) {
                *distance += ((value - best) / (worst - best)).powi(2);
            }
        }
        let nearest =
            (0..distances.len()).min_by(|&a, &b| distances[a].total_cmp(&distances[b]))?;
        Some(indices[nearest])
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

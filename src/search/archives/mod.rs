//! Bounded stores of good points: the two of Two_Arch2, which TA-MOSSA shares, and a grid.

pub mod convergence;
pub mod diversity;
pub mod grid;

use super::{Settings, Solution};

/// The convergence archive (CA) and the diversity archive (DA), which is the front.
#[derive(Default)]
pub struct Archives {
    pub convergence: Vec<Solution>,
    pub diversity: Vec<Solution>,
}

impl Archives {
    pub fn offer(&mut self, newcomers: &[Solution], settings: &Settings) {
        (self.convergence, self.diversity) = rayon::join(
            || {
                convergence::update(
                    &self.convergence,
                    newcomers,
                    settings.constants.convergence_archive,
                    settings.constants.kappa,
                )
            },
            || diversity::update(&self.diversity, newcomers, settings.population),
        );
    }
}

/// One column for each objective, scaled so that the points span 0 to 1.
pub fn scaled_columns<'a>(
    points: impl IntoIterator<Item = &'a Solution, IntoIter: Clone>,
) -> Vec<Vec<f64>> {
    let points = points.into_iter();
    let objectives = points.clone().next().map_or(0, |point| point.f.len());
    let column = |m: usize| {
        let values = points.clone().map(|point| point.f[m]);
        let (low, high) = values.clone().fold((f64::MAX, f64::MIN), |(low, high), v| {
            (low.min(v), high.max(v))
        });
        values
            .map(|value| {
                if high > low {
                    (value - low) / (high - low)
                } else {
                    0.0
                }
            })
            .collect()
    };
    (0..objectives).map(column).collect()
}

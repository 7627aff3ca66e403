//! A model's virtual patients: its etas, drawn with their correlations, and its covariates.

use super::specification::Individual;
use crate::model::Patient;

/// The etas' distribution, as the Cholesky factor of their covariance matrix.
#[derive(Debug)]
pub struct Population {
    factor: Vec<Vec<f64>>,
}

impl Population {
    /// `omega` may be singular: an eta may be fixed at zero, or follow from the others.
    pub fn new(omega: &[Vec<f64>]) -> Self {
        let n = omega.len();
        let mut factor = vec![vec![0.0; n]; n];
        for column in 0..n {
            let rest = |row: usize, factor: &[Vec<f64>]| {
                let explained: f64 = (0..column)
                    .map(|k| factor[row][k] * factor[column][k])
                    .sum();
                omega[row][column] - explained
            };
            let variance = rest(column, &factor);
            if variance <= 1e-12 * omega[column][column] {
                continue;
            }
            for row in column..n {
                factor[row][column] = rest(row, &factor) / variance.sqrt();
            }
        }
        Self { factor }
    }

    /// A patient with the covariates of `typical`, and etas around theirs.
    pub fn draw(&self, typical: &Individual, normal: &mut dyn FnMut() -> f64) -> Patient {
        let draws: Vec<f64> = self.factor.iter().map(|_| normal()).collect();
        let mut values = typical.etas.clone();
        for (eta, row) in values.iter_mut().zip(&self.factor) {
            *eta += row
                .iter()
                .zip(&draws)
                .map(|(weight, draw)| weight * draw)
                .sum::<f64>();
        }
        values.extend(&typical.covariates);
        Patient(values)
    }
}

/// The typical individual with a patient's etas and covariates.
pub fn individual(typical: &Individual, patient: &Patient) -> Individual {
    let (etas, covariates) = patient.0.split_at(typical.etas.len());
    Individual {
        parameters: typical.parameters.clone(),
        etas: etas.to_vec(),
        covariates: covariates.to_vec(),
    }
}

//! Covariance matrices, in the ways in which models state them.

use nalgebra::DMatrix;

use super::error::{Result, Span};
use crate::model::equations::definition::Definition;

/// Variances grow by this share for the test of a matrix, so that a correlation of 1 passes.
const RIDGE: f64 = 1e-9;

/// A lower triangle, row by row, and what its numbers are.
#[derive(Default)]
pub struct Spread {
    pub values: Vec<f64>,
    pub has_deviations: bool,
    pub has_correlations: bool,
    pub is_cholesky: bool,
}

impl Spread {
    pub fn is_plain(&self) -> bool {
        !(self.has_deviations || self.has_correlations || self.is_cholesky)
    }

    /// As the block of the etas at `places`.
    pub fn put_into(&self, omega: &mut [Vec<f64>], places: &[usize], span: Span) -> Result<()> {
        let block = self.covariances(places.len(), span)?;
        for (i, &row) in places.iter().enumerate() {
            for (j, &column) in places.iter().enumerate() {
                omega[row][column] = block[(i, j)];
            }
        }
        Ok(())
    }

    pub fn covariances(&self, size: usize, span: Span) -> Result<DMatrix<f64>> {
        let needed = size * (size + 1) / 2;
        if self.values.len() != needed {
            let problem = format!("this needs {needed} numbers, and has {}", self.values.len());
            let fix = "give the lower triangle row by row: var_a, cov_ab, var_b";
            return Err(span.error(problem, fix));
        }
        let given = DMatrix::from_fn(size, size, |i, j| {
            let row = i.max(j);
            self.values[row * (row + 1) / 2 + i.min(j)]
        });
        if self.is_cholesky {
            let factor = given.lower_triangle();
            return Ok(&factor * factor.transpose());
        }
        if given.diagonal().iter().any(|&entry| entry < 0.0) {
            return Err(span.error("an eta's spread is negative", "give zero or more"));
        }
        let deviation = |i: usize| {
            if self.has_deviations {
                given[(i, i)]
            } else {
                given[(i, i)].sqrt()
            }
        };
        Ok(DMatrix::from_fn(size, size, |i, j| {
            if i == j && self.has_deviations {
                given[(i, i)] * given[(i, i)]
            } else if i != j && self.has_correlations {
                given[(i, j)] * deviation(i) * deviation(j)
            } else {
                given[(i, j)]
            }
        }))
    }
}

pub fn check_covariances(omega: &[Vec<f64>], span: Span) -> Result<()> {
    let mut matrix = DMatrix::from_fn(omega.len(), omega.len(), |i, j| omega[i][j]);
    for i in 0..omega.len() {
        matrix[(i, i)] += matrix[(i, i)] * RIDGE + f64::MIN_POSITIVE;
    }
    if matrix.iter().any(|entry| !entry.is_finite()) {
        return Err(span.error("an eta's spread is not finite", "give it a finite value"));
    }
    if matrix.cholesky().is_none() {
        let problem = "these covariances are impossible: the matrix is not positive semi-definite";
        let fix = "give the lower triangle row by row, with correlations between -1 and 1";
        return Err(span.error(problem, fix));
    }
    Ok(())
}

/// A matrix of nearly tied etas may become impossible when it is printed with few digits. Raises the
/// variances by the least share that mends that, and returns it.
pub fn mend_rounding(omega: &mut [Vec<f64>], span: Span) -> Result<f64> {
    const SHARES: [f64; 6] = [0.0, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2];
    let raised = |share: f64| {
        let mut raised = omega.to_vec();
        for (place, row) in raised.iter_mut().enumerate() {
            row[place] *= 1.0 + share;
        }
        raised
    };
    let share = SHARES
        .into_iter()
        .find(|&share| check_covariances(&raised(share), span).is_ok())
        .unwrap_or(0.0);
    let mended = raised(share);
    omega.clone_from_slice(&mended);
    check_covariances(omega, span).map(|()| share)
}

/// Gives the etas at `places` a lower triangle of covariances, or says what is wrong with it.
pub fn set_covariances(
    definition: &mut Definition,
    places: &[usize],
    values: Vec<f64>,
) -> std::result::Result<(), String> {
    let spread = Spread {
        values,
        ..Spread::default()
    };
    let nowhere = Span::default();
    spread
        .put_into(&mut definition.omega, places, nowhere)
        .and_then(|()| check_covariances(&definition.omega, nowhere))
        .map_err(|error| error.message())
}

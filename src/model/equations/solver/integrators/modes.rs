//! The eigenvalues and eigenvectors of a compartment model's matrix.
//!
//! Compartments that exchange with each other form a group, and groups feed each other one way.
//! Each group has its own eigenvalues, and an eigenvector is zero but in its group and downstream
//! of it. So two drugs with one half-life are no trouble; only equal rates in a row are.

use nalgebra::{DMatrix, DVector};

/// Rates in a row must differ by this share, or their modes would cancel too many digits.
const LEAST_GAP: f64 = 1e-4;
/// Stands in for a rate of zero, which is divided by.
const LEAST_RATE: f64 = 1e-30;
const MAX_QR_SWEEPS: usize = 200;

/// Which compartments feed which, directly or through others.
#[derive(Debug)]
pub struct Reach {
    count: usize,
    leads: Vec<bool>,
}

impl Reach {
    /// By Warshall's algorithm.
    pub fn new(count: usize, feeds: impl Fn(usize, usize) -> bool) -> Self {
        let direct =
            |index: usize| index.is_multiple_of(count + 1) || feeds(index / count, index % count);
        let mut leads: Vec<bool> = (0..count * count).map(direct).collect();
        for through in 0..count {
            for from in 0..count {
                for to in 0..count {
                    leads[from * count + to] |=
                        leads[from * count + through] && leads[through * count + to];
                }
            }
        }
        Self { count, leads }
    }

    /// Each compartment leads to itself.
    pub fn leads(&self, from: usize, to: usize) -> bool {
        self.leads[from * self.count + to]
    }

    /// Whether nothing comes back to it. Its own mode then has the weight 1 in it.
    pub fn is_alone(&self, compartment: usize) -> bool {
        self.group_and_downstream(compartment).0.len() == 1
    }

    /// The compartments that `from` leads to: those that lead back, and the others.
    fn group_and_downstream(&self, from: usize) -> (Vec<usize>, Vec<usize>) {
        let reached = (0..self.count).filter(|&to| self.leads(from, to));
        reached.partition(|&to| self.leads(to, from))
    }
}

pub struct Modes {
    pub rates: Vec<f64>,
    /// V and V⁻¹, row by row.
    pub vectors: Vec<f64>,
    pub inverse: Vec<f64>,
}

impl Modes {
    /// `matrix` is given row by row. The error is a compartment that has no real mode of its own.
    pub fn of(matrix: &[f64], reach: &Reach, slowest: f64) -> Result<Self, usize> {
        let n = reach.count;
        if let Some(index) = matrix.iter().position(|entry| !entry.is_finite()) {
            return Err(index / n);
        }
        let matrix = DMatrix::from_row_slice(n, n, matrix);
        let mut rates = rates(&matrix, reach)?;
        check_gaps(&rates, reach, slowest)?;

        let mut vectors = DMatrix::zeros(n, n);
        for mode in 0..n {
            let vector = eigenvector(&matrix, reach, mode, rates[mode], slowest).ok_or(mode)?;
            vectors.set_column(mode, &vector);
        }
        let inverse = vectors.clone().lu().try_inverse().ok_or(n - 1)?;
        for rate in rates.iter_mut().filter(|rate| rate.abs() < LEAST_RATE) {
            *rate = -LEAST_RATE;
        }
        Ok(Self {
            rates,
            vectors: vectors.transpose().as_slice().to_vec(),
            inverse: inverse.transpose().as_slice().to_vec(),
        })
    }
}

fn part(matrix: &DMatrix<f64>, rows: &[usize], columns: &[usize]) -> DMatrix<f64> {
    DMatrix::from_fn(rows.len(), columns.len(), |i, j| {
        matrix[(rows[i], columns[j])]
    })
}

/// The square part of these compartments, less `rate` on its diagonal.
fn shifted(matrix: &DMatrix<f64>, compartments: &[usize], rate: f64) -> DMatrix<f64> {
    let mut square = part(matrix, compartments, compartments);
    for i in 0..compartments.len() {
        square[(i, i)] -= rate;
    }
    square
}

/// A group's eigenvalues take the places of its compartments.
fn rates(matrix: &DMatrix<f64>, reach: &Reach) -> Result<Vec<f64>, usize> {
    let mut rates: Vec<f64> = (0..reach.count).map(|i| matrix[(i, i)]).collect();
    for first in 0..reach.count {
        let (group, _) = reach.group_and_downstream(first);
        if group.len() == 1 || group[0] != first {
            continue;
        }
        let schur = part(matrix, &group, &group).try_schur(f64::EPSILON, MAX_QR_SWEEPS);
        let eigenvalues = schur.and_then(|schur| schur.eigenvalues()).ok_or(first)?;
        for (&place, &rate) in group.iter().zip(&eigenvalues) {
            rates[place] = rate;
        }
    }
    Ok(rates)
}

fn check_gaps(rates: &[f64], reach: &Reach, slowest: f64) -> Result<(), usize> {
    for from in 0..rates.len() {
        for to in (0..rates.len()).filter(|&to| to != from && reach.leads(from, to)) {
            let size = rates[from].abs().max(rates[to].abs()).max(slowest);
            if (rates[from] - rates[to]).abs() < LEAST_GAP * size {
                return Err(to);
            }
        }
    }
    Ok(())
}

/// Within its group by inverse iteration, and downstream by solving for what that group feeds.
fn eigenvector(
    matrix: &DMatrix<f64>,
    reach: &Reach,
    mode: usize,
    rate: f64,
    slowest: f64,
) -> Option<DVector<f64>> {
    let (group, downstream) = reach.group_and_downstream(mode);
    let mut in_group = DVector::from_fn(group.len(), |i, _| 1.3 / (i as f64 + 1.3));
    if group.len() > 1 {
        let nearly_singular = shifted(matrix, &group, rate + 1e-9 * rate.abs().max(slowest)).lu();
        for _ in 0..3 {
            in_group = nearly_singular.solve(&in_group)?.normalize();
        }
    }
    let mut vector = DVector::zeros(reach.count);
    for (&place, &value) in group.iter().zip(&in_group) {
        vector[place] = value;
    }
    if !downstream.is_empty() {
        let fed = part(matrix, &downstream, &group) * in_group;
        let response = shifted(matrix, &downstream, rate).lu().solve(&fed)?;
        for (&place, &value) in downstream.iter().zip(&response) {
            vector[place] = -value;
        }
    }
    Some(vector)
}

//! How the etas vary between patients.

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

    /// The etas that vary by themselves. Each stands for one direction in which patients differ.
    fn free(&self) -> impl Iterator<Item = usize> {
        (0..self.factor.len()).filter(|&eta| self.factor[eta][eta] > 0.0)
    }

    pub fn directions(&self) -> usize {
        self.free().count()
    }

    /// The etas that lie so many standard deviations from `centre` in each direction.
    pub fn etas(&self, centre: &[f64], whitened: &[f64]) -> Vec<f64> {
        let shifted = |(centre, row): (&f64, &Vec<f64>)| {
            let terms = self.free().zip(whitened);
            centre + terms.map(|(eta, by)| row[eta] * by).sum::<f64>()
        };
        centre.iter().zip(&self.factor).map(shifted).collect()
    }

    /// The reverse, by forward substitution.
    pub fn whitened(&self, centre: &[f64], etas: &[f64]) -> Vec<f64> {
        let mut whitened: Vec<f64> = Vec::new();
        for eta in self.free() {
            let explained = self.etas(centre, &whitened)[eta];
            whitened.push((etas[eta] - explained) / self.factor[eta][eta]);
        }
        whitened
    }

    /// Etas around `centre`, from a source of standard normal numbers.
    pub fn draw(&self, centre: &[f64], normal: &mut dyn FnMut() -> f64) -> Vec<f64> {
        let whitened: Vec<f64> = self.free().map(|_| normal()).collect();
        self.etas(centre, &whitened)
    }
}

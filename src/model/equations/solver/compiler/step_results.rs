//! Where in the memory the results of a step stand.

use super::memory::Addresses;

#[derive(Debug)]
pub struct StepResults {
    pub accepted: usize,
    /// Not zero in a lane that cannot go on.
    pub gives_up: usize,
    pub length: usize,
    /// For each curve, the Bernstein coefficients of its quartic over the step.
    pub quartics: Vec<[usize; 5]>,
    pub guards: Vec<GuardResults>,
}

#[derive(Debug)]
pub struct GuardResults {
    pub quartic: [usize; 5],
    pub rounding: usize,
}

impl StepResults {
    pub fn new(results: &[usize], rows: &Addresses) -> Self {
        let (inner, roundings) = results[3..].split_at(3 * rows.curves.len());
        let curves = rows.curves.iter().zip(inner.as_chunks::<3>().0);
        let quartics: Vec<[usize; 5]> = curves
            .map(|(curve, &[a, b, c])| [curve.previous, a, b, c, curve.value])
            .collect();
        let guards = quartics[quartics.len() - roundings.len()..]
            .iter()
            .zip(roundings);
        Self {
            accepted: results[0],
            gives_up: results[1],
            length: results[2],
            guards: guards
                .map(|(&quartic, &rounding)| GuardResults { quartic, rounding })
                .collect(),
            quartics,
        }
    }
}

//! A patient as factors on the typical one's values, and how such factors are drawn.

use super::parameters::{MAX_DRUGS, Parameters};
use crate::model::{Parameter, ParameterKind, Patient};

/// Draws are cut off this many standard deviations out, which bounds the rates. One in 150,000 is
/// affected.
const FARTHEST: f64 = 4.5;

/// A number for each thing in which patients differ: a factor, or its coefficient of variation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Factors {
    pub marrow_growth: f64,
    pub tumor_size: f64,
    /// On the four tumor rates together.
    pub tumor_rates: f64,
    pub decay: [f64; MAX_DRUGS],
    pub kill: [f64; MAX_DRUGS],
}

impl Factors {
    pub const TYPICAL: Self = Self {
        marrow_growth: 1.0,
        tumor_size: 1.0,
        tumor_rates: 1.0,
        decay: [1.0; MAX_DRUGS],
        kill: [1.0; MAX_DRUGS],
    };

    /// What each of a patient's values is: three of the body, then two for each drug.
    pub fn describe(parameters: &Parameters) -> Vec<Parameter> {
        let parameter = |label: &str, typical: Option<f64>| Parameter {
            label: label.to_owned(),
            kind: ParameterKind::Factor(typical),
        };
        let mut all = vec![
            parameter("marrow growth rate", Some(parameters.marrow.growth_rate)),
            parameter("tumor size", Some(parameters.tumor.initial())),
            parameter("tumor rates", None),
        ];
        for drug in &parameters.drugs {
            let name = &drug.name;
            all.push(parameter(
                &format!("{name} decay rate"),
                Some(drug.decay_rate),
            ));
            all.push(parameter(
                &format!("{name} kill rate"),
                Some(drug.kill_rate),
            ));
        }
        all
    }

    pub fn of(patient: &Patient) -> Self {
        let factor = |place: usize| patient.0.get(place).copied().unwrap_or(1.0);
        Self {
            marrow_growth: factor(0),
            tumor_size: factor(1),
            tumor_rates: factor(2),
            decay: std::array::from_fn(|drug| factor(3 + 2 * drug)),
            kill: std::array::from_fn(|drug| factor(4 + 2 * drug)),
        }
    }

    pub fn patient(&self, drugs: usize) -> Patient {
        let mut values = vec![self.marrow_growth, self.tumor_size, self.tumor_rates];
        for drug in 0..drugs {
            values.extend([self.decay[drug], self.kill[drug]]);
        }
        Patient(values)
    }

    /// Independent log-normal factors of median 1, with these coefficients of variation. Absent
    /// drugs are drawn too, so that adding a drug leaves the other draws as they are.
    pub(super) fn draw(&self, normal: &mut dyn FnMut() -> f64) -> Self {
        let mut patient = self.patient(MAX_DRUGS);
        for value in &mut patient.0 {
            let sigma = value.powi(2).ln_1p().sqrt();
            *value = (sigma * normal().clamp(-FARTHEST, FARTHEST)).exp();
        }
        Self::of(&patient)
    }

    /// The two patients between whom every draw lies.
    pub(super) fn extremes(&self) -> [Self; 2] {
        [-FARTHEST, FARTHEST].map(|far| self.draw(&mut || far))
    }
}

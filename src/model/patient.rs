//! How one patient differs from the typical one.

/// A value for each of the model's parameters, in their order.
#[derive(Clone, Debug, PartialEq)]
pub struct Patient(pub Vec<f64>);

/// Something in which patients can differ.
#[derive(Clone, Debug)]
pub struct Parameter {
    pub label: String,
    pub kind: ParameterKind,
}

/// What a patient's value of a parameter is.
#[derive(Clone, Copy, Debug)]
pub enum ParameterKind {
    /// A factor on the typical patient's value, which is given if the factor is on a single one.
    Factor(Option<f64>),
    /// The value itself.
    Value,
}

impl Patient {
    /// The patient in the middle of some: factors by their geometric mean, and values by their
    /// mean.
    pub fn mean(patients: &[&Self], parameters: &[Parameter]) -> Self {
        let count = patients.len() as f64;
        let mean = |(place, parameter): (usize, &Parameter)| {
            let values = patients.iter().map(|patient| patient.0[place]);
            match parameter.kind {
                ParameterKind::Factor(_) => (values.map(f64::ln).sum::<f64>() / count).exp(),
                ParameterKind::Value => middle(values, count),
            }
        };
        Self(parameters.iter().enumerate().map(mean).collect())
    }
}

/// The mean, which is exactly the value of those that are all the same, as a category may be.
fn middle(mut values: impl Iterator<Item = f64>, count: f64) -> f64 {
    let first = values.next().unwrap_or(0.0);
    first + values.map(|value| value - first).sum::<f64>() / count
}

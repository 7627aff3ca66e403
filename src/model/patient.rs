//! How one patient differs from the typical one.

/// A value for each of the model's parameters, in their order.
#[derive(Clone, Debug, PartialEq)]
pub struct Patient(pub Vec<f64>);

/// Something in which patients can differ. A patient's value is a factor on the typical one.
#[derive(Clone, Debug)]
pub struct Parameter {
    pub label: String,
    /// The typical patient's value, where the factor is on a single one.
    pub typical: Option<f64>,
}

impl Patient {
    /// The patient in the middle of some, by the geometric mean of each factor.
    pub fn mean(patients: &[&Self]) -> Self {
        let mean = |parameter: usize| {
            let logarithms = patients.iter().map(|patient| patient.0[parameter].ln());
            (logarithms.sum::<f64>() / patients.len() as f64).exp()
        };
        Self((0..patients[0].0.len()).map(mean).collect())
    }
}

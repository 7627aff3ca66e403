//! A virtual patient's values: the model's etas, and then its covariates.

use super::specification::Individual;
use crate::model::Patient;

/// The patient with these etas, and the covariates of `typical`.
pub fn patient(typical: &Individual, etas: &[f64]) -> Patient {
    Patient([etas, &typical.covariates].concat())
}

/// The typical individual with a patient's etas and covariates.
pub fn individual(typical: &Individual, patient: &Patient) -> Individual {
    let (etas, covariates) = patient.0.split_at(typical.etas.len());
    Individual {
        etas: etas.to_vec(),
        covariates: covariates.to_vec(),
        ..typical.clone()
    }
}

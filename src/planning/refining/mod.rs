//! Improving a search's front of doses: by trying every regimen, or by `search::refine`.

#[cfg(feature = "internals")]
pub mod ablation;
pub mod exhaustion;
pub mod gain;
pub mod refiner;
pub mod smooth;

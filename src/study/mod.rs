//! The paper's experiments: many runs, and the statistics over them.

pub mod compare;
mod followed;
pub mod forecast;
pub mod levers;
pub mod replicates;
pub mod robustness;
pub mod stress;
pub mod tune;

//! The paper's experiments: many runs, and the statistics over them.

pub mod compare;
pub mod levers;
pub mod replicates;
pub mod robustness;
pub mod stress;
pub mod tune;

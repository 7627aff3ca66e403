//! What is to be integrated: a model's equations, with its conditions locked and its measures as rules.

pub mod assembly;
pub mod conditions;
pub mod equations;
pub mod figures;
pub mod individual_times;
pub mod rule;

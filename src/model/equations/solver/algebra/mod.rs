//! Symbolic work on a graph.

pub mod derivative;
pub mod regroup;

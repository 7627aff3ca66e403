//! Models that are read from a file in the language of nlmixr2 and rxode2.
#![allow(dead_code, unused_imports)]

pub mod definition;
pub mod graph;
mod solver;
pub mod specification;
mod tape;

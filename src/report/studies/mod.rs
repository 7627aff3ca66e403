//! The studies as pages, which also give their text and their CSV files.

mod compare;
mod ends;
mod paper;
mod parts;
mod reproduction;
mod robustness;
mod study;
mod tune;

pub use reproduction::Reproduction;
pub use study::Study;

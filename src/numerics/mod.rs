//! Textbook numerics that several layers share. Knows no biology and no search.

pub mod bfgs;
pub mod dormand_prince;
pub mod linear;
pub mod normal;
pub mod statistics;
pub mod weighted;

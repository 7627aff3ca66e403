//! One step of each method of integration, written as arithmetic.

pub mod dormand_prince;
pub mod linear;
pub mod modes;
pub mod rodas;
pub mod step;
#[cfg(test)]
mod tests;

//! Choosing from a front: named picks, restrictions, pins, and any regimen's place against it.

pub mod decisions;
pub mod pick;
pub mod restriction;
pub mod standing;

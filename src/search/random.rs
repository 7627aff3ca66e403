//! The generator behind every random choice.

/// Its output for a seed is the same on every platform.
pub type Random = rand::rngs::Xoshiro256PlusPlus;

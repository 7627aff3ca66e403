//! The search at work.

pub mod draw;
pub mod keys;

//! The panels that several views share. A panel reads the state and draws; it computes no science.

pub mod convergence;
pub mod doses;
pub mod footer;
pub mod front;
pub mod header;
pub mod layout;
pub mod next_dose;
pub mod overlay;
pub mod progress;
pub mod protocol;
pub mod text;
pub mod timeline;
pub mod verdict;

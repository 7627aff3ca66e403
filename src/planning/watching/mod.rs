//! What is shown and kept of a run while it goes on.

pub mod frame;
pub mod history;
pub mod log;
pub mod progress;
pub mod replay;

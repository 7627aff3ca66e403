//! What every result says of the program that made it.

/// Stands on every screen, page and file of results.
pub const NOTICE: &str = "A research tool, not clinical advice.";
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

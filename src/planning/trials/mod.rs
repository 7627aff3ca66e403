//! Optimizing a scenario whose regimens are judged in a virtual trial.
//!
//! The search and its refinement meet one small cohort. The best that they find then race on more
//! patients, and the winners are judged on patients whom none of them has met.

mod optimize;
mod problem;
mod racing;
mod refinement;

pub use optimize::{find_front, fixed_front};

//! Commands, and what binds keys to them. Knows nothing of the state that they are applied to.

mod binding;
mod command;

pub use binding::{Binding, ROWS, SCRUB, TO_THE_END, WALK};
pub use command::{Change, Command};

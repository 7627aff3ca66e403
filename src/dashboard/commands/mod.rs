//! Commands, and the keys that give them. Knows nothing of the state that they are applied to.

mod command;
mod lookup;
mod table;

pub use command::{Change, Command};
pub use lookup::{bindings, command};
#[cfg(test)]
pub use table::BINDINGS;
pub use table::Binding;

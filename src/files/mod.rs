//! Reading and writing users' files, whatever they hold.

pub mod document;
mod error;
pub mod events;
pub mod list;
mod name;
pub mod sheet;
pub mod text;
pub mod write;

pub use error::{Error, InputError, suggestion};
pub use name::{Name, printable};

/// What a reader assumed or left out, for the user to be told.
pub type Notes = Vec<String>;

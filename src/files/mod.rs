//! Reading and writing users' files, whatever they hold.

pub mod date;
pub mod document;
mod error;
pub mod events;
pub mod list;
mod name;
mod notes;
pub mod schema;
pub mod sheet;
pub mod table;
pub mod text;
mod time_unit;
pub mod unit;
pub mod workbook;
pub mod write;

pub use error::{Error, InputError, nearest, suggestion};
pub use name::{Name, capitalized, in_words, printable};
pub use notes::{Inputs, Notes};
pub use time_unit::TimeUnit;

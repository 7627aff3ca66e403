//! The pieces that panels are drawn with.

mod braille;
mod plot;
mod screen;
mod target;
mod text;

pub use braille::{Dots, sample};
pub use plot::{Columns, Stack, draw_cursor, plot};
pub use screen::Screen;
pub use target::Target;
pub use text::{ellipsis, wrap};

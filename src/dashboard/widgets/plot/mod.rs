//! The one widget that draws every chart: round ticks in their true places, log axes, units and
//! a legend.

mod axes;
mod layout;
mod legend;
mod mapping;
mod series;
mod stack;

pub use axes::draw_cursor;
pub use layout::plot;
pub use mapping::Columns;
pub use stack::Stack;

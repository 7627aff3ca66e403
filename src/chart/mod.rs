//! What a chart shows, apart from how it is drawn. The terminal and SVG both draw these.

mod axis;
mod content;
mod mark;
mod ruler;
mod series;
pub mod svg;
mod ticks;

pub use axis::Axis;
pub use content::Chart;
pub use mark::{Dash, Glyph, Ink, Mark};
pub use ruler::Ruler;
pub use series::Series;

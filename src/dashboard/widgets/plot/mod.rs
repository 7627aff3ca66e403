//! The one widget that draws every chart: round ticks in their true places, log axes, units and
//! a legend.

mod axes;
mod bars;
mod layout;
mod legend;
mod mapping;
mod series;

pub use layout::plot;

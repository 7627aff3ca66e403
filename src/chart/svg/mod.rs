//! Charts as SVG figures for print, drawn with plotters.

mod axis;
mod canvas;
mod figure;
mod legend;
mod series;
mod shapes;
mod voronoi;

pub use figure::{Figure, figure};

//! Results as charts.

pub mod bands;
pub mod charts;
pub mod course;
pub mod fit_charts;

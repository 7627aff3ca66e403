//! Results as charts.

pub mod charts;
pub mod course;
pub mod fit_charts;

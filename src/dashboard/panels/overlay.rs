//! Charts of several courses at once, where something else already names the courses.

use crate::chart::{Chart, Ink};

/// Leaves only the limits in the legend.
pub fn shorten_legend(chart: &mut Chart) {
    for series in &mut chart.series {
        if series.ink != Ink::Alarm {
            series.name.clear();
        }
    }
}

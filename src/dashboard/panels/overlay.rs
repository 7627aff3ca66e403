//! Charts of several courses at once, where something else already names the courses.

use crate::chart::{Chart, Ink};
use crate::dashboard::state::State;

/// Leaves only the limits in the legend.
pub fn shorten_legend(chart: &mut Chart) {
    for series in &mut chart.series {
        if series.ink != Ink::Alarm {
            series.name.clear();
        }
    }
}

/// Beside the statistics of a cohort, one patient's course must say whose it is.
pub fn mark_as_typical(state: &State, charts: &mut [Chart]) {
    if state.scenario.has_trials() && state.scenario.needs_cohort() {
        let whose = if state.scenario.data.is_some() {
            "fitted"
        } else {
            "typical"
        };
        for chart in charts {
            chart.title = format!("{}, {whose}", chart.title);
        }
    }
}

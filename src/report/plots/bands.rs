//! A cohort's courses as bands.

use super::charts::nth_ink;
use super::course;
use crate::chart::{Chart, Dash, Ink, Mark, Series};
use crate::model::Role;
use crate::scenario::Scenario;
use crate::study::stress::Stress;

/// The band and the median of each main plot.
pub fn charts(scenario: &Scenario, stress: &Stress) -> Vec<Chart> {
    let mut charts = Vec::new();
    let plots = scenario.description().plots_in(Role::Main);
    for (plot, spreads) in plots.zip(stress.bands.outputs.values()) {
        let ink = nth_ink(plot.curves[0].hue);
        let days = || stress.bands.day.iter().zip(spreads);
        let edges = days().flat_map(|(&day, &[low, _, high])| [[day, low], [day, high]]);
        let medians = days().map(|(&day, &[_, median, _])| [day, median]);
        let mut chart = course::empty(scenario, plot, scenario.treatment().watched()).with([
            Series::new("5 to 95%", Mark::Band, Ink::Faint, edges),
            Series::new("median", Mark::Line(Dash::Solid), ink, medians),
        ]);
        // The band would bury a limit, which is what it is to be judged against.
        chart.series.sort_by_key(|series| series.ink == Ink::Alarm);
        charts.push(chart);
    }
    charts
}

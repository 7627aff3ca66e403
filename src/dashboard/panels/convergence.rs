//! How the search converges: its hypervolume, and its generation gap with the seasons.

use ratatui::layout::Rect;

use super::layout::side_by_side;
use crate::chart::Chart;
use crate::dashboard::state::State;
use crate::dashboard::widgets::{Screen, Stack, plot};
use crate::planning::Iteration;
use crate::report::plots::charts;

/// Under so many rows, only the first chart has room.
const MIN_HEIGHT_FOR_BOTH: u16 = 8;

/// One above the other.
pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let mut charts = both(state);
    if area.height < MIN_HEIGHT_FOR_BOTH {
        charts.truncate(1);
    }
    if let Some(stack) = Stack::of(&charts) {
        stack.draw(screen, area);
    }
}

pub fn render_side_by_side(screen: &mut Screen, state: &State, area: Rect) {
    let charts = both(state);
    let areas = side_by_side(area, charts.len());
    for (mut chart, area) in charts.into_iter().zip(areas) {
        // Half a column has no room to name the evaluations.
        chart.x.label.clear();
        plot(screen, &chart, area);
    }
}

/// An algorithm without seasons has no generation gap.
fn both(state: &State) -> Vec<Chart> {
    let history = state.playback.history();
    let budget = state.options.budget_for(&state.scenario);
    let mut charts = vec![charts::hypervolume(history, budget)];
    if !lacks_seasons(history) {
        charts.push(charts::generation_gap(history, budget));
    }
    charts
}

/// The first record alone does not tell.
fn lacks_seasons(history: &[Iteration]) -> bool {
    history.len() > 1 && history.iter().all(|record| record.season.is_none())
}

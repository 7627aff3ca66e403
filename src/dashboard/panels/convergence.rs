//! How the search converges: its hypervolume, and its generation gap with the seasons.

use ratatui::layout::Rect;

use crate::dashboard::State;
use crate::dashboard::widgets::{Screen, plot};
use crate::planning::Record;
use crate::report::charts;

pub fn render(screen: &mut Screen, state: &State, areas: [Rect; 2]) {
    let [hypervolume, gap] = areas;
    let history = state.playback.history();
    let budget = state.options.budget_for(&state.scenario);
    plot(screen, &charts::hypervolume(history, budget), hypervolume);
    if lacks_seasons(history) {
        let body = screen.heading(gap, "Generation gap", "");
        let algorithm = state.options.algorithm.title();
        screen.placeholder(body, &format!("{algorithm} has no seasons."));
    } else {
        plot(screen, &charts::generation_gap(history, budget), gap);
    }
}

/// The first record alone does not tell.
fn lacks_seasons(history: &[Record]) -> bool {
    history.len() > 1 && history.iter().all(|record| record.season.is_none())
}

//! The search at work: its points, its hypervolume, and its generation gap with the seasons.

use ratatui::layout::Constraint::Fill;
use ratatui::layout::Rect;

use super::{columns, front, rows};
use crate::dashboard::State;
use crate::dashboard::widgets::{Screen, plot};
use crate::report::charts;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let [left, right] = columns(area, [Fill(1), Fill(1)]);
    front::render(screen, state, left);
    convergence(screen, state, rows(right, [Fill(1), Fill(1)]));
}

pub fn convergence(screen: &mut Screen, state: &State, [hypervolume, gap]: [Rect; 2]) {
    let (history, budget) = (
        state.playback.history(),
        state.options.budget_for(&state.scenario),
    );
    plot(screen, &charts::hypervolume(history, budget), hypervolume);
    if history.len() > 1 && history.iter().all(|record| record.season.is_none()) {
        let body = screen.heading(gap, "Generation gap", "");
        screen.placeholder(
            body,
            &format!("{} has no seasons.", state.options.algorithm.title()),
        );
    } else {
        plot(screen, &charts::generation_gap(history, budget), gap);
    }
}

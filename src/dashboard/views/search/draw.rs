//! The search at work: its points, its hypervolume, and its generation gap with the seasons.

use ratatui::layout::Constraint::Fill;
use ratatui::layout::Rect;

use crate::dashboard::panels::layout::columns;
use crate::dashboard::panels::{convergence, front};
use crate::dashboard::state::State;
use crate::dashboard::widgets::Screen;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let [left, right] = columns(area, [Fill(1), Fill(1)]);
    front::render(screen, state, left);
    convergence::render(screen, state, right);
}

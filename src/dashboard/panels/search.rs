//! The search at work: its points, its hypervolume, and its generation gap with the seasons.

use ratatui::layout::Constraint::Fill;
use ratatui::layout::Rect;

use super::layout::columns;
use super::{convergence, front};
use crate::dashboard::State;
use crate::dashboard::widgets::Screen;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let [left, right] = columns(area, [Fill(1), Fill(1)]);
    front::render(screen, state, left);
    convergence::render(screen, state, right);
}

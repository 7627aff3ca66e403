//! What a click on the screen means.

use ratatui::layout::{Position, Rect};

use crate::dashboard::commands::Command;

/// A cell is about twice as tall as it is wide.
const CELL_ASPECT: f64 = 2.0;

/// A click within `area` gives the command of the nearest spot.
#[derive(Clone, Debug)]
pub struct Target {
    pub area: Rect,
    /// Each spot's `[x, y]` in cells of the screen, and its command.
    pub spots: Vec<([f64; 2], Command)>,
}

impl Target {
    pub fn command_at(&self, click: Position) -> Option<Command> {
        if !self.area.contains(click) {
            return None;
        }
        let (_, command) = self
            .spots
            .iter()
            .min_by(|(a, _), (b, _)| distance(*a, click).total_cmp(&distance(*b, click)))?;
        Some(*command)
    }
}

fn distance([x, y]: [f64; 2], click: Position) -> f64 {
    let across = x - f64::from(click.x);
    let down = y - f64::from(click.y);
    across.hypot(CELL_ASPECT * down)
}

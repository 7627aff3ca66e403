//! One file for each panel or view. A panel reads the state and draws; it computes no science.

mod cohort;
mod compare;
mod course;
mod dialogs;
mod doses;
mod edit;
mod figures;
mod footer;
mod front;
mod header;
mod help;
mod map;
mod overview;
mod parallel;
mod progress;
mod race;
mod search;
mod setup;
mod table;

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Constraint, Layout, Margin, Rect};

use super::state::Tab;
use super::widgets::{Screen, Target};
use super::{Look, State};

const LEAST: [u16; 2] = [60, 20];

/// Draws the whole screen, and returns what can be clicked on it.
pub fn draw(buffer: &mut Buffer, state: &State, look: Look) -> Vec<Target> {
    let area = buffer.area;
    let mut screen = Screen {
        buffer,
        look,
        targets: Vec::new(),
    };
    if area.width < LEAST[0] || area.height < LEAST[1] {
        let text = format!(
            "Too small: {}x{}. tamossa needs {}x{}. q quits.",
            area.width, area.height, LEAST[0], LEAST[1]
        );
        screen.placeholder(area, &text);
    } else {
        let area = area.inner(Margin::new(u16::from(area.width >= 100), 0));
        let [top, body, bottom] = rows(area, [Length(2), Fill(1), Length(2)]);
        header::render(&mut screen, state, top);
        let view = match state.tab {
            Tab::Front => overview::render,
            Tab::Course => course::render,
            Tab::Compare => compare::render,
            Tab::Edit => edit::render,
            Tab::Map => map::render,
            Tab::Table => table::render,
            Tab::Cohort => cohort::render,
            Tab::Search => search::render,
            Tab::Race => race::render,
            Tab::Setup => setup::render,
        };
        if state.subject.is_some()
            || matches!(state.tab, Tab::Front | Tab::Search | Tab::Race | Tab::Setup)
        {
            view(&mut screen, state, body);
        }
        footer::render(&mut screen, state, bottom);
        dialogs::render(&mut screen, state, area);
    }
    look.adapt(screen.buffer);
    screen.targets
}

/// Splits from top to bottom, with a blank row between the parts where there is height to spare.
fn rows<const N: usize>(area: Rect, heights: [Constraint; N]) -> [Rect; N] {
    Layout::vertical(heights)
        .spacing(u16::from(area.height >= 30))
        .areas(area)
}

fn columns<const N: usize>(area: Rect, widths: [Constraint; N]) -> [Rect; N] {
    Layout::horizontal(widths)
        .spacing(if area.width >= 100 { 3 } else { 2 })
        .areas(area)
}

/// The first of `count` rows to show in `height`, so that `chosen` is among them.
fn scroll(chosen: usize, count: usize, height: usize) -> usize {
    chosen
        .saturating_sub(height / 2)
        .min(count.saturating_sub(height))
}

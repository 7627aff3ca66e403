//! The whole screen: the header, the chosen view, the footer, and any dialog over them.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Margin, Rect};

use super::dialogs;
use super::panels::layout::{SPACIOUS_WIDTH, rows};
use super::panels::{footer, header, next_dose};
use super::reload::mistake;
use super::state::State;
use super::tab::Tab;
use super::theme::Look;
use super::views::{
    cohort, compare, course, edit, front, map, patient, race, search, setup, table,
};
use super::widgets::{Screen, Target};

/// The smallest screen that the panels are laid out for.
const MIN_WIDTH: u16 = 60;
const MIN_HEIGHT: u16 = 20;

/// Draws the whole screen, and returns what can be clicked on it.
pub fn draw(buffer: &mut Buffer, state: &State, look: Look) -> Vec<Target> {
    let area = buffer.area;
    let mut screen = Screen {
        buffer,
        look,
        targets: Vec::new(),
    };
    if area.width < MIN_WIDTH || area.height < MIN_HEIGHT {
        let text = format!(
            "Too small: {}x{}. tamossa needs {MIN_WIDTH}x{MIN_HEIGHT}. Ctrl-C quits.",
            area.width, area.height
        );
        screen.placeholder(area, &text);
    } else {
        render_panels(&mut screen, state, area);
    }
    look.adapt(screen.buffer);
    screen.targets
}

fn render_panels(screen: &mut Screen, state: &State, mut area: Rect) {
    if area.width >= SPACIOUS_WIDTH {
        area = area.inner(Margin::new(1, 0));
    }
    let [top, body, bottom] = rows(area, [Length(2), Fill(1), Length(2)]);
    header::render(screen, state, top);
    render_view(screen, state, body);
    mistake::render(screen, state, body);
    footer::render(screen, state, bottom);
    dialogs::draw::render(screen, state, area);
}

fn render_view(screen: &mut Screen, state: &State, mut area: Rect) {
    // That view has them in its own headline.
    if state.tab != Tab::Patient {
        area = next_dose::render_above(screen, state, area);
    }
    let needs_regimen = !matches!(
        state.tab,
        Tab::Front | Tab::Search | Tab::Race | Tab::Setup | Tab::Patient
    );
    if needs_regimen && state.subject.is_none() {
        return;
    }
    match state.tab {
        Tab::Front => front::draw::render(screen, state, area),
        Tab::Course => course::draw::render(screen, state, area),
        Tab::Compare => compare::draw::render(screen, state, area),
        Tab::Edit => edit::draw::render(screen, state, area),
        Tab::Map => map::render(screen, state, area),
        Tab::Table => table::draw::render(screen, state, area),
        Tab::Cohort => cohort::draw::render(screen, state, area),
        Tab::Search => search::draw::render(screen, state, area),
        Tab::Race => race::draw::render(screen, state, area),
        Tab::Patient => patient::draw::render(screen, state, area),
        Tab::Setup => setup::draw::render(screen, state, area),
    }
}

//! The front as a table that sorts by any column.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::dashboard::commands::Command;
use crate::dashboard::panels::layout::{columns, row_of, rows, scroll};
use crate::dashboard::panels::text::as_entry;
use crate::dashboard::panels::{doses, front, timeline, verdict};
use crate::dashboard::state::State;
use crate::dashboard::theme;
use crate::dashboard::widgets::Screen;
use crate::number::counted;
use crate::planning::Pick;
use crate::scenario::Regimen;

const NUMBER_WIDTH: usize = 4;
const MAX_MARKS: usize = 3;
/// A regimen's number, a space, and its marks.
const LEAD_WIDTH: u16 = (NUMBER_WIDTH + 1 + MAX_MARKS) as u16;
/// A figure's column beside the charts, and its bounds when the table stands alone.
const COLUMN_WIDTH: u16 = 12;
const MIN_COLUMN_WIDTH: u16 = 8;
const MAX_COLUMN_WIDTH: u16 = 14;
const VERDICT_WIDTH: u16 = 15;
/// Charts go beside the table if they can have this many columns.
const MIN_CHART_WIDTH: u16 = 45;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let table_width =
        LEAD_WIDTH + COLUMN_WIDTH * state.table_columns().len() as u16 + VERDICT_WIDTH;
    if area.width < table_width + MIN_CHART_WIDTH {
        render_table(screen, state, area);
        return;
    }
    let [left, right] = columns(area, [Length(table_width), Fill(1)]);
    let doses_height = doses::height(&state.scenario, right.height) + 1;
    let [top, bottom] = rows(right, [Fill(1), Length(doses_height)]);
    render_table(screen, state, left);
    front::render(screen, state, top);
    timeline::render(screen, state, &[], None, bottom);
}

fn render_table(screen: &mut Screen, state: &State, area: Rect) {
    let regimens = counted(state.playback.front().len(), state.scenario.noun());
    let note = match state.scenario.protocol() {
        Some(_) => regimens,
        None => format!("{regimens}; a drug's column is its total dose"),
    };
    let body = screen.heading(area, "Front", &note);
    let figures_width = area.width - LEAD_WIDTH - VERDICT_WIDTH;
    let shared_width = figures_width / state.table_columns().len() as u16;
    let column_width = shared_width.clamp(MIN_COLUMN_WIDTH, MAX_COLUMN_WIDTH);
    render_header(screen, state, column_width, body);
    render_rows(screen, state, column_width, body);
}

fn render_header(screen: &mut Screen, state: &State, column_width: u16, area: Rect) {
    let (sorted_by, descending) = state.views.sort;
    let sorted_by = sorted_by % state.table_columns().len();
    let arrow = if descending { '▼' } else { '▲' };
    let lead = format!("{:>NUMBER_WIDTH$} {:MAX_MARKS$}", "#", "");
    let mut line = Line::from(Span::styled(lead, theme::FAINT));
    let fitting = usize::from((area.width - LEAD_WIDTH) / column_width);
    for (index, column) in state.table_columns().iter().enumerate().take(fitting) {
        let name = &column.name(&state.scenario);
        let title = if index == sorted_by {
            Span::styled(
                as_entry(&format!("{arrow}{name}"), column_width),
                theme::ACCENT,
            )
        } else {
            Span::styled(as_entry(name, column_width), theme::STRONG)
        };
        line.push_span(title);
        let x = area.x + LEAD_WIDTH + column_width * index as u16;
        let button = Rect::new(x, area.y, column_width, 1);
        screen.button(button, Command::SortBy(index));
    }
    line.push_span(Span::styled("  limits", theme::STRONG));
    screen.line(area, 0, line);
}

/// From the second row of `area` on, under the header.
fn render_rows(screen: &mut Screen, state: &State, column_width: u16, area: Rect) {
    let order = state.table_order();
    let cursor = order
        .iter()
        .position(|&index| Some(index) == state.selected);
    let shown = scroll(
        cursor.unwrap_or(0),
        order.len(),
        usize::from(area.height - 1),
    );
    let picks = picks(state);
    for (row, &index) in order[shown].iter().enumerate() {
        let regimen = &state.playback.front()[index];
        let marks = marks(state, &picks, index);
        let values = values(state, regimen, column_width, area.width);
        let text = format!("{:>NUMBER_WIDTH$} {marks:<MAX_MARKS$}{values} ", index + 1);
        screen.line(area, row + 1, with_verdict(state, index, text));
        screen.button(row_of(area, row + 1), Command::Select(index));
    }
}

/// A pick, and the index on the front that it falls on.
struct Picked {
    letter: char,
    index: usize,
}

/// Found once for all rows, since each takes a pass over the front.
fn picks(state: &State) -> Vec<Picked> {
    let mut picks = Vec::new();
    for pick in Pick::ALL {
        if let Some(index) = state.picked(pick) {
            picks.push(Picked {
                letter: pick.letter(),
                index,
            });
        }
    }
    picks
}

/// The letters of a regimen's picks, a cross if it is unsound, and the letters of its pins.
fn marks(state: &State, picks: &[Picked], index: usize) -> String {
    let regimen = state.playback.front()[index].as_ref();
    let mut marks = Vec::new();
    for pick in picks {
        if pick.index == index {
            marks.push(pick.letter);
        }
    }
    if !regimen.is_sound() {
        marks.push('✗');
    }
    for pin in &state.pins {
        if pin.regimen == *regimen {
            marks.push(pin.letter);
        }
    }
    marks.iter().take(MAX_MARKS).collect()
}

/// Only whole columns, since a number that is cut short would read as another.
fn values(state: &State, regimen: &Regimen, column_width: u16, table_width: u16) -> String {
    let fitting = usize::from((table_width - LEAD_WIDTH) / column_width);
    let mut values = String::new();
    for column in state.table_columns().iter().take(fitting) {
        let value = column.shown(&state.scenario, regimen);
        values.push_str(&as_entry(&value, column_width));
    }
    values
}

/// The whole row of the regimen at `index`, of which `text` is all but the verdict.
fn with_verdict(state: &State, index: usize, text: String) -> Line<'static> {
    let regimen = &state.playback.front()[index];
    let is_excluded = verdict::is_excluded(state, regimen);
    let style = if Some(index) == state.selected {
        theme::CHOSEN
    } else if is_excluded {
        theme::FAINT
    } else {
        theme::PLAIN
    };
    let verdict = if is_excluded {
        Span::styled("excluded", theme::FAINT)
    } else {
        verdict::brief(state, regimen)
    };
    Line::from(vec![Span::styled(text, style), Span::raw(" "), verdict])
}

//! The regimen's verdict and figures.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::layout::below;
use super::{text, verdict};
use crate::dashboard::widgets::{Screen, ellipsis};
use crate::dashboard::{State, theme};
use crate::number::{percent, short};
use crate::report::figures::{Reading, Tone, figures};

/// There are two columns of figures if each can have the least width.
const MIN_COLUMN_WIDTH: u16 = 34;
const MAX_COLUMN_WIDTH: u16 = 44;
const COLUMN_GAP: u16 = 3;
/// What a value and its share take of a column.
const NUMBERS_WIDTH: usize = 17;
/// A model lists its main figures first.
const STRONG_FIGURES: usize = 2;
/// The heading, the verdict in the typical patient and in the cohort, and rows for cautions.
const HEIGHT_ABOVE_FIGURES: u16 = 6;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let Some(subject) = &state.subject else {
        return;
    };
    let body = screen.heading(area, &state.subject_title(), &place_on_front(state));
    let mut lines = verdict::lines(state, body.width);
    if let Some(caution) = restriction_caution(state) {
        lines.push(Line::styled(caution, theme::tone(Tone::Caution)));
    }
    let rows = usize::from(body.height).saturating_sub(lines.len() + STRONG_FIGURES);
    lines.extend(verdict::cautions(state, body.width, rows));
    let taken = (lines.len() as u16).min(body.height);
    text::write(screen, lines, body);
    render_figures(
        screen,
        &figures(&subject.regimen.outcome),
        below(body, taken),
    );
}

/// The rows that the panel needs to show everything at this width.
pub fn height(state: &State, width: u16) -> u16 {
    let count = match &state.subject {
        Some(subject) => figures(&subject.regimen.outcome).len() as u16,
        None => 0,
    };
    HEIGHT_ABOVE_FIGURES + count.div_ceil(column_count(width))
}

fn column_count(width: u16) -> u16 {
    if width >= 2 * MIN_COLUMN_WIDTH + COLUMN_GAP {
        2
    } else {
        1
    }
}

/// Such as "3 of 40". An edited regimen has no place.
fn place_on_front(state: &State) -> String {
    let order = state.order();
    if order.len() <= 1 || state.editing.edit.is_some() {
        return String::new();
    }
    match order
        .iter()
        .position(|&index| Some(index) == state.selected)
    {
        Some(place) => format!("{} of {}", place + 1, order.len()),
        None => String::new(),
    }
}

fn restriction_caution(state: &State) -> Option<&'static str> {
    if state.is_excluded() {
        Some("! Outside your restriction")
    } else if state.limits_wanted().is_some() {
        Some("! G optimizes for the restriction")
    } else {
        None
    }
}

/// Down the first column and then down the second, as many as fit.
fn render_figures(screen: &mut Screen, figures: &[Reading], area: Rect) {
    let columns = column_count(area.width);
    let shared_width = (area.width + COLUMN_GAP) / columns - COLUMN_GAP;
    let width = shared_width.min(MAX_COLUMN_WIDTH);
    let rows_needed = figures.len().div_ceil(usize::from(columns));
    let rows = rows_needed.min(usize::from(area.height));
    let label_width = usize::from(width).saturating_sub(NUMBERS_WIDTH);

    for (index, figure) in figures.iter().enumerate().take(rows * usize::from(columns)) {
        let x = area.x + (index / rows) as u16 * (width + COLUMN_GAP);
        let column = Rect { x, width, ..area };
        let row = index % rows;
        screen.line(column, row, ellipsis(&figure.label, label_width));
        text::write_right(screen, column, row, numbers(figure, index));
    }
}

fn numbers(figure: &Reading, index: usize) -> Vec<Span<'static>> {
    let style = if index < STRONG_FIGURES {
        theme::STRONG
    } else {
        theme::PLAIN
    };
    let share = figure.share.map(percent);
    let beside = share.or(figure.bound.clone()).unwrap_or_default();
    vec![
        Span::styled(short(figure.value), style),
        Span::styled(format!(" {beside:>7}"), theme::FAINT),
    ]
}

//! All figures of the regimen on screen, and its amounts by drug and day.

use ratatui::layout::Rect;
use ratatui::text::Span;

use super::dose_grid;
use crate::dashboard::panels::layout::below;
use crate::dashboard::panels::text;
use crate::dashboard::state::State;
use crate::dashboard::theme;
use crate::dashboard::widgets::{Screen, ellipsis};
use crate::number::{percent, short};
use crate::report::sentences::figures::{Reading, figures};

/// There are two columns of figures if each can have the least width.
const MIN_COLUMN_WIDTH: u16 = 34;
const MAX_COLUMN_WIDTH: u16 = 44;
const COLUMN_GAP: u16 = 3;
/// What a value takes of a column, and the least that its share or its interval does.
const VALUE_WIDTH: usize = 10;
const BESIDE_WIDTH: usize = 7;
/// A model lists its main figures first.
const STRONG_FIGURES: usize = 2;

/// Returns what is left of `area`.
pub fn render(screen: &mut Screen, state: &State, area: Rect) -> Rect {
    let Some(subject) = &state.subject else {
        return area;
    };
    let body = screen.heading(area, "Figures", "v folds them");
    let figures = figures(&subject.regimen);
    render_figures(screen, &figures, body);
    let rows = (figures.len() as u16).div_ceil(column_count(body.width));
    let rest = below(body, rows.min(body.height));
    let Some(grid) =
        dose_grid::lines(state, rest.width).filter(|_| state.scenario.protocol().is_none())
    else {
        return rest;
    };
    if grid.len() > usize::from(rest.height) {
        return rest;
    }
    let taken = grid.len() as u16;
    text::write(screen, grid, rest);
    below(rest, taken)
}

fn column_count(width: u16) -> u16 {
    if width >= 2 * MIN_COLUMN_WIDTH + COLUMN_GAP {
        2
    } else {
        1
    }
}

/// Down the first column and then down the second, as many as fit.
fn render_figures(screen: &mut Screen, figures: &[Reading], area: Rect) {
    let columns = column_count(area.width);
    let shared_width = (area.width + COLUMN_GAP) / columns - COLUMN_GAP;
    let width = shared_width.min(MAX_COLUMN_WIDTH);
    let rows_needed = figures.len().div_ceil(usize::from(columns));
    let rows = rows_needed.min(usize::from(area.height));
    let intervals = figures.iter().filter_map(|figure| figure.interval.as_ref());
    let beside_width = intervals
        .map(|interval| interval.chars().count())
        .fold(BESIDE_WIDTH, usize::max);
    let label_width = usize::from(width).saturating_sub(VALUE_WIDTH + beside_width);

    for (index, figure) in figures.iter().enumerate().take(rows * usize::from(columns)) {
        let x = area.x + (index / rows) as u16 * (width + COLUMN_GAP);
        let column = Rect { x, width, ..area };
        let row = index % rows;
        screen.line(column, row, ellipsis(&figure.label, label_width));
        text::write_right(screen, column, row, numbers(figure, index, beside_width));
    }
}

fn numbers(figure: &Reading, index: usize, beside_width: usize) -> Vec<Span<'static>> {
    let style = if index < STRONG_FIGURES {
        theme::STRONG
    } else {
        theme::PLAIN
    };
    let (value, beside) = match &figure.interval {
        Some(interval) => (figure.brief(), Some(interval.clone())),
        None => (
            short(figure.value),
            figure.share.map(percent).or(figure.bound.clone()),
        ),
    };
    vec![
        Span::styled(value, style),
        Span::styled(
            format!(" {:>beside_width$}", beside.unwrap_or_default()),
            theme::FAINT,
        ),
    ]
}

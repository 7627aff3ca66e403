//! The regimen on screen beside the pins and two baselines: their courses overlaid, and their
//! figures and doses side by side.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use crate::chart::{Chart, Dash};
use crate::dashboard::panels::layout::{columns, rows, side_by_side};
use crate::dashboard::panels::overlay;
use crate::dashboard::panels::text::as_entry;
use crate::dashboard::state::State;
use crate::dashboard::theme;
use crate::dashboard::widgets::{Screen, Stack, ellipsis, plot, sample};
use crate::files::table::Cell;
use crate::report::plots::charts::nth_ink;
use crate::report::plots::course;
use crate::report::sentences::figures::brief_verdict;

const LABEL_WIDTH: u16 = 18;
/// A regimen's column beside the charts, and at most when it is under them.
const COLUMN_WIDTH: u16 = 12;
const MAX_COLUMN_WIDTH: u16 = 14;
/// The charts go beside the table if they can have this many columns.
const MIN_CHART_WIDTH: u16 = 50;
/// The heading and the regimens' names.
const HEADER_HEIGHT: u16 = 2;
/// A sample of a line, with a space on each side.
const SAMPLE_WIDTH: u16 = 4;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let charts = charts(state);
    let table_width = LABEL_WIDTH + COLUMN_WIDTH * state.views.compared.len() as u16;
    if area.width >= table_width + MIN_CHART_WIDTH {
        let [left, right] = columns(area, [Length(table_width), Fill(1)]);
        if let Some(stack) = Stack::of(&charts) {
            stack.draw(screen, right);
        }
        render_table(screen, state, left);
    } else {
        let [top, bottom] = rows(area, [Fill(4), Fill(5)]);
        let areas = side_by_side(top, charts.len());
        for (chart, area) in charts.iter().zip(areas) {
            plot(screen, chart, area);
        }
        render_table(screen, state, bottom);
    }
}

fn charts(state: &State) -> Vec<Chart> {
    let mut courses = Vec::new();
    for (name, subject) in &state.views.compared {
        courses.push((name.as_str(), &subject.course));
    }
    let mut charts = course::overlay(&state.scenario, &courses);
    overlay::mark_as_typical(state, &mut charts);
    // The table's header serves as their legend.
    charts.iter_mut().for_each(overlay::shorten_legend);
    charts
}

fn render_table(screen: &mut Screen, state: &State, area: Rect) {
    let table = state.comparison_table();
    let height = usize::from(area.height.saturating_sub(HEADER_HEIGHT));
    let last_page = table.rows.len().saturating_sub(height);
    let first = state.views.scroll.min(last_page);
    let note = if first < last_page { "↓ more" } else { "" };
    let body = screen.heading(area, "Regimens", note);

    let count = state.views.compared.len();
    let shared_width = (area.width - LABEL_WIDTH) / count.max(1) as u16;
    let column_width = shared_width.min(MAX_COLUMN_WIDTH);
    screen.line(body, 0, names_line(state, column_width));
    render_samples(screen, count, column_width, area);
    for (row, cells) in table.rows.iter().skip(first).take(height).enumerate() {
        screen.line(body, row + 1, row_line(state, cells, column_width));
    }
}

fn names_line(state: &State, column_width: u16) -> Line<'static> {
    let hint = if state.pins.is_empty() {
        "p pins one"
    } else {
        ""
    };
    let mut line = Line::from(Span::styled(as_label(hint), theme::FAINT));
    for (index, (name, _)) in state.views.compared.iter().enumerate() {
        let style = theme::ink(nth_ink(index)).bold();
        line.push_span(Span::styled(as_entry(name, column_width), style));
    }
    line
}

/// Each regimen's kind of line, in the heading's rule above its name.
fn render_samples(screen: &mut Screen, count: usize, column_width: u16, area: Rect) {
    for index in 0..count {
        let column_end = area.x + LABEL_WIDTH + column_width * (index as u16 + 1);
        let text = format!(" {} ", sample(Dash::nth(index), screen.look.ascii));
        let style = theme::ink(nth_ink(index));
        screen.text(column_end - SAMPLE_WIDTH, area.y, &text, style);
    }
}

fn row_line(state: &State, cells: &[Cell], column_width: u16) -> Line<'static> {
    let Some((label, entries)) = cells.split_first() else {
        return Line::default();
    };
    let label = label.shown.as_str();
    let is_indented = label.starts_with(' ');
    let row_style = if is_indented {
        theme::FAINT
    } else {
        theme::PLAIN
    };
    let mut line = Line::from(Span::styled(as_label(label), row_style));
    for (index, entry) in entries.iter().enumerate() {
        let style = if label == "Limits" {
            verdict_style(state, index)
        } else {
            row_style
        };
        line.push_span(Span::styled(as_entry(&entry.shown, column_width), style));
    }
    line
}

fn verdict_style(state: &State, index: usize) -> Style {
    let (_, subject) = &state.views.compared[index];
    let (tone, _) = brief_verdict(&state.scenario, &subject.regimen);
    theme::tone(tone)
}

fn as_label(text: &str) -> String {
    let width = usize::from(LABEL_WIDTH);
    format!("{:<width$}", ellipsis(text, width))
}

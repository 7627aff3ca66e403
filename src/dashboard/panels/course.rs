//! The selected regimen's course, with a cursor that reads off values, and its follow-up.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};

use super::layout::{SPACIOUS_HEIGHT, grid};
use super::{text, verdict};
use crate::chart::{Ink, Ruler, Series};
use crate::dashboard::commands::Command;
use crate::dashboard::widgets::{Screen, Target, ellipsis, plot};
use crate::dashboard::{State, theme};
use crate::report::course;

const MAX_NAME_WIDTH: usize = 28;
/// Values are padded, so that nothing moves as they change. A long one has a part in brackets.
const VALUE_WIDTH: usize = 8;
const LONG_VALUE_WIDTH: usize = 16;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let day = f64::from(state.cursor_day());
    let mut lines = readings(state, day, area.width);
    // The charts keep four fifths of the height, however many readings a model has.
    lines.truncate(usize::from(area.height) / 5);
    lines.push(conclusion(state));
    if area.height >= SPACIOUS_HEIGHT {
        lines.push(Line::default());
    }
    let [top, bottom] = Layout::vertical([Length(lines.len() as u16), Fill(1)]).areas(area);
    text::write(screen, lines, top);
    render_charts(screen, state, day, bottom);
}

/// The model's values on `day`, as many to a line as fit in `width`.
fn readings(state: &State, day: f64, width: u16) -> Vec<Line<'static>> {
    let course = &state.views.course;
    let mut lines = Vec::new();
    let mut line = Line::from(Span::styled(format!("Day {day:<5}"), theme::ACCENT));
    for (name, value) in state.scenario.model.readings(course, course.row_at(day)) {
        let reading = reading(&name, &value);
        if line.width() + reading.width() > usize::from(width) {
            lines.push(line);
            line = Line::default();
        }
        line.extend(reading.spans);
    }
    lines.push(line);
    lines
}

fn reading(name: &str, value: &str) -> Line<'static> {
    let name = ellipsis(name, MAX_NAME_WIDTH);
    let width = if value.contains('(') {
        LONG_VALUE_WIDTH
    } else {
        VALUE_WIDTH
    };
    Line::from(vec![
        Span::styled(format!("{name} "), theme::FAINT),
        Span::raw(format!("{value:width$}")),
    ])
}

/// The verdict, or in the follow-up the outlook. A broken limit matters more than any outlook.
fn conclusion(state: &State) -> Line<'static> {
    let subject = state.subject.as_ref();
    let breaks_a_limit = subject.is_some_and(|subject| !subject.regimen.outcome.feasible);
    if breaks_a_limit || !state.views.follows_up {
        let unwrapped = verdict::lines(state, u16::MAX);
        if let Some(first) = unwrapped.into_iter().next() {
            return first;
        }
    }
    Line::raw(state.scenario.model.outlook(&state.views.course))
}

fn render_charts(screen: &mut Screen, state: &State, day: f64, area: Rect) {
    let plots = &state.scenario.description().plots;
    for (described, area) in plots.iter().zip(grid(area, plots.len())) {
        let cursor = Series::upright("", Ink::Plain, day);
        let chart = course::chart(&state.scenario, described, &state.views.course).with([cursor]);
        if let Some(mapping) = plot(screen, &chart, area) {
            screen.targets.push(day_target(&mapping.x, mapping.area));
        }
    }
}

/// A click in a column moves the cursor to that column's day.
fn day_target(days: &Ruler, area: Rect) -> Target {
    let mut spots = Vec::new();
    for x in area.left()..area.right() {
        let place = f64::from(x - area.x) / f64::from(area.width - 1);
        let day = days.value(place).round() as u32;
        spots.push(([f64::from(x), f64::from(area.y)], Command::Day(day)));
    }
    Target { area, spots }
}

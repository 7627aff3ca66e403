//! One patient's visits under a protocol, with the rule that fired at each.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::dashboard::commands::Command;
use crate::dashboard::panels::layout::{below, row_of, scroll};
use crate::dashboard::panels::{protocol, text};
use crate::dashboard::state::State;
use crate::dashboard::theme;
use crate::dashboard::widgets::{Screen, ellipsis};
use crate::model::equations::trial::{Course, Visit};
use crate::number::grouped;
use crate::report::trial_tables::visit_table;

/// The rules leave the visits at least so many rows.
const MIN_VISIT_ROWS: usize = 6;

pub fn render(screen: &mut Screen, state: &State, course: &Course, area: Rect) {
    let (title, note) = whose(state);
    let body = screen.heading(area, &title, &note);
    let lines = visit_table(&state.scenario, course).lines();
    let day = state.cursor_day();
    let cursor = course
        .visits
        .partition_point(|visit| visit.day <= day)
        .saturating_sub(1);
    let fired: Vec<usize> = course
        .visits
        .get(cursor)
        .into_iter()
        .flat_map(Visit::rules)
        .collect();
    let rules = protocol::rule_lines(state, &fired, body.width);

    let height = usize::from(body.height).saturating_sub(1);
    let room = height
        .saturating_sub(rules.len() + 1)
        .max(MIN_VISIT_ROWS)
        .min(height);
    let shown = scroll(cursor, course.visits.len(), room);
    let fitted = |line: &String| ellipsis(line, usize::from(body.width));
    screen.line(body, 0, Line::styled(fitted(&lines[0]), theme::STRONG));
    for (row, place) in (1..).zip(shown.clone()) {
        let style = if place == cursor {
            theme::CHOSEN
        } else {
            theme::PLAIN
        };
        let line = Span::styled(fitted(&lines[place + 1]), style);
        screen.line(body, row, line);
        screen.button(row_of(body, row), Command::Day(course.visits[place].day));
    }
    let taken = (shown.len() as u16 + 2).min(body.height);
    text::write(screen, rules, below(body, taken));
}

fn whose(state: &State) -> (String, String) {
    let simulated = state.stress().map_or(0, |(stress, _)| stress.courses.len());
    match state.views.patient {
        0 if !state.has_varied_courses() => ("Visits".to_owned(), String::new()),
        0 if state.scenario.data.is_some() => (
            "Fitted patient".to_owned(),
            "tests free of error".to_owned(),
        ),
        0 => (
            "Typical patient".to_owned(),
            "tests free of error".to_owned(),
        ),
        number => (
            format!("Patient {number}"),
            format!("of {}", grouped(simulated as u64)),
        ),
    }
}

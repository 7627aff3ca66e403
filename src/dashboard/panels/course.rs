//! The selected regimen's course, with a cursor that reads off values, and its follow-up.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};

use super::{figures, stack};
use crate::chart::{Ink, Series};
use crate::dashboard::commands::Command;
use crate::dashboard::widgets::{Screen, Target, ellipsis, plot};
use crate::dashboard::{State, theme};
use crate::report::course::chart;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let (scenario, course, day) = (
        &state.scenario,
        &state.views.course,
        f64::from(state.cursor_day()),
    );
    let mut lines = vec![Line::from(Span::styled(
        format!("Day {day:<5}"),
        theme::ACCENT,
    ))];
    for (name, value) in scenario.model.readings(course, course.row_at(day)) {
        // Values are padded, so that nothing moves as they change.
        let width = if value.contains('(') { 16 } else { 8 };
        let reading = [
            Span::styled(format!("{} ", ellipsis(&name, 28)), theme::FAINT),
            Span::raw(format!("{value:width$}")),
        ];
        if lines.last().is_some_and(|line| {
            line.width() + reading[0].width() + reading[1].width() > usize::from(area.width)
        }) {
            lines.push(Line::default());
        }
        lines
            .last_mut()
            .into_iter()
            .for_each(|line| line.extend(reading.clone()));
    }
    lines.truncate(usize::from(area.height) / 5);
    lines.push(
        match figures::verdict_lines(state, u16::MAX).into_iter().next() {
            Some(verdict)
                if !state.views.follows_up
                    || state
                        .subject
                        .as_ref()
                        .is_some_and(|s| !s.regimen.outcome.feasible) =>
            {
                verdict
            }
            _ => Line::raw(scenario.model.outlook(course)),
        },
    );
    let [text, body] = Layout::vertical([
        Length(lines.len() as u16 + u16::from(area.height >= 30)),
        Fill(1),
    ])
    .areas(area);
    lines
        .into_iter()
        .enumerate()
        .for_each(|(row, line)| screen.line(text, row, line));

    let plots = &scenario.description().plots;
    for (own, area) in plots.iter().zip(stack::grid(body, plots.len())) {
        if let Some(map) = plot(
            screen,
            &chart(scenario, own, course).with([Series::upright("", Ink::Plain, day)]),
            area,
        ) {
            let day_at = |x: u16| {
                map.x
                    .value(f64::from(x - map.area.x) / f64::from(map.area.width - 1))
                    .round() as u32
            };
            let spots = (map.area.x..map.area.right()).map(|x| {
                (
                    [f64::from(x), f64::from(map.area.y)],
                    Command::Day(day_at(x)),
                )
            });
            screen.targets.push(Target {
                area: map.area,
                spots: spots.collect(),
            });
        }
    }
}

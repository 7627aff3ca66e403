//! The regimen's verdict and figures.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::dashboard::widgets::{Screen, ellipsis, wrap};
use crate::dashboard::{State, theme};
use crate::number::{percent, short};
use crate::report::figures::{Tone, brief_verdict, figures, verdict};
use crate::scenario::Regimen;

/// The width of one column of figures.
const COLUMN: u16 = 34;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let Some(subject) = &state.subject else {
        return;
    };
    let order = state.order();
    let place = order
        .iter()
        .position(|&index| Some(index) == state.selected)
        .filter(|_| order.len() > 1 && state.editing.edit.is_none());
    let place = place.map_or_else(String::new, |place| {
        format!("{} of {}", place + 1, order.len())
    });
    let body = screen.heading(area, &state.subject_title(), &place);

    let mut verdict = verdict_lines(state, body.width);
    if state.is_excluded() {
        verdict.push(Line::styled(
            "! Outside your restriction",
            theme::tone(Tone::Caution),
        ));
    } else if state.limits_wanted().is_some() {
        verdict.push(Line::styled(
            "! G optimizes for the restriction",
            theme::tone(Tone::Caution),
        ));
    }
    let figures = figures(&subject.regimen.outcome);
    let (top, across) = (verdict.len(), ((body.width + 3) / (COLUMN + 3)).clamp(1, 2));
    verdict
        .into_iter()
        .enumerate()
        .for_each(|(row, line)| screen.line(body, row, line));
    let down = usize::from(body.height)
        .saturating_sub(top)
        .min(figures.len().div_ceil(usize::from(across)));
    let width = ((body.width + 3) / across - 3).min(COLUMN + 10);
    for (index, figure) in figures.iter().enumerate().take(down * usize::from(across)) {
        let cell = Rect {
            x: body.x + (index / down) as u16 * (width + 3),
            width,
            ..body
        };
        let room = usize::from(width).saturating_sub(17);
        let share = figure.share.map(percent).unwrap_or_default();
        let value = Span::styled(
            short(figure.value),
            if index < 2 {
                theme::STRONG
            } else {
                theme::PLAIN
            },
        );
        screen.line(cell, top + index % down, ellipsis(&figure.label, room));
        screen.line(
            cell,
            top + index % down,
            Line::from(vec![
                value,
                Span::styled(format!(" {share:>7}"), theme::FAINT),
            ])
            .right_aligned(),
        );
    }
}

/// The rows that the panel needs to show everything at this width.
pub fn height(state: &State, width: u16) -> u16 {
    let count = state
        .subject
        .as_ref()
        .map_or(0, |subject| figures(&subject.regimen.outcome).len());
    3 + u16::from(state.scenario.cohort.safety.is_some())
        + (count as u16).div_ceil(((width + 3) / (COLUMN + 3)).clamp(1, 2))
}

pub fn verdict_lines(state: &State, width: u16) -> Vec<Line<'static>> {
    let verdicts = state
        .subject
        .iter()
        .flat_map(|subject| verdict(&state.scenario, &subject.regimen));
    verdicts
        .flat_map(|verdict| signed(verdict, width))
        .collect()
}

/// A sentence under the sign of its tone, wrapped to `width`.
pub fn signed((tone, text): (Tone, String), width: u16) -> impl Iterator<Item = Line<'static>> {
    let lines = wrap(&text, width.saturating_sub(2)).into_iter().enumerate();
    lines.map(move |(row, line)| {
        Line::styled(
            format!("{} {line}", if row == 0 { tone.sign() } else { ' ' }),
            theme::tone(tone),
        )
    })
}

pub fn brief(state: &State, regimen: &Regimen) -> Span<'static> {
    let (tone, text) = brief_verdict(&state.scenario, regimen);
    Span::styled(
        format!("{} {text}", tone.sign()),
        theme::tone(tone).not_bold(),
    )
}

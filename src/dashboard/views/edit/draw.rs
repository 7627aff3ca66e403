//! What if: the doses to change, and at once the verdict, the place against the front and the
//! course.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::{choices, dose_list};
use crate::chart::Chart;
use crate::dashboard::panels::layout::{columns, rows};
use crate::dashboard::panels::{front, overlay, text, verdict};
use crate::dashboard::run::subject::Subject;
use crate::dashboard::state::State;
use crate::dashboard::theme;
use crate::dashboard::widgets::{Screen, Stack, ellipsis, wrap};
use crate::report::plots::course;
use crate::report::sentences::figures::figures;
use crate::report::sentences::protocol::Instructions;
use crate::report::sentences::standing::standing_line;
use crate::scenario::Regimen;

/// The doses and their effect take half of the width, within these bounds.
const MIN_LIST_WIDTH: u16 = 39;
const MAX_LIST_WIDTH: u16 = 46;
/// The rows that a long list of doses leaves for their effect.
const MIN_EFFECT_HEIGHT: u16 = 9;
const LABEL_WIDTH: usize = 17;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let Some(subject) = &state.subject else {
        return;
    };
    let list_width = (area.width / 2 - 1).clamp(MIN_LIST_WIDTH, MAX_LIST_WIDTH);
    let [left, right] = columns(area, [Length(list_width), Fill(1)]);

    let has_protocol = state.scenario.protocol().is_some();
    let count = if has_protocol {
        state.scenario.choices().len()
    } else {
        state.dose_rows().len()
    };
    let list_height = (count as u16 + 1).min(left.height - MIN_EFFECT_HEIGHT);
    let [list, effect] = rows(left, [Length(list_height), Fill(1)]);
    if has_protocol {
        choices::render(screen, state, list);
    } else {
        dose_list::render(screen, state, list);
    }
    render_effect(screen, state, &subject.regimen, effect);

    let [top, bottom] = rows(right, [Fill(2), Fill(3)]);
    front::render(screen, state, top);
    if let Some(stack) = Stack::of(&charts(state, subject)) {
        stack.draw(screen, bottom);
    }
}

fn render_effect(screen: &mut Screen, state: &State, regimen: &Regimen, area: Rect) {
    let body = screen.heading(area, &state.subject_title(), "");
    let mut lines = verdict::lines(state, body.width);
    if let Some(standing) = &state.views.standing {
        let sentence = standing_line(standing, &regimen.outcome);
        lines.extend(wrap(&sentence, body.width).into_iter().map(Line::raw));
    }
    lines.extend(figure_lines(state, regimen));
    if let Some(instructions) = Instructions::of(&state.scenario, regimen) {
        let paragraph = wrap(&instructions.paragraph(), body.width);
        // Half of a protocol would mislead.
        if lines.len() + paragraph.len() < usize::from(body.height) {
            lines.push(Line::default());
            lines.extend(paragraph.into_iter().map(Line::raw));
        }
    }
    text::write(screen, lines, body);
}

/// Each figure, and how far the edits have changed it.
fn figure_lines(state: &State, regimen: &Regimen) -> Vec<Line<'static>> {
    let original = state.views.original.as_ref();
    let before = original.map(|original| figures(&original.regimen));
    let mut lines = Vec::new();
    for (index, figure) in figures(regimen).iter().enumerate() {
        let label = ellipsis(&figure.label, LABEL_WIDTH);
        let value = figure.brief();
        let change = match &before {
            Some(before) => figure.change_from(&before[index]),
            None => String::new(),
        };
        lines.push(Line::from(vec![
            Span::raw(format!("{label:<LABEL_WIDTH$}{value:>9}")),
            Span::styled(format!("{change:>9}"), theme::STRONG),
        ]));
    }
    lines
}

/// The course, together with the original's once there is an edit.
fn charts(state: &State, subject: &Subject) -> Vec<Chart> {
    let courses = match &state.views.original {
        Some(original) => vec![("edited", &subject.course), ("original", &original.course)],
        None => vec![("", &subject.course)],
    };
    let mut charts = course::overlay(&state.scenario, &courses);
    overlay::mark_as_typical(state, &mut charts);
    // The first legend serves for both.
    charts.iter_mut().skip(1).for_each(overlay::shorten_legend);
    charts
}

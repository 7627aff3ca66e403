//! The regimen on screen in a cohort of patients.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use ratatui::text::Line;

use crate::dashboard::panels::layout::{below, columns};
use crate::dashboard::panels::{front, protocol, text, timeline};
use crate::dashboard::state::State;
use crate::dashboard::theme;
use crate::dashboard::widgets::Screen;
use crate::files::table::Table;
use crate::report::plots::bands;
use crate::report::stress;
use crate::study::stress::Stress;

/// The summary takes half of the width, within these bounds.
const MIN_SUMMARY_WIDTH: u16 = 39;
const MAX_SUMMARY_WIDTH: u16 = 56;
/// The front goes under the summary if it can have this many rows.
const MIN_FRONT_HEIGHT: u16 = 10;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let Some((trial, _)) = state.stress() else {
        if state.views.asked.is_some() {
            screen.placeholder(area, "Simulating the cohort…");
        }
        return;
    };
    let summary_width = (area.width / 2 - 1).clamp(MIN_SUMMARY_WIDTH, MAX_SUMMARY_WIDTH);
    let [left, right] = columns(area, [Length(summary_width), Fill(1)]);
    if state.has_varied_courses() {
        protocol::render_cohort(screen, state, trial, right);
    } else {
        let charts = bands::charts(&state.scenario, trial);
        timeline::render(screen, state, &charts, None, right);
    }
    let rest = render_summary(screen, state, trial, left);
    if rest.height >= MIN_FRONT_HEIGHT {
        front::render(screen, state, rest);
    }
}

/// Returns what is left of `area`, after a blank row.
fn render_summary(screen: &mut Screen, state: &State, trial: &Stress, area: Rect) -> Rect {
    let is_current = state.is_cohort_current();
    let note = if is_current {
        "in a cohort"
    } else {
        "updating…"
    };
    let body = screen.heading(area, &state.subject_title(), note);
    let mut lines = summary(state, trial, body);
    if !is_current {
        // They are of the regimen before, and must not pass for a verdict on this one.
        for span in lines.iter_mut().flat_map(|line| &mut line.spans) {
            span.style = theme::FAINT;
        }
    }
    let taken = (lines.len() as u16 + 1).min(body.height);
    text::write(screen, lines, body);
    below(body, taken)
}

fn summary(state: &State, trial: &Stress, area: Rect) -> Vec<Line<'static>> {
    let width = area.width;
    let scenario = &state.scenario;
    let (tone, verdict) = stress::verdict(scenario, trial);
    let cohort = format!("{}.", stress::cohort_line(scenario, trial));
    let limits = stress::limits_line(scenario, trial);
    let spread = stress::spread_table(scenario, trial);
    let influence = stress::influence_table(scenario, trial);

    let mut lines = text::signed(tone, &verdict, width);
    lines.extend(text::faint(&cohort, width));
    lines.extend(text::faint(&limits, width));
    lines.push(Line::default());
    lines.extend(table_lines(spread, ""));
    let rules = protocol::rule_lines(state, &[], width);
    if !rules.is_empty() {
        lines.push(Line::default());
        lines.push(Line::styled(
            "Rules, and the patients they fired in",
            theme::STRONG,
        ));
        lines.extend(rules);
    }
    let has_room_for_a_row = lines.len() + 3 <= usize::from(area.height);
    if influence.rows.is_empty() || !has_room_for_a_row {
        return lines;
    }
    lines.push(Line::default());
    let correlations = table_lines(influence.clone(), "Rank correlation with");
    if correlations[0].width() <= usize::from(width) {
        lines.extend(correlations);
    } else {
        lines.extend(table_lines(influence, "Correlation"));
    }
    lines
}

/// `table`, with `corner` as the header of its first column.
fn table_lines(mut table: Table, corner: &str) -> Vec<Line<'static>> {
    corner.clone_into(&mut table.header[0]);
    let mut lines = Vec::new();
    for (row, line) in table.lines().into_iter().enumerate() {
        let style = if row == 0 {
            theme::STRONG
        } else {
            theme::PLAIN
        };
        lines.push(Line::styled(line, style));
    }
    lines
}

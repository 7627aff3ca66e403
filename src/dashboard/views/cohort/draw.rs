//! The regimen on screen in a cohort of patients.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use ratatui::text::Line;

use crate::dashboard::panels::layout::{below, columns};
use crate::dashboard::panels::{front, text, timeline};
use crate::dashboard::state::State;
use crate::dashboard::theme;
use crate::dashboard::widgets::Screen;
use crate::files::table::Table;
use crate::report::plots::bands;
use crate::report::stress;
use crate::scenario::Scenario;
use crate::study::stress::Stress;

/// The summary takes half of the width, within these bounds.
const MIN_SUMMARY_WIDTH: u16 = 39;
const MAX_SUMMARY_WIDTH: u16 = 56;
/// The front goes under the summary if it can have this many rows.
const MIN_FRONT_HEIGHT: u16 = 10;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let Some(trial) = &state.views.stress else {
        return;
    };
    let summary_width = (area.width / 2 - 1).clamp(MIN_SUMMARY_WIDTH, MAX_SUMMARY_WIDTH);
    let [left, right] = columns(area, [Length(summary_width), Fill(1)]);
    let charts = bands::charts(&state.scenario, trial);
    timeline::render(screen, state, &charts, None, right);
    let rest = render_summary(screen, state, trial, left);
    if rest.height >= MIN_FRONT_HEIGHT {
        front::render(screen, state, rest);
    }
}

/// Returns what is left of `area`, after a blank row.
fn render_summary(screen: &mut Screen, state: &State, trial: &Stress, area: Rect) -> Rect {
    let body = screen.heading(area, &state.subject_title(), "in a cohort");
    let lines = summary(&state.scenario, trial, body.width);
    let taken = (lines.len() as u16 + 1).min(body.height);
    text::write(screen, lines, body);
    below(body, taken)
}

fn summary(scenario: &Scenario, trial: &Stress, width: u16) -> Vec<Line<'static>> {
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

//! The protocol on screen: its rules, and its cohort's doses by cycle above that cohort's bands.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::layout::below;
use super::text;
use super::timeline::MIN_CHART_HEIGHT;
use crate::dashboard::state::State;
use crate::dashboard::theme;
use crate::dashboard::widgets::{Screen, Stack, ellipsis, wrap};
use crate::files::table::Table;
use crate::report::plots::bands;
use crate::report::plots::course::drug_ink;
use crate::report::sentences::dosing;
use crate::report::sentences::protocol::Instructions;
use crate::report::trial_tables::{DOSE_GRID, dose_shares, how_often};
use crate::study::stress::Stress;

/// Of the table of doses: a range of them, and a share with the space before it.
const LABEL_WIDTH: u16 = 8;
const MIN_CELL_WIDTH: u16 = 5;
const MAX_CELL_WIDTH: u16 = 9;
/// Its heading, and the numbers of the cycles.
const HEADER_HEIGHT: u16 = 2;
/// A share from the first up is plain, and from the second up it stands out.
const NOTABLE: f64 = 0.1;
const LARGE: f64 = 0.33;

/// Each rule under its number, and in how many patients it fired. Those that `fired` here stand out.
pub fn rule_lines(state: &State, fired: &[usize], width: u16) -> Vec<Line<'static>> {
    let Some(regimen) = state.regimen_shown() else {
        return Vec::new();
    };
    let instructions = Instructions::of(&state.scenario, regimen);
    let mut lines = Vec::new();
    for instruction in instructions.iter().flat_map(Instructions::all) {
        let Some(rule) = instruction.rule else {
            continue;
        };
        let style = if fired.contains(&rule) {
            theme::ACCENT
        } else {
            theme::PLAIN
        };
        let share = if state.has_varied_courses() {
            how_often(regimen, rule)
        } else {
            String::new()
        };
        let text_width = usize::from(width.saturating_sub(8));
        for (row, words) in wrap(&instruction.text, text_width as u16)
            .into_iter()
            .enumerate()
        {
            let (number, share) = if row == 0 {
                ((rule + 1).to_string(), share.as_str())
            } else {
                (String::new(), "")
            };
            lines.push(Line::from(vec![
                Span::styled(format!("{number:<3}"), theme::FAINT),
                Span::styled(format!("{words:<text_width$}"), style),
                Span::styled(format!("{share:>5}"), theme::FAINT),
            ]));
        }
    }
    lines
}

/// The doses take up to half of `area`, and the bands as many charts as then fit.
pub fn render_cohort(screen: &mut Screen, state: &State, stress: &Stress, mut area: Rect) {
    let drugs = state.scenario.drugs().len();
    let most = usize::from((area.height / 2 / drugs as u16).saturating_sub(HEADER_HEIGHT));
    let rows = most.min(usize::from(area.height) / 4).min(DOSE_GRID[0]);
    let columns = usize::from(area.width.saturating_sub(LABEL_WIDTH) / MIN_CELL_WIDTH);
    for drug in (0..drugs).filter(|_| rows >= 2) {
        let table = dose_shares(&state.scenario, &stress.courses, drug, [rows, columns]);
        render_shares(screen, state, &table, drug, area);
        // Its height does not follow the protocol, so that the charts hold still.
        area = below(area, HEADER_HEIGHT + rows as u16);
    }
    let mut charts = bands::charts(&state.scenario, stress);
    let room = usize::from(area.height.saturating_sub(1) / MIN_CHART_HEIGHT);
    // The harm comes last, and is what the rules are about.
    charts.drain(..charts.len().saturating_sub(room));
    if let Some(stack) = Stack::of(&charts) {
        stack.draw(screen, area);
    }
}

fn render_shares(screen: &mut Screen, state: &State, table: &Table, drug: usize, area: Rect) {
    let scenario = &state.scenario;
    let note = match scenario.drugs() {
        _ if !state.is_cohort_current() => "updating…".to_owned(),
        [_] => dosing::caption(scenario),
        drugs => format!("{} {}", drugs[drug].name, drugs[drug].unit),
    };
    let body = screen.heading(area, "Patients at each dose", note.trim_end());
    let cycles = (table.header.len() as u16 - 1).max(1);
    let cell_width =
        (body.width.saturating_sub(LABEL_WIDTH) / cycles).clamp(MIN_CELL_WIDTH, MAX_CELL_WIDTH);
    let label = |words: &str| {
        let width = usize::from(LABEL_WIDTH);
        Span::styled(format!("{:<width$}", ellipsis(words, width)), theme::FAINT)
    };
    let mut header = Line::from(label(&table.header[0]));
    for cycle in &table.header[1..] {
        header.push_span(Span::styled(
            text::as_entry(cycle, cell_width),
            theme::FAINT,
        ));
    }
    let mut lines = vec![header];
    for row in &table.rows {
        let mut line = Line::from(label(&row[0].shown));
        for cell in &row[1..] {
            let style = emphasis(cell.value.unwrap_or(0.0), drug);
            line.push_span(Span::styled(text::as_entry(&cell.shown, cell_width), style));
        }
        lines.push(line);
    }
    text::write(screen, lines, body);
}

fn emphasis(share: f64, drug: usize) -> Style {
    if share >= LARGE {
        theme::ink(drug_ink(drug)).bold()
    } else if share >= NOTABLE {
        theme::PLAIN
    } else {
        theme::FAINT
    }
}

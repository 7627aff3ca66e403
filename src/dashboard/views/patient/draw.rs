//! A real patient: the next dose, the data and the fit, and the forecast under the selected plan.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::Line;

use super::state::DataEntry;
use super::{data_list, etas};
use crate::chart::{Chart, Glyph, Ink, Mark, Series};
use crate::dashboard::panels::layout::{SPACIOUS_HEIGHT, columns};
use crate::dashboard::panels::{front, next_dose, text, timeline, verdict};
use crate::dashboard::state::State;
use crate::dashboard::widgets::{Screen, ellipsis};
use crate::fitting::Assessment;
use crate::report::fit;
use crate::report::plots::fit_charts;
use crate::report::sentences::summary::{headlines_apart, objectives_line};
use crate::scenario::PatientData;

/// The lists take a third of the width, within these bounds.
const MIN_LIST_WIDTH: u16 = 27;
const MAX_LIST_WIDTH: u16 = 44;
const MAX_HOLD_ROWS: usize = 3;
const MIN_DATA_HEIGHT: u16 = 5;
const MIN_CHART_HEIGHT: u16 = 5;
/// The front gets a place if it can have this many rows.
const MIN_FRONT_HEIGHT: u16 = 10;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let Some(data) = &state.scenario.data else {
        return;
    };
    let Some(assessment) = data.fit.assessment_so_far() else {
        screen.placeholder(area, "Fitting the patient…");
        return;
    };
    let rows = usize::from(area.height) * 3 / 10;
    let mut lines = headline(state, assessment, area.width, rows);
    if area.height >= SPACIOUS_HEIGHT {
        lines.push(Line::default());
    }
    let [top, body] = Layout::vertical([Length(lines.len() as u16), Fill(1)]).areas(area);
    text::write(screen, lines, top);

    let list_width = (area.width / 3).clamp(MIN_LIST_WIDTH, MAX_LIST_WIDTH);
    let [left, right] = columns(body, [Length(list_width), Fill(1)]);
    render_lists(screen, state, assessment, left);
    render_charts(screen, state, data, right);
}

/// The most important first, since not all may fit in `rows`. There is always a row of warnings.
fn headline(state: &State, assessment: &Assessment, width: u16, rows: usize) -> Vec<Line<'static>> {
    let [holds, warnings] = headlines_apart(state.warnings());
    let mut lines = next_dose::fitted(&holds, width, MAX_HOLD_ROWS);
    lines.extend(next_dose::dose_lines(state, width));
    if let Some(subject) = &state.subject {
        let objectives = objectives_line(&state.scenario, &subject.regimen);
        let plan = format!("{}: {objectives}", state.subject_title());
        lines.push(Line::raw(ellipsis(&plan, usize::from(width))));
        lines.extend(verdict::lines(state, width));
    }
    let rows_left = rows.saturating_sub(lines.len()).max(1);
    lines.extend(next_dose::fitted(&warnings, width, rows_left));
    for backtest in assessment
        .backtests
        .iter()
        .filter(|backtest| !backtest.is_poor())
    {
        let remark = text::faint(&fit::backtest_line(backtest), width);
        if lines.len() + remark.len() <= rows {
            lines.extend(remark);
        }
    }
    lines
}

fn render_lists(screen: &mut Screen, state: &State, assessment: &Assessment, area: Rect) {
    let etas_height = etas::height(assessment).min(area.height.saturating_sub(MIN_DATA_HEIGHT));
    let spare = area.height - etas_height;
    let wanted = state.entries().len() as u16 + 2;
    let data_height = if spare >= 2 * MIN_FRONT_HEIGHT {
        wanted.min(spare - MIN_FRONT_HEIGHT)
    } else {
        spare
    };
    let [top, middle, bottom] =
        Layout::vertical([Length(data_height), Length(etas_height), Fill(1)]).areas(area);
    data_list::render(screen, state, assessment, top);
    etas::render(screen, assessment, middle);
    if bottom.height >= MIN_FRONT_HEIGHT {
        front::render(screen, state, bottom);
    }
}

/// The doses over a chart for each output that there is room for, starting with that of the cursor.
fn render_charts(screen: &mut Screen, state: &State, data: &PatientData, area: Rect) {
    let known = state.views.in_cohort.as_ref();
    let Some(forecast) = known.and_then(|known| known.forecast.as_ref()) else {
        return;
    };
    let (endpoints, mut charts): (Vec<usize>, Vec<Chart>) =
        fit_charts::charts(Some(&state.scenario), &data.fit, forecast)
            .into_iter()
            .unzip();
    let room = timeline::room(state, area, MIN_CHART_HEIGHT).max(1);
    let marked = mark_cursor(state, data, &endpoints, &mut charts).unwrap_or(0);
    let first = (marked + 1).saturating_sub(room);
    let shown = &charts[first..charts.len().min(first + room)];
    let now = state.scenario.description().history.now;
    let day = entry_under_cursor(state).map_or(now, |entry| entry.day);
    timeline::render(screen, state, shown, Some(day), area);
}

/// None until the cursor has been moved.
fn entry_under_cursor(state: &State) -> Option<DataEntry> {
    state.views.entry?;
    let entries = state.entries();
    let row = state.entry_row(entries.len());
    entries.into_iter().nth(row)
}

/// Returns the place of the chart that has the cursor. The `charts` are of these `endpoints`.
fn mark_cursor(
    state: &State,
    data: &PatientData,
    endpoints: &[usize],
    charts: &mut [Chart],
) -> Option<usize> {
    let observation = data
        .fit
        .observations
        .get(entry_under_cursor(state)?.observation?)?;
    let place = endpoints
        .iter()
        .position(|&endpoint| endpoint == observation.endpoint)?;
    let point = [observation.day, observation.value];
    let cursor = Series::new("", Mark::Points(Glyph::Selected), Ink::Plain, [point]);
    charts[place].series.push(cursor);
    Some(place)
}

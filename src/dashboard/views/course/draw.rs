//! The selected regimen's course, with a cursor that reads off values, and its follow-up.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};

use super::visits;
use crate::dashboard::panels::layout::{SPACIOUS_HEIGHT, columns};
use crate::dashboard::panels::{text, timeline, verdict};
use crate::dashboard::state::State;
use crate::dashboard::theme;
use crate::dashboard::widgets::{Screen, ellipsis};
use crate::model::equations::trial::Course;
use crate::model::{Plot, Role};
use crate::report::plots::course;
use crate::report::sentences::figures::patient_verdict;

/// A model has so many main plots at most.
const MAIN_PLOTS: usize = 2;
const GOOD_CHART_HEIGHT: u16 = 7;
const MAX_VISITS_WIDTH: u16 = 64;
const MAX_NAME_WIDTH: usize = 28;
/// Values are padded, so that nothing moves as they change. A long one has a part in brackets.
const VALUE_WIDTH: usize = 8;
const LONG_VALUE_WIDTH: usize = 16;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    if state.views.patient > 0 && state.views.followed.is_none() {
        screen.placeholder(area, "Simulating the cohort…");
        return;
    }
    let day = f64::from(state.cursor_day());
    let mut lines = readings(state, day, area.width);
    // The charts keep four fifths of the height, however many readings a model has.
    lines.truncate(usize::from(area.height) / 5);
    lines.push(conclusion(state, area.width));
    if area.height >= SPACIOUS_HEIGHT {
        lines.push(Line::default());
    }
    let [top, bottom] = Layout::vertical([Length(lines.len() as u16), Fill(1)]).areas(area);
    text::write(screen, lines, top);
    match state
        .views
        .followed
        .as_ref()
        .filter(|_| state.scenario.protocol().is_some())
    {
        Some(course) => render_with_visits(screen, state, course, bottom),
        None => render_charts(screen, state, bottom),
    }
}

fn render_with_visits(screen: &mut Screen, state: &State, course: &Course, area: Rect) {
    let width = (area.width / 2).min(MAX_VISITS_WIDTH);
    let [left, right] = columns(area, [Length(width), Fill(1)]);
    visits::render(screen, state, course, left);
    timeline::render_course(screen, state, &plots(state), &state.views.course, right);
}

fn plots(state: &State) -> Vec<Plot> {
    let description = state.scenario.description();
    let mut plots = Vec::new();
    for role in [Role::Main, Role::Exposure, Role::Detail] {
        plots.extend(description.plots_in(role).flat_map(course::drug_by_drug));
    }
    plots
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
fn conclusion(state: &State, width: u16) -> Line<'static> {
    if let Some(course) = state
        .views
        .followed
        .as_ref()
        .filter(|_| state.views.patient > 0)
    {
        return of_patient(state, course, width);
    }
    let subject = state.subject.as_ref();
    let breaks_a_limit = subject.is_some_and(|subject| !subject.regimen.outcome.feasible);
    let shows_verdict = breaks_a_limit || !state.views.follows_up;
    if shows_verdict && let Some(first) = verdict::lines(state, width).into_iter().next() {
        return first;
    }
    Line::raw(state.scenario.model.outlook(&state.views.course))
}

/// The verdict on a protocol is not that on each of its patients, so they get their own.
fn of_patient(state: &State, course: &Course, width: u16) -> Line<'static> {
    let (tone, words) = patient_verdict(&state.scenario, course);
    text::signed(tone, &words, width).swap_remove(0)
}

/// One column if that leaves each chart its height. Otherwise the main ones stand beside the rest.
fn render_charts(screen: &mut Screen, state: &State, area: Rect) {
    let plots = plots(state);
    let course = &state.views.course;
    if plots.len() <= timeline::room(state, area, GOOD_CHART_HEIGHT).max(MAIN_PLOTS) {
        timeline::render_course(screen, state, &plots, course, area);
        return;
    }
    let fitting = timeline::room(state, area, timeline::MIN_CHART_HEIGHT);
    let (first, rest) = plots.split_at((plots.len() / 2).min(fitting).max(MAIN_PLOTS));
    let [left, right] = columns(area, [Fill(1), Fill(1)]);
    timeline::render_course(screen, state, first, course, left);
    timeline::render_course(screen, state, rest, course, right);
}

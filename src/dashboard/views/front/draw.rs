//! The first view: the answer in a sentence, the front, and the regimen's doses and course. While
//! the search runs, also how it converges.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

use super::{answer, figures, parallel};
use crate::dashboard::panels::layout::{columns, rows};
use crate::dashboard::panels::{convergence, doses, front, protocol, text, timeline};
use crate::dashboard::state::State;
use crate::dashboard::widgets::Screen;
use crate::model::{Plot, Role};
use crate::report::plots::course;

/// From this height under the answer, another panel fits under the front.
const ROOMY_HEIGHT: u16 = 22;
/// From this one, the search's charts stay when it has ended, and the drugs in the body show too.
const TALL_HEIGHT: u16 = 32;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let lines = answer::lines(state, area);
    let [top, body] = Layout::vertical([Length(lines.len() as u16), Fill(1)]).areas(area);
    text::write(screen, lines, top);
    let [left, right] = columns(body, [Fill(1), Fill(1)]);
    render_left(screen, state, left);
    render_right(screen, state, right);
}

fn render_left(screen: &mut Screen, state: &State, area: Rect) {
    let is_searching = !state.playback.shows_result();
    let shows_parallel = has_many_objectives(state) && !is_searching;
    let shows_more = is_searching || shows_parallel || area.height >= TALL_HEIGHT;
    if area.height < ROOMY_HEIGHT || !shows_more {
        front::render(screen, state, area);
        return;
    }
    let [top, bottom] = rows(area, [Fill(2), Fill(1)]);
    front::render(screen, state, top);
    if shows_parallel {
        parallel::render(screen, state, bottom);
    } else {
        convergence::render_side_by_side(screen, state, bottom);
    }
}

/// A low screen has here what a higher one has under the front.
fn render_right(screen: &mut Screen, state: &State, mut area: Rect) {
    let is_low = area.height < ROOMY_HEIGHT;
    let mut plots = plots(state, area.height);
    if state.views.shows_figures {
        area = figures::render(screen, state, area);
    } else if is_low && !state.playback.shows_result() {
        // The doses, and the labels of their days.
        let doses_height = doses::height(&state.scenario, area.height / 2) + 1;
        let [top, bottom] = rows(area, [Fill(1), Length(doses_height)]);
        convergence::render(screen, state, top);
        area = bottom;
    } else if is_low && has_many_objectives(state) {
        let [top, bottom] = rows(area, [Fill(6), Fill(7)]);
        parallel::render(screen, state, top);
        area = bottom;
        plots.reverse();
    }
    if let Some((stress, _)) = state
        .stress()
        .filter(|_| state.is_still() && state.has_varied_courses())
    {
        protocol::render_cohort(screen, state, stress, area);
    } else if let Some(subject) = &state.subject
        && area.height > doses::height(&state.scenario, area.height)
    {
        timeline::render_course(screen, state, &plots, &subject.course, area);
    }
}

fn plots(state: &State, height: u16) -> Vec<Plot> {
    let description = state.scenario.description();
    let mut plots: Vec<Plot> = description.plots_in(Role::Main).cloned().collect();
    if height < TALL_HEIGHT {
        return plots.iter().map(course::without_parts).collect();
    }
    plots.extend(
        description
            .plots_in(Role::Exposure)
            .flat_map(course::drug_by_drug),
    );
    plots
}

/// More than the front's two axes can show.
fn has_many_objectives(state: &State) -> bool {
    state.scenario.objectives().len() > 2
}

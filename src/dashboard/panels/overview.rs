//! The first view: the front on the left, and the selected regimen's doses and course on the right.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;

use super::layout::{columns, rows};
use super::{convergence, doses, figures, front, parallel};
use crate::chart::Chart;
use crate::dashboard::State;
use crate::dashboard::widgets::{Screen, plot};
use crate::model::{Role, Trajectory};
use crate::report::course;

/// From this height on, each side has one more panel.
const TALL_HEIGHT: u16 = 34;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let [left, right] = columns(area, [Fill(1), Fill(1)]);
    if area.height >= TALL_HEIGHT {
        render_tall_left(screen, state, left);
        render_tall_right(screen, state, right);
    } else {
        render_short_left(screen, state, left);
        render_short_right(screen, state, right);
    }
}

fn render_tall_left(screen: &mut Screen, state: &State, area: Rect) {
    let figures_height = figures::height(state, area.width).min(area.height / 4);
    let last_height = if has_many_objectives(state) {
        Fill(3)
    } else {
        Fill(2)
    };
    let [top, middle, bottom] = rows(area, [Fill(5), Length(figures_height), last_height]);
    front::render(screen, state, top);
    figures::render(screen, state, middle);
    if has_many_objectives(state) {
        parallel::render(screen, state, bottom);
    } else {
        convergence::render(screen, state, columns(bottom, [Fill(1), Fill(1)]));
    }
}

fn render_short_left(screen: &mut Screen, state: &State, area: Rect) {
    let figures_height = figures::height(state, area.width).min(area.height * 2 / 5);
    let [top, bottom] = rows(area, [Fill(1), Length(figures_height)]);
    front::render(screen, state, top);
    figures::render(screen, state, bottom);
}

fn render_tall_right(screen: &mut Screen, state: &State, area: Rect) {
    let Some(subject) = &state.subject else {
        return;
    };
    let grid_height = doses::grid_height(state, area.width).unwrap_or(0);
    let bars_height = (area.height - grid_height) / 5;
    let doses_height = Length(grid_height + bars_height);
    let exposures = charts(state, &subject.course, Role::Exposure);
    let [top, upper, lower] = if let Some(exposure) = exposures.first() {
        let [top, upper, lower, bottom] = rows(area, [doses_height, Fill(4), Fill(3), Fill(3)]);
        plot(screen, exposure, bottom);
        [top, upper, lower]
    } else {
        rows(area, [doses_height, Fill(1), Fill(1)])
    };
    doses::render(screen, state, top);
    let main = charts(state, &subject.course, Role::Main);
    render_main_charts(screen, &main, upper, lower);
}

fn render_short_right(screen: &mut Screen, state: &State, area: Rect) {
    let Some(subject) = &state.subject else {
        return;
    };
    // The amounts under a heading, or bars where the amounts do not fit.
    let doses_height = match doses::grid_height(state, area.width) {
        Some(grid_height) => grid_height + 1,
        None => area.height * 3 / 10,
    };
    let [top, upper, lower] = rows(area, [Length(doses_height), Fill(1), Fill(1)]);
    doses::render(screen, state, top);
    let main = charts(state, &subject.course, Role::Main);
    if has_many_objectives(state)
        && let Some(last) = main.last()
    {
        parallel::render(screen, state, upper);
        plot(screen, last, lower);
    } else {
        render_main_charts(screen, &main, upper, lower);
    }
}

fn render_main_charts(screen: &mut Screen, charts: &[Chart], upper: Rect, lower: Rect) {
    match charts {
        [] => {}
        [only] => {
            plot(screen, only, upper.union(lower));
        }
        [first, .., last] => {
            plot(screen, first, upper);
            plot(screen, last, lower);
        }
    }
}

fn charts(state: &State, trajectory: &Trajectory, role: Role) -> Vec<Chart> {
    let plots = state.scenario.description().plots_in(role);
    plots
        .map(|plot| course::chart(&state.scenario, plot, trajectory))
        .collect()
}

/// More than the front's two axes can show.
fn has_many_objectives(state: &State) -> bool {
    state.scenario.objectives().len() > 2
}

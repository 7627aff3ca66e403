//! The first view: the front on the left, and the selected regimen's doses and course on the right.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;

use super::{columns, doses, figures, front, parallel, rows, search};
use crate::dashboard::State;
use crate::dashboard::widgets::{Screen, plot};
use crate::model::Role;
use crate::report::course;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let [left, right] = columns(area, [Fill(1), Fill(1)]);
    let (roomy, many) = (area.height >= 34, state.scenario.objectives().len() > 2);
    if roomy {
        let [top, middle, bottom] = rows(
            left,
            [
                Fill(5),
                Length(figures::height(state, left.width).min(area.height / 4)),
                Fill(if many { 3 } else { 2 }),
            ],
        );
        front::render(screen, state, top);
        figures::render(screen, state, middle);
        if many {
            parallel::render(screen, state, bottom);
        } else {
            search::convergence(screen, state, columns(bottom, [Fill(1), Fill(1)]));
        }
    } else {
        let [top, bottom] = rows(
            left,
            [
                Fill(1),
                Length(figures::height(state, left.width).min(area.height * 2 / 5)),
            ],
        );
        front::render(screen, state, top);
        figures::render(screen, state, bottom);
    }

    let Some(subject) = &state.subject else {
        return;
    };
    let description = state.scenario.description();
    let chart = |own| course::chart(&state.scenario, own, &subject.course);
    let mut main: Vec<_> = description.plots_in(Role::Main).map(chart).collect();
    let exposure = description.plots_in(Role::Exposure).next();

    let grid = doses::grid_height(state, right.width);
    let [schedule, first, second] = if roomy {
        let height = Length(grid.unwrap_or(0) + (area.height - grid.unwrap_or(0)) / 5);
        if let Some(exposure) = exposure {
            let [schedule, first, second, last] = rows(right, [height, Fill(4), Fill(3), Fill(3)]);
            plot(screen, &chart(exposure), last);
            [schedule, first, second]
        } else {
            rows(right, [height, Fill(1), Fill(1)])
        }
    } else {
        let height = Length(grid.map_or(area.height * 3 / 10, |grid| grid + 1));
        rows(right, [height, Fill(1), Fill(1)])
    };
    doses::render(screen, state, schedule);
    let Some(last) = main.pop() else { return };
    if many && !roomy {
        parallel::render(screen, state, first);
        plot(screen, &last, second);
    } else if let Some(leading) = main.first() {
        plot(screen, leading, first);
        plot(screen, &last, second);
    } else {
        plot(screen, &last, first.union(second));
    }
}

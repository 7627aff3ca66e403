//! The first view: the front on the left, and the selected regimen's doses and course on the right.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;

use super::{columns, doses, figures, front, parallel, rows, search};
use crate::dashboard::State;
use crate::dashboard::widgets::{Screen, plot};
use crate::report::charts;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let [left, right] = columns(area, [Fill(1), Fill(1)]);
    let (roomy, many) = (area.height >= 34, state.scenario.objectives.len() > 2);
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
    let grid = doses::grid_height(state, right.width);
    let [schedule, tumor, marrow] = if roomy {
        let height = grid.unwrap_or(0) + (area.height - grid.unwrap_or(0)) / 5;
        let [schedule, tumor, marrow, concentration] =
            rows(right, [Length(height), Fill(4), Fill(3), Fill(3)]);
        plot(
            screen,
            &charts::concentration(&state.scenario, &subject.course),
            concentration,
        );
        [schedule, tumor, marrow]
    } else {
        rows(
            right,
            [
                Length(grid.map_or(area.height * 3 / 10, |grid| grid + 1)),
                Fill(1),
                Fill(1),
            ],
        )
    };
    doses::render(screen, state, schedule);
    if many && !roomy {
        parallel::render(screen, state, tumor);
    } else {
        plot(
            screen,
            &charts::tumor(&state.scenario, &subject.course),
            tumor,
        );
    }
    plot(
        screen,
        &charts::marrow(&state.scenario, &subject.course),
        marrow,
    );
}

//! A regimen over time: its doses, and charts under them on the same axis.

use ratatui::layout::Rect;

use super::doses;
use super::layout::below;
use crate::chart::{Axis, Chart};
use crate::dashboard::commands::Command;
use crate::dashboard::state::State;
use crate::dashboard::widgets::{Columns, Screen, Stack, Target};
use crate::model::{Plot, Trajectory};
use crate::number::percent;
use crate::report::plots::course;

/// With its heading.
pub const MIN_CHART_HEIGHT: u16 = 4;

/// How many charts `area` has room for under the doses, if each is to have so many `rows`.
pub fn room(state: &State, area: Rect, rows: u16) -> usize {
    let rest = area.height - doses::height(&state.scenario, area.height);
    usize::from(rest.saturating_sub(1) / rows)
}

/// Shows the first of `charts` that there is room for. Returns where the days lie.
pub fn render(
    screen: &mut Screen,
    state: &State,
    charts: &[Chart],
    cursor: Option<f64>,
    area: Rect,
) -> Option<Columns> {
    let scenario = &state.scenario;
    state.subject.as_ref()?;
    let days = course::over_days(
        scenario,
        "",
        Axis::default(),
        scenario.treatment().watched(),
    );
    let stack = Stack {
        base: charts.first().unwrap_or(&days),
        charts: &charts[..charts.len().min(room(state, area, MIN_CHART_HEIGHT))],
        cursor,
    };
    // Without charts, the doses take their rows.
    let height = match stack.charts {
        [] => area.height.saturating_sub(1),
        _ => doses::height(scenario, area.height),
    };
    let columns = stack.draw(screen, below(area, height))?;
    doses::render(
        screen,
        scenario,
        &state.doses_shown(),
        (&columns, cursor),
        Rect { height, ..area },
    );
    Some(columns)
}

/// The same for `plots` of a course, with the cursor that the keys and the mouse move.
pub fn render_course(
    screen: &mut Screen,
    state: &State,
    plots: &[Plot],
    course: &Trajectory,
    area: Rect,
) {
    let day = f64::from(state.cursor_day());
    let mut charts = Vec::new();
    for plot in plots {
        let mut chart = course::chart(&state.scenario, plot, course);
        if plot.curves.iter().skip(1).all(|curve| curve.is_part) {
            chart.y.label = reading(plot, course, course.row_at(day));
        }
        charts.push(chart);
    }
    if let Some(columns) = render(screen, state, &charts, Some(day), area) {
        screen.targets.push(day_target(&columns, area));
    }
}

/// A value with its unit.
fn reading(plot: &Plot, course: &Trajectory, row: usize) -> String {
    let values = &course.columns[plot.leading_output()];
    match plot.whole.filter(|&whole| whole > 0.0) {
        Some(whole) => plot.unit.replacen('%', &percent(values[row] / whole), 1),
        None => format!("{} {}", plot.reading(values, row), plot.unit)
            .trim_end()
            .to_owned(),
    }
}

/// A click in a column moves the cursor to that column's day.
fn day_target(Columns { area, ruler }: &Columns, rows: Rect) -> Target {
    let mut spots = Vec::new();
    for x in area.left()..area.right() {
        let place = f64::from(x - area.x) / f64::from(area.width - 1);
        let day = ruler.value(place).round() as u32;
        spots.push(([f64::from(x), f64::from(area.y)], Command::Day(day)));
    }
    Target { area: rows, spots }
}

//! The race: every algorithm's front on one chart and its hypervolume on another. The standings
//! are the legend of both.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;

use super::standings;
use crate::chart::{Axis, Chart, Dash, Glyph, Mark, Series};
use crate::dashboard::panels::layout::{columns, rows};
use crate::dashboard::state::State;
use crate::dashboard::widgets::{Screen, plot};
use crate::report::plots::charts::{evaluations, nth_ink};

/// How far the axis reaches below the worst hypervolume, as a share of the best.
const HYPERVOLUME_MARGIN: f64 = 0.04;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let [left, right] = columns(area, [Fill(1), Fill(1)]);
    let [top, bottom] = rows(right, [Length(standings::height(state)), Fill(1)]);
    standings::render(screen, state, top);
    plot(screen, &fronts_chart(state), left);
    plot(screen, &hypervolume_chart(state), bottom);
}

/// The lanes from last to first, but the one under the cursor at the end, and so on top.
fn drawing_order(state: &State) -> Vec<usize> {
    let cursor = state.race.row;
    let lanes = (0..state.race.lanes.len()).rev();
    let mut order: Vec<usize> = lanes.filter(|&index| index != cursor).collect();
    order.push(cursor);
    order
}

fn fronts_chart(state: &State) -> Chart {
    let plane = state.plane;
    let mut fronts = Vec::new();
    for index in drawing_order(state) {
        if let Some(frame) = &state.race.lanes[index].frame {
            let regimens = frame.front.iter().map(AsRef::as_ref);
            let feasible = regimens.filter(|regimen| regimen.outcome.feasible);
            fronts.push(plane.series("", Glyph::nth(index), nth_ink(index), feasible));
        }
    }
    plane.chart(&state.scenario, "Fronts").with(fronts)
}

fn hypervolume_chart(state: &State) -> Chart {
    let mut curves = Vec::new();
    for index in drawing_order(state) {
        let records = state.race.lanes[index].records.iter();
        let points = records.map(|record| [record.evaluations as f64, record.hypervolume]);
        let mark = Mark::Line(Dash::nth(index));
        curves.push(Series::new("", mark, nth_ink(index), points).clipped());
    }
    let budget = state.options.budget_for(&state.scenario);
    Chart::new("Hypervolume", evaluations(budget), hypervolume_axis(state)).with(curves)
}

/// Spans only the latest values. The first few iterations are far below the rest, and would
/// flatten what sets the algorithms apart.
fn hypervolume_axis(state: &State) -> Axis {
    let mut worst = f64::MAX;
    let mut best = 0.0_f64;
    for lane in &state.race.lanes {
        if let Some(frame) = &lane.frame {
            worst = worst.min(frame.record.hypervolume);
            best = best.max(frame.record.hypervolume);
        }
    }
    let low = worst.min(best) - HYPERVOLUME_MARGIN * best;
    Axis::linear("").including(&[low.max(0.0), best])
}

//! The race: every algorithm's front on one chart and its hypervolume on another, with the standings.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::{columns, rows};
use crate::chart::{Axis, Chart, Dash, Glyph, Mark, Series};
use crate::dashboard::commands::Command;
use crate::dashboard::widgets::{Screen, plot, sample};
use crate::dashboard::{State, theme};
use crate::number::short;
use crate::report::charts::{evaluations, nth_ink};

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let (plane, lanes) = (state.plane, &state.race.lanes);
    let [left, right] = columns(area, [Fill(1), Fill(1)]);
    let [top, bottom] = rows(right, [Length(lanes.len() as u16 + 1), Fill(1)]);
    standings(screen, state, top);

    // The lane under the cursor is drawn last, and so on top. The standings are the legend.
    let mut order: Vec<usize> = (0..lanes.len()).rev().collect();
    order.sort_by_key(|&index| index == state.race.row);
    let fronts = order.iter().filter_map(|&index| {
        let front = lanes[index]
            .frame
            .as_ref()?
            .front
            .iter()
            .map(AsRef::as_ref)
            .filter(|regimen| regimen.outcome.feasible);
        Some(plane.series("", Glyph::nth(index), nth_ink(index), front))
    });
    let mut chart = plane.chart(&state.scenario, "Fronts").with(fronts);
    (chart.x.include, chart.y.include) = (state.scale.range(plane.x), state.scale.range(plane.y));
    plot(screen, &chart, left);

    // The first few iterations are far below the rest, and would flatten what sets the algorithms apart.
    let latest = lanes
        .iter()
        .filter_map(|lane| lane.frame.as_ref())
        .map(|frame| frame.record.hypervolume);
    let (worst, best) = latest.fold((f64::MAX, 0.0_f64), |(worst, best), volume| {
        (worst.min(volume), best.max(volume))
    });
    let y = Axis::linear("").including(&[(worst.min(best) - 0.04 * best).max(0.0), best]);
    let curves = order.iter().map(|&index| {
        let points = lanes[index]
            .records
            .iter()
            .map(|record| [record.evaluations as f64, record.hypervolume]);
        Series::new("", Mark::Line(Dash::nth(index)), nth_ink(index), points).clipped()
    });
    plot(
        screen,
        &Chart::new(
            "Hypervolume",
            evaluations(state.options.budget_for(&state.scenario)),
            y,
        )
        .with(curves),
        bottom,
    );
}

fn standings(screen: &mut Screen, state: &State, area: Rect) {
    let wide = area.width >= 48;
    let id = state.scenario.description().benefit;
    let benefit = state.scenario.figure(id);
    let mut note = "place, hypervolume".to_owned();
    if wide {
        note = format!("{note}, {} {}", benefit.sense.superlative(), benefit.word);
    }
    let body = screen.heading(area, "Standings", &note);
    for (row, lane) in state.race.lanes.iter().enumerate() {
        let ink = theme::ink(nth_ink(row));
        let mut line = Line::from(vec![
            Span::raw(if lane.chosen { "[x] " } else { "[ ] " }),
            Span::styled(
                format!(
                    "{} {} ",
                    theme::glyph(Glyph::nth(row)),
                    sample(Dash::nth(row), screen.look.ascii)
                ),
                ink,
            ),
            Span::styled(
                format!("{:<12}", lane.algorithm.title()),
                if row == state.race.row {
                    theme::CHOSEN
                } else {
                    ink
                },
            ),
        ]);
        if let (Some(frame), Some(place)) = (&lane.frame, state.race.place(lane)) {
            let feasible = frame
                .front
                .iter()
                .filter(|regimen| regimen.outcome.feasible);
            let least = feasible
                .map(|regimen| regimen.outcome[id])
                .min_by(|a, b| benefit.badness(*a).total_cmp(&benefit.badness(*b)))
                .filter(|_| wide);
            let text = format!(
                "{place:>3} {:>8.4} {:>9}",
                frame.record.hypervolume,
                least.map(short).unwrap_or_default()
            );
            line.push_span(Span::styled(
                text,
                if place == 1 {
                    theme::STRONG
                } else {
                    theme::PLAIN
                },
            ));
        }
        screen.line(body, row, line);
        screen.button(
            Rect {
                y: body.y + row as u16,
                height: 1,
                ..body
            },
            Command::Row(row as isize - state.race.row as isize),
        );
    }
}

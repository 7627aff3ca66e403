//! Every objective at once, in parallel coordinates: a line for each regimen, and the best at the
//! bottom.

use ratatui::layout::Rect;
use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

use crate::chart::{Dash, Ink};
use crate::dashboard::state::State;
use crate::dashboard::theme;
use crate::dashboard::widgets::{Dots, Screen};
use crate::model::{FigureId, Outcome};

/// The worst values above the lines, and the best values and the names below them.
const LABEL_ROWS: u16 = 3;
const MIN_HEIGHT: u16 = LABEL_ROWS + 2;
/// The columns outside each outermost axis, for its labels.
const MARGIN: u16 = 3;
/// The lines reach from the lowest dots of the last row to the highest of the first: they start
/// this far above the centre of the row below, and span this much less than the height.
const BOTTOM_INSET: f64 = 0.7;
const HEIGHT_INSET: f64 = 0.4;
/// Stands in for a range of zero, which cannot be divided by.
const TINY_RANGE: f64 = 1e-300;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let body = screen.heading(area, "Objectives", "best at the bottom");
    let Some(subject) = &state.subject else {
        return;
    };
    if body.height < MIN_HEIGHT {
        return;
    }
    let field = Rect {
        y: body.y + 1,
        height: body.height - LABEL_ROWS,
        ..body
    };
    let selected = &subject.regimen.outcome;
    let axes = axes(state, selected, field);
    for axis in &axes {
        render_labels(screen, state, axis, field);
    }
    render_lines(screen, state, selected, &axes, field);
    for axis in &axes {
        for y in field.top()..field.bottom() {
            screen.put(axis.x, y, '│', theme::PLAIN);
        }
    }
}

/// An objective's upright axis. Its ends are in terms of badness, where less is always better.
struct Axis {
    objective: FigureId,
    x: u16,
    best: f64,
    worst: f64,
}

impl Axis {
    /// Where the line of `outcome` crosses it, in cells of the screen.
    fn crossing(&self, outcome: &Outcome, field: Rect) -> [f64; 2] {
        let range = (self.worst - self.best).max(TINY_RANGE);
        let share = (outcome.badness(self.objective) - self.best) / range;
        let bottom = f64::from(field.bottom()) - BOTTOM_INSET;
        let height = f64::from(field.height) - HEIGHT_INSET;
        [f64::from(self.x), bottom - share * height]
    }
}

/// Evenly spaced, each spanning the front and the selected regimen.
fn axes(state: &State, selected: &Outcome, field: Rect) -> Vec<Axis> {
    let objectives = state.scenario.objectives();
    let first_to_last = field.width - 2 * MARGIN - 1;
    let gaps = objectives.len() as u16 - 1;
    let mut axes = Vec::new();
    for (index, &objective) in objectives.iter().enumerate() {
        let mut best = f64::MAX;
        let mut worst = f64::MIN;
        for outcome in outcomes(state).chain([selected]) {
            let badness = outcome.badness(objective);
            best = best.min(badness);
            worst = worst.max(badness);
        }
        let x = field.x + MARGIN + first_to_last * index as u16 / gaps;
        axes.push(Axis {
            objective,
            x,
            best,
            worst,
        });
    }
    axes
}

fn outcomes(state: &State) -> impl Iterator<Item = &Outcome> {
    let front = state.playback.front();
    front.iter().map(|regimen| &regimen.outcome)
}

fn render_labels(screen: &mut Screen, state: &State, axis: &Axis, field: Rect) {
    let figure = state.scenario.figure(axis.objective);
    let shown = |badness: f64| figure.rounded(figure.value(badness), 2);
    let worst = shown(axis.worst);
    let best = shown(axis.best);
    let is_on_front_chart = state.plane.axes().contains(&axis.objective);
    let name_style = if is_on_front_chart {
        theme::ACCENT
    } else {
        theme::PLAIN
    };

    let mut label = |y: u16, text: &str, style: Style| {
        screen.text(centred(text, axis.x, field), y, text, style);
    };
    label(field.top() - 1, &worst, theme::FAINT);
    label(field.bottom(), &best, theme::FAINT);
    label(field.bottom() + 1, &figure.word, name_style);
}

/// Where `text` starts, to be centred on `x` as far as `field` allows.
fn centred(text: &str, x: u16, field: Rect) -> u16 {
    let width = text.width() as u16;
    let start = x.saturating_sub(width / 2);
    start.max(field.x).min(field.right() - width)
}

fn render_lines(
    screen: &mut Screen,
    state: &State,
    selected: &Outcome,
    axes: &[Axis],
    field: Rect,
) {
    let allowed: Vec<&Outcome> = outcomes(state)
        .filter(|outcome| state.restriction.allows(outcome))
        .collect();
    // More lines than rows would only fill the panel.
    let stride = allowed.len().div_ceil(usize::from(field.height)).max(1);
    let mut dots = Dots::new(field);
    for outcome in allowed.into_iter().step_by(stride) {
        let crossings = axes.iter().map(|axis| axis.crossing(outcome, field));
        dots.polyline(crossings, Dash::Solid, Ink::Faint);
    }
    let ink = if selected.feasible {
        Ink::Hue(1)
    } else {
        Ink::Alarm
    };
    let crossings = axes.iter().map(|axis| axis.crossing(selected, field));
    dots.polyline(crossings, Dash::Solid, ink);
    dots.show(screen);
}

//! Every objective at once, in parallel coordinates: a line for each regimen, and the best at the bottom.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use crate::chart::{Dash, Ink};
use crate::dashboard::widgets::{Dots, Screen};
use crate::dashboard::{State, theme};
use crate::model::{FigureId, Outcome};
use crate::number::trimmed;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let body = screen.heading(area, "Objectives", "best at the bottom");
    let (Some(subject), true) = (&state.subject, body.height >= 5) else {
        return;
    };
    let (objectives, field) = (
        state.scenario.objectives(),
        Rect {
            y: body.y + 1,
            height: body.height - 3,
            ..body
        },
    );
    let front: Vec<&Outcome> = state
        .playback
        .front()
        .iter()
        .map(|regimen| &regimen.outcome)
        .collect();
    let mut axes = Vec::new();
    for (index, &objective) in objectives.iter().enumerate() {
        let values = front
            .iter()
            .copied()
            .chain([&subject.regimen.outcome])
            .map(|outcome| outcome.badness(objective));
        let (best, worst) = values.fold((f64::MAX, f64::MIN), |(best, worst), value| {
            (best.min(value), worst.max(value))
        });
        let x = field.x + 3 + (field.width - 7) * index as u16 / (objectives.len() as u16 - 1);
        let mut label = |y: u16, text: &str, style| {
            screen.text(
                x.saturating_sub(text.width() as u16 / 2)
                    .max(field.x)
                    .min(field.right() - text.width() as u16),
                y,
                text,
                style,
            );
        };
        label(
            body.y,
            &trimmed(state.scenario.figure(objective).value(worst), 2),
            theme::FAINT,
        );
        label(
            field.bottom(),
            &trimmed(state.scenario.figure(objective).value(best), 2),
            theme::FAINT,
        );
        label(
            field.bottom() + 1,
            &state.scenario.figure(objective).word,
            if state.plane.axes().contains(&objective) {
                theme::ACCENT
            } else {
                theme::PLAIN
            },
        );
        axes.push((objective, f64::from(x), best, (worst - best).max(1e-300)));
    }

    let mut dots = Dots::new(field);
    let mut line = |outcome: &Outcome, dash: Dash, ink: Ink| {
        let place = |&(objective, x, best, width): &(FigureId, f64, f64, f64)| {
            [
                x,
                f64::from(field.bottom())
                    - 0.7
                    - (outcome.badness(objective) - best) / width * (f64::from(field.height) - 0.4),
            ]
        };
        dots.polyline(axes.iter().map(place), dash, ink);
    };
    // More lines than rows would only fill the panel.
    let allowed: Vec<_> = front
        .iter()
        .filter(|outcome| state.restriction.allows(outcome))
        .collect();
    allowed
        .iter()
        .step_by(allowed.len().div_ceil(usize::from(field.height)).max(1))
        .for_each(|outcome| line(outcome, Dash::Solid, Ink::Faint));
    line(
        &subject.regimen.outcome,
        Dash::Solid,
        if subject.regimen.outcome.feasible {
            Ink::Hue(1)
        } else {
            Ink::Alarm
        },
    );
    dots.show(screen);
    for &(_, x, ..) in &axes {
        field
            .rows()
            .for_each(|row| screen.put(x as u16, row.y, '│', theme::PLAIN));
    }
}

//! The race's algorithms: which take part, how each is drawn, and how each is doing.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::chart::{Dash, Glyph};
use crate::dashboard::commands::Command;
use crate::dashboard::panels::layout::row_of;
use crate::dashboard::state::State;
use crate::dashboard::theme::{self, Look};
use crate::dashboard::widgets::{Screen, sample};
use crate::number::short;
use crate::planning::Frame;
use crate::report::plots::charts::nth_ink;
use crate::scenario::Scenario;

/// From this width on, there is a column for the best benefit on each front.
const WIDTH_WITH_BENEFIT: u16 = 48;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let with_benefit = area.width >= WIDTH_WITH_BENEFIT;
    let body = screen.heading(area, "Standings", &note(&state.scenario, with_benefit));
    for row in 0..state.race.lanes.len() {
        let mut line = entrant(state, row, screen.look);
        if let Some(score) = score(state, row, with_benefit) {
            line.push_span(score);
        }
        screen.line(body, row, line);
        let steps = row as isize - state.race.row as isize;
        screen.button(row_of(body, row), Command::Row(steps));
    }
}

/// The heading, and a row for each algorithm.
pub fn height(state: &State) -> u16 {
    1 + state.race.lanes.len() as u16
}

fn note(scenario: &Scenario, with_benefit: bool) -> String {
    let columns = "place, hypervolume";
    if !with_benefit {
        return columns.to_owned();
    }
    let benefit = scenario.figure(scenario.description().benefit);
    format!(
        "{columns}, {} {}",
        benefit.sense.superlative(),
        benefit.word
    )
}

fn entrant(state: &State, row: usize, look: Look) -> Line<'static> {
    let lane = &state.race.lanes[row];
    let checkbox = if lane.chosen { "[x] " } else { "[ ] " };
    let glyph = theme::glyph(Glyph::nth(row));
    let dash = sample(Dash::nth(row), look.ascii);
    let ink = theme::ink(nth_ink(row));
    let name_style = if row == state.race.row {
        theme::CHOSEN
    } else {
        ink
    };
    Line::from(vec![
        Span::raw(checkbox),
        Span::styled(format!("{glyph} {dash} "), ink),
        Span::styled(format!("{:<12}", lane.algorithm.title()), name_style),
    ])
}

/// None for an algorithm that is not in the race.
fn score(state: &State, row: usize, with_benefit: bool) -> Option<Span<'static>> {
    let lane = &state.race.lanes[row];
    let frame = lane.frame.as_ref()?;
    let place = state.race.place(lane)?;
    let benefit = match best_benefit(&state.scenario, frame) {
        Some(benefit) if with_benefit => short(benefit),
        _ => String::new(),
    };
    let text = format!("{place:>3} {:>8.4} {benefit:>9}", frame.record.hypervolume);
    let style = if place == 1 {
        theme::STRONG
    } else {
        theme::PLAIN
    };
    Some(Span::styled(text, style))
}

/// Among the regimens that keep the limits.
fn best_benefit(scenario: &Scenario, frame: &Frame) -> Option<f64> {
    let id = scenario.description().benefit;
    let benefit = scenario.figure(id);
    let feasible = frame
        .front
        .iter()
        .filter(|regimen| regimen.outcome.feasible);
    let values = feasible.map(|regimen| regimen.outcome[id]);
    values.min_by(|a, b| benefit.badness(*a).total_cmp(&benefit.badness(*b)))
}

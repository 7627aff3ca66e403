//! Where the run stands, in as much detail as there is room for.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::layout::SPACIOUS_WIDTH;
use crate::dashboard::state::State;
use crate::dashboard::tab::Tab;
use crate::dashboard::theme;
use crate::dashboard::widgets::Screen;
use crate::number::grouped;
use crate::planning::{Iteration, SeasonName};
use crate::report::sentences::summary::restriction_line;

const SHORT_BAR: usize = 8;
const LONG_BAR: usize = 16;
const SEPARATOR: &str = " · ";

struct Status {
    activity: &'static str,
    /// The share of the work that is done.
    done: f64,
    /// The more important first.
    details: Vec<String>,
}

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let status = if state.tab == Tab::Race {
        race_status(state)
    } else {
        run_status(state)
    };
    let Some(status) = status else {
        screen.line(area, 0, Span::styled("starting", theme::FAINT));
        return;
    };
    let mut line = Line::from(activity(state, &status));
    if !state.is_settled() {
        line.extend(bar(status.done, area.width));
    }
    append_details(&mut line, status.details, area.width);
    screen.line(area, 0, line);
}

fn activity(state: &State, status: &Status) -> Span<'static> {
    if state.is_settled() {
        Span::styled(status.activity, theme::STRONG)
    } else if state.pace.paused {
        Span::styled("paused", theme::CHOSEN)
    } else {
        Span::styled(status.activity, theme::ACCENT)
    }
}

fn bar(done: f64, width: u16) -> [Span<'static>; 2] {
    let length = if width >= SPACIOUS_WIDTH {
        LONG_BAR
    } else {
        SHORT_BAR
    };
    let filled = (done * length as f64).round() as usize;
    [
        Span::styled(format!(" {}", "━".repeat(filled)), theme::ACCENT),
        Span::styled("─".repeat(length - filled), theme::FAINT),
    ]
}

/// A detail that does not fit is left out, and a shorter one may still follow.
fn append_details(line: &mut Line, details: Vec<String>, width: u16) {
    let details = details.into_iter().filter(|detail| !detail.is_empty());
    for (index, detail) in details.enumerate() {
        let needed = SEPARATOR.chars().count() + detail.chars().count();
        if line.width() + needed <= usize::from(width) {
            let separator = if index == 0 { " " } else { SEPARATOR };
            line.push_span(Span::styled(separator, theme::FAINT));
            line.push_span(Span::raw(detail));
        }
    }
}

fn run_status(state: &State) -> Option<Status> {
    let frame = state.playback.frame()?;
    let activity = match &state.playback.result {
        _ if state.playback.is_behind() => "replaying",
        Some((run, _)) if run.interrupted => "stopped",
        Some(_) => "done",
        None => frame.record.phase.doing(),
    };
    Some(Status {
        activity,
        done: frame.done,
        details: run_details(state, &frame.record),
    })
}

fn run_details(state: &State, record: &Iteration) -> Vec<String> {
    let is_live = !state.playback.shows_result();
    let iteration = format!("iteration {}", record.number);
    let algorithm = state.options.algorithm.title();
    let seed = state.options.seed_for(&state.scenario);

    let mut details = Vec::new();
    if state.files.mistake.is_some() {
        details.push("the saved file has a mistake".to_owned());
    } else if state.files.reloads > 0 {
        details.push(format!("reload {}", state.files.reloads));
    }
    details.push(evaluations(record));
    // The iteration matters to someone who steps through them, and hardly otherwise.
    if is_live && state.pace.paused {
        details.push(iteration.clone());
    }
    if let Some(restriction) = restriction_line(&state.scenario, &state.restriction) {
        details.push(restriction);
    }
    if is_live {
        details.push(state.pace.label());
    }
    details.push(format!("HV {:.4}", record.hypervolume));
    if is_live && let Some(season) = record.season {
        let name = if season == SeasonName::Summer {
            "summer"
        } else {
            "winter"
        };
        details.push(name.to_owned());
    }
    details.push(format!("{algorithm} seed {seed}"));
    if is_live && !state.pace.paused {
        details.push(iteration);
    }
    details
}

fn evaluations(record: &Iteration) -> String {
    let searching = grouped(record.evaluations);
    if record.refinement_evaluations == 0 {
        return format!("{searching} evaluations");
    }
    let refining = grouped(record.refinement_evaluations);
    format!("{searching} + {refining} evaluations")
}

fn race_status(state: &State) -> Option<Status> {
    let done = state.race.done?;
    let budget = state.options.budget_for(&state.scenario);
    let spent = (done * budget as f64).round() as u64;
    let activity = if state.is_settled() {
        "race over"
    } else {
        "racing"
    };
    let details = vec![
        format!("{} evaluations each", grouped(spent)),
        state.pace.label(),
        format!("seed {}", state.options.seed_for(&state.scenario)),
        "not refined".to_owned(),
    ];
    Some(Status {
        activity,
        done,
        details,
    })
}

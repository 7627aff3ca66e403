//! Where the run stands, in as much detail as there is room for.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::dashboard::state::Tab;
use crate::dashboard::widgets::Screen;
use crate::dashboard::{State, theme};
use crate::number::grouped;
use crate::planning::SeasonName;
use crate::report::summary::restriction_line;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let Some((doing, done, details)) = (if state.tab == Tab::Race {
        race(state)
    } else {
        run(state)
    }) else {
        return screen.line(area, 0, Span::styled("starting", theme::FAINT));
    };
    let mut line = Line::from(match (state.is_settled(), state.pace.paused) {
        (true, _) => Span::styled(doing, theme::STRONG),
        (_, true) => Span::styled("paused", theme::CHOSEN),
        _ => Span::styled(doing, theme::ACCENT),
    });
    if !state.is_settled() {
        let length = if area.width >= 100 { 16 } else { 8 };
        let filled = (done * length as f64).round() as usize;
        line.extend([
            Span::styled(format!(" {}", "━".repeat(filled)), theme::ACCENT),
            Span::styled("─".repeat(length - filled), theme::FAINT),
        ]);
    }
    for (index, detail) in details
        .into_iter()
        .filter(|detail| !detail.is_empty())
        .enumerate()
    {
        if line.width() + detail.chars().count() + 3 <= usize::from(area.width) {
            line.extend([
                Span::styled(if index == 0 { " " } else { " · " }, theme::FAINT),
                Span::raw(detail),
            ]);
        }
    }
    screen.line(area, 0, line);
}

/// What is going on, how much of it is done, and details, the more important first.
type Status = (&'static str, f64, Vec<String>);

fn run(state: &State) -> Option<Status> {
    let (playback, frame) = (&state.playback, state.playback.frame()?);
    let (record, live) = (frame.record, !playback.shows_result());
    let doing = match &playback.result {
        _ if playback.is_behind() => "replaying",
        Some((run, _)) if run.interrupted => "stopped",
        Some(_) => "done",
        None => record.phase.doing(),
    };
    let only = |shown: bool, text: String| if shown { text } else { String::new() };
    let refined = only(
        record.refinement_evaluations > 0,
        format!(" + {}", grouped(record.refinement_evaluations)),
    );
    let season = record.season.map_or("", |season| {
        if season == SeasonName::Summer {
            "summer"
        } else {
            "winter"
        }
    });
    let details = vec![
        format!("{}{refined} evaluations", grouped(record.evaluations)),
        only(
            live && state.pace.paused,
            format!("iteration {}", record.iteration),
        ),
        restriction_line(&state.scenario, &state.restriction).unwrap_or_default(),
        only(live, state.pace.label()),
        format!("HV {:.4}", record.hypervolume),
        only(live, season.to_owned()),
        format!(
            "{} seed {}",
            state.options.algorithm.title(),
            state.options.seed_for(&state.scenario)
        ),
        only(
            live && !state.pace.paused,
            format!("iteration {}", record.iteration),
        ),
    ];
    Some((doing, frame.done, details))
}

fn race(state: &State) -> Option<Status> {
    let done = state.race.done?;
    let spent = (done * state.options.budget_for(&state.scenario) as f64).round() as u64;
    let seed = format!("seed {}", state.options.seed_for(&state.scenario));
    let details = vec![
        format!("{} evaluations each", grouped(spent)),
        state.pace.label(),
        seed,
        "not refined".to_owned(),
    ];
    Some((
        if state.is_settled() {
            "race over"
        } else {
            "racing"
        },
        done,
        details,
    ))
}

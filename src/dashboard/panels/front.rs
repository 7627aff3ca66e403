//! The front, with the archives and the population around it.

use ratatui::layout::Rect;

use crate::chart::{Chart, Glyph, Ink, Mark, Series};
use crate::dashboard::commands::Command;
use crate::dashboard::state::State;
use crate::dashboard::tab::Tab;
use crate::dashboard::widgets::{Screen, Target, ellipsis, plot};
use crate::planning::{Dot, Frame, Phase, Pick};
use crate::report::references;
use crate::scenario::Regimen;

const FRONT_INK: Ink = Ink::Hue(0);
const PIN_INK: Ink = Ink::Hue(1);
const ARCHIVE_INK: Ink = Ink::Hue(1);
const NOMINAL_INK: Ink = Ink::Hue(1);
const LAST_RUN_INK: Ink = Ink::Hue(3);
/// From this many regimens on, finer marks show a front of two objectives as the curve it is.
const DENSE_FRONT: usize = 40;
/// A lower chart has no room to name the references, alone or beside the marks of a search.
const HEIGHT_FOR_REFERENCES: u16 = 10;
const HEIGHT_FOR_ALL_MARKS: u16 = 16;
/// Leaves room in a legend's entry to say that a reference is infeasible.
const MAX_REFERENCE_WIDTH: usize = 24;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let Some(mapping) = plot(screen, &chart(state, area.height), area) else {
        return;
    };
    let mut spots = Vec::new();
    for (index, regimen) in state.playback.front().iter().enumerate() {
        let position = mapping.position(state.plane.point(&regimen.outcome));
        spots.push((position, Command::Select(index)));
    }
    screen.targets.push(Target {
        area: mapping.area,
        spots,
    });
}

/// Later series are drawn over earlier ones.
fn chart(state: &State, height: u16) -> Chart {
    let plane = state.plane;
    let front = Front::of(state);
    plane
        .chart(&state.scenario, "Front")
        .with(backdrops(state))
        .with([plane.series("excluded", Glyph::Dot, Ink::Faint, front.excluded.clone())])
        .with(population(state))
        .with([plane.series(
            "infeasible",
            Glyph::Cross,
            Ink::Alarm,
            front.infeasible.clone(),
        )])
        .with(convergence_archive(state))
        .with([allowed(state, &front)])
        .with(picks(state))
        .with(references(state, height))
        .with(pins(state))
        .with(selection(state))
}

/// Whether the chart is of the result alone, without the search that led to it.
fn is_settled(state: &State) -> bool {
    state.playback.shows_result() && state.tab != Tab::Search
}

/// The frame whose population and archive show.
fn search_frame(state: &State) -> Option<&Frame> {
    if is_settled(state) {
        None
    } else {
        state.playback.frame()
    }
}

/// The front's regimens, by how they are drawn.
#[derive(Default)]
struct Front<'a> {
    allowed: Vec<&'a Regimen>,
    /// Within the limits, but outside the user's restriction.
    excluded: Vec<&'a Regimen>,
    infeasible: Vec<&'a Regimen>,
}

impl<'a> Front<'a> {
    fn of(state: &'a State) -> Self {
        let mut front = Self::default();
        for regimen in state.playback.front() {
            if !regimen.outcome.feasible {
                front.infeasible.push(regimen);
            } else if state.restriction.allows(&regimen.outcome) {
                front.allowed.push(regimen);
            } else {
                front.excluded.push(regimen);
            }
        }
        front
    }
}

/// Other fronts, to compare this one with.
fn backdrops(state: &State) -> [Series; 4] {
    let plane = state.plane;
    let nominal = match state.playback.latest() {
        Some(frame) => &frame.nominal_front[..],
        None => &[],
    };
    [
        plane.series("final front", Glyph::Dot, Ink::Faint, surrogate(state)),
        plane.backdrop("last run", LAST_RUN_INK, &state.scenario, &state.ghost),
        plane.backdrop("without safety", NOMINAL_INK, &state.scenario, nominal),
        plane.fixed_front(&state.scenario, state.playback.fixed_front()),
    ]
}

/// A replay from the history alone has no points of its own, and shows the final front instead.
fn surrogate(state: &State) -> Vec<&Regimen> {
    let playback = &state.playback;
    let lacks_points = playback.is_behind() && playback.front().is_empty();
    match playback.latest() {
        Some(frame) if lacks_points => frame.front.iter().map(AsRef::as_ref).collect(),
        _ => Vec::new(),
    }
}

fn allowed(state: &State, front: &Front) -> Series {
    // Beside a convergence archive, the front is known as the diversity archive.
    let has_archives = convergence_archive(state).is_some_and(|archive| !archive.points.is_empty());
    let name = if has_archives { "front (DA)" } else { "" };
    let feasible = front.allowed.len() + front.excluded.len();
    let is_curve = state.scenario.objectives().len() == 2;
    let is_dense = is_curve && feasible >= DENSE_FRONT;
    let glyph = if is_dense { Glyph::Grain } else { Glyph::Disc };
    state
        .plane
        .series(name, glyph, FRONT_INK, front.allowed.iter().copied())
}

/// Those past a limit, and those within the limits.
fn population(state: &State) -> Vec<Series> {
    let Some(frame) = search_frame(state) else {
        return Vec::new();
    };
    let name = if frame.record.phase == Phase::Search {
        "others"
    } else {
        "before refining"
    };
    let infeasible = frame.population.iter().filter(|dot| !dot.feasible);
    let feasible = frame.population.iter().filter(|dot| dot.feasible);
    vec![
        dot_series(state, "past a limit", Glyph::Cross, Ink::Faint, infeasible),
        dot_series(state, name, Glyph::Dot, Ink::Faint, feasible),
    ]
}

fn convergence_archive(state: &State) -> Option<Series> {
    let feasible = search_frame(state)?.elite.iter().filter(|dot| dot.feasible);
    // Diamonds show without colour, but cover the front's finer marks.
    let glyph = if state.tab == Tab::Search {
        Glyph::Diamond
    } else {
        Glyph::Grain
    };
    Some(dot_series(
        state,
        "elite (CA)",
        glyph,
        ARCHIVE_INK,
        feasible,
    ))
}

/// Clipped, so that strays do not stretch the axes.
fn dot_series<'a>(
    state: &State,
    name: &str,
    glyph: Glyph,
    ink: Ink,
    dots: impl Iterator<Item = &'a Dot>,
) -> Series {
    let [x, y] = state.plane.columns(&state.scenario);
    let points = dots.map(|dot| [dot.values[x], dot.values[y]]);
    Series::new(name, Mark::Points(glyph), ink, points).clipped()
}

fn picks(state: &State) -> Vec<Series> {
    if !is_settled(state) {
        return Vec::new();
    }
    let mut letters = Vec::new();
    for pick in Pick::ALL {
        if let Some(index) = state.picked(pick) {
            let regimen = &state.playback.front()[index];
            letters.push(marker(
                state,
                Glyph::Letter(pick.letter()),
                FRONT_INK,
                regimen,
            ));
        }
    }
    letters
}

fn references(state: &State, height: u16) -> Vec<Series> {
    let needed = if is_settled(state) {
        HEIGHT_FOR_REFERENCES
    } else {
        HEIGHT_FOR_ALL_MARKS
    };
    if height < needed {
        return Vec::new();
    }
    let shorten = |name: &str| ellipsis(name, MAX_REFERENCE_WIDTH);
    references::marks(state.plane, &state.references, shorten)
}

fn pins(state: &State) -> Vec<Series> {
    let mut letters = Vec::new();
    for pin in &state.pins {
        let ink = if pin.regimen.outcome.feasible {
            PIN_INK
        } else {
            Ink::Alarm
        };
        letters.push(marker(state, Glyph::Letter(pin.letter), ink, &pin.regimen));
    }
    letters
}

fn selection(state: &State) -> Option<Series> {
    let regimen = &state.subject.as_ref()?.regimen;
    let ink = if regimen.outcome.feasible {
        Ink::Plain
    } else {
        Ink::Alarm
    };
    Some(marker(state, Glyph::Selected, ink, regimen))
}

/// One regimen, with no entry in the legend.
fn marker(state: &State, glyph: Glyph, ink: Ink, regimen: &Regimen) -> Series {
    state.plane.series("", glyph, ink, [regimen])
}

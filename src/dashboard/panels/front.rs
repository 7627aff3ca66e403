//! The front, with the archives and the population around it.

use ratatui::layout::Rect;

use crate::chart::{Glyph, Ink, Mark, Series};
use crate::dashboard::State;
use crate::dashboard::commands::Command;
use crate::dashboard::state::Tab;
use crate::dashboard::widgets::{Screen, Target, plot};
use crate::planning::{Dot, Frame, Phase, Pick};

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let (plane, front) = (state.plane, state.playback.front());
    let mut chart = plane.chart(&state.scenario, "Front");
    let settled = state.playback.shows_result() && state.tab != Tab::Search;
    if !settled {
        // The axes hold still while the points move.
        (chart.x.include, chart.y.include) =
            (state.scale.range(plane.x), state.scale.range(plane.y));
    }
    let searchers = state
        .playback
        .frame()
        .filter(|_| !settled)
        .map(|frame| searchers(state, frame));
    let (population, elite) = searchers.unzip();
    let (feasible, infeasible): (Vec<_>, Vec<_>) = front
        .iter()
        .map(AsRef::as_ref)
        .partition(|regimen| regimen.outcome.feasible);
    let has_archives = elite.as_ref().is_some_and(|elite| !elite.points.is_empty());
    let dense = settled && feasible.len() >= 40 && state.scenario.objectives().len() == 2;
    let (allowed, excluded): (Vec<_>, Vec<_>) = feasible
        .into_iter()
        .partition(|regimen| state.restriction.allows(&regimen.outcome));
    let picks = Pick::ALL
        .into_iter()
        .filter(|_| settled)
        .filter_map(|pick| {
            Some((
                pick.letter(),
                Ink::Hue(0),
                front[state.picked(pick)?].as_ref(),
            ))
        });
    let pins = state.pins.iter().map(|pin| {
        (
            pin.letter,
            if pin.regimen.outcome.feasible {
                Ink::Hue(1)
            } else {
                Ink::Alarm
            },
            &pin.regimen,
        )
    });
    let letters = picks
        .chain(pins)
        .map(|(letter, ink, regimen)| plane.series("", Glyph::Letter(letter), ink, [regimen]));
    let nominal = state
        .playback
        .latest()
        .map_or(&[][..], |frame| &frame.nominal_front);
    // A replay from the history alone has no points of its own.
    let result = state
        .playback
        .latest()
        .filter(|_| front.is_empty() && state.playback.is_behind());
    let result = result
        .iter()
        .flat_map(|frame| &frame.front)
        .map(AsRef::as_ref);
    let chart = chart
        .with([plane.series("final front", Glyph::Dot, Ink::Faint, result)])
        .with([plane.backdrop("last run", Ink::Hue(3), &state.scenario, &state.ghost)])
        .with([plane.backdrop("without safety", Ink::Hue(1), &state.scenario, nominal)])
        .with([plane.series("excluded", Glyph::Dot, Ink::Faint, excluded)])
        .with(population.into_iter().flatten())
        .with([plane.series("infeasible", Glyph::Cross, Ink::Alarm, infeasible)])
        .with([plane.series(
            if has_archives { "DA" } else { "" },
            if dense { Glyph::Grain } else { Glyph::Disc },
            Ink::Hue(0),
            allowed,
        )])
        .with(elite)
        .with(letters)
        .with(state.subject.iter().map(|subject| {
            let ink = if subject.regimen.outcome.feasible {
                Ink::Plain
            } else {
                Ink::Alarm
            };
            plane.series("", Glyph::Selected, ink, [subject.regimen.as_ref()])
        }));
    if let Some(map) = plot(screen, &chart, area) {
        let spots = front.iter().enumerate().map(|(index, r)| {
            (
                map.position(plane.point(&r.outcome)),
                Command::Select(index),
            )
        });
        screen.targets.push(Target {
            area: map.area,
            spots: spots.collect(),
        });
    }
}

/// The population, by whether it keeps the limits, and the convergence archive.
fn searchers(state: &State, frame: &Frame) -> ([Series; 2], Series) {
    let columns = state.plane.columns(&state.scenario);
    let series = |name: &str, glyph: Glyph, ink: Ink, dots: &[Dot], feasible: bool| {
        let dots = dots.iter().filter(|dot| dot.feasible == feasible);
        Series::new(
            name,
            Mark::Points(glyph),
            ink,
            dots.map(|dot| columns.map(|column| dot.values[column])),
        )
        .clipped()
    };
    let name = if frame.record.phase == Phase::Search {
        "population"
    } else {
        "before refining"
    };
    let population = [
        series(
            "past a limit",
            Glyph::Cross,
            Ink::Faint,
            &frame.population,
            false,
        ),
        series(name, Glyph::Dot, Ink::Faint, &frame.population, true),
    ];
    (
        population,
        series("CA", Glyph::Diamond, Ink::Hue(1), &frame.elite, true),
    )
}

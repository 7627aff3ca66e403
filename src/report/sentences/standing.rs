//! A regimen's place against the front, in a sentence or in a word.

use crate::model::Outcome;
use crate::number::counted;
use crate::planning::Standing;

/// A regimen within this share of the front's value is on the front.
const ON_THE_FRONT: f64 = 0.002;

enum Place {
    /// It lacks an objective.
    Nowhere,
    /// Where the front is no curve, or does not reach so far.
    Unbeaten,
    Beaten,
    Level,
    /// Too near for a trial to tell them apart.
    Near,
    Behind,
    Beyond,
}

fn place(standing: &Standing, outcome: &Outcome) -> Place {
    let description = outcome.description();
    let objectives = &description.objectives;
    if outcome.failure.is_some() || objectives.iter().any(|&id| outcome[id].is_nan()) {
        return Place::Nowhere;
    }
    let first = description.figure(objectives[0]);
    match standing.against_curve {
        None if standing.beaten_by == 0 => Place::Unbeaten,
        None => Place::Beaten,
        Some([value, front]) if (value - front).abs() <= ON_THE_FRONT * front.abs() => Place::Level,
        Some(_) if standing.is_within_interval => Place::Near,
        Some([value, front]) if first.badness(value) > first.badness(front) => Place::Behind,
        Some(_) => Place::Beyond,
    }
}

pub fn standing_line(standing: &Standing, outcome: &Outcome) -> String {
    let gap = gap(standing, outcome);
    match (place(standing, outcome), outcome.feasible) {
        (Place::Nowhere, _) => "It has no figures to hold against the front.".to_owned(),
        (Place::Unbeaten, true) => "No regimen on the front beats it.".to_owned(),
        (Place::Unbeaten, false) => "Unbeaten by the front, but past a limit.".to_owned(),
        (Place::Beaten, _) => {
            let regimens = counted(standing.beaten_by, "regimen");
            format!("Behind the front: beaten by {regimens}.")
        }
        (Place::Level, true) => "On the front.".to_owned(),
        (Place::Level, false) => "Level with the front, but past a limit.".to_owned(),
        (Place::Near, true) => format!("Near the front, within its interval: {gap}."),
        (Place::Near, false) => format!("Near the front, but past a limit: {gap}."),
        (Place::Behind, _) => format!("Behind the front: {gap}."),
        (Place::Beyond, true) => format!("Beyond the front: {gap}."),
        (Place::Beyond, false) => format!("Beyond the front, by breaking a limit: {gap}."),
    }
}

/// Empty where the front is no curve.
fn gap(standing: &Standing, outcome: &Outcome) -> String {
    let Some([value, front]) = standing.against_curve else {
        return String::new();
    };
    let description = outcome.description();
    let word = |place: usize| &description.figure(description.objectives[place]).word;
    format!(
        "{} {} at the same {}",
        word(0),
        description
            .figure(description.objectives[0])
            .change(value, front),
        word(1)
    )
}

pub fn brief_standing(standing: &Standing, outcome: &Outcome) -> &'static str {
    match place(standing, outcome) {
        Place::Nowhere => "-",
        Place::Unbeaten => "unbeaten",
        Place::Beaten | Place::Behind => "behind",
        Place::Level if outcome.feasible => "on it",
        Place::Level => "level",
        Place::Near => "near",
        Place::Beyond => "beyond",
    }
}

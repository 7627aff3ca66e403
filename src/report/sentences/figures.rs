//! The figures of a regimen and the verdict on its limits, worded once for every screen and page.

use crate::files::in_words;
use crate::model::equations::trial::Course;
use crate::model::{Figure, FigureId, Limit, Outcome, Side};
use crate::number::{chance, counted, grouped, percent, short, significant, trimmed};
use crate::planning::Kept;
use crate::scenario::{Regimen, Safety, Scenario};

/// The share of patients who must be safe for a good verdict, unless the scenario says.
pub const USUAL_SAFETY: f64 = 0.95;

pub const NO_LIMITS: &str = "The scenario sets no limits";

/// One figure of one regimen, ready to be shown.
pub struct Reading {
    pub label: String,
    pub value: f64,
    /// The value as a share of what it is measured against.
    pub share: Option<f64>,
    /// If it stands for one of the user's limits, what that asks: `≥ 1.5`.
    pub bound: Option<String>,
    /// If it is a statistic of fresh patients, its 95% interval: `40.4–43.4%`.
    pub interval: Option<String>,
    figure: Figure,
}

impl Reading {
    pub fn label_with_bound(&self) -> String {
        match &self.bound {
            Some(bound) => format!("{} {bound}", self.label),
            None => self.label.clone(),
        }
    }

    /// How it differs from the same figure of another regimen.
    pub fn change_from(&self, base: &Self) -> String {
        self.figure.change(self.value, base.value)
    }

    /// As a share, if it is one.
    pub fn brief(&self) -> String {
        self.share.map_or_else(|| short(self.value), percent)
    }

    pub fn shown(&self) -> String {
        match self.share {
            Some(share) if !self.figure.is_statistic => {
                format!("{} ({})", short(self.value), percent(share))
            }
            _ => self.brief(),
        }
    }
}

/// The figures that the model lists for a regimen, the more telling first.
pub fn figures(regimen: &Regimen) -> Vec<Reading> {
    let outcome = &regimen.outcome;
    let description = outcome.description();
    let reading = |&id: &FigureId| Reading {
        label: description.figure(id).heading.clone(),
        value: outcome[id],
        share: outcome.share(id),
        bound: bound_on(outcome, id),
        interval: regimen.interval(id).map(|ends| {
            let [low, high] = ends.map(|end| description.figure(id).brief(end));
            format!("{}–{high}", low.trim_end_matches('%'))
        }),
        figure: description.figure(id).clone(),
    };
    description.listings.regimen.iter().map(reading).collect()
}

/// A figure with its unit and, if it is an estimate, the longer half of its 95% interval:
/// `41.9% ±1.5`, or `9.07 ±0.28 days`.
pub fn estimate(regimen: &Regimen, id: FigureId) -> String {
    let figure = regimen.outcome.description().figure(id);
    let value = regimen.outcome[id];
    let Some([low, high]) = regimen.interval(id) else {
        return figure.shown(value);
    };
    let margin = figure.rounded((value - low).max(high - value), 2);
    let estimate = format!("{} ±{}", figure.brief(value), margin.trim_end_matches('%'));
    match figure.constant_whole() {
        None if !figure.unit.is_empty() => format!("{estimate} {}", figure.unit),
        _ => estimate,
    }
}

/// Whose its statistics are, if it has any: `4,320 fresh patients`.
pub fn patients_behind(scenario: &Scenario, regimen: &Regimen) -> Option<String> {
    let trial = regimen.trial.as_ref().filter(|_| scenario.needs_cohort())?;
    let count = trial.findings.patients;
    let patients = match (&scenario.data, trial.is_fresh) {
        _ if count == 1 => return None,
        _ if !scenario.cohort.listed.is_empty() => counted(count, "listed patient"),
        (Some(_), _) => format!("{} of the posterior", counted(count, "draw")),
        (None, true) => counted(count, "fresh patient"),
        (None, false) => format!("{} of the search", counted(count, "patient")),
    };
    let has_lost_errors = scenario.has_test_errors() && !trial.findings.has_errors;
    Some(
        patients
            + if has_lost_errors {
                ", with tests free of error"
            } else {
                ""
            },
    )
}

fn bound_on(outcome: &Outcome, id: FigureId) -> Option<String> {
    let limits = outcome.description().limits.iter();
    let mut named = limits.filter(|limit| limit.saved_as.is_some());
    let limit = named.find(|limit| limit.figure == id)?;
    let sign = match limit.side {
        Side::AtLeast => '≥',
        Side::AtMost => '≤',
    };
    let figure = outcome.description().figure(id);
    let bound = if figure.is_share() {
        figure.rounded(limit.bound, 3)
    } else {
        trimmed(limit.bound, 3)
    };
    Some(format!("{sign} {bound}"))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Good,
    Caution,
    Bad,
}

impl Tone {
    pub fn sign(self) -> char {
        match self {
            Self::Good => '✓',
            Self::Caution => '!',
            Self::Bad => '✗',
        }
    }
}

/// Whether the limits hold, in one word or two.
pub fn brief_verdict(scenario: &Scenario, regimen: &Regimen) -> (Tone, &'static str) {
    if regimen.outcome.failure.is_some() {
        (Tone::Bad, "unsolved")
    } else if !regimen.outcome.feasible {
        (Tone::Bad, "broken")
    } else if !regimen.is_sound() {
        (Tone::Bad, "too risky")
    } else if regimen.outcome.late_breach().is_some() {
        (Tone::Caution, "break later")
    } else if scenario.cohort.safety.is_some() && regimen.safety.is_none() {
        (Tone::Caution, "unchecked")
    } else if scenario.description().limits.is_empty() {
        (Tone::Caution, "none set")
    } else if regimen.is_provisional() {
        (Tone::Caution, "unchecked")
    } else {
        (Tone::Good, "kept")
    }
}

/// Whether the limits hold, in sentences.
pub fn verdict(scenario: &Scenario, regimen: &Regimen) -> Vec<(Tone, String)> {
    let outcome = &regimen.outcome;
    let mut lines = Vec::new();
    if outcome.feasible {
        // For a real patient the probability says it all, once there is one.
        if scenario.data.is_none() || regimen.safety.is_none() {
            lines.push(holding(scenario, outcome));
        }
    } else if let Some(failure) = &outcome.failure {
        lines.push((Tone::Bad, format!("Infeasible: {failure}")));
    } else {
        lines.extend(
            outcome
                .breaches()
                .map(|limit| (Tone::Bad, breach(outcome, limit))),
        );
    }
    lines.extend(safety(scenario, regimen));
    lines
}

/// The same for one simulated patient, whose `course` has every figure.
pub fn patient_verdict(scenario: &Scenario, course: &Course) -> (Tone, String) {
    let Some(figures) = &course.figures else {
        return (
            Tone::Bad,
            "The model cannot be solved in this patient".to_owned(),
        );
    };
    let description = scenario.description();
    let broken = description
        .patient_limits()
        .filter(|limit| !limit.holds(figures[limit.figure.0]));
    let broken: Vec<&str> = broken
        .map(|limit| description.figure(limit.figure).label.as_str())
        .collect();
    if !broken.is_empty() {
        (
            Tone::Bad,
            format!("This patient breaks a limit: {}", broken.join(", ")),
        )
    } else if description.limit_groups.is_empty() {
        (Tone::Caution, format!("{NO_LIMITS} for one patient"))
    } else {
        (Tone::Good, "This patient keeps the limits".to_owned())
    }
}

/// In how much of the cohort they hold.
pub fn cohort_verdict(kept: Kept) -> (Tone, String) {
    let share = chance(kept.share);
    if kept.share >= USUAL_SAFETY {
        (Tone::Good, format!("And in {share} of a cohort"))
    } else {
        (Tone::Caution, format!("But in only {share} of a cohort"))
    }
}

fn holding(scenario: &Scenario, outcome: &Outcome) -> (Tone, String) {
    if scenario.description().limits.is_empty() {
        return (Tone::Caution, NO_LIMITS.to_owned());
    }
    let watched = scenario.treatment().watched();
    if let Some(limit) = outcome.late_breach()
        && let Some(late) = &limit.late_breach
    {
        let words = beyond(
            limit,
            &late.subject,
            [outcome[late.figure], limit.bound],
            "",
        );
        return (
            Tone::Caution,
            format!("Limits hold only to day {watched}: {words}"),
        );
    }
    let in_doubt = outcome.breaches().count() > 0;
    let caveat = if in_doubt {
        ", within the solver's accuracy"
    } else {
        ""
    };
    let description = scenario.description();
    let is_on_statistic = |limit: &Limit| description.figure(limit.figure).is_statistic;
    let whom = match &scenario.data {
        _ if description.limits.iter().all(is_on_statistic) => " in the cohort",
        Some(_) => " in the fitted patient",
        None => " in the typical patient",
    };
    (
        Tone::Good,
        format!("Limits hold to day {watched}{whom}{caveat}"),
    )
}

fn breach(outcome: &Outcome, limit: &Limit) -> String {
    let day = limit
        .day
        .map(|day| format!(" on day {}", outcome[day].floor()));
    let sides = match limit.sides {
        Some(sides) => sides.map(|side| outcome[side]),
        None => [outcome[limit.figure], limit.bound],
    };
    let words = beyond(limit, &limit.subject, sides, &day.unwrap_or_default());
    format!("Infeasible: {words}")
}

/// Says where a value lies, with as many digits as it takes to tell it from the bound.
fn beyond(limit: &Limit, subject: &str, [value, bound]: [f64; 2], when: &str) -> String {
    const MOST_DIGITS: usize = 12;
    let differ = |&digits: &usize| significant(value, digits) != significant(bound, digits);
    let digits = (3..MOST_DIGITS).find(differ).unwrap_or(MOST_DIGITS);
    format!(
        "{subject} {}{when}, {} {} of {}",
        trimmed(value, digits),
        limit.side.beyond(),
        limit.bound_name,
        trimmed(bound, digits)
    )
}

fn safety(scenario: &Scenario, regimen: &Regimen) -> Option<(Tone, String)> {
    let wanted = scenario.cohort.safety?;
    let Some(safety) = regimen.safety else {
        let unchecked = match scenario.data {
            Some(_) => "Its probability is not checked yet",
            None => "Not checked on fresh patients",
        };
        return regimen
            .outcome
            .feasible
            .then(|| (Tone::Caution, unchecked.to_owned()));
    };
    if scenario.data.is_some() {
        return Some(probability(scenario, regimen, safety, wanted));
    }
    let patients = grouped(safety.patients as u64);
    let text = format!(
        "Safe in {} of {patients} patients",
        percent(safety.safe_share)
    );
    if safety.enough {
        return Some((Tone::Good, text));
    }
    let wanted = percent(wanted);
    Some((
        Tone::Bad,
        format!("{text}, short of the cohort's safety of {wanted}"),
    ))
}

/// For each group of limits, its label and the share of the cohort who keep it.
fn limit_shares(scenario: &Scenario, regimen: &Regimen) -> Vec<(String, f64)> {
    let groups = scenario.description().limit_groups.iter();
    groups
        .filter_map(|group| Some((in_words(&group.key), *regimen.limit_shares.get(&group.key)?)))
        .collect()
}

fn probability(
    scenario: &Scenario,
    regimen: &Regimen,
    safety: Safety,
    wanted: f64,
) -> (Tone, String) {
    let mut text = format!("{} likely to keep the limits", chance(safety.safe_share));
    let shares = limit_shares(scenario, regimen);
    if shares.len() > 1 {
        let each = |(limit, share): &(String, f64)| format!("{limit} {}", chance(*share));
        text = format!(
            "{text} ({})",
            shares.iter().map(each).collect::<Vec<_>>().join(", ")
        );
    }
    if safety.enough {
        return (Tone::Good, text);
    }
    let link = if safety.safe_share < wanted {
        "below"
    } else {
        "not surely"
    };
    let wanted = trimmed(100.0 * wanted, 4);
    (Tone::Bad, format!("{text}, {link} the {wanted}% asked for"))
}

//! What a first scenario for a model is likely to be about, told from the model's names and from its data.

use super::survey::{Habit, Survey};
use crate::model::equations::definition::{Definition, State};
use crate::model::equations::graph::{Formulas, Node, Symbol};
use crate::scenario::format2::names::is_like_a_dose;

/// A name that starts with one of these, in any case, is taken for that. The first fits best.
const TUMOR: [&str; 5] = ["tumor", "tumour", "sld", "lesion", "tum"];
const BLOOD: [&str; 7] = ["anc", "neutro", "wbc", "leuko", "platelet", "plt", "circ"];

pub struct Guess<'d> {
    pub target: Target<'d>,
    /// If the data show it.
    pub habit: Option<Habit>,
    pub tumor: Option<&'d str>,
    /// A count of blood cells.
    pub blood: Option<&'d str>,
    /// The first other output, or else what gets the drug.
    pub exposure: &'d str,
}

/// Where the drug goes.
#[derive(Clone, Copy)]
pub enum Target<'d> {
    State(&'d State),
    Covariate(&'d str),
}

impl<'d> Guess<'d> {
    /// Nothing if the model has no place for a dose.
    pub fn of(definition: &'d Definition, survey: &Survey) -> Option<Self> {
        let (target, habit) = target(definition, survey)?;
        let tumor = named_like(&TUMOR, definition);
        let blood = named_like(&BLOOD, definition);
        let other = outputs(definition).find(|&name| ![tumor, blood].contains(&Some(name)));
        let fallback = match target {
            Target::State(state) => {
                &state_named("central", &definition.states)
                    .unwrap_or(state)
                    .name
            }
            Target::Covariate(name) => {
                let of_outputs = definition.endpoints.iter().map(|endpoint| &endpoint.name);
                of_outputs
                    .chain(definition.states.iter().map(|state| &state.name))
                    .next()
                    .map_or(name, String::as_str)
            }
        };
        Some(Self {
            target,
            habit,
            tumor,
            blood,
            exposure: other.unwrap_or(fallback),
        })
    }

    pub fn set_covariate(&self) -> Option<&'d str> {
        match self.target {
            Target::Covariate(name) => Some(name),
            Target::State(_) => None,
        }
    }
}

fn target<'d>(definition: &'d Definition, survey: &Survey) -> Option<(Target<'d>, Option<Habit>)> {
    let states = &definition.states;
    if let Some(&(place, habit)) = survey.into_states.first() {
        return Some((Target::State(&states[place]), Some(habit)));
    }
    let like_doses = || {
        definition
            .covariates
            .iter()
            .filter(|name| is_like_a_dose(name))
    };
    let as_covariate = |name: &'d String| {
        (
            Target::Covariate(name),
            survey.as_covariates.get(name).copied(),
        )
    };
    if let Some(name) = like_doses().find(|&name| survey.as_covariates.contains_key(name)) {
        return Some(as_covariate(name));
    }
    let is_occasion = |name: &&String| {
        definition
            .occasions
            .as_ref()
            .is_some_and(|occasions| occasions.covariate == **name)
    };
    let mut switching = definition
        .covariates
        .iter()
        .filter(|name| survey.switching.contains(name) && !is_occasion(name));
    if let Some(name) = switching.next() {
        return Some(as_covariate(name));
    }
    let has_dosing = |state: &&State| state.properties().iter().any(|(_, node)| node.is_some());
    let state = states
        .iter()
        .find(has_dosing)
        .or_else(|| state_named("depot", states))
        .or_else(|| state_named("central", states));
    match (state, like_doses().next()) {
        (None, Some(name)) if !waits_for_a_dose(definition) || survey.follow_up.is_some() => {
            Some(as_covariate(name))
        }
        _ => Some((Target::State(state.or(states.first())?), None)),
    }
}

/// Whether the first state stays empty unless it gets a dose, as a drug's does.
fn waits_for_a_dose(definition: &Definition) -> bool {
    let Some(first) = definition.states.first() else {
        return false;
    };
    let mut graph = definition.graph.clone();
    let zero = graph.constant(0.0);
    let is_empty = |state: usize| definition.states[state].initial == zero;
    let inflow = graph.substitute(&[first.derivative], |symbol| {
        matches!(symbol, Symbol::State(state) if is_empty(state)).then_some(zero)
    });
    is_empty(0) && Formulas::new(&graph, &inflow).evaluate(|_| 1.0)[0] == 0.0
}

/// The likeliest unit of time of a control stream, which has no place to state it.
pub fn time_unit(text: &str, guess: &Guess, survey: &Survey) -> &'static str {
    const USUAL_HOURS: [f64; 8] = [8.0, 12.0, 24.0, 48.0, 168.0, 336.0, 504.0, 672.0];
    const USUAL_DAYS: [f64; 4] = [7.0, 14.0, 21.0, 28.0];
    const HINTS: [(&str, &[&str]); 4] = [
        ("minute", &["/min", "minutes"]),
        ("week", &["/week", "/wk", "in weeks"]),
        ("day", &["/day", "/d)", "/d]", "in days", "(day", "[day"]),
        ("hour", &["/h", "hours", "(h)", "(hr", "[h"]),
    ];
    /// A tumor or a blood count is followed for more hours than this.
    const LONGEST_IN_DAYS: f64 = 150.0;
    let interval = guess
        .habit
        .and_then(|habit| habit.interval)
        .map_or(0.0, f64::round);
    let comments = text
        .lines()
        .filter_map(|line| Some(line.split_once(';')?.1.to_lowercase()))
        .collect::<Vec<_>>()
        .join("\n");
    let counted = HINTS.map(|(unit, hints)| {
        (
            hints
                .iter()
                .map(|hint| comments.matches(hint).count())
                .sum::<usize>(),
            unit,
        )
    });
    let is_slow = guess.tumor.or(guess.blood).is_some()
        || ["tumo", "tgi"]
            .iter()
            .any(|word| text.to_lowercase().contains(word));
    match counted.into_iter().max_by_key(|&(count, _)| count) {
        _ if USUAL_HOURS.contains(&interval) => "hour",
        _ if is_slow
            && survey
                .follow_up
                .is_some_and(|time| time > 10.0 * LONGEST_IN_DAYS) =>
        {
            "hour"
        }
        Some((1.., unit)) => unit,
        _ if USUAL_DAYS.contains(&interval)
            || (is_slow && survey.follow_up.is_some_and(|time| time < LONGEST_IN_DAYS)) =>
        {
            "day"
        }
        _ => "hour",
    }
}

fn state_named<'d>(name: &str, states: &'d [State]) -> Option<&'d State> {
    states
        .iter()
        .find(|state| state.name.eq_ignore_ascii_case(name))
}

fn varies(node: Node, definition: &Definition) -> bool {
    !definition.graph.is_of_patient(node)
}

fn outputs(definition: &Definition) -> impl Iterator<Item = &str> {
    let endpoints = definition.endpoints.iter();
    let varying = endpoints.filter(|endpoint| {
        varies(endpoint.prediction, definition)
            && !endpoint.is_likelihood()
            && endpoint.antilog.is_none()
    });
    varying.map(|endpoint| endpoint.name.as_str())
}

/// Outputs come before states, and states before other variables, which may be rates.
fn named_like<'d>(beginnings: &[&str], definition: &'d Definition) -> Option<&'d str> {
    let mut names: Vec<&str> = outputs(definition).collect();
    names.extend(definition.states.iter().map(|state| state.name.as_str()));
    let variables = definition.variables.iter();
    let varying = variables.filter(|&(_, &node)| varies(node, definition));
    names.extend(varying.map(|(name, _)| name.as_str()));
    beginnings.iter().find_map(|beginning| {
        let mut names = names.iter().copied();
        names.find(|name| name.to_lowercase().starts_with(beginning))
    })
}

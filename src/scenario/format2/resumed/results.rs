//! A real patient's measurements as the results of a protocol's tests.

use crate::files::printable;
use crate::model::equations::graph::{Known, Symbol};
use crate::model::equations::protocol::{Past, Protocol, Test};
use crate::model::equations::specification::Specification;
use crate::model::{Censoring, Observation};

/// A value beyond a limit of quantification counts as this share beyond it.
const JUST_BEYOND: f64 = 1e-6;

/// For each test, the days and the values of its results. `past` has the cycles.
pub fn read(
    specification: &Specification,
    protocol: &Protocol,
    past: &Past,
    observations: &[Observation],
    warnings: &mut Vec<String>,
) -> Vec<Vec<(f64, f64)>> {
    let used = protocol.graph.symbols_in(&protocol.of_visits());
    let mut all = Vec::new();
    for (place, test) in protocol.tests.iter().enumerate() {
        let mut endpoints = specification.definition.endpoints.iter();
        let endpoint = endpoints.position(|endpoint| endpoint.prediction == test.of);
        let is_of_test = |observation: &&Observation| {
            observation.is_used && Some(observation.endpoint) == endpoint
        };
        let mut reader = Reader {
            test,
            past,
            today: f64::from(specification.history.today()),
            observations: observations.iter().filter(is_of_test).collect(),
            needs_first: used.contains(&Symbol::Known(Known::FirstTest(place))),
            warnings: Vec::new(),
        };
        if endpoint.is_none() {
            reader.warn(&format!(
                "is of {}, which has no error model, so the data cannot hold its results. The rules \
                 go by the model, and not by this patient's tests.",
                test.variable
            ));
        }
        all.push(match test.day {
            Some(day) => reader.within_cycles(f64::from(day)),
            None => reader.at_visits(),
        });
        if reader.needs_first || used.contains(&Symbol::Known(Known::Test(place))) {
            warnings.append(&mut reader.warnings);
        }
    }
    all
}

/// Of one test.
struct Reader<'a> {
    test: &'a Test,
    past: &'a Past,
    today: f64,
    /// Those of its output, in order of time.
    observations: Vec<&'a Observation>,
    /// Whether a formula asks for its first result.
    needs_first: bool,
    warnings: Vec<String>,
}

impl<'a> Reader<'a> {
    fn warn(&mut self, predicate: &str) {
        self.warnings.push(format!(
            "The test `{}` {predicate}",
            printable(&self.test.name)
        ));
    }

    /// From the baseline on, which is the last one up to the first cycle.
    fn at_visits(&mut self) -> Vec<(f64, f64)> {
        let Some(first_cycle) = self.past.cycles.first() else {
            // With no cycle yet, an old result would pass for the first.
            let visit = f64::from(self.past.next_visit(0));
            let latest = self.observations.last().copied();
            let recent = latest.filter(|latest| visit - latest.day.floor() <= self.past.leeway);
            return Vec::from_iter(recent.map(|recent| self.latest_result(recent)));
        };
        let is_before =
            |observation: &&Observation| observation.day.floor() <= first_cycle.day as f64;
        let before = self.observations.partition_point(is_before);
        if before == 0 && self.needs_first {
            self.warn("has no result from before the first dose, so first() takes a later one. Add the baseline.");
        }
        let mut results: Vec<_> = self.observations[before.saturating_sub(1)..]
            .iter()
            .map(|&each| result(each))
            .collect();
        if let Some(&latest) = self.observations.last()
            && self.today - latest.day.floor() <= self.past.leeway
        {
            results.pop();
            results.push(self.latest_result(latest));
        }
        results
    }

    /// One for each cycle in which it has been due, so many `days` in, and was taken. If the latest was
    /// not, that result is NaN: an older one would make a rule act twice on one finding.
    fn within_cycles(&mut self, days: f64) -> Vec<(f64, f64)> {
        let starts = self.past.cycles.iter().map(|cycle| cycle.day as f64);
        let starts: Vec<f64> = starts.filter(|start| start + days <= self.today).collect();
        let Some((&latest, earlier)) = starts.split_last() else {
            return Vec::new();
        };
        if self.needs_first && self.nearest(starts[0], days).is_none() {
            self.warn("has no result in the first cycle, so first() takes a later one.");
        }
        let mut results: Vec<_> = earlier
            .iter()
            .filter_map(|&start| self.nearest(start, days))
            .map(result)
            .collect();
        let due = latest + days;
        match self.nearest(latest, days) {
            Some(taken) => {
                if taken.day.floor() != due {
                    self.warn_of_stand_in(taken, due);
                }
                results.push(self.latest_result(taken));
            }
            // It can still be taken today.
            None if due == self.today => {}
            None => {
                self.warn(&format!("was due on day {due}, and the data have no result near that day, so no rule acts on it."));
                results.push((due, f64::NAN));
            }
        }
        results
    }

    /// With the nearest result on the other side of the day on which it was `due`, if there is one.
    fn warn_of_stand_in(&mut self, taken: &Observation, due: f64) {
        let mut all = self.observations.iter();
        let opposite = if taken.day < due {
            all.find(|other| other.day > due)
        } else {
            all.rfind(|other| other.day < due)
        };
        let near =
            opposite.filter(|other| (other.day.floor() - due).abs() <= 2.0 * self.past.leeway);
        let shown = |each: &Observation| Censoring::shown(each.value, each.censoring);
        let doubt = near.map_or(String::new(), |other| {
            format!(" On day {} it was {}.", other.day.floor(), shown(other))
        });
        self.warn(&format!(
            "was due on day {due}, and the result of day {} stands for it, which was {}.{doubt}",
            taken.day.floor(),
            shown(taken)
        ));
    }

    /// The measurement that stands for a test so many `days` into the cycle that began at `start`.
    fn nearest(&self, start: f64, days: f64) -> Option<&'a Observation> {
        let distance = |observation: &Observation| (observation.day.floor() - start - days).abs();
        let is_near = |observation: &&Observation| {
            distance(observation) <= self.past.leeway
                && (observation.day.floor() > start || days == 0.0)
        };
        let near = self.observations.iter().copied().rev().filter(is_near);
        near.min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// One that the next visit may go by.
    fn latest_result(&mut self, observation: &Observation) -> (f64, f64) {
        let shown = Censoring::shown(observation.value, observation.censoring);
        let day = observation.day.floor();
        let differs =
            |other: &&Observation| other.day.floor() == day && other.value != observation.value;
        if self.observations.iter().any(differs) {
            self.warn(&format!(
                "has results that differ on day {day}, and the rules go by the last, {shown}."
            ));
        }
        if observation.censoring.is_some() {
            self.warn(&format!(
                "was {shown} on day {day}, and the rules take it as only just so."
            ));
        }
        result(observation)
    }
}

fn result(observation: &Observation) -> (f64, f64) {
    let beyond = JUST_BEYOND * observation.value.abs();
    let value = match observation.censoring {
        Some(Censoring::Below) => observation.value - beyond,
        Some(Censoring::Above) => observation.value + beyond,
        None => observation.value,
    };
    (observation.day, value)
}

//! A protocol as its scenario states it, with its formulas in a graph of their own.

use std::collections::HashMap;

use smallvec::SmallVec;

use super::choice::Choice;
use super::past::Past;
use crate::model::Treatment;
use crate::model::equations::graph::{Formulas, Graph, Known, Node, Symbol};
use crate::number::written;

/// Of one patient.
pub const MAX_VISITS: u32 = 2000;
/// The most that a number of days, of cycles or of repeats may be.
const MAX_WHOLE: f64 = 20_000.0;

#[derive(Clone, Debug)]
pub struct Protocol {
    pub graph: Graph,
    /// Each formula as it was written.
    pub texts: HashMap<Node, String>,
    pub choices: Vec<Choice>,
    pub tests: Vec<Test>,
    pub rules: Vec<Rule>,
    /// These three, and the rules' delays, follow from the choices alone.
    pub every: Node,
    pub cycles: Option<Node>,
    /// For each drug: how often a dose is given, its days within a cycle, and its first dose.
    pub times: Vec<Node>,
    pub days: Vec<Vec<u32>>,
    pub start: Vec<Node>,
    pub past: Past,
}

#[derive(Clone, Debug)]
pub struct Test {
    pub name: String,
    /// What it measures: as it is written, and in the model's graph.
    pub variable: String,
    pub of: Node,
    pub error: Option<TestError>,
    /// Within each cycle. Without one, it is taken at each visit.
    pub day: Option<u32>,
}

#[derive(Clone, Copy, Debug)]
pub struct TestError {
    /// A place among the model's endpoints.
    pub endpoint: usize,
    /// In the model's graph. It is of the logarithm, if the error is log-normal.
    pub standard_deviation: Node,
    pub is_log_normal: bool,
    /// That of the exponent in a further, log-normal factor.
    pub exponent: Option<Node>,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub when: Node,
    pub stops: bool,
    pub delay: Option<Node>,
    /// For each drug.
    pub skips: Vec<bool>,
    pub doses: Vec<Option<Node>>,
}

impl Rule {
    pub fn ends_visit(&self) -> bool {
        self.stops || self.delay.is_some()
    }

    /// Whether it does nothing at a visit at which an `earlier` rule holds.
    pub fn yields_to(&self, earlier: &Self) -> bool {
        let mut doses = self.doses.iter().zip(&earlier.doses);
        let is_overruled = doses.all(|(dose, first)| dose.is_none() || first.is_some());
        earlier.ends_visit() || (is_overruled && !self.ends_visit() && !self.skips.contains(&true))
    }
}

/// The whole numbers that the choices give a protocol.
#[derive(Clone, Debug, PartialEq)]
pub struct Timetable {
    pub every: u32,
    pub cycles: Option<u32>,
    /// For each drug.
    pub times: SmallVec<[u32; 4]>,
    /// For each rule, or 0 if it has none.
    pub delays: Vec<u32>,
}

impl Protocol {
    /// The formulas that follow from the choices alone, each with its key.
    pub fn of_timetable(&self) -> Vec<(String, Node)> {
        let mut all = vec![("protocol.every".to_owned(), self.every)];
        all.extend(
            self.cycles
                .map(|cycles| ("protocol.cycles".to_owned(), cycles)),
        );
        for (drug, &times) in self.times.iter().enumerate() {
            all.push((format!("drugs[{drug}].repeat.times"), times));
        }
        for (place, rule) in self.rules.iter().enumerate() {
            all.extend(
                rule.delay
                    .map(|delay| (format!("protocol.rules[{place}].delay"), delay)),
            );
        }
        all
    }

    /// The formulas that are evaluated at each visit.
    pub fn of_visits(&self) -> Vec<Node> {
        let mut formulas = self.start.clone();
        for rule in &self.rules {
            formulas.push(rule.when);
            formulas.extend(rule.doses.iter().flatten());
        }
        formulas
    }

    /// Whether a real patient's visit on `day` goes by a test that is still to be taken.
    pub fn awaits_tests(&self, day: u32, today: u32, waited_since: Option<i64>) -> bool {
        let past = &self.past;
        self.tests.iter().enumerate().any(|(place, test)| {
            let due = match (test.day, past.cycles.last()) {
                (None, _) => i64::from(day),
                (Some(days), Some(cycle)) => cycle.day + i64::from(days),
                (Some(_), None) => return false,
            };
            let is_to_come = (i64::from(today)..=i64::from(day)).contains(&due);
            let waited_since = waited_since.filter(|_| test.day.is_none());
            is_to_come && past.result_for(place, due as f64, waited_since).is_none()
        })
    }

    /// Whether a real patient has a result on `day` of a test that is taken at visits.
    pub fn was_visit(&self, day: i64) -> bool {
        let tests = self.tests.iter().zip(&self.past.results);
        let mut results = tests
            .filter(|(test, _)| test.day.is_none())
            .flat_map(|(_, results)| results);
        results.any(|&(taken, _)| taken.floor() as i64 == day)
    }

    /// A real patient's first and latest result of a test, as a visit on `day` knew them. The latest
    /// is NaN unless it was taken for that visit, or in the cycle that began on the day `before`.
    pub fn results_known(&self, test: usize, day: i64, before: Option<i64>) -> [f64; 2] {
        let [from, to] = match (self.tests[test].day, before) {
            (None, _) => [day - self.past.leeway as i64, day],
            (Some(_), None) => return [f64::NAN; 2],
            (Some(0), Some(before)) => [before, day - 1],
            (Some(_), Some(before)) => [before + 1, day],
        };
        let results = self.past.results[test].iter();
        let mut known = results.filter(|(taken, _)| taken.floor() as i64 <= to);
        let first = known.clone().find(|(_, value)| !value.is_nan());
        let latest = known
            .next_back()
            .filter(|(taken, _)| taken.floor() as i64 >= from);
        [first, latest].map(|result| result.map_or(f64::NAN, |&(_, value)| value))
    }

    /// The error gives the key of a formula that comes out wrong, and says how.
    pub fn timetable(&self, choices: &[f64]) -> Result<Timetable, (String, String)> {
        let (keys, nodes): (Vec<String>, Vec<Node>) = self.of_timetable().into_iter().unzip();
        let values = Formulas::new(&self.graph, &nodes).evaluate(|symbol| match symbol {
            Symbol::Known(Known::Choice(place)) => choices[place],
            _ => f64::NAN,
        });
        let mut wholes = Vec::new();
        for (key, value) in keys.into_iter().zip(values) {
            let is_whole = (value - value.round()).abs() < 1e-9;
            if !is_whole || !(1.0..=MAX_WHOLE).contains(&value.round()) {
                let problem = format!(
                    "is {}; it must be a whole number from 1 to {MAX_WHOLE}",
                    written(value)
                );
                return Err((key, problem));
            }
            wholes.push(value.round() as u32);
        }
        let mut wholes = wholes.into_iter();
        let mut next = || wholes.next().unwrap_or(0);
        Ok(Timetable {
            every: next(),
            cycles: self.cycles.map(|_| next()),
            times: self.times.iter().map(|_| next()).collect(),
            delays: self
                .rules
                .iter()
                .map(|rule| rule.delay.map_or(0, |_| next()))
                .collect(),
        })
    }

    /// The places of the choices that some formulas use.
    pub fn choices_in(&self, formulas: &[Node]) -> Vec<usize> {
        let choice = |symbol| match symbol {
            Symbol::Known(Known::Choice(place)) => Some(place),
            _ => None,
        };
        self.graph
            .symbols_in(formulas)
            .into_iter()
            .filter_map(choice)
            .collect()
    }

    /// The days on which the cycles to come would begin, if none were put off.
    pub fn cycle_days(&self, timetable: &Timetable, treatment: Treatment) -> Vec<u32> {
        let first = self.past.next_visit(timetable.every);
        let most = timetable
            .cycles
            .map_or(usize::MAX, |cycles| cycles as usize);
        let days = (first..=treatment.last_day).step_by(timetable.every as usize);
        days.take(most.saturating_sub(self.past.cycles.len()))
            .collect()
    }

    /// Whether any rule can leave a cycle without this drug.
    pub fn can_omit(&self, drug: usize) -> bool {
        self.rules.iter().any(|rule| rule.stops || rule.skips[drug])
    }
}

impl Timetable {
    /// The most that one patient can have.
    pub fn most_visits(&self, treatment: Treatment) -> u32 {
        let delays = self.delays.iter().copied().filter(|&days| days > 0);
        match delays.min() {
            Some(shortest) => treatment.last_day / shortest.min(self.every) + 1,
            None => (treatment.last_day / self.every + 1).min(self.cycles.unwrap_or(u32::MAX)),
        }
    }
}

//! A measurement outranks the model: the limits that a patient's latest measurements break, and
//! what that means for the next dose.

use std::cmp::Ordering;

use crate::files::printable;
use crate::fitting::Fit;
use crate::model::equations::definition::{Measure, Summary};
use crate::model::equations::graph::Node;
use crate::model::equations::specification::{Inequality, MeasuredBreach, Specification};
use crate::model::{Censoring, Observation, Side};
use crate::number::trimmed;
use crate::scenario::Record;
use crate::scenario::record::whole_day;

/// A measurement that breaks a limit rules out every dose up to so many days after it.
pub const VALID_DAYS: i64 = 3;
/// A dose that is held waits for a new measurement, so many days after that one. Saved plans take
/// their days from this and from [`VALID_DAYS`], so neither can change.
pub const RECHECK_DAYS: i64 = 7;

/// A value beyond a limit of quantification lies between these shares of that limit, or their
/// reciprocals.
const BEYOND_LIMIT: [f64; 2] = [1.0 - 1e-6, 1e-6];

pub struct Breach {
    /// The scenario's day of the measurement.
    pub day: i64,
    /// Its line in the data, and its endpoint.
    pub source: (usize, usize),
    /// Whether a dose must wait for it to end.
    pub holds_doses: bool,
    /// `anc was 0.9 on day 42, below the limit of 1.5`.
    pub finding: String,
    pub measured: MeasuredBreach,
}

/// The latest measurement of each output, held against the scenario's limits.
pub struct Latest<'a> {
    specification: &'a Specification,
    record: &'a Record,
    fit: &'a Fit,
    /// Of each output that has any, those of its latest time.
    observations: Vec<Observation>,
}

impl<'a> Latest<'a> {
    /// Among the observations that `counts`.
    pub fn of(
        specification: &'a Specification,
        record: &'a Record,
        fit: &'a Fit,
        counts: impl Fn(&Observation) -> bool,
    ) -> Self {
        let mut observations: Vec<Observation> = Vec::new();
        for observation in specification
            .definition
            .with_antilogs(&fit.observations)
            .into_iter()
            .filter(counts)
        {
            let is_outdated = |earlier: &Observation| {
                earlier.endpoint == observation.endpoint && earlier.day < observation.day
            };
            observations.retain(|earlier| !is_outdated(earlier));
            observations.push(observation);
        }
        Self {
            specification,
            record,
            fit,
            observations,
        }
    }

    pub fn breaches(&self) -> Vec<Breach> {
        let limits = self.specification.limits.iter();
        limits.filter_map(|limit| self.breach_of(limit)).collect()
    }

    /// A warning for each limit before a dose that bears on an output which was measured from the
    /// day `since` on, but that cannot be computed from measurements.
    pub fn unchecked(&self, since: i64) -> Vec<String> {
        let definition = &self.specification.definition;
        let mut warnings = Vec::new();
        for limit in &self.specification.limits {
            let measures = self.measures_in(limit);
            let bears_on_it = |observation: &&Observation| {
                let prediction = definition.endpoints[observation.endpoint].prediction;
                let shares_a_state = |(_, measure): &(usize, Measure)| matches!(measure, Measure::BeforeDoses { of } if definition.share_a_state(*of, prediction));
                self.day_of(observation) >= since && measures.iter().any(shares_a_state)
            };
            if let Some(observation) = self.observations.iter().find(bears_on_it)
                && self.sides(limit, observation, 1.0).is_none()
            {
                warnings.push(format!(
                    "{}. The limit `{}` does not follow from measurements alone, so check it \
                     yourself before the dose.",
                    self.reading(observation),
                    limit.name
                ));
            }
        }
        warnings
    }

    fn breach_of(&self, limit: &Inequality) -> Option<Breach> {
        let is_broken = |[left, right]: [f64; 2]| match limit.side {
            Side::AtLeast => left < right,
            Side::AtMost => left > right,
        };
        // A value beyond a limit of quantification must break it wherever it lies.
        let breaks = |observation: &&Observation| {
            self.is_on(limit, observation)
                && BEYOND_LIMIT
                    .iter()
                    .all(|&share| self.sides(limit, observation, share).is_some_and(is_broken))
        };
        let observation = self.observations.iter().rfind(breaks)?;
        let verdict = match self.sides(limit, observation, 1.0)? {
            [value, bound] if value == observation.value => past(limit.side, bound),
            [bound, value] if value == observation.value => past(limit.side.reversed(), bound),
            _ => format!("which breaks the limit `{}`", limit.name),
        };
        Some(Breach {
            day: self.day_of(observation),
            source: (observation.line, observation.endpoint),
            holds_doses: self.holds_doses(limit, observation),
            finding: format!("{}, {verdict}", self.reading(observation)),
            measured: MeasuredBreach {
                limit: limit.name.clone(),
                measures: self.measured(limit, observation, BEYOND_LIMIT[0])?,
            },
        })
    }

    /// A bound that holds at all times stops a dose only if the drugs move that output towards it.
    /// Holding them would not help a concentration that must stay up.
    fn holds_doses(&self, limit: &Inequality, observation: &Observation) -> bool {
        let moves = |direction| self.fit.moves_with_doses(observation.endpoint, direction);
        self.measures_in(limit)
            .iter()
            .any(|(_, measure)| match measure {
                Measure::BeforeDoses { .. } => true,
                Measure::Over {
                    summary: Summary::Lowest,
                    ..
                } => moves(Ordering::Less),
                Measure::Over {
                    summary: Summary::Highest,
                    ..
                } => moves(Ordering::Greater),
                _ => false,
            })
    }

    /// Each with its place among the definition's.
    fn measures_in(&self, limit: &Inequality) -> Vec<(usize, Measure)> {
        self.specification
            .definition
            .measures_in(&[limit.left, limit.right])
    }

    /// The expression that a measure bounds at the present time, if it does.
    fn bounded_now(&self, measure: Measure) -> Option<Node> {
        let graph = &self.specification.definition.graph;
        let now = self.specification.history.now;
        let day = |node| self.specification.typical.evaluate(graph, node);
        match measure {
            Measure::BeforeDoses { of } => Some(of),
            Measure::Over {
                summary: Summary::Lowest | Summary::Highest,
                of,
                span,
            } if span.is_none_or(|[from, to]| (day(from)..=day(to)).contains(&now)) => Some(of),
            _ => None,
        }
    }

    /// Whether a limit is written in terms of the output that was measured.
    fn is_on(&self, limit: &Inequality, observation: &Observation) -> bool {
        let definition = &self.specification.definition;
        let measures = self.measures_in(limit).into_iter();
        let bounded: Vec<Node> = measures
            .filter_map(|(_, measure)| self.bounded_now(measure))
            .collect();
        let prediction = definition.endpoints[observation.endpoint].prediction;
        definition.graph.needed_by(&bounded).contains(&prediction)
    }

    /// The value of each measure in a limit, with the measurements in place of the model's outputs.
    /// Of several at one time, `chosen` counts. One beyond a limit is taken `share` beyond it.
    fn measured(
        &self,
        limit: &Inequality,
        chosen: &Observation,
        share: f64,
    ) -> Option<Vec<(usize, f64)>> {
        let definition = &self.specification.definition;
        let mut graph = definition.graph.clone();
        let mut replacements = Vec::new();
        for observation in [chosen].into_iter().chain(&self.observations) {
            let value = match observation.censoring {
                Some(Censoring::Below) => observation.value * share,
                Some(Censoring::Above) => observation.value / share,
                None => observation.value,
            };
            let prediction = definition.endpoints[observation.endpoint].prediction;
            replacements.push((prediction, graph.constant(value)));
        }
        let replacement = |node, _| {
            let found = replacements.iter().find(|&&(output, _)| output == node);
            found.map(|&(_, value)| value)
        };
        let mut values = Vec::new();
        for (place, measure) in self.measures_in(limit) {
            let node = graph.rewrite(&[self.bounded_now(measure)?], replacement)[0];
            if !graph.is_of_patient(node) {
                return None;
            }
            values.push((place, self.specification.typical.evaluate(&graph, node)));
        }
        Some(values)
    }

    fn sides(&self, limit: &Inequality, chosen: &Observation, share: f64) -> Option<[f64; 2]> {
        let measures = self.measured(limit, chosen, share)?;
        Some(
            [limit.left, limit.right].map(|side| self.specification.evaluate_with(side, &measures)),
        )
    }

    fn day_of(&self, observation: &Observation) -> i64 {
        let origin = self.specification.history.origin;
        whole_day(observation.day + origin) - whole_day(origin)
    }

    /// `anc was 0.9 on day 42 (2026-02-16)`.
    fn reading(&self, observation: &Observation) -> String {
        let origin = self.specification.history.origin;
        format!(
            "{} was {} on {}",
            printable(&self.specification.definition.endpoints[observation.endpoint].name),
            Censoring::shown(observation.value, observation.censoring),
            self.record
                .day_with_date(self.day_of(observation) as f64, origin)
        )
    }
}

fn past(side: Side, bound: f64) -> String {
    format!("{} the limit of {}", side.beyond(), trimmed(bound, 4))
}

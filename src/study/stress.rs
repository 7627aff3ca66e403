//! One regimen in a cohort: the spread of its course, how often it crosses a limit, and what
//! decides that.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use indexmap::IndexMap;
use serde::{Serialize, Serializer};

use crate::model::{Batch, Description, Evaluator, Patient, Task};
use crate::numerics::statistics::{correlation, quantiles, ranks, wilson};
use crate::planning::{Simulator, Threads};
use crate::scenario::{Regimen, Scenario};

/// The bands have at most this many days, and come from at most this many patients, which bounds
/// their memory.
const BAND_DAYS: u32 = 150;
const BAND_PATIENTS: usize = 5000;
const SHARES: [f64; 3] = [0.05, 0.5, 0.95];
/// Each parameter is held against so many figures: a benefit and a harm.
pub const CORRELATED: usize = 2;

/// The 5th, 50th and 95th percentiles.
pub type Spread = [f64; 3];

/// Values under the model's names. In a file of format 1 they stand among the fixed keys. Later
/// formats have names of the user's, which get a table of their own.
#[derive(Clone)]
pub struct Named<T> {
    table: Option<&'static str>,
    by_key: IndexMap<String, T>,
}

impl<T> Named<T> {
    fn new(scenario: &Scenario, table: &'static str, by_key: IndexMap<String, T>) -> Self {
        Self {
            table: (scenario.format() > 1).then_some(table),
            by_key,
        }
    }

    pub fn values(&self) -> impl Iterator<Item = &T> {
        self.by_key.values()
    }
}

impl<T: Serialize> Serialize for Named<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.table {
            Some(table) => serializer.collect_map([(table, &self.by_key)]),
            None => self.by_key.serialize(serializer),
        }
    }
}

#[derive(Clone, Serialize)]
pub struct Stress {
    pub patients: usize,
    /// Those who cross any limit within the watched period, or have failed.
    pub crossing: usize,
    /// Those in whom the model could not be solved, and who are in no spread or band. Format 1 has
    /// no such key.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failed: Option<usize>,
    pub crossing_share: f64,
    /// Wilson's 95% interval for that share.
    pub confidence_interval: [f64; 2],
    /// Those who cross a limit of each group, by its key.
    #[serde(flatten)]
    pub crossing_by_group: Named<usize>,
    /// Of each figure that is listed for a cohort, by its key.
    #[serde(flatten)]
    pub spreads: Named<Spread>,
    /// The parameters that vary, the one that matters most first.
    pub influences: Vec<Influence>,
    pub bands: Bands,
}

#[derive(Clone, Serialize)]
pub struct Influence {
    pub parameter: String,
    /// Spearman's rank correlation with the first two of those figures, the harm first.
    #[serde(flatten)]
    pub correlations: Named<f64>,
}

#[derive(Clone, Serialize)]
pub struct Bands {
    pub day: Vec<f64>,
    /// Of each main output on each day, by its key.
    #[serde(flatten)]
    pub outputs: Named<Vec<Spread>>,
}

/// What becomes of one patient.
struct PatientOutcome {
    /// Whether the solution failed. Nothing else is then known.
    failed: bool,
    /// Those that are listed for a cohort.
    figures: Vec<f64>,
    /// For each group of limits, whether one is crossed.
    crossed: Vec<bool>,
    /// Day by day, each main output. Empty for a patient who does not count for the bands.
    course: Vec<f64>,
}

impl PatientOutcome {
    fn in_lane(description: &Description, batch: &Batch, lane: usize, in_bands: bool) -> Self {
        let mut crossed = vec![false; description.limit_groups.len()];
        for limit in &description.limits {
            if let Some(group) = limit.group {
                crossed[group] |= !limit.holds(batch.figures[limit.figure.0][lane]);
            }
        }
        let listed = description.listings.cohort.iter();
        Self {
            failed: batch.failed[lane],
            figures: listed.map(|id| batch.figures[id.0][lane]).collect(),
            crossed,
            course: if in_bands {
                batch.outputs.lane(lane).collect()
            } else {
                Vec::new()
            },
        }
    }
}

/// `progress` is told the share of patients who are done.
pub fn stress(
    scenario: &Scenario,
    regimen: &Regimen,
    patients: &[Patient],
    threads: Threads,
    progress: &(dyn Fn(f64) + Sync),
) -> Stress {
    let description = scenario.description();
    let doses = regimen.infusions(scenario);
    let amounts: Vec<f64> = doses.iter().map(|dose| dose.amount).collect();
    let watched = scenario.treatment().watched() as u32;
    let days = (0..watched).step_by(watched.div_ceil(BAND_DAYS) as usize);
    let simulator = Simulator::of_courses(scenario, &doses, days);

    let done = AtomicUsize::new(0);
    let follow = |evaluator: &dyn Evaluator, bound: Range<usize>| -> Vec<PatientOutcome> {
        let mut batch = simulator.batch();
        batch.give_all(&amounts);
        evaluator.evaluate(Task::Course, &mut batch);
        let before = done.fetch_add(bound.len(), Ordering::Relaxed);
        progress(before as f64 / patients.len() as f64);
        let outcome = |(lane, patient)| {
            PatientOutcome::in_lane(description, &batch, lane, patient < BAND_PATIENTS)
        };
        bound.enumerate().map(outcome).collect()
    };
    let outcomes = simulator.across(patients, threads, follow);
    let outcomes: Vec<PatientOutcome> = outcomes.into_iter().flatten().collect();

    // A limit on the doses alone is broken in every patient or in none.
    let too_much = regimen
        .outcome
        .breaches()
        .any(|limit| limit.group.is_none());
    let crosses =
        |outcome: &&PatientOutcome| too_much || outcome.failed || outcome.crossed.contains(&true);
    let crossing = outcomes.iter().filter(crosses).count();
    let both = patients.iter().zip(outcomes);
    let (solved, outcomes): (Vec<&Patient>, Vec<PatientOutcome>) =
        both.filter(|(_, outcome)| !outcome.failed).unzip();

    let figures = figures(description, &outcomes);
    let mut spreads = IndexMap::new();
    for (key, values) in &figures {
        spreads.insert(key.clone(), spread(values.iter().copied()));
    }
    Stress {
        patients: patients.len(),
        crossing,
        failed: (scenario.format() > 1).then_some(patients.len() - solved.len()),
        crossing_share: crossing as f64 / patients.len() as f64,
        confidence_interval: wilson(crossing, patients.len()),
        crossing_by_group: Named::new(
            scenario,
            "limits",
            crossing_by_group(description, &outcomes),
        ),
        spreads: Named::new(scenario, "figures", spreads),
        influences: influences(scenario, &solved, &figures),
        bands: bands(scenario, &simulator.period_ends, &outcomes),
    }
}

/// Of the values that there are. With none, it is NaN.
fn spread(values: impl Iterator<Item = f64>) -> Spread {
    let mut values: Vec<f64> = values.filter(|value| !value.is_nan()).collect();
    if values.is_empty() {
        return [f64::NAN; 3];
    }
    quantiles(&mut values, SHARES)
}

/// Each listed figure's value in every patient.
fn figures(description: &Description, outcomes: &[PatientOutcome]) -> IndexMap<String, Vec<f64>> {
    let mut figures = IndexMap::new();
    for (place, &id) in description.listings.cohort.iter().enumerate() {
        let values = outcomes
            .iter()
            .map(|outcome| outcome.figures[place])
            .collect();
        figures.insert(description.figure(id).key.clone(), values);
    }
    figures
}

fn crossing_by_group(
    description: &Description,
    outcomes: &[PatientOutcome],
) -> IndexMap<String, usize> {
    let mut counts = IndexMap::new();
    for (place, group) in description.limit_groups.iter().enumerate() {
        let count = outcomes
            .iter()
            .filter(|outcome| outcome.crossed[place])
            .count();
        counts.insert(group.key.clone(), count);
    }
    counts
}

fn bands(scenario: &Scenario, period_ends: &[f64], outcomes: &[PatientOutcome]) -> Bands {
    let description = scenario.description();
    let outcomes = &outcomes[..outcomes.partition_point(|outcome| !outcome.course.is_empty())];
    let day = [&[0.0], period_ends].concat();
    let main = description.main_outputs();
    let mut outputs = IndexMap::new();
    for (place, &output) in main.iter().enumerate() {
        let on_day = |day: usize| {
            let row = day * main.len() + place;
            spread(outcomes.iter().map(|outcome| outcome.course[row]))
        };
        let key = description.outputs[output].key.clone();
        outputs.insert(key, (0..day.len()).map(on_day).collect());
    }
    let outputs = Named::new(scenario, "outputs", outputs);
    Bands { day, outputs }
}

/// Figures that differ only by the solver's error are all tied.
fn ranks_beyond_error(values: &[f64]) -> Vec<f64> {
    const ERROR: f64 = 1e-6;
    if values
        .iter()
        .all(|value| (value - values[0]).abs() <= ERROR * value.abs())
    {
        return vec![0.0; values.len()];
    }
    ranks(values)
}

fn influences(
    scenario: &Scenario,
    patients: &[&Patient],
    figures: &IndexMap<String, Vec<f64>>,
) -> Vec<Influence> {
    let ranked: Vec<_> = figures
        .iter()
        .take(CORRELATED)
        .rev()
        .map(|(key, values)| (key, ranks_beyond_error(values)))
        .collect();
    let mut influences = Vec::new();
    for (place, parameter) in scenario.description().parameters.iter().enumerate() {
        let values: Vec<f64> = patients.iter().map(|patient| patient.0[place]).collect();
        if values.iter().all(|&value| value == values[0]) {
            continue;
        }
        let of_parameter = ranks(&values);
        let with = |(key, figure): &(&String, Vec<f64>)| {
            ((*key).clone(), correlation(&of_parameter, figure))
        };
        influences.push(Influence {
            parameter: parameter.label.clone(),
            correlations: Named::new(scenario, "correlations", ranked.iter().map(with).collect()),
        });
    }
    let weight = |influence: &Influence| {
        influence
            .correlations
            .values()
            .copied()
            .fold(0.0, f64::hypot)
    };
    influences.sort_by(|a, b| weight(b).total_cmp(&weight(a)));
    influences
}

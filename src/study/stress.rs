//! One regimen in a cohort: the spread of its course, how often it crosses a limit, and what
//! decides that.

use indexmap::IndexMap;
use serde::{Serialize, Serializer};

use super::followed::{Followed, PatientOutcome, follow};
use crate::model::equations::trial::Course;
use crate::model::{Description, Limit, Patient};
use crate::numerics::statistics::{correlation, quantiles, ranks, wilson};
use crate::scenario::{Regimen, Scenario};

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
    /// Under a protocol: the visits and doses of the patients behind the bands.
    #[serde(skip)]
    pub courses: Vec<Course>,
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

/// `progress` is told the share of patients who are done.
pub fn stress(
    scenario: &Scenario,
    regimen: &Regimen,
    patients: &[Patient],
    progress: &(dyn Fn(f64) + Sync),
) -> Stress {
    let description = scenario.description();
    let followed = follow(scenario, regimen, patients, progress);
    let bands = bands(scenario, &followed);
    let outcomes = followed.outcomes;

    // A limit on the doses alone is broken in every patient or in none. One on a statistic is not
    // a patient's to cross.
    let is_on_doses =
        |limit: &Limit| limit.group.is_none() && !description.figure(limit.figure).is_statistic;
    let too_much = regimen.outcome.breaches().any(is_on_doses);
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
        bands,
        courses: followed.courses,
    }
}

/// Of the values that there are. With none, it is NaN.
pub(super) fn spread(values: impl Iterator<Item = f64>) -> Spread {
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

fn bands(scenario: &Scenario, followed: &Followed) -> Bands {
    let description = scenario.description();
    let mut outputs = IndexMap::new();
    for (place, output) in description.main_outputs().into_iter().enumerate() {
        let on_day = |day: usize| spread(followed.values(place, day));
        let key = description.outputs[output].key.clone();
        outputs.insert(key, (0..followed.days.len()).map(on_day).collect());
    }
    Bands {
        day: followed.days.clone(),
        outputs: Named::new(scenario, "outputs", outputs),
    }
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

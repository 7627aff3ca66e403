//! What a model's own data say of a first scenario for it: the usual patient, and how the drug was given.

use indexmap::IndexMap;

use crate::model::equations::specification::Specification;
use crate::scenario::Record;
use crate::scenario::record::DoseEntry;

/// Times are in the model's unit.
#[derive(Default)]
pub struct Survey {
    /// The middle of the patients' first values.
    pub covariates: IndexMap<String, f64>,
    /// The states that get a dose of 1 at the start, and never again: a way to set their amounts by `F`.
    pub filled: Vec<usize>,
    /// For each state that gets any other dose, the one with the most first.
    pub into_states: Vec<(usize, Habit)>,
    /// For each covariate that is 0 at times and above 0 at others.
    pub as_covariates: IndexMap<String, Habit>,
    /// Those of them that do so within one patient.
    pub switching: Vec<String>,
    /// For how long a patient is usually followed.
    pub follow_up: Option<f64>,
}

/// How a drug was usually given.
#[derive(Clone, Copy)]
pub struct Habit {
    pub amount: f64,
    /// Zero for a bolus. None if the model sets it.
    pub length: Option<f64>,
    /// From one dose to the next, if anyone has had two.
    pub interval: Option<f64>,
}

/// One time that a drug is given.
struct Given {
    start: f64,
    amount: f64,
    length: Option<f64>,
}

impl Survey {
    /// `specification` is that of a bare model, with a drug for each state.
    pub fn of(records: &[Record], specification: &Specification) -> Self {
        let definition = &specification.definition;
        let per_day = specification.units_per_day;
        let mut survey = Self {
            follow_up: middle(records.iter().map(|record| record.now * per_day)),
            ..Self::default()
        };
        for name in &definition.covariates {
            survey.add_covariate(name, records, per_day);
        }
        let mut counted = Vec::new();
        for (place, state) in definition.states.iter().enumerate() {
            let courses: Vec<Vec<Given>> = records
                .iter()
                .map(|record| doses(record, specification.drugs[place].name.raw(), per_day))
                .collect();
            let is_filling = |(course, record): (&Vec<Given>, &Record)| match &course[..] {
                [only] => only.amount == 1.0 && only.start == record.doses[0].day * per_day,
                _ => false,
            };
            if state.bioavailability.is_some()
                && !records.is_empty()
                && courses.iter().zip(records).all(is_filling)
            {
                survey.filled.push(place);
            } else if let Some(habit) = Habit::of(&courses) {
                counted.push((
                    std::cmp::Reverse(courses.iter().flatten().count()),
                    place,
                    habit,
                ));
            }
        }
        counted.sort_by_key(|&(count, ..)| count);
        survey.into_states = counted
            .into_iter()
            .map(|(_, place, habit)| (place, habit))
            .collect();
        survey
    }

    fn add_covariate(&mut self, name: &str, records: &[Record], per_day: f64) {
        let first = |record: &Record| Some(record.course_of(name).next()?.value);
        if let Some(value) = middle(records.iter().filter_map(first)) {
            self.covariates.insert(name.to_owned(), value);
        }
        let is_ever_off = |record: &Record| record.course_of(name).any(|entry| entry.value == 0.0);
        let is_ever_on = |record: &Record| record.course_of(name).any(|entry| entry.value > 0.0);
        if records
            .iter()
            .any(|record| is_ever_off(record) && is_ever_on(record))
        {
            self.switching.push(name.to_owned());
        }
        let courses: Vec<Vec<Given>> = records
            .iter()
            .map(|record| stretches(record, name, per_day))
            .collect();
        if let Some(habit) = Habit::of(&courses).filter(|_| records.iter().any(is_ever_off)) {
            self.as_covariates.insert(name.to_owned(), habit);
        }
    }
}

impl Habit {
    /// `courses` has one for each patient.
    fn of(courses: &[Vec<Given>]) -> Option<Self> {
        let all = || courses.iter().flatten();
        let gaps = courses
            .iter()
            .flat_map(|course| course.windows(2))
            .map(|pair| pair[1].start - pair[0].start);
        Some(Self {
            amount: middle(all().map(|given| given.amount))?,
            length: middle(all().filter_map(|given| given.length)),
            interval: middle(gaps.filter(|&gap| gap > 0.0)),
        })
    }
}

fn doses(record: &Record, drug: &str, per_day: f64) -> Vec<Given> {
    let given = |dose: &DoseEntry| Given {
        start: dose.day * per_day,
        amount: dose.amount,
        length: match dose.rate.unwrap_or(0.0) {
            0.0 => Some(dose.duration.unwrap_or(0.0)),
            rate => (rate > 0.0).then(|| dose.amount / rate),
        },
    };
    record
        .doses
        .iter()
        .filter(|dose| dose.drug == drug && dose.amount > 0.0)
        .map(given)
        .collect()
}

/// Each time for which a covariate stays above 0, with its mean.
fn stretches(record: &Record, name: &str, per_day: f64) -> Vec<Given> {
    let mut values: Vec<(f64, f64)> = record
        .course_of(name)
        .map(|entry| (entry.day, entry.value))
        .collect();
    values.push((record.now, 0.0));
    let mut stretches = Vec::new();
    for stretch in values.split_inclusive(|&(_, value)| value <= 0.0) {
        let [start, end] = [stretch[0].0, stretch[stretch.len() - 1].0];
        let area: f64 = stretch
            .windows(2)
            .map(|pair| pair[0].1 * (pair[1].0 - pair[0].0))
            .sum();
        if end > start {
            stretches.push(Given {
                start: start * per_day,
                amount: area / (end - start),
                length: Some((end - start) * per_day),
            });
        }
    }
    stretches
}

/// One of the values, so that a category stays one.
fn middle(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

//! One real patient's doses, measurements and covariates, as they are saved with a scenario.

use serde::{Deserialize, Serialize};

use crate::files::{Name, date};
use crate::model::{Censoring, SteadyState, Turn};
use crate::number::trimmed;

/// Of doses, and of measurements.
pub const MAX_ENTRIES: usize = 5000;
pub const MAX_COVARIATE_VALUES: usize = 20_000;
pub const MAX_WARNINGS: usize = 200;
/// In characters.
pub const MAX_WARNING_LENGTH: usize = 2000;

/// Days count from the data's time 0. Each list is in order of day.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Record {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<Name>,
    /// Of day 0, if the data have dates: `2025-03-03`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub date: Option<String>,
    /// The day of the last dose or measurement, unless an earlier or a later one was asked for.
    pub now: f64,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub doses: Vec<DoseEntry>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub observations: Vec<ObservationEntry>,
    /// A value holds until the next. The first also holds before it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub covariates: Vec<CovariateEntry>,
    /// The same for what a control stream takes from the rows of its data, such as the latest dose.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub from_rows: Vec<CovariateEntry>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub resets: Vec<ResetEntry>,
    /// What was guessed or passed over in reading the file. It is saved, since the file is not.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

/// How the scenario's days lie against the data's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Timing {
    /// The next dose is given so many days after it was due, or now if that is later.
    pub delay: u32,
    /// Whether the scenario's day 0 is now, rather than the data's.
    #[serde(skip_serializing_if = "is_default")]
    pub from_now: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct DoseEntry {
    pub drug: String,
    pub day: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub turn: Turn,
    /// In the drug's unit, unless `in_model_unit`. It is 0 for a dose that was skipped.
    pub amount: f64,
    #[serde(skip_serializing_if = "is_default")]
    pub in_model_unit: bool,
    /// Whether it only changes or takes up a covariate that an earlier dose has set. It is then no
    /// dose of the schedule, and counts in no total.
    #[serde(skip_serializing_if = "is_default")]
    pub continues: bool,
    /// As in an event table, with 0 for a bolus. With neither, the scenario's infusion applies.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rate: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub duration: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub steady_state: Option<SteadyState>,
    #[serde(skip_serializing_if = "is_default")]
    pub left_out: bool,
    pub line: usize,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ObservationEntry {
    pub output: String,
    pub day: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub turn: Turn,
    pub value: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub censored: Option<Censoring>,
    /// A value that no measurement can pass, as under an event table's LIMIT.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub follows_dose: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub left_out: bool,
    pub line: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CovariateEntry {
    pub name: String,
    pub day: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub turn: Turn,
    pub value: f64,
    /// By how much it rises each day, until its next value.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub trend: Option<f64>,
}

/// A return to the model's initial state.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ResetEntry {
    pub day: f64,
    #[serde(skip_serializing_if = "is_default")]
    pub turn: Turn,
    /// The day on which the file's times are 0 from then on, since they may start again.
    #[serde(skip_serializing_if = "is_default")]
    pub clock_start: f64,
    pub line: usize,
}

pub fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl DoseEntry {
    /// Such a dose has a rate and no amount, and yet was not skipped.
    pub fn is_constant_infusion(&self) -> bool {
        self.steady_state
            .is_some_and(|steady| steady.interval == 0.0)
    }
}

impl Record {
    /// Adds a warning, unless it has that one. A file's text cannot make it too long to be saved.
    pub fn warn(&mut self, warning: &str) {
        let warning: String = warning.chars().take(MAX_WARNING_LENGTH).collect();
        if self.warnings.len() < MAX_WARNINGS && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Puts each list in order of day, and keeps only those covariates' values that are news.
    pub fn tidy(&mut self) {
        let order = |a: (f64, Turn), b: (f64, Turn)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
        self.doses
            .sort_by(|a, b| order((a.day, a.turn), (b.day, b.turn)));
        self.observations
            .sort_by(|a, b| order((a.day, a.turn), (b.day, b.turn)));
        self.resets
            .sort_by(|a, b| order((a.day, a.turn), (b.day, b.turn)));
        for entries in [&mut self.covariates, &mut self.from_rows] {
            entries.sort_by(|a, b| order((a.day, a.turn), (b.day, b.turn)));
            let mut latest = std::collections::HashMap::new();
            entries.retain(|entry| {
                let course = (entry.value, entry.trend);
                latest.insert(entry.name.clone(), course) != Some(course)
            });
        }
    }

    /// `day 42 (2025-04-14)`, for a day that counts from its day `origin`.
    pub fn day_with_date(&self, day: f64, origin: f64) -> String {
        let first = self.date.as_deref().and_then(date::from_iso);
        match first.and_then(|first| date::after(first, whole_day(day + origin) as f64)) {
            Some(date) => format!("day {} ({date})", trimmed(day, 5)),
            None => format!("day {}", trimmed(day, 5)),
        }
    }

    /// The entries of the covariate with this name.
    pub fn course_of(&self, covariate: &str) -> impl Iterator<Item = &CovariateEntry> {
        self.covariates
            .iter()
            .filter(move |entry| entry.name == covariate)
    }

    pub fn has_covariate(&self, name: &str) -> bool {
        self.course_of(name).next().is_some()
    }

    /// Whether it has a dose or a measurement of this drug or output.
    pub fn mentions(&self, name: &str) -> bool {
        self.doses.iter().any(|dose| dose.drug == name)
            || self
                .observations
                .iter()
                .any(|observation| observation.output == name)
    }

    /// The days of its doses and measurements.
    fn days(&self) -> impl Iterator<Item = f64> {
        let of_doses = self.doses.iter().map(|dose| dose.day);
        of_doses.chain(self.observations.iter().map(|observation| observation.day))
    }

    /// Makes now the time of its last dose or measurement.
    pub fn end_at_last_entry(&mut self) {
        self.now = self.days().fold(f64::MIN, f64::max);
    }

    /// Makes now `day`. A whole day includes all that was given or measured in it.
    pub fn end_at(&mut self, day: f64) {
        let is_included = |time: &f64| day.fract() == 0.0 && whole_day(*time) == day as i64;
        self.now = self.days().filter(is_included).fold(day, f64::max);
    }

    /// Drops all that came after now.
    pub fn forget_the_future(&mut self) {
        let last = self.now + SAME_DAY;
        self.doses.retain(|dose| dose.day <= last);
        self.observations
            .retain(|observation| observation.day <= last);
        self.covariates.retain(|covariate| covariate.day <= last);
        self.resets.retain(|reset| reset.day <= last);
    }
}

/// The day in which a time lies.
pub fn whole_day(day: f64) -> i64 {
    (day + SAME_DAY).floor() as i64
}

/// Days that differ by no more than this are the same but for the arithmetic.
pub const SAME_DAY: f64 = 1e-9;

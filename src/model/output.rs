//! What a model follows over time, and how it asks for that to be plotted.

use super::Place;
use crate::number::short;

/// A quantity that changes over time: one column of a trajectory.
#[derive(Clone, Debug)]
pub struct Output {
    /// Its heading in CSV.
    pub key: String,
    /// Where it stands in a saved trajectory. One that stands nowhere is only plotted.
    pub place: Place,
}

/// The course of a regimen.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Trajectory {
    /// Time in days, rising.
    pub day: Vec<f64>,
    /// One for each of the model's outputs, as long as `day`.
    pub columns: Vec<Vec<f64>>,
}

impl Trajectory {
    /// The first row at or after `day`, or else the last.
    pub fn row_at(&self, day: f64) -> usize {
        let row = self.day.partition_point(|&time| time < day);
        row.min(self.day.len() - 1)
    }

    pub fn last_day(&self) -> f64 {
        self.day.last().copied().unwrap_or(0.0)
    }
}

/// Outputs that share an axis.
#[derive(Clone, Debug)]
pub struct Plot {
    /// The stem of its file's name.
    pub key: String,
    pub title: String,
    pub unit: String,
    /// What its axis shows percentages of, if it does.
    pub whole: Option<f64>,
    pub logarithmic: bool,
    pub role: Role,
    /// The leading one first.
    pub curves: Vec<Curve>,
    pub levels: Vec<Level>,
    /// Values that its axis covers whatever the data.
    pub include: Vec<f64>,
}

/// How much a plot matters, which decides where there is room for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The benefit or the harm. It is always shown, and is compared between regimens and patients.
    Main,
    /// The drugs in the body.
    Exposure,
    /// Only in the view of the course.
    Detail,
}

#[derive(Clone, Debug)]
pub struct Curve {
    /// Its place among the model's outputs.
    pub output: usize,
    /// Empty to stay out of the legend.
    pub name: String,
    /// Which of the colours it takes.
    pub hue: usize,
    /// Which of the patterns of dashes it takes, from 0 for none.
    pub dash: usize,
    /// Whether it is a part of the leading curve. The axis does not follow a part that dies out.
    pub is_part: bool,
}

/// A level that matters, drawn as a line.
#[derive(Clone, Debug)]
pub struct Level {
    pub name: String,
    pub value: f64,
}

impl Curve {
    pub fn new(output: usize, name: &str, hue: usize, dash: usize) -> Self {
        Self {
            output,
            name: name.to_owned(),
            hue,
            dash,
            is_part: false,
        }
    }

    /// A drug has one colour wherever it is shown. The third is left to the harm.
    pub fn hue_of_drug(drug: usize) -> usize {
        if drug < 2 { drug } else { drug + 1 }
    }
}

impl Level {
    pub fn new(name: &str, value: f64) -> Self {
        Self {
            name: name.to_owned(),
            value,
        }
    }
}

impl Plot {
    /// One of its `values`. A trace that is left of a drug reads as about nothing.
    pub fn reading(&self, values: &[f64], row: usize) -> String {
        const TRACE: f64 = 1e-6;
        let peak = values.iter().copied().fold(0.0, f64::max);
        let value = values[row];
        if self.role == Role::Exposure && value != 0.0 && value.abs() < TRACE * peak {
            return "~0".to_owned();
        }
        short(value)
    }

    /// A linear plot with nothing on it.
    pub fn new(key: &str, title: &str, unit: &str, role: Role) -> Self {
        Self {
            key: key.to_owned(),
            title: title.to_owned(),
            unit: unit.to_owned(),
            whole: None,
            logarithmic: false,
            role,
            curves: Vec::new(),
            levels: Vec::new(),
            include: Vec::new(),
        }
    }

    pub fn leading_output(&self) -> usize {
        self.curves[0].output
    }
}

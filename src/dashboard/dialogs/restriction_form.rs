//! The form in which a restriction is typed.

use super::field::Field;
use crate::model::{Figure, FigureId, Sense};
use crate::number::{trimmed, written};
use crate::planning::Restriction;
use crate::scenario::Scenario;

/// Of a whole larger than this, nobody means a count of 100 or less.
const LARGE_WHOLE: f64 = 1e4;
/// Enough for a percentage to come back as it was typed, and few enough to hide rounding errors.
const PERCENT_DIGITS: usize = 10;

/// A labelled field for each figure, any reserve first.
pub struct Restricting {
    pub entries: Vec<LimitField>,
    pub row: usize,
}

/// Where the worst value that is allowed of one figure is typed.
pub struct LimitField {
    figure: FigureId,
    pub label: String,
    pub field: Field,
}

impl LimitField {
    fn new(id: FigureId, figure: &Figure, worst: Option<f64>) -> Self {
        let text = match (worst, figure.constant_whole()) {
            (None, _) => String::new(),
            (Some(worst), None) => written(worst),
            (Some(worst), Some(whole)) => {
                format!("{}%", trimmed(100.0 * worst / whole, PERCENT_DIGITS))
            }
        };
        let extreme = if figure.sense == Sense::Maximize {
            "Lowest"
        } else {
            "Most"
        };
        Self {
            figure: id,
            label: format!("{extreme} {}", figure.label),
            field: Field::suggesting(text),
        }
    }

    /// The value typed, if any.
    fn value(&self, figure: &Figure) -> Result<Option<f64>, String> {
        let text = self.field.text();
        if text.is_empty() {
            return Ok(None);
        }
        let value = match figure.constant_whole() {
            Some(whole) => part_of(&text, whole),
            None => finite_number(&text),
        };
        if value.is_none() {
            return Err(format!("{}: give a number, or nothing", self.label));
        }
        Ok(value)
    }
}

fn finite_number(text: &str) -> Option<f64> {
    let number: f64 = text.trim().parse().ok()?;
    number.is_finite().then_some(number)
}

/// Reads a count or a percentage of `whole`. Of a large one, 0.3 and 30 also mean 30%.
fn part_of(text: &str, whole: f64) -> Option<f64> {
    if let Some(digits) = text.strip_suffix('%') {
        let percent = finite_number(digits)?;
        return Some(percent * whole / 100.0);
    }
    let number = finite_number(text)?;
    let is_large = whole > LARGE_WHOLE;
    if is_large && number < 1.0 {
        Some(number * whole)
    } else if is_large && number <= 100.0 {
        Some(number * whole / 100.0)
    } else {
        Some(number)
    }
}

impl Restricting {
    /// A form for `figures`, filled in with the `current` restriction.
    pub fn new(scenario: &Scenario, figures: &[FigureId], current: &Restriction) -> Self {
        let description = scenario.description();
        let mut reserves = Vec::new();
        let mut others = Vec::new();
        for &id in figures {
            let figure = description.figure(id);
            let entry = LimitField::new(id, figure, current.worst(description, id));
            if figure.full_reserve().is_some() {
                reserves.push(entry);
            } else {
                others.push(entry);
            }
        }
        let entries = reserves.into_iter().chain(others).collect();
        Self { entries, row: 0 }
    }

    pub fn next_row(&mut self) {
        self.row = (self.row + 1) % self.entries.len();
    }

    pub fn previous_row(&mut self) {
        let count = self.entries.len();
        self.row = (self.row + count - 1) % count;
    }

    /// What is typed so far, or what is wrong with it.
    pub fn restriction(&self, scenario: &Scenario) -> Result<Restriction, String> {
        let mut values = Vec::new();
        for entry in &self.entries {
            values.push(entry.value(scenario.figure(entry.figure))?);
        }
        Ok(Restriction::new(scenario, |id| {
            let row = self.entries.iter().position(|entry| entry.figure == id)?;
            values[row]
        }))
    }

    /// How to fill it in.
    pub fn hint(&self, scenario: &Scenario) -> String {
        const EMPTY: &str = "An empty field sets no limit.";
        let first = scenario.figure(self.entries[0].figure);
        let Some(whole) = first.full_reserve() else {
            return EMPTY.to_owned();
        };
        let same_as_count = trimmed(0.3 * whole, 3);
        format!("The {} like 30% or {same_as_count}. {EMPTY}", first.word)
    }
}

//! The form in which a day's counts and doses are typed.

use crate::dashboard::dialogs::field::Field;
use crate::files::date;
use crate::number::without_noise;
use crate::scenario::PatientData;
use crate::store::data::{Item, Visit};

pub struct Visiting {
    /// The day, and then each output and each drug.
    pub fields: Vec<VisitField>,
    pub row: usize,
    pub error: Option<String>,
}

pub struct VisitField {
    pub label: String,
    pub field: Field,
    pub item: Option<Item>,
}

impl Visiting {
    pub fn visit(&self, data: &PatientData) -> Result<Visit, String> {
        let mut entries = Vec::new();
        for entry in &self.fields {
            let typed = entry.field.text();
            entries.extend(
                entry
                    .item
                    .filter(|_| !typed.is_empty())
                    .map(|item| (item, typed)),
            );
        }
        if entries.is_empty() {
            return Err("Type a measurement or a dose; ↑ and ↓ choose the field.".to_owned());
        }
        let day = day_in_data(&self.fields[0].field.text(), data);
        let day =
            day.ok_or("Type the day as a number, or a date as 2025-03-04 if the data have dates.")?;
        Ok(Visit { day, entries })
    }
}

/// From one of the scenario's days, or a date.
fn day_in_data(typed: &str, data: &PatientData) -> Option<f64> {
    if let Some(date) = date::from_iso(typed) {
        let first = date::from_iso(data.record.date.as_deref()?)?;
        return Some((date - first).num_days() as f64);
    }
    let day: f64 = typed.replace(',', ".").parse().ok()?;
    let origin = data.fit.predictor.history().origin;
    day.is_finite().then(|| without_noise(day + origin))
}

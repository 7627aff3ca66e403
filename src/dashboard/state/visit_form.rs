//! The form in which a day's counts and doses are typed.

use crossterm::event::{KeyCode, KeyEvent};

use super::field::Field;
use super::{Dialog, State};
use crate::files::{date, printable};
use crate::number::{trimmed, without_noise};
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
    item: Option<Item>,
}

impl Visiting {
    fn visit(&self, data: &PatientData) -> Result<Visit, String> {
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

impl State {
    pub(super) fn offer_visit(&mut self) {
        let (Some(_), Some(data)) = (self.planning(), &self.scenario.data) else {
            return;
        };
        let predictor = &data.fit.predictor;
        let field = |label: String, item| VisitField {
            label: printable(&label),
            field: Field::default(),
            item,
        };
        let when = if data.record.date.is_some() {
            "Day, or date"
        } else {
            "Day"
        };
        let mut fields = vec![field(when.to_owned(), None)];
        fields[0].field = Field::suggesting(trimmed(predictor.history().now, 9));
        for (place, endpoint) in predictor.endpoints().iter().enumerate() {
            let column = self
                .scenario
                .columns
                .iter()
                .find(|column| column.name == endpoint.name);
            let unit = column
                .and_then(|column| column.unit.as_deref())
                .unwrap_or_default();
            fields.push(field(
                format!("{} {unit}", endpoint.name),
                Some(Item::Output(place)),
            ));
        }
        for (place, drug) in self.scenario.drugs().iter().enumerate() {
            fields.push(field(
                format!("{} {}", drug.name, drug.unit),
                Some(Item::Drug(place)),
            ));
        }
        self.dialog = Some(Dialog::Visit(Visiting {
            fields,
            row: 0,
            error: None,
        }));
    }

    /// Gives a key to the form, and returns the form if it stays open.
    pub(super) fn answer_visiting(
        &mut self,
        mut form: Visiting,
        key: KeyEvent,
    ) -> Option<Visiting> {
        let count = form.fields.len();
        form.error = None;
        match key.code {
            KeyCode::Esc => return None,
            KeyCode::Enter => match self.add_visit(&form) {
                Ok(()) => return None,
                Err(problem) => form.error = Some(problem),
            },
            KeyCode::Down | KeyCode::Tab => form.row = (form.row + 1) % count,
            KeyCode::Up | KeyCode::BackTab => form.row = (form.row + count - 1) % count,
            _ => form.fields[form.row].field.press(key),
        }
        Some(form)
    }

    fn add_visit(&mut self, form: &Visiting) -> Result<(), String> {
        let (Some(planning), Some(data)) = (self.planning(), &self.scenario.data) else {
            return Ok(());
        };
        let visit = form.visit(data)?;
        let id = data.record.id.as_ref().map(|id| id.raw().to_owned());
        let revised = self.revised(&planning, |reader| reader.with_visit(id.as_deref(), &visit));
        let mut revised = revised.map_err(|error| error.to_string())?;
        revised.until = planning.until.map(|until| until.max(visit.day));
        self.plan_for(revised).map_err(|error| error.to_string())?;
        self.views.entry = None;
        self.refresh();
        Ok(())
    }
}

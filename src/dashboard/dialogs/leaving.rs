//! Quitting, or opening another scenario, without losing what the user has made.

use crossterm::event::{KeyCode, KeyEvent};

use crate::dashboard::state::{Departure, Dialog, Leaving, Request, State};
use crate::dashboard::views::patient::state::Patients;
use crate::number::counted;
use crate::report::export::{Form, Source};
use crate::scenario::Regimen;

impl State {
    /// Asks first, if anything would be lost.
    pub fn leave(&mut self, departure: Departure) {
        let losses = self.losses();
        if losses.is_empty() {
            self.depart(departure);
        } else {
            self.dialog = Some(Dialog::Leave(Leaving { departure, losses }));
        }
    }

    fn depart(&mut self, departure: Departure) {
        match departure {
            Departure::Quit => self.requests.push(Request::Quit),
            Departure::Open(mut next) => {
                next.written = std::mem::take(&mut self.written);
                *self = *next;
            }
        }
    }

    fn losses(&self) -> Vec<String> {
        let is_unsaved = |regimen: &Regimen| {
            let mut saved = self.saved_regimens.iter();
            !saved.any(|saved| saved.gives_the_same(regimen))
        };
        let mut losses = Vec::new();
        if self
            .editing
            .edit
            .as_ref()
            .is_some_and(|edit| is_unsaved(&edit.regimen))
        {
            losses.push("The edit is not saved; e exports it.".to_owned());
        }
        let pins = self
            .pins
            .iter()
            .filter(|pin| is_unsaved(&pin.regimen))
            .count();
        if pins > 0 {
            losses.push(format!(
                "{} would be lost; s saves the run with its pins.",
                counted(pins, "pin")
            ));
        }
        if self.has_unsaved_data() {
            losses.push("The patient's data are not saved; w saves them.".to_owned());
        }
        losses
    }

    fn has_unsaved_data(&self) -> bool {
        self.patients.as_ref().is_some_and(Patients::has_changes)
    }

    /// Notes the regimens that can be had again from a file of this form.
    pub fn note_saved(&mut self, form: Form, source: &Source) {
        let mut regimens: Vec<&Regimen> = Vec::new();
        if let (Form::Run, Some(run)) = (form, &source.run) {
            regimens.extend(run.decisions.regimens());
        } else if form.holds_exactly(source) {
            regimens.extend(&source.regimen);
        }
        self.saved_regimens.extend(regimens.into_iter().cloned());
    }

    pub fn answer_leaving(&mut self, leaving: Leaving, key: KeyEvent) -> Option<Dialog> {
        let is_quitting = matches!(leaving.departure, Departure::Quit);
        match key.code {
            KeyCode::Char('y' | 'Y') => self.depart(leaving.departure),
            KeyCode::Char('q') if is_quitting => self.depart(leaving.departure),
            KeyCode::Char('e') => self.offer_saving(&Form::OF_REGIMEN),
            KeyCode::Char('s') => self.offer_saving(&Form::OF_RUN),
            KeyCode::Char('w') if self.has_unsaved_data() => self.offer_saving(&[Form::Data]),
            KeyCode::Esc | KeyCode::Char('n' | 'N') => {}
            _ => return Some(Dialog::Leave(leaving)),
        }
        self.dialog.take()
    }
}

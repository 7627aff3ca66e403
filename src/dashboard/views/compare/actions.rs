//! Pinned regimens, and the baselines that they are compared with.

use std::sync::Arc;

use crate::dashboard::run::subject::Subject;
use crate::dashboard::state::State;
use crate::files::table::{Cell, Table};
use crate::planning::decisions::{MAX_PINS, Pin, spread_evenly};
use crate::planning::standing;
use crate::report::labelled::pin_label;
use crate::report::sentences::figures::Tone;
use crate::report::sentences::standing::brief_standing;
use crate::report::tables::comparison_table;
use crate::scenario::Regimen;

impl State {
    /// Pins the regimen on screen, or takes its pin away.
    pub fn toggle_pin(&mut self) {
        let Some(regimen) = self.regimen_shown() else {
            return;
        };
        match self.pins.iter().position(|pin| pin.regimen == *regimen) {
            Some(place) => self.unpin(place),
            None => self.pin(regimen.clone()),
        }
    }

    fn unpin(&mut self, place: usize) {
        let pin = self.pins.remove(place);
        self.tell(Tone::Good, format!("Pin {} is gone.", pin.letter));
    }

    fn pin(&mut self, regimen: Regimen) {
        let Some(letter) = self.free_letter() else {
            let message = format!("All {MAX_PINS} pins are in use. P clears them.");
            self.tell(Tone::Caution, message);
            return;
        };
        self.pins.push(Pin {
            letter,
            edited: self.editing.edit.is_some(),
            regimen,
        });
        self.pins.sort_by_key(|pin| pin.letter);
        let noun = self.scenario.noun();
        let message = format!("Pinned as {letter}. Select another {noun}, and c compares them.");
        self.tell(Tone::Good, message);
    }

    fn free_letter(&self) -> Option<char> {
        let mut letters = ('A'..).take(MAX_PINS);
        letters.find(|&letter| self.pins.iter().all(|pin| pin.letter != letter))
    }

    /// The regimen on screen, the pins, the references, the same total doses spread evenly, and no
    /// treatment, each with its label.
    pub fn comparison(&self) -> Vec<(String, Subject)> {
        let Some(subject) = &self.subject else {
            return Vec::new();
        };
        let mut compared = vec![(self.label_in_comparison(subject), subject.clone())];
        for pin in &self.pins {
            if pin.regimen != *subject.regimen {
                compared.push((pin_label(pin), self.with_course(pin.regimen.clone())));
            }
        }
        for reference in &self.references {
            let subject = self.with_course(reference.regimen.clone());
            compared.push((reference.name.clone(), subject));
        }
        // That would take a trial for each step along the front.
        if !self.scenario.has_trials() {
            let even = spread_evenly(&self.scenario, &subject.regimen);
            compared.push(("even".to_owned(), self.with_course(even)));
        }
        let untreated = self.views.untreated.clone();
        compared.extend(untreated.map(|untreated| ("untreated".to_owned(), untreated)));
        compared
    }

    fn label_in_comparison(&self, subject: &Subject) -> String {
        if let Some(pin) = self.pins.iter().find(|pin| pin.regimen == *subject.regimen) {
            return pin_label(pin);
        }
        if self.editing.edit.is_some() {
            return "edited".to_owned();
        }
        match self.pick_shown() {
            Some(pick) => pick.to_string(),
            None => "selected".to_owned(),
        }
    }

    /// A regimen that was in the last comparison is not simulated again.
    fn with_course(&self, regimen: Regimen) -> Subject {
        for (_, known) in &self.views.compared {
            if *known.regimen == regimen {
                return known.clone();
            }
        }
        Subject::new(&self.scenario, Arc::new(regimen))
    }

    pub fn comparison_table(&self) -> Table {
        let mut regimens = Vec::new();
        for (label, subject) in &self.views.compared {
            regimens.push((label.clone(), subject.regimen.as_ref()));
        }
        let mut table = comparison_table(&self.scenario, &regimens);
        if !self.references.is_empty() {
            let mut row = vec![Cell::from("Against the front")];
            for (_, regimen) in regimens {
                let front = self.playback.front().iter().map(|point| &point.outcome);
                let standing = standing(&self.scale, front, regimen);
                row.push(brief_standing(&standing, &regimen.outcome).into());
            }
            // Under the verdicts.
            table.rows.insert(1, row);
        }
        table
    }
}

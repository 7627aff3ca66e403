//! Pinned regimens, and the baselines that they are compared with.

use std::sync::Arc;

use super::{State, Subject};
use crate::planning::decisions::{MAX_PINS, Pin, spread_evenly};
use crate::report::figures::Tone;
use crate::report::summary::pin_label;
use crate::scenario::Regimen;

impl State {
    /// Pins the regimen on screen, or takes its pin away.
    pub(super) fn toggle_pin(&mut self) {
        let Some(regimen) = self
            .subject
            .as_ref()
            .map(|subject| Regimen::clone(&subject.regimen))
        else {
            return;
        };
        if let Some(place) = self.pins.iter().position(|pin| pin.regimen == regimen) {
            let letter = self.pins.remove(place).letter;
            return self.tell(Tone::Good, format!("Pin {letter} is gone."));
        }
        match ('A'..)
            .take(MAX_PINS)
            .find(|&letter| self.pins.iter().all(|pin| pin.letter != letter))
        {
            Some(letter) => {
                self.pins.push(Pin {
                    letter,
                    edited: self.editing.edit.is_some(),
                    regimen,
                });
                self.pins.sort_by_key(|pin| pin.letter);
                self.tell(
                    Tone::Good,
                    format!("Pinned as {letter}. Select another regimen, and c compares them."),
                );
            }
            None => self.tell(
                Tone::Caution,
                format!("All {MAX_PINS} pins are in use. P clears them."),
            ),
        }
    }

    /// The regimen on screen, the pins, the same total doses spread evenly, and no treatment.
    pub(super) fn comparison(&self, known: &[(String, Subject)]) -> Vec<(String, Subject)> {
        let Some(subject) = &self.subject else {
            return Vec::new();
        };
        let own = self.pins.iter().find(|pin| pin.regimen == *subject.regimen);
        let label = match (own, self.pick_shown()) {
            (Some(pin), _) => pin_label(pin),
            _ if self.editing.edit.is_some() => "edited".to_owned(),
            (_, pick) => pick.map_or_else(|| "selected".to_owned(), |pick| pick.to_string()),
        };
        let pins = self
            .pins
            .iter()
            .filter(|pin| pin.regimen != *subject.regimen)
            .map(|pin| (pin_label(pin), pin.regimen.clone()));
        let baselines = [
            ("even", spread_evenly(&self.scenario, &subject.regimen)),
            ("untreated", Regimen::simulate(&self.scenario, &[])),
        ];
        let others = pins
            .chain(baselines.map(|(label, regimen)| (label.to_owned(), regimen)))
            .map(|(label, regimen)| {
                let same = known
                    .iter()
                    .find(|(_, known)| *known.regimen == regimen)
                    .map(|known| known.1.clone());
                (
                    label,
                    same.unwrap_or_else(|| Subject::new(&self.scenario, Arc::new(regimen))),
                )
            });
        std::iter::once((label, subject.clone()))
            .chain(others)
            .collect()
    }
}

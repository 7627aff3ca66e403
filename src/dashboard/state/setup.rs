//! Changing the scenario and the method, and running again.

use super::setting_text::parsed;
use super::settings::{Place, Setting};
use super::{Anchor, Dialog, Editing, Entry, Field, State, Tab, Views};
use crate::files::schema::Kind;
use crate::planning::{Restriction, Scale};
use crate::report::charts::Plane;
use crate::report::figures::Tone;
use crate::scenario::{Regimen, Scenario};
use crate::search::Algorithm;

impl State {
    /// The draft, with the seed and the budget that the next run will have.
    pub(super) fn scenario_as_set(&self) -> Scenario {
        let tree = self.next_options.written_into(&self.draft);
        let as_set = self
            .draft
            .changed(&[("/optimizer", tree["optimizer"].clone())]);
        as_set.unwrap_or_else(|_| self.draft.clone())
    }

    fn setting_under_cursor(&self) -> Option<Setting> {
        self.settings().into_iter().nth(self.setup_row)
    }

    /// A choice or a flag moves on to its next value; anything else is typed.
    pub(super) fn change_setting(&mut self) {
        let Some(setting) = self.setting_under_cursor() else {
            return;
        };
        match setting.place {
            Place::Algorithm => {
                let next = self.next_options.algorithm as usize + 1;
                self.next_options.algorithm = Algorithm::nth(next);
            }
            Place::Refine => self.next_options.refine = !self.next_options.refine,
            Place::Scenario(_) => self.change_key(&setting),
        }
    }

    fn change_key(&mut self, setting: &Setting) {
        let Some(text) = setting.next_value() else {
            self.ask_for_setting(setting);
            return;
        };
        if let Err(problem) = self.set_setting(text) {
            self.tell(Tone::Bad, problem);
        }
    }

    fn ask_for_setting(&mut self, setting: &Setting) {
        let title = format!("{}: {}", setting.section, setting.name);
        let field = Field::suggesting(&setting.value);
        let entry = Entry::setting(title, field, setting.kind.allowed());
        self.dialog = Some(Dialog::Entry(entry));
    }

    /// Gives the scenario's key under the cursor the value that `text` spells.
    pub(super) fn set_setting(&mut self, text: &str) -> Result<(), String> {
        let Some(setting) = self.setting_under_cursor() else {
            return Ok(());
        };
        match &setting.place {
            Place::Scenario(pointer) => self.set_key(pointer, setting.kind, text),
            // These are never typed.
            Place::Algorithm | Place::Refine => Ok(()),
        }
    }

    fn set_key(&mut self, pointer: &str, kind: &Kind, text: &str) -> Result<(), String> {
        let change = (pointer, parsed(text, kind));
        let draft = self
            .draft
            .changed(&[change])
            .map_err(|error| error.without_excerpt().to_string())?;
        if draft.drugs().len() != self.draft.drugs().len() {
            return Err(format!("It needs a value: {}.", kind.allowed()));
        }
        // What is set here wins over the command line.
        if pointer == "/optimizer/seed" {
            self.next_options.seed = None;
        }
        let budget_changes = draft.optimizer.budget() != self.draft.optimizer.budget();
        if pointer == "/optimizer/evaluations" || budget_changes {
            self.next_options.evaluations = None;
        }
        self.adopt_limits(&draft);
        self.draft = draft;
        self.tell(
            Tone::Good,
            "Changed. g runs again with it, and w saves the scenario.",
        );
        Ok(())
    }

    /// Every new run takes what Setup holds, so one that is started elsewhere says so.
    pub(super) fn mention_setup(&mut self) {
        if self.draft != self.scenario || self.next_options != self.options {
            self.tell(
                Tone::Caution,
                "This run also has the changes made in Setup.",
            );
        }
    }

    /// Starts a run of what Setup holds.
    pub(super) fn run_draft(&mut self) {
        self.options = self.next_options.clone();
        let pins_before = self.pins.len();
        if self.draft != self.scenario {
            self.adopt(self.draft.clone());
        }
        self.restart();
        if self.tab == Tab::Setup {
            self.tab = Tab::Front;
        }
        if self.pins.len() < pins_before {
            self.tell(
                Tone::Caution,
                "Pins whose drugs or days are not in the new scenario are gone.",
            );
        }
    }

    /// Everything that was simulated in the old scenario is simulated again, or goes.
    fn adopt(&mut self, scenario: Scenario) {
        self.carry_pins_over(&scenario);
        self.carry_restriction_over(&scenario);
        self.scale = Scale::new(&scenario);
        self.plane = Plane::of(&scenario);
        self.rescale_anchor();
        self.editing = Editing::default();
        self.views = Views::default();
        self.subject = None;
        self.scenario = scenario;
    }

    /// A pin goes if `scenario` does not allow its doses.
    fn carry_pins_over(&mut self, scenario: &Scenario) {
        for mut pin in std::mem::take(&mut self.pins) {
            if let Ok(regimen) = Regimen::of_doses(scenario, &pin.regimen.doses) {
                pin.regimen = regimen;
                self.pins.push(pin);
            }
        }
    }

    /// A figure whose field is gone from the form could never be cleared, so its limit goes too.
    fn carry_restriction_over(&mut self, scenario: &Scenario) {
        let description = scenario.description();
        self.restriction = Restriction::new(scenario, |id| {
            let worst = self.restriction.worst(description, id);
            worst.filter(|_| description.listings.front.contains(&id))
        });
    }

    /// Keeps the anchor on the selected regimen's trade-off after the scale has changed.
    fn rescale_anchor(&mut self) {
        let front = self.playback.front();
        let Some(regimen) = self.selected.and_then(|index| front.get(index)) else {
            return;
        };
        if let Anchor::Near(place) = &mut self.anchor {
            *place = self.scale.of(&regimen.outcome);
        }
    }
}

//! Changing the scenario and the method, and running again.

use super::setting_text::parsed;
use super::settings::{Place, Setting};
use crate::dashboard::dialogs::entry::Entry;
use crate::dashboard::dialogs::field::Field;
use crate::dashboard::run::subject::Anchor;
use crate::dashboard::state::{Dialog, State};
use crate::dashboard::tab::Tab;
use crate::dashboard::views::edit::state::Editing;
use crate::files::schema::Kind;
use crate::model::{Figure, FigureId};
use crate::planning::{Options, Pick, Restriction, Scale};
use crate::report::plots::charts::Plane;
use crate::report::references;
use crate::report::sentences::figures::Tone;
use crate::scenario::Scenario;
use crate::search::Algorithm;

impl State {
    /// The draft, with the seed and the budget that the next run will have.
    pub fn scenario_as_set(&self) -> Scenario {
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
    pub fn change_setting(&mut self) {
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
    pub fn set_setting(&mut self, text: &str) -> Result<(), String> {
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
    pub fn mention_setup(&mut self) {
        let usual = Options {
            harder: false,
            ..self.options.clone()
        };
        if self.draft != self.scenario || self.next_options != usual {
            self.tell(
                Tone::Caution,
                "This run also has the changes made in Setup.",
            );
        }
    }

    /// Starts a run of what Setup holds, and shows it.
    pub fn run_draft(&mut self) {
        let losses = self.start_draft();
        if self.tab == Tab::Setup {
            self.tab = Tab::Front;
        }
        if !losses.is_empty() {
            self.tell(Tone::Caution, losses.join(" "));
        }
    }

    /// Returns a sentence for each kind of thing that the new scenario has no place for.
    pub fn start_draft(&mut self) -> Vec<&'static str> {
        self.options = self.next_options.clone();
        let pins_before = self.pins.len();
        let bounds_before = self.restricted_figures();
        if self.draft != self.scenario {
            self.adopt(self.draft.clone());
        }
        self.restart();
        let mut losses = Vec::new();
        if self.pins.len() < pins_before {
            losses.push("Pins whose drugs, days or choices are not in the new scenario are gone.");
        }
        if self.restricted_figures() < bounds_before {
            losses.push("Restrictions on figures that are not in the new scenario are gone.");
        }
        losses
    }

    fn restricted_figures(&self) -> usize {
        self.restriction.entries(self.scenario.description()).len()
    }

    /// Everything that was simulated in the old scenario is simulated again, or goes. The two may
    /// have different models, so figures and drugs are matched by name, never by place.
    fn adopt(&mut self, scenario: Scenario) {
        self.carry_pins_over(&scenario);
        self.carry_restriction_over(&scenario);
        self.carry_plane_over(&scenario);
        self.scale = Scale::new(&scenario);
        self.carry_anchor_over(&scenario);
        self.references = references::without_trial(&scenario);
        self.editing = Editing::default();
        self.views = self.views.emptied();
        self.selected = None;
        self.subject = None;
        self.scenario = scenario;
    }

    /// A pin goes if `scenario` does not allow its doses or its choices.
    fn carry_pins_over(&mut self, scenario: &Scenario) {
        for mut pin in std::mem::take(&mut self.pins) {
            if let Some(regimen) = pin.regimen.in_scenario(scenario) {
                pin.regimen = regimen;
                self.pins.push(pin);
            }
        }
    }

    /// A figure whose field is gone from the form could never be cleared, so its limit goes too.
    /// So does that of a figure whose better side is now the other.
    fn carry_restriction_over(&mut self, scenario: &Scenario) {
        let description = scenario.description();
        self.restriction = Restriction::new(scenario, |id| {
            let is_listed = description.listings.front.contains(&id);
            let is_known = counterpart(description.figure(id), &self.scenario).is_some();
            let worst = self.restriction.worst(description, id);
            worst.filter(|_| is_listed && is_known)
        });
    }

    fn carry_plane_over(&mut self, scenario: &Scenario) {
        let objective = |id: FigureId| counterpart(self.scenario.figure(id), scenario);
        self.plane = match self.plane.axes().map(objective) {
            [Some(x), Some(y)] if self.has_objectives_of(scenario) => Plane { x, y },
            _ => Plane::of(scenario),
        };
    }

    fn has_objectives_of(&self, other: &Scenario) -> bool {
        let counterparts = other.objectives().iter();
        let counterparts = counterparts.map(|&id| counterpart(other.figure(id), &self.scenario));
        counterparts.eq(self.scenario.objectives().iter().copied().map(Some))
    }

    /// Keeps the anchor on the selected regimen's trade-off after the scale has changed. Among
    /// other objectives there is no such trade-off.
    fn carry_anchor_over(&mut self, scenario: &Scenario) {
        if self.anchor.pick().is_some() {
            return;
        }
        if !self.has_objectives_of(scenario) {
            self.anchor = Anchor::Pick(Pick::Balanced);
            return;
        }
        let front = self.playback.front();
        if let Some(regimen) = self.selected.and_then(|index| front.get(index)) {
            let value = |id| regimen.outcome.get(&scenario.figure(id).key);
            self.anchor = Anchor::Near(self.scale.apply(|id| value(id).unwrap_or(f64::NAN)));
        }
    }
}

/// The figure of `scenario` that has the key and the sense of `figure`.
fn counterpart(figure: &Figure, scenario: &Scenario) -> Option<FigureId> {
    let id = scenario.description().figure_id(&figure.key)?;
    (scenario.figure(id).sense == figure.sense).then_some(id)
}

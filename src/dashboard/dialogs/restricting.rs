//! The user's own limits on the front.

use crossterm::event::{KeyCode, KeyEvent};

use super::restriction_form::Restricting;
use crate::dashboard::state::{Dialog, State};
use crate::planning::Restriction;
use crate::report::sentences::figures::Tone;
use crate::scenario::{Change, Scenario};

impl State {
    pub fn offer_restriction(&mut self) {
        let form = Restricting::new(&self.scenario, self.columns(), &self.restriction);
        self.dialog = Some(Dialog::Restrict(form));
    }

    /// Gives a key to the form, and returns the form if it stays open.
    pub fn answer_restricting(
        &mut self,
        mut form: Restricting,
        key: KeyEvent,
    ) -> Option<Restricting> {
        match (key.code, form.restriction(&self.scenario)) {
            (KeyCode::Esc, _) => return None,
            (KeyCode::Enter, Ok(restriction)) => {
                self.restrict(restriction);
                return None;
            }
            (KeyCode::Down | KeyCode::Tab, _) => form.next_row(),
            (KeyCode::Up | KeyCode::BackTab, _) => form.previous_row(),
            _ => form.entries[form.row].field.press(key),
        }
        Some(form)
    }

    fn restrict(&mut self, restriction: Restriction) {
        self.restriction = restriction;
        self.reselect();
        let left = self.count_allowed(&self.restriction);
        let all = self.playback.front().len();
        let hint = self.optimizing_hint();
        if !self.restriction.is_set() {
            self.tell(Tone::Good, format!("Nothing is excluded.{hint}"));
        } else if left == 0 {
            self.tell(Tone::Caution, format!("None remains.{hint}"));
        } else {
            self.tell(Tone::Good, format!("{left} of {all} remain.{hint}"));
        }
    }

    /// What G would do now, as a sentence to append.
    fn optimizing_hint(&self) -> &'static str {
        if self.limits_wanted().is_none() {
            ""
        } else if self.restriction.is_set() {
            " G optimizes for this limit, and may do far better."
        } else {
            " G goes back to the scenario's own limits."
        }
    }

    /// How many points of the front on screen `restriction` leaves.
    pub fn count_allowed(&self, restriction: &Restriction) -> usize {
        self.playback
            .front()
            .iter()
            .filter(|regimen| restriction.allows(&regimen.outcome))
            .count()
    }

    /// The scenario's own limits, tightened by the restriction, if the run on screen had others.
    pub fn limits_wanted(&self) -> Option<Vec<Change>> {
        let wanted = self
            .stated_limits
            .tightened_by(&self.restriction, &self.draft);
        let on_screen = Restriction::limits_of(&self.scenario).for_scenario(&self.draft);
        if wanted == on_screen {
            return None;
        }
        Some(wanted.as_limits(&self.draft))
    }

    /// Makes the limits that Setup changes from `self.draft` to `draft` the user's own, and no
    /// others.
    pub fn adopt_limits(&mut self, draft: &Scenario) {
        let description = draft.description();
        let before = Restriction::limits_of(&self.draft);
        let after = Restriction::limits_of(draft);
        self.stated_limits = Restriction::new(draft, |id| {
            let set = after.worst(description, id);
            if set == before.worst(description, id) {
                self.stated_limits.worst(description, id)
            } else {
                set
            }
        });
    }

    /// A front sifted by a limit is not the best front under that limit, so this finds the one that
    /// is.
    pub fn optimize_within(&mut self) {
        let Some(changes) = self.limits_wanted() else {
            self.tell(Tone::Caution, self.advice_to_restrict());
            return;
        };
        match self.draft.changed(&changes) {
            Ok(scenario) => {
                self.mention_setup();
                self.draft = scenario;
                self.run_draft();
            }
            Err(error) => self.tell(Tone::Bad, error.to_string()),
        }
    }

    /// Names the figures that the search can take a limit on.
    fn advice_to_restrict(&self) -> String {
        let mut words = Vec::new();
        for bound in &self.draft.bounds {
            words.push(self.draft.figure(bound.figure).word.as_str());
        }
        format!("First restrict one of these with r: {}.", words.join(", "))
    }
}

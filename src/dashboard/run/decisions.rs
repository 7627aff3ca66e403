//! What the user has made of a run: put into it for saving, and taken out of it on opening.

use std::sync::Arc;

use super::subject::Anchor;
use crate::dashboard::state::State;
use crate::dashboard::views::edit::state::Edit;
use crate::planning::decisions::Decisions;
use crate::planning::{Restriction, Run};
use crate::report::references;
use crate::report::sentences::figures::Tone;
use crate::scenario::Regimen;

impl State {
    /// A dashboard on a saved run, as it was left.
    pub fn opened(run: Run) -> Self {
        let mut state = Self::new(run.scenario.clone(), run.options());
        // The run is there, so none is started.
        state.requests.clear();
        state.scale = run.scale();
        if let Some(warning) = run.warnings.first() {
            state.tell(Tone::Caution, warning);
        }
        let decisions = run.decisions.clone();
        state.playback.finish(run);
        if state.scenario.has_trials() {
            state.references = references::simulated(&state.scenario);
        }
        state.check_references();
        state.resume_decisions(decisions);
        state
    }

    fn resume_decisions(&mut self, decisions: Decisions) {
        self.restriction = decisions.restriction.for_scenario(&self.scenario);
        if let Some(limits) = &decisions.own_limits {
            self.stated_limits = limits.for_scenario(&self.scenario);
        }
        self.saved_regimens = decisions.regimens().cloned().collect();
        self.pins = decisions.pins;
        self.ghost = decisions.ghost;
        if let Some(index) = decisions.selected {
            self.anchor_at(index);
        }
        if let Some(pick) = decisions.pick {
            self.anchor = Anchor::Pick(pick);
        }
        self.reselect();
        if let Some(edited) = decisions.edit {
            self.resume_edit(edited);
        }
    }

    /// A file holds only the edited regimen. Its original is the selected one.
    fn resume_edit(&mut self, edited: Regimen) {
        let Some(subject) = &self.subject else { return };
        self.editing.replace(Some(Edit {
            original: Arc::clone(&subject.regimen),
            regimen: Arc::new(edited),
        }));
        self.reselect();
    }

    /// The run as it stands, with all that the user has made of it.
    pub fn run(&self) -> Option<Run> {
        let mut run = self.playback.run(&self.scenario, &self.options)?;
        run.decisions = self.decisions();
        Some(run)
    }

    fn decisions(&self) -> Decisions {
        let edit = self.editing.edit.as_ref();
        Decisions {
            own_limits: self.stated_limits_if_other(),
            restriction: self.restriction.clone(),
            pins: self.pins.clone(),
            pick: self.anchor.pick(),
            // An index into an earlier front would mean nothing on the saved one.
            selected: self.selected.filter(|_| self.playback.shows_result()),
            edit: edit.map(|edit| Regimen::clone(&edit.regimen)),
            ghost: self.ghost.clone(),
        }
    }

    /// The user's own limits, if the run had others.
    fn stated_limits_if_other(&self) -> Option<Restriction> {
        let stated_limits = self.stated_limits.for_scenario(&self.scenario);
        if stated_limits == Restriction::limits_of(&self.scenario) {
            return None;
        }
        Some(stated_limits)
    }
}

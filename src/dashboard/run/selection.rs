//! Which regimen is being looked at, while the front changes under it.

use std::sync::Arc;

use super::subject::{Anchor, Subject};
use crate::dashboard::state::{State, stepped};
use crate::planning::Pick;
use crate::report::sentences::figures::Tone;
use crate::scenario::Regimen;
use crate::search::Objectives;
use crate::search::indicators::squared_distance;

impl State {
    pub fn regimen_shown(&self) -> Option<&Regimen> {
        let subject = self.subject.as_ref()?;
        Some(&subject.regimen)
    }

    /// The front's indices, from left to right on its chart.
    pub fn order(&self) -> Vec<usize> {
        let front = self.playback.front();
        let x = |index: &usize| front[*index].outcome[self.plane.x];
        let mut order: Vec<usize> = (0..front.len()).collect();
        order.sort_by(|a, b| x(a).total_cmp(&x(b)));
        order
    }

    pub fn walk(&mut self, steps: isize) {
        self.walk_in(&self.walking_order(), steps);
    }

    /// Only the points that are allowed, if there are any.
    pub fn walking_order(&self) -> Vec<usize> {
        let front = self.playback.front();
        let mut order = self.order();
        if self.restriction.is_set() && self.count_allowed(&self.restriction) > 0 {
            order.retain(|&index| {
                Some(index) == self.selected || self.restriction.allows(&front[index].outcome)
            });
        }
        order
    }

    /// Moves the selection so many `steps` through the front's indices in `order`.
    pub fn walk_in(&mut self, order: &[usize], steps: isize) {
        let Some(place) = order.iter().position(|&index| Some(index) == self.selected) else {
            return;
        };
        let next = stepped(place, steps, order.len());
        if next != place {
            self.anchor_at(order[next]);
        }
    }

    pub fn anchor_on(&mut self, pick: Pick) {
        self.editing.replace(None);
        self.anchor = Anchor::Pick(pick);
        if self.picked(pick).is_none() && self.restriction.is_set() {
            self.tell(
                Tone::Caution,
                "No regimen on the front meets the restriction; r changes it.",
            );
        }
    }

    pub fn anchor_at(&mut self, index: usize) {
        if let Some(regimen) = self.playback.front().get(index) {
            self.anchor = Anchor::Near(self.scale.of(&regimen.outcome));
            self.editing.replace(None);
        }
    }

    /// The index that `pick` leads to, among the points that are allowed.
    pub fn picked(&self, pick: Pick) -> Option<usize> {
        self.restriction.pick(pick, self.playback.front())
    }

    /// The pick that the regimen on screen is, if any. Of several, the one that was asked for.
    pub fn pick_shown(&self) -> Option<Pick> {
        if self.editing.edit.is_some() {
            return None;
        }
        let selected = self.selected?;
        let is_shown = |pick: Pick| self.picked(pick) == Some(selected);
        match self.anchor.pick() {
            Some(asked) if is_shown(asked) => Some(asked),
            _ => Pick::ALL.into_iter().find(|&pick| is_shown(pick)),
        }
    }

    /// Follows the anchor on the front that is now shown.
    pub fn reselect(&mut self) {
        self.selected = self.anchored_index();
        let regimen = match &self.editing.edit {
            Some(edit) => Some(&edit.regimen),
            None => self.selected.map(|index| &self.playback.front()[index]),
        };
        let shown = self.subject.as_ref().map(|subject| &subject.regimen);
        if regimen != shown {
            self.subject = regimen.map(|regimen| Subject::new(&self.scenario, Arc::clone(regimen)));
        }
        self.refresh_view();
    }

    /// If the restriction leaves nothing to pick, the first point stands in.
    fn anchored_index(&self) -> Option<usize> {
        if self.playback.front().is_empty() {
            return None;
        }
        match &self.anchor {
            Anchor::Pick(pick) => Some(self.picked(*pick).unwrap_or(0)),
            Anchor::Near(place) => self.nearest_to(place),
        }
    }

    fn nearest_to(&self, place: &Objectives) -> Option<usize> {
        let front = self.playback.front();
        let distances = front
            .iter()
            .map(|regimen| squared_distance(&self.scale.of(&regimen.outcome), place));
        let (index, _) = distances
            .enumerate()
            .min_by(|(_, a), (_, b)| a.total_cmp(b))?;
        Some(index)
    }

    /// Whether the regimen on screen keeps the limits but not the restriction.
    pub fn is_excluded(&self) -> bool {
        let Some(regimen) = self.regimen_shown() else {
            return false;
        };
        regimen.outcome.feasible && !self.restriction.allows(&regimen.outcome)
    }

    /// What the regimen on screen is.
    pub fn subject_title(&self) -> String {
        let noun = self.scenario.noun();
        if let Some(pick) = self.pick_shown() {
            return format!("{pick:?} {noun}");
        }
        let any_is_sound = self
            .playback
            .front()
            .iter()
            .any(|regimen| regimen.is_sound());
        if self.editing.edit.is_some() {
            format!("Edited {noun}")
        } else if !any_is_sound {
            "Nearest miss".to_owned()
        } else if self.is_excluded() {
            format!("Excluded {noun}")
        } else {
            format!("Selected {noun}")
        }
    }
}

//! Which regimen is being looked at, while the front changes under it.

use std::sync::Arc;

use super::State;
use crate::model::Trajectory;
use crate::planning::Pick;
use crate::report::figures::Tone;
use crate::scenario::{Regimen, Scenario};
use crate::search::Objectives;
use crate::search::indicators::squared_distance;

/// What the selection holds on to: a trade-off, never an index.
#[derive(Clone, Debug, PartialEq)]
pub enum Anchor {
    Pick(Pick),
    /// The point nearest to these scaled objectives.
    Near(Objectives),
}

/// A regimen with its course.
#[derive(Clone)]
pub struct Subject {
    pub regimen: Arc<Regimen>,
    pub course: Trajectory,
}

impl Subject {
    pub fn new(scenario: &Scenario, regimen: Arc<Regimen>) -> Self {
        Self {
            course: regimen.trajectory(scenario),
            regimen,
        }
    }
}

impl State {
    /// The front's indices, from left to right on its chart.
    pub fn order(&self) -> Vec<usize> {
        let front = self.playback.front();
        let x = |index: &usize| self.plane.point(&front[*index].outcome)[0];
        let mut order: Vec<usize> = (0..front.len()).collect();
        order.sort_by(|a, b| x(a).total_cmp(&x(b)));
        order
    }

    /// Walks among the points that are allowed, if there are any.
    pub(super) fn walk(&mut self, steps: isize) {
        let (front, mut order) = (self.playback.front(), self.order());
        if self.restriction.is_set() && self.count_allowed(&self.restriction) > 0 {
            order.retain(|&index| {
                Some(index) == self.selected || self.restriction.allows(&front[index].outcome)
            });
        }
        self.walk_in(&order, steps);
    }

    pub(super) fn walk_in(&mut self, order: &[usize], steps: isize) {
        if let Some(place) = order.iter().position(|&index| Some(index) == self.selected) {
            let next = super::stepped(place, steps, order.len());
            if next != place {
                self.anchor_at(order[next]);
            }
        }
    }

    pub(super) fn anchor_on(&mut self, pick: Pick) {
        self.editing.replace(None);
        self.anchor = Anchor::Pick(pick);
        if self.picked(pick).is_none() && self.restriction.is_set() {
            self.tell(
                Tone::Caution,
                "No regimen on the front meets the restriction; r changes it.",
            );
        }
    }

    pub(super) fn anchor_at(&mut self, index: usize) {
        if let Some(regimen) = self.playback.front().get(index) {
            self.anchor = Anchor::Near(self.scale.of(&regimen.outcome));
            self.editing.replace(None);
        }
    }

    /// The index that `pick` leads to, among the points that are allowed.
    pub fn picked(&self, pick: Pick) -> Option<usize> {
        self.restriction.pick(pick, self.playback.front())
    }

    /// The pick that the regimen on screen is, if any.
    pub fn pick_shown(&self) -> Option<Pick> {
        let asked = if let Anchor::Pick(pick) = self.anchor {
            Some(pick)
        } else {
            None
        };
        asked.into_iter().chain(Pick::ALL).find(|&pick| {
            self.editing.edit.is_none()
                && self.selected.is_some()
                && self.picked(pick) == self.selected
        })
    }

    /// Follows the anchor on the front that is now shown.
    pub(super) fn reselect(&mut self) {
        let front = self.playback.front();
        self.selected = match &self.anchor {
            Anchor::Pick(pick) => self.picked(*pick).or((!front.is_empty()).then_some(0)),
            Anchor::Near(place) => {
                let distances = front
                    .iter()
                    .map(|regimen| squared_distance(&self.scale.of(&regimen.outcome), place));
                distances
                    .enumerate()
                    .min_by(|a, b| a.1.total_cmp(&b.1))
                    .map(|(index, _)| index)
            }
        };
        let regimen = self
            .editing
            .edit
            .as_ref()
            .map(|edit| &edit.regimen)
            .or(self.selected.map(|index| &front[index]));
        if regimen != self.subject.as_ref().map(|subject| &subject.regimen) {
            self.subject = regimen.map(|regimen| Subject::new(&self.scenario, Arc::clone(regimen)));
        }
        self.refresh_view();
    }

    /// Whether the regimen on screen keeps the limits but not the restriction.
    pub fn is_excluded(&self) -> bool {
        let mut outcome = self.subject.iter().map(|subject| &subject.regimen.outcome);
        outcome.any(|outcome| outcome.feasible && !self.restriction.allows(outcome))
    }

    /// What the regimen on screen is.
    pub fn subject_title(&self) -> String {
        match self.pick_shown() {
            Some(pick) => format!("{pick:?} regimen"),
            _ if self.editing.edit.is_some() => "Edited regimen".to_owned(),
            _ if self
                .playback
                .front()
                .iter()
                .all(|regimen| !regimen.is_sound()) =>
            {
                "Nearest miss".to_owned()
            }
            _ if self.is_excluded() => "Excluded regimen".to_owned(),
            _ => "Selected regimen".to_owned(),
        }
    }
}

//! The regimen on screen in two sentences: its trade-off, and the next step along the front.

use crate::dashboard::state::State;
use crate::dashboard::tab::Tab;
use crate::report::sentences::standing::standing_line;
use crate::report::sentences::{answer, rules};
use crate::scenario::Regimen;

impl State {
    /// What follows the regimen's title.
    pub fn trade_off(&self) -> Option<String> {
        let regimen = self.regimen_shown()?;
        let untreated = &self.views.untreated.as_ref()?.regimen.outcome;
        Some(answer::trade_off(&self.scenario, regimen, untreated))
    }

    /// What the tests of the protocol on screen are worth, once fixed doses have been tried.
    pub fn worth(&self) -> Option<String> {
        let fixed = self.playback.fixed_front()?;
        Some(rules::worth(&self.scenario, fixed, self.regimen_shown()?))
    }

    /// For an edit, which is no point of the front, its place against that.
    pub fn next_step(&self) -> Option<String> {
        let shown = self.regimen_shown()?;
        if self.editing.edit.is_some() {
            return Some(standing_line(self.views.standing.as_ref()?, &shown.outcome));
        }
        if !shown.is_sound() {
            return None;
        }
        let [paid, gained] = self.plane.benefit_last(&self.scenario);
        let neighbours = self.neighbours();
        let gains = |(_, next): &&(char, &Regimen)| {
            next.outcome.badness(gained) < shown.outcome.badness(gained)
        };
        if let Some((key, next)) = neighbours.iter().find(gains) {
            let step = answer::step(&shown.outcome, &next.outcome, [gained, paid]);
            return Some(format!("Next step {key}: {step}."));
        }
        let (key, next) = neighbours.first()?;
        let step = answer::step(&shown.outcome, &next.outcome, [paid, gained]);
        Some(format!("A step back {key}: {step}."))
    }

    /// The sound regimens that one arrow key leads to, each with that key.
    fn neighbours(&self) -> Vec<(char, &Regimen)> {
        let order = self.walking_order();
        let Some(place) = order.iter().position(|&index| Some(index) == self.selected) else {
            return Vec::new();
        };
        let sides = [('→', order.get(place + 1)), ('←', order[..place].last())];
        let mut neighbours = Vec::new();
        for (key, index) in sides {
            let regimen = index.map(|&index| &*self.playback.front()[index]);
            neighbours.extend(
                regimen
                    .filter(|neighbour| neighbour.is_sound())
                    .map(|neighbour| (key, neighbour)),
            );
        }
        neighbours
    }

    pub fn refresh_answer(&mut self, regimen: &Regimen) {
        self.refresh_untreated();
        if self.editing.edit.is_some() {
            self.refresh_edit(regimen);
        }
    }

    /// From another view, it shows them whether they were folded or not.
    pub fn toggle_figures(&mut self) {
        self.views.shows_figures = self.tab != Tab::Front || !self.views.shows_figures;
        self.tab = Tab::Front;
    }
}

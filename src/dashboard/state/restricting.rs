//! The user's own limits on the front.

use crossterm::event::{KeyCode, KeyEvent};

use super::{Dialog, Field, State};
use crate::model::{Figure, FigureId, Sense};
use crate::number::{trimmed, written};
use crate::planning::Restriction;
use crate::report::figures::Tone;
use crate::scenario::{Change, Scenario};

/// Of a reserve larger than this, nobody means a count of 100 or less.
const LARGE_RESERVE: f64 = 1e4;

/// The form: a labelled field for each figure, any reserve first.
pub struct Restricting {
    pub entries: Vec<Entry>,
    pub row: usize,
}

pub struct Entry {
    figure: FigureId,
    pub label: String,
    pub field: Field,
}

impl Entry {
    fn new(id: FigureId, figure: &Figure, worst: Option<f64>) -> Self {
        let text = worst.map(|worst| match figure.full_reserve() {
            Some(whole) => format!("{}%", trimmed(100.0 * worst / whole, 10)),
            None => written(worst),
        });
        let extreme = if figure.sense == Sense::Maximize {
            "Lowest"
        } else {
            "Most"
        };
        Self {
            figure: id,
            label: format!("{extreme} {}", figure.label),
            field: Field::suggesting(text.unwrap_or_default()),
        }
    }

    /// The value typed, if any. A reserve may be typed as a percentage or a share.
    fn value(&self, figure: &Figure) -> Result<Option<f64>, String> {
        let text = self.field.text();
        if text.is_empty() {
            return Ok(None);
        }
        let reserve = figure.full_reserve();
        let digits = text.strip_suffix('%').filter(|_| reserve.is_some());
        let number = digits.unwrap_or(&text).trim().parse::<f64>().ok();
        let Some(number) = number.filter(|number| number.is_finite()) else {
            return Err(format!("{}: give a number, or nothing", self.label));
        };
        Ok(Some(match reserve {
            Some(whole) if digits.is_some() => number * whole / 100.0,
            Some(whole) if whole > LARGE_RESERVE && number < 1.0 => number * whole,
            Some(whole) if whole > LARGE_RESERVE && number <= 100.0 => number * whole / 100.0,
            _ => number,
        }))
    }
}

impl Restricting {
    /// What is typed so far, or what is wrong with it.
    pub fn restriction(&self, scenario: &Scenario) -> Result<Restriction, String> {
        let mut typed = Vec::new();
        for entry in &self.entries {
            typed.push((entry.figure, entry.value(scenario.figure(entry.figure))?));
        }
        Ok(Restriction::new(scenario, |id| {
            typed.iter().find(|(figure, _)| *figure == id)?.1
        }))
    }

    /// How to fill it in.
    pub fn hint(&self, scenario: &Scenario) -> String {
        const EMPTY: &str = "An empty field sets no limit.";
        let first = scenario.figure(self.entries[0].figure);
        match first.full_reserve() {
            Some(whole) => format!(
                "The {} like 30% or {}. {EMPTY}",
                first.word,
                trimmed(0.3 * whole, 3)
            ),
            None => EMPTY.to_owned(),
        }
    }
}

impl State {
    pub(super) fn offer_restriction(&mut self) {
        let description = self.scenario.description();
        let entry = |&id: &FigureId| {
            Entry::new(
                id,
                description.figure(id),
                self.restriction.worst(description, id),
            )
        };
        let mut entries: Vec<Entry> = self.columns().iter().map(entry).collect();
        entries.sort_by_key(|entry| description.figure(entry.figure).full_reserve().is_none());
        self.dialog = Some(Dialog::Restrict(Restricting { entries, row: 0 }));
    }

    pub(super) fn answer_restricting(
        &mut self,
        mut form: Restricting,
        key: KeyEvent,
    ) -> Option<Restricting> {
        let count = form.entries.len();
        match (key.code, form.restriction(&self.scenario)) {
            (KeyCode::Esc, _) => return None,
            (KeyCode::Enter, Ok(restriction)) => {
                self.restrict(restriction);
                return None;
            }
            (KeyCode::Down | KeyCode::Tab, _) => form.row = (form.row + 1) % count,
            (KeyCode::Up | KeyCode::BackTab, _) => form.row = (form.row + count - 1) % count,
            _ => form.entries[form.row].field.press(key),
        }
        Some(form)
    }

    fn restrict(&mut self, restriction: Restriction) {
        self.restriction = restriction;
        self.reselect();
        let (left, all) = (
            self.count_allowed(&self.restriction),
            self.playback.front().len(),
        );
        let hint = match (self.limits_wanted(), self.restriction.is_set()) {
            (None, _) => "",
            (_, true) => " G optimizes for this limit, and may do far better.",
            (_, false) => " G goes back to the scenario's own limits.",
        };
        match left {
            _ if !self.restriction.is_set() => {
                self.tell(Tone::Good, format!("Nothing is excluded.{hint}"));
            }
            0 => self.tell(Tone::Caution, format!("None remains.{hint}")),
            _ => self.tell(Tone::Good, format!("{left} of {all} remain.{hint}")),
        }
    }

    pub fn count_allowed(&self, restriction: &Restriction) -> usize {
        self.playback
            .front()
            .iter()
            .filter(|regimen| restriction.allows(&regimen.outcome))
            .count()
    }

    /// The scenario's own limits, tightened by the restriction, if the run on screen had others.
    pub fn limits_wanted(&self) -> Option<Vec<Change>> {
        let wanted = self.own_limits.tightened_by(&self.restriction, &self.draft);
        let on_screen = Restriction::limits_of(&self.scenario).for_scenario(&self.draft);
        (wanted != on_screen).then(|| wanted.as_limits(&self.draft))
    }

    /// Makes the limits that Setup changes from `self.draft` to `draft` the user's own, and no
    /// others.
    pub(super) fn adopt_limits(&mut self, draft: &Scenario) {
        let description = draft.description();
        let before = Restriction::limits_of(&self.draft);
        let after = Restriction::limits_of(draft);
        self.own_limits = Restriction::new(draft, |id| {
            let set = after.worst(description, id);
            if set == before.worst(description, id) {
                self.own_limits.worst(description, id)
            } else {
                set
            }
        });
    }

    /// A front sifted by a limit is not the best front under that limit, so this finds the one that
    /// is.
    pub(super) fn optimize_within(&mut self) {
        let Some(changes) = self.limits_wanted() else {
            let bounded = self
                .draft
                .bounds
                .iter()
                .map(|bound| self.draft.figure(bound.figure));
            let words: Vec<&str> = bounded.map(|figure| figure.word.as_str()).collect();
            let advice = format!("First restrict one of these with r: {}.", words.join(", "));
            return self.tell(Tone::Caution, advice);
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
}

//! The user's own limits on the front.

use crossterm::event::{KeyCode, KeyEvent};

use super::{Column, Dialog, Field, State};
use crate::model::{Objective, Scenario};
use crate::number::{trimmed, written};
use crate::planning::decisions::Restriction;
use crate::report::figures::Tone;

const NADIR: Objective = Objective::MarrowNadir;

/// The form: a labelled field for each figure, the nadir's first.
pub struct Restricting {
    pub fields: Vec<(Column, String, Field)>,
    pub row: usize,
}

impl Restricting {
    /// What is typed so far, or what is wrong with it.
    pub fn restriction(&self, scenario: &Scenario) -> Result<Restriction, String> {
        let mut restriction = Restriction::none(scenario);
        for (row, (column, label, field)) in self.fields.iter().enumerate() {
            let text = field.text();
            let digits = if row == 0 {
                text.trim_end_matches('%').trim()
            } else {
                &text
            };
            let value = digits
                .parse::<f64>()
                .ok()
                .filter(|value| value.is_finite() && *value >= 0.0);
            if value.is_none() && !text.is_empty() {
                return Err(format!("{label}: give a number from 0 up, or nothing"));
            }
            // Nobody means a nadir of 30 cells in a billion, so a small number is a percentage, or up to 1 a share.
            let (capacity, small) = (
                scenario.marrow.capacity,
                row == 0 && scenario.marrow.capacity > 1e4,
            );
            let value = value.map(|value| match value {
                _ if digits != text || (small && (1.0..=100.0).contains(&value)) => {
                    value * capacity / 100.0
                }
                _ if small && value < 1.0 => value * capacity,
                _ => value,
            });
            match *column {
                Column::Objective(figure) => {
                    restriction.worst.extend(value.map(|value| (figure, value)))
                }
                Column::Total(drug) => restriction.max_total_dose[drug] = value,
            }
        }
        Ok(restriction)
    }
}

impl State {
    pub(super) fn offer_restriction(&mut self) {
        let (now, capacity) = (&self.restriction, self.scenario.marrow.capacity);
        let field = |column: Column| {
            let (label, text) = match column {
                Column::Objective(NADIR) => (
                    "Lowest marrow nadir".to_owned(),
                    now.worst
                        .get(&NADIR)
                        .map(|least| format!("{}%", trimmed(100.0 * least / capacity, 10))),
                ),
                Column::Objective(figure) => (
                    format!("Most {}", figure.label()),
                    now.worst.get(&figure).copied().map(written),
                ),
                Column::Total(drug) => (
                    format!("Most {} in all", self.scenario.drugs[drug].name),
                    now.max_total_dose[drug].map(written),
                ),
            };
            (column, label, Field::suggesting(text.unwrap_or_default()))
        };
        let mut fields: Vec<_> = Column::all(&self.scenario).into_iter().map(field).collect();
        fields.sort_by_key(|field| !matches!(field.0, Column::Objective(NADIR)));
        self.dialog = Some(Dialog::Restrict(Restricting { fields, row: 0 }));
    }

    pub(super) fn answer_restricting(
        &mut self,
        mut form: Restricting,
        key: KeyEvent,
    ) -> Option<Restricting> {
        let count = form.fields.len();
        match (key.code, form.restriction(&self.scenario)) {
            (KeyCode::Esc, _) => return None,
            (KeyCode::Enter, Ok(restriction)) => {
                self.restrict(restriction);
                return None;
            }
            (KeyCode::Down | KeyCode::Tab, _) => form.row = (form.row + 1) % count,
            (KeyCode::Up | KeyCode::BackTab, _) => form.row = (form.row + count - 1) % count,
            _ => form.fields[form.row].2.press(key),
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
                self.tell(Tone::Good, format!("Nothing is excluded.{hint}"))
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
    pub fn limits_wanted(&self) -> Option<Vec<(String, serde_json::Value)>> {
        let own = self.own_limits.for_scenario(&self.draft);
        let restriction = self.restriction.for_scenario(&self.draft);
        let floors = [&own, &restriction].map(|limits| limits.worst.get(&NADIR).copied());
        let floor = floors.into_iter().flatten().fold(0.0, f64::max);
        let mut same = floor == self.scenario.marrow.floor;
        let mut changes = vec![("/marrow/floor".to_owned(), floor.into())];
        for (index, drug) in self.draft.drugs.iter().enumerate() {
            let caps = [own.max_total_dose[index], restriction.max_total_dose[index]];
            let cap = caps.into_iter().flatten().reduce(f64::min);
            let on_screen = self.scenario.drug_index(drug.name.raw());
            same &= on_screen.is_none_or(|drug| self.scenario.drugs[drug].max_total == cap);
            changes.push((format!("/drugs/{index}/max_total"), cap.into()));
        }
        (!same).then_some(changes)
    }

    /// Makes the limits that Setup changes from `self.draft` to `draft` the user's own, and no others.
    pub(super) fn adopt_limits(&mut self, draft: &Scenario) {
        let mut own = Restriction::limits_of(draft);
        if draft.marrow.floor == self.draft.marrow.floor {
            own.worst.clone_from(&self.own_limits.worst);
        }
        let before = Restriction::limits_of(&self.draft).for_scenario(draft);
        let own_before = self.own_limits.for_scenario(draft);
        for (drug, most) in own.max_total_dose.iter_mut().enumerate() {
            if *most == before.max_total_dose[drug] {
                *most = own_before.max_total_dose[drug];
            }
        }
        self.own_limits = own;
    }

    /// A front sifted by a limit is not the best front under that limit, so this finds the one that is.
    pub(super) fn optimize_within(&mut self) {
        let Some(changes) = self.limits_wanted() else {
            return self.tell(
                Tone::Caution,
                "First restrict the nadir or a drug's total with r.",
            );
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

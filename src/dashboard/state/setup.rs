//! Changing the scenario and the method, and running again.

use serde_json::Value;

use super::{Dialog, Editing, Entry, Field, State, Tab, Views};
use crate::files::schema::{Key, Kind};
use crate::files::{document, printable};
use crate::planning::{Restriction, Scale};
use crate::report::charts::Plane;
use crate::report::figures::Tone;
use crate::scenario::{Regimen, Scenario, keys};
use crate::search::Algorithm;

/// One line of the setup view.
pub struct Setting {
    pub section: String,
    pub name: String,
    pub meaning: &'static str,
    pub kind: &'static Kind,
    /// Where it is in the scenario's JSON; empty for the algorithm and the refinement, which are not.
    pointer: String,
    pub value: String,
    /// The value in the run on screen, if that differs.
    pub was: Option<String>,
}

/// A value as it is typed.
fn typed(value: Option<&Value>) -> String {
    match value {
        Some(Value::String(text)) => printable(text),
        Some(Value::Array(items)) => items
            .iter()
            .map(|item| typed(Some(item)))
            .collect::<Vec<_>>()
            .join(", "),
        Some(Value::Object(table)) => table
            .iter()
            .map(|(key, value)| format!("{key} = {}", typed(Some(value))))
            .collect::<Vec<_>>()
            .join(", "),
        Some(Value::Number(number)) => number
            .as_f64()
            .map(crate::number::written)
            .unwrap_or_default(),
        Some(Value::Bool(flag)) => flag.to_string(),
        Some(Value::Null) | None => String::new(),
    }
}

/// Reads what was typed as a value of `kind`. What does not parse is passed on as text, for the schema to refuse.
fn parsed(text: &str, kind: &Kind) -> Value {
    let toml = |text: &str| {
        document::from_toml(&format!("value = {text}"))
            .ok()
            .map(|mut tree| tree["value"].take())
    };
    match kind {
        _ if text.is_empty() => Value::Null,
        Kind::Text | Kind::Choice(_) => text.into(),
        Kind::Days(..) if !text.contains('=') => parsed(text, &Kind::List(&keys::DAY, 0)),
        Kind::List(item, _) => text
            .trim_matches(['[', ']'])
            .split([',', ' '])
            .filter(|part| !part.is_empty())
            .map(|part| parsed(part, item))
            .collect(),
        _ if text.contains('=') => {
            toml(&format!("{{ {} }}", text.trim_matches(['{', '}']))).unwrap_or_else(|| text.into())
        }
        _ => text
            .parse::<f64>()
            .ok()
            .and_then(|number| toml(&format!("{number:e}")))
            .or_else(|| toml(text))
            .unwrap_or_else(|| text.into()),
    }
}

fn collect(
    keys: &'static [Key],
    at: (&str, &str, &str),
    trees: [&Value; 2],
    settings: &mut Vec<Setting>,
) {
    let (section, prefix, parent) = at;
    for key in keys.iter().filter(|key| key.is_setting) {
        let pointer = format!("{parent}/{}", key.name);
        match &key.kind {
            Kind::Table(keys) if parent.is_empty() => {
                collect(keys, (key.name, "", &pointer), trees, settings);
            }
            Kind::Table(keys) => collect(
                keys,
                (section, &format!("{}.", key.name), &pointer),
                trees,
                settings,
            ),
            Kind::List(Kind::Table(keys), _) => {
                for (index, item) in trees[0]
                    .pointer(&pointer)
                    .and_then(Value::as_array)
                    .into_iter()
                    .flatten()
                    .enumerate()
                {
                    collect(
                        keys,
                        (&typed(item.get("name")), "", &format!("{pointer}/{index}")),
                        trees,
                        settings,
                    );
                }
            }
            kind => {
                let [value, was] = trees.map(|tree| typed(tree.pointer(&pointer)));
                let (section, name) = (section.to_owned(), format!("{prefix}{}", key.name));
                settings.push(Setting {
                    section,
                    name,
                    meaning: key.meaning,
                    kind,
                    pointer,
                    was: (was != value).then_some(was),
                    value,
                });
            }
        }
    }
}

impl State {
    /// Every key of the draft scenario, then the algorithm and the refinement.
    pub fn settings(&self) -> Vec<Setting> {
        let mut settings = Vec::new();
        let next = self.next_options.written_into(&self.draft);
        let now = self.options.written_into(&self.scenario);
        collect(
            self.draft.keys,
            ("scenario", "", ""),
            [&next, &now],
            &mut settings,
        );
        let (next, now) = (&self.next_options, &self.options);
        let method = [
            (
                "algorithm",
                "what searches; Enter takes the next",
                &Kind::Text,
                [next.algorithm, now.algorithm].map(|a| a.to_string()),
            ),
            (
                "refine",
                "refine the front with gradients afterwards",
                &Kind::Flag,
                [next.refine, now.refine].map(|r| r.to_string()),
            ),
        ];
        settings.extend(method.map(|(name, meaning, kind, [value, was])| {
            let (section, name) = ("method".to_owned(), name.to_owned());
            Setting {
                section,
                name,
                meaning,
                kind,
                pointer: String::new(),
                was: (was != value).then_some(was),
                value,
            }
        }));
        settings
    }

    /// The draft, with the seed and the budget that the next run will have.
    pub(super) fn scenario_as_set(&self) -> Scenario {
        let tree = self.next_options.written_into(&self.draft);
        let as_set = self
            .draft
            .changed(&[("/optimizer", tree["optimizer"].clone())]);
        as_set.unwrap_or_else(|_| self.draft.clone())
    }

    /// A choice or a flag moves on to its next value; anything else is typed.
    pub(super) fn change_setting(&mut self) {
        let Some(setting) = self.settings().into_iter().nth(self.setup_row) else {
            return;
        };
        let next = |choices: &[&str]| {
            choices
                .iter()
                .cycle()
                .skip_while(|&&choice| choice != setting.value)
                .nth(1)
                .map(ToString::to_string)
        };
        let text = match setting.kind {
            Kind::Flag if setting.pointer.is_empty() => return self.next_options.refine ^= true,
            _ if setting.pointer.is_empty() => {
                return self.next_options.algorithm =
                    Algorithm::nth(self.next_options.algorithm as usize + 1);
            }
            Kind::Flag => Some((setting.value != "true").to_string()),
            Kind::Choice(choices) => next(choices),
            _ => None,
        };
        if let Some(text) = text {
            self.set_setting(&text)
                .unwrap_or_else(|problem| self.tell(Tone::Bad, problem));
        } else {
            let (title, field) = (
                format!("{}: {}", setting.section, setting.name),
                Field::suggesting(&setting.value),
            );
            self.dialog = Some(Dialog::Entry(Entry::setting(
                title,
                field,
                setting.kind.allowed(),
            )));
        }
    }

    pub(super) fn set_setting(&mut self, text: &str) -> Result<(), String> {
        let Some(setting) = self.settings().into_iter().nth(self.setup_row) else {
            return Ok(());
        };
        let draft = self
            .draft
            .changed(&[(&setting.pointer, parsed(text, setting.kind))])
            .map_err(|error| error.to_string())?;
        if draft.drugs().len() != self.draft.drugs().len() {
            return Err(format!("It needs a value: {}.", setting.kind.allowed()));
        }
        // What is set here wins over the command line.
        if setting.pointer == "/optimizer/seed" {
            self.next_options.seed = None;
        }
        if setting.pointer == "/optimizer/evaluations"
            || draft.optimizer.budget() != self.draft.optimizer.budget()
        {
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

    pub(super) fn run_draft(&mut self) {
        self.options = self.next_options.clone();
        let (pins, scenario) = (self.pins.len(), self.draft.clone());
        if scenario != self.scenario {
            self.adopt(scenario);
        }
        self.restart();
        if self.tab == Tab::Setup {
            self.tab = Tab::Front;
        }
        if self.pins.len() < pins {
            self.tell(
                Tone::Caution,
                "Pins whose drugs or days are not in the new scenario are gone.",
            );
        }
    }

    /// Everything that was simulated in the old scenario is simulated again, or goes.
    fn adopt(&mut self, scenario: Scenario) {
        let place = self
            .selected
            .and_then(|index| self.playback.front().get(index))
            .map(|regimen| regimen.outcome.clone());
        self.pins.retain_mut(|pin| {
            Regimen::of_doses(&scenario, &pin.regimen.doses)
                .map(|regimen| pin.regimen = regimen)
                .is_ok()
        });
        (self.scale, self.plane) = (Scale::new(&scenario), Plane::of(&scenario));
        if let (super::Anchor::Near(near), Some(place)) = (&mut self.anchor, place) {
            *near = self.scale.of(&place);
        }
        (self.editing, self.views, self.subject) = (Editing::default(), Views::default(), None);
        // A figure whose field is gone from the form could never be cleared.
        let description = scenario.description();
        self.restriction = Restriction::new(&scenario, |id| {
            let worst = self.restriction.worst(description, id);
            worst.filter(|_| description.listings.front.contains(&id))
        });
        self.scenario = scenario;
    }
}

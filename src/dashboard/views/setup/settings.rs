//! The lines of the setup view, listed from the scenario's schema.

use serde_json::Value;

use super::setting_text::typed;
use crate::dashboard::state::State;
use crate::files::printable;
use crate::files::schema::{Key, Kind};

use crate::scenario::PatientValue;

/// One line of the setup view.
pub struct Setting {
    pub section: String,
    pub name: String,
    pub meaning: String,
    pub kind: &'static Kind,
    pub place: Place,
    pub value: String,
    /// The value in the run on screen, if that differs.
    pub was: Option<String>,
}

/// Where a setting is kept.
pub enum Place {
    /// At this pointer into the scenario's JSON.
    Scenario(String),
    Algorithm,
    Refine,
}

impl Setting {
    /// The value after this one, if it is a flag or a choice. After the last comes the first.
    pub fn next_value(&self) -> Option<&'static str> {
        match self.kind {
            Kind::Flag if self.value == "true" => Some("false"),
            Kind::Flag => Some("true"),
            Kind::Choice(choices) => {
                let current = choices.iter().position(|&choice| choice == self.value)?;
                Some(choices[(current + 1) % choices.len()])
            }
            _ => None,
        }
    }
}

/// The value on screen, if the next run has another.
fn if_changed(on_screen: String, next: &str) -> Option<String> {
    (on_screen != next).then_some(on_screen)
}

/// The value at `pointer` as it is typed; empty if there is none.
fn text_at(tree: &Value, pointer: &str) -> String {
    tree.pointer(pointer).map(typed).unwrap_or_default()
}

/// The keys of the table at `pointer`.
fn names_at(tree: &Value, pointer: &str) -> Vec<String> {
    let table = tree.pointer(pointer).and_then(Value::as_object);
    table.map_or_else(Vec::new, |table| table.keys().cloned().collect())
}

/// A table of the scenario, and how its keys are shown.
struct Group {
    keys: &'static [Key],
    /// Where it is in the scenario's JSON; empty for the whole.
    pointer: String,
    section: String,
    /// What the names of its keys start with.
    prefix: String,
}

impl Group {
    /// A table under a heading of its own.
    fn section(heading: &str, keys: &'static [Key], pointer: String) -> Self {
        Self {
            keys,
            pointer,
            section: heading.to_owned(),
            prefix: String::new(),
        }
    }

    /// A table within this one. At the top it is a section; deeper, its keys get dotted names.
    fn inner(&self, name: &str, keys: &'static [Key], pointer: String) -> Self {
        if self.pointer.is_empty() {
            return Self::section(name, keys, pointer);
        }
        Self {
            keys,
            pointer,
            section: self.section.clone(),
            prefix: format!("{name}."),
        }
    }
}

/// A walk through the schema, which gathers a setting for each key.
struct Walk<'a> {
    /// The scenario of the next run, and that of the run on screen, as JSON.
    next: Value,
    on_screen: Value,
    /// Their patients, with the values that they leave to the model.
    next_patient: &'a [PatientValue],
    patient_on_screen: &'a [PatientValue],
    settings: Vec<Setting>,
}

impl Walk<'_> {
    fn visit(&mut self, group: &Group) {
        for key in group.keys.iter().filter(|key| key.is_setting) {
            let pointer = format!("{}/{}", group.pointer, key.name);
            match &key.kind {
                // A table with a meaning of its own is one value, which is set whole.
                Kind::Table(_) if !key.meaning.is_empty() => self.add(group, key, pointer),
                Kind::Table(keys) => self.visit(&group.inner(key.name, keys, pointer)),
                Kind::List(Kind::Table(keys), _) => self.visit_list(keys, &pointer),
                Kind::Named(kind, _) if key.name == "patient" => self.visit_patient(kind),
                Kind::Named(kind, _) => self.visit_named(key, kind, &pointer),
                _ => self.add(group, key, pointer),
            }
        }
    }

    /// Each table of a list, such as a drug, is a section under its own name.
    fn visit_list(&mut self, keys: &'static [Key], pointer: &str) {
        let items = self.next.pointer(pointer).and_then(Value::as_array);
        let count = items.map_or(0, Vec::len);
        for index in 0..count {
            let item = format!("{pointer}/{index}");
            let name = text_at(&self.next, &format!("{item}/name"));
            self.visit(&Group::section(&name, keys, item));
        }
    }

    /// Every covariate, parameter and eta, whether the scenario sets it or not.
    fn visit_patient(&mut self, kind: &'static Kind) {
        for next in self.next_patient {
            let value = printable(&next.typed);
            let mut on_screen = self.patient_on_screen.iter();
            let before = on_screen.find(|before| before.name == next.name);
            self.settings.push(Setting {
                section: "patient".to_owned(),
                name: printable(&next.name),
                meaning: printable(&next.meaning),
                kind,
                place: Place::Scenario(format!("/patient/{}", next.name)),
                was: before.and_then(|before| if_changed(printable(&before.typed), &value)),
                value,
            });
        }
    }

    /// Each entry of a table of the user's names, such as a limit, is one line. One that only the
    /// run on screen has stays listed, so that its removal shows and can be undone.
    fn visit_named(&mut self, table: &Key, kind: &'static Kind, pointer: &str) {
        let mut names = names_at(&self.on_screen, pointer);
        for name in names_at(&self.next, pointer) {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        for name in names {
            let pointer = format!("{pointer}/{name}");
            let value = text_at(&self.next, &pointer);
            self.settings.push(Setting {
                section: table.name.to_owned(),
                name,
                meaning: table.meaning.to_owned(),
                kind,
                was: if_changed(text_at(&self.on_screen, &pointer), &value),
                place: Place::Scenario(pointer),
                value,
            });
        }
    }

    fn add(&mut self, group: &Group, key: &'static Key, pointer: String) {
        let value = text_at(&self.next, &pointer);
        let was = if_changed(text_at(&self.on_screen, &pointer), &value);
        self.settings.push(Setting {
            section: group.section.clone(),
            name: format!("{}{}", group.prefix, key.name),
            meaning: key.meaning.to_owned(),
            kind: &key.kind,
            place: Place::Scenario(pointer),
            value,
            was,
        });
    }
}

impl State {
    /// Every key of the draft scenario, then the algorithm and the refinement.
    pub fn settings(&self) -> Vec<Setting> {
        let mut walk = Walk {
            next: self.next_options.written_into(&self.draft),
            on_screen: self.options.written_into(&self.scenario),
            next_patient: &self.draft.patient,
            patient_on_screen: &self.scenario.patient,
            settings: Vec::new(),
        };
        walk.visit(&Group::section("scenario", self.draft.keys, String::new()));
        let mut settings = walk.settings;
        settings.push(self.algorithm_setting());
        settings.push(self.refine_setting());
        settings
    }

    fn algorithm_setting(&self) -> Setting {
        let value = self.next_options.algorithm.to_string();
        Setting {
            section: "method".to_owned(),
            name: "algorithm".to_owned(),
            meaning: "what searches; Enter takes the next".to_owned(),
            kind: &Kind::Text,
            place: Place::Algorithm,
            was: if_changed(self.options.algorithm.to_string(), &value),
            value,
        }
    }

    fn refine_setting(&self) -> Setting {
        let value = self.next_options.refine.to_string();
        Setting {
            section: "method".to_owned(),
            name: "refine".to_owned(),
            meaning: "refine the front with gradients afterwards".to_owned(),
            kind: &Kind::Flag,
            place: Place::Refine,
            was: if_changed(self.options.refine.to_string(), &value),
            value,
        }
    }
}

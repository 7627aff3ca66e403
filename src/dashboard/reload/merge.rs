//! Taking the changes made in the dashboard over to a scenario whose file has changed as well.

use serde_json::Value;

use crate::scenario::{Change, Scenario};

pub struct Merged {
    pub scenario: Scenario,
    /// The keys whose changes are given up, such as `treatment.last_day`.
    pub lost: Vec<String>,
}

/// `file`, with what `draft` has changed in `base`. Where both have changed a key, the file wins.
pub fn merge(base: &Scenario, draft: &Scenario, file: &Scenario) -> Merged {
    let mut changes = Changes::default();
    changes.gather("", base.tree(), draft.tree(), file.tree());
    let mut lost = changes.lost;
    let mut scenario = file.clone();
    if !changes.kept.is_empty() {
        match file.changed(&changes.kept) {
            Ok(changed) => scenario = changed,
            Err(_) => lost.extend(changes.kept.into_iter().map(|(pointer, _)| pointer)),
        }
    }
    let dotted = |pointer: &String| pointer.trim_start_matches('/').replace('/', ".");
    Merged {
        scenario,
        lost: lost.iter().map(dotted).collect(),
    }
}

#[derive(Default)]
struct Changes {
    kept: Vec<Change>,
    /// As JSON pointers.
    lost: Vec<String>,
}

impl Changes {
    /// The three values are those at `pointer` in the file's tree.
    fn gather(&mut self, pointer: &str, base: &Value, draft: &Value, file: &Value) {
        if draft == base || draft == file {
            return;
        }
        match (base, draft, file) {
            (Value::Object(before), Value::Object(after), Value::Object(_)) => {
                let added = after.keys().filter(|key| !before.contains_key(*key));
                for key in before.keys().chain(added) {
                    let inner = format!("{pointer}/{key}");
                    self.gather(&inner, &base[key], &draft[key], &file[key]);
                }
            }
            _ if file == base => self.kept.push((pointer.to_owned(), draft.clone())),
            (Value::Array(base), Value::Array(draft), Value::Array(file))
                if pointer == "/drugs" =>
            {
                self.gather_drugs(base, draft, file);
            }
            _ => self.lost.push(pointer.to_owned()),
        }
    }

    /// A drug is known by its name, since the file may have moved it.
    fn gather_drugs(&mut self, base: &[Value], draft: &[Value], file: &[Value]) {
        for (before, after) in base.iter().zip(draft) {
            let name = &before["name"];
            match file.iter().position(|drug| drug["name"] == *name) {
                Some(place) => self.gather(&format!("/drugs/{place}"), before, after, &file[place]),
                None if before == after => {}
                None => self.lost.push(name.as_str().unwrap_or("drugs").to_owned()),
            }
        }
    }
}

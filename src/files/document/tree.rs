//! Builds the tree from either parser, evening out how keys and numbers were written.

use std::fmt;

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer};
use serde::de::{MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

/// A key as the tree holds it.
pub fn plain_key(spelling: &str) -> String {
    spelling.trim().to_lowercase()
}

/// The keys under which stand names from a user's model or scenario, where `K` is not `k`.
const HOLDS_NAMES: &[&str] = &[
    "patient",
    "initial",
    "omega",
    "errors",
    "objectives",
    "limits",
    "figures",
    "charts",
    "columns",
    "bounds",
    "trajectory",
    "bands",
    "nominal_front",
    "ghost",
    "worst",
    "fit",
    "choose",
    "choices",
    "tests",
    "set",
    "intervals",
    "protocols",
];

pub struct Tree(pub Value);

impl<'de> Deserialize<'de> for Tree {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let root = Branch { keeps_case: false };
        root.deserialize(deserializer).map(Tree)
    }
}

/// Reads one value, with all that is in it.
#[derive(Clone, Copy)]
struct Branch {
    keeps_case: bool,
}

impl Branch {
    fn key(self, spelling: &str) -> String {
        if self.keeps_case {
            return spelling.trim().to_owned();
        }
        plain_key(spelling)
    }

    fn under(self, key: &str) -> Self {
        Self {
            keeps_case: self.keeps_case || HOLDS_NAMES.contains(&key),
        }
    }
}

impl<'de> DeserializeSeed<'de> for Branch {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Branch {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number of ordinary size, text, a list or a table")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Value, E> {
        Ok(flag.into())
    }

    fn visit_i64<E>(self, number: i64) -> Result<Value, E> {
        Ok(number.into())
    }

    fn visit_u64<E>(self, number: u64) -> Result<Value, E> {
        Ok(number.into())
    }

    /// NaN and infinity become text, which the field's own check then refuses with its range.
    fn visit_f64<E>(self, number: f64) -> Result<Value, E> {
        if !number.is_finite() {
            return Ok(number.to_string().into());
        }
        if number.fract() == 0.0 && number.abs() < 9e15 {
            return Ok((number as i64).into());
        }
        Ok(number.into())
    }

    fn visit_str<E>(self, text: &str) -> Result<Value, E> {
        Ok(text.into())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        let mut list = Vec::new();
        while let Some(item) = items.next_element_seed(self)? {
            list.push(item);
        }
        Ok(list.into())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Value, A::Error> {
        let mut table = Map::new();
        let mut spellings = Vec::new();
        loop {
            let new_key = NewKey {
                branch: self,
                table: &table,
                spellings: &mut spellings,
            };
            let Some(key) = entries.next_key_seed(new_key)? else {
                return Ok(table.into());
            };
            let value = entries.next_value_seed(self.under(&key))?;
            table.insert(key, value);
        }
    }
}

/// Reads a key that its table must not have yet. A repeat is refused while the parser is still at
/// the key, so that the error gets the key's line.
struct NewKey<'a> {
    branch: Branch,
    table: &'a Map<String, Value>,
    /// The table's keys as they were written. The new one is added.
    spellings: &'a mut Vec<String>,
}

impl<'de> DeserializeSeed<'de> for NewKey<'_> {
    type Value = String;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<String, D::Error> {
        let spelling = String::deserialize(deserializer)?;
        let key = self.branch.key(&spelling);
        if self.table.contains_key(&key) {
            let first = self
                .spellings
                .iter()
                .find(|earlier| self.branch.key(earlier) == key);
            return Err(de::Error::custom(given_twice(
                first.unwrap_or(&key),
                &spelling,
            )));
        }
        self.spellings.push(spelling);
        Ok(key)
    }
}

fn given_twice(first: &str, second: &str) -> String {
    if first == second {
        return format!("the key `{first}` is given twice; remove one");
    }
    let ignored = if first.trim() == second.trim() {
        "spaces around them"
    } else {
        "letter case"
    };
    let fix = format!("keys ignore {ignored}, so remove one");
    format!("a key is given twice, as `{first}` and `{second}`; {fix}")
}

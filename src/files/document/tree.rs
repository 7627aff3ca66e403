//! Builds the tree from either parser, evening out how keys and numbers were written.

use std::fmt;

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer};
use serde::de::{MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

/// A key as the tree holds it.
pub fn plain_key(spelling: &str) -> String {
    spelling.trim().to_lowercase()
}

pub struct Tree(pub Value);

impl<'de> Deserialize<'de> for Tree {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(TreeVisitor).map(Tree)
    }
}

struct TreeVisitor;

impl<'de> Visitor<'de> for TreeVisitor {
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
        while let Some(Tree(item)) = items.next_element()? {
            list.push(item);
        }
        Ok(list.into())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Value, A::Error> {
        let mut table = Map::new();
        let mut spellings = Vec::new();
        loop {
            let new_key = NewKey {
                table: &table,
                spellings: &mut spellings,
            };
            let Some(key) = entries.next_key_seed(new_key)? else {
                return Ok(table.into());
            };
            let Tree(value) = entries.next_value()?;
            table.insert(key, value);
        }
    }
}

/// Reads a key that its table must not have yet. A repeat is refused while the parser is still at
/// the key, so that the error gets the key's line.
struct NewKey<'a> {
    table: &'a Map<String, Value>,
    /// The table's keys as they were written. The new one is added.
    spellings: &'a mut Vec<String>,
}

impl<'de> DeserializeSeed<'de> for NewKey<'_> {
    type Value = String;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<String, D::Error> {
        let spelling = String::deserialize(deserializer)?;
        let key = plain_key(&spelling);
        if self.table.contains_key(&key) {
            let first = self
                .spellings
                .iter()
                .find(|earlier| plain_key(earlier) == key);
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

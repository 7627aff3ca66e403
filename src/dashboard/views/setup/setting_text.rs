//! A setting's value as the one line of text in which it is shown and typed.

use serde_json::Value;

use crate::files::schema::Kind;
use crate::files::{document, printable};
use crate::number::written;
use crate::scenario::keys;

/// A value as it is typed: TOML without its quotes and brackets.
pub fn typed(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::Bool(flag) => flag.to_string(),
        Value::Number(number) => number.as_f64().map(written).unwrap_or_default(),
        Value::String(text) => printable(text),
        Value::Array(items) => {
            let items: Vec<String> = items.iter().map(typed).collect();
            items.join(", ")
        }
        Value::Object(table) => {
            let mut pairs = Vec::new();
            for (key, value) in table {
                pairs.push(format!("{} = {}", typed_key(key), typed_in_table(value)));
            }
            pairs.join(", ")
        }
    }
}

fn typed_key(key: &str) -> String {
    let is_bare = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '-');
    if key.chars().all(is_bare) {
        return key.to_owned();
    }
    typed_in_table(&key.into())
}

/// Within a table, text needs its quotes and a list its brackets.
fn typed_in_table(value: &Value) -> String {
    match value {
        Value::String(_) => printable(&value.to_string()),
        Value::Array(_) => format!("[{}]", typed(value)),
        _ => typed(value),
    }
}

/// Reads what was typed as a value of `kind`. What does not parse is passed on as text, for the
/// schema to refuse.
pub fn parsed(text: &str, kind: &Kind) -> Value {
    if text.is_empty() {
        return Value::Null;
    }
    let is_table = text.contains('=');
    let value = match kind {
        Kind::Text | Kind::LongText(_) | Kind::Choice(_) => return text.into(),
        Kind::Days(..) if !is_table => return list(text, &keys::DAY),
        Kind::List(item, _) => return list(text, item),
        _ if is_table => table(text),
        _ => number(text).or_else(|| toml_value(text)),
    };
    value.unwrap_or_else(|| text.into())
}

/// Commas or spaces part the items, and the brackets may be left out.
fn list(text: &str, item: &Kind) -> Value {
    text.trim_matches(['[', ']'])
        .split([',', ' '])
        .filter(|part| !part.is_empty())
        .map(|part| parsed(part, item))
        .collect()
}

/// The braces may be left out.
fn table(text: &str) -> Option<Value> {
    let pairs = text.trim_matches(['{', '}']);
    toml_value(&format!("{{ {pairs} }}"))
}

/// Also reads spellings that TOML refuses, such as `.55`.
fn number(text: &str) -> Option<Value> {
    let number: f64 = text.parse().ok()?;
    toml_value(&format!("{number:e}"))
}

fn toml_value(text: &str) -> Option<Value> {
    let mut tree = document::from_toml(&format!("value = {text}")).ok()?;
    Some(tree["value"].take())
}

//! The line on which a field stands. A tree keeps no places, so the text is read again, which
//! only a file with a mistake pays for.

use std::collections::BTreeMap;

use serde_json::value::RawValue;
use toml::de::{DeTable, DeValue};

use super::non_finite;
use super::parse::{is_json, line_at};
use super::tree::plain_key;

/// The line of a TOML or JSON text on which `field` stands, or else its nearest parent.
/// A field is a path such as `front[3].doses[0].amount`.
pub fn line_of(text: &str, field: &str) -> Option<usize> {
    let parts = field.split(['.', '[', ']']).filter(|part| !part.is_empty());
    let path: Vec<String> = parts.map(plain_key).collect();
    if path.is_empty() {
        return None;
    }
    if !is_json(text) {
        return line_in_toml(text, &path);
    }
    if let Ok(root) = serde_json::from_str(text) {
        return line_in_json(text, root, &path);
    }
    let text = non_finite::quoted(text);
    let root = serde_json::from_str(&text).ok()?;
    line_in_json(&text, root, &path)
}

fn line_in_toml(text: &str, path: &[String]) -> Option<usize> {
    let root = DeValue::Table(DeTable::parse(text).ok()?.into_inner());
    let mut node = &root;
    let mut offset = None;
    for part in path {
        let Some((start, child)) = toml_child(node, part) else {
            break;
        };
        node = child;
        offset = Some(start);
    }
    Some(line_at(text, offset?))
}

/// The entry or item that `part` names, after the offset at which it starts.
fn toml_child<'a>(node: &'a DeValue<'a>, part: &str) -> Option<(usize, &'a DeValue<'a>)> {
    match node {
        DeValue::Table(table) => {
            let (key, value) = table
                .iter()
                .find(|(key, _)| plain_key(key.get_ref()) == part)?;
            Some((key.span().start, value.get_ref()))
        }
        DeValue::Array(items) => {
            let index: usize = part.parse().ok()?;
            let item = items.get(index)?;
            Some((item.span().start, item.get_ref()))
        }
        _ => None,
    }
}

fn line_in_json(text: &str, root: &RawValue, path: &[String]) -> Option<usize> {
    let mut node = root;
    let mut offset = None;
    for part in path {
        let Some(child) = json_child(node, part) else {
            break;
        };
        node = child;
        // A raw value is a slice of the text, so its address gives its place.
        offset = Some(child.get().as_ptr().addr() - text.as_ptr().addr());
    }
    Some(line_at(text, offset?))
}

/// The entry or item that `part` names. What lies deeper is skipped over, not built.
fn json_child<'text>(node: &'text RawValue, part: &str) -> Option<&'text RawValue> {
    if node.get().starts_with('[') {
        let index: usize = part.parse().ok()?;
        let items: Vec<&RawValue> = serde_json::from_str(node.get()).ok()?;
        return items.get(index).copied();
    }
    let entries: BTreeMap<String, &RawValue> = serde_json::from_str(node.get()).ok()?;
    let (_, value) = entries
        .into_iter()
        .find(|(key, _)| plain_key(key) == part)?;
    Some(value)
}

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
    let path: Vec<&str> = parts.collect();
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

/// Follows `path` from `root` as far as it leads, and gives the last offset that `child` gave.
fn descend<N: Copy>(
    root: N,
    path: &[&str],
    child: impl Fn(N, &str) -> Option<(usize, N)>,
) -> Option<usize> {
    let mut node = root;
    let mut offset = None;
    // A name with dots takes several parts of the path.
    let mut first_part = 0;
    for last_part in 0..path.len() {
        let name = path[first_part..=last_part].join(".");
        if let Some((start, next)) = child(node, &name) {
            node = next;
            offset = Some(start);
            first_part = last_part + 1;
        }
    }
    offset
}

/// How well a key fits a name, if at all: the same letter case is better.
fn fit(key: &str, name: &str) -> Option<bool> {
    (plain_key(key) == plain_key(name)).then(|| key.trim() == name)
}

fn line_in_toml(text: &str, path: &[&str]) -> Option<usize> {
    let root = DeValue::Table(DeTable::parse(text).ok()?.into_inner());
    Some(line_at(text, descend(&root, path, toml_child)?))
}

/// The entry or item that `part` names, after the offset at which it starts.
fn toml_child<'a>(node: &'a DeValue<'a>, part: &str) -> Option<(usize, &'a DeValue<'a>)> {
    match node {
        DeValue::Table(table) => {
            let (key, value) = table
                .iter()
                .filter(|(key, _)| fit(key.get_ref(), part).is_some())
                .max_by_key(|(key, _)| fit(key.get_ref(), part))?;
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

fn line_in_json(text: &str, root: &RawValue, path: &[&str]) -> Option<usize> {
    let offset = descend(root, path, |node, part| {
        let child = json_child(node, part)?;
        // A raw value is a slice of the text, so its address gives its place.
        Some((child.get().as_ptr().addr() - text.as_ptr().addr(), child))
    });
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
        .filter(|(key, _)| fit(key, part).is_some())
        .max_by_key(|(key, _)| fit(key, part))?;
    Some(value)
}

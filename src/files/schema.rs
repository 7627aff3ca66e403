//! Which keys a tree may have, and which values each takes.

use serde_json::{Map, Value};

use super::document::plain_key;
use super::{InputError, suggestion};
use crate::number::written;

const MAX_TEXT: usize = 200;
const CYCLE_EXAMPLE: &str = "{ start = 0, every = 21, times = 6 }";

#[derive(Clone, Copy)]
pub struct Key {
    pub name: &'static str,
    pub kind: Kind,
    pub meaning: &'static str,
    /// Whether it is there to be changed, rather than written by the program.
    pub is_setting: bool,
    pub is_required: bool,
}

#[derive(Clone, Copy)]
pub enum Kind {
    /// From the first to the second.
    Number(f64, f64),
    Whole(f64, f64),
    Flag,
    Text,
    /// Of up to so many characters.
    LongText(usize),
    Choice(&'static [&'static str]),
    Table(&'static [Key]),
    /// From one to so many items.
    List(&'static Kind, usize),
    /// A list of days, or a cycle that stands for one.
    Days(&'static Kind, usize),
    /// A table of up to so many entries, under names of the user's choosing.
    Named(&'static Kind, usize),
    /// Of two that differ in shape: a number, a text, a flag, a list or a table.
    Either(&'static Kind, &'static Kind),
}

pub const fn key(name: &'static str, kind: Kind, meaning: &'static str) -> Key {
    Key {
        name,
        kind,
        meaning,
        is_setting: true,
        is_required: false,
    }
}

/// A key that has no default.
pub const fn required(key: Key) -> Key {
    Key {
        is_required: true,
        ..key
    }
}

/// A key that the program writes for itself.
pub const fn record(name: &'static str, kind: Kind) -> Key {
    Key {
        is_setting: false,
        ..key(name, kind, "")
    }
}

impl Kind {
    /// The values allowed, in words.
    pub fn allowed(&self) -> String {
        let range = |low: f64, high: f64| format!("from {} to {}", written(low), written(high));
        match *self {
            Self::Number(low, high) => format!("a number {}", range(low, high)),
            Self::Whole(low, high) => format!("a whole number {}", range(low, high)),
            Self::Flag => "true or false".to_owned(),
            Self::Text => Self::LongText(MAX_TEXT).allowed(),
            Self::LongText(most) => format!("text in quotes, of 1 to {most} characters"),
            Self::Named(entry, most) => {
                format!(
                    "a table of up to {most} names, each with {}",
                    entry.allowed()
                )
            }
            Self::Either(first, second) => format!("{}; or {}", first.allowed(), second.allowed()),
            Self::Choice(choices) => format!("one of: {}", choices.join(", ")),
            Self::Table(keys) => format!("a table with the keys {}", names(keys).join(", ")),
            Self::List(Self::Table(_), most) => {
                format!("a list of 1 to {most} tables, each under a [[double-bracket]] heading")
            }
            Self::List(item, most) => {
                format!("a list of 1 to {most} items, each {}", item.allowed())
            }
            Self::Days(day, most) => {
                let list = Self::List(day, most).allowed();
                format!("{list}; or a cycle like {CYCLE_EXAMPLE}")
            }
        }
    }

    /// Checks every value under `field`. Choices get their one spelling, and cycles become lists.
    pub fn check(&self, value: &mut Value, field: &str) -> Result<(), InputError> {
        let fits = match (*self, &mut *value) {
            (Self::Number(low, high), Value::Number(number)) => number
                .as_f64()
                .is_some_and(|number| (low..=high).contains(&number)),
            (Self::Whole(low, high), Value::Number(number)) => number
                .as_u64()
                .is_some_and(|number| (low..=high).contains(&(number as f64))),
            (Self::Flag, Value::Bool(_)) => true,
            (Self::Text, Value::String(text)) => is_text(text, MAX_TEXT),
            (Self::LongText(most), Value::String(text)) => is_text(text, most),
            (Self::Named(entry, most), Value::Object(table)) => {
                return check_named(entry, most, table, field);
            }
            (Self::Either(first, _), given) if first.has_shape_of(given) => {
                return first.check(value, field);
            }
            (Self::Either(_, second), given) if second.has_shape_of(given) => {
                return second.check(value, field);
            }
            (Self::Choice(choices), Value::String(text)) => return choose(choices, text, field),
            (Self::Table(keys), Value::Object(table)) => return check_table(keys, table, field),
            (Self::List(kind, most), Value::Array(items)) if (1..=most).contains(&items.len()) => {
                for (index, item) in items.iter_mut().enumerate() {
                    kind.check(item, &format!("{field}[{index}]"))?;
                }
                true
            }
            (Self::Days(day, most), Value::Array(days)) if !days.is_empty() => {
                return Self::List(day, most).check(value, field);
            }
            (Self::Days(day, most), Value::Object(cycle)) => {
                *value = days_of_cycle(cycle, day, most, field)?;
                true
            }
            _ => false,
        };
        if fits {
            return Ok(());
        }
        Err(InputError::at(field, self.objection(value)))
    }

    /// To a value that does not fit.
    pub fn objection(&self, value: &Value) -> String {
        format!("is {}; it must be {}", described(value), self.allowed())
    }

    fn has_shape_of(&self, value: &Value) -> bool {
        match self {
            Self::Number(..) | Self::Whole(..) => value.is_number(),
            Self::Text | Self::LongText(_) => value.is_string(),
            Self::Table(_) | Self::Named(..) => value.is_object(),
            Self::Flag => value.is_boolean(),
            Self::List(..) => value.is_array(),
            Self::Either(first, second) => first.has_shape_of(value) || second.has_shape_of(value),
            _ => false,
        }
    }
}

fn is_text(text: &str, most: usize) -> bool {
    !text.trim().is_empty() && text.chars().count() <= most
}

fn path(field: &str, name: &str) -> String {
    if field.is_empty() {
        return name.to_owned();
    }
    format!("{field}.{name}")
}

fn check_named(
    entry: &Kind,
    most: usize,
    table: &mut Map<String, Value>,
    field: &str,
) -> Result<(), InputError> {
    let mut entries = Vec::new();
    for (name, value) in std::mem::take(table) {
        join_dotted(entry, name, value, &mut entries);
    }
    if entries.len() > most {
        let problem = format!("has {} entries; the limit is {most}", entries.len());
        return Err(InputError::at(field, problem));
    }
    for (name, mut value) in entries {
        let field = path(field, &name);
        if let Value::Object(inner) = &mut value {
            *inner = with_plain_keys(inner, &field)?;
        }
        entry.check(&mut value, &field)?;
        if table.insert(name, value).is_some() {
            return Err(InputError::at(field, "is given twice; remove one"));
        }
    }
    Ok(())
}

/// TOML makes tables of a name with dots, such as R's `eta.cl`. This makes it one name again.
fn join_dotted(entry: &Kind, name: String, value: Value, entries: &mut Vec<(String, Value)>) {
    let is_entry = entry.has_shape_of(&value);
    match value {
        Value::Object(table)
            if !table.is_empty() && (!is_entry || table.values().all(Value::is_object)) =>
        {
            for (rest, value) in table {
                join_dotted(entry, format!("{name}.{rest}"), value, entries);
            }
        }
        value => entries.push((name, value)),
    }
}

/// Below a user's name, keys are the program's again, and ignore letter case.
fn with_plain_keys(
    table: &Map<String, Value>,
    field: &str,
) -> Result<Map<String, Value>, InputError> {
    let mut plain = Map::new();
    for (name, value) in table {
        if plain.insert(plain_key(name), value.clone()).is_some() {
            let problem = "is given twice; keys ignore letter case, so remove one";
            return Err(InputError::at(path(field, name), problem));
        }
    }
    Ok(plain)
}

fn choose(choices: &[&str], text: &mut String, field: &str) -> Result<(), InputError> {
    let plain = |text: &str| text.trim().to_lowercase().replace(['_', ' '], "-");
    let Some(choice) = choices.iter().find(|choice| plain(choice) == plain(text)) else {
        let problem = format!("`{text}` is unknown; {}", suggestion(text, choices));
        return Err(InputError::at(field, problem));
    };
    (*choice).clone_into(text);
    Ok(())
}

fn check_table(
    keys: &[Key],
    table: &mut Map<String, Value>,
    field: &str,
) -> Result<(), InputError> {
    for (name, value) in table.iter_mut() {
        let field = path(field, name);
        let Some(key) = keys.iter().find(|key| key.name == name) else {
            let problem = format!("unknown key; {}", suggestion(name, &names(keys)));
            return Err(InputError::at(field, problem));
        };
        key.kind.check(value, &field)?;
    }
    let is_missing = |key: &&Key| key.is_required && !table.contains_key(key.name);
    if let Some(key) = keys.iter().find(is_missing) {
        let problem = format!("is missing; it must be {}", key.kind.allowed());
        return Err(InputError::at(path(field, key.name), problem));
    }
    Ok(())
}

fn days_of_cycle(
    cycle: &mut Map<String, Value>,
    day: &'static Kind,
    most: usize,
    field: &str,
) -> Result<Value, InputError> {
    let gap = match *day {
        Kind::Whole(_, last) => Kind::Whole(1.0, last),
        other => other,
    };
    let keys = [
        key("start", *day, ""),
        key("every", gap, ""),
        key("times", Kind::Whole(1.0, most as f64), ""),
        key("on", Kind::List(day, most), ""),
    ];
    check_table(&keys, cycle, field)?;
    let number = |name: &str| cycle.get(name).and_then(Value::as_u64);
    let (Some(every), Some(times)) = (number("every"), number("times")) else {
        let problem = format!("a cycle needs `every` and `times`, like {CYCLE_EXAMPLE}");
        return Err(InputError::at(field, problem));
    };
    let start = number("start").unwrap_or(0);
    let stated = cycle.get("on").and_then(Value::as_array);
    let offsets: Vec<u64> = stated.map_or(vec![0], |days| {
        days.iter().filter_map(Value::as_u64).collect()
    });
    if let Some(late) = offsets.iter().find(|&&offset| offset >= every) {
        let problem = format!(
            "has day {late}, and a cycle's days count from 0 to {}; days 1, 8 and 15 of a protocol are [0, 7, 14]",
            every - 1
        );
        return Err(InputError::at(path(field, "on"), problem));
    }
    if offsets.len() * times as usize > most {
        return Err(InputError::at(
            field,
            format!("makes more than {most} days, which is the limit"),
        ));
    }
    let of_cycle = |cycle: u64| {
        offsets
            .iter()
            .map(move |offset| start + cycle * every + offset)
    };
    Ok((0..times).flat_map(of_cycle).collect())
}

fn names(keys: &[Key]) -> Vec<&'static str> {
    keys.iter().map(|key| key.name).collect()
}

fn described(value: &Value) -> String {
    match value {
        Value::Array(items) => format!("a list of {}", items.len()),
        Value::Object(_) => "a table".to_owned(),
        Value::Null => "missing".to_owned(),
        Value::String(text) if ["NaN", "inf", "-inf"].contains(&text.as_str()) => text.clone(),
        Value::String(text) => {
            format!("the text \"{}\"", text.chars().take(40).collect::<String>())
        }
        _ => value.as_f64().map_or_else(|| value.to_string(), written),
    }
}

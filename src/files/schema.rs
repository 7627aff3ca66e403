//! Which keys a tree may have, and which values each takes.

use serde_json::{Map, Value};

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
}

#[derive(Clone, Copy)]
pub enum Kind {
    /// From the first to the second.
    Number(f64, f64),
    Whole(f64, f64),
    Flag,
    Text,
    Choice(&'static [&'static str]),
    Table(&'static [Key]),
    /// From one to so many items.
    List(&'static Kind, usize),
    /// A list of days, or a cycle that stands for one.
    Days(&'static Kind, usize),
}

pub const fn key(name: &'static str, kind: Kind, meaning: &'static str) -> Key {
    Key {
        name,
        kind,
        meaning,
        is_setting: true,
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
            Self::Text => format!("text in quotes, of 1 to {MAX_TEXT} characters"),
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
            (Self::Text, Value::String(text)) => {
                !text.trim().is_empty() && text.chars().count() <= MAX_TEXT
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
        let problem = format!("is {}; it must be {}", described(value), self.allowed());
        Err(InputError::at(field, problem))
    }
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
    for (name, value) in table {
        let field = if field.is_empty() {
            name.clone()
        } else {
            format!("{field}.{name}")
        };
        let Some(key) = keys.iter().find(|key| key.name == name) else {
            let problem = format!("unknown key; {}", suggestion(name, &names(keys)));
            return Err(InputError::at(field, problem));
        };
        key.kind.check(value, &field)?;
    }
    Ok(())
}

fn days_of_cycle(
    cycle: &mut Map<String, Value>,
    day: &Kind,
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
    ];
    check_table(&keys, cycle, field)?;
    let number = |name: &str| cycle.get(name).and_then(Value::as_u64);
    let (Some(every), Some(times)) = (number("every"), number("times")) else {
        let problem = format!("a cycle needs `every` and `times`, like {CYCLE_EXAMPLE}");
        return Err(InputError::at(field, problem));
    };
    let start = number("start").unwrap_or(0);
    Ok((0..times).map(|dose| start + dose * every).collect())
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

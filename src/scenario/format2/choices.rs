//! A protocol's choices: their ranges under `[choose]`, and values that are set for them.

use indexmap::IndexMap;
use serde_json::{Map, Value};

use super::keys::MAX_VALUE;
use super::{fields, names};
use crate::files::list::listed;
use crate::files::{InputError, printable};
use crate::model::equations::protocol::{Choice, Protocol, Values};
use crate::number::{converted, written};

/// Of one choice.
const MAX_STEPS: f64 = 100_000.0;

pub fn read(stated: &IndexMap<String, fields::Choice>) -> Result<Vec<Choice>, InputError> {
    let choice = |(name, stated): (&String, &fields::Choice)| {
        Ok(Choice {
            name: name.clone(),
            unit: printable(&stated.unit),
            values: values(stated).map_err(|error| error.under(&format!("choose.{name}")))?,
        })
    };
    stated.iter().map(choice).collect()
}

fn values(stated: &fields::Choice) -> Result<Values, InputError> {
    match (stated.min, stated.max, stated.step, &stated.values[..]) {
        (Some(min), Some(max), ..) if min > max => {
            let problem = format!(
                "is {}; it must be at most max, {}",
                written(min),
                written(max)
            );
            Err(InputError::at("min", problem))
        }
        (Some(min), Some(max), _, []) if min == max => Ok(Values::Listed(vec![min])),
        (Some(min), Some(max), None, []) => Ok(Values::Smooth { min, max }),
        (Some(min), Some(max), Some(step), []) => stepped(min, max, step),
        (None, None, None, values @ [_, ..]) => {
            let values = values
                .iter()
                .map(|value| number(value).map_err(|problem| InputError::at("values", problem)));
            let mut values = values.collect::<Result<Vec<f64>, _>>()?;
            values.sort_by(f64::total_cmp);
            values.dedup();
            Ok(Values::Listed(values))
        }
        _ => Err(InputError::new(
            "needs a range, like { min = 40, max = 100, step = 10 }, or else a list, like { values = [14, 21] }",
        )),
    }
}

fn stepped(min: f64, max: f64, step: f64) -> Result<Values, InputError> {
    let steps = ((max - min) / step + 1e-9).floor();
    if steps > MAX_STEPS {
        let problem = format!(
            "gives more than {MAX_STEPS} values; make it larger, or remove it for a smooth choice"
        );
        return Err(InputError::at("step", problem));
    }
    // Each is the decimal that a person would write, so that 3 x 0.1 is 0.3.
    let value = |place: u32| {
        let value = min + converted(f64::from(place), step);
        if value.abs() < 1e-9 * step {
            0.0
        } else {
            format!("{value:.13e}").parse().unwrap_or(value)
        }
    };
    Ok(Values::Listed((0..=steps as u32).map(value).collect()))
}

/// The value of a choice as a person types it: a number, `inf` or `-inf`.
pub fn parsed(text: &str) -> Result<f64, String> {
    match text.trim().parse::<f64>() {
        Ok(number) if number.is_infinite() || number.abs() <= MAX_VALUE => Ok(number),
        _ => Err(format!(
            "is `{}`; it must be a number, or inf",
            printable(text)
        )),
    }
}

fn number(value: &Value) -> Result<f64, String> {
    match value {
        Value::String(text) => parsed(text),
        _ => parsed(&value.to_string()),
    }
}

/// The reverse, for each of a protocol's choices by its name.
pub fn saved(choices: &[Choice], values: &[f64]) -> Map<String, Value> {
    let value = |&value: &f64| match value {
        _ if value.is_infinite() => Value::from(value.to_string()),
        _ if value.fract() == 0.0 && value.abs() < 9e15 => Value::from(value as i64),
        _ => Value::from(value),
    };
    let names = choices.iter().map(|choice| choice.name.clone());
    names.zip(values.iter().map(value)).collect()
}

/// A value for each choice, from a table that must have them all. They may lie outside their ranges.
pub fn set(protocol: &Protocol, table: &Map<String, Value>) -> Result<Vec<f64>, InputError> {
    let names: Vec<&str> = protocol
        .choices
        .iter()
        .map(|choice| choice.name.as_str())
        .collect();
    if let Some(name) = table.keys().find(|name| !names.contains(&name.as_str())) {
        let problem = format!(
            "is no choice of the scenario; {}",
            names::suggestion(name, &names)
        );
        return Err(InputError::at(name, problem));
    }
    let mut missing = names.clone();
    missing.retain(|&name| !table.contains_key(name));
    if !missing.is_empty() {
        return Err(InputError::new(format!(
            "lacks {}; give each choice a value",
            listed(&missing)
        )));
    }
    let value =
        |&name: &&str| number(&table[name]).map_err(|problem| InputError::at(name, problem));
    names.iter().map(value).collect()
}

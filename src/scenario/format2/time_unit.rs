//! The unit in which a model counts time. It is never guessed: a wrong one changes every result.

use crate::files::{InputError, TimeUnit};

pub const CHOICES: &str = "second, minute, hour, day, week, month or year";

/// How many of the model's units make a day, from what the model and the scenario state.
pub fn per_day(of_model: Option<&str>, of_scenario: Option<&str>) -> Result<f64, InputError> {
    let problem = match (of_model, of_scenario) {
        (None, None) => format!(
            "is missing, and the model states no unit of time. Which is it: {CHOICES}? Write it \
             under `model`, like time_unit = \"hour\""
        ),
        (Some(model), None) => match known(model) {
            Some(per_day) => return Ok(per_day),
            None => format!(
                "is missing, and the model's unit of time, `{model}`, is unknown. Which is it: \
                 {CHOICES}? Write it under `model`, like time_unit = \"hour\""
            ),
        },
        (model, Some(stated)) => match (model.and_then(known), known(stated)) {
            (_, None) => format!("`{stated}` is unknown; use {CHOICES}"),
            (Some(in_model), Some(per_day)) if in_model != per_day => format!(
                "is `{stated}`, but the model says `{}`. Which is right? Remove the other",
                model.unwrap_or_default()
            ),
            (_, Some(per_day)) => return Ok(per_day),
        },
    };
    Err(InputError::at("time_unit", problem))
}

fn known(spelling: &str) -> Option<f64> {
    TimeUnit::named(spelling).map(|unit| unit.per_day)
}

//! The unit in which a model counts time. A wrong one changes every result, so a guess is
//! marked with `?`, and is a warning until the user takes that away.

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

/// If the scenario's unit is only a guess.
pub fn warning(of_scenario: Option<&str>) -> Option<String> {
    let unit = of_scenario?.trim().strip_suffix('?')?;
    Some(format!(
        "The unit of time, {unit}, is a guess, and a wrong one changes every result. Check it, and remove the ? from time_unit"
    ))
}

fn known(spelling: &str) -> Option<f64> {
    TimeUnit::named(spelling.trim().trim_end_matches('?')).map(|unit| unit.per_day)
}

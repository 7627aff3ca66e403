//! The values of a covariate that is text, such as `SEX` in `SEX == "male"`, and the numbers that stand for them.

use indexmap::IndexSet;

use crate::files::list::listed;

/// Stands for any text that the model does not name.
const OTHER: f64 = 0.0;

/// Those that the model names. They count from 1.
#[derive(Clone, Debug, Default)]
pub struct Levels(IndexSet<String>);

impl Levels {
    /// Returns its number.
    pub fn add(&mut self, text: &str) -> f64 {
        self.0.insert_full(text.to_owned()).0 as f64 + 1.0
    }

    /// `"male", "child"`.
    pub fn listed(&self) -> String {
        listed(
            &self
                .0
                .iter()
                .map(|level| format!("\"{level}\""))
                .collect::<Vec<_>>(),
        )
    }

    pub fn names(&self, text: &str) -> bool {
        self.0.contains(text.trim())
    }

    /// The number for `text`, or what is wrong. The model would silently take a near miss for another value.
    pub fn number_of(&self, text: &str) -> Result<f64, String> {
        let text = text.trim();
        if let Some(place) = self.0.get_index_of(text) {
            return Ok(place as f64 + 1.0);
        }
        let lower = text.to_lowercase();
        let is_near = |level: &&String| {
            let level = level.to_lowercase();
            level.starts_with(&lower) || (level.len() == 1 && lower.starts_with(&level))
        };
        match self.0.iter().find(is_near) {
            Some(level) => Err(format!(
                "is `{text}`, and the model asks for exactly \"{level}\"; spell it so, or else quite differently"
            )),
            None if text.parse::<f64>().is_ok() => Err(format!(
                "is {text}, and the model compares it with text: {}; give it as text",
                self.listed()
            )),
            None => Ok(OTHER),
        }
    }

    pub fn text_of(&self, number: f64) -> &str {
        (number as usize)
            .checked_sub(1)
            .and_then(|place| self.0.get_index(place))
            .map_or("other", String::as_str)
    }
}

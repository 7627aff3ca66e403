//! The prompt for one value.

use super::field::Field;

/// The prompt for one value.
pub struct Entry {
    pub title: String,
    pub field: Field,
    /// What may be typed, in words.
    pub allowed: String,
    pub error: Option<String>,
    pub purpose: Purpose,
}

/// What an entry's value is for.
pub enum Purpose {
    /// The dose under the cursor.
    Amount,
    /// The choice under the cursor.
    Choice,
    /// The setting under the cursor.
    Setting,
}

impl Entry {
    pub fn amount(title: String, field: Field) -> Self {
        Self {
            title,
            field,
            allowed: "any amount from 0 up".to_owned(),
            error: None,
            purpose: Purpose::Amount,
        }
    }

    pub fn choice(title: String, field: Field) -> Self {
        Self {
            allowed: "any number, or inf".to_owned(),
            purpose: Purpose::Choice,
            ..Self::amount(title, field)
        }
    }

    pub fn setting(title: String, field: Field, allowed: String) -> Self {
        Self {
            title,
            field,
            allowed,
            error: None,
            purpose: Purpose::Setting,
        }
    }
}

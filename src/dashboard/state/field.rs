//! One line of text being typed.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

const MAX_LENGTH: usize = 4096;

#[derive(Clone, Debug, Default)]
pub struct Field {
    pub before: String,
    /// From the cursor on.
    pub after: String,
    /// Whether the text is only a suggestion, which typing replaces.
    pub suggested: bool,
}

impl Field {
    pub fn suggesting(text: impl Into<String>) -> Self {
        Self {
            before: text.into(),
            after: String::new(),
            suggested: true,
        }
    }

    pub fn text(&self) -> String {
        format!("{}{}", self.before, self.after).trim().to_owned()
    }

    pub fn press(&mut self, key: KeyEvent) {
        // With Alt as well, it is AltGr, which types.
        let control = key.modifiers.contains(KeyModifiers::CONTROL)
            && !key.modifiers.contains(KeyModifiers::ALT);
        match (key.code, control) {
            (KeyCode::Char('u'), true) => self.before.clear(),
            (KeyCode::Char('k'), true) => self.after.clear(),
            (KeyCode::Backspace, _) | (KeyCode::Char('h'), true) => drop(self.before.pop()),
            (KeyCode::Home, _) | (KeyCode::Char('a'), true) => {
                self.after.insert_str(0, &std::mem::take(&mut self.before));
            }
            (KeyCode::End, _) | (KeyCode::Char('e'), true) => {
                self.before.push_str(&std::mem::take(&mut self.after))
            }
            (KeyCode::Left, _) => self
                .before
                .pop()
                .into_iter()
                .for_each(|c| self.after.insert(0, c)),
            (KeyCode::Right, _) if !self.after.is_empty() => self.before.push(self.after.remove(0)),
            (KeyCode::Delete, _) if !self.after.is_empty() => drop(self.after.remove(0)),
            (KeyCode::Char(c), false) if self.suggested => self.before = c.to_string(),
            (KeyCode::Char(c), false) if self.before.len() + self.after.len() < MAX_LENGTH => {
                self.before.push(c)
            }
            _ => {}
        }
        self.suggested = false;
    }
}

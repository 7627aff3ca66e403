//! One line of text being typed. tui-input holds the text and the cursor.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use tui_input::{Input, InputRequest};

/// In bytes. Enough for any path, and an end to a paste by mistake.
const MAX_LENGTH: usize = 4096;

#[derive(Clone, Debug, Default)]
pub struct Field {
    input: Input,
    /// Whether the text is only a suggestion, which typing replaces.
    pub suggested: bool,
}

impl Field {
    pub fn suggesting(text: impl Into<String>) -> Self {
        Self {
            suggested: true,
            ..Self::typed(text)
        }
    }

    /// As if the user had just typed `text`.
    pub fn typed(text: impl Into<String>) -> Self {
        Self {
            input: Input::new(text.into()),
            suggested: false,
        }
    }

    /// Without the space around it.
    pub fn text(&self) -> String {
        self.input.value().trim().to_owned()
    }

    pub fn before_cursor(&self) -> String {
        self.input
            .value()
            .chars()
            .take(self.input.cursor())
            .collect()
    }

    /// With the character that the cursor is on.
    pub fn after_cursor(&self) -> String {
        self.input
            .value()
            .chars()
            .skip(self.input.cursor())
            .collect()
    }

    pub fn press(&mut self, key: KeyEvent) {
        match request(key) {
            Some(InputRequest::InsertChar(letter)) => self.insert(letter),
            Some(request) => {
                self.input.handle(request);
            }
            None => {}
        }
        self.suggested = false;
    }

    /// Takes the first line that is not blank.
    pub fn paste(&mut self, text: &str) {
        let mut lines = text.split(['\r', '\n']).map(str::trim);
        let line = lines.find(|line| !line.is_empty()).unwrap_or_default();
        for letter in line
            .chars()
            .filter(|letter| !letter.is_control())
            .take(MAX_LENGTH)
        {
            self.insert(letter);
            self.suggested = false;
        }
    }

    fn insert(&mut self, letter: char) {
        if self.suggested {
            self.input.reset();
        }
        if self.input.value().len() < MAX_LENGTH {
            self.input.handle(InputRequest::InsertChar(letter));
        }
    }
}

/// The keys of a shell. tui-input's own table has Ctrl-U delete what follows the cursor too, and
/// drops a letter typed with both `AltGr` and Shift.
fn request(key: KeyEvent) -> Option<InputRequest> {
    // With Alt as well, it is AltGr, which types.
    let control =
        key.modifiers.contains(KeyModifiers::CONTROL) && !key.modifiers.contains(KeyModifiers::ALT);
    match key.code {
        KeyCode::Char(letter) if control => control_request(letter),
        KeyCode::Char(letter) => Some(InputRequest::InsertChar(letter)),
        KeyCode::Backspace => Some(InputRequest::DeletePrevChar),
        KeyCode::Delete => Some(InputRequest::DeleteNextChar),
        KeyCode::Left => Some(InputRequest::GoToPrevChar),
        KeyCode::Right => Some(InputRequest::GoToNextChar),
        KeyCode::Home => Some(InputRequest::GoToStart),
        KeyCode::End => Some(InputRequest::GoToEnd),
        _ => None,
    }
}

fn control_request(letter: char) -> Option<InputRequest> {
    match letter {
        'a' => Some(InputRequest::GoToStart),
        'e' => Some(InputRequest::GoToEnd),
        'h' => Some(InputRequest::DeletePrevChar),
        'k' => Some(InputRequest::DeleteTillEnd),
        'u' => Some(InputRequest::DeleteFromStart),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typing_replaces_a_suggestion_also_with_alt_gr() {
        let alt_gr = KeyModifiers::CONTROL | KeyModifiers::ALT;
        let mut field = Field::suggesting("run.json");
        field.press(KeyEvent::new(KeyCode::Char('µ'), alt_gr));
        field.press(KeyEvent::new(
            KeyCode::Char('Ł'),
            alt_gr | KeyModifiers::SHIFT,
        ));
        assert_eq!(field.text(), "µŁ");
    }

    #[test]
    fn control_u_keeps_what_follows_the_cursor() {
        let mut field = Field::suggesting("café!");
        field.press(KeyCode::Left.into());
        assert_eq!(field.before_cursor(), "café");
        assert_eq!(field.after_cursor(), "!");
        field.press(KeyEvent::new(KeyCode::Char('u'), KeyModifiers::CONTROL));
        assert_eq!(field.text(), "!");
    }

    #[test]
    fn a_full_field_takes_no_more() {
        let mut field = Field::typed("x".repeat(MAX_LENGTH));
        field.press(KeyCode::Char('y').into());
        assert_eq!(field.text().len(), MAX_LENGTH);
    }
}

//! Which keys work in a view. Its own keys win over those that work everywhere.

use crossterm::event::{KeyCode, KeyEvent};

use super::command::Command;
use super::table::{BINDINGS, Binding};
use crate::dashboard::tab::Tab;

/// The bindings that work on `tab`, its own first.
pub fn bindings(tab: Tab) -> Vec<&'static Binding> {
    let in_tab: Vec<&Binding> = BINDINGS
        .iter()
        .filter(|binding| binding.tab == Some(tab))
        .collect();
    let mut working = in_tab.clone();
    for shared in BINDINGS.iter().filter(|binding| binding.tab.is_none()) {
        let (main_key, _) = shared.keys[0];
        let is_taken = in_tab
            .iter()
            .any(|bound| bound_to(bound, main_key).is_some());
        if !is_taken {
            working.push(shared);
        }
    }
    working
}

/// What `key` does on `tab`.
pub fn command(key: KeyEvent, tab: Tab) -> Option<Command> {
    for other in Tab::NUMBERED.into_iter().chain([Tab::Patient]) {
        if key.code == KeyCode::Char(other.key()) {
            return Some(Command::Show(other));
        }
    }
    bindings(tab)
        .into_iter()
        .find_map(|binding| bound_to(binding, key.code))
}

fn bound_to(binding: &Binding, pressed: KeyCode) -> Option<Command> {
    for &(key, command) in binding.keys {
        if key == pressed {
            return Some(command);
        }
    }
    None
}

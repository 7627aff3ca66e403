//! Which keys work in a view. Its own keys win over those that work everywhere.

use crossterm::event::{KeyCode, KeyEvent};

use super::{compare, course, edit, front, patient, race, search, setup, shared_keys, table};
use crate::dashboard::commands::{Binding, Command};
use crate::dashboard::tab::Tab;

fn keys_of(tab: Tab) -> &'static [Binding] {
    match tab {
        Tab::Patient => patient::keys::KEYS,
        Tab::Front => front::keys::KEYS,
        Tab::Course => course::keys::KEYS,
        Tab::Compare => compare::keys::KEYS,
        Tab::Edit => edit::keys::KEYS,
        Tab::Table => table::keys::KEYS,
        Tab::Search => search::keys::KEYS,
        Tab::Race => race::keys::KEYS,
        Tab::Setup => setup::keys::KEYS,
        Tab::Map | Tab::Cohort => &[],
    }
}

/// The bindings that work on `tab`, its own first.
pub fn bindings(tab: Tab) -> Vec<&'static Binding> {
    let in_tab = keys_of(tab);
    let mut working: Vec<&Binding> = in_tab.iter().collect();
    for shared in shared_keys::KEYS {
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

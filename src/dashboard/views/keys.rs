//! Which keys work in a view. Its own keys win over those that work everywhere.

use crossterm::event::{KeyCode, KeyEvent};

use super::{compare, course, edit, front, patient, race, search, setup, shared_keys, table};
use crate::dashboard::commands::{Binding, Command};
use crate::dashboard::tab::Tab;
use crate::scenario::Scenario;

fn keys_of(tab: Tab, has_protocol: bool) -> &'static [Binding] {
    match tab {
        Tab::Edit if has_protocol => edit::keys::OF_CHOICES,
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
pub fn bindings(tab: Tab, scenario: &Scenario) -> Vec<&'static Binding> {
    let has_protocol = scenario.protocol().is_some();
    let in_tab = keys_of(tab, has_protocol);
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
    let needs_protocol = |binding: &Binding| {
        matches!(
            binding.keys[0].1,
            Command::AgainstFixed | Command::Follow(_)
        )
    };
    working.retain(|binding| has_protocol || !needs_protocol(binding));
    working
}

/// What `key` does on `tab`.
pub fn command(key: KeyEvent, tab: Tab, scenario: &Scenario) -> Option<Command> {
    for other in Tab::NUMBERED.into_iter().chain([Tab::Patient]) {
        if key.code == KeyCode::Char(other.key()) {
            return Some(Command::Show(other));
        }
    }
    bindings(tab, scenario)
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

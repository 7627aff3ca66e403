//! Random damage to a text, and what the message about it must look like.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

/// At some place, a scrap takes the place of so many characters.
pub type Slip = (Index, usize, &'static str);

pub fn repeatable() -> Config {
    Config {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

pub fn slips(scraps: &'static [&'static str]) -> impl Strategy<Value = Vec<Slip>> {
    prop::collection::vec((any::<Index>(), 0..6_usize, select(scraps)), 1..4)
}

pub fn damaged(text: &str, slips: &[Slip]) -> String {
    let mut characters: Vec<char> = text.chars().collect();
    for (place, length, slip) in slips {
        let start = place.index(characters.len());
        let end = (start + length).min(characters.len());
        characters.splice(start..end, slip.chars());
    }
    characters.into_iter().collect()
}

#[track_caller]
pub fn assert_shows_place(message: &str) {
    assert_eq!(message.lines().count(), 3, "{message}");
    assert!(message.ends_with('^'), "{message}");
    assert!(
        !message.contains(|c: char| c.is_control() && c != '\n'),
        "{message:?}"
    );
}

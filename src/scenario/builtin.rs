//! The scenarios compiled into the program.

/// Each scenario's name and its commented text.
pub const ALL: &[(&str, &str)] = &[
    ("default", DEFAULT),
    ("paper", include_str!("../../configs/paper.toml")),
    ("weekly", include_str!("../../configs/weekly.toml")),
    ("uncertain", include_str!("../../configs/uncertain.toml")),
    ("frail", include_str!("../../configs/frail.toml")),
    ("cost", include_str!("../../configs/cost.toml")),
    (
        "three-drugs",
        include_str!("../../configs/three-drugs.toml"),
    ),
];

pub const DEFAULT: &str = include_str!("../../configs/default.toml");

pub fn names() -> Vec<&'static str> {
    ALL.iter().map(|(name, _)| *name).collect()
}

pub fn text(name: &str) -> Option<&'static str> {
    ALL.iter()
        .find(|(known, _)| known.eq_ignore_ascii_case(name))
        .map(|(_, text)| *text)
}

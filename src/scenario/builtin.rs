//! The scenarios compiled into the program.

struct BuiltIn {
    name: &'static str,
    /// Its TOML, with the comments.
    text: &'static str,
}

const ALL: &[BuiltIn] = &[
    BuiltIn {
        name: "default",
        text: DEFAULT,
    },
    BuiltIn {
        name: "paper",
        text: include_str!("../../configs/paper.toml"),
    },
    BuiltIn {
        name: "weekly",
        text: include_str!("../../configs/weekly.toml"),
    },
    BuiltIn {
        name: "uncertain",
        text: include_str!("../../configs/uncertain.toml"),
    },
    BuiltIn {
        name: "frail",
        text: include_str!("../../configs/frail.toml"),
    },
    BuiltIn {
        name: "cost",
        text: include_str!("../../configs/cost.toml"),
    },
    BuiltIn {
        name: "three-drugs",
        text: include_str!("../../configs/three-drugs.toml"),
    },
];

pub const DEFAULT: &str = include_str!("../../configs/default.toml");

pub fn names() -> Vec<&'static str> {
    ALL.iter().map(|scenario| scenario.name).collect()
}

pub fn text(name: &str) -> Option<&'static str> {
    ALL.iter()
        .find(|scenario| scenario.name.eq_ignore_ascii_case(name))
        .map(|scenario| scenario.text)
}

//! Names for a model's quantities that rxode2 takes, each its own.

use std::collections::HashSet;

/// In lower case: R's words, and what rxode2 keeps for the time, the events and its own use.
const RESERVED: &[&str] = &[
    "t", "time", "id", "amt", "evid", "cmt", "ii", "ss", "addl", "rate", "dur", "dv", "mdv",
    "dvid", "cens", "limit", "newind", "f", "lag", "alag", "pi", "podo", "tlast", "tad", "mtime",
    "print", "printf", "ifelse", "if", "else", "for", "in", "while", "repeat", "break", "next",
    "function", "true", "false", "null", "na", "nan", "inf", "order", "df", "dy", "theta", "eta",
];

#[derive(Default)]
pub struct Names(HashSet<String>);

impl Names {
    /// `wanted` if that will do, and otherwise something like it.
    pub fn claim(&mut self, wanted: &str) -> String {
        let mut name: String = wanted
            .chars()
            .map(|c| {
                if c.is_ascii_alphanumeric() || c == '.' {
                    c
                } else {
                    '_'
                }
            })
            .collect();
        if !name.starts_with(|c: char| c.is_ascii_alphabetic())
            || name.starts_with("rx_")
            || name.starts_with("M_")
        {
            name.insert(0, 'x');
        }
        while RESERVED.contains(&name.to_lowercase().as_str()) || !self.0.insert(name.clone()) {
            name.push('_');
        }
        name
    }
}

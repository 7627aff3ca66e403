//! The parts of one heading.

/// A heading's name, and the unit in brackets after it.
pub fn name_and_unit(heading: &str) -> (&str, Option<&str>) {
    let opened = heading.trim_end_matches([')', ']']);
    match opened.rsplit_once(['(', '[']) {
        Some((name, unit)) if opened.len() < heading.len() => (name, Some(unit.trim())),
        _ => (heading, None),
    }
}

/// A heading as it is compared: in lower case, with underscores for spaces and without its unit.
pub fn plain_heading(heading: &str) -> String {
    let name = name_and_unit(heading).0.to_lowercase();
    let words = name
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_")
}

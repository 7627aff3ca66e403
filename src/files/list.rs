//! Lists in messages, kept short however long the file is.

/// The first few of `items`, for a message.
pub fn listed(items: &[impl ToString]) -> String {
    const MOST: usize = 8;
    let shown: Vec<String> = items.iter().take(MOST).map(ToString::to_string).collect();
    if items.len() > MOST {
        return format!("{} and {} more", shown.join(", "), items.len() - MOST);
    }
    shown.join(", ")
}

/// `line 3`, or `lines 3, 5`.
pub fn on_lines(lines: &[usize]) -> String {
    let noun = if lines.len() == 1 { "line" } else { "lines" };
    format!("{noun} {}", listed(lines))
}

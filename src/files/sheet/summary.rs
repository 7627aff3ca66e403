//! Rows that sum up the others: a mean, a standard deviation, a total.

use super::SheetRow;

/// Words that only a summary is labelled with.
const STATISTICS: &[&str] = &[
    "average",
    "avg",
    "count",
    "deviation",
    "dev",
    "geomean",
    "maximum",
    "mean",
    "median",
    "minimum",
    "overall",
    "percentile",
    "quantile",
    "quartile",
    "range",
    "stddev",
    "stdev",
    "subtotal",
    "sum",
    "summary",
    "total",
    "totals",
    "variance",
    "mittelwert",
    "summe",
    "moyenne",
];

/// Words that may also be a patient's initials or name.
const SHORT_FORMS: &[&str] = &[
    "ci", "cv", "iqr", "max", "min", "n", "rsd", "sd", "se", "sem", "std", "var",
];

/// Words that qualify a statistic.
const QUALIFIERS: &[&str] = &[
    "arithmetic",
    "error",
    "geo",
    "geometric",
    "grand",
    "lower",
    "nd",
    "rd",
    "s",
    "st",
    "standard",
    "th",
    "upper",
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Label {
    Statistic,
    Doubtful,
    Other,
}

fn kind_of(label: &str) -> Label {
    let label = label
        .to_lowercase()
        .replace("s.d", "sd")
        .replace("s.e", "se");
    let words: Vec<&str> = label
        .split(|c: char| !c.is_alphabetic())
        .filter(|word| !word.is_empty())
        .collect();
    let is_known = |word: &&str| {
        [STATISTICS, SHORT_FORMS, QUALIFIERS]
            .iter()
            .any(|list| list.contains(word))
    };
    if !words.iter().all(is_known) {
        return Label::Other;
    }
    if words.iter().any(|word| STATISTICS.contains(word)) || label == "standard error" {
        return Label::Statistic;
    }
    // `SD01` is an ID, but `95% CI` and `25%` are not.
    let numbered = label.contains(|c: char| c.is_ascii_digit());
    let short = words.iter().any(|word| SHORT_FORMS.contains(word));
    if label.contains('%') || (short && !numbered) {
        Label::Doubtful
    } else {
        Label::Other
    }
}

/// The first cell that holds anything, unless the row has an ID.
pub fn label(row: &SheetRow, id: Option<usize>) -> &str {
    if let Some(column) = id.filter(|&column| !row.is_missing(column)) {
        return row.cell(column);
    }
    row.cells
        .iter()
        .find(|cell| !cell.is_empty())
        .map_or("", String::as_str)
}

/// For each row, whether it is a summary.
///
/// A label like `SD` counts beside a plain statistic, or where the other rows are numbered.
pub fn find(rows: &[SheetRow], id: Option<usize>) -> Vec<bool> {
    let mut kinds = Vec::new();
    let mut others_are_numbered = true;
    for row in rows {
        let label = label(row, id);
        let kind = kind_of(label);
        if kind == Label::Other && !label.contains(|c: char| c.is_ascii_digit()) {
            others_are_numbered = false;
        }
        kinds.push(kind);
    }
    let numbered = others_are_numbered && kinds.contains(&Label::Other);
    let mut found = Vec::new();
    for block in kinds.chunk_by(|&a, &b| a != Label::Other && b != Label::Other) {
        let is_summary =
            block.contains(&Label::Statistic) || (numbered && block[0] == Label::Doubtful);
        found.extend(block.iter().map(|_| is_summary));
    }
    found
}

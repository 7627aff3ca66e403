//! Units as tables state them. Times are not converted, so they must be in the unit that the
//! reader expects.

use crate::files::{TimeUnit, unit};

const DAYS: &[&str] = &[
    "d", "day", "days", "tag", "tage", "j", "jour", "jours", "dia", "dias", "día", "días",
    "giorno", "giorni", "dag", "dagen", "日", "天",
];

/// What may be said of a column of days without changing its meaning, as in `days since start`.
const REMARKS: &[&str] = &[
    "0",
    "after",
    "based",
    "count",
    "dose",
    "first",
    "from",
    "in",
    "integer",
    "n",
    "no",
    "nr",
    "number",
    "of",
    "since",
    "start",
    "study",
    "the",
    "time",
    "treatment",
    "whole",
];

/// In the singular.
const OTHER_TIMES: &[&str] = &[
    "s",
    "ms",
    "sec",
    "second",
    "min",
    "mn",
    "minute",
    "h",
    "hr",
    "hour",
    "hourly",
    "w",
    "wk",
    "week",
    "weekly",
    "fortnight",
    "mo",
    "mon",
    "mth",
    "mnth",
    "month",
    "monthly",
    "y",
    "yr",
    "year",
    "yearly",
    "annum",
    "cycle",
    "std",
    "stunde",
    "stunden",
    "woche",
    "wochen",
    "monat",
    "monate",
    "jahr",
    "jahre",
    "heure",
    "semaine",
    "mois",
    "an",
    "année",
    "hora",
    "semana",
    "mes",
    "año",
];

const OTHER_UNITS: &[&str] = &[
    "g", "mg", "ug", "µg", "μg", "mcg", "ng", "mol", "mmol", "umol", "µmol", "nmol", "mm", "um",
    "µm", "nm", "iu", "u", "au", "l", "ml", "cell", "cells", "x", "fold", "factor", "ratio",
    "relative", "unit", "units", "unitless", "name", "text", "per",
];

fn words(unit: &str) -> Vec<String> {
    let words = unit
        .split(|c: char| !c.is_alphabetic())
        .filter(|word| !word.is_empty());
    words.map(str::to_lowercase).collect()
}

fn is_other_time(word: &str) -> bool {
    OTHER_TIMES.contains(&word) || OTHER_TIMES.contains(&word.trim_end_matches('s'))
}

fn spells(word: &str, time: TimeUnit) -> bool {
    TimeUnit::named(word) == Some(time) || (time == TimeUnit::DAY && DAYS.contains(&word))
}

/// Whether a column of times in `unit` counts in `time`. What is not known to do so does not.
pub fn counts_in(unit: &str, time: TimeUnit) -> bool {
    let unit = unit.to_lowercase();
    let mut words = unit
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty());
    words.all(|word| spells(word, time) || REMARKS.contains(&word))
}

/// Whether the unit of an amount or a rate has another time than `time` in it.
pub fn has_other_time(unit: &str, time: TimeUnit) -> bool {
    let words = words(unit);
    // In `1/x` and `per x` the x can only be a time, however it is spelt.
    let reciprocal = ["1/", "/", "per "]
        .iter()
        .any(|start| unit.starts_with(start));
    let named: Vec<&String> = words.iter().filter(|word| *word != "per").collect();
    if let (true, [word]) = (reciprocal, named.as_slice()) {
        return !spells(word, time) && !OTHER_UNITS.contains(&word.as_str());
    }
    let is_time = |word: &str| is_other_time(word) || DAYS.contains(&word);
    words
        .iter()
        .any(|word| is_time(word) && !spells(word, time))
}

/// Whether `cell` is a unit, and not a value or a mistyped one.
pub fn is_unit(cell: &str) -> bool {
    if ["%", "$", "€", "£"].contains(&cell) {
        return true;
    }
    // A spreadsheet's error, such as `#DIV/0!` or `#N/A`, stands where a number was.
    let after_hash = cell.strip_prefix('#').unwrap_or_default();
    if after_hash.starts_with(char::is_alphabetic) {
        return false;
    }
    if cell.starts_with(|c: char| c.is_ascii_digit()) {
        let is_per_something =
            cell.starts_with("1/") || (cell.starts_with("10") && cell.contains('/'));
        return is_per_something && !words(cell).is_empty();
    }
    if cell.starts_with(['(', '[']) || cell.contains('/') {
        return !words(cell).is_empty();
    }
    let is_known = |word: &String| {
        DAYS.contains(&word.as_str()) || OTHER_UNITS.contains(&word.as_str()) || is_other_time(word)
    };
    let words = words(cell);
    (!words.is_empty() && words.iter().all(is_known)) || unit::is_known(cell)
}

//! What a patient's data hold that is not read. It is refused if it looks like a drug or a misspelt
//! heading, and any other numbers are a warning until the user sets them aside.

use indexmap::IndexMap;

use super::cells::{holds_no_value, holds_number};
use super::vocabulary::Vocabulary;
use crate::files::sheet::{Sheet, SheetRow, name_and_unit, plain_heading};
use crate::files::{InputError, Notes, nearest};
use crate::model::equations::definition::Endpoint;
use crate::scenario::record::{DoseEntry, ObservationEntry, Record};

/// How the international names of cancer drugs, and of those given with them, end.
const DRUG_STEMS: &[&str] = &[
    "taxel", "platin", "rubicin", "mycin", "mab", "tinib", "fenib", "parib", "ciclib", "zomib",
    "purine", "guanine", "trexate", "trexed", "tabine", "rabine", "uracil", "phamide", "famide",
    "tecan", "poside", "ristine", "lastine", "relbine", "mustine", "lomide", "domide", "ribulin",
    "asone", "isone", "solone", "5_fu", "6_mp", "mtx",
];
/// Parts of the names of the growth factors that raise a neutrophil count.
const GROWTH_FACTORS: &[&str] = &[
    "grastim",
    "gramostim",
    "g_csf",
    "gcsf",
    "gm_csf",
    "growth_factor",
    "neulasta",
    "neupogen",
    "granocyte",
    "zarzio",
    "zarxio",
    "lonquex",
];
const DOSE_WORDS: [&str; 4] = ["dose", "dosis", "dosage", "chemo"];
const DOSE_UNITS: [&str; 8] = ["mg", "g", "ug", "µg", "μg", "mcg", "iu", "auc"];
/// What a dose may be reckoned by. By a volume it is a concentration.
const PER_BODY: [&str; 5] = ["m", "kg", "sqm", "d", "day"];
/// Columns that count the rows or the cycles say nothing new, if they start at the start.
const COUNTERS: [&str; 6] = ["", "cycle", "week", "visit", "row", "no"];
/// A laboratory's range of normal values is no measurement.
const RANGE_WORDS: [&str; 4] = ["ref", "reference", "range", "normal"];

/// What a remark says of a dose that was not given.
const DENIALS: [&str; 8] = [
    "held",
    "withheld",
    "not_given",
    "omitted",
    "skipped",
    "cancelled",
    "canceled",
    "postponed",
];

/// The cells that are not read, by the heading or the test's name that they stand under.
#[derive(Default)]
pub struct Unread<'a> {
    cells: IndexMap<String, Vec<(&'a SheetRow, usize)>>,
}

impl<'a> Unread<'a> {
    /// Those in the columns that are neither `read` nor set aside.
    pub fn of_columns(
        sheet: &Sheet,
        rows: &[&'a SheetRow],
        is_read: impl Fn(usize) -> bool,
    ) -> Self {
        let mut unread = Self::default();
        for (index, column) in sheet.columns.iter().enumerate() {
            let is_set_aside = column.name.is_empty() && !plain_heading(&column.written).is_empty();
            if is_read(index) || is_set_aside || sheet.id_column() == Some(index) {
                continue;
            }
            for row in rows {
                unread.add(&column.written, row, index);
            }
        }
        unread
    }

    pub fn add(&mut self, heading: &str, row: &'a SheetRow, column: usize) {
        if !holds_no_value(row, column) || is_denial(row.cell(column)) {
            self.cells
                .entry(heading.to_owned())
                .or_default()
                .push((row, column));
        }
    }

    /// Refuses, warns and notes. `absent` are the names of the drugs and outputs that the data
    /// lack. Returns the headings of the numbers that are not read.
    pub fn report(
        &self,
        sheet: &Sheet,
        vocabulary: &Vocabulary,
        absent: &[&str],
        record: &mut Record,
        notes: &mut Notes,
    ) -> Result<Vec<String>, InputError> {
        let mut of_numbers = Vec::new();
        let mut of_words = Vec::new();
        for (heading, cells) in &self.cells {
            let mut given = cells
                .iter()
                .filter(|(row, column)| !is_no(row.cell(*column)) && !holds_no_value(row, *column));
            let names_factor = |(row, column): &&(&SheetRow, usize)| {
                is_growth_factor(heading) || is_growth_factor(row.cell(*column))
            };
            if let Some((row, _)) = given.clone().find(names_factor) {
                record.warn(&format!(
                    "`{heading}` shows a growth factor (line {}), which the model does not know. \
                     Counts that it raised make every plan look safer than it is without it. {}",
                    row.line,
                    how_to_set_aside(heading)
                ));
                continue;
            }
            warn_of_remarks(heading, cells, vocabulary, record);
            warn_of_late_start(heading, cells, record);
            let is_numeric = holds_numbers(heading, cells);
            if let Some(&(row, column)) = given.next()
                && let Some(problem) =
                    objection(heading, row.cell(column), is_numeric, absent, vocabulary)
            {
                let mut error = sheet.error(row, column, problem);
                if sheet.columns[column].written != *heading {
                    error = InputError::at(heading, error.problem()).on_line(Some(row.line));
                }
                return Err(error);
            }
            if is_numeric {
                of_numbers.push((heading.as_str(), cells[0].0.line));
            } else if !heading.is_empty() {
                of_words.push(heading.as_str());
            }
        }
        if !of_words.is_empty() {
            notes.push(format!("columns not read: {}", of_words.join(", ")));
        }
        warn_of_numbers(&of_numbers, record);
        Ok(of_numbers
            .iter()
            .map(|&(heading, _)| heading.to_owned())
            .collect())
    }
}

/// Whether one of the words of `cell` is `word`, as plain headings are spelt.
fn has_word(cell: &str, word: &str) -> bool {
    format!("_{}_", plain_heading(cell)).contains(&format!("_{word}_"))
}

fn is_denial(cell: &str) -> bool {
    DENIALS.iter().any(|word| has_word(cell, word))
}

/// A remark may deny the dose in its row, or hold a measurement that the row lacks.
fn warn_of_remarks(
    heading: &str,
    cells: &[(&SheetRow, usize)],
    vocabulary: &Vocabulary,
    record: &mut Record,
) {
    for &(row, column) in cells {
        let cell = row.cell(column);
        if holds_number(cell) {
            continue;
        }
        let is_given =
            |dose: &DoseEntry| dose.line == row.line && dose.amount > 0.0 && !dose.left_out;
        let lacks = |output: &Endpoint| {
            let is_its =
                |entry: &ObservationEntry| entry.line == row.line && entry.output == output.name;
            has_word(cell, &plain_heading(&output.name)) && !record.observations.iter().any(is_its)
        };
        let outputs = &vocabulary.specification.definition.endpoints;
        let advice = if is_denial(cell) && record.doses.iter().any(is_given) {
            "The dose in that row counts as given; if it was not, empty its cell."
        } else if cell.contains(|c: char| c.is_ascii_digit()) && outputs.iter().any(lacks) {
            "If that is a measurement, put it in its column."
        } else {
            continue;
        };
        record.warn(&format!(
            "`{heading}` says `{cell}` on line {}. {advice}",
            row.line
        ));
    }
}

/// The doses are counted from the first row, whatever its cycle is called: `4`, or `C4D1`.
fn warn_of_late_start(heading: &str, cells: &[(&SheetRow, usize)], record: &mut Record) {
    let cycle_of = |(row, column): &(&SheetRow, usize)| {
        let mut numbers = row.cell(*column).split(|c: char| !c.is_ascii_digit());
        numbers.find_map(|digits| digits.parse::<u32>().ok())
    };
    if has_word(heading, "cycle")
        && let Some(first @ 2..) = cells.iter().filter_map(cycle_of).min()
    {
        record.warn(&format!(
            "`{heading}` starts at {first}, but the doses are counted from the first in the data. \
             Add the earlier ones, or the plan has too many."
        ));
    }
}

/// `headings` has the line on which each one's numbers start.
fn warn_of_numbers(headings: &[(&str, usize)], record: &mut Record) {
    let Some((first, _)) = headings.first() else {
        return;
    };
    let shown = |&(heading, line): &(&str, usize)| match heading {
        "" => format!("a column without a heading (line {line})"),
        _ => format!("`{heading}` (line {line})"),
    };
    let shown: Vec<String> = headings.iter().map(shown).collect();
    record.warn(&format!(
        "Not read: the numbers under {}. --column {} says what one is, and --ignore {} sets it aside.",
        shown.join(", "),
        quoted(&format!("{first}=NAME")),
        quoted(first)
    ));
}

fn how_to_set_aside(heading: &str) -> String {
    format!("--ignore {} sets it aside.", quoted(heading))
}

/// As a shell needs it.
pub fn quoted(argument: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "_-=.".contains(c);
    if !argument.is_empty() && argument.chars().all(is_plain) {
        return argument.to_owned();
    }
    format!("'{}'", argument.replace('\'', r"'\''"))
}

fn is_no(cell: &str) -> bool {
    ["0", "n", "no", "false"].contains(&cell.to_lowercase().as_str())
}

pub fn is_growth_factor(text: &str) -> bool {
    let plain = plain_heading(text);
    GROWTH_FACTORS.iter().any(|part| plain.contains(part))
}

/// Whether most cells are numbers, and those could say something of the patient.
fn holds_numbers(heading: &str, cells: &[(&SheetRow, usize)]) -> bool {
    let name = plain_heading(heading);
    let texts: Vec<&str> = cells
        .iter()
        .filter(|(row, column)| !holds_no_value(row, *column))
        .map(|(row, column)| row.cell(*column))
        .collect();
    let is_counter =
        COUNTERS.contains(&name.as_str()) && texts.iter().any(|text| ["0", "1"].contains(text));
    let is_range = name.split('_').any(|word| RANGE_WORDS.contains(&word));
    let numbers = texts.iter().filter(|text| holds_number(text)).count();
    numbers > 0 && 2 * numbers >= texts.len() && !is_counter && !is_range
}

fn objection(
    heading: &str,
    cell: &str,
    is_numeric: bool,
    absent: &[&str],
    vocabulary: &Vocabulary,
) -> Option<String> {
    let set_aside = format!("--ignore {}", quoted(heading));
    if let Some(name) = nearest(&plain_heading(heading), absent).filter(|_| is_numeric) {
        return Some(format!(
            "is not in the scenario; did you mean `{name}`? If so, say --column {}; if not, {set_aside}",
            quoted(&format!("{heading}={name}"))
        ));
    }
    let drugs: Vec<&str> = vocabulary
        .drugs()
        .map(|drug| vocabulary.name(drug))
        .collect();
    looks_like_a_drug(heading).then(|| {
        format!(
            "`{cell}` looks like a dose, but the scenario's drugs are only {}; head the column with \
             one of those, add the drug to the scenario, or say {set_aside} if it has no effect on \
             the model",
            drugs.join(", ")
        )
    })
}

fn looks_like_a_drug(heading: &str) -> bool {
    let name = plain_heading(heading);
    let words: Vec<&str> = name.split('_').collect();
    let is_remark = words
        .iter()
        .any(|word| ["note", "notes", "comment", "comments", "reason"].contains(word));
    let has_stem = |name: &str| DRUG_STEMS.iter().any(|stem| name.ends_with(stem));
    let is_named_so = has_stem(&name)
        || words
            .iter()
            .any(|word| has_stem(word) || DOSE_WORDS.contains(word));
    !is_remark && (is_named_so || name_and_unit(heading).1.is_some_and(is_unit_of_dose))
}

fn is_unit_of_dose(unit: &str) -> bool {
    let unit = unit.to_lowercase();
    let mut words = unit
        .split(|c: char| !c.is_alphabetic())
        .filter(|word| !word.is_empty() && *word != "per");
    words
        .next()
        .is_some_and(|first| DOSE_UNITS.contains(&first))
        && words.all(|word| PER_BODY.contains(&word))
}

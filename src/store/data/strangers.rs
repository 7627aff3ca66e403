//! Columns of a clinic's sheet that are not read, but must not be passed over.

use super::cells::holds_nothing;
use super::vocabulary::{Item, Vocabulary};
use crate::files::sheet::{Column, Row, Sheet};
use crate::files::{InputError, nearest};

/// How the international names of cancer drugs, and of those given with them, end.
const DRUG_STEMS: &[&str] = &[
    "taxel", "platin", "rubicin", "mycin", "mab", "tinib", "fenib", "parib", "ciclib", "zomib",
    "grastim", "purine", "guanine", "trexate", "trexed", "tabine", "rabine", "uracil", "phamide",
    "famide", "tecan", "poside", "ristine", "lastine", "relbine", "mustine", "lomide", "domide",
    "ribulin", "asone", "isone", "solone", "csf", "5_fu", "6_mp", "mtx",
];
const DOSE_WORDS: [&str; 4] = ["dose", "dosis", "dosage", "chemo"];
const DOSE_UNITS: [&str; 8] = ["mg", "g", "ug", "µg", "μg", "mcg", "iu", "auc"];
/// What a dose may be reckoned by. By a volume it is a concentration.
const PER_BODY: [&str; 5] = ["m", "kg", "sqm", "d", "day"];

/// Refuses an unknown column that looks like a drug, or like a misspelt output.
pub fn check(sheet: &Sheet, vocabulary: &Vocabulary, rows: &[&Row]) -> Result<(), InputError> {
    let mut absent = Vec::new();
    for item in vocabulary.items() {
        if vocabulary.column_of(item, sheet)?.is_none() {
            absent.push(vocabulary.name(item));
        }
    }
    let unknown = sheet
        .columns
        .iter()
        .enumerate()
        .filter(|(_, column)| !column.known);
    for (index, column) in unknown {
        let is_filled = |row: &&&Row| !holds_nothing(row, index) && row.cell(index) != "0";
        let Some(row) = rows.iter().find(is_filled) else {
            continue;
        };
        let is_number = sheet.number(row, index).is_ok();
        let problem = match nearest(&column.name, &absent) {
            Some(name) if is_number => {
                format!("is not in the scenario; did you mean `{name}`? If not, remove the column")
            }
            _ if looks_like_a_drug(column) => not_a_drug(row.cell(index), vocabulary),
            _ => continue,
        };
        return Err(sheet.error(row, index, problem));
    }
    Ok(())
}

fn not_a_drug(cell: &str, vocabulary: &Vocabulary) -> String {
    let drugs = 0..vocabulary.specification.drugs.len();
    let names: Vec<&str> = drugs
        .map(|drug| vocabulary.name(Item::Drug(drug)))
        .collect();
    format!(
        "`{cell}` looks like a dose, but the scenario's drugs are only {}; head the column with one \
         of those, add the drug to the scenario, or remove the column if it has no effect on the model",
        names.join(", ")
    )
}

fn looks_like_a_drug(column: &Column) -> bool {
    let words: Vec<&str> = column.name.split('_').collect();
    let is_remark = words
        .iter()
        .any(|word| ["note", "notes", "comment", "comments", "reason"].contains(word));
    let has_stem = |name: &str| DRUG_STEMS.iter().any(|stem| name.ends_with(stem));
    let is_named_so = has_stem(&column.name)
        || words
            .iter()
            .any(|word| has_stem(word) || DOSE_WORDS.contains(word));
    !is_remark && (is_named_so || column.units().any(is_unit_of_dose))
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

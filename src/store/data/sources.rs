//! Which cells of a table hold which of a patient's values. In the wide form a column's heading says
//! so, and in the long form that laboratories export, the name of the test in the same row.

use super::cells::{holds_no_value, holds_nothing, says_skipped};
use super::headings::Headings;
use super::unread::{Unread, is_growth_factor, quoted};
use super::values::Source;
use super::vocabulary::{Item, Meaning, Vocabulary};
use crate::files::sheet::{Sheet, SheetRow, name_and_unit};
use crate::files::{InputError, suggestion, unit};

const TEST_HEADINGS: [&str; 10] = [
    "test",
    "test_name",
    "lab_test",
    "analyte",
    "parameter",
    "component",
    "measurement",
    "variable",
    "lbtestcd",
    "lbtest",
];
const VALUE_HEADINGS: [&str; 4] = ["value", "result", "result_value", "lborres"];
const UNIT_HEADINGS: [&str; 4] = ["unit", "units", "result_unit", "lborresu"];
/// A drug's column may be headed so if there is no other drug, or a `drug` column beside it.
const DOSE_HEADINGS: [&str; 2] = ["dose", "amount"];
const DRUG_HEADING: &str = "drug";

/// Where a table has its values.
#[derive(Default)]
pub struct Columns {
    /// Those whose heading says what they hold.
    pub wide: Vec<(Meaning, usize)>,
    /// In the long form, the names of the tests, and their values.
    pub long: Option<[usize; 2]>,
    pub unit: Option<usize>,
    /// Doses of whichever drug the row names.
    dose: Option<usize>,
    drug: Option<usize>,
}

impl Columns {
    /// Those of a sheet, beside the vocabulary's.
    pub fn headings() -> Vec<&'static str> {
        [
            &TEST_HEADINGS[..],
            &VALUE_HEADINGS,
            &UNIT_HEADINGS,
            &DOSE_HEADINGS,
            &[DRUG_HEADING],
        ]
        .concat()
    }

    /// Only those whose heading names something that is `wanted`.
    pub fn by_heading(
        sheet: &Sheet,
        vocabulary: &Vocabulary,
        is_wanted: impl Fn(Meaning) -> bool,
    ) -> Result<Self, InputError> {
        let is_share = |column: usize| sheet.columns[column].units().any(unit::is_percent);
        let mut wide: Vec<(Meaning, usize)> = Vec::new();
        for (index, column) in sheet.columns.iter().enumerate() {
            for meaning in vocabulary
                .meanings(&column.spelling)
                .into_iter()
                .filter(|&meaning| is_wanted(meaning))
            {
                let is_twin = |&&(other, at): &&(Meaning, usize)| {
                    other == meaning && is_share(at) == is_share(index)
                };
                if let Some(&(_, first)) = wide.iter().find(is_twin) {
                    let problem = format!(
                        "says the same as `{}`; remove one, or say --ignore {}",
                        sheet.columns[first].written,
                        quoted(&column.written)
                    );
                    return Err(InputError::at(&column.name, problem));
                }
                wide.push((meaning, index));
            }
        }
        wide.sort_by_key(|&(_, column)| is_share(column));
        Ok(Self {
            wide,
            ..Self::default()
        })
    }

    /// All of a clinic's sheet.
    pub fn of(sheet: &Sheet, vocabulary: &Vocabulary) -> Result<Self, InputError> {
        let first_of = |headings: &[&str]| {
            let mut free = headings
                .iter()
                .filter(|heading| vocabulary.meanings(heading).is_empty());
            free.find_map(|heading| sheet.column(heading))
        };
        let long = first_of(&TEST_HEADINGS).zip(first_of(&VALUE_HEADINGS));
        Ok(Self {
            long: long.map(Into::into),
            unit: first_of(&UNIT_HEADINGS),
            dose: first_of(&DOSE_HEADINGS),
            drug: first_of(&[DRUG_HEADING]),
            ..Self::by_heading(sheet, vocabulary, |_| true)?
        })
    }

    pub fn of_item(&self, item: Item) -> Option<usize> {
        let found = self
            .wide
            .iter()
            .find(|&&(meaning, _)| meaning == item.into());
        found.map(|&(_, column)| column)
    }

    pub fn reads(&self, column: usize) -> bool {
        let others = [
            self.unit,
            self.dose,
            self.drug.filter(|_| self.dose.is_some()),
        ];
        self.wide.iter().any(|&(_, at)| at == column)
            || self.long.is_some_and(|long| long.contains(&column))
            || others.contains(&Some(column))
    }

    /// The headings, and the names of tests and drugs in the rows, as they are written.
    pub fn names<'a>(&self, sheet: &'a Sheet) -> Vec<&'a str> {
        let mut names: indexmap::IndexSet<&str> = sheet
            .columns
            .iter()
            .map(|column| column.written.as_str())
            .collect();
        for column in self.long.map(|[test, _]| test).into_iter().chain(self.drug) {
            names.extend(
                sheet
                    .rows
                    .iter()
                    .map(|row| row.cell(column))
                    .filter(|name| !name.is_empty()),
            );
        }
        names.into_iter().collect()
    }
}

/// Finds one patient's values.
pub struct Finder<'a> {
    pub sheet: &'a Sheet,
    pub columns: &'a Columns,
    pub vocabulary: &'a Vocabulary<'a>,
    pub headings: &'a Headings<'a>,
}

impl<'a> Finder<'a> {
    /// `rows` come with their days. The values that are of no use are added to `unread`.
    pub fn sources(
        &self,
        rows: &[(&'a SheetRow, f64)],
        unread: &mut Unread<'a>,
    ) -> Result<Vec<Source<'a>>, InputError> {
        let mut sources = Vec::new();
        for &(row, day) in rows {
            let mut in_row = self.by_heading(row, day);
            in_row.extend(self.named_dose(row, day, unread)?);
            match self
                .columns
                .long
                .filter(|&[_, value]| !holds_no_value(row, value))
            {
                Some(long) => in_row.extend(self.named_test(row, day, long, unread)),
                None => self.give_unit_of_row(row, &mut in_row),
            }
            sources.extend(in_row);
        }
        Ok(self.without_shares(sources, unread))
    }

    fn source(&self, meaning: Meaning, row: &'a SheetRow, column: usize, day: f64) -> Source<'a> {
        let unit = self.sheet.columns[column].units().last();
        Source {
            meaning,
            row,
            column,
            day,
            unit: unit.map(str::to_owned),
        }
    }

    fn by_heading(&self, row: &'a SheetRow, day: f64) -> Vec<Source<'a>> {
        let mut sources = Vec::new();
        for &(meaning, column) in &self.columns.wide {
            let is_drug = matches!(meaning, Meaning::Item(Item::Drug(_)));
            if !holds_no_value(row, column) || (is_drug && says_skipped(row.cell(column))) {
                sources.push(self.source(meaning, row, column, day));
            }
        }
        sources
    }

    fn unit_of_row(&self, row: &SheetRow) -> Option<String> {
        let column = self
            .columns
            .unit
            .filter(|&column| !row.is_missing(column))?;
        Some(row.cell(column).to_owned())
    }

    /// It is that of the row's doses or, if it has none, of its measurements.
    fn give_unit_of_row(&self, row: &SheetRow, sources: &mut [Source]) {
        let is_dose = |source: &Source| matches!(source.meaning, Meaning::Item(Item::Drug(_)));
        let has_dose = sources.iter().any(is_dose);
        for source in sources {
            if matches!(source.meaning, Meaning::Item(_)) && is_dose(source) == has_dose {
                source.unit = self.unit_of_row(row).or(source.unit.take());
            }
        }
    }

    fn named_test(
        &self,
        row: &'a SheetRow,
        day: f64,
        [test, value]: [usize; 2],
        unread: &mut Unread<'a>,
    ) -> Vec<Source<'a>> {
        let Some(heading) = self.headings.respell(row.cell(test)) else {
            return Vec::new();
        };
        let (name, unit) = name_and_unit(&heading);
        let meanings = self.vocabulary.meanings(name.trim());
        if meanings.is_empty() {
            unread.add(row.cell(test), row, value);
        }
        let with_unit = |meaning| {
            let source = self.source(meaning, row, value, day);
            let stated = self.unit_of_row(row).or(unit.map(str::to_owned));
            Source {
                unit: stated.or(source.unit.clone()),
                ..source
            }
        };
        meanings.into_iter().map(with_unit).collect()
    }

    /// The dose in the common column, of the drug that the row names or of the only one.
    fn named_dose(
        &self,
        row: &'a SheetRow,
        day: f64,
        unread: &mut Unread<'a>,
    ) -> Result<Option<Source<'a>>, InputError> {
        let says_dose =
            |&column: &usize| !holds_no_value(row, column) || says_skipped(row.cell(column));
        let Some(column) = self.columns.dose.filter(says_dose) else {
            return Ok(None);
        };
        let drugs: Vec<&str> = self
            .vocabulary
            .drugs()
            .map(|drug| self.vocabulary.name(drug))
            .collect();
        let Some(naming) = self
            .columns
            .drug
            .filter(|&naming| !holds_nothing(row, naming))
        else {
            if drugs.len() == 1 {
                return Ok(Some(self.source(Item::Drug(0).into(), row, column, day)));
            }
            let problem = format!(
                "does not say of which drug; head a column with each: {}",
                drugs.join(", ")
            );
            return Err(self.sheet.error(row, column, problem));
        };
        let written = row.cell(naming);
        let Some(name) = self.headings.respell(written) else {
            return Ok(None);
        };
        let mut meanings = self.vocabulary.meanings(&name).into_iter();
        match meanings.find(|meaning| matches!(meaning, Meaning::Item(Item::Drug(_)))) {
            Some(drug) => Ok(Some(self.source(drug, row, column, day))),
            None if is_growth_factor(written) => {
                unread.add(written, row, column);
                Ok(None)
            }
            None => {
                let problem = format!(
                    "`{written}` is not in the scenario; {} Or say --ignore {}",
                    suggestion(written, &drugs),
                    quoted(written)
                );
                Err(self.sheet.error(row, naming, problem))
            }
        }
    }

    /// A count's share of all cells is not read where the count itself is there.
    fn without_shares(
        &self,
        mut sources: Vec<Source<'a>>,
        unread: &mut Unread<'a>,
    ) -> Vec<Source<'a>> {
        let is_share = |source: &Source| {
            let is_wanted = self
                .vocabulary
                .unit(source.meaning)
                .is_some_and(unit::is_percent);
            source.unit.as_deref().is_some_and(unit::is_percent) && !is_wanted
        };
        let counts = sources.iter().filter(|source| !is_share(source));
        let counted: indexmap::IndexSet<Meaning> = counts.map(|source| source.meaning).collect();
        sources.retain(|source| {
            let is_unread = is_share(source) && counted.contains(&source.meaning);
            if is_unread {
                unread.add(self.heading_of(source), source.row, source.column);
            }
            !is_unread
        });
        sources
    }

    /// What the file calls it.
    pub fn heading_of(&self, source: &Source<'a>) -> &'a str {
        match self.columns.long {
            Some([test, value]) if value == source.column => source.row.cell(test),
            _ => &self.sheet.columns[source.column].written,
        }
    }
}

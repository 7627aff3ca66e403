//! One patient's record as it is being read from either form of table, and what was left open.

use super::covariates;
use super::resets::Resets;
use super::sources::Finder;
use super::unread::Unread;
use super::values::{Source, Values};
use super::vocabulary::{Item, Meaning};
use crate::files::sheet::SheetRow;
use crate::files::{InputError, Notes};
use crate::scenario::Record;
use crate::scenario::record::{SAME_DAY, whole_day};

/// What a record is read for.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Fit,
    /// It need not have what came after the day `until`.
    Plan {
        until: Option<f64>,
    },
}

impl Purpose {
    /// Whether what stands on `day` counts. A whole day `until` includes all of its rows.
    pub fn includes(self, day: f64) -> bool {
        match self {
            Self::Plan { until: Some(until) } => {
                day <= until + SAME_DAY || whole_day(day) as f64 == until
            }
            _ => true,
        }
    }
}

pub struct Reading {
    pub record: Record,
    /// The headings of the numbers that were not read.
    pub unread: Vec<String>,
    /// The drugs and outputs of which some value had no unit.
    pub bare: Vec<Item>,
}

pub struct Draft<'a> {
    pub record: Record,
    pub sources: Vec<Source<'a>>,
    pub values: Values<'a>,
    pub resets: Resets,
    finder: Finder<'a>,
    unread: Unread<'a>,
}

impl<'a> Draft<'a> {
    /// With the covariates of `rows`. The caller reads the columns for which `is_read` holds.
    pub fn begin(
        finder: Finder<'a>,
        rows: &[(&'a SheetRow, f64)],
        resets: Resets,
        is_read: impl Fn(usize) -> bool,
        notes: &mut Notes,
    ) -> Result<Self, InputError> {
        let undated: Vec<&SheetRow> = rows.iter().map(|&(row, _)| row).collect();
        let is_read = |column| is_read(column) || finder.columns.reads(column);
        let mut unread = Unread::of_columns(finder.sheet, &undated, is_read);
        let sources = finder.sources(rows, &mut unread)?;
        for source in covariates::unused(&sources, finder.vocabulary) {
            unread.add(finder.heading_of(source), source.row, source.column);
        }
        let mut record = Record::default();
        let mut values = Values::new(finder.sheet, finder.vocabulary);
        covariates::add(
            &sources,
            finder.vocabulary,
            &resets,
            &mut values,
            &mut record,
            notes,
        )?;
        Ok(Self {
            record,
            sources,
            values,
            resets,
            finder,
            unread,
        })
    }

    pub fn finish(mut self, notes: &mut Notes) -> Result<Reading, InputError> {
        let vocabulary = self.finder.vocabulary;
        let record = &mut self.record;
        record.resets = self.resets.0;
        let mut absent: Vec<&str> = vocabulary
            .items()
            .map(|item| vocabulary.name(item))
            .collect();
        absent.retain(|&name| !record.mentions(name));
        let unread = self
            .unread
            .report(self.finder.sheet, vocabulary, &absent, record, notes)?;
        self.values.report(record, notes);
        let is_bare = |&item: &Item| self.values.bare.contains(&Meaning::Item(item));
        Ok(Reading {
            bare: vocabulary.items().filter(is_bare).collect(),
            record: self.record,
            unread,
        })
    }
}

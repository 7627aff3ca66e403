//! Whose rows are whose, in a table that may hold several subjects.

use indexmap::IndexMap;

use super::{Sheet, SheetRow};
use crate::files::InputError;
use crate::files::list::listed;

pub struct Subjects {
    /// The places of each one's rows in the sheet.
    rows_by_id: IndexMap<String, Vec<usize>>,
    /// The first row without an ID.
    nameless: Option<usize>,
}

impl Subjects {
    pub fn of(sheet: &Sheet) -> Self {
        let mut subjects = Self {
            rows_by_id: IndexMap::new(),
            nameless: None,
        };
        let Some(column) = sheet.id_column() else {
            return subjects;
        };
        for (place, row) in sheet.rows.iter().enumerate() {
            if row.is_missing(column) {
                subjects.nameless.get_or_insert(place);
            } else {
                let id = sheet.id(row.cell(column));
                subjects.rows_by_id.entry(id).or_default().push(place);
            }
        }
        subjects
    }

    /// In the order of their first rows. A table without IDs has none.
    pub fn ids(&self) -> Vec<String> {
        self.rows_by_id.keys().cloned().collect()
    }

    /// Those of the subject `wanted`, or of the only one.
    pub fn rows<'a>(
        &self,
        sheet: &'a Sheet,
        wanted: Option<&str>,
    ) -> Result<Vec<&'a SheetRow>, InputError> {
        let wanted = wanted.map(|id| sheet.id(id.trim()));
        if let Some(id) = wanted
            .as_ref()
            .filter(|&id| !self.rows_by_id.contains_key(id))
        {
            if self.rows_by_id.is_empty() {
                return Err(InputError::new("has no IDs; leave out --id"));
            }
            let ids = listed(&self.ids());
            return Err(InputError::new(format!(
                "has no subject `{id}`; give --id one of: {ids}"
            )));
        }
        let Some(column) = sheet.id_column().filter(|_| self.rows_by_id.len() > 1) else {
            return Ok(sheet.rows.iter().collect());
        };
        if let Some(place) = self.nameless {
            let problem = "is empty in a table of several subjects; say whose row this is";
            return Err(sheet.error(&sheet.rows[place], column, problem));
        }
        let Some(wanted) = wanted else {
            let problem = format!(
                "has {} subjects ({}); choose one with --id, or remove the column if it only \
                 numbers the rows",
                self.rows_by_id.len(),
                listed(&self.ids())
            );
            return Err(InputError::at(&sheet.columns[column].name, problem));
        };
        let places = self.rows_by_id[&wanted].iter();
        Ok(places.map(|&place| &sheet.rows[place]).collect())
    }
}

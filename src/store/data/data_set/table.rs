//! The lines of a data set that count, patient by patient.

use std::collections::HashMap;
use std::path::Path;

use indexmap::IndexMap;

use super::layout::Layout;
use super::lines::{self, Header, Line, Opening};
use crate::files::events::MAX_ROWS;
use crate::files::list::listed;
use crate::files::sheet::name_and_unit;
use crate::files::{InputError, Notes};
use crate::model::equations::data_set::{DataSet, Filter, Test};
use crate::model::equations::specification::Specification;
use crate::number::counted;
use crate::scenario::format2::keys::MAX_VALUE;
use crate::store::data::headings::{ColumnChoices, Headings};
use crate::store::data::vocabulary::Vocabulary;

pub struct Table<'a> {
    pub specification: &'a Specification,
    pub data_set: &'a DataSet,
    pub layout: Layout,
    /// Whether MDV says of every row that nothing was measured. A fit then only predicts the rows.
    pub is_for_simulation: bool,
    /// A table without IDs has one patient, whose name is empty.
    patients: IndexMap<String, Vec<Line<'a>>>,
}

/// NONMEM's `1.0000E+00` is the patient `1`.
pub fn id_of(cell: &str) -> String {
    lines::number(cell)
        .filter(|number| number.abs() < 1e15)
        .map_or_else(|| cell.to_owned(), |number| number.to_string())
}

impl<'a> Table<'a> {
    /// None unless the model is a control stream, and `text` is a table such as NONMEM takes.
    pub fn parse(
        text: &'a str,
        file: &Path,
        vocabulary: &Vocabulary<'a>,
        choices: &ColumnChoices,
        notes: &mut Notes,
    ) -> Result<Option<Self>, InputError> {
        let specification = vocabulary.specification;
        let Some(data_set) = &specification.definition.data_set else {
            return Ok(None);
        };
        let known: Vec<String> = data_set
            .items
            .iter()
            .flat_map(|item| &item.names)
            .map(|name| name.to_lowercase())
            .collect();
        let mut headings = Headings {
            known: vocabulary.headings(),
            choices,
        };
        headings.known.extend(known.iter().map(String::as_str));
        let name_of = |written: &str| {
            name_and_unit(&headings.respell(written).unwrap_or_default())
                .0
                .trim()
                .to_owned()
        };
        let (layout, header) = match Opening::of(text, |cell| {
            known.contains(&name_of(cell).to_lowercase())
        }) {
            Opening::Header(header) => {
                let names: Vec<String> = header.cells.iter().map(|cell| name_of(cell)).collect();
                let Some(layout) = Layout::of(data_set, file, &header, &names) else {
                    return Ok(None);
                };
                headings.check(&header.cells)?;
                (layout, Some(header))
            }
            Opening::Other if !data_set.is_named(file) => return Ok(None),
            Opening::Numbers | Opening::Other => (Layout::by_position(data_set), None),
        };
        let mut table = Self {
            specification,
            data_set,
            layout,
            is_for_simulation: false,
            patients: IndexMap::new(),
        };
        let lines = table.lines_that_count(text, header.as_ref(), notes)?;
        let is_missing =
            |line: &Line, item: usize| table.number(line, item).is_ok_and(|mdv| mdv != 0.0);
        table.is_for_simulation = table
            .layout
            .item_called("MDV")
            .is_some_and(|item| lines.iter().all(|line| is_missing(line, item)));
        table.add_patients(lines);
        if table.patients.is_empty() {
            return Err(InputError::new(
                "has no row that counts; check IGNORE and ACCEPT in the model's $DATA",
            ));
        }
        Ok(Some(table))
    }

    fn lines_that_count(
        &self,
        text: &'a str,
        header: Option<&Header>,
        notes: &mut Notes,
    ) -> Result<Vec<Line<'a>>, InputError> {
        let (filters, lacking): (Vec<&Filter>, Vec<&Filter>) = self
            .data_set
            .filters
            .iter()
            .partition(|filter| self.layout.places[filter.column].is_some());
        for filter in lacking {
            notes.push(format!(
                "there is no column {}, so no row is left out by it",
                self.name(filter.column)
            ));
        }
        let mut kept = Vec::new();
        let mut dropped = 0;
        let rows = text
            .lines()
            .zip(1..)
            .skip(header.map_or(0, |header| header.line));
        let rows = rows.filter(|(line, _)| !lines::is_blank(line) && !self.is_comment(line));
        for (written, number) in rows.take(self.data_set.most_rows.unwrap_or(usize::MAX)) {
            let cells =
                header.map_or_else(|| lines::split(written), |header| header.split(written));
            if header.is_some_and(|header| header.cells == cells) {
                continue;
            }
            let line = Line { number, cells };
            if !filters.is_empty()
                && self.meets_any(&line, &filters)? != self.data_set.filters_accept
            {
                dropped += 1;
            } else if kept.len() < MAX_ROWS {
                kept.push(line);
            } else {
                return Err(InputError::new(format!(
                    "has more than {MAX_ROWS} rows, which is the limit"
                )));
            }
        }
        if dropped > 0 {
            notes.push(format!("$DATA leaves out {}", counted(dropped, "row")));
        }
        Ok(kept)
    }

    fn is_comment(&self, line: &str) -> bool {
        let first = line
            .trim_start_matches([' ', '\t', '"'])
            .chars()
            .next()
            .unwrap_or(' ');
        let is_marked = |&mark: &char| first == mark || (mark == '@' && first.is_alphabetic());
        first == '#' || self.data_set.comment_marks.iter().any(is_marked)
    }

    fn meets_any(&self, line: &Line, filters: &[&Filter]) -> Result<bool, InputError> {
        for filter in filters {
            let meets = match &filter.test {
                Test::Text { text, is_equal } => {
                    (self.cell(line, filter.column) == text) == *is_equal
                }
                Test::Number(level, orders) => self
                    .number(line, filter.column)?
                    .partial_cmp(level)
                    .is_some_and(|order| orders.contains(&order)),
            };
            if meets {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Each run of one ID is a patient, even if that ID has stood further up.
    fn add_patients(&mut self, lines: Vec<Line<'a>>) {
        let column = self
            .layout
            .item_called("ID")
            .or(self.layout.item_called("L1"));
        let mut runs: Vec<(String, Vec<Line>)> = Vec::new();
        for line in lines {
            let id = column
                .map(|column| id_of(self.cell(&line, column)))
                .unwrap_or_default();
            match runs.last_mut() {
                Some((latest, run)) if *latest == id => run.push(line),
                _ => runs.push((id, vec![line])),
            }
        }
        let mut counts: HashMap<String, usize> = HashMap::new();
        let mut reused = Vec::new();
        for (id, run) in runs {
            let count = counts
                .entry(id.clone())
                .and_modify(|count| *count += 1)
                .or_insert(1);
            let name = if *count == 1 {
                id
            } else {
                format!("{id}#{count}")
            };
            if *count > 1 {
                reused.push(name.clone());
            }
            self.patients.insert(name, run);
        }
        if !reused.is_empty() {
            let names = listed(&reused);
            self.layout.warnings.push(format!("Rows of one ID that stand apart are different patients, as in NONMEM: {names}. If they are not, put them together."));
        }
    }

    /// In the order of the file.
    pub fn all_ids(&self) -> impl Iterator<Item = &String> {
        self.patients.keys().filter(|id| !id.is_empty())
    }

    /// Those of the patient `id`, or of the only one.
    pub fn lines_of(&self, id: Option<&str>) -> Result<&[Line<'a>], InputError> {
        let ids = || listed(&self.all_ids().collect::<Vec<_>>());
        let problem = match id.map(id_of) {
            None if self.patients.len() == 1 => return Ok(&self.patients[0]),
            None => format!(
                "has {} subjects ({}); choose one with --id",
                self.patients.len(),
                ids()
            ),
            Some(id) => match self.patients.get(&id) {
                Some(lines) => return Ok(lines),
                None if self.all_ids().next().is_none() => "has no IDs; leave out --id".to_owned(),
                None => format!("has no subject `{id}`; give --id one of: {}", ids()),
            },
        };
        Err(InputError::new(problem))
    }

    pub fn name(&self, item: usize) -> &str {
        self.layout.items[item]
            .names
            .first()
            .map_or("", String::as_str)
    }

    pub fn cell(&self, line: &Line<'a>, item: usize) -> &'a str {
        self.layout.places[item]
            .and_then(|place| line.cells.get(place))
            .copied()
            .unwrap_or_default()
    }

    pub fn number(&self, line: &Line, item: usize) -> Result<f64, InputError> {
        let cell = self.cell(line, item);
        if lines::is_null(cell) {
            return Ok(self.data_set.null);
        }
        let number = lines::number(cell).filter(|number| number.abs() <= MAX_VALUE);
        number.ok_or_else(|| {
            self.error(
                line,
                item,
                &format!("`{cell}` is not a number; give one, or `.` for none"),
            )
        })
    }

    pub fn error(&self, line: &Line, item: usize, problem: &str) -> InputError {
        InputError::at(self.name(item), problem).on_line(Some(line.number))
    }
}

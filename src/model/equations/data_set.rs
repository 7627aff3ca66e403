//! What a model says of its own data set: the columns, the rows that count, and what it takes from
//! a row. Its expressions are in the model's graph, and are made of a row's cells.

use std::path::Path;

use super::graph::Node;
use crate::model::Censoring;

#[derive(Clone, Debug, Default)]
pub struct DataSet {
    /// From the model's folder.
    pub path: String,
    /// In the order of the file. Those that it lacks and a row still has, such as EVID, come last.
    pub items: Vec<Item>,
    /// How many of them the file has.
    pub columns: usize,
    /// A line that starts with one of these is no row. `@` stands for any letter.
    pub comment_marks: Vec<char>,
    pub filters: Vec<Filter>,
    /// Whether a row that meets a filter is kept, and any other dropped. Otherwise it is the reverse.
    pub filters_accept: bool,
    /// What an empty cell is.
    pub null: f64,
    /// Only so many rows are read.
    pub most_rows: Option<usize>,
    pub time_scale: Option<Scale>,
    pub interval_scale: Option<Scale>,
    /// One for each `Symbol::FromRows`.
    pub row_values: Vec<RowValue>,
    /// The covariates that are a patient's first measurement: each one's name, and the rows that
    /// give it.
    pub baselines: Vec<(String, Node)>,
    /// The items of which only a patient's first row counts.
    pub read_once: Vec<usize>,
    /// The kinds of observation. A row is of the first that it fits.
    pub observed: Vec<Observed>,
    /// The state that gets a dose whose row names none.
    pub default_dose: usize,
}

impl DataSet {
    /// The last part of its path.
    pub fn file_name(&self) -> &str {
        self.path.rsplit(['/', '\\']).next().unwrap_or_default()
    }

    pub fn is_named(&self, file: &Path) -> bool {
        file.file_name()
            .is_some_and(|name| name.eq_ignore_ascii_case(self.file_name()))
    }

    /// The place of the item with this name in capitals, unless it is dropped.
    pub fn place_of(&self, name: &str) -> Option<usize> {
        self.items
            .iter()
            .position(|item| !item.is_dropped && item.is_called(name))
    }
}

#[derive(Clone, Debug)]
pub struct Item {
    /// As they are written. There may be two, as in `CONC=DV`.
    pub names: Vec<String>,
    pub is_dropped: bool,
}

impl Item {
    pub fn is_called(&self, name: &str) -> bool {
        self.names.iter().any(|own| own.eq_ignore_ascii_case(name))
    }
}

#[derive(Clone, Debug)]
pub struct Filter {
    pub column: usize,
    pub test: Test,
}

#[derive(Clone, Debug)]
pub enum Test {
    /// Compares the cell's text, so that `1.0` is not `1`.
    Text { text: String, is_equal: bool },
    /// Holds for each of these results of comparing the cell with the number.
    Number(f64, &'static [std::cmp::Ordering]),
}

/// What a column is divided by, and to how many decimals it is then rounded.
#[derive(Clone, Copy, Debug)]
pub struct Scale {
    pub divisor: f64,
    pub decimals: i32,
}

#[derive(Clone, Debug)]
pub struct RowValue {
    /// By which saved records know it.
    pub name: String,
    /// Of the row's cells, and of the row values before this one.
    pub value: Node,
    /// If it is kept from the latest earlier row on which this holds. It is 0 until there is one.
    pub kept_from: Option<Node>,
}

#[derive(Clone, Debug)]
pub struct Observed {
    /// Holds for the rows of this kind.
    pub rows: Node,
    pub endpoint: usize,
    /// If such a row only says that the value lies beyond a limit, that limit.
    pub censoring: Option<(Censoring, Node)>,
}

//! What a scenario lets a table of data speak of, and the headings under which it may stand.

use crate::files::InputError;
use crate::files::sheet::{Sheet, plain_heading};
use crate::model::equations::specification::Specification;

/// The heading of the column that marks what is not to be used.
pub const LEFT_OUT: &str = "left_out";
/// A drug's column may be headed so if there is no other drug, or a `drug` column beside it.
pub const DOSE_HEADINGS: [&str; 2] = ["dose", "amount"];

/// Headings that clinics use for the same thing.
const SYNONYMS: &[&[&str]] = &[
    &[
        "anc",
        "neutrophils",
        "neutrophil",
        "neut",
        "absolute_neutrophil_count",
    ],
    &["tumor", "tumour"],
];
/// What may follow an output's name in its heading.
const SUFFIXES: [&str; 5] = ["", "_count", "_size", "_value", "_level"];

/// A drug or an output, by its place in the scenario.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    Drug(usize),
    Output(usize),
}

/// What was measured and given on one day, as it was typed.
pub struct Visit {
    /// In the data's days.
    pub day: f64,
    pub entries: Vec<(Item, String)>,
}

pub struct Vocabulary<'a> {
    pub specification: &'a Specification,
}

impl Vocabulary<'_> {
    pub fn name(&self, item: Item) -> &str {
        match item {
            Item::Drug(drug) => self.specification.drugs[drug].name.raw(),
            Item::Output(output) => &self.specification.definition.endpoints[output].name,
        }
    }

    pub fn outputs(&self) -> impl Iterator<Item = Item> + use<> {
        (0..self.specification.definition.endpoints.len()).map(Item::Output)
    }

    /// The outputs, and then the drugs.
    pub fn items(&self) -> impl Iterator<Item = Item> + use<> {
        self.outputs()
            .chain((0..self.specification.drugs.len()).map(Item::Drug))
    }

    /// As plain headings. One that is the very name of something else is left to that.
    pub fn headings(&self, item: Item) -> Vec<String> {
        let name = plain_heading(self.name(item));
        let mut aliases = Vec::new();
        if let Item::Drug(_) = item {
            aliases.extend([format!("{name}_dose"), format!("dose_{name}")]);
        } else {
            let synonyms = SYNONYMS.iter().find(|same| same.contains(&name.as_str()));
            for stem in synonyms.copied().unwrap_or(&[name.as_str()]) {
                aliases.extend(SUFFIXES.map(|suffix| format!("{stem}{suffix}")));
            }
        }
        let names: Vec<String> = self
            .items()
            .map(|own| plain_heading(self.name(own)))
            .collect();
        aliases
            .retain(|alias| !names.contains(alias) && !self.covariate_headings().contains(alias));
        aliases.insert(0, name);
        aliases
    }

    pub fn covariate_headings(&self) -> Vec<String> {
        let names = self.specification.definition.covariates.iter();
        names.map(|name| plain_heading(name)).collect()
    }

    /// An item may have only one.
    pub fn column_of(&self, item: Item, sheet: &Sheet) -> Result<Option<usize>, InputError> {
        let headings = self.headings(item);
        let mut columns = headings.iter().filter_map(|heading| sheet.column(heading));
        match (columns.next(), columns.next()) {
            (Some(first), Some(second)) => {
                let problem = format!(
                    "says the same as `{}`; remove one",
                    sheet.columns[first].name
                );
                Err(InputError::at(&sheet.columns[second].name, problem))
            }
            (only, _) => Ok(only),
        }
    }

    /// Each covariate that has a column. Letter case counts only where two differ in nothing else.
    pub fn covariate_columns(&self, sheet: &Sheet) -> Vec<(&str, usize)> {
        let names = &self.specification.definition.covariates;
        let mut found = Vec::new();
        for name in names {
            let heading = plain_heading(name);
            let has_twin = names
                .iter()
                .any(|other| other != name && plain_heading(other) == heading);
            let mut columns = sheet.columns.iter();
            let column =
                columns.position(|own| own.name == heading && (!has_twin || own.spelling == *name));
            found.extend(column.map(|column| (name.as_str(), column)));
        }
        found
    }
}

//! What a scenario lets a table of data speak of, and the names under which it may stand.

use indexmap::IndexMap;

use crate::files::InputError;
use crate::files::sheet::plain_heading;
use crate::model::Drug;
use crate::model::equations::specification::Specification;
use crate::scenario::DataColumn;

/// The heading of the column that marks what is not to be used.
pub const LEFT_OUT: &str = "left_out";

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
const HEIGHT_HEADINGS: [&str; 4] = ["height", "ht", "hgt", "body_height"];
const WEIGHT_HEADINGS: [&str; 5] = ["weight", "wt", "wgt", "bw", "body_weight"];

/// A drug or an output, by its place in the scenario.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    Drug(usize),
    Output(usize),
}

/// What a value in the data is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Meaning {
    Item(Item),
    /// By its place among the model's.
    Covariate(usize),
    /// These two give the body's surface area, if the model has that as a covariate.
    Height,
    Weight,
}

/// What was measured and given on one day, as it was typed.
pub struct Visit {
    /// In the data's days.
    pub day: f64,
    pub entries: Vec<(Item, String)>,
}

pub struct Vocabulary<'a> {
    pub specification: &'a Specification,
    columns: &'a [DataColumn],
    by_heading: IndexMap<String, Vec<Meaning>>,
}

impl<'a> Vocabulary<'a> {
    pub fn new(specification: &'a Specification, columns: &'a [DataColumn]) -> Self {
        let mut vocabulary = Self {
            specification,
            columns,
            by_heading: IndexMap::new(),
        };
        let covariates = 0..vocabulary.specification.definition.covariates.len();
        let items = vocabulary.items().map(Meaning::Item);
        let all: Vec<Meaning> = items.chain(covariates.map(Meaning::Covariate)).collect();
        for &meaning in &all {
            vocabulary.add(plain_heading(vocabulary.name(meaning)), meaning);
        }
        for (place, drug) in specification.drugs.iter().enumerate() {
            vocabulary.by_heading.extend(
                drug.sets
                    .iter()
                    .map(|covariate| (plain_heading(covariate), vec![Item::Drug(place).into()])),
            );
        }
        // The scenario's other names come before the usual ones, and neither replaces a true name.
        let stated = all
            .iter()
            .map(|&meaning| (meaning, vocabulary.stated_names(meaning)));
        let usual = all
            .iter()
            .map(|&meaning| (meaning, vocabulary.usual_names(meaning)));
        for (meaning, headings) in stated.chain(usual).collect::<Vec<_>>() {
            for heading in headings {
                vocabulary
                    .by_heading
                    .entry(heading)
                    .or_insert(vec![meaning]);
            }
        }
        if vocabulary.surface_area().is_some() {
            for heading in HEIGHT_HEADINGS {
                vocabulary.add(heading.to_owned(), Meaning::Height);
            }
            for heading in WEIGHT_HEADINGS {
                vocabulary.add(heading.to_owned(), Meaning::Weight);
            }
        }
        vocabulary
    }

    /// For data that count in days or in hours.
    pub fn require_time_unit(&self) -> Result<(), InputError> {
        if self.specification.has_time_unit {
            return Ok(());
        }
        Err(InputError::new(
            "has times in a unit of its own, and the model states none; say the model's, as in --time-unit hour",
        ))
    }

    fn add(&mut self, heading: String, meaning: Meaning) {
        self.by_heading.entry(heading).or_default().push(meaning);
    }

    fn stated_names(&self, meaning: Meaning) -> Vec<String> {
        let names = self
            .column(meaning)
            .into_iter()
            .flat_map(|column| &column.other_names);
        names.map(|name| plain_heading(name)).collect()
    }

    fn usual_names(&self, meaning: Meaning) -> Vec<String> {
        let name = plain_heading(self.name(meaning));
        match meaning {
            Meaning::Item(Item::Drug(_)) => vec![format!("{name}_dose"), format!("dose_{name}")],
            Meaning::Item(Item::Output(_)) => {
                let synonyms = SYNONYMS.iter().find(|same| same.contains(&name.as_str()));
                let alone = [name.as_str()];
                let stems = synonyms.copied().unwrap_or(&alone).iter();
                stems
                    .flat_map(|stem| SUFFIXES.map(|suffix| format!("{stem}{suffix}")))
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    fn column(&self, meaning: Meaning) -> Option<&'a DataColumn> {
        self.columns
            .iter()
            .find(|column| column.name == self.name(meaning))
    }

    pub fn name(&self, meaning: impl Into<Meaning>) -> &'a str {
        let definition = &self.specification.definition;
        match meaning.into() {
            Meaning::Item(Item::Drug(drug)) => self.specification.drugs[drug].name.raw(),
            Meaning::Item(Item::Output(output)) => &definition.endpoints[output].name,
            Meaning::Covariate(covariate) => &definition.covariates[covariate],
            Meaning::Height => "height",
            Meaning::Weight => "weight",
        }
    }

    /// The one that its values are wanted in, if that is known.
    pub fn unit(&self, meaning: Meaning) -> Option<&'a str> {
        match meaning {
            Meaning::Item(Item::Drug(drug)) => {
                Some(self.specification.drugs[drug].unit.as_str()).filter(|unit| !unit.is_empty())
            }
            Meaning::Height => Some("cm"),
            Meaning::Weight => Some("kg"),
            _ => self.column(meaning)?.unit.as_deref(),
        }
    }

    pub fn outputs(&self) -> impl Iterator<Item = Item> + use<> {
        (0..self.specification.definition.endpoints.len()).map(Item::Output)
    }

    pub fn drugs(&self) -> impl Iterator<Item = Item> + use<> {
        (0..self.specification.drugs.len()).map(Item::Drug)
    }

    /// Whether `heading` is that of the covariate which this drug sets.
    pub fn is_set_by(&self, drug: usize, heading: &str) -> bool {
        self.specification.drugs[drug]
            .sets
            .as_deref()
            .is_some_and(|covariate| plain_heading(covariate) == plain_heading(heading))
    }

    /// The drugs that go into a compartment.
    pub fn given_drugs(&self) -> impl Iterator<Item = &'a Drug> + use<'a> {
        self.specification
            .drugs
            .iter()
            .filter(|drug| drug.sets.is_none())
    }

    /// The outputs, and then the drugs.
    pub fn items(&self) -> impl Iterator<Item = Item> + use<> {
        self.outputs().chain(self.drugs())
    }

    /// The covariate that is the body's surface area, if there is one.
    pub fn surface_area(&self) -> Option<Meaning> {
        let mut names = self.specification.definition.covariates.iter();
        names
            .position(|name| name.eq_ignore_ascii_case("bsa"))
            .map(Meaning::Covariate)
    }

    /// As plain headings. One stands twice if two covariates differ only in their letter case.
    pub fn headings(&self) -> Vec<&str> {
        let mut headings = Vec::new();
        for (heading, meanings) in &self.by_heading {
            let times = if has_twins(meanings) { 2 } else { 1 };
            headings.extend(std::iter::repeat_n(heading.as_str(), times));
        }
        headings
    }

    /// What a name without its unit stands for. Letter case counts only where two covariates differ
    /// in nothing else.
    pub fn meanings(&self, spelling: &str) -> Vec<Meaning> {
        let known = self.by_heading.get(&plain_heading(spelling));
        let mut meanings = known.cloned().unwrap_or_default();
        if has_twins(&meanings) {
            meanings.retain(|&meaning| self.name(meaning) == spelling);
        }
        meanings
    }
}

fn has_twins(meanings: &[Meaning]) -> bool {
    let covariates = meanings
        .iter()
        .filter(|meaning| matches!(meaning, Meaning::Covariate(_)));
    covariates.count() > 1
}

impl From<Item> for Meaning {
    fn from(item: Item) -> Self {
        Self::Item(item)
    }
}

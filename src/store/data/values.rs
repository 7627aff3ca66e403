//! The numbers in a patient's data, in the units that the scenario wants.

use indexmap::{IndexMap, IndexSet};

use super::cells;
use super::vocabulary::{Item, Meaning, Vocabulary};
use crate::files::sheet::{Sheet, SheetRow, is_number};
use crate::files::{InputError, Notes, unit};
use crate::number::converted;
use crate::scenario::record::{DoseEntry, ObservationEntry, Record};

/// What laboratories write after a value that is out of their range.
const FLAGS: [&str; 9] = ["l", "h", "ll", "hh", "low", "high", "*", "!", "↓"];

/// A cell that holds a value.
#[derive(Clone)]
pub struct Source<'a> {
    pub meaning: Meaning,
    pub row: &'a SheetRow,
    pub column: usize,
    pub day: f64,
    /// What its heading or its row states. A unit in the cell itself comes first.
    pub unit: Option<String>,
}

/// Reads values, and remembers their units.
pub struct Values<'a> {
    sheet: &'a Sheet,
    vocabulary: &'a Vocabulary<'a>,
    stated: IndexMap<Meaning, IndexSet<String>>,
    /// All of which some value had no unit.
    pub bare: IndexSet<Meaning>,
}

impl<'a> Values<'a> {
    pub fn new(sheet: &'a Sheet, vocabulary: &'a Vocabulary) -> Self {
        Self {
            sheet,
            vocabulary,
            stated: IndexMap::new(),
            bare: IndexSet::new(),
        }
    }

    pub fn number(&mut self, source: &Source) -> Result<f64, InputError> {
        self.number_in(source, source.row.cell(source.column))
    }

    /// A measurement of the output at `place`, which may be only a limit: `<0.1`.
    pub fn observation(
        &mut self,
        source: &Source,
        place: usize,
    ) -> Result<ObservationEntry, InputError> {
        let endpoint = &self.vocabulary.specification.definition.endpoints[place];
        let cell = source.row.cell(source.column);
        let (censored, digits) = cells::without_censoring(cell);
        if cells::says_below_limit(digits) {
            let problem =
                format!("`{cell}` does not say what the limit is; write it, as in `<0.1`");
            return Err(self.error(source, problem));
        }
        let value = self.number_in(source, digits)?;
        if endpoint.is_log_normal() && value <= 0.0 {
            let problem = format!(
                "is {cell}, which the log-normal error of {} cannot explain; write the least that \
                 the laboratory reports, as in `<0.1`",
                endpoint.name
            );
            return Err(self.error(source, problem));
        }
        Ok(ObservationEntry {
            output: endpoint.name.clone(),
            day: source.day,
            value,
            censored,
            line: source.row.line,
            ..ObservationEntry::default()
        })
    }

    /// A dose of the drug at `place`. Under the heading of a covariate that it sets, a bare number is
    /// that covariate's value, and so in the model's unit.
    pub fn dose(
        &mut self,
        source: &Source,
        place: usize,
        surface_area: Option<f64>,
    ) -> Result<DoseEntry, InputError> {
        let is_bare = source.unit.is_none() && is_number(source.row.cell(source.column));
        Ok(DoseEntry {
            drug: self.vocabulary.name(source.meaning).to_owned(),
            day: source.day,
            amount: self.amount(source, surface_area)?,
            in_model_unit: is_bare
                && self
                    .vocabulary
                    .is_set_by(place, &self.sheet.columns[source.column].name),
            line: source.row.line,
            ..DoseEntry::default()
        })
    }

    /// In the drug's unit. One that is not by surface area is divided by the patient's own.
    fn amount(&mut self, source: &Source, surface_area: Option<f64>) -> Result<f64, InputError> {
        let cell = source.row.cell(source.column);
        if cells::says_skipped(cell) {
            return Ok(0.0);
        }
        let (number, stated) = self.number_and_unit(source, cell)?;
        if number < 0.0 {
            return Err(self.error(source, format!("is {cell}; a dose is from 0 up")));
        }
        let wanted = self.vocabulary.unit(source.meaning);
        let stated = stated.map(|text| self.without_per_day(source.meaning, text));
        if let (Some(stated), Some(wanted)) = (&stated, wanted)
            && let Some(factor) = unit::factor(&format!("{stated}/m2"), wanted)
        {
            let Some(area) = surface_area else {
                let problem = format!(
                    "is in `{stated}`, but the scenario gives {} in {wanted}; convert the doses and \
                     their unit, or add the patient's BSA, or their height and weight",
                    self.vocabulary.name(source.meaning)
                );
                return Err(self.error(source, problem));
            };
            self.stated
                .entry(source.meaning)
                .or_default()
                .insert(stated.clone());
            return Ok(converted(number, factor / area));
        }
        self.in_wanted_unit(source, number, stated)
    }

    /// A daily dose is one dose, if the drug repeats once a day.
    fn without_per_day(&self, meaning: Meaning, unit: String) -> String {
        let Meaning::Item(Item::Drug(drug)) = meaning else {
            return unit;
        };
        let repeat = self.vocabulary.specification.drugs[drug].repeat;
        let is_daily = repeat.times > 1 && repeat.gap() == 1.0;
        let shortened = unit.strip_suffix("/day").or(unit.strip_suffix("/d"));
        match (shortened, self.vocabulary.unit(meaning)) {
            (Some(shortened), Some(wanted)) if is_daily && wanted != unit => shortened.to_owned(),
            _ => unit,
        }
    }

    fn number_in(&mut self, source: &Source, text: &str) -> Result<f64, InputError> {
        let (number, stated) = self.number_and_unit(source, text)?;
        self.in_wanted_unit(source, number, stated)
    }

    /// `text` is all or part of the cell, and may end in a unit: `76 mm`.
    fn number_and_unit(
        &self,
        source: &Source,
        text: &str,
    ) -> Result<(f64, Option<String>), InputError> {
        let wanted = self.vocabulary.unit(source.meaning);
        let is_wanted =
            |text: &str| wanted.is_some_and(|wanted| unit::factor(text, wanted).is_some());
        let is_flag =
            |text: &str| FLAGS.contains(&text.trim_matches(['(', ')']).to_lowercase().as_str());
        let (digits, rest) = cells::digits_and_rest(text);
        let (digits, unit) = match rest {
            _ if !rest.is_empty() && is_wanted(rest) => (digits, Some(rest)),
            _ if is_flag(rest) => (digits, None),
            _ if unit::is_known(rest) => (digits, Some(rest)),
            _ => (text, None),
        };
        let number = cells::number(self.sheet, source.row, source.column, digits)?;
        Ok((number, unit.map(str::to_owned).or(source.unit.clone())))
    }

    fn in_wanted_unit(
        &mut self,
        source: &Source,
        number: f64,
        stated: Option<String>,
    ) -> Result<f64, InputError> {
        let Some(stated) = stated else {
            self.bare.insert(source.meaning);
            return Ok(number);
        };
        let name = self.vocabulary.name(source.meaning);
        let so_far = self.stated.entry(source.meaning).or_default();
        so_far.insert(stated.clone());
        let problem = match self.vocabulary.unit(source.meaning) {
            Some(wanted) => match unit::factor(&stated, wanted) {
                Some(factor) => return Ok(converted(number, factor)),
                None => format!(
                    "is in `{stated}`, which cannot be converted to {wanted}, the unit of {name}; \
                     give it in {wanted}"
                ),
            },
            None if unit::factor(&stated, &so_far[0]) == Some(1.0) => return Ok(number),
            None => format!(
                "is in `{stated}` here and in `{}` above; use one unit, or give {name} its unit \
                 in the scenario",
                so_far[0]
            ),
        };
        Err(self.error(source, problem))
    }

    pub fn error(&self, source: &Source, problem: String) -> InputError {
        self.sheet.error(source.row, source.column, problem)
    }

    /// Notes what was converted, and warns of the units that could not be.
    pub fn report(&self, record: &mut Record, notes: &mut Notes) {
        for (&meaning, units) in &self.stated {
            let name = self.vocabulary.name(meaning);
            let Some(wanted) = self.vocabulary.unit(meaning) else {
                let place = match meaning {
                    Meaning::Item(Item::Drug(_)) => "[[drugs]]",
                    _ => "[columns]",
                };
                record.warn(&format!(
                    "{name} is in {}, which is taken for the model's unit. Give it a unit under \
                     {place} in the scenario, to have that checked.",
                    units[0]
                ));
                continue;
            };
            for stated in units
                .iter()
                .filter(|stated| unit::factor(stated, wanted) != Some(1.0))
            {
                notes.push(format!("{name} is converted from {stated} to {wanted}"));
            }
        }
    }
}

/// The cell for a value that was typed in the unit `wanted`, where its column may be in another.
pub fn as_in_column(
    sheet: &Sheet,
    column: Option<usize>,
    wanted: Option<&str>,
    typed: &str,
) -> String {
    let stated = column.and_then(|column| sheet.columns[column].units().last());
    let (_, digits) = cells::without_censoring(typed);
    let number = digits.replace(',', ".").parse::<f64>();
    let (Some(stated), Some(wanted), Ok(number)) = (stated, wanted, number) else {
        return sheet.respelt(typed);
    };
    match unit::factor(wanted, stated) {
        Some(factor) => {
            sheet.respelt(&typed.replace(digits, &converted(number, factor).to_string()))
        }
        None => format!("{} {wanted}", sheet.respelt(typed)),
    }
}

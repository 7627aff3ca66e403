//! A file of patients' data, in whichever form.

use std::path::{Path, PathBuf};

use super::data_set::{self, Table};
use super::event_table::Events;
use super::headings::ColumnChoices;
use super::reading::{Purpose, Reading};
use super::set_doses::{self, Carried};
use super::sheet::{self, Visits};
use super::vocabulary::{Item, Visit, Vocabulary};
use super::{dose_rows, worksheet};
use crate::files::sheet::{Layout, headings_in};
use crate::files::{InputError, Name, Notes, document, text, workbook};
use crate::model::equations::definition::Interpolation;
use crate::model::equations::specification::Specification;
use crate::scenario::record::{MAX_COVARIATE_VALUES, MAX_ENTRIES};
use crate::scenario::{DataColumn, Record, Scenario};

/// The name of the built-in patient, who is invented.
pub const EXAMPLE: &str = "example";
const EXAMPLE_TEXT: &str = include_str!("../../../configs/data/example.csv");
pub const MAX_MEGABYTES: u64 = 64;

#[derive(Clone, Default)]
pub struct DataFile {
    pub path: PathBuf,
    pub text: String,
    pub choices: ColumnChoices,
    /// Whether the text only stands for the file, so that it cannot be saved back there.
    pub is_workbook: bool,
    /// About the file as a whole.
    pub warning: Option<String>,
}

/// A file that has been parsed for one scenario.
pub struct Reader<'a> {
    file: &'a DataFile,
    specification: &'a Specification,
    form: Form<'a>,
}

enum Form<'a> {
    DataSet(Box<Table<'a>>),
    Events(Box<Events<'a>>),
    Visits(Box<Visits<'a>>),
}

impl DataFile {
    /// Of text that is in no file.
    pub fn of_text(text: &str) -> Self {
        Self {
            path: "the data".into(),
            text: text.trim_start_matches('\u{feff}').to_owned(),
            ..Self::default()
        }
    }

    /// The file or, if there is none, the built-in patient of that name. A workbook may need the
    /// name of a `worksheet`.
    pub fn read(
        path: &Path,
        worksheet: Option<&str>,
        notes: &mut Notes,
    ) -> Result<Self, InputError> {
        let bytes = if path == Path::new(EXAMPLE) && !path.is_file() {
            EXAMPLE_TEXT.into()
        } else {
            text::read_bytes(path, MAX_MEGABYTES, notes)?
        };
        let is_workbook = workbook::is_workbook(&bytes);
        let contents = if is_workbook {
            workbook::worksheets(&bytes).and_then(|all| worksheet::choose(all, worksheet))
        } else if worksheet.is_some() {
            Err(InputError::new("is no workbook; leave out --sheet"))
        } else {
            text::decode(&bytes, notes).map(|text| (text, None))
        };
        let (text, warning) = contents.map_err(|error| error.in_file(path))?;
        Ok(Self {
            path: path.to_owned(),
            text,
            choices: ColumnChoices::default(),
            is_workbook,
            warning,
        })
    }

    pub fn parse<'a>(
        &'a self,
        scenario: &'a Scenario,
        notes: &mut Notes,
    ) -> Result<Reader<'a>, InputError> {
        self.parse_for(scenario.equations()?, &scenario.columns, notes)
    }

    /// That of the patient `id`, or else everyone's.
    pub fn records(
        &self,
        specification: &Specification,
        columns: &[DataColumn],
        id: Option<&str>,
        notes: &mut Notes,
    ) -> Result<Vec<Record>, InputError> {
        let reader = self.parse_for(specification, columns, notes)?;
        let ids = reader.ids();
        if id.is_some() || ids.is_empty() {
            return Ok(vec![reader.record(id, notes)?]);
        }
        ids.iter()
            .map(|id| reader.record(Some(id), notes))
            .collect()
    }

    fn parse_for<'a>(
        &'a self,
        specification: &'a Specification,
        columns: &'a [DataColumn],
        notes: &mut Notes,
    ) -> Result<Reader<'a>, InputError> {
        let form = self
            .form(Vocabulary::new(specification, columns), notes)
            .map_err(|error| error.in_file(&self.path))?;
        Ok(Reader {
            file: self,
            specification,
            form,
        })
    }

    fn form<'a>(
        &'a self,
        vocabulary: Vocabulary<'a>,
        notes: &mut Notes,
    ) -> Result<Form<'a>, InputError> {
        if document::is_json(&self.text) {
            return Err(InputError::new(
                "is JSON, not a table of data; `tamossa open` shows a saved run",
            ));
        }
        if let Some(table) =
            Table::parse(&self.text, &self.path, &vocabulary, &self.choices, notes)?
        {
            return Ok(Form::DataSet(Box::new(table)));
        }
        let mut headings = sheet::headings(&vocabulary, &self.choices);
        headings.known.extend(["amt", "dv", "evid", "cmt", "mdv"]);
        let layout = Layout {
            respell: Some(&|written| headings.respell(written)),
            ..Layout::of(&headings.known)
        };
        let found = headings_in(&self.text, &layout);
        let has = |heading: &str| found.iter().any(|known| known == heading);
        if has("amt") || has("dv") || has("evid") {
            let events = Events::parse(&self.text, vocabulary, &self.choices, notes)?;
            return Ok(Form::Events(Box::new(events)));
        }
        let visits = Visits::parse(&self.text, vocabulary, &self.choices, notes)?;
        Ok(Form::Visits(Box::new(visits)))
    }

    /// As a spreadsheet will read it: without a mark, it takes UTF-8 for a legacy encoding.
    pub fn contents(&self) -> String {
        let mark = if self.text.is_ascii() { "" } else { "\u{feff}" };
        format!("{mark}{}", self.text)
    }
}

impl Reader<'_> {
    /// In the order of the file. A table without IDs has none.
    pub fn ids(&self) -> Vec<String> {
        match &self.form {
            Form::DataSet(table) => table.ids(),
            Form::Events(events) => events.table.ids(),
            Form::Visits(visits) => visits.subjects.ids(),
        }
    }

    /// That of the patient `id`, or of the only one.
    pub fn record(&self, id: Option<&str>, notes: &mut Notes) -> Result<Record, InputError> {
        Ok(self.reading(id, Purpose::Fit, notes)?.record)
    }

    pub(super) fn reading(
        &self,
        id: Option<&str>,
        purpose: Purpose,
        notes: &mut Notes,
    ) -> Result<Reading, InputError> {
        let id = id.map(str::trim);
        let (reading, id) = match &self.form {
            Form::DataSet(table) => (
                data_set::reading(table, id, purpose),
                id.map(data_set::id_of),
            ),
            Form::Events(events) => (
                events.reading(id, notes),
                id.map(|id| events.sheet().id(id)),
            ),
            Form::Visits(visits) => (visits.reading(id, notes), id.map(|id| visits.sheet.id(id))),
        };
        let in_file = |error: InputError| error.in_file(&self.file.path);
        let mut reading = reading.map_err(in_file)?;
        let record = &mut reading.record;
        record.tidy();
        self.settle_doses(purpose, record);
        if let Some(warning) = &self.file.warning {
            record.warn(warning);
        }
        check(record).map_err(in_file)?;
        let id = id.or_else(|| self.ids().pop());
        record.id = id.as_deref().map(Name::from);
        Ok(reading)
    }

    /// Those of the drugs that set a covariate.
    fn settle_doses(&self, purpose: Purpose, record: &mut Record) {
        let specification = self.specification;
        for (place, drug) in specification.drugs.iter().enumerate() {
            let Some(covariate) = &drug.sets else {
                continue;
            };
            let carried = match (
                &self.form,
                specification.definition.interpolations.get(covariate),
            ) {
                (Form::Visits(visits), _) if visits.has_covariate_of(place) => Carried::Forward,
                (Form::Visits(_), _) => Carried::AsDose,
                (_, Some(Interpolation::Next)) => Carried::Backward,
                _ => Carried::Forward,
            };
            set_doses::settle(drug, carried, purpose, specification.units_per_day, record);
            dose_rows::drop_idle_zeros(drug, record);
        }
    }

    pub fn with_visit(&self, id: Option<&str>, visit: &Visit) -> Result<DataFile, InputError> {
        self.revised(match &self.form {
            Form::DataSet(_) => Err(not_edited()),
            Form::Events(events) => events.with_visit(&self.file.text, id, visit),
            Form::Visits(visits) => visits.with_visit(&self.file.text, id, visit),
        })
    }

    /// Leaves out `item` of the row on `line`, or takes it back.
    pub fn with_toggled(&self, line: usize, item: Item) -> Result<DataFile, InputError> {
        self.revised(match &self.form {
            Form::DataSet(_) => Err(not_edited()),
            Form::Events(events) => events.with_toggled(&self.file.text, line),
            Form::Visits(visits) => visits.with_toggled(&self.file.text, line, item),
        })
    }

    fn revised(&self, text: Result<String, InputError>) -> Result<DataFile, InputError> {
        Ok(DataFile {
            text: text.map_err(|error| error.in_file(&self.file.path))?,
            ..self.file.clone()
        })
    }
}

fn not_edited() -> InputError {
    InputError::new(
        "is a data set of NONMEM, whose rows need cells that only you can fill; change it in an editor",
    )
}

fn check(record: &Record) -> Result<(), InputError> {
    if record.doses.is_empty() && record.observations.is_empty() {
        let whose = record.id.as_ref().map(|id| format!(" for patient {id}"));
        return Err(InputError::new(format!(
            "has no dose and no measurement{}; head a column with each drug and output of the \
             scenario, or give AMT and DV",
            whose.unwrap_or_default()
        )));
    }
    let sizes = [
        (record.doses.len(), MAX_ENTRIES, "doses"),
        (record.observations.len(), MAX_ENTRIES, "measurements"),
        (
            record.covariates.len().max(record.from_rows.len()),
            MAX_COVARIATE_VALUES,
            "values of covariates",
        ),
    ];
    for (count, most, kind) in sizes {
        if count > most {
            return Err(InputError::new(format!(
                "has {count} {kind} for one patient, past the limit of {most}"
            )));
        }
    }
    Ok(())
}

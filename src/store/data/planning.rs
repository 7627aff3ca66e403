//! Which patient of a file is planned for and from when, and the data that no plan is made from.

use super::file::DataFile;
use super::reading::{Purpose, Reading};
use super::unread::quoted;
use super::vocabulary::Item;
use crate::files::{InputError, Notes};
use crate::model::equations::specification::Specification;
use crate::number::written;
use crate::scenario::record::DoseEntry;
use crate::scenario::{Scenario, Timing};

/// A measurement is refused if it is so many times the most that the model expects: if it has no
/// unit, if a limit uses it, and if both, since it may then be a percentage.
const IF_BARE: f64 = 100.0;
const IF_LIMITED: f64 = 20.0;
const IF_BOTH: f64 = 3.0;

#[derive(Clone)]
pub struct Planning {
    pub file: DataFile,
    /// Needed if the file has several.
    pub id: Option<String>,
    /// Now, in the data's days, if that is not the time of the last dose or measurement.
    pub until: Option<f64>,
    pub timing: Timing,
}

impl Planning {
    /// `base`, for the doses that remain for this patient.
    pub fn scenario(&self, base: &Scenario, notes: &mut Notes) -> Result<Scenario, InputError> {
        let base = base.without_data();
        let reader = self.file.parse(&base, notes)?;
        let mut reading = reader.reading(
            self.id.as_deref(),
            Purpose::Plan { until: self.until },
            notes,
        )?;
        if let Some(day) = self.until {
            reading.record.end_at(day);
        }
        reading.record.forget_the_future();
        let planned = planned(&base, &reading, self.timing, notes);
        planned.map_err(|error| error.in_file(&self.file.path))
    }
}

/// A fit only warns of data that were likely misread. A plan refuses them.
fn planned(
    base: &Scenario,
    reading: &Reading,
    timing: Timing,
    notes: &mut Notes,
) -> Result<Scenario, InputError> {
    check_bare_doses(base, reading)?;
    check_limited_outputs(base.equations()?, reading)?;
    let planned = base.with_data(&reading.record, timing, notes)?;
    check_high_measurements(&planned, reading)?;
    Ok(planned)
}

/// A dose in mg reads like a large one in mg/m2.
fn check_bare_doses(base: &Scenario, reading: &Reading) -> Result<(), InputError> {
    for (place, drug) in base.drugs().iter().enumerate() {
        let is_too_large = |dose: &&DoseEntry| {
            dose.drug == drug.name.raw()
                && !dose.left_out
                && !dose.in_model_unit
                && dose.amount > drug.dose.max
        };
        let too_large = reading.record.doses.iter().find(is_too_large);
        if let Some(dose) = too_large.filter(|_| reading.bare.contains(&Item::Drug(place))) {
            let unit = if drug.unit.is_empty() {
                "mg"
            } else {
                &drug.unit
            };
            let problem = format!(
                "is {} with no unit, and above the scenario's dose.max of {}; state the unit of \
                 the doses in the heading, as in `{} ({unit})`",
                written(dose.amount),
                written(drug.dose.max),
                drug.name
            );
            return Err(InputError::at(drug.name.raw(), problem).on_line(Some(dose.line)));
        }
    }
    Ok(())
}

/// Numbers that are not read may be the very counts that the limits are about.
fn check_limited_outputs(
    specification: &Specification,
    reading: &Reading,
) -> Result<(), InputError> {
    let Some(first) = reading.unread.first() else {
        return Ok(());
    };
    for endpoint in &specification.definition.endpoints {
        let name = &endpoint.name;
        if specification.is_limited(endpoint) && !reading.record.mentions(name) {
            check_transformed(specification, reading)?;
            return Err(InputError::new(format!(
                "has no measurement of {name}, which a limit uses, while the numbers under `{}` are \
                 not read; say which is {name}, as in --column {}, or set each aside, as in --ignore {}",
                reading.unread.join("`, `"),
                quoted(&format!("{first}={name}")),
                quoted(first)
            )));
        }
    }
    Ok(())
}

/// A variable that is observed only after a transformation must not be read as that output.
fn check_transformed(specification: &Specification, reading: &Reading) -> Result<(), InputError> {
    let definition = &specification.definition;
    let states = definition.states.iter().map(|state| &state.name);
    let mut names = definition.variables.keys().chain(states);
    match names.find(|name| {
        reading
            .unread
            .iter()
            .any(|heading| heading.eq_ignore_ascii_case(name))
    }) {
        Some(name) => Err(InputError::new(format!(
            "has numbers under `{name}`, which is a variable of the model and no output. To fit them, give it an error in the scenario, as in `errors.{name} = \"lnorm(0.3)\"`; or set them aside with --ignore"
        ))),
        None => Ok(()),
    }
}

/// A count of 900 per microlitre, or of 35%, would pass for one far above any limit.
fn check_high_measurements(planned: &Scenario, reading: &Reading) -> Result<(), InputError> {
    let Some(data) = &planned.data else {
        return Ok(());
    };
    let specification = planned.equations()?;
    for (observation, multiple) in data.fit.against_population() {
        let endpoint = &specification.definition.endpoints[observation.endpoint];
        let is_bare = reading.bare.contains(&Item::Output(observation.endpoint));
        let mut columns = planned.columns.iter();
        let has_unit = columns.any(|column| column.name == endpoint.name && column.unit.is_some());
        let most = match (is_bare, has_unit && specification.is_limited(endpoint)) {
            (true, true) => IF_BOTH,
            (true, false) => IF_BARE,
            (false, true) => IF_LIMITED,
            (false, false) => continue,
        };
        if multiple > most {
            let value = written(observation.value);
            let excess = format!("over {most} times what the model ever expects");
            let problem = if is_bare {
                format!(
                    "is {value} with no unit, {excess}; state the unit in the heading, in brackets"
                )
            } else {
                format!("is {value}, {excess}; if it is in another unit, write that after it")
            };
            return Err(InputError::at(&endpoint.name, problem).on_line(Some(observation.line)));
        }
    }
    Ok(())
}

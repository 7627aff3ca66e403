//! A real patient: their data, the fit to them, and the scenario of the doses that remain.

use std::path::Path;

use crate::files::{Error, InputError, Notes};
use crate::fitting::{Assessment, Checked};
use crate::scenario::keys::MAX_DAY;
use crate::scenario::{Scenario, Timing};
use crate::store::data::{DataFile, Planning};

/// A patient's doses and measurements, as a sheet, a laboratory's export or an event table.
#[derive(Clone)]
#[non_exhaustive]
pub struct PatientData {
    /// Which patient is meant, if the data have several.
    pub id: Option<String>,
    /// The day that counts as now, if not that of the last dose or measurement.
    pub until: Option<f64>,
    /// The days by which the next dose is put off.
    pub delay: u32,
    file: DataFile,
}

impl PatientData {
    /// Reads a CSV file or a workbook. Without such a file, `example` is an invented patient of the
    /// scenario `docetaxel`.
    ///
    /// # Errors
    /// If the file cannot be read. Its columns are only checked against a scenario.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self::of(DataFile::read(
            path.as_ref(),
            None,
            &mut Notes::new(),
        )?))
    }

    /// Takes the text of a CSV file.
    #[must_use]
    pub fn from_csv(text: &str) -> Self {
        Self::of(DataFile::of_text(text))
    }

    fn of(file: DataFile) -> Self {
        Self {
            id: None,
            until: None,
            delay: 0,
            file,
        }
    }

    /// Fits the etas of the scenario's model. Measurements after `until` are forecast, not fitted.
    ///
    /// # Errors
    /// If the data do not suit the scenario, or its model is the paper's, which has no etas.
    pub fn fit(&self, scenario: &Scenario) -> Result<Fit, Error> {
        let scenario = scenario.without_data();
        let notes = &mut Notes::new();
        let mut record = self
            .file
            .parse(&scenario, notes)?
            .record(self.id.as_deref(), notes)?;
        if let Some(day) = self.checked_until()? {
            record.end_at(day);
        }
        let fit = scenario
            .fit(&record)
            .map_err(|error| error.in_file(&self.file.path))?;
        Ok(Fit::of(fit.assessment()))
    }

    /// The scenario of the doses that remain for this patient, to be optimized or simulated. Show
    /// its [`Scenario::warnings`] beside any dose that comes of it.
    ///
    /// # Errors
    /// As [`PatientData::fit`], and if the data were likely misread, or no dose remains.
    pub fn plan(&self, scenario: &Scenario) -> Result<Scenario, Error> {
        let planning = Planning {
            file: self.file.clone(),
            id: self.id.clone(),
            until: self.checked_until()?,
            timing: Timing {
                delay: self.delay,
                from_now: false,
            },
        };
        Ok(planning.scenario(scenario, &mut Notes::new())?)
    }

    fn checked_until(&self) -> Result<Option<f64>, InputError> {
        match self.until {
            Some(day) if !(-MAX_DAY..=MAX_DAY).contains(&day) => Err(InputError::at(
                "until",
                format!("is {day}; give a day within {MAX_DAY} of day 0"),
            )),
            until => Ok(until),
        }
    }
}

/// What a patient's measurements say of them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// In the model's order.
    pub etas: Vec<Eta>,
    /// In order of day.
    pub observations: Vec<Observation>,
    /// Each reason not to trust the fit, in a sentence.
    pub warnings: Vec<String>,
}

/// One random effect of a patient.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Eta {
    /// As the model has it.
    pub name: String,
    /// The MAP estimate: the mode of the posterior.
    pub estimate: f64,
    /// The 5th and the 95th percentile of the posterior.
    pub interval: [f64; 2],
}

/// A measurement, beside what the model predicts.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Observation {
    /// The name of what was measured.
    pub output: String,
    /// When it was.
    pub day: f64,
    /// In the scenario's unit. For a value beyond a limit of quantification, that limit.
    pub value: f64,
    /// PRED: the prediction in the typical patient.
    pub population: f64,
    /// IPRED: the prediction at the MAP estimate.
    pub individual: f64,
}

impl Fit {
    fn of(assessment: &Assessment) -> Self {
        let posterior = &assessment.posterior;
        let eta = |(name, &estimate): (&String, &f64)| Eta {
            name: name.clone(),
            estimate,
            interval: [posterior.low[name], posterior.high[name]],
        };
        let observation = |checked: &Checked| Observation {
            output: checked.output.clone(),
            day: checked.moment(),
            value: checked.value,
            population: checked.population,
            individual: checked.individual,
        };
        Self {
            etas: assessment.eta.iter().map(eta).collect(),
            observations: assessment.observations.iter().map(observation).collect(),
            warnings: assessment.warnings.clone(),
        }
    }
}

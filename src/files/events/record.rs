//! One row of an event table, and the event that it stands for.

use super::columns::Columns;
use super::evid::{Kind, kind_of};
use crate::files::InputError;
use crate::files::sheet::{Sheet, SheetRow};

/// The most doses of one subject, with those that ADDL adds.
pub const MAX_DOSES: usize = 100_000;
/// How far a RATE and a DUR may disagree, as tables round them to four digits or so.
const ROUNDING: f64 = 1e-3;

#[derive(Clone, Debug, PartialEq)]
pub struct Dose {
    pub line: usize,
    /// 0 for the dose that is written, and from 1 for those that ADDL adds.
    pub repeat: u32,
    pub time: f64,
    pub amount: f64,
    /// What a `drug` column calls it.
    pub drug: Option<String>,
    pub compartment: Option<Compartment>,
    pub infusion: Infusion,
    pub steady_state: Option<SteadyState>,
}

/// What SS and II say of a dose.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SteadyState {
    /// It is 0 for a constant infusion.
    pub interval: f64,
    /// Whether SS is 2.
    pub adds: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Compartment {
    Number(u32),
    Name(String),
}

/// How fast a dose goes in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Infusion {
    /// The table has neither RATE nor DUR.
    Unstated,
    Bolus,
    Rate(f64),
    Duration(f64),
    /// A RATE of -1.
    ModelledRate,
    /// A RATE of -2.
    ModelledDuration,
}

impl Infusion {
    /// Whether a stated `duration` is the `expected` one but for rounding.
    pub fn agree(duration: f64, expected: f64) -> bool {
        (duration / expected - 1.0).abs() <= ROUNDING
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Observation {
    pub line: usize,
    pub time: f64,
}

pub enum Event {
    /// A dose and its repeats.
    Doses(Vec<Dose>),
    Observation(Observation),
    /// EVID 3, or EVID 4 with its dose and repeats.
    Reset(Vec<Dose>),
    /// EVID 2, which gives and measures nothing.
    Other,
}

pub struct EventRecord<'a> {
    pub sheet: &'a Sheet,
    pub columns: &'a Columns,
    pub row: &'a SheetRow,
}

impl EventRecord<'_> {
    /// The row's event. There is `room` for so many more doses.
    pub fn event(&self, room: usize) -> Result<Event, InputError> {
        let kind = self.kind()?;
        let compartment = self.compartment()?;
        match kind {
            Kind::Dose(coded) => Ok(Event::Doses(self.doses(compartment, coded, room)?)),
            Kind::Observation => {
                self.check_no_dose()?;
                Ok(Event::Observation(Observation {
                    line: self.row.line,
                    time: self.time()?,
                }))
            }
            Kind::ResetAndDose => Ok(Event::Reset(self.doses(compartment, None, room)?)),
            Kind::Reset => {
                self.check_no_dose()?;
                Ok(Event::Reset(Vec::new()))
            }
            Kind::Other => {
                self.check_no_dose()?;
                Ok(Event::Other)
            }
        }
    }

    fn error(&self, heading: &str, problem: impl Into<String>) -> InputError {
        InputError::at(heading, problem).on_line(Some(self.row.line))
    }

    /// The number in a column that the table may lack and the row may leave empty.
    fn number(&self, column: Option<usize>) -> Result<Option<f64>, InputError> {
        match column {
            Some(column) if !self.row.lacks_value(column) => Ok(Some(self.finite(column)?)),
            _ => Ok(None),
        }
    }

    fn finite(&self, column: usize) -> Result<f64, InputError> {
        let number = self.sheet.number(self.row, column)?;
        if !number.is_finite() {
            let problem = format!("is {number}; it must be a finite number");
            return Err(self.sheet.error(self.row, column, problem));
        }
        Ok(number)
    }

    /// Whether the cell holds a number other than 0.
    fn is_set(&self, column: Option<usize>) -> Result<bool, InputError> {
        Ok(self.number(column)?.is_some_and(|number| number != 0.0))
    }

    fn time(&self) -> Result<f64, InputError> {
        self.finite(self.columns.time)
    }

    fn kind(&self) -> Result<Kind, InputError> {
        if let Some(evid) = self.number(self.columns.evid)? {
            return kind_of(evid).map_err(|problem| self.error("evid", problem));
        }
        if self.columns.lists_only_doses() {
            return Ok(Kind::Dose(None));
        }
        if !self.is_set(self.columns.amount)? && !self.is_set(self.columns.steady_state)? {
            return Ok(Kind::Observation);
        }
        if self.number(self.columns.mdv)? == Some(0.0) {
            let problem = "is 0 as for an observation, but the row has an amount; set MDV to 1 \
                           for a dose, or add an EVID column";
            return Err(self.error("mdv", problem));
        }
        Ok(Kind::Dose(None))
    }

    fn check_no_dose(&self) -> Result<(), InputError> {
        for column in [
            self.columns.amount,
            self.columns.additional,
            self.columns.steady_state,
        ]
        .into_iter()
        .flatten()
        {
            if self.is_set(Some(column))? {
                let problem = format!(
                    "is {} in a row that is no dose; give the row an amount and EVID 1, or empty \
                     this cell",
                    self.row.cell(column)
                );
                return Err(self.sheet.error(self.row, column, problem));
            }
        }
        Ok(())
    }

    fn compartment(&self) -> Result<Option<Compartment>, InputError> {
        let Some(column) = self.columns.compartment else {
            return Ok(None);
        };
        let cell = self.row.cell(column);
        if self.row.lacks_value(column) {
            return Ok(None);
        }
        if cell.starts_with(['-', '−']) {
            let problem = format!(
                "`{cell}` turns a compartment off, which cannot be simulated; remove the row"
            );
            return Err(self.error("cmt", problem));
        }
        let Ok(number) = self.finite(column) else {
            return Ok(Some(Compartment::Name(cell.to_owned())));
        };
        if number.fract() != 0.0 {
            return Err(self.error("cmt", format!("is {cell}; give a whole number or a name")));
        }
        // NONMEM's 0 is the default compartment, as an empty cell is.
        if number == 0.0 {
            Ok(None)
        } else {
            Ok(Some(Compartment::Number(number as u32)))
        }
    }

    fn doses(
        &self,
        stated: Option<Compartment>,
        coded: Option<u32>,
        room: usize,
    ) -> Result<Vec<Dose>, InputError> {
        if let (Some(Compartment::Number(number)), Some(coded)) = (&stated, coded)
            && *number != coded
        {
            let problem = format!("is {number}, but EVID names compartment {coded}; set EVID to 1");
            return Err(self.error("cmt", problem));
        }
        let time = self.time()?;
        let column = self.columns.amount.ok_or_else(|| {
            self.error(
                "evid",
                "says that this is a dose, and there is no AMT; add that column",
            )
        })?;
        let amount = self.finite(column)?;
        let drug = self.columns.drug.map(|column| self.row.cell(column));
        let first = Dose {
            line: self.row.line,
            repeat: 0,
            time,
            amount,
            drug: drug
                .filter(|name| !["", "."].contains(name))
                .map(str::to_owned),
            compartment: stated.or(coded.map(Compartment::Number)),
            infusion: self.infusion(amount)?,
            steady_state: self.steady_state(amount)?,
        };
        let additional = self.additional()?;
        if additional as usize >= room {
            let problem = format!("takes the subject past the limit of {MAX_DOSES} doses");
            return Err(InputError::new(problem).on_line(Some(self.row.line)));
        }
        let interval = self.interval(additional)?;
        let repeated = |repeat| Dose {
            repeat,
            time: time + f64::from(repeat) * interval,
            steady_state: first.steady_state.filter(|_| repeat == 0),
            ..first.clone()
        };
        Ok((0..=additional).map(repeated).collect())
    }

    fn steady_state(&self, amount: f64) -> Result<Option<SteadyState>, InputError> {
        let adds = match self.number(self.columns.steady_state)?.unwrap_or(0.0) {
            0.0 => return Ok(None),
            // 3 only tells NONMEM where to start looking.
            1.0 | 3.0 => false,
            2.0 => true,
            code => return Err(self.error(
                "ss",
                format!(
                    "is {code}; use 1 for steady state, 2 to add that to what is there, or else 0"
                ),
            )),
        };
        let interval = self.number(self.columns.interval)?.unwrap_or(0.0);
        let has_rate = matches!(
            self.infusion(amount)?,
            Infusion::Rate(_) | Infusion::ModelledRate
        );
        let is_constant_infusion = amount == 0.0 && interval == 0.0 && has_rate;
        if !(is_constant_infusion || (amount > 0.0 && interval > 0.0)) {
            let problem = "steady state needs AMT and II above 0; or, for a constant infusion, a RATE with both at 0";
            return Err(self.error("ss", problem));
        }
        Ok(Some(SteadyState { interval, adds }))
    }

    fn additional(&self) -> Result<u32, InputError> {
        let additional = self.number(self.columns.additional)?.unwrap_or(0.0);
        if additional < 0.0 || additional.fract() != 0.0 {
            let problem = format!("is {additional}; it must be a whole number of further doses");
            return Err(self.error("addl", problem));
        }
        Ok(additional as u32)
    }

    fn interval(&self, additional: u32) -> Result<f64, InputError> {
        let interval = self.number(self.columns.interval)?.unwrap_or(0.0);
        if additional > 0 && interval <= 0.0 {
            let problem =
                format!("is {additional}, which needs an II above 0: the time between doses");
            return Err(self.error("addl", problem));
        }
        if interval != 0.0
            && self
                .columns
                .additional
                .or(self.columns.steady_state)
                .is_none()
        {
            let problem =
                "does not say how many doses follow; add an ADDL column, or remove this one";
            return Err(self.error("ii", problem));
        }
        Ok(interval)
    }

    fn infusion(&self, amount: f64) -> Result<Infusion, InputError> {
        if self.columns.rate.is_none() && self.columns.duration.is_none() {
            return Ok(Infusion::Unstated);
        }
        let rate = self.number(self.columns.rate)?.unwrap_or(0.0);
        let duration = self.number(self.columns.duration)?.unwrap_or(0.0);
        if rate < 0.0 && rate != -1.0 && rate != -2.0 {
            let problem = format!("is {rate}; give a rate from 0 up, or -1 or -2 for the model's");
            return Err(self.error("rate", problem));
        }
        if duration < 0.0 {
            return Err(self.error("dur", format!("is {duration}; it must not be negative")));
        }
        if rate > 0.0 && duration > 0.0 && !Infusion::agree(amount / rate, duration) {
            let problem = format!(
                "is {duration}, but AMT / RATE is {}; keep one of the two",
                amount / rate
            );
            return Err(self.error("dur", problem));
        }
        Ok(if duration > 0.0 {
            Infusion::Duration(duration)
        } else if rate > 0.0 {
            Infusion::Rate(rate)
        } else if rate == -1.0 {
            Infusion::ModelledRate
        } else if rate == -2.0 {
            Infusion::ModelledDuration
        } else {
            Infusion::Bolus
        })
    }
}

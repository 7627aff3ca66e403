//! Which column of an event table holds what.

use crate::files::sheet::Sheet;
use crate::files::{InputError, suggestion};

/// The headings that are read, apart from the less usual names for ID.
pub const NAMES: &[&str] = &[
    "c", "id", "time", "day", "amt", "amount", "drug", "cmt", "evid", "rate", "dur", "duration",
    "addl", "ii", "ss", "dv", "mdv", "unit", "units",
];

pub struct Columns {
    pub time: usize,
    /// A table may lack it if its doses are covariates.
    pub amount: Option<usize>,
    pub unit: Option<usize>,
    pub drug: Option<usize>,
    pub compartment: Option<usize>,
    pub evid: Option<usize>,
    pub rate: Option<usize>,
    pub duration: Option<usize>,
    /// ADDL.
    pub additional: Option<usize>,
    /// II.
    pub interval: Option<usize>,
    /// SS.
    pub steady_state: Option<usize>,
    pub dv: Option<usize>,
    pub mdv: Option<usize>,
    /// The other of `time` and `day`, in a table that has both.
    pub second_time: Option<usize>,
    pub is_schedule: bool,
}

impl Columns {
    pub fn of(sheet: &Sheet) -> Result<Self, InputError> {
        let amount = either(sheet, "amount", "amt")?;
        let day = sheet.column("day");
        let time = sheet.column("time");
        let is_schedule = day.is_some() && sheet.column("amt").is_none() && amount.is_some();
        let first_time = if is_schedule { day } else { time.or(day) };
        let columns = Self {
            time: first_time.ok_or_else(|| missing(sheet, &["day", "time"]))?,
            amount,
            unit: either(sheet, "unit", "units")?,
            drug: sheet.column("drug"),
            compartment: sheet.column("cmt"),
            evid: sheet.column("evid"),
            rate: sheet.column("rate"),
            duration: either(sheet, "dur", "duration")?,
            additional: sheet.column("addl"),
            interval: sheet.column("ii"),
            steady_state: sheet.column("ss"),
            dv: sheet.column("dv"),
            mdv: sheet.column("mdv"),
            second_time: if first_time == day { time } else { day },
            is_schedule,
        };
        if is_schedule && columns.drug.is_none() && columns.compartment.is_none() {
            return Err(missing(sheet, &["drug", "cmt"]));
        }
        Ok(columns)
    }

    pub fn require_amount(&self, sheet: &Sheet) -> Result<(), InputError> {
        self.amount
            .map(|_| ())
            .ok_or_else(|| missing(sheet, &["amount", "amt"]))
    }

    /// Whether every row is a dose, so that an amount of 0 is a skipped one and none is a mistake.
    pub fn lists_only_doses(&self) -> bool {
        self.drug.is_some() && self.evid.or(self.dv).or(self.mdv).is_none()
    }
}

/// The column that has one of two names for the same thing.
fn either(sheet: &Sheet, name: &str, other: &str) -> Result<Option<usize>, InputError> {
    match (sheet.column(name), sheet.column(other)) {
        (Some(_), Some(_)) => Err(InputError::at(
            name,
            format!("says the same as `{other}`; remove one"),
        )),
        (first, second) => Ok(first.or(second)),
    }
}

/// The error for a table that has none of `names`.
fn missing(sheet: &Sheet, names: &[&str]) -> InputError {
    let mut unknown = sheet.columns.iter().filter(|column| !column.known);
    let fix = match unknown.find(|column| suggestion(&column.name, names).starts_with("did")) {
        Some(near) => format!("is `{}` meant to be it?", near.name),
        None => "a schedule needs day, drug and amount, and an event table TIME and AMT".to_owned(),
    };
    InputError::new(format!("has no `{}` column; {fix}", names.join("` or `")))
}

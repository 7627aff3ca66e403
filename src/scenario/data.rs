//! What a scenario knows of the real patient that it is for.

use super::format2::calendar::Calendar;
use super::record::{Record, Timing};
use crate::fitting::Fit;

#[derive(Debug)]
pub struct PatientData {
    pub record: Record,
    pub timing: Timing,
    pub fit: Fit,
    pub calendar: Calendar,
    /// If a measurement holds the next dose: why, and until when. It is the fit's first warning.
    pub hold: Option<String>,
}

impl PatientData {
    /// One of the scenario's days, with its date if the data have dates.
    pub fn day_with_date(&self, day: f64) -> String {
        let origin = self.fit.predictor.history().origin;
        self.record.day_with_date(day, origin)
    }
}

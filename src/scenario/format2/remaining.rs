//! The doses that remain for a real patient, by their calendar and their latest measurements.

use super::breaches::{Breach, Latest, VALID_DAYS};
use super::calendar::{self, Calendar};
use super::fields::Data;
use super::{nearest, resumed};
use crate::files::InputError;
use crate::fitting::Fit;
use crate::model::equations::specification::Specification;
use crate::number::trimmed;
use crate::scenario::keys::MAX_DAY;

pub struct Remaining {
    pub calendar: Calendar,
    /// If a measurement holds the next dose: why, and until when.
    pub hold: Option<String>,
    /// The line and the endpoint of each measurement that does.
    pub holding: Vec<(usize, usize)>,
    pub warnings: Vec<String>,
}

/// Leaves each drug with the days that remain, and bars the days that a measurement rules out.
pub fn plan(
    specification: &mut Specification,
    data: &Data,
    fit: &Fit,
) -> Result<Remaining, InputError> {
    let latest = Latest::of(specification, &data.record, fit, |observation| {
        observation.is_used
    });
    let (holding, others): (Vec<Breach>, Vec<Breach>) = latest
        .breaches()
        .into_iter()
        .partition(|breach| breach.holds_doses);
    let recent = i64::from(specification.history.today()) - VALID_DAYS;
    let mut warnings = latest.unchecked(recent);
    for breach in others.iter().filter(|breach| breach.day >= recent) {
        warnings.push(format!(
            "{}. The plans go by the model, and not by that.",
            breach.finding
        ));
    }
    let with_left_out = Latest::of(specification, &data.record, fit, |_| true);
    for breach in with_left_out.breaches() {
        let is_news = holding.iter().all(|known| known.finding != breach.finding);
        if breach.holds_doses && breach.day >= recent && is_news {
            warnings.push(format!(
                "{}. That is left out, and would otherwise hold a dose.",
                breach.finding
            ));
        }
    }

    let breached = holding.iter().map(|breach| breach.day).max();
    if let Some(day) = breached {
        specification.history.barred_before = (day + VALID_DAYS + 1).max(0) as u32;
    }
    let latest_breaches = holding.iter().filter(|breach| breach.day >= recent);
    specification.measured_breaches = latest_breaches
        .map(|breach| breach.measured.clone())
        .collect();

    let mut calendar = if let Some(protocol) = specification.protocol.clone() {
        let observations = specification.definition.with_antilogs(&fit.observations);
        resumed::resume(specification, protocol, data, &observations, breached)?
    } else if data.in_order {
        calendar::keep_remaining(specification, &data.record, data.timing, breached)
    } else {
        as_saved(specification, data, breached)
    };
    let next_day = check_days(specification, data)?;

    let day_with_date = |day: u32| {
        data.record
            .day_with_date(f64::from(day), specification.history.origin)
    };
    let findings: Vec<&str> = holding
        .iter()
        .map(|breach| breach.finding.as_str())
        .collect();
    let findings = findings.join("; ");
    let mut hold = None;
    if let Some(day) = calendar.recheck {
        hold = Some(format!(
            "Hold: {findings}. Measure again on {}; the plans start from then.",
            day_with_date(day)
        ));
    } else if next_day < specification.history.barred_before {
        hold = Some(format!("Hold: {findings}. Plan again with --data."));
    } else if breached.is_some() {
        let day = day_with_date(next_day);
        warnings.insert(
            0,
            format!("Measure again before the dose of {day}: {findings}."),
        );
    }
    warnings.append(&mut calendar.warnings);
    let sources = holding.iter().map(|breach| breach.source);
    Ok(Remaining {
        calendar,
        holding: sources.filter(|_| hold.is_some()).collect(),
        hold,
        warnings,
    })
}

/// The days that a file without `in_order` was saved with, and a warning if they are not the due
/// ones.
fn as_saved(specification: &mut Specification, data: &Data, breached: Option<i64>) -> Calendar {
    let mut due = specification.clone();
    calendar::keep_remaining(&mut due, &data.record, data.timing, breached);
    let mut calendar = if data.timing.from_now {
        calendar::keep_remaining(specification, &data.record, data.timing, None)
    } else {
        nearest::keep_remaining(specification, data.timing.delay)
    };
    let mut pairs = specification.drugs.iter().zip(&due.drugs);
    if pairs.any(|(saved, due)| saved.days != due.days) {
        let warning = "These days are as they were saved, and are not those on which the doses are \
                       due. Plan again with --data.";
        calendar.warnings.push(warning.to_owned());
    }
    calendar
}

/// Returns the day of the next dose.
fn check_days(specification: &Specification, data: &Data) -> Result<u32, InputError> {
    let last_day = specification.treatment.last_day;
    if data.in_order && f64::from(last_day) > MAX_DAY {
        return Err(InputError::new(format!(
            "the treatment would end on day {last_day}, past the limit of {MAX_DAY}; count the \
             days from the first dose, or plan --from-now"
        )));
    }
    let first_days = specification
        .drugs
        .iter()
        .filter_map(|drug| drug.days.first());
    first_days.min().copied().ok_or_else(|| {
        if specification.protocol.is_some() {
            return InputError::new(format!(
                "the protocol has no visit left on day {}, and so nothing to decide. Its latest \
                 cycle may still have doses to give, as they were set at its start; --until plans \
                 from an earlier day",
                trimmed(specification.history.now, 6)
            ));
        }
        InputError::new(format!(
            "no dose of the scenario is left to choose on day {}; --from-now starts its schedule \
             now, and --until plans from an earlier day",
            trimmed(specification.history.now, 6)
        ))
    })
}

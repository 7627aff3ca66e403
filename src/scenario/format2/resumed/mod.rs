//! Taking a protocol up where a real patient stands: the `cycles` that they have had, the `results`
//! of their tests, and the day of their next visit.

mod cycles;
mod results;

use super::breaches::{RECHECK_DAYS, VALID_DAYS};
use super::calendar::{Calendar, Move};
use super::fields::Data;
use super::timetables;
use crate::files::InputError;
use crate::model::Observation;
use crate::model::equations::protocol::{Past, Protocol};
use crate::model::equations::specification::Specification;
use crate::number::counted;

/// Gives the protocol its past, and leaves the drugs with the days that remain. `breached` is the day
/// of the latest measurement that a dose must wait for. The last day does not move, as it does not
/// for a simulated patient whose cycles run late.
pub fn resume(
    specification: &mut Specification,
    mut protocol: Protocol,
    data: &Data,
    observations: &[Observation],
    breached: Option<i64>,
) -> Result<Calendar, InputError> {
    let timetables = timetables::all(specification, &protocol)?;
    let intervals = timetables.iter().map(|timetable| timetable.every);
    let [shortest, longest] =
        [intervals.clone().min(), intervals.max()].map(|days| days.unwrap_or(1));
    let history = &specification.history;
    let mut calendar = Calendar {
        delay: data.timing.delay,
        moves: vec![Move { from: 0, by: 0 }; specification.drugs.len()],
        ..Calendar::default()
    };
    let mut past = Past {
        delay: data.timing.delay,
        earliest: history.today(),
        leeway: VALID_DAYS.min(i64::from(shortest - 1) / 2) as f64,
        last_given: vec![None; specification.drugs.len()],
        ..Past::default()
    };
    if !data.timing.from_now {
        past.cycles = cycles::read(
            specification,
            &protocol,
            &data.record,
            shortest,
            &mut calendar.warnings,
        );
        for dose in &history.doses {
            past.last_given[dose.drug] = Some(dose.day);
        }
        calendar.warnings.extend(overdue_warning(&past, longest));
    }
    if let Some(day) = breached {
        let last_of_cycle = past
            .cycles
            .last()
            .map(|cycle| cycle.day + cycles::last_dose_day(specification, &protocol));
        let is_within_cycle = last_of_cycle.is_some_and(|last| last >= i64::from(past.earliest));
        let next_dose = if is_within_cycle {
            past.earliest
        } else {
            past.next_visit(shortest)
        };
        calendar.recheck =
            (i64::from(next_dose) <= day + VALID_DAYS).then_some((day + RECHECK_DAYS) as u32);
        past.earliest = past
            .earliest
            .max(calendar.recheck.unwrap_or(history.barred_before));
    }
    past.results = results::read(
        specification,
        &protocol,
        &past,
        observations,
        &mut calendar.warnings,
    );

    for drug in &mut specification.drugs {
        drug.first_day = past.earliest;
    }
    protocol.past = past;
    specification.protocol = Some(protocol);
    timetables::lay_out(specification)?;
    Ok(calendar)
}

/// A cycle that is overdue by half an interval may well have been given, and not written down.
fn overdue_warning(past: &Past, every: u32) -> Option<String> {
    let due = past.due(every);
    let overdue = i64::from(past.earliest) - due;
    (2 * overdue >= i64::from(every)).then(|| {
        format!(
            "Cycle {} was due on day {due}, {} ago, and the data have no dose of it, so it counts as \
             delayed. If it was given, add it; if it was skipped, write 0.",
            past.cycles.len() + 1,
            counted(overdue as usize, "day")
        )
    })
}

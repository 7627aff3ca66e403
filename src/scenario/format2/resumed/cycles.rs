//! The cycles of a protocol that a real patient has had, told from the days of their doses.

use crate::model::Drug;
use crate::model::equations::protocol::{PastCycle, Protocol};
use crate::model::equations::specification::Specification;
use crate::number::{counted, trimmed};
use crate::scenario::Record;
use crate::scenario::format2::breaches::VALID_DAYS;
use crate::scenario::record::whole_day;

/// The last day of a cycle on which anything can be given.
pub fn last_dose_day(specification: &Specification, protocol: &Protocol) -> i64 {
    let drugs = specification.drugs.iter().zip(&protocol.days);
    let last = |(drug, days): (&Drug, &Vec<u32>)| {
        i64::from(days.last().copied().unwrap_or(0)) + drug.repeat.span() as i64
    };
    drugs.map(last).max().unwrap_or(0)
}

/// A dose begins a cycle if that was about due, at the `shortest` interval, or if the cycle before has
/// had all of that drug's doses.
pub fn read(
    specification: &Specification,
    protocol: &Protocol,
    record: &Record,
    shortest: u32,
    warnings: &mut Vec<String>,
) -> Vec<PastCycle> {
    let drugs = &specification.drugs;
    let about_due =
        (i64::from(shortest) - VALID_DAYS).max(last_dose_day(specification, protocol) + 1);
    // The history has the amounts in the drugs' units, of the doses above zero.
    let mut given = specification.history.doses.iter();
    let mut cycles: Vec<PastCycle> = Vec::new();
    let mut counts = vec![0; drugs.len()];
    for entry in record.doses.iter().filter(|entry| !entry.left_out) {
        let Some(place) = drugs.iter().position(|drug| drug.name.raw() == entry.drug) else {
            continue;
        };
        if let Some(cycle) = cycles.last_mut().filter(|_| entry.continues) {
            cycle.doses[place] = given.next().map(|given| given.amount);
            continue;
        }
        let (drug, days) = (&drugs[place], &protocol.days[place]);
        let day = whole_day(entry.day);
        let is_due = cycles
            .last()
            .is_none_or(|cycle| day - cycle.day >= about_due);
        let is_full = counts[place] >= days.len() * drug.repeat.times as usize;
        if is_full && !is_due && entry.amount > 0.0 {
            warnings.push(format!(
                "The {} of day {day} (line {}) came long before a cycle was due, and counts as the \
                 start of cycle {}. Check that the protocol has this patient's schedule.",
                drug.name,
                entry.line,
                cycles.len() + 1
            ));
        }
        if is_due || (is_full && entry.amount > 0.0) {
            cycles.push(PastCycle {
                day: day - i64::from(days[0]),
                doses: vec![None; drugs.len()],
                skips: vec![false; drugs.len()],
            });
            counts.fill(0);
        }
        counts[place] += 1;
        let latest = cycles.len() - 1;
        cycles[latest].skips[place] = entry.amount == 0.0;
        let dose = &mut cycles[latest].doses[place];
        if entry.amount > 0.0 {
            *dose = given.next().map(|given| given.amount);
        } else if drug.dose.min == 0.0 {
            // Where a protocol can set no dose, a 0 is that. Elsewhere it is a skip, and the dose stays.
            dose.get_or_insert(0.0);
        }
    }
    warnings.extend(warnings_of_latest(&cycles, drugs));
    cycles
}

/// About what the next dose starts from.
fn warnings_of_latest(cycles: &[PastCycle], drugs: &[Drug]) -> Vec<String> {
    const ROUNDING: f64 = 0.02;
    let mut warnings = Vec::new();
    let Some(latest) = cycles.last() else {
        return warnings;
    };
    if latest
        .doses
        .iter()
        .all(|dose| dose.is_none_or(|dose| dose == 0.0))
    {
        warnings.push(format!(
            "The 0 on day {} counts as cycle {}, with nothing given so far. If that cycle was only put off, \
             empty the cell.",
            latest.day,
            cycles.len()
        ));
    }
    for (place, drug) in drugs.iter().enumerate() {
        let Some(dose) = cycles.iter().rev().find_map(|cycle| cycle.doses[place]) else {
            warnings.push(format!(
                "The data have no {} in {}, so it gets the protocol's starting dose.",
                drug.name,
                counted(cycles.len(), "cycle")
            ));
            continue;
        };
        if latest.doses[place].is_none() && !latest.skips[place] {
            warnings.push(format!(
                "Cycle {} has no {} in the data, so it is taken to follow the rules.",
                cycles.len(),
                drug.name
            ));
        }
        let [least, most] = drug.dose.reachable();
        let allowed = drug.dose.rounded(dose).clamp(least, most);
        if least - dose > ROUNDING * dose {
            warnings.push(format!(
                "The latest {} was {}, below the scenario's least dose. The next one rises to {} or \
                 more, even where a rule says to lower it. Lower dose.min to prevent that.",
                drug.name,
                trimmed(dose, 4),
                trimmed(least, 4)
            ));
        } else if (allowed - dose).abs() > ROUNDING * dose {
            warnings.push(format!(
                "The latest {} was {}, which is no dose of the scenario. Where no rule changes it, \
                 it becomes {}.",
                drug.name,
                trimmed(dose, 4),
                trimmed(allowed, 4)
            ));
        }
    }
    warnings
}

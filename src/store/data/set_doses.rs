//! The doses of a drug that sets a covariate, from the values that the data give that covariate.
//!
//! The model gets the covariate exactly as the data have it. It is cut into doses where the
//! scenario's next one would be due, so that the calendar can count them.

use super::reading::Purpose;
use crate::model::Drug;
use crate::number::{trimmed, without_noise};
use crate::scenario::record::{DoseEntry, Record, SAME_DAY, whole_day};

/// How long a value holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Carried {
    /// Until the next row that has one.
    Forward,
    /// Since the row before.
    Backward,
    /// As a dose on a clinic's sheet: until the next, but for no longer than `for_days`.
    AsDose,
}

/// The record has an entry of `drug` for each row that gives a value. Puts doses in their place.
pub fn settle(
    drug: &Drug,
    carried: Carried,
    purpose: Purpose,
    units_per_day: f64,
    record: &mut Record,
) {
    let is_value = |entry: &mut DoseEntry| entry.drug == drug.name.raw() && !entry.left_out;
    let mut values: Vec<DoseEntry> = record.doses.extract_if(.., is_value).collect();
    values.retain(|value| purpose.includes(value.day));
    let known_until = values
        .iter()
        .map(|value| value.day)
        .fold(f64::MIN, f64::max);
    let dosed = values.iter().filter(|value| value.amount > 0.0);
    record.now = dosed.map(|value| value.day).fold(record.now, f64::max);
    if carried == Carried::Backward {
        values = values
            .windows(2)
            .map(|pair| DoseEntry {
                day: pair[0].day,
                turn: pair[0].turn + 1,
                ..pair[1].clone()
            })
            .collect();
    }

    let mut cutter = Cutter {
        drug,
        units_per_day,
        began: None,
        end: f64::MIN,
        doses: Vec::new(),
    };
    let stretches = stretches(&values, carried, drug, known_until, record);
    for (value, end) in &stretches {
        if value.amount > 0.0 {
            cutter.add(value, *end);
        } else if carried == Carried::AsDose {
            cutter.add_zero(value, record);
        }
    }
    if stretches.last().is_some_and(|(last, _)| last.amount > 0.0) {
        cutter.let_the_last_run(carried, record);
    }
    cutter.warn_of_long_dose(record);
    record.doses.append(&mut cutter.doses);
    record.tidy();
}

/// Each value that is news, with the day until which it is known to hold.
fn stretches<'v>(
    values: &'v [DoseEntry],
    carried: Carried,
    drug: &Drug,
    known_until: f64,
    record: &Record,
) -> Vec<(&'v DoseEntry, f64)> {
    let mut stretches: Vec<(&DoseEntry, f64)> = Vec::new();
    for (place, value) in values.iter().enumerate() {
        let next = values.get(place + 1);
        let mut end = next.map_or(known_until, |next| next.day);
        if carried == Carried::AsDose {
            end = end.min(value.day + drug.infusion_days());
        }
        if next.is_some() && end <= value.day + SAME_DAY {
            continue;
        }
        // A reset ends every dose, so one that goes on must be taken up again.
        let is_reset = record.resets.iter().any(|reset| reset.day == value.day);
        match stretches.last_mut() {
            Some((earlier, until))
                if earlier.amount == value.amount
                    && value.amount > 0.0
                    && *until == value.day
                    && !is_reset
                    && !is_next_dose(earlier, value, carried, drug) =>
            {
                *until = end;
            }
            _ => stretches.push((value, end)),
        }
    }
    stretches
}

/// On a sheet, the same value again is another dose if one is due by then.
fn is_next_dose(earlier: &DoseEntry, value: &DoseEntry, carried: Carried, drug: &Drug) -> bool {
    carried == Carried::AsDose && is_due(drug, earlier.day, value.day)
}

/// The days from one of the scenario's doses to the next.
fn interval(drug: &Drug) -> f64 {
    let gaps = drug
        .days
        .windows(2)
        .map(|pair| f64::from(pair[1] - pair[0]));
    if drug.repeat.times > 1 {
        drug.repeat.gap()
    } else {
        gaps.reduce(f64::min)
            .unwrap_or(drug.infusion_days().max(1.0))
    }
}

fn is_due(drug: &Drug, latest: f64, day: f64) -> bool {
    let is_near = drug.repeat.times == 1
        && !drug.is_too_soon(
            whole_day(day) - whole_day(latest),
            interval(drug).ceil() as u32,
        );
    is_near || day >= latest + interval(drug) - SAME_DAY
}

struct Cutter<'a> {
    drug: &'a Drug,
    units_per_day: f64,
    /// The day of the latest dose that counts, and the day up to which it has held.
    began: Option<f64>,
    end: f64,
    doses: Vec<DoseEntry>,
}

impl Cutter<'_> {
    fn add(&mut self, value: &DoseEntry, end: f64) {
        let mut piece = value.clone();
        loop {
            let continued = self
                .began
                .filter(|&began| !is_due(self.drug, began, piece.day));
            let began = *self.began.insert(continued.unwrap_or(piece.day));
            let next_due = began + interval(self.drug);
            self.end = if end > next_due + SAME_DAY {
                next_due
            } else {
                end
            };
            self.doses.push(DoseEntry {
                continues: continued.is_some(),
                duration: Some(self.length_from(piece.day)),
                ..piece.clone()
            });
            if self.end == end {
                return;
            }
            (piece.day, piece.turn) = (next_due, 0);
        }
    }

    /// On a sheet it may stand for a dose that was skipped, or end one early.
    fn add_zero(&mut self, zero: &DoseEntry, record: &mut Record) {
        let ended = self.began.filter(|_| zero.day <= self.end + SAME_DAY);
        match ended {
            Some(began) if !is_due(self.drug, began, zero.day) => {
                if zero.day < began + self.drug.infusion_days() - SAME_DAY {
                    record.warn(&format!(
                        "The 0 on line {} stops {} after {} days. If it went on, leave that cell empty.",
                        zero.line, self.drug.name, trimmed(zero.day - began, 4)
                    ));
                }
            }
            _ => self.doses.push(zero.clone()),
        }
    }

    /// In the model's unit.
    fn length_from(&self, day: f64) -> f64 {
        without_noise((self.end - day) * self.units_per_day)
    }

    /// The data do not say when the latest dose ends.
    fn let_the_last_run(&mut self, carried: Carried, record: &mut Record) {
        let Some((began, mut last)) = self.began.zip(self.doses.pop()) else {
            return;
        };
        if began + self.drug.infusion_days() > self.end + SAME_DAY {
            self.end = began + self.drug.infusion_days();
            last.duration = Some(self.length_from(last.day));
            if carried != Carried::AsDose {
                record.warn(&format!(
                    "The data end while {} is given, so it is taken to go on until day {}, \
                     as `for_days` says. If it stops sooner, add a row with 0.",
                    self.drug.name,
                    trimmed(self.end, 5)
                ));
            }
        }
        self.doses.push(last);
    }

    /// A table that lacks the row with the 0 would go on treating.
    fn warn_of_long_dose(&self, record: &mut Record) {
        const LEEWAY_DAYS: f64 = 3.0;
        let days = |dose: &DoseEntry| dose.duration.unwrap_or(0.0) / self.units_per_day;
        if let Some(long) = self
            .doses
            .iter()
            .find(|dose| days(dose) > self.drug.infusion_days() + LEEWAY_DAYS)
        {
            record.warn(&format!(
                "The {} of line {} holds for {} days in the data, and the scenario's \
                 `for_days` is {}. If it stopped sooner, add a row with 0.",
                self.drug.name,
                long.line,
                trimmed(days(long), 4),
                trimmed(self.drug.infusion_days(), 4)
            ));
        }
    }
}

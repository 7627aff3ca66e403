//! What a drug's rows stand for where a table does not say: a 0 for a skipped dose or for nothing,
//! and a row of a drug with `repeat` for one dose or for a series. Each guess is a warning.

use crate::files::list::on_lines;
use crate::model::Drug;
use crate::number::counted;
use crate::scenario::Record;
use crate::scenario::record::{DoseEntry, SAME_DAY, whole_day};

/// Rows that are mostly no more than so many repeats apart are a diary of single doses.
const DIARY_GAP: f64 = 1.5;

/// Those of `drug`, in order of day.
fn rows_of(drug: &Drug, record: &Record) -> Vec<DoseEntry> {
    let mut rows = record.doses.clone();
    rows.retain(|dose| {
        dose.drug == drug.name.raw() && !dose.is_constant_infusion() && !dose.continues
    });
    rows.sort_by(|a, b| a.day.total_cmp(&b.day));
    rows
}

/// Infinite for a single row.
fn median_gap(rows: &[DoseEntry]) -> f64 {
    let mut gaps: Vec<f64> = rows
        .windows(2)
        .map(|pair| pair[1].day - pair[0].day)
        .collect();
    gaps.sort_by(f64::total_cmp);
    let middle = gaps.len().saturating_sub(1) / 2;
    gaps.get(middle).copied().unwrap_or(f64::INFINITY)
}

fn is_diary(drug: &Drug, rows: &[DoseEntry]) -> bool {
    drug.repeat.times > 1 && median_gap(rows) <= DIARY_GAP * drug.repeat.gap()
}

/// Some tables have a 0 wherever nothing was given. If one stands between the scheduled doses, all
/// are dropped, since each would otherwise use up a cycle. So is one that a dose soon follows.
pub fn drop_idle_zeros(drug: &Drug, record: &mut Record) {
    let rows = rows_of(drug, record);
    let intervals = drug.days.windows(2).map(|pair| pair[1] - pair[0]);
    let interval = intervals.min().unwrap_or(u32::MAX);
    let is_too_soon = |earlier: &DoseEntry, later: &DoseEntry| {
        drug.is_too_soon(whole_day(later.day) - whole_day(earlier.day), interval)
    };
    let is_idle = |pair: &[DoseEntry]| pair[1].amount == 0.0 && is_too_soon(&pair[0], &pair[1]);
    if is_diary(drug, &rows) {
        return;
    }
    if !rows.windows(2).any(is_idle) {
        let is_put_off =
            |pair: &&[DoseEntry]| pair[0].amount == 0.0 && is_too_soon(&pair[0], &pair[1]);
        for pair in rows.windows(2).filter(is_put_off) {
            record.doses.retain(|dose| *dose != pair[0]);
            record.warn(&format!(
                "The 0 of {} on line {} is read as a dose that was put off, since one follows soon.",
                drug.name, pair[0].line
            ));
        }
        return;
    }
    record.doses.retain(|dose| {
        dose.drug != drug.name.raw() || dose.amount > 0.0 || dose.is_constant_infusion()
    });

    let mut last_given = None;
    let mut when_due = Vec::new();
    for row in &rows {
        if row.amount > 0.0 {
            last_given = Some(row);
        } else if last_given.is_some_and(|given| !is_too_soon(given, row)) {
            when_due.push(row.line);
        }
    }
    if !when_due.is_empty() {
        record.warn(&format!(
            "{} has a 0 between doses, so no 0 counts as a skipped dose, not even on {}. To skip \
             one, keep only its 0.",
            drug.name,
            on_lines(&when_due)
        ));
    }
}

/// If the rows of a drug with `repeat` are about a series apart, each stands for a series, which
/// the next row cuts short. Otherwise each is one dose.
pub fn add_repeats(drug: &Drug, record: &mut Record) {
    let rows = rows_of(drug, record);
    if drug.repeat.times == 1 || rows.is_empty() {
        return;
    }
    if is_diary(drug, &rows) || median_gap(&rows) <= drug.repeat.span() / 2.0 {
        warn_of_single_doses(drug, &rows, record);
        return;
    }
    let mut count = 0;
    for (place, row) in rows.iter().enumerate() {
        let next = rows[place + 1..].iter().find(|next| !next.left_out);
        let end = next.map_or(f64::INFINITY, |next| next.day - SAME_DAY);
        let days = drug.repeat.offsets().skip(1).map(|offset| row.day + offset);
        let repeats: Vec<DoseEntry> = days
            .filter(|&day| day < end)
            .map(|day| DoseEntry { day, ..row.clone() })
            .collect();
        if row.amount > 0.0 && !row.left_out {
            count += 1 + repeats.len();
        }
        record.doses.extend(repeats);
    }
    record.warn(&format!(
        "Each row of {} is read as a series of up to {} doses, every {} h: {} in all. To say \
         otherwise, give each time a row, with 0 for none.",
        drug.name,
        drug.repeat.times,
        drug.repeat.every_hours,
        counted(count, "dose")
    ));
}

/// A full diary needs no warning, but a row that stands alone in it may have meant a series.
fn warn_of_single_doses(drug: &Drug, rows: &[DoseEntry], record: &mut Record) {
    let is_far =
        |a: &DoseEntry, b: &DoseEntry| (a.day - b.day).abs() > DIARY_GAP * drug.repeat.gap();
    let mut alone = Vec::new();
    for (place, row) in rows.iter().enumerate() {
        let is_after_gap = rows[..place]
            .last()
            .is_none_or(|before| is_far(before, row));
        let is_before_gap = rows.get(place + 1).is_some_and(|after| is_far(row, after));
        if row.amount > 0.0 && is_after_gap && is_before_gap {
            alone.push(row.line);
        }
    }
    if !alone.is_empty() {
        record.warn(&format!(
            "Each row of {} is read as one dose, and not as a series of {}, also on {}. Give each \
             time a row, with 0 for none.",
            drug.name,
            drug.repeat.times,
            on_lines(&alone)
        ));
    }
}

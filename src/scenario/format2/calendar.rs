//! A real patient's calendar: which of the scenario's doses remain, and on which days.
//!
//! What remains keeps its intervals, counted from the latest dose that was given. A dose that this
//! puts in the past is due now, and the end of the treatment moves with the doses.

use super::breaches::{RECHECK_DAYS, VALID_DAYS};
use super::progress::{Progress, Series, progress};
use crate::model::equations::specification::Specification;
use crate::model::{Drug, History};
use crate::number::{counted, trimmed};
use crate::scenario::record::whole_day;
use crate::scenario::{Record, Timing};

/// How the days of a plan came from those of its scenario.
#[derive(Debug, Default)]
pub struct Calendar {
    /// One for each drug.
    pub moves: Vec<Move>,
    /// How many days after it was due the next dose is planned, whether asked for or not.
    pub delay: u32,
    /// If a measurement holds the next dose, the day on which to measure again.
    pub recheck: Option<u32>,
    pub warnings: Vec<String>,
}

/// The scheduled days of one drug remain `from` this one on, and have moved `by` so many.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub from: u32,
    pub by: i64,
}

impl Move {
    /// Where a scheduled day has gone, if it remains.
    pub fn apply(self, day: u32) -> Option<u32> {
        let moved = u32::try_from(i64::from(day) + self.by).ok();
        moved.filter(|_| day >= self.from)
    }
}

/// Leaves each drug with the days that remain. `breached` is the day of the latest measurement
/// that a dose must wait for.
pub fn keep_remaining(
    specification: &mut Specification,
    record: &Record,
    timing: Timing,
    breached: Option<i64>,
) -> Calendar {
    let mut calendar = Calendar::default();
    let drugs = &specification.drugs;
    let history = &specification.history;
    let all = if timing.from_now {
        warn_of_recent_doses(drugs, history, timing.delay, &mut calendar.warnings);
        vec![Progress::default(); drugs.len()]
    } else {
        progress(drugs, record, &mut calendar.warnings)
    };
    let mut courses = courses(drugs, &all, history.today());
    for course in courses.iter().filter(|_| !timing.from_now) {
        calendar.warnings.extend(course.overdue_warning(history));
    }
    calendar.delay = put_off(&mut courses, timing.delay);
    if let Some(day) = breached {
        let is_held = |course: &Course| {
            course
                .next_day(history)
                .is_some_and(|next| next <= day + VALID_DAYS)
        };
        calendar.recheck = courses
            .iter()
            .any(is_held)
            .then_some((day + RECHECK_DAYS) as u32);
        for course in &mut courses {
            let allowed = calendar.recheck.unwrap_or(history.barred_before);
            course.earliest = course.earliest.max(allowed);
        }
        calendar.delay = put_off(&mut courses, timing.delay);
    }
    if calendar.recheck.is_none() {
        calendar.warnings.extend(
            courses
                .iter()
                .filter_map(|course| course.series_warning(history)),
        );
    }

    calendar.moves = courses.iter().map(Course::movement).collect();
    let first_days: Vec<u32> = courses.iter().map(|course| course.earliest).collect();
    let moves = calendar.moves.iter().zip(first_days);
    for (drug, (movement, first_day)) in specification.drugs.iter_mut().zip(moves) {
        let remaining = drug.days.iter().filter_map(|&day| movement.apply(day));
        drug.days = remaining.collect();
        drug.first_day = first_day;
    }
    move_the_end(specification, &mut calendar);
    calendar
}

/// What remains of one drug.
struct Course<'a> {
    drug: &'a Drug,
    progress: &'a Progress,
    /// The days by which the doses so far have moved its schedule.
    shift: i64,
    /// Whether another drug has gone on past its next dose.
    is_behind: bool,
    /// The first day on which it may be given.
    earliest: u32,
    /// The days by which its next dose comes after it was due.
    wait: u32,
}

/// A drug keeps its own intervals, and also waits for the drug that has got furthest.
fn courses<'a>(drugs: &'a [Drug], all: &'a [Progress], today: u32) -> Vec<Course<'a>> {
    let latest = all.iter().filter_map(|progress| progress.latest.as_ref());
    let furthest = latest.max_by_key(|series| (series.scheduled, series.day));
    let mut courses = Vec::new();
    for (drug, progress) in drugs.iter().zip(all) {
        let anchors = progress.latest.iter().chain(furthest);
        let after_gap = progress
            .latest
            .as_ref()
            .map_or(0, |series| series.day + i64::from(drug.min_gap));
        let next = drug.days.get(progress.done);
        courses.push(Course {
            drug,
            progress,
            shift: anchors.map(Series::shift).max().unwrap_or(0),
            is_behind: next
                .zip(furthest)
                .is_some_and(|(&next, series)| next < series.scheduled),
            earliest: after_gap.max(i64::from(today)) as u32,
            wait: 0,
        });
    }
    courses
}

/// Puts all drugs off by `delay`, or by as much as one of them needs, and returns by how much. A
/// drug that is behind catches up without holding up the others.
fn put_off(courses: &mut [Course], delay: u32) -> u32 {
    let in_step = courses.iter().filter(|course| !course.is_behind);
    let shared = in_step.map(Course::least_wait).fold(delay, u32::max);
    for course in courses {
        course.wait = shared.max(course.least_wait());
    }
    shared
}

impl Course<'_> {
    /// None if no dose remains.
    fn due(&self) -> Option<i64> {
        let scheduled = self.drug.days.get(self.progress.done)?;
        Some(i64::from(*scheduled) + self.shift)
    }

    /// When it would next be given, which may be in the middle of a series.
    fn next_day(&self, history: &History) -> Option<i64> {
        if let (Some(series), Some(_)) = (&self.progress.latest, self.end_of_series(history)) {
            let repeat = series.start + f64::from(series.count) * self.drug.repeat.gap();
            return Some(whole_day(repeat).max(i64::from(history.today())));
        }
        Some(self.due()? + i64::from(self.wait))
    }

    fn least_wait(&self) -> u32 {
        let wait = self.due().map_or(0, |due| i64::from(self.earliest) - due);
        wait.max(0) as u32
    }

    fn movement(&self) -> Move {
        let done = &self.drug.days[..self.progress.done];
        Move {
            from: done.last().map_or(0, |day| day + 1),
            by: self.shift + i64::from(self.wait),
        }
    }

    /// A dose that is overdue by half an interval may well have been given, and not written down.
    fn overdue_warning(&self, history: &History) -> Option<String> {
        let due = self.due()?;
        let overdue = i64::from(history.today()) - due;
        let interval = self.drug.interval_around(self.progress.done).unwrap_or(1);
        (2 * overdue >= i64::from(interval)).then(|| {
            format!(
                "{} was due on day {due}, {} ago, and the data have no such dose, so it is due now. If it \
                 was given, add it; if it was skipped, write 0.",
                self.drug.name,
                counted(overdue as usize, "day")
            )
        })
    }

    /// The day on which a series that has begun would end, if that is still to come.
    fn end_of_series(&self, history: &History) -> Option<f64> {
        let series = self.progress.latest.as_ref()?;
        let end = series.start + self.drug.repeat.span();
        let is_unfinished = series.count < self.drug.repeat.times && series.amount > 0.0;
        (is_unfinished && end >= history.now).then_some(end)
    }

    /// Only whole series of a drug with `repeat` are chosen.
    fn series_warning(&self, history: &History) -> Option<String> {
        let end = self.end_of_series(history)?;
        Some(format!(
            "The rest of this series of {}, up to day {}, is neither in the data nor in the plan; \
             add the rows of what will be given.",
            self.drug.name,
            whole_day(end)
        ))
    }
}

/// With `from_now`, the schedule starts again whatever was given last.
fn warn_of_recent_doses(drugs: &[Drug], history: &History, delay: u32, warnings: &mut Vec<String>) {
    for (place, drug) in drugs.iter().enumerate() {
        let Some(latest) = history
            .doses
            .iter()
            .rfind(|dose| dose.drug == place && !dose.continues)
        else {
            continue;
        };
        let gap = f64::from(drug.days[0] + delay) - latest.day;
        let rest = f64::from(drug.interval_around(0).unwrap_or(1)) - drug.repeat.span();
        if gap < rest / 2.0 {
            warnings.push(format!(
                "The plan starts with {} only {} days after the last dose; --delay puts that off.",
                drug.name,
                trimmed(gap, 3)
            ));
        }
    }
}

/// So that the last dose is watched for as long as in the scenario.
fn move_the_end(specification: &mut Specification, calendar: &mut Calendar) {
    let moves = specification.drugs.iter().zip(&calendar.moves);
    let of_remaining = moves.filter(|(drug, _)| !drug.days.is_empty());
    let moved = of_remaining
        .map(|(_, movement)| movement.by)
        .max()
        .unwrap_or(0);
    let last_day = &mut specification.treatment.last_day;
    *last_day = (i64::from(*last_day) + moved).max(0) as u32;

    let measures = &specification.definition.measures;
    if moved != 0 && measures.iter().any(|measure| measure.names_days()) {
        calendar.warnings.push(format!(
            "The doses have moved by {}, and the days that the scenario's formulas name have not.",
            counted(moved.unsigned_abs() as usize, "day")
        ));
    }
}

//! Where a real patient stands under a protocol, found by trying its rules on their past visits.
//!
//! The data say what was given. They do not say that a skipped drug's dose was also lowered, what is
//! due of a cycle that has only just begun, or that a wait is still running. The rules do.

use smallvec::SmallVec;

use super::prescription::{Case, Prescriber};
use super::status::{Firing, Resumption, Status, TestResults};
use crate::model::equations::protocol::{Protocol, Timetable};
use crate::model::equations::solver::Amounts;

/// One protocol, tried on a patient's past.
pub(super) struct Review<'a> {
    pub prescriber: &'a Prescriber,
    pub protocol: &'a Protocol,
    pub timetable: &'a Timetable,
    pub case: Case<'a>,
    /// Only room to work in.
    pub values: &'a mut Vec<f64>,
}

impl Review<'_> {
    /// The error is a drug whose dose comes out as no number.
    pub fn resumption(mut self) -> Result<Resumption, usize> {
        let past = &self.protocol.past;
        let every = self.timetable.every;
        let most_cycles = self.timetable.cycles.unwrap_or(u32::MAX);
        let mut resumption = Resumption {
            due: past.due(every),
            visit: past.next_visit(every),
            cycles: past.cycles.len() as u32,
            days_delayed: past.days_delayed(every),
            goes_on: (past.cycles.len() as u32) < most_cycles,
            doses: SmallVec::new(),
            skipped: 0,
            times: self.timetable.times.clone(),
            fired: 0,
            departure: None,
            stop: None,
            waited_since: None,
            unrecorded_skip: None,
        };
        if !past.cycles.is_empty() {
            resumption.doses.resize(self.protocol.start.len(), f64::NAN);
        }
        for cycle in 0..past.cycles.len() {
            self.review_gap(cycle, &mut resumption);
            self.review_cycle(cycle, &mut resumption)?;
        }
        if resumption.goes_on {
            self.review_waits(&mut resumption);
        }
        Ok(resumption)
    }

    /// Looks at the visits before a cycle, after which there was room for a whole other one.
    fn review_gap(&mut self, place: usize, so_far: &mut Resumption) {
        let past = &self.protocol.past;
        let Some(before) = place.checked_sub(1) else {
            return;
        };
        let every = i64::from(self.timetable.every);
        let due = past.cycles[before].day + every;
        let last = past.cycles[place].day - every + past.leeway as i64;
        for day in (due..=last).filter(|&day| self.protocol.was_visit(day)) {
            self.evaluate_on(day, place, &so_far.doses);
            self.note_skip(day, so_far);
        }
    }

    /// Of the visit that has just been evaluated.
    fn note_skip(&self, day: i64, so_far: &mut Resumption) {
        let holding = self.prescriber.holding(self.values);
        let is_left_out = |drug: usize| {
            let dose = so_far.doses.get(drug).copied().unwrap_or(f64::NAN);
            let next = self.prescriber.next_dose(drug, dose, holding, self.values);
            holding & self.prescriber.skipping_rules(drug) != 0
                || next.is_ok_and(|(dose, _)| dose == 0.0)
        };
        let begins = self.prescriber.ending_rule(holding).is_none();
        if begins && (0..self.protocol.start.len()).any(is_left_out) {
            so_far.unrecorded_skip.get_or_insert(day);
        }
    }

    /// A drug keeps the dose that it was given. One that the data lack gets the rules' dose.
    fn review_cycle(&mut self, place: usize, so_far: &mut Resumption) -> Result<(), usize> {
        let cycles = &self.protocol.past.cycles;
        let cycle = &cycles[place];
        let is_latest = place + 1 == cycles.len();
        self.evaluate_on(cycle.day, place, &so_far.doses);
        let holding = self.prescriber.holding(self.values);
        so_far.skipped = 0;
        so_far.fired = 0;
        for (drug, given) in cycle.doses.iter().enumerate() {
            if let Some(given) = *given {
                so_far.doses[drug] = given;
                continue;
            }
            let dose = so_far.doses[drug];
            let (dose, fired) = self
                .prescriber
                .next_dose(drug, dose, holding, self.values)?;
            let skipping = holding & self.prescriber.skipping_rules(drug);
            so_far.doses[drug] = dose;
            so_far.fired |= fired | skipping;
            so_far.skipped |= u8::from(skipping != 0) << drug;
        }
        for (drug, &is_skipped) in cycle.skips.iter().enumerate() {
            so_far.skipped |= u8::from(is_skipped) << drug;
        }
        let was_given = |drug: usize| cycle.doses[drug].is_some_and(|dose| dose > 0.0);
        for (rule, stated) in self.protocol.rules.iter().enumerate() {
            let withholds = |drug: usize| stated.ends_visit() || stated.skips[drug];
            let is_ignored = (0..cycle.doses.len()).any(|drug| withholds(drug) && was_given(drug));
            if holding >> rule & 1 == 1 && is_ignored && (stated.stops || is_latest) {
                let day = cycle.day;
                so_far.departure.get_or_insert(Firing { rule, day });
            }
        }
        Ok(())
    }

    /// Each day with results since the next cycle was due was a visit, unless a wait was running.
    fn review_waits(&mut self, so_far: &mut Resumption) {
        let past = &self.protocol.past;
        let mut waits_until = so_far.due;
        for day in so_far.due..i64::from(past.earliest) {
            if day < waits_until || !self.protocol.was_visit(day) {
                continue;
            }
            self.evaluate_on(day, past.cycles.len(), &so_far.doses);
            let holding = self.prescriber.holding(self.values);
            match self.prescriber.ending_rule(holding) {
                Some(rule) if self.protocol.rules[rule].stops => {
                    so_far.stop = Some(Firing { rule, day });
                    so_far.goes_on = false;
                    so_far.fired |= 1 << rule;
                    return;
                }
                Some(rule) => {
                    waits_until = day + i64::from(self.timetable.delays[rule]);
                    so_far.waited_since = Some(day);
                }
                None => self.note_skip(day, so_far),
            }
        }
        so_far.visit = so_far.visit.max(waits_until.max(0) as u32);
    }

    /// Evaluates the formulas as at a visit on `day`, after so many cycles.
    fn evaluate_on(&mut self, day: i64, cycles: usize, doses: &Amounts) {
        let protocol = self.protocol;
        let before = cycles
            .checked_sub(1)
            .map(|last| protocol.past.cycles[last].day);
        let due = before.map_or(day, |before| before + i64::from(self.timetable.every));
        let mut status: Status = self.case.status.clone();
        status.visit = Some(day.max(0) as u32);
        status.doses[..doses.len()].copy_from_slice(doses);
        status.days_delayed_now = (day - due).max(0) as u32;
        status.tally.cycles = cycles as u32;
        for (test, results) in status.tests.iter_mut().enumerate() {
            let [first, latest] = protocol.results_known(test, day, before);
            *results = TestResults { first, latest };
        }
        let case = Case {
            status: &status,
            ..self.case
        };
        self.prescriber.evaluate(case, self.values);
    }
}

//! A model's fast evaluator for one set of doses, and the one way of taking it through a cohort.

use std::ops::Range;

use rayon::prelude::*;

use crate::model::{Batch, Description, Evaluator, GROUP, Infusion, Model, Patient};
use crate::scenario::Scenario;

pub struct Simulator<'a> {
    pub description: &'a Description,
    /// With the typical patient in every lane.
    pub typical: Box<dyn Evaluator>,
    slots: usize,
    /// Whether the cohort's patients are drawn, and differ.
    is_sample: bool,
    /// The limits are followed period by period, and the outputs are read at these times.
    pub period_ends: Vec<f64>,
}

impl<'a> Simulator<'a> {
    /// For any amounts up to those of `slots`. A period ends on each of `days`, and with the
    /// watched time.
    pub fn new(
        scenario: &'a Scenario,
        slots: &[Infusion],
        days: impl Iterator<Item = u32>,
    ) -> Self {
        Self::with(Model::evaluator, scenario, slots, days)
    }

    /// The same for following courses.
    pub fn of_courses(
        scenario: &'a Scenario,
        slots: &[Infusion],
        days: impl Iterator<Item = u32>,
    ) -> Self {
        Self::with(Model::evaluator_of_courses, scenario, slots, days)
    }

    fn with(
        evaluator: impl Fn(&(dyn Model + 'static), &[Infusion], &[f64]) -> Box<dyn Evaluator>,
        scenario: &'a Scenario,
        slots: &[Infusion],
        days: impl Iterator<Item = u32>,
    ) -> Self {
        let mut period_ends: Vec<f64> = days.filter(|&day| day > 0).map(f64::from).collect();
        period_ends.push(scenario.treatment().watched());
        period_ends.sort_by(f64::total_cmp);
        period_ends.dedup();
        let typical = evaluator(&*scenario.model, slots, &period_ends);
        Self {
            description: scenario.description(),
            typical: typical.remembering().unwrap_or(typical),
            slots: slots.len(),
            is_sample: scenario.cohort.listed.is_empty()
                && scenario.description().variation.is_some(),
            period_ends,
        }
    }

    pub fn width(&self) -> usize {
        self.typical.width()
    }

    pub fn batch(&self) -> Batch {
        Batch::new(
            self.description,
            self.width(),
            self.slots,
            self.period_ends.len(),
        )
    }

    /// How near one lane's patient comes to their nearest limit, as a ratio. Above 1 it is crossed.
    pub fn constraint_ratio(&self, batch: &Batch, lane: usize) -> f64 {
        if batch.failed[lane] {
            return f64::MAX;
        }
        let limits = self.description.patient_limits();
        let ratios =
            limits.map(|limit| limit.constraint_ratio(batch.figures[limit.figure.0][lane]));
        ratios.fold(0.0, f64::max)
    }

    /// An evaluator for each [`Simulator::width`] of some of the cohort's patients.
    pub fn for_cohort(&self, patients: &[Patient]) -> Vec<Box<dyn Evaluator>> {
        if self.is_sample {
            self.typical.for_sample(patients)
        } else {
            self.typical.for_patients(patients)
        }
    }

    /// Binds the patients, as many at a time as there are lanes, and gives `visit` each evaluator
    /// with the indices of those in it. The results are in the patients' order.
    pub fn across<T: Send>(
        &self,
        patients: &[Patient],
        visit: impl Fn(&dyn Evaluator, Range<usize>) -> T + Sync,
    ) -> Vec<T> {
        let bind = |(index, group): (usize, &[Patient])| {
            let mut bindings = Vec::new();
            let mut first = index * GROUP;
            for evaluator in self.for_cohort(group) {
                let end = patients.len().min(first + self.width());
                bindings.push((evaluator, first..end));
                first = end;
            }
            bindings
        };
        let visit = |(evaluator, bound): (Box<dyn Evaluator>, _)| visit(&*evaluator, bound);
        let groups = patients.par_chunks(GROUP).enumerate();
        groups.flat_map(bind).map(visit).collect()
    }
}

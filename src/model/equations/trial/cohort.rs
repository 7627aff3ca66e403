//! The patients of a trial, in blocks that each have a forest and a thread.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::course::{Course, Ending};
use super::engine::Engine;
use super::forest::{Forest, Participant};
use super::prescription::Prescription;
use crate::model::equations::solver::{Accuracy, Failure};

/// Enough patients for their legs to fill the lanes, and few enough to keep many threads at work.
const BLOCK: usize = 32;
/// A forest that is kept is felled when it has more nodes than this, which bounds the memory.
const MAX_NODES: usize = 50_000;

pub struct VirtualCohort {
    pub(super) participants: Vec<Participant>,
    /// What one of them counts for, against an independent patient. It is less than 1 in a posterior.
    pub(super) efficiency: f64,
    accuracy: Accuracy,
    /// One for each block, if what has been solved is kept. That changes no result.
    forests: Option<Vec<Mutex<Option<Forest>>>>,
}

impl VirtualCohort {
    pub(super) fn new(participants: Vec<Participant>, efficiency: f64, accuracy: Accuracy) -> Self {
        Self {
            participants,
            efficiency,
            accuracy,
            forests: None,
        }
    }

    /// The same, for many calls that have courses in common.
    #[must_use]
    pub fn remembering(self) -> Self {
        let blocks = self.participants.chunks(BLOCK);
        Self {
            forests: Some(blocks.map(|_| Mutex::default()).collect()),
            ..self
        }
    }

    /// Takes its first `size` patients away, as a cohort of their own.
    #[must_use]
    pub fn take_first(&mut self, size: usize) -> Self {
        let first = self.participants.drain(..size.min(self.size()));
        Self::new(first.collect(), self.efficiency, self.accuracy)
    }

    pub fn size(&self) -> usize {
        self.participants.len()
    }

    pub(super) fn has_errors(&self) -> bool {
        self.participants.iter().any(|one| one.seed.is_some())
    }

    /// For each block and each prescription, what `sum_up` makes of those patients' endings and
    /// figures. It is also given the prescription's place.
    pub(super) fn endings<T: Send>(
        &self,
        engine: &Engine,
        prescriptions: &[&Prescription],
        sum_up: impl Fn(usize, &[(Ending, &[f64])]) -> T + Sync,
    ) -> Vec<Vec<T>> {
        let of_block = |(block, participants): (usize, &[Participant])| {
            self.with_forest(engine, block, |forest| {
                let mut endings = forest.endings(engine, prescriptions);
                let is_stiff = |(ending, _): &(Ending, &[f64])| is_stiff(engine, ending);
                let mut implicit = endings
                    .iter()
                    .any(is_stiff)
                    .then(|| Forest::new(engine, participants, self.accuracy, true));
                if let Some(implicit) = &mut implicit {
                    let pairs = endings
                        .iter_mut()
                        .zip(implicit.endings(engine, prescriptions));
                    for (ending, again) in pairs.filter(|(ending, _)| is_stiff(ending)) {
                        *ending = again;
                    }
                }
                let of_prescriptions = endings.chunks(participants.len()).enumerate();
                of_prescriptions
                    .map(|(place, endings)| sum_up(place, endings))
                    .collect()
            })
        };
        let blocks = self.participants.par_chunks(BLOCK).with_max_len(1);
        blocks.enumerate().map(of_block).collect()
    }

    /// `work` must start no parallel work of its own, since a lock may be held meanwhile.
    fn with_forest<T>(
        &self,
        engine: &Engine,
        block: usize,
        work: impl FnOnce(&mut Forest) -> T,
    ) -> T {
        let participants = self
            .participants
            .chunks(BLOCK)
            .nth(block)
            .unwrap_or_default();
        let new = || Forest::new(engine, participants, self.accuracy, false);
        let Some(forests) = &self.forests else {
            return work(&mut new());
        };
        let mut kept = forests[block]
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let mut forest = kept.take().unwrap_or_else(new);
        let result = work(&mut forest);
        *kept = (forest.size() <= MAX_NODES).then_some(forest);
        result
    }

    /// The whole course of each of the first `count` patients, with the charted outputs on
    /// `chart_days`.
    pub(super) fn courses(
        &self,
        engine: &Engine,
        prescription: &Prescription,
        count: usize,
        chart_days: &[f64],
    ) -> Vec<Course> {
        let of_block = |(block, participants): (usize, &[Participant])| {
            let new = |stiff| {
                Forest::new(engine, participants, self.accuracy, stiff).charting(chart_days)
            };
            let follow = |forest: &mut Forest| -> Vec<(bool, Course)> {
                let endings = forest.endings(engine, &[prescription]);
                let stiff: Vec<bool> = endings
                    .iter()
                    .map(|(ending, _)| is_stiff(engine, ending))
                    .collect();
                let courses =
                    (0..stiff.len()).map(|patient| forest.course(engine, prescription, patient));
                stiff.iter().copied().zip(courses).collect()
            };
            let mut courses = match chart_days {
                [] => self.with_forest(engine, block, follow),
                _ => follow(&mut new(false)),
            };
            if courses.iter().any(|&(is_stiff, _)| is_stiff) {
                let pairs = courses.iter_mut().zip(follow(&mut new(true)));
                for (course, again) in pairs.filter(|(course, _)| course.0) {
                    *course = again;
                }
            }
            courses.into_iter().map(|(_, course)| course)
        };
        let blocks = self
            .participants
            .par_chunks(BLOCK)
            .take(count.min(self.size()).div_ceil(BLOCK));
        let mut courses: Vec<Course> = blocks.enumerate().flat_map_iter(of_block).collect();
        courses.truncate(count);
        courses
    }
}

/// Whether the implicit method may solve what has failed.
fn is_stiff(engine: &Engine, ending: &Ending) -> bool {
    matches!(ending.failure, Some(Failure::TooManySteps { .. }))
        && engine.solver.has_second_method()
}

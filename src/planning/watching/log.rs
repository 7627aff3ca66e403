//! What is kept of a run while it goes on, and the showing of each iteration to its observer.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::history::{Iteration, SeasonName, Thinned};
use super::progress::{Observer, Progress};
use super::replay::{self, Snapshot};
use crate::planning::decisions::SavedPoint;
use crate::planning::problem::DosingProblem;
use crate::search::View;

pub struct Log<'a, 'o> {
    problem: &'a DosingProblem<'a>,
    observer: &'a mut Observer<'o>,
    pub history: Thinned<Iteration>,
    pub replay: Thinned<Snapshot>,
    /// The front without the cohort's safety, once that is known.
    pub nominal_front: Arc<[SavedPoint]>,
    /// Whether the observer has broken off.
    pub stopped: bool,
}

impl<'a, 'o> Log<'a, 'o> {
    pub fn new(problem: &'a DosingProblem<'a>, observer: &'a mut Observer<'o>) -> Self {
        Self {
            problem,
            observer,
            history: Thinned::default(),
            replay: replay::snapshots(),
            nominal_front: Arc::default(),
            stopped: false,
        }
    }

    pub fn last(&self) -> Iteration {
        self.history.last().copied().unwrap_or_default()
    }

    /// Keeps an iteration and shows it. `counts` holds the phase and the evaluations; the rest of
    /// the record comes from `view`.
    pub fn note(&mut self, view: &View, counts: Iteration, done: f64) -> ControlFlow<()> {
        let feasible = view.front.iter().filter(|point| point.is_feasible());
        let record = Iteration {
            number: self.history.last().map_or(0, |last| last.number + 1),
            hypervolume: self.problem.hypervolume(&view.front),
            front_size: feasible.count(),
            generation_gap: view.season.map(|season| season.generation_gap),
            threshold: view.season.map(|season| season.threshold),
            season: view.season.map(|season| {
                if season.is_summer() {
                    SeasonName::Summer
                } else {
                    SeasonName::Winter
                }
            }),
            ..counts
        };
        self.history.push(record);
        self.replay
            .push(self.progress(view, record, done).snapshot());
        self.show(view, record, done)
    }

    pub fn show(&mut self, view: &View, record: Iteration, done: f64) -> ControlFlow<()> {
        let progress = self.progress(view, record, done);
        let verdict = (self.observer)(&progress);
        self.stopped |= verdict.is_break();
        verdict
    }

    fn progress<'v>(&self, view: &'v View, record: Iteration, done: f64) -> Progress<'v>
    where
        'a: 'v,
    {
        Progress {
            record,
            done,
            problem: self.problem,
            view,
            nominal_front: Arc::clone(&self.nominal_front),
        }
    }
}

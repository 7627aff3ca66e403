//! What is kept of a run while it goes on, and the showing of each iteration to its observer.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::history::{Iteration, Phase, SeasonName, Thinned};
use super::progress::{Observer, Progress, Watched};
use super::replay::{self, Snapshot};
use crate::planning::decisions::SavedPoint;
use crate::search::refine::Round;
use crate::search::{Algorithm, Problem, Search, Settings, Solution, View};

pub struct Log<'a, 'o> {
    problem: &'a dyn Watched,
    observer: &'a mut Observer<'o>,
    pub history: Thinned<Iteration>,
    pub replay: Thinned<Snapshot>,
    /// The front without the cohort's safety, once that is known.
    pub nominal_front: Arc<[SavedPoint]>,
    /// Whether the observer has broken off.
    pub stopped: bool,
}

impl<'a, 'o> Log<'a, 'o> {
    pub fn new(problem: &'a dyn Watched, observer: &'a mut Observer<'o>) -> Self {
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
            hypervolume: self.problem.scale().hypervolume_of_feasible(&view.front),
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

    /// Runs a search, and notes each of its iterations.
    pub fn search(
        &mut self,
        problem: &dyn Problem,
        algorithm: Algorithm,
        settings: &Settings,
    ) -> Vec<Solution> {
        let mut search = Search::start(problem, algorithm, settings);
        loop {
            let view = search.view();
            let counts = Iteration {
                evaluations: search.evaluations(),
                ..Iteration::default()
            };
            let done = counts.evaluations as f64 / settings.evaluations as f64;
            if self.note(&view, counts, done).is_break() || search.is_done() {
                return view.front;
            }
            search.step();
        }
    }

    /// Notes a round of the refinement, beside the front that was `searched`.
    pub fn note_round(&mut self, round: &Round, searched: &[Solution]) -> ControlFlow<()> {
        let counts = Iteration {
            phase: Phase::Refinement,
            evaluations: self.last().evaluations,
            refinement_evaluations: round.evaluations,
            ..Iteration::default()
        };
        self.note(&view_of(round.front, searched), counts, round.done)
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

pub fn view_of<'a>(front: &[Solution], population: &'a [Solution]) -> View<'a> {
    View {
        front: front.to_vec(),
        elite: &[],
        population,
        season: None,
    }
}

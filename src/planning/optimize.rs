//! Running a search on a scenario. The dashboard, the command line and the studies all come through here.

use std::ops::ControlFlow;
use std::sync::Arc;

use rayon::prelude::*;

use super::check::check;
use super::decisions::{Mark, marks};
use super::problem::{Dosing, Pulse};
use super::replay::{self, Snapshot};
use super::smooth::SmoothDosing;
use super::{Phase, Record, Run, SeasonName, Thinned, mildest};
use crate::files::{Error, InputError};
use crate::model::Scenario;
use crate::model::scenario::schema::{MAX_EVALUATIONS, MAX_SEED};
use crate::search::refine::refine;
use crate::search::{Algorithm, Search, Settings, Solution, View};

/// How to optimize a scenario.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// TA-MOSSA by default.
    pub algorithm: Algorithm,
    /// In place of the scenario's seed.
    pub seed: Option<u64>,
    /// In place of the scenario's budget, which is its population times its iterations.
    pub evaluations: Option<u64>,
    /// Whether the search's front is then refined with gradients. On by default.
    pub refine: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            algorithm: Algorithm::default(),
            seed: None,
            evaluations: None,
            refine: true,
        }
    }
}

impl Options {
    pub(crate) fn seed_for(&self, scenario: &Scenario) -> u64 {
        self.seed.unwrap_or(scenario.optimizer.seed)
    }

    pub(crate) fn budget_for(&self, scenario: &Scenario) -> u64 {
        self.evaluations
            .unwrap_or_else(|| scenario.optimizer.budget())
    }

    /// The scenario with this seed and this budget as its own.
    pub(crate) fn written_into(&self, scenario: &Scenario) -> Scenario {
        scenario.with_search(self.seed_for(scenario), self.budget_for(scenario))
    }

    pub(crate) fn check(&self) -> Result<(), InputError> {
        for (field, value, least, most) in [
            ("evaluations", self.evaluations, 1, MAX_EVALUATIONS),
            ("seed", self.seed, 0, MAX_SEED),
        ] {
            if let Some(value) = value.filter(|value| !(least..=most).contains(value)) {
                return Err(InputError::at(
                    field,
                    format!("is {value}; it must be from {least} to {most}"),
                ));
            }
        }
        Ok(())
    }

    fn settings(&self, scenario: &Scenario) -> Settings {
        let optimizer = &scenario.optimizer;
        Settings {
            population: optimizer.population,
            evaluations: self.budget_for(scenario),
            seed: self.seed_for(scenario),
            constants: optimizer.constants.clone(),
        }
    }
}

/// What an observer is shown after each iteration.
pub struct Progress<'a> {
    pub record: Record,
    /// How much of the phase is done, from 0 to 1.
    pub done: f64,
    pub(super) dosing: &'a Dosing<'a>,
    pub(super) view: &'a View<'a>,
    pub(super) nominal_front: &'a Arc<[Mark]>,
}

/// Finds the regimens that trade the scenario's objectives best.
///
/// The work is spread over the current rayon pool. The result does not depend on its size.
///
/// # Errors
/// If an option is out of range.
pub fn optimize(scenario: &Scenario, options: &Options) -> Result<Run, Error> {
    options.check()?;
    Ok(optimize_watched(
        scenario,
        options,
        &mut |_| ControlFlow::Continue(()),
        &|_| ControlFlow::Continue(()),
    ))
}

/// Like [`optimize`], for options that have been checked. The observer may break the run off after an iteration,
/// and the pulse within one.
pub fn optimize_watched(
    scenario: &Scenario,
    options: &Options,
    observer: &mut Observer,
    pulse: &Pulse,
) -> Run {
    let dosing = Dosing::new(scenario).with_pulse(pulse);
    let settings = options.settings(scenario);
    let mut log = Log {
        dosing: &dosing,
        observer,
        history: Thinned::default(),
        replay: replay::snapshots(),
        nominal_front: Arc::default(),
        stopped: false,
    };
    let mut search = Search::start(&dosing, options.algorithm, &settings);
    let mut front = loop {
        let (view, evaluations) = (search.view(), search.evaluations());
        let done = evaluations as f64 / settings.evaluations as f64;
        if log
            .note(
                &view,
                Record {
                    evaluations,
                    ..Record::default()
                },
                done,
            )
            .is_break()
            || search.is_done()
        {
            break view.front;
        }
        search.step();
    };
    let mut refinement_cut_short = false;
    if options.refine && !log.stopped {
        let (searched, mut smooth) = (front, SmoothDosing::new(&dosing));
        let spent = scenario.cohort().safety.map_or(0, |safety| {
            smooth.require_safety(safety, searched[0].variables())
        });
        (front, refinement_cut_short) = refine(&smooth, &searched, &settings, &mut |round| {
            let view = View {
                front: round.front.to_vec(),
                elite: &[],
                population: &searched,
                season: None,
            };
            let (phase, evaluations) = (Phase::Refinement, search.evaluations());
            log.note(
                &view,
                Record {
                    phase,
                    evaluations,
                    refinement_evaluations: spent + round.evaluations,
                    ..Record::default()
                },
                round.done,
            )
        });
        // The stand-in for a cohort may refuse all that the cohort itself allows.
        if !front[0].is_feasible() && searched[0].is_feasible() {
            front = searched;
        }
    }
    let mut found = Vec::new();
    if let Some(safety) = scenario.cohort().safety.filter(|_| !log.stopped) {
        let (view, counts) = (
            View {
                front: front.clone(),
                elite: &[],
                population: &[],
                season: None,
            },
            log.last(),
        );
        // The price of safety: the same run without it. It takes a small part of the time.
        let careless = scenario
            .changed(&[("/cohort", serde_json::Value::Null)])
            .expect("a scenario is valid without its cohort");
        let mut observer = |_: &Progress| {
            log.show(
                &view,
                Record {
                    phase: Phase::Check,
                    ..counts
                },
                0.0,
            )
        };
        let nominal = optimize_watched(&careless, options, &mut observer, pulse);
        if !log.stopped {
            log.nominal_front = marks(&nominal.front).into();
            found = check(&dosing, &front, safety, &mut |done| {
                log.note(
                    &view,
                    Record {
                        phase: Phase::Check,
                        ..counts
                    },
                    done,
                )
            });
        }
    }
    if found.is_empty() {
        found = front
            .par_iter()
            .map(|solution| dosing.regimen(solution.variables()))
            .collect();
    }
    // No regimen comes nearer to the limits than the least treatment does.
    if let Some(mildest) = (!found.iter().any(|regimen| regimen.outcome.feasible))
        .then(|| mildest(scenario))
        .filter(|mildest| !mildest.outcome.feasible)
    {
        found = vec![mildest];
    }
    Run {
        refinement_cut_short,
        nominal_front: log.nominal_front.to_vec(),
        replay: log.replay.to_vec(),
        ..Run::new(scenario, options, found, &log.history, log.stopped)
    }
}

pub type Observer<'a> = dyn FnMut(&Progress) -> ControlFlow<()> + 'a;

/// Keeps the history, and shows each iteration to the observer.
struct Log<'a, 'o> {
    dosing: &'a Dosing<'a>,
    observer: &'a mut Observer<'o>,
    history: Thinned<Record>,
    replay: Thinned<Snapshot>,
    nominal_front: Arc<[Mark]>,
    stopped: bool,
}

impl Log<'_, '_> {
    /// `counts` holds the phase and the evaluations; the rest of the record comes from `view`.
    fn note(&mut self, view: &View, counts: Record, done: f64) -> ControlFlow<()> {
        let feasible: Vec<&[f64]> = view
            .front
            .iter()
            .filter(|point| point.is_feasible())
            .map(Solution::objectives)
            .collect();
        let record = Record {
            iteration: self.history.last().map_or(0, |last| last.iteration + 1),
            hypervolume: self.dosing.scale.hypervolume(&feasible),
            front_size: feasible.len(),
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
        let progress = Progress {
            record,
            done,
            dosing: self.dosing,
            view,
            nominal_front: &self.nominal_front,
        };
        self.replay.push(progress.snapshot());
        self.show(view, record, done)
    }

    fn last(&self) -> Record {
        self.history.last().copied().unwrap_or_default()
    }

    fn show(&mut self, view: &View, record: Record, done: f64) -> ControlFlow<()> {
        let verdict = (self.observer)(&Progress {
            record,
            done,
            dosing: self.dosing,
            view,
            nominal_front: &self.nominal_front,
        });
        self.stopped |= verdict.is_break();
        verdict
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_scenario_has_the_default_settings() {
        assert_eq!(
            Options::default().settings(&Scenario::default()),
            Settings::default()
        );
    }
}

//! Running many optimizations side by side, and keeping of each only what a study needs.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use rayon::prelude::*;
use serde::Serialize;

use super::statistics::Summary;
use crate::planning::{Options, Phase, Pick, Run, Scale, optimize_watched};
use crate::scenario::keys::MAX_SEED;
use crate::scenario::{Regimen, Scenario};
use crate::search::Objectives;

/// The points at which a convergence curve is sampled.
pub const CURVE_POINTS: u64 = 50;

/// What all runs of a study share.
pub struct Design<'a> {
    pub scenario: &'a Scenario,
    /// Its seed is the first one.
    pub options: Options,
    pub seeds: u64,
    /// Once this is raised, runs that have not finished are given up.
    pub interrupted: &'a AtomicBool,
    /// Told the share of runs that are done.
    pub progress: &'a (dyn Fn(f64) + Sync),
}

/// What is said of every study.
#[derive(Clone, Serialize)]
pub struct Facts {
    pub scenario: Scenario,
    pub first_seed: u64,
    pub seeds: u64,
    pub refined: bool,
    pub interrupted: bool,
}

#[derive(Clone, Serialize)]
pub struct Trial {
    pub seed: u64,
    pub evaluations: u64,
    pub hypervolume: f64,
    /// None with fewer than two feasible regimens.
    pub spacing: Option<f64>,
    /// None without a feasible front, and outside a comparison.
    pub igd_plus: Option<f64>,
    /// The feasible front, scaled.
    #[serde(skip)]
    pub points: Vec<Objectives>,
    /// The search's hypervolume after each of [`CURVE_POINTS`] equal shares of the budget.
    #[serde(skip)]
    pub curve: Vec<f64>,
    #[serde(skip)]
    pub ends: Option<Ends>,
}

#[derive(Clone, Serialize)]
pub struct Ends {
    pub aggressive: Regimen,
    pub mild: Regimen,
}

/// The runs of one algorithm or scenario over all seeds.
#[derive(Clone, Serialize)]
pub struct Sample {
    pub hypervolume: Option<Summary>,
    pub spacing: Option<Summary>,
    /// Of the run with the median hypervolume, which is the one shown: its seed, its front and the front's ends.
    pub median_seed: Option<u64>,
    pub front: Vec<Vec<f64>>,
    #[serde(flatten)]
    pub ends: Option<Ends>,
    pub runs: Vec<Trial>,
}

impl Trial {
    fn of(run: &Run) -> Self {
        let points = Scale::new(&run.scenario).feasible(&run.front);
        let searched = &run.history[..run
            .history
            .partition_point(|record| record.phase == Phase::Search)];
        let after = |share: u64| {
            let spent = searched
                .partition_point(|record| record.evaluations * CURVE_POINTS <= share * run.budget);
            spent
                .checked_sub(1)
                .map_or(0.0, |last| searched[last].hypervolume)
        };
        let ends = run.pick(Pick::Aggressive).zip(run.pick(Pick::Mild));
        Self {
            seed: run.seed,
            evaluations: run.evaluations,
            hypervolume: run.hypervolume,
            spacing: run.spacing,
            igd_plus: None,
            curve: (1..=CURVE_POINTS).map(after).collect(),
            ends: ends.map(|(aggressive, mild)| Ends {
                aggressive: aggressive.clone(),
                mild: mild.clone(),
            }),
            points,
        }
    }
}

impl Sample {
    fn new(scenario: &Scenario, runs: Vec<Trial>) -> Self {
        let (mut ranked, scale): (Vec<&Trial>, _) = (runs.iter().collect(), Scale::new(scenario));
        ranked.sort_by(|a, b| a.hypervolume.total_cmp(&b.hypervolume));
        let median = ranked.get(ranked.len() / 2);
        Self {
            hypervolume: Summary::of(runs.iter().map(|run| run.hypervolume)),
            spacing: Summary::of(runs.iter().filter_map(|run| run.spacing)),
            median_seed: median.map(|run| run.seed),
            front: median
                .iter()
                .flat_map(|run| &run.points)
                .map(|point| scale.undo(point).to_vec())
                .collect(),
            ends: median.and_then(|run| run.ends.clone()),
            runs,
        }
    }
}

impl Design<'_> {
    pub fn facts(&self) -> Facts {
        Facts {
            scenario: self.scenario.clone(),
            first_seed: self.options.seed_for(self.scenario),
            seeds: self.seeds,
            refined: self.options.refine,
            interrupted: self.is_interrupted(),
        }
    }

    fn is_interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }

    /// One run, unless it is interrupted.
    pub fn trial(&self, scenario: &Scenario, options: &Options) -> Option<Trial> {
        let go_on = || {
            if self.is_interrupted() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let run = go_on()
            .is_continue()
            .then(|| optimize_watched(scenario, options, &mut |_| go_on(), &|_| go_on()))?;
        (!run.interrupted).then(|| Trial::of(&run))
    }

    /// Runs each of `arms` on every seed. All get a seed before any gets the next, so an interrupted study is even.
    pub fn run(&self, arms: &[(&Scenario, Options)]) -> Vec<Sample> {
        let (first, done) = (self.options.seed_for(self.scenario), AtomicUsize::new(0));
        let jobs = (0..self.seeds).flat_map(|offset| (0..arms.len()).map(move |arm| (arm, offset)));
        let finished = jobs.par_bridge().filter_map(|(arm, offset)| {
            let (scenario, options) = &arms[arm];
            let trial = self.trial(
                scenario,
                &Options {
                    seed: Some((first + offset) % (MAX_SEED + 1)),
                    ..options.clone()
                },
            )?;
            (self.progress)(
                (done.fetch_add(1, Ordering::Relaxed) + 1) as f64
                    / (arms.len() as f64 * self.seeds as f64),
            );
            Some((arm, offset, trial))
        });
        let mut finished: Vec<_> = finished.collect();
        finished.sort_by_key(|&(arm, offset, _)| (arm, offset));
        let mut runs = vec![Vec::new(); arms.len()];
        for (arm, _, trial) in finished {
            runs[arm].push(trial);
        }
        arms.iter()
            .zip(runs)
            .map(|((scenario, _), runs)| Sample::new(scenario, runs))
            .collect()
    }
}

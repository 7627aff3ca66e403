//! Running many optimizations side by side, and keeping of each only what a study needs.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use rayon::prelude::*;
use serde::Serialize;

use crate::numerics::statistics::Summary;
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

/// One of the things that a study compares, to be run on every seed.
pub struct Arm<'a> {
    pub scenario: &'a Scenario,
    pub options: Options,
}

/// One arm on one seed. Jobs are ordered by arm, then by seed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Job {
    arm: usize,
    /// Counted from the first seed.
    seed_offset: u64,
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

/// What a study keeps of one run.
#[derive(Clone, Serialize)]
pub struct Replicate {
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

/// The two ends of a front.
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
    /// Of the run with the median hypervolume, which is the one shown: its seed, its front and the
    /// front's ends.
    pub median_seed: Option<u64>,
    pub front: Vec<Vec<f64>>,
    #[serde(flatten)]
    pub ends: Option<Ends>,
    pub runs: Vec<Replicate>,
}

impl Replicate {
    fn of(run: &Run) -> Self {
        Self {
            seed: run.seed,
            evaluations: run.evaluations,
            hypervolume: run.hypervolume,
            spacing: run.spacing,
            igd_plus: None,
            points: Scale::new(&run.scenario).feasible(&run.front),
            curve: convergence_curve(run),
            ends: Ends::of(run),
        }
    }
}

fn convergence_curve(run: &Run) -> Vec<f64> {
    let search_end = run
        .history
        .partition_point(|record| record.phase == Phase::Search);
    let search = &run.history[..search_end];
    let mut curve = Vec::new();
    for step in 1..=CURVE_POINTS {
        // Multiplied out, so that no division rounds.
        let reached =
            search.partition_point(|record| record.evaluations * CURVE_POINTS <= step * run.budget);
        let latest = search[..reached].last();
        curve.push(latest.map_or(0.0, |record| record.hypervolume));
    }
    curve
}

impl Ends {
    fn of(run: &Run) -> Option<Self> {
        Some(Self {
            aggressive: run.pick(Pick::Aggressive)?.clone(),
            mild: run.pick(Pick::Mild)?.clone(),
        })
    }
}

impl Sample {
    fn new(scenario: &Scenario, runs: Vec<Replicate>) -> Self {
        let mut ranked: Vec<&Replicate> = runs.iter().collect();
        ranked.sort_by(|a, b| a.hypervolume.total_cmp(&b.hypervolume));
        let median = ranked.get(ranked.len() / 2);
        let mut front = Vec::new();
        if let Some(median) = median {
            let scale = Scale::new(scenario);
            for point in &median.points {
                front.push(scale.undo(point).to_vec());
            }
        }
        Self {
            hypervolume: Summary::of(runs.iter().map(|run| run.hypervolume)),
            spacing: Summary::of(runs.iter().filter_map(|run| run.spacing)),
            median_seed: median.map(|run| run.seed),
            front,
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
    pub fn replicate(&self, scenario: &Scenario, options: &Options) -> Option<Replicate> {
        if self.is_interrupted() {
            return None;
        }
        let go_on = || {
            if self.is_interrupted() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let run = optimize_watched(scenario, options, &mut |_| go_on());
        if run.interrupted {
            return None;
        }
        Some(Replicate::of(&run))
    }

    /// Runs each of `arms` on every seed. All get a seed before any gets the next, so an
    /// interrupted study is even.
    pub fn run(&self, arms: &[Arm]) -> Vec<Sample> {
        let mut jobs = Vec::new();
        for seed_offset in 0..self.seeds {
            for arm in 0..arms.len() {
                jobs.push(Job { arm, seed_offset });
            }
        }
        let done = AtomicUsize::new(0);
        // A bridge hands the jobs out in order, where a parallel iterator would split the list.
        let mut finished: Vec<(Job, Replicate)> = jobs
            .into_iter()
            .par_bridge()
            .filter_map(|job| Some((job, self.run_job(job, arms, &done)?)))
            .collect();
        finished.sort_by_key(|&(job, _)| job);

        let mut runs_by_arm = vec![Vec::new(); arms.len()];
        for (job, replicate) in finished {
            runs_by_arm[job.arm].push(replicate);
        }
        arms.iter()
            .zip(runs_by_arm)
            .map(|(arm, runs)| Sample::new(arm.scenario, runs))
            .collect()
    }

    /// Runs one job, counts it as `done`, and reports the progress.
    fn run_job(&self, job: Job, arms: &[Arm], done: &AtomicUsize) -> Option<Replicate> {
        let arm = &arms[job.arm];
        let first_seed = self.options.seed_for(self.scenario);
        let options = Options {
            seed: Some((first_seed + job.seed_offset) % (MAX_SEED + 1)),
            ..arm.options.clone()
        };
        let replicate = self.replicate(arm.scenario, &options)?;
        let count = done.fetch_add(1, Ordering::Relaxed) + 1;
        let total = arms.len() as f64 * self.seeds as f64;
        (self.progress)(count as f64 / total);
        Some(replicate)
    }
}

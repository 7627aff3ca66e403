//! The steps of a run: search, refinement, race, check, and the best fixed regimens beside it.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::problem::{Candidate, TrialProblem};
use super::racing::{front_of, race};
use super::refinement::{Refinement, points_to_try};
use crate::model::equations::trial::Prescription;
use crate::planning::decisions::saved_point;
use crate::planning::options::Options;
use crate::planning::refining::gain::{Gain, HARDER};
use crate::planning::run::{FixedRegimen, Run};
use crate::planning::scale::Scale;
use crate::planning::space::Space;
use crate::planning::watching::history::{Iteration, Phase};
use crate::planning::watching::log::{Log, view_of};
use crate::planning::watching::progress::{Observer, Progress, Watched};
use crate::scenario::{Regimen, Scenario};
use crate::search::Solution;
use crate::search::archives::knees;
use crate::search::refine::Round;

/// A local search may try this share of the search's budget.
const LOCAL_SHARE: f64 = 0.3;
/// So often, what failed the check gives way to the next best.
const MAX_CHECKS: usize = 6;
/// So many protocols of the front are changed, to see whether a choice matters.
const PROBED: usize = 12;

pub fn find_front(scenario: &Scenario, options: &Options, observer: &mut Observer) -> Run {
    let scale = Scale::new(scenario);
    let problem = TrialProblem::new(scenario, Space::of(scenario), &scale);
    let mut log = Log::new(&problem, observer);
    let mut run = optimize(&problem, options, &[], &mut log);
    if scenario.protocol().is_none() || log.stopped {
        return run;
    }
    run.idle_choices = idle_choices(scenario, &scale, &run.front);
    if options.against_fixed {
        // Meanwhile the observer goes on seeing the protocols.
        let shown: Vec<Vec<f64>> = run
            .front
            .iter()
            .filter_map(choices_of)
            .map(|choices| problem.space.nearest(choices, &[]))
            .collect();
        let view = view_of(&Solution::evaluate_all(&problem, &shown), &[]);
        let record = Iteration {
            phase: Phase::Fixed,
            ..log.last()
        };
        run.fixed_front = fixed_front(&run, &mut |done| log.show(&view, record, done));
    }
    run
}

/// The refinement also begins from `starts`.
fn optimize(problem: &TrialProblem, options: &Options, starts: &[Vec<f64>], log: &mut Log) -> Run {
    let scenario = problem.scenario;
    let searched = search(problem, options, log);
    let mut refinement = Refinement::new(problem, &searched);
    let count = points_to_try(problem).filter(|_| options.refine);
    let mut harder = None;
    if options.refine && !log.stopped {
        refinement.try_points(starts);
        harder = refine(&mut refinement, count, problem, options, &mut |round| {
            log.note_round(round, &searched)
        });
    }
    let mut finalists = problem.candidates(&variables(&refinement.front));
    if options.refine && !log.stopped {
        finalists = race(problem, &mut |front, done| {
            note_check(log, front, done / 2.0)
        });
    }
    let found = if log.stopped {
        let front = knees::thinned(&front_of(&finalists), scenario.optimizer.population);
        problem.regimens_at(&variables(&front))
    } else {
        check(problem, finalists, log)
    };
    let is_whole = count.is_some() && !log.stopped;
    let is_exact = scenario.search_cohort().size() == 1;
    Run {
        proven: is_whole && is_exact,
        all_tried: is_whole && !is_exact,
        harder,
        replay: log.replay.to_vec(),
        ..Run::new(
            scenario,
            problem.scale,
            options,
            found,
            &log.history,
            log.stopped,
        )
    }
}

fn variables(front: &[Solution]) -> Vec<&[f64]> {
    front.iter().map(Solution::variables).collect()
}

fn search(problem: &TrialProblem, options: &Options, log: &mut Log) -> Vec<Solution> {
    if problem.space.variables() > 0 {
        return log.search(
            problem,
            options.algorithm,
            &options.settings(problem.scenario),
        );
    }
    // A protocol without choices is the only one.
    let only = Solution::evaluate_all(problem, &[Vec::new()]);
    let counts = Iteration {
        evaluations: 1,
        ..Iteration::default()
    };
    let _ = log.note(&view_of(&only, &[]), counts, 1.0);
    only
}

/// Tries all points if their `count` is given. Returns what searching harder gained, if it did.
fn refine(
    refinement: &mut Refinement,
    count: Option<u64>,
    problem: &TrialProblem,
    options: &Options,
    observer: &mut dyn FnMut(&Round) -> ControlFlow<()>,
) -> Option<Gain> {
    if let Some(count) = count {
        refinement.try_all(count, observer).continue_value()?;
        return options.harder.then(Gain::default);
    }
    let budget = (LOCAL_SHARE * options.budget_for(problem.scenario) as f64).ceil() as u64;
    refinement
        .search_locally(budget, observer)
        .continue_value()?;
    if !options.harder {
        return None;
    }
    let usual = refinement.front.clone();
    refinement
        .search_locally(HARDER * budget, observer)
        .continue_value()?;
    Some(Gain::between(&usual, &refinement.front, problem.scale))
}

fn note_check(log: &mut Log, front: &[Solution], done: f64) -> ControlFlow<()> {
    let counts = Iteration {
        phase: Phase::Check,
        ..log.last()
    };
    log.note(&view_of(front, &[]), counts, done)
}

/// Tries the front of the `finalists` on fresh patients. What breaks a limit there drops out, and
/// what it hid is tried in turn.
fn check(
    problem: &TrialProblem,
    mut finalists: Vec<Arc<Candidate>>,
    log: &mut Log,
) -> Vec<Regimen> {
    let mut found = Vec::new();
    let mut checked: Vec<Solution> = Vec::new();
    for _ in 0..MAX_CHECKS {
        let front = knees::thinned(&front_of(&finalists), problem.scenario.optimizer.population);
        let mut untried = finalists.clone();
        untried.retain(|candidate| {
            front.contains(&candidate.point) && !checked.contains(&candidate.point)
        });
        let regimens = problem.check(&untried);
        let mut has_lost = false;
        for (candidate, regimen) in untried.iter().zip(&regimens) {
            checked.push(candidate.point.clone());
            if !regimen.is_sound() && candidate.point.is_feasible() {
                finalists.retain(|other| !Arc::ptr_eq(other, candidate));
                has_lost = true;
            }
        }
        found.extend(regimens);
        if !has_lost {
            break;
        }
    }
    let front = front_of(&problem.candidates(&variables(&checked)));
    let _ = note_check(log, &front, 1.0);
    found
}

fn choices_of(regimen: &Regimen) -> Option<&[f64]> {
    let (choices, _) = regimen.protocol()?;
    Some(choices)
}

/// Those that can take either end of their range, or its middle, without changing an objective or
/// whether the limits hold.
fn idle_choices(scenario: &Scenario, scale: &Scale, front: &[Regimen]) -> Vec<String> {
    let problem = TrialProblem::new(scenario, Space::of(scenario), scale);
    let probed = front
        .iter()
        .step_by(front.len().div_ceil(PROBED).max(1))
        .filter_map(choices_of);
    let points: Vec<Vec<f64>> = probed
        .map(|choices| problem.space.nearest(choices, &[]))
        .collect();
    let mut idle = Vec::new();
    for (place, choice) in scenario.choices().iter().enumerate() {
        let matters = |x: &Vec<f64>| {
            let with = |variable: f64| [&x[..place], &[variable], &x[place + 1..]].concat();
            let tried = problem.candidates(&[x[place], 0.0, 0.5, 1.0].map(with));
            let first = &tried[0].point;
            let mut points = tried.iter().map(|other| &other.point);
            points.any(|other| differ(first, other))
        };
        if choice.values.count() != Some(1) && !points.is_empty() && !points.iter().any(matters) {
            idle.push(choice.name.clone());
        }
    }
    idle
}

fn differ(one: &Solution, other: &Solution) -> bool {
    /// In the box. A dose that does nothing still moves the solver's steps.
    const SOLVER_NOISE: f64 = 1e-4;
    let mut pairs = one.objectives().iter().zip(other.objectives());
    one.is_feasible() != other.is_feasible() || pairs.any(|(a, b)| (a - b).abs() > SOLVER_NOISE)
}

/// The best regimens that follow the timetable of a run's protocol and measure nothing, unless the
/// observer breaks off. That is told the share which is done.
pub fn fixed_front(
    protocols: &Run,
    observer: &mut dyn FnMut(f64) -> ControlFlow<()>,
) -> Option<Vec<FixedRegimen>> {
    let scenario = &protocols.scenario;
    let scale = protocols.scale();
    let space = Space::unmeasured(scenario, scenario.protocol()?);
    let fixed = &TrialProblem::new(scenario, space, &scale);
    let mut observer = |progress: &Progress| {
        let phases_before = progress.record.phase as u8;
        observer((f64::from(phases_before) + progress.done) / 3.0)
    };
    // What a protocol gives the typical patient is a good fixed regimen, and must not be missed.
    let starts: Vec<Vec<f64>> = protocols
        .front
        .iter()
        .filter_map(|regimen| as_fixed(fixed, regimen))
        .collect();
    let options = Options {
        refine: true,
        ..protocols.options()
    };
    let run = optimize(
        fixed,
        &options,
        &starts,
        &mut Log::new(fixed, &mut observer),
    );
    let saved = |regimen: &Regimen| {
        let Prescription::Fixed { times, .. } = &regimen.trial.as_ref()?.prescription else {
            return None;
        };
        Some(FixedRegimen {
            doses: regimen.doses.clone(),
            times: times.to_vec(),
            figures: saved_point(&regimen.outcome),
        })
    };
    (!run.interrupted).then(|| {
        run.front
            .iter()
            .filter(|regimen| regimen.is_sound())
            .filter_map(saved)
            .collect()
    })
}

/// The point that gives each cycle the doses that a protocol gives the typical patient.
fn as_fixed(fixed: &TrialProblem, protocol: &Regimen) -> Option<Vec<f64>> {
    let choices = choices_of(protocol)?;
    let course = &protocol.trial.as_ref()?.course;
    let drugs = 0..fixed.scenario.drugs().len();
    let doses: Vec<Vec<f64>> = drugs.map(|drug| course.by_cycle(drug)).collect();
    Some(fixed.space.nearest(choices, &doses))
}

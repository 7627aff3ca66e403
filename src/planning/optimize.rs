//! Running a search on a scenario. The dashboard, the command line and the studies all come through
//! here.

use std::ops::ControlFlow;

use super::deciding::decisions::saved_points;
use super::delay::safe_delay;
use super::options::Options;
use super::problem::DosingProblem;
use super::refining::exhaustion::{regimens_to_try, try_all, widest_gap_in};
use super::refining::gain::Gain;
use super::refining::refiner::Refiner;
use super::run::Run;
use super::safety::check::check;
use super::scale::mildest;
use super::trials;
use super::watching::history::{Iteration, Phase};
use super::watching::log::{Log, view_of};
use super::watching::progress::{Observer, Progress};
use crate::files::InputError;
use crate::scenario::{Regimen, Scenario};
use crate::search::Solution;
use crate::search::archives::knees;
use crate::search::refine::{Plan, Round};

pub fn optimize(scenario: &Scenario, options: &Options) -> Result<Run, InputError> {
    options.check()?;
    scenario.check_effect()?;
    Ok(optimize_watched(scenario, options, &mut |_| {
        ControlFlow::Continue(())
    }))
}

/// Like [`optimize`], for options that have been checked. The observer may break the run off after
/// an iteration.
pub fn optimize_watched(scenario: &Scenario, options: &Options, observer: &mut Observer) -> Run {
    if scenario.has_trials() {
        return trials::find_front(scenario, options, observer);
    }
    let mut run = find_front(scenario, options, observer);
    if !run.interrupted {
        run.safe_delay = safe_delay(scenario, &run.front);
    }
    run
}

fn find_front(scenario: &Scenario, options: &Options, observer: &mut Observer) -> Run {
    let problem = DosingProblem::new(scenario);
    let mut log = Log::new(&problem, observer);

    // The first regimen may have solvers to compile, and a search leaves a core idle at times.
    let mut least_treatment = None;
    let mut front = rayon::in_place_scope(|scope| {
        scope.spawn(|_| least_treatment = Some(mildest(scenario)));
        log.search(&problem, options.algorithm, &options.settings(scenario))
    });
    let mut proven = false;
    let mut gap = None;
    let mut harder = None;
    if options.refine && !log.stopped {
        if let Some(count) = regimens_to_try(&problem) {
            let whole = exhausted(&problem, count, &front, &mut log);
            front = knees::thinned(&whole, scenario.optimizer.population);
            // Whether a regimen is safe is only ever estimated.
            proven = !log.stopped && scenario.cohort.safety.is_none();
            gap = widest_gap_in(&problem, &whole).filter(|_| proven);
            harder = (options.harder && !log.stopped).then(Gain::default);
        } else {
            (front, harder) = refined(&problem, &front, options, &mut log);
        }
    }
    let mut found = match scenario.cohort.safety {
        Some(safety) if !log.stopped => checked(&problem, &front, safety, options, &mut log),
        _ => Vec::new(),
    };
    if found.is_empty() {
        found = problem.regimens(front.iter().map(Solution::variables));
    }
    if !found.iter().any(|regimen| regimen.outcome.feasible) {
        // The least treatment may come nearer to the limits than anything that the search met.
        found.splice(
            ..0,
            least_treatment.filter(|regimen| !regimen.outcome.feasible),
        );
    }
    Run {
        proven,
        widest_gap: gap,
        harder,
        nominal_front: log.nominal_front.to_vec(),
        replay: log.replay.to_vec(),
        ..Run::new(
            scenario,
            &problem.scale,
            options,
            found,
            &log.history,
            log.stopped,
        )
    }
}

fn exhausted(
    problem: &DosingProblem,
    count: u64,
    searched: &[Solution],
    log: &mut Log,
) -> Vec<Solution> {
    try_all(problem, count, searched, &mut |round| {
        log.note_round(round, searched)
    })
}

fn refined(
    problem: &DosingProblem,
    searched: &[Solution],
    options: &Options,
    log: &mut Log,
) -> (Vec<Solution>, Option<Gain>) {
    let mut observer = |round: &Round| log.note_round(round, searched);
    let mut refiner = Refiner::new(
        problem,
        Plan::new(&options.settings(problem.scenario)),
        &mut observer,
    );
    let front = refiner.refined(searched);
    if !options.harder || refiner.is_stopped() {
        return (front, None);
    }
    let (front, gain) = refiner.harder(&front);
    (front, Some(gain))
}

/// The regimens that are safe in fresh patients. There are none if the observer breaks off early.
fn checked(
    problem: &DosingProblem,
    front: &[Solution],
    safety: f64,
    options: &Options,
    log: &mut Log,
) -> Vec<Regimen> {
    let view = view_of(front, &[]);
    let counts = Iteration {
        phase: Phase::Check,
        ..log.last()
    };
    // The price of safety: the same run without it. It takes a small part of the time.
    let careless = problem.scenario.without_safety();
    let mut observer = |_: &Progress| log.show(&view, counts, 0.0);
    let nominal = find_front(&careless, options, &mut observer);
    if log.stopped {
        return Vec::new();
    }
    log.nominal_front = saved_points(&nominal.front).into();
    check(problem, front, safety, &mut |done| {
        log.note(&view, counts, done)
    })
}

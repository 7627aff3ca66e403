//! The loosest tolerance that is accurate enough for a search or for a cohort, found by trying it.
//!
//! A tolerance bounds the error of a step, and says little about the error of a figure. So some
//! regimens are solved at the tightest, and again at one tolerance after another.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use super::solver::{Accuracy, Binding, Outputs, Request, Solution, Solver, Timeline};
use super::specification::{Individual, Specification};
use super::tape::{LANES, Row};
use crate::model::{Description, FigureId, Population};

const TOLERANCES: [f64; 8] = [1e-3, 5e-4, 2.5e-4, 1.2e-4, 6e-5, 2.5e-5, 1e-5, 1e-6];
const TIGHTEST: f64 = 1e-7;
/// The error allowed in a figure under a limit, which is well within the search's margin, and in an
/// objective, which only ranks regimens.
const ERROR_UNDER_LIMIT: f64 = 4e-5;
const ERROR_OF_OBJECTIVE: f64 = 1e-4;

/// A statistic is only known to a percent or so, and may take these looser ones.
const TOLERANCES_OF_COHORTS: [f64; 6] = [4e-2, 2e-2, 1e-2, 6e-3, 3e-3, 2e-3];
/// The mean error allowed there, as a share of each patient's value or of the spread among patients.
/// If all errors had one sign, that would move a share of patients by about 0.2 points.
const ERROR_IN_COHORT: f64 = 5e-3;
/// A row of patients is tried at each of these shares of the largest doses.
const PILOT_LEVELS: [f64; 4] = [1.0, 0.75, 0.5, 0.25];

/// For the statistics of a large cohort, of whatever `solver` gives.
pub fn for_cohorts(specification: &Specification, solver: &Solver) -> Accuracy {
    let population = Population::new(&specification.definition.omega);
    let slots = &solver.usual_timeline.slots;
    let days: Vec<f64> = slots
        .iter()
        .map(|slot| slot.start().max(specification.history.now))
        .collect();
    let timeline = solver.timeline(slots, &days, specification.treatment.watched());
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut draw = |_| Individual {
        etas: population.draw(&specification.typical.etas, &mut || {
            rng.sample(StandardNormal)
        }),
        ..specification.typical.clone()
    };
    let bindings = PILOT_LEVELS.map(|_| solver.bind((0..LANES).map(&mut draw).collect()));
    // For each level, a row for each figure and reading.
    let solve = |accuracy| {
        let of_level = |(binding, level): (&Binding, f64)| {
            let amounts: Vec<_> = slots
                .iter()
                .map(|slot| [level * slot.amount; LANES])
                .collect();
            let request = Request {
                outputs: Outputs::AtMarks,
                ..Request::new(&timeline, &amounts, accuracy)
            };
            let solution = solver.solve(binding, request);
            [solution.figures, solution.outputs].concat()
        };
        bindings
            .iter()
            .zip(PILOT_LEVELS)
            .map(of_level)
            .collect::<Vec<_>>()
    };
    let exact = solve(Accuracy::Fast(TIGHTEST));
    let is_enough = |&accuracy: &Accuracy| {
        let coarse = solve(accuracy);
        let error_of = |place: usize| {
            let errors = coarse
                .iter()
                .zip(&exact)
                .map(|(coarse, exact)| mean_error(&coarse[place], &exact[place]));
            errors.sum::<f64>() / PILOT_LEVELS.len() as f64
        };
        (0..exact[0].len()).all(|place| error_of(place) <= ERROR_IN_COHORT)
    };
    let mut accuracies = TOLERANCES_OF_COHORTS
        .into_iter()
        .chain(TOLERANCES)
        .map(Accuracy::Coarse);
    accuracies
        .find(is_enough)
        .unwrap_or(Accuracy::Fast(TIGHTEST))
}

/// Among patients with the same doses. Each error counts against the patient's value, or against the
/// spread of the values if that is less. It is NaN if a value is missing that the exact solution has.
fn mean_error(coarse: &Row, exact: &Row) -> f64 {
    /// Neither counts as less than this share of the mean size.
    const LEAST: f64 = 0.05;
    let solved: Vec<usize> = (0..LANES).filter(|&lane| exact[lane].is_finite()).collect();
    let mean_of = |value: &dyn Fn(usize) -> f64| {
        solved.iter().map(|&lane| value(lane)).sum::<f64>() / solved.len().max(1) as f64
    };
    let centre = mean_of(&|lane| exact[lane]);
    let spread = mean_of(&|lane| (exact[lane] - centre).abs());
    let least = (LEAST * mean_of(&|lane| exact[lane].abs())).max(f64::MIN_POSITIVE);
    mean_of(&|lane| (coarse[lane] - exact[lane]).abs() / exact[lane].abs().min(spread).max(least))
}

/// `ids` are the figures that `solver` gives.
pub fn loosest(
    solver: &Solver,
    binding: &Binding,
    timeline: &Timeline,
    description: &Description,
    ids: &[FigureId],
) -> f64 {
    let amounts = probes(timeline);
    let solve = |accuracy| solver.solve(binding, Request::new(timeline, &amounts, accuracy));
    let exact = solve(Accuracy::Fast(TIGHTEST));
    let allowed: Vec<Row> = ids
        .iter()
        .zip(&exact.figures)
        .map(|(&id, values)| allowed_error(description, id, values))
        .collect();
    let is_enough = |&tolerance: &f64| agrees(&solve(Accuracy::Fast(tolerance)), &exact, &allowed);
    TOLERANCES.into_iter().find(is_enough).unwrap_or(TIGHTEST)
}

/// Regimens that span the range: half of them even, and the others scattered.
fn probes(timeline: &Timeline) -> Vec<[f64; LANES]> {
    const EVEN: [f64; LANES / 2] = [1.0, 0.8, 0.65, 0.5, 0.35, 0.2, 0.1, 0.03];
    // Multiples of the golden ratio fill the unit interval evenly, without a pattern.
    const GOLDEN: f64 = 0.618_033_988_749_895;
    let share = |slot: usize, lane: usize| match EVEN.get(lane) {
        Some(&share) => share,
        None => (((slot + 1) * (lane * lane + 1)) as f64 * GOLDEN).fract(),
    };
    let slots = timeline.slots.iter().enumerate();
    slots
        .map(|(place, slot)| std::array::from_fn(|lane| slot.amount * share(place, lane)))
        .collect()
}

/// For a figure whose exact `values` these are.
fn allowed_error(description: &Description, id: FigureId, values: &Row) -> Row {
    let largest = values
        .iter()
        .fold(0.0, |largest: f64, value| largest.max(value.abs()));
    let limit = description.limits.iter().find(|limit| limit.figure == id);
    Row::from_fn(|lane| match limit {
        // Far from its bound, an error only ranks one regimen against another.
        Some(limit) if limit.bound != 0.0 => {
            let distance = (values[lane] - limit.bound).abs();
            ERROR_UNDER_LIMIT * limit.bound.abs() + ERROR_OF_OBJECTIVE * distance
        }
        _ if description.figure(id).logarithmic => ERROR_OF_OBJECTIVE * values[lane].abs(),
        _ => ERROR_OF_OBJECTIVE * largest,
    })
}

fn agrees(fast: &Solution, exact: &Solution, allowed: &[Row]) -> bool {
    let agrees_in = |lane: usize| {
        let mut figures = fast.figures.iter().zip(&exact.figures).zip(allowed);
        let is_off = figures
            .any(|((fast, exact), allowed)| (fast[lane] - exact[lane]).abs() > allowed[lane]);
        fast.failures[lane].is_none() && !is_off
    };
    (0..LANES)
        .filter(|&lane| exact.failures[lane].is_none())
        .all(agrees_in)
}

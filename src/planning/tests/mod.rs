//! The evaluator that the search uses, against the exact figures, on models from files.

mod gradients;
mod schedules;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::encoding::Amounts;
use super::problem::DosingProblem;
use crate::scenario::Scenario;
use crate::search::Problem;

const CASES: u32 = 6;
/// An error may be this share of a figure's largest value among the regimens of a case.
const TOLERANCE: f64 = 3e-4;

fn scenarios() -> Vec<Scenario> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/models");
    let built_in = ["docetaxel", "huo", "martin", "mercaptopurine"].map(str::to_owned);
    let others = ["antibody", "tablets"].map(|name| format!("{folder}/{name}.toml"));
    let names = built_in.iter().chain(&others);
    names.map(|name| Scenario::load(name).unwrap()).collect()
}

/// Gives `check` as many random points as there are lanes, again and again.
fn for_random_points(check: impl Fn(&DosingProblem, &[Vec<f64>])) {
    for scenario in scenarios() {
        let problem = DosingProblem::new(&scenario);
        let point = vec(0.0..1.0, problem.variables());
        let mut runner = TestRunner::new(Config {
            cases: CASES,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..Config::default()
        });
        let points = vec(point, problem.simulator.width()).no_shrink();
        let verdict = runner.run(&points, |points| {
            check(&problem, &points);
            Ok(())
        });
        assert!(verdict.is_ok(), "in {}", scenario.name);
    }
}

#[test]
fn the_fast_figures_are_near_the_exact_ones() {
    for_random_points(|problem, points| {
        let description = problem.scenario.description();
        let exact = problem.regimens(points.iter().map(Vec::as_slice));
        let mut batch = problem.simulator.batch();
        problem.simulate(points, Amounts::Real, &mut batch);
        let limited = description.limits.iter().map(|limit| limit.figure);
        for id in limited.chain(description.objectives.iter().copied()) {
            let values: Vec<f64> = exact.iter().map(|regimen| regimen.outcome[id]).collect();
            let largest = values.iter().copied().map(f64::abs).fold(0.0, f64::max);
            for (fast, exact) in batch.figures[id.0].iter().zip(values) {
                let key = &description.figure(id).key;
                assert!(
                    (fast - exact).abs() <= TOLERANCE * largest,
                    "{key}: {fast} for {exact}"
                );
            }
        }
    });
}

#[test]
fn a_result_does_not_depend_on_the_other_lanes() {
    for_random_points(|problem, points| {
        let last = points.len() - 1;
        let mut together = problem.simulator.batch();
        let mut alone = problem.simulator.batch();
        problem.simulate(points, Amounts::Real, &mut together);
        problem.simulate(&points[last..], Amounts::Real, &mut alone);
        for id in problem.scenario.objectives() {
            assert_eq!(together.figures[id.0][last], alone.figures[id.0][0]);
        }
    });
}

#[test]
fn a_remembered_score_is_that_of_its_own_regimen() {
    for_random_points(|problem, points| {
        let twice = [points, points].concat();
        let first = problem.evaluate_batch(&twice);
        let reversed: Vec<_> = twice.iter().rev().cloned().collect();
        let mut again = problem.evaluate_batch(&reversed);
        again.reverse();
        assert_eq!(first, again);

        let mut batch = problem.simulator.batch();
        problem.simulate(points, Amounts::Real, &mut batch);
        for (lane, score) in first[points.len()..].iter().enumerate() {
            assert_eq!(score.objectives, problem.objectives_in(&batch, lane, 0.0));
        }
    });
}

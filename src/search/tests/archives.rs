//! Both archives against the paper's wording, done slowly.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::point;
use crate::search::Solution;
use crate::search::archives::{convergence, diversity};
use crate::search::dominance::{dominates, non_dominated};
use crate::search::scaling::scaled_columns;

const KAPPA: f64 = 0.05;

fn objectives(points: &[Solution]) -> Vec<Vec<f64>> {
    points.iter().map(|point| point.f.to_vec()).collect()
}

#[test]
fn the_diversity_archive_keeps_the_ends_then_the_farthest() {
    let points = [
        [0.0, 1.0],
        [0.1, 0.9],
        [0.5, 0.5],
        [0.5, 0.5],
        [0.6, 0.6],
        [0.8, 0.2],
        [1.0, 0.0],
    ]
    .map(|f| point(&f, 0.0));
    assert_eq!(
        objectives(&diversity::update(&[], &points, 4)),
        [[0.0, 1.0], [0.5, 0.5], [0.8, 0.2], [1.0, 0.0]]
    );
}

#[test]
fn infeasible_points_only_fill_places_that_are_left() {
    let points = [
        point(&[0.0, 0.0], 2.0),
        point(&[1.0, 0.0], 1.0),
        point(&[5.0, 5.0], 0.0),
    ];
    assert_eq!(
        objectives(&convergence::update(&[], &points, 2, KAPPA)),
        [[5.0, 5.0], [1.0, 0.0]]
    );
    assert_eq!(
        objectives(&diversity::update(&[], &points, 2)),
        [[5.0, 5.0]]
    );
    assert_eq!(
        objectives(&diversity::update(&[], &points[..2], 2)),
        [[1.0, 0.0]]
    );
}

/// Equation 30: how far point `i` must move in every objective to cover point `j`.
fn epsilon(columns: &[Vec<f64>], i: usize, j: usize) -> f64 {
    columns.iter().map(|f| f[i] - f[j]).fold(f64::MIN, f64::max)
}

/// Equation 31: the fitness of point `i` among `members`.
fn fitness(columns: &[Vec<f64>], members: &[usize], i: usize) -> f64 {
    let others = members.iter().filter(|&&j| j != i);
    others
        .map(|&j| -(-epsilon(columns, j, i) / KAPPA).exp())
        .sum()
}

/// Removes the least fit, with the fitness computed afresh after each removal.
fn truncate_slowly(points: &[Solution], capacity: usize) -> Vec<Solution> {
    let columns = scaled_columns(points);
    let mut members: Vec<usize> = (0..points.len()).collect();
    while members.len() > capacity {
        let fitness_of = |i: usize| fitness(&columns, &members, i);
        let worst = members
            .iter()
            .copied()
            .min_by(|&i, &j| fitness_of(i).total_cmp(&fitness_of(j)))
            .unwrap();
        members.retain(|&i| i != worst);
    }
    members.into_iter().map(|i| points[i].clone()).collect()
}

fn is_dominated(point: &Solution, others: &[Solution]) -> bool {
    others.iter().any(|other| dominates(other, point))
}

fn any_point(objectives: usize) -> impl Strategy<Value = Solution> {
    prop::collection::vec(0.0..1.0, objectives).prop_map(|f| point(&f, 0.0))
}

/// Feasible points of two to four objectives.
fn any_points() -> impl Strategy<Value = Vec<Solution>> {
    (2..5_usize).prop_flat_map(|objectives| prop::collection::vec(any_point(objectives), 1..30))
}

fn repeatable() -> Config {
    Config {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

proptest! {
    #![proptest_config(repeatable())]

    #[test]
    fn the_convergence_archive_cuts_as_the_paper_says(points in any_points()) {
        let fast = convergence::update(&[], &points, 10, KAPPA);
        let slow = truncate_slowly(&points, 10);
        prop_assert_eq!(fast.len(), slow.len());
        prop_assert!(slow.iter().all(|point| fast.contains(point)));
    }

    #[test]
    fn the_diversity_archive_is_bounded_and_non_dominated(
        points in any_points(),
        capacity in 2..12_usize,
    ) {
        let archive = diversity::update(&points, &points, capacity);
        let best = points.iter().filter(|point| !is_dominated(point, &points)).count();
        prop_assert_eq!(archive.len(), best.min(capacity));
        prop_assert!(archive.iter().all(|kept| !is_dominated(kept, &points)));
    }

    #[test]
    fn the_two_objective_shortcut_chooses_the_same(
        xs in prop::collection::vec(0.0..1.0_f64, 12..80),
        capacity in 2..12_usize,
    ) {
        let points: Vec<Solution> = xs.iter().map(|&x| point(&[x, 1.0 - x.sqrt()], 0.0)).collect();
        let columns = scaled_columns(&non_dominated(&points));
        let fast = diversity::choose_along(&columns, capacity);
        let slow = diversity::choose(&columns, capacity);
        prop_assert_eq!(fast, slow);
    }
}

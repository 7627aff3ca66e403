//! Both archives against the paper's wording, done slowly.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::point;
use crate::search::Solution;
use crate::search::archives::{convergence, diversity, scaled_columns};
use crate::search::dominance::{dominates, non_dominated};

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
        objectives(&convergence::update(&[], &points, 2, 0.05)),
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

/// Equations 30 and 31, with the fitness computed afresh after each removal.
fn cut_slowly(points: &[Solution], capacity: usize) -> Vec<Solution> {
    let columns = scaled_columns(points.iter());
    let epsilon = |i: usize, j: usize| columns.iter().map(|f| f[i] - f[j]).fold(f64::MIN, f64::max);
    let mut left: Vec<usize> = (0..points.len()).collect();
    while left.len() > capacity {
        let fitness = |i: usize| {
            left.iter()
                .filter(|&&j| j != i)
                .map(|&j| -(-epsilon(j, i) / 0.05).exp())
                .sum::<f64>()
        };
        let worst = left
            .iter()
            .copied()
            .min_by(|&i, &j| fitness(i).total_cmp(&fitness(j)))
            .unwrap();
        left.retain(|&i| i != worst);
    }
    left.into_iter().map(|i| points[i].clone()).collect()
}

fn points() -> impl Strategy<Value = Vec<Solution>> {
    let point =
        |objectives| prop::collection::vec(0.0..1.0, objectives).prop_map(|f| point(&f, 0.0));
    (2..5_usize).prop_flat_map(move |objectives| prop::collection::vec(point(objectives), 1..30))
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_convergence_archive_cuts_as_the_paper_says(points in points()) {
        let (fast, slow) = (convergence::update(&[], &points, 10, 0.05), cut_slowly(&points, 10));
        prop_assert_eq!(fast.len(), slow.len());
        prop_assert!(slow.iter().all(|point| fast.contains(point)));
    }

    #[test]
    fn the_diversity_archive_is_bounded_and_non_dominated(points in points(), capacity in 2..12_usize) {
        let archive = diversity::update(&points, &points, capacity);
        let best = points.iter().filter(|point| !points.iter().any(|other| dominates(other, point))).count();
        prop_assert_eq!(archive.len(), best.min(capacity));
        prop_assert!(archive.iter().all(|kept| !points.iter().any(|other| dominates(other, kept))));
    }

    #[test]
    fn the_two_objective_shortcut_chooses_the_same(xs in prop::collection::vec(0.0..1.0_f64, 12..80), capacity in 2..12_usize) {
        let points: Vec<Solution> = xs.iter().map(|&x| point(&[x, 1.0 - x.sqrt()], 0.0)).collect();
        let columns = scaled_columns(non_dominated(&points).iter());
        prop_assert_eq!(diversity::choose_along(&columns, capacity), diversity::choose(&columns, capacity));
    }
}

//! Every algorithm on test problems whose fronts are known in closed form.

use rayon::prelude::*;

use super::problems::Known::{self, C1Dtlz1, Dtlz2, Zdt1, Zdt2, Zdt3, Zdt4, Zdt6};
use crate::search::indicators::squared_distance;
use crate::search::{Algorithm, Problem, Search, Settings, Solution, minimize};

/// What five seeds find. Two objectives get 100 members for 250 generations, and three get 91 for
/// 500.
fn five_runs(problem: Known, algorithm: Algorithm) -> Vec<Vec<Solution>> {
    let mut settings = Settings::default();
    if problem.objectives() == 2 {
        settings.population = 100;
        settings.evaluations = 100 * 250;
    } else {
        settings.population = 91;
        settings.evaluations = 91 * 500;
    }
    let run = |seed: u64| {
        let settings = Settings {
            seed,
            ..settings.clone()
        };
        minimize(&problem, algorithm, &settings).unwrap()
    };
    (1..=5).into_par_iter().map(run).collect()
}

/// The mean distance from the true front to the one found. It is infinite if none is feasible.
fn igd(truth: &[Vec<f64>], found: &[Solution]) -> f64 {
    let mut total = 0.0;
    for point in truth {
        let feasible = found.iter().filter(|solution| solution.is_feasible());
        let squares = feasible.map(|solution| squared_distance(&solution.f, point));
        total += squares.fold(f64::INFINITY, f64::min).sqrt();
    }
    total / truth.len() as f64
}

fn least_violation(found: &[Solution]) -> f64 {
    found
        .iter()
        .map(|solution| solution.violation)
        .fold(f64::INFINITY, f64::min)
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The most that the median of the seeds may come to.
#[derive(Clone, Copy, Debug)]
enum Bound {
    Igd(f64),
    /// For an algorithm that finds nothing feasible, and so has no IGD.
    Violation(f64),
}

use Bound::{Igd, Violation};

/// ZDT4 and DTLZ1 have many false fronts. The swarms, which have no small mutation to leave one by,
/// stay on them, so their bounds there only hold them to how far they do get. For MOSSA on both,
/// and TA-MOSSA on C1-DTLZ1, that is no further than as many random points.
fn bounds(algorithm: Algorithm) -> [(Known, Bound); 7] {
    match algorithm {
        Algorithm::TaMossa => [
            (Zdt1, Igd(0.006)),
            (Zdt2, Igd(0.006)),
            (Zdt3, Igd(0.006)),
            (Zdt4, Igd(18.0)),
            (Zdt6, Igd(0.005)),
            (Dtlz2, Igd(0.07)),
            (C1Dtlz1, Violation(50.0)),
        ],
        Algorithm::Nsga2 => [
            (Zdt1, Igd(0.006)),
            (Zdt2, Igd(0.006)),
            (Zdt3, Igd(0.007)),
            (Zdt4, Igd(0.01)),
            (Zdt6, Igd(0.005)),
            (Dtlz2, Igd(0.08)),
            (C1Dtlz1, Igd(0.035)),
        ],
        Algorithm::Mopso => [
            (Zdt1, Igd(0.008)),
            (Zdt2, Igd(0.008)),
            (Zdt3, Igd(0.01)),
            (Zdt4, Igd(6.0)),
            (Zdt6, Igd(0.007)),
            (Dtlz2, Igd(0.13)),
            (C1Dtlz1, Violation(1.0)),
        ],
        Algorithm::TwoArch2 => [
            (Zdt1, Igd(0.006)),
            (Zdt2, Igd(0.006)),
            (Zdt3, Igd(0.006)),
            (Zdt4, Igd(0.25)),
            (Zdt6, Igd(0.005)),
            (Dtlz2, Igd(0.07)),
            (C1Dtlz1, Igd(0.025)),
        ],
        Algorithm::CTaea => [
            (Zdt1, Igd(0.006)),
            (Zdt2, Igd(0.006)),
            (Zdt3, Igd(0.012)),
            (Zdt4, Igd(0.012)),
            (Zdt6, Igd(0.005)),
            (Dtlz2, Igd(0.06)),
            // C-TAEA's authors report 0.0207.
            (C1Dtlz1, Igd(0.0212)),
        ],
        Algorithm::Mossa => [
            (Zdt1, Igd(0.008)),
            (Zdt2, Igd(0.008)),
            (Zdt3, Igd(0.011)),
            (Zdt4, Igd(65.0)),
            (Zdt6, Igd(0.007)),
            (Dtlz2, Igd(0.3)),
            (C1Dtlz1, Violation(40.0)),
        ],
        _ => panic!("{algorithm} has no bounds"),
    }
}

/// With `--nocapture` this prints the table in docs/algorithms.md.
#[test]
fn each_algorithm_finds_the_known_fronts() {
    let mut misses = Vec::new();
    for algorithm in Algorithm::RIVALS {
        let mut row = Vec::new();
        for (problem, bound) in bounds(algorithm) {
            let truth = problem.front();
            let runs = five_runs(problem, algorithm);
            let distance = median(runs.iter().map(|found| igd(&truth, found)));
            let violation = median(runs.iter().map(|found| least_violation(found)));
            let is_met = match bound {
                Igd(most) => distance <= most,
                Violation(most) => violation <= most,
            };
            if !is_met {
                let found = format!("IGD {distance:.4}, violation {violation:.4}");
                misses.push(format!(
                    "{algorithm} on {problem:?} misses {bound:?}: {found}"
                ));
            }
            row.push(format!("{distance:.4}"));
        }
        println!("| `{algorithm}` | {} |", row.join(" | "));
    }
    assert!(misses.is_empty(), "{misses:#?}");
}

#[test]
fn each_algorithm_spends_exactly_its_budget_whatever_its_size() {
    for algorithm in Algorithm::all() {
        for (population, evaluations) in [(2, 51), (7, 3), (7, 100), (30, 1)] {
            let settings = Settings {
                population,
                evaluations,
                ..Settings::default()
            };
            for problem in [Zdt1, C1Dtlz1] {
                let mut search = Search::start(&problem, algorithm, &settings);
                while search.step() {}
                assert_eq!(search.evaluations(), evaluations);
                let front = search.view().front;
                assert!((1..=population).contains(&front.len()), "{algorithm}");
            }
        }
    }
}

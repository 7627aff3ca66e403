//! Every algorithm on test problems whose fronts are known in closed form.

use std::f64::consts::{FRAC_PI_2, PI};

use rayon::prelude::*;

use crate::search::algorithms::c_taea::lattice;
use crate::search::dominance::non_dominated;
use crate::search::indicators::squared_distance;
use crate::search::{Algorithm, Problem, Score, Search, Settings, Solution, minimize};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Known {
    Zdt1,
    Zdt2,
    Zdt3,
    Zdt4,
    Zdt6,
    Dtlz2,
    C1Dtlz1,
}

use Known::{C1Dtlz1, Dtlz2, Zdt1, Zdt2, Zdt3, Zdt4, Zdt6};

impl Problem for Known {
    fn variables(&self) -> usize {
        match self {
            Zdt1 | Zdt2 | Zdt3 => 30,
            Zdt4 | Zdt6 => 10,
            Dtlz2 => 12,
            C1Dtlz1 => 7,
        }
    }

    fn objectives(&self) -> usize {
        if matches!(self, Dtlz2 | C1Dtlz1) {
            3
        } else {
            2
        }
    }

    fn evaluate(&self, x: &[f64]) -> Score {
        let rest = &x[self.objectives() - 1..];
        let sum = |term: fn(f64) -> f64| rest.iter().map(|&x| term(x)).sum::<f64>();
        let g = match self {
            Zdt1 | Zdt2 | Zdt3 => 1.0 + 9.0 * sum(|x| x) / 29.0,
            Zdt4 => {
                91.0 + sum(|x| {
                    (10.0 * x - 5.0).powi(2) - 10.0 * (4.0 * PI * (10.0 * x - 5.0)).cos()
                })
            }
            Zdt6 => 1.0 + 9.0 * (sum(|x| x) / 9.0).powf(0.25),
            Dtlz2 => 1.0 + sum(|x| (x - 0.5).powi(2)),
            C1Dtlz1 => 501.0 + 100.0 * sum(|x| (x - 0.5).powi(2) - (20.0 * PI * (x - 0.5)).cos()),
        };
        let f = if *self == Zdt6 {
            1.0 - (-4.0 * x[0]).exp() * (6.0 * PI * x[0]).sin().powi(6)
        } else {
            x[0]
        };
        match self {
            Zdt1 | Zdt4 => Score::new(&[f, g - (f * g).sqrt()], 0.0),
            Zdt2 | Zdt6 => Score::new(&[f, g - f * f / g], 0.0),
            Zdt3 => Score::new(&[f, g - (f * g).sqrt() - f * (10.0 * PI * f).sin()], 0.0),
            Dtlz2 => {
                let ((up, out), (left, ahead)) =
                    ((x[0] * FRAC_PI_2).sin_cos(), (x[1] * FRAC_PI_2).sin_cos());
                Score::new(&[g * out * ahead, g * out * left, g * up], 0.0)
            }
            C1Dtlz1 => {
                let f = [x[0] * x[1], x[0] * (1.0 - x[1]), 1.0 - x[0]].map(|share| 0.5 * g * share);
                Score::new(&f, f[2] / 0.6 + (f[0] + f[1]) / 0.5 - 1.0)
            }
        }
    }

    fn evaluate_batch(&self, points: &[Vec<f64>]) -> Vec<Score> {
        points.iter().map(|x| self.evaluate(x)).collect()
    }
}

impl Known {
    fn front(self) -> Vec<Vec<f64>> {
        let scaled = |size: fn(&[f64]) -> f64| {
            lattice(3, 99)
                .iter()
                .map(|w| w.iter().map(|part| part / size(w)).collect())
                .collect()
        };
        let curve = |from: f64, f2: fn(f64) -> f64| {
            let points = (0..=1000)
                .map(|i| from + (1.0 - from) * f64::from(i) / 1000.0)
                .map(|f| super::point(&[f, f2(f)], 0.0));
            non_dominated(&points.collect::<Vec<_>>())
                .iter()
                .map(|point| point.f.to_vec())
                .collect()
        };
        match self {
            Zdt1 | Zdt4 => curve(0.0, |f| 1.0 - f.sqrt()),
            Zdt2 => curve(0.0, |f| 1.0 - f * f),
            Zdt6 => curve(0.280_775, |f| 1.0 - f * f),
            Zdt3 => curve(0.0, |f| 1.0 - f.sqrt() - f * (10.0 * PI * f).sin()),
            Dtlz2 => scaled(|w| squared_distance(w, &[0.0; 3]).sqrt()),
            C1Dtlz1 => scaled(|w| 2.0 * w.iter().sum::<f64>()),
        }
    }

    /// What five seeds find. Two objectives get 100 members for 250 generations, and three get 91
    /// for 500.
    fn search(self, algorithm: Algorithm) -> Vec<Vec<Solution>> {
        let (population, generations) = if self.objectives() == 2 {
            (100, 250)
        } else {
            (91, 500)
        };
        let evaluations = population as u64 * generations;
        let search = |seed: u64| {
            let settings = Settings {
                population,
                evaluations,
                seed,
                ..Settings::default()
            };
            minimize(&self, algorithm, &settings).unwrap()
        };
        (1..=5).into_par_iter().map(search).collect()
    }
}

/// The mean distance from the true front to the one found. It is infinite if none is feasible.
fn igd(truth: &[Vec<f64>], found: &[Solution]) -> f64 {
    let mut total = 0.0;
    for point in truth {
        let feasible = found.iter().filter(|own| own.is_feasible());
        let squares = feasible.map(|own| squared_distance(&own.f, point));
        total += squares.fold(f64::INFINITY, f64::min).sqrt();
    }
    total / truth.len() as f64
}

fn least_violation(found: &[Solution]) -> f64 {
    found
        .iter()
        .map(|own| own.violation)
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

/// With `--nocapture` this prints the table in docs/algorithms.md.
#[test]
fn each_algorithm_finds_the_known_fronts() {
    let problems = [Zdt1, Zdt2, Zdt3, Zdt4, Zdt6, Dtlz2, C1Dtlz1];
    // ZDT4 and DTLZ1 have many false fronts. The swarms, which have no small mutation to leave one
    // by, stay on them, so their bounds there only hold them to how far they do get. For MOSSA on
    // both, and TA-MOSSA on C1-DTLZ1, that is no further than as many random points.
    let bounds = [
        [
            Igd(0.006),
            Igd(0.006),
            Igd(0.006),
            Igd(18.0),
            Igd(0.005),
            Igd(0.07),
            Violation(50.0),
        ],
        [0.006, 0.006, 0.007, 0.01, 0.005, 0.08, 0.035].map(Igd),
        [
            Igd(0.008),
            Igd(0.008),
            Igd(0.01),
            Igd(6.0),
            Igd(0.007),
            Igd(0.13),
            Violation(1.0),
        ],
        [0.006, 0.006, 0.006, 0.25, 0.005, 0.07, 0.025].map(Igd),
        // C-TAEA's authors report 0.0207 on C1-DTLZ1.
        [0.006, 0.006, 0.012, 0.012, 0.005, 0.06, 0.0212].map(Igd),
        [
            Igd(0.008),
            Igd(0.008),
            Igd(0.011),
            Igd(65.0),
            Igd(0.007),
            Igd(0.3),
            Violation(40.0),
        ],
    ];
    let mut misses = Vec::new();
    for (algorithm, bounds) in Algorithm::RIVALS.into_iter().zip(bounds) {
        let mut row = Vec::new();
        for (problem, bound) in problems.into_iter().zip(bounds) {
            let truth = problem.front();
            let runs = problem.search(algorithm);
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
    for (algorithm, (population, evaluations)) in
        Algorithm::all().flat_map(|a| [(2, 51), (7, 3), (7, 100), (30, 1)].map(|size| (a, size)))
    {
        for problem in [Zdt1, C1Dtlz1] {
            let settings = Settings {
                population,
                evaluations,
                ..Settings::default()
            };
            let mut search = Search::start(&problem, algorithm, &settings);
            while search.step() {}
            assert_eq!(search.evaluations(), evaluations);
            assert!(
                (1..=population).contains(&search.view().front.len()),
                "{algorithm}"
            );
        }
    }
}

//! The local methods on textbook problems.

use super::lbfgs::Lbfgs;
use super::{Goal, LocalSolver, Nlp, Smooth, Weigh};
use crate::numerics::linear::dot;
use crate::search::{Problem, Score};

/// Rosen and Suzuki's problem, number 43 of Hock and Schittkowski (1981). Its minimum of -44 is at
/// (0, 1, 2, -1), where the multipliers are 1, 0 and 2. Here the unit box stands for -3 to 3.
struct RosenSuzuki;

/// A sum of a multiple of each variable's square, a multiple of each variable, and a constant.
struct Quadratic {
    squares: [f64; 4],
    linear: [f64; 4],
    constant: f64,
}

/// The objective, and then the constraints. Each is divided by [`SCALE`].
const FUNCTIONS: [Quadratic; 4] = [
    Quadratic {
        squares: [1.0, 1.0, 2.0, 1.0],
        linear: [-5.0, -5.0, -21.0, 7.0],
        constant: 0.0,
    },
    Quadratic {
        squares: [1.0, 1.0, 1.0, 1.0],
        linear: [1.0, -1.0, 1.0, -1.0],
        constant: -8.0,
    },
    Quadratic {
        squares: [1.0, 2.0, 1.0, 2.0],
        linear: [-1.0, 0.0, 0.0, -1.0],
        constant: -10.0,
    },
    Quadratic {
        squares: [2.0, 1.0, 1.0, 0.0],
        linear: [2.0, -1.0, 0.0, -1.0],
        constant: -5.0,
    },
];
const SCALE: f64 = 20.0;

fn unscaled(point: &[f64]) -> [f64; 4] {
    std::array::from_fn(|i| 6.0 * point[i] - 3.0)
}

fn row_at(point: &[f64]) -> [f64; 4] {
    let x = unscaled(point);
    let squares = x.map(|x| x * x);
    FUNCTIONS.map(|f| (dot(&f.squares, &squares) + dot(&f.linear, &x) + f.constant) / SCALE)
}

impl Problem for RosenSuzuki {
    fn variables(&self) -> usize {
        4
    }

    fn objectives(&self) -> usize {
        1
    }

    fn evaluate(&self, x: &[f64]) -> Score {
        let row = row_at(x);
        Score::new(&row[..1], row[1..].iter().copied().fold(0.0, f64::max))
    }
}

impl Smooth for RosenSuzuki {
    fn measure(&self, points: &[Vec<f64>]) -> Vec<f64> {
        points.iter().flat_map(|point| row_at(point)).collect()
    }

    fn width(&self) -> usize {
        1
    }

    fn cost(&self) -> u64 {
        1
    }

    fn row_length(&self) -> usize {
        FUNCTIONS.len()
    }

    fn has_gradients(&self) -> bool {
        true
    }

    fn gradients(&self, points: &[Vec<f64>], weigh: &mut Weigh) -> Vec<Vec<f64>> {
        let mut gradients = Vec::new();
        for (place, point) in points.iter().enumerate() {
            let mut weights = [0.0; 4];
            weigh(place, &row_at(point), &mut weights);
            let x = unscaled(point);
            let partial = |i: usize| {
                let of_each = FUNCTIONS.map(|f| 2.0 * f.squares[i] * x[i] + f.linear[i]);
                6.0 * dot(&weights, &of_each) / SCALE
            };
            gradients.push((0..4).map(partial).collect());
        }
        gradients
    }

    fn facets(&self) -> Option<(usize, usize)> {
        None
    }

    fn bounds(&self, _: &[f64]) -> Vec<[f64; 2]> {
        vec![[0.0, 1.0]; 4]
    }
}

#[test]
fn both_methods_solve_rosen_and_suzukis_problem() {
    for (solver, tolerance) in [(LocalSolver::Sqp, 0.01), (LocalSolver::Multipliers, 0.1)] {
        let goal = Goal::end(0, 1);
        let nlp = Nlp::cold(&goal, &[0.5; 4]);
        let optimum = solver.solve_all(&RosenSuzuki, &[nlp]).remove(0);
        let point = optimum.x.unwrap();
        let minimum = SCALE * row_at(&point)[0];
        assert!((minimum + 44.0).abs() < tolerance, "{minimum}");
        let found = unscaled(&point)
            .into_iter()
            .chain(optimum.multipliers[1..].iter().copied());
        for (found, expected) in found.zip([0.0, 1.0, 2.0, -1.0, 1.0, 0.0, 2.0]) {
            assert!(
                (found - expected).abs() < 3.0 * tolerance,
                "{found} for {expected}"
            );
        }
    }
}

/// With exact line searches, the method ends on a quadratic in as many steps as it has variables
/// (Nocedal 1980, Math. Comp. 35, 773).
#[test]
fn l_bfgs_ends_on_a_quadratic_in_as_many_steps_as_it_has_variables() {
    let diagonal = [1.0, 3.0, 10.0, 30.0, 100.0];
    let times_hessian =
        |x: &[f64]| -> Vec<f64> { x.iter().zip(diagonal).map(|(x, d)| x * d).collect() };
    let mut x = vec![1.0; 5];
    let mut lbfgs = Lbfgs::default();
    for _ in 0..5 {
        let gradient = times_hessian(&x);
        let direction = lbfgs.direction(&gradient, &[0, 1, 2, 3, 4]);
        let length = -dot(&gradient, &direction) / dot(&direction, &times_hessian(&direction));
        let step: Vec<f64> = direction.iter().map(|part| length * part).collect();
        x = x.iter().zip(&step).map(|(x, step)| x + step).collect();
        lbfgs.learn(step.clone(), times_hessian(&step));
    }
    assert!(dot(&x, &x).sqrt() < 1e-8, "{x:?}");
}

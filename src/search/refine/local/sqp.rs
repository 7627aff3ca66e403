//! Sequential quadratic programming (SQP), as in Nocedal and Wright 2006, Numerical Optimization,
//! chapter 18.
//!
//! Each iteration solves a quadratic model of the problem for a step, shortens that until an exact
//! penalty function falls, and updates the model's Hessian. Optima lie on many limits at once, and
//! SQP lands on them exactly, which a population only comes near to.

use super::differences::{Differences, Linearization, MAX_DERIVATIVE};
use super::hessian;
use super::nlp::{LocalOptimum, Nlp};
use super::qp::{Optimum, Programme};
use super::smooth::Smooth;
use crate::numerics::linear::dot;

const MAX_ITERATIONS: usize = 60;
/// Early termination: after so many it stops, unless so many times the gain that the next step
/// promises would beat the best value known.
const LEAST_ITERATIONS: usize = 2;
const GAINS_AHEAD: f64 = 8.0;
/// From a feasible point, a gain in the scaled objective below this is not worth another step.
const TOLERANCE: f64 = 2e-6;
/// From an infeasible point, any gain beyond rounding is.
const INFEASIBLE_TOLERANCE: f64 = 1e-12;
/// Armijo's condition: a full step must bring this share of the decrease that the model predicts.
const SUFFICIENT_DECREASE: f64 = 0.05;
/// The shares of a rejected step that are tried instead, as one batch.
const BACKTRACK: [f64; 8] = [0.7, 0.45, 0.28, 0.15, 0.07, 0.025, 0.007, 0.001];
/// The penalty is exact only if each weight exceeds its multiplier. This is by how much.
const WEIGHT_FACTOR: f64 = 1.2;
/// A variable that comes this near to a bound is put on it, since the rest is rounding.
const BOUND_TOLERANCE: f64 = 1e-9;

pub fn solve(problem: &dyn Smooth, nlp: &Nlp) -> LocalOptimum {
    let mut sqp = Sqp {
        differences: Differences::new(problem, nlp.goal, nlp.start),
        to_beat: nlp.to_beat,
        incumbent: None,
        multipliers: Vec::new(),
    };
    sqp.run(nlp.start);
    LocalOptimum {
        x: sqp.incumbent.map(|best| best.x),
        multipliers: sqp.differences.multipliers_of_row(&sqp.multipliers),
        evaluations: sqp.differences.evaluations,
    }
}

struct Sqp<'a> {
    differences: Differences<'a>,
    to_beat: f64,
    /// The iterates may leave the feasible region, so the last need not be the best.
    incumbent: Option<Incumbent>,
    /// Those of the latest step.
    multipliers: Vec<f64>,
}

/// The best feasible point so far.
struct Incumbent {
    x: Vec<f64>,
    value: f64,
}

impl Sqp<'_> {
    fn run(&mut self, start: &[f64]) {
        let mut here = self.visit(start.to_vec());
        let mut hessian = hessian::initial(start.len());
        let mut merit = Merit::new(here.constraints.len());
        for iteration in 0..MAX_ITERATIONS {
            let Optimum { step, multipliers } = self.solve_model(&here, &hessian);
            merit.update_weights(&multipliers);
            self.multipliers = multipliers;
            let merit_here = merit.of(here.value, &here.constraints);
            let promised = merit_here - merit.predicted(&here, &step);
            if iteration >= LEAST_ITERATIONS && merit_here - GAINS_AHEAD * promised > self.to_beat {
                return;
            }
            let Some(next) = self.line_search(&here, &step, &merit) else {
                return;
            };
            hessian::update(&mut hessian, &here, &next, &self.multipliers);
            here = next;
            if self.differences.allowance == 0 {
                return;
            }
        }
    }

    /// Linearizes the problem at `x`, and keeps `x` if it is the best feasible point so far.
    fn visit(&mut self, x: Vec<f64>) -> Linearization {
        let point = self.differences.linearize(x);
        let is_better = self
            .incumbent
            .as_ref()
            .is_none_or(|best| point.value < best.value);
        if is_better && point.is_feasible() {
            self.incumbent = Some(Incumbent {
                x: point.x.clone(),
                value: point.value,
            });
        }
        point
    }

    /// The best step from `here` by the quadratic model.
    fn solve_model(&mut self, here: &Linearization, hessian: &[f64]) -> Optimum {
        let step_bounds: Vec<[f64; 2]> = here
            .x
            .iter()
            .zip(&self.differences.bounds)
            .map(|(x, [low, high])| [low - x, high - x])
            .collect();
        let programme = Programme {
            hessian,
            gradient: &here.gradient,
            constraints: &here.constraints,
            jacobian: &here.jacobian,
            bounds: &step_bounds,
        };
        let mut optimum = programme.solve(&mut self.differences.allowance);
        for multiplier in &mut optimum.multipliers {
            *multiplier = multiplier.min(MAX_DERIVATIVE);
        }
        optimum
    }

    /// The next iterate along `step`. There is none if the step promises too little, or if no part
    /// of it lowers the merit.
    fn line_search(
        &mut self,
        here: &Linearization,
        step: &[f64],
        merit: &Merit,
    ) -> Option<Linearization> {
        let merit_here = merit.of(here.value, &here.constraints);
        let predicted_decrease = merit_here - merit.predicted(here, step);
        let tolerance = if here.is_feasible() {
            TOLERANCE
        } else {
            INFEASIBLE_TOLERANCE
        };
        if predicted_decrease.is_nan() || predicted_decrease < tolerance {
            return None;
        }
        // The full step is usually taken, so its gradients are measured with it.
        let next = self.visit(self.moved(&here.x, step, 1.0));
        let required = merit_here - SUFFICIENT_DECREASE * predicted_decrease;
        if merit.of(next.value, &next.constraints) > required {
            return self.backtrack(here, step, merit);
        }
        Some(next)
    }

    /// The best of some shorter steps, if it is better than `here`.
    fn backtrack(
        &mut self,
        here: &Linearization,
        step: &[f64],
        merit: &Merit,
    ) -> Option<Linearization> {
        let points = BACKTRACK.map(|share| self.moved(&here.x, step, share));
        let measured = self.differences.measure(&points);
        let (best, least_merit) = points
            .into_iter()
            .enumerate()
            .map(|(i, x)| (x, merit.of(measured.value(i), measured.constraints(i))))
            .min_by(|(_, a), (_, b)| a.total_cmp(b))?;
        if least_merit < merit.of(here.value, &here.constraints) {
            Some(self.visit(best))
        } else {
            None
        }
    }

    /// `x` after the `share` of `step`, within the bounds.
    fn moved(&self, x: &[f64], step: &[f64], share: f64) -> Vec<f64> {
        let mut moved = x.to_vec();
        for (j, value) in moved.iter_mut().enumerate() {
            let [low, high] = self.differences.bounds[j];
            *value += share * step[j];
            if *value < low + BOUND_TOLERANCE {
                *value = low;
            } else if *value > high - BOUND_TOLERANCE {
                *value = high;
            }
        }
        moved
    }
}

/// The L1 exact penalty function, which weighs a gain in value against a violation.
struct Merit {
    /// One for each constraint.
    weights: Vec<f64>,
}

impl Merit {
    fn new(constraints: usize) -> Self {
        Self {
            weights: vec![0.0; constraints],
        }
    }

    /// Powell's rule: a weight rises with its multiplier at once, but falls only halfway to it.
    fn update_weights(&mut self, multipliers: &[f64]) {
        for (weight, &multiplier) in self.weights.iter_mut().zip(multipliers) {
            let halfway = f64::midpoint(*weight, multiplier);
            *weight = (WEIGHT_FACTOR * multiplier).max(halfway);
        }
    }

    fn of(&self, value: f64, constraints: &[f64]) -> f64 {
        let penalty: f64 = constraints
            .iter()
            .zip(&self.weights)
            .map(|(constraint, weight)| weight * constraint.max(0.0))
            .sum();
        value + penalty
    }

    /// The merit after `step`, were the problem linear.
    fn predicted(&self, here: &Linearization, step: &[f64]) -> f64 {
        let value = here.value + dot(&here.gradient, step);
        let constraints: Vec<f64> = here
            .constraints
            .iter()
            .zip(here.jacobian_rows())
            .map(|(constraint, row)| constraint + dot(row, step))
            .collect();
        self.of(value, &constraints)
    }
}

//! The quadratic programme behind each step, by a primal active-set method (Nocedal and Wright
//! 2006, Numerical Optimization, section 16.5).
//!
//! It minimizes d'Bd/2 + g'd within a box. The constraints c + Ad <= 0 are held by a steep
//! quadratic penalty, so there is always a solution, even from a point that is far from feasible.
//! Few variables end up off their bounds, and only those enter the linear algebra.

use crate::numerics::linear::{add_scaled, cholesky_solve};

/// The weight of the penalty. A constraint with the multiplier λ is left violated by λ over this.
const PENALTY: f64 = 1e6;
/// Added to B's diagonal. It keeps the factorization sound where B has been damped to nothing.
const REGULARIZATION: f64 = 1e-5;
/// An active constraint is released if it holds by more than this, which is beyond rounding.
const SLACK_TOLERANCE: f64 = 1e-13;
/// A variable leaves its bound if the objective falls more steeply than this into the box.
const GRADIENT_TOLERANCE: f64 = 1e-7;

pub struct Programme<'a> {
    /// B, row by row.
    pub hessian: &'a [f64],
    /// g.
    pub gradient: &'a [f64],
    /// c.
    pub constraints: &'a [f64],
    /// A, row by row.
    pub jacobian: &'a [f64],
    /// The least and the most of each variable of d. The box holds d = 0.
    pub bounds: &'a [[f64; 2]],
}

/// The solution of a programme.
pub struct Optimum {
    /// d.
    pub step: Vec<f64>,
    /// The Lagrange multiplier of each constraint.
    pub multipliers: Vec<f64>,
}

impl Programme<'_> {
    /// Its cost is taken from `allowance`. If that runs out, the step is only part of the way.
    pub fn solve(&self, allowance: &mut u64) -> Optimum {
        let mut state = ActiveSet::new(self);
        // Whether the step is the best that the present free variables and active constraints give.
        let mut is_stationary = false;
        for _ in 0..self.max_iterations() {
            *allowance = allowance.saturating_sub(state.cost_of_iteration());
            if *allowance == 0 {
                break;
            }
            state.update_penalized_gradient();
            if is_stationary {
                let released = state.release_constraint() || state.release_bound();
                if !released {
                    break;
                }
                is_stationary = false;
                continue;
            }
            state.find_newton_direction();
            let stop = state.ratio_test();
            state.advance(stop.length);
            match stop.blocking {
                Some(blocking) => state.activate(blocking),
                None => is_stationary = true,
            }
        }
        state.into_optimum()
    }

    /// Enough for each bound and constraint to come and go a few times. It ends any cycling.
    fn max_iterations(&self) -> usize {
        8 * (self.bounds.len() + self.constraints.len()) + 20
    }

    fn hessian_row(&self, variable: usize) -> &[f64] {
        let n = self.bounds.len();
        &self.hessian[variable * n..][..n]
    }

    fn jacobian_row(&self, constraint: usize) -> &[f64] {
        let n = self.bounds.len();
        &self.jacobian[constraint * n..][..n]
    }
}

/// Where a move along the Newton direction ends.
struct Stop {
    /// The share of the full move.
    length: f64,
    blocking: Option<Blocking>,
}

/// What cuts a move short.
#[derive(Clone, Copy)]
enum Blocking {
    /// The variable at `place` among the free ones meets its bound at `value`.
    Bound {
        place: usize,
        value: f64,
    },
    Constraint(usize),
}

/// The state of the method. It also holds the buffers that each iteration fills afresh.
struct ActiveSet<'a> {
    programme: &'a Programme<'a>,
    /// d.
    step: Vec<f64>,
    /// c + Ad.
    residuals: Vec<f64>,
    /// g + Bd.
    gradient: Vec<f64>,
    /// The variables that are not held on a bound.
    free: Vec<usize>,
    /// Whether the penalty of each constraint applies.
    active: Vec<bool>,
    /// The gradient with that of the active penalties.
    penalized_gradient: Vec<f64>,
    /// The Hessian with that of the active penalties, in the free variables.
    reduced_hessian: Vec<f64>,
    /// The Newton direction, in the free variables.
    direction: Vec<f64>,
    /// How fast each residual changes along the direction.
    rates: Vec<f64>,
}

impl<'a> ActiveSet<'a> {
    /// Starts at d = 0, with the violated constraints active.
    fn new(programme: &'a Programme<'a>) -> Self {
        let n = programme.bounds.len();
        let is_inside = |&j: &usize| {
            let [low, high] = programme.bounds[j];
            low < 0.0 && high > 0.0
        };
        Self {
            programme,
            step: vec![0.0; n],
            residuals: programme.constraints.to_vec(),
            gradient: programme.gradient.to_vec(),
            free: (0..n).filter(is_inside).collect(),
            active: programme
                .constraints
                .iter()
                .map(|&value| value > 0.0)
                .collect(),
            penalized_gradient: vec![0.0; n],
            reduced_hessian: Vec::new(),
            direction: Vec::new(),
            rates: vec![0.0; programme.constraints.len()],
        }
    }

    /// In the unit of a simulation's cost, from a rough count of the operations.
    fn cost_of_iteration(&self) -> u64 {
        const OPERATIONS_PER_UNIT: u64 = 24;
        let variables = self.step.len();
        let constraints = self.residuals.len();
        let free = self.free.len();
        let active = self.active.iter().filter(|&&is_active| is_active).count();
        // Each free variable has a row to assemble and to factorize, and a part in the move.
        let row = free * (free / 3 + active + 6) / 2;
        let part_in_move = 3 * constraints + variables;
        let operations = free * (row + part_in_move) + active * variables;
        operations as u64 / OPERATIONS_PER_UNIT
    }

    fn update_penalized_gradient(&mut self) {
        self.penalized_gradient.copy_from_slice(&self.gradient);
        for i in 0..self.active.len() {
            if self.active[i] {
                let multiplier = PENALTY * self.residuals[i];
                let row = self.programme.jacobian_row(i);
                add_scaled(&mut self.penalized_gradient, multiplier, row);
            }
        }
    }

    /// Releases the active constraint with the most slack. Returns false if none has any.
    fn release_constraint(&mut self) -> bool {
        let slackest = (0..self.active.len())
            .filter(|&i| self.active[i] && self.residuals[i] < -SLACK_TOLERANCE)
            .min_by(|&a, &b| self.residuals[a].total_cmp(&self.residuals[b]));
        let Some(constraint) = slackest else {
            return false;
        };
        self.active[constraint] = false;
        true
    }

    /// Frees the variable that gains most by leaving its bound. Returns false if none gains.
    fn release_bound(&mut self) -> bool {
        let steepness = |j: usize| self.penalized_gradient[j].abs();
        let steepest = (0..self.step.len())
            .filter(|&j| self.gains_by_leaving_bound(j))
            .max_by(|&a, &b| steepness(a).total_cmp(&steepness(b)));
        let Some(variable) = steepest else {
            return false;
        };
        self.free.push(variable);
        true
    }

    fn gains_by_leaving_bound(&self, j: usize) -> bool {
        let [low, high] = self.programme.bounds[j];
        let derivative = self.penalized_gradient[j];
        let would_rise = self.step[j] == low && derivative < -GRADIENT_TOLERANCE;
        let would_fall = self.step[j] == high && derivative > GRADIENT_TOLERANCE;
        low < high && (would_rise || would_fall) && !self.free.contains(&j)
    }

    fn find_newton_direction(&mut self) {
        self.direction.clear();
        self.direction
            .extend(self.free.iter().map(|&j| -self.penalized_gradient[j]));
        self.assemble_reduced_hessian();
        cholesky_solve(
            &mut self.reduced_hessian,
            &mut self.direction,
            REGULARIZATION,
        );
        for (i, rate) in self.rates.iter_mut().enumerate() {
            let row = self.programme.jacobian_row(i);
            let components = self.free.iter().zip(&self.direction);
            *rate = components.map(|(&j, component)| row[j] * component).sum();
        }
    }

    /// Only the lower triangle is complete, which is all that the factorization reads.
    fn assemble_reduced_hessian(&mut self) {
        let size = self.free.len();
        let matrix = &mut self.reduced_hessian;
        matrix.clear();
        for (place, &j) in self.free.iter().enumerate() {
            let row = self.programme.hessian_row(j);
            matrix.extend(self.free.iter().map(|&k| row[k]));
            matrix[place * size + place] += REGULARIZATION;
        }
        // An active constraint with the gradient a adds PENALTY aa'.
        let mut reduced_row = Vec::with_capacity(size);
        for i in (0..self.active.len()).filter(|&i| self.active[i]) {
            let row = self.programme.jacobian_row(i);
            reduced_row.clear();
            reduced_row.extend(self.free.iter().map(|&j| row[j]));
            for (place, &derivative) in reduced_row.iter().enumerate() {
                if derivative != 0.0 {
                    let up_to_diagonal = &mut matrix[place * size..][..=place];
                    add_scaled(up_to_diagonal, PENALTY * derivative, &reduced_row);
                }
            }
        }
    }

    /// How far the step can move before it meets a bound or an inactive constraint.
    fn ratio_test(&self) -> Stop {
        let mut length = 1.0;
        let mut blocking = None;
        for (place, (&j, &component)) in self.free.iter().zip(&self.direction).enumerate() {
            let [low, high] = self.programme.bounds[j];
            let value = if component > 0.0 { high } else { low };
            let distance = value - self.step[j];
            if (component * length).abs() > distance.abs() {
                length = (distance / component).max(0.0);
                blocking = Some(Blocking::Bound { place, value });
            }
        }
        for (i, (&residual, &rate)) in self.residuals.iter().zip(&self.rates).enumerate() {
            if !self.active[i] && rate > 0.0 && residual + length * rate > 0.0 {
                length = (-residual / rate).max(0.0);
                blocking = Some(Blocking::Constraint(i));
            }
        }
        Stop { length, blocking }
    }

    fn advance(&mut self, length: f64) {
        for (&j, component) in self.free.iter().zip(&self.direction) {
            let change = length * component;
            self.step[j] += change;
            add_scaled(&mut self.gradient, change, self.programme.hessian_row(j));
            self.gradient[j] += change * REGULARIZATION;
        }
        add_scaled(&mut self.residuals, length, &self.rates);
    }

    fn activate(&mut self, blocking: Blocking) {
        match blocking {
            Blocking::Bound { place, value } => {
                let variable = self.free.swap_remove(place);
                self.step[variable] = value;
            }
            Blocking::Constraint(constraint) => self.active[constraint] = true,
        }
    }

    fn into_optimum(self) -> Optimum {
        let multipliers = self
            .residuals
            .iter()
            .map(|residual| PENALTY * residual.max(0.0))
            .collect();
        Optimum {
            step: self.step,
            multipliers,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Optimum, Programme};

    /// The point nearest to (2, 2, -1) with x + y <= 1, y <= 0.25 and z >= 0 is (0.75, 0.25, 0).
    #[test]
    fn a_worked_example_with_bounds_and_constraints() {
        let programme = Programme {
            hessian: &[1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0],
            gradient: &[-2.0, -2.0, 1.0],
            constraints: &[-1.0, 0.5],
            jacobian: &[1.0, 1.0, 0.0, -1.0, 0.0, 0.0],
            bounds: &[[0.0, 5.0], [-1.0, 0.25], [0.0, 5.0]],
        };
        let Optimum { step, multipliers } = programme.solve(&mut 1_000_000);
        for (found, expected) in step.iter().zip([0.75, 0.25, 0.0]) {
            assert!((found - expected).abs() < 1e-4, "{step:?}");
        }
        for (found, expected) in multipliers.iter().zip([1.25, 0.0]) {
            assert!((found - expected).abs() < 1e-4, "{multipliers:?}");
        }
    }
}

//! A goal's value and constraints at the iterates of SQP, and their gradients by forward differences.
//!
//! A point and all its small moves make one batch, which fills the problem's SIMD lanes and serves
//! every objective and limit alike.

use super::goal::Goal;
use super::lagrangian::MARGIN;
use super::smooth::Smooth;

/// A derivative or a multiplier beyond this comes from a jump or from having no feasible step, and
/// says nothing of curvature.
pub const MAX_DERIVATIVE: f64 = 1e3;
/// The step of a finite difference.
const DIFFERENCE: f64 = 1e-7;
/// The most that one programme may cost, in the unit of [`Smooth::cost`]. Without it, SQP on
/// hundreds of variables would take minutes.
const ALLOWANCE: u64 = 125_000_000;

/// The goal's value and constraints at one point, and their gradients.
pub struct Linearization {
    pub x: Vec<f64>,
    pub value: f64,
    pub constraints: Vec<f64>,
    pub gradient: Vec<f64>,
    /// One row for each constraint.
    pub jacobian: Vec<f64>,
}

impl Linearization {
    /// Whether the constraints hold without their margin.
    pub fn is_feasible(&self) -> bool {
        self.constraints.iter().all(|&value| value <= MARGIN)
    }

    pub fn jacobian_rows(&self) -> impl Iterator<Item = &[f64]> {
        self.jacobian.chunks(self.x.len())
    }
}

/// The goal's value and constraints at each point of a batch.
pub struct Measurements {
    values: Vec<f64>,
    /// One row for each point.
    constraints: Vec<f64>,
}

impl Measurements {
    pub fn value(&self, point: usize) -> f64 {
        self.values[point]
    }

    pub fn constraints(&self, point: usize) -> &[f64] {
        let count = self.constraints.len() / self.values.len();
        &self.constraints[point * count..][..count]
    }
}

/// A small move of one variable.
struct Increment {
    variable: usize,
    step: f64,
}

/// Measures points for one programme, and counts what that costs.
pub struct Differences<'a> {
    problem: &'a dyn Smooth,
    goal: &'a Goal,
    /// The most that each value of a row may be.
    caps: Vec<f64>,
    /// The box around the start in which the problem is smooth.
    pub bounds: Vec<[f64; 2]>,
    /// The cost that it may still run up.
    pub allowance: u64,
    pub evaluations: u64,
}

impl<'a> Differences<'a> {
    pub fn new(problem: &'a dyn Smooth, goal: &'a Goal, start: &[f64]) -> Self {
        Self {
            problem,
            goal,
            caps: goal.caps_of_row(problem),
            bounds: problem.bounds(start),
            allowance: ALLOWANCE,
            evaluations: 0,
        }
    }

    /// From one for each constraint, one for each value of a row.
    pub fn multipliers_of_row(&self, multipliers: &[f64]) -> Vec<f64> {
        let mut remaining = multipliers.iter().copied();
        let of_value = |cap: &f64| {
            cap.is_finite()
                .then(|| remaining.next())
                .flatten()
                .unwrap_or(0.0)
        };
        self.caps.iter().map(of_value).collect()
    }

    pub fn measure(&mut self, points: &[Vec<f64>]) -> Measurements {
        let rows = self.problem.measure(points);
        self.charge(points.len() as u64);
        let mut values = Vec::with_capacity(points.len());
        let mut constraints = Vec::with_capacity(rows.len());
        for row in rows.chunks(rows.len() / points.len()) {
            values.push(self.goal.value(&row[..self.goal.caps.len()]));
            let capped = row
                .iter()
                .zip(&self.caps)
                .filter(|(_, cap)| cap.is_finite());
            constraints.extend(capped.map(|(value, cap)| value - cap + MARGIN));
        }
        Measurements {
            values,
            constraints,
        }
    }

    fn charge(&mut self, points: u64) {
        let cost = points * self.problem.cost();
        self.evaluations += points;
        self.allowance = self.allowance.saturating_sub(cost);
    }

    /// Measures `x` and, in the same batch, a small move of each variable.
    pub fn linearize(&mut self, x: Vec<f64>) -> Linearization {
        let increments = self.increments(&x);
        let mut points = Vec::with_capacity(1 + increments.len());
        points.push(x.clone());
        for increment in &increments {
            let mut moved = x.clone();
            moved[increment.variable] += increment.step;
            points.push(moved);
        }
        let measured = self.measure(&points);

        let n = x.len();
        let value = measured.value(0);
        let constraints = measured.constraints(0).to_vec();
        let mut gradient = vec![0.0; n];
        let mut jacobian = vec![0.0; constraints.len() * n];
        for (point, &Increment { variable, step }) in (1..).zip(&increments) {
            gradient[variable] = quotient(value, measured.value(point), step);
            for (i, &moved) in measured.constraints(point).iter().enumerate() {
                jacobian[i * n + variable] = quotient(constraints[i], moved, step);
            }
        }
        Linearization {
            x,
            value,
            constraints,
            gradient,
            jacobian,
        }
    }

    /// One for each variable that can move: forward, or backward at its upper bound.
    fn increments(&self, x: &[f64]) -> Vec<Increment> {
        let mut increments = Vec::with_capacity(x.len());
        for (variable, &[low, high]) in self.bounds.iter().enumerate() {
            if low < high {
                let fits = x[variable] + DIFFERENCE <= high;
                let step = if fits { DIFFERENCE } else { -DIFFERENCE };
                increments.push(Increment { variable, step });
            }
        }
        increments
    }
}

fn quotient(before: f64, after: f64, step: f64) -> f64 {
    ((after - before) / step).clamp(-MAX_DERIVATIVE, MAX_DERIVATIVE)
}

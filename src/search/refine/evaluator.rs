//! A goal's value and constraints at the points of one descent by SQP, and their slopes.
//!
//! Slopes are forward differences. A point and all its small moves make one batch, which fills the
//! problem's SIMD lanes and serves every objective and limit alike.

use super::goal::Goal;
use super::lagrangian::MARGIN;
use super::smooth::Smooth;

/// A slope or a multiplier beyond this comes from a jump or from having no feasible step, and says
/// nothing of curvature.
pub const MAX_SLOPE: f64 = 1e3;
/// The step of a finite difference.
const DIFFERENCE: f64 = 1e-7;
/// The most work for one descent, in about nanoseconds. It is counted, not timed, so that results
/// repeat.
const ALLOWANCE: u64 = 1_000_000_000;
/// The work of handling one variable of a point, and one value that is measured.
const WORK_PER_VARIABLE: u64 = 3;
const WORK_PER_VALUE: u64 = 15;

/// About how many nanoseconds it takes to measure one point.
pub fn work_per_point(problem: &dyn Smooth) -> u64 {
    let handling = WORK_PER_VARIABLE * problem.variables() as u64;
    problem.effort() + handling + WORK_PER_VALUE * problem.row_length() as u64
}

/// The goal's value and constraints at one point, and their slopes.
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
struct Difference {
    variable: usize,
    step: f64,
}

/// Measures points for one descent, and counts what that costs.
pub struct Evaluator<'a> {
    problem: &'a dyn Smooth,
    goal: &'a Goal,
    /// The most that each value of a row may be.
    caps: Vec<f64>,
    /// The box around the start in which the problem is smooth.
    pub bounds: Vec<[f64; 2]>,
    /// The work that is left.
    pub allowance: u64,
    pub evaluations: u64,
}

impl<'a> Evaluator<'a> {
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
        let work = points * work_per_point(self.problem);
        self.evaluations += points;
        self.allowance = self.allowance.saturating_sub(work);
    }

    /// Measures `x` and, in the same batch, a small move of each variable.
    pub fn linearize(&mut self, x: Vec<f64>) -> Linearization {
        let differences = self.differences(&x);
        let mut points = Vec::with_capacity(1 + differences.len());
        points.push(x.clone());
        for difference in &differences {
            let mut moved = x.clone();
            moved[difference.variable] += difference.step;
            points.push(moved);
        }
        let measured = self.measure(&points);

        let n = x.len();
        let value = measured.value(0);
        let constraints = measured.constraints(0).to_vec();
        let mut gradient = vec![0.0; n];
        let mut jacobian = vec![0.0; constraints.len() * n];
        for (point, &Difference { variable, step }) in (1..).zip(&differences) {
            gradient[variable] = slope(value, measured.value(point), step);
            for (i, &moved) in measured.constraints(point).iter().enumerate() {
                jacobian[i * n + variable] = slope(constraints[i], moved, step);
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
    fn differences(&self, x: &[f64]) -> Vec<Difference> {
        let mut differences = Vec::with_capacity(x.len());
        for (variable, &[low, high]) in self.bounds.iter().enumerate() {
            if low < high {
                let fits = x[variable] + DIFFERENCE <= high;
                let step = if fits { DIFFERENCE } else { -DIFFERENCE };
                differences.push(Difference { variable, step });
            }
        }
        differences
    }
}

fn slope(before: f64, after: f64, step: f64) -> f64 {
    ((after - before) / step).clamp(-MAX_SLOPE, MAX_SLOPE)
}

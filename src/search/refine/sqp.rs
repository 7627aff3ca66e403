//! Sequential quadratic programming from one start: damped BFGS, an exact penalty, and batched differences.

use super::Smooth;
use super::qp::{Programme, add_scaled, dot};
use crate::search::Objectives;

const MAX_ITERATIONS: usize = 60;
/// The most work for one descent, in about nanoseconds. It is counted, not timed, so that results repeat.
const ALLOWANCE: u64 = 1_000_000_000;
/// Steps aim this far inside the constraints, so that they end up on the right side of them.
const MARGIN: f64 = 2e-5;
/// A gain in the scaled objective below this is not worth another step.
const TOLERANCE: f64 = 2e-6;
const DIFFERENCE: f64 = 1e-7;
/// A slope or a multiplier beyond this comes from a jump or from having no feasible step, and says nothing of curvature.
const STEEPEST: f64 = 1e3;
const FIRST_CURVATURE: f64 = 0.03;
/// The shares of a rejected step that are tried instead, as one batch.
const BACKTRACK: [f64; 8] = [0.7, 0.45, 0.28, 0.15, 0.07, 0.025, 0.007, 0.001];

/// Minimize one objective, with a cap on any of the others.
#[derive(Clone, Debug, PartialEq)]
pub struct Goal {
    pub objective: usize,
    /// Infinite where there is none.
    pub caps: Objectives,
}

impl Goal {
    /// One end of the front: no caps.
    pub fn end(objective: usize, objectives: usize) -> Self {
        Self {
            objective,
            caps: Objectives::from_elem(f64::INFINITY, objectives),
        }
    }

    /// The other objectives count a little, so that of two equal points the one that dominates wins.
    pub fn value(&self, objectives: &[f64]) -> f64 {
        objectives[self.objective] + 1e-4 * objectives.iter().sum::<f64>()
    }

    pub fn admits(&self, objectives: &[f64]) -> bool {
        objectives
            .iter()
            .zip(&self.caps)
            .all(|(value, cap)| value <= cap)
    }
}

/// The goal's value and constraints at one point, and their slopes.
#[derive(Default)]
struct Local {
    x: Vec<f64>,
    value: f64,
    constraints: Vec<f64>,
    gradient: Vec<f64>,
    /// One row for each constraint.
    normals: Vec<f64>,
}

struct Descent<'a> {
    problem: &'a dyn Smooth,
    goal: &'a Goal,
    bounds: Vec<[f64; 2]>,
    evaluations: u64,
    allowance: u64,
    /// The best feasible point so far, and its value.
    best: Option<(f64, Vec<f64>)>,
}

/// What a descent cost.
#[derive(Clone, Copy, Default)]
pub struct Cost {
    pub evaluations: u64,
    pub work: u64,
}

/// The best feasible point met on the way down from `start`.
pub fn descend(problem: &dyn Smooth, goal: &Goal, start: &[f64]) -> (Option<Vec<f64>>, Cost) {
    let mut descent = Descent {
        problem,
        goal,
        bounds: problem.bounds(start),
        evaluations: 0,
        allowance: ALLOWANCE,
        best: None,
    };
    descent.run(start);
    (
        descent.best.map(|best| best.1),
        Cost {
            evaluations: descent.evaluations,
            work: ALLOWANCE - descent.allowance,
        },
    )
}

impl Descent<'_> {
    fn run(&mut self, start: &[f64]) {
        let n = start.len();
        let mut here = self.explore(start.to_vec());
        let mut curvature = vec![0.0; n * n];
        curvature
            .iter_mut()
            .step_by(n + 1)
            .for_each(|diagonal| *diagonal = FIRST_CURVATURE);
        let mut weights = vec![0.0; here.constraints.len()];

        for _ in 0..MAX_ITERATIONS {
            let room: Vec<[f64; 2]> = self
                .bounds
                .iter()
                .zip(&here.x)
                .map(|(ends, x)| ends.map(|end| end - x))
                .collect();
            let (gradient, values, normals) = (&here.gradient, &here.constraints, &here.normals);
            let (step, mut multipliers) = Programme {
                curvature: &curvature,
                gradient,
                values,
                normals,
                room: &room,
            }
            .solve(&mut self.allowance);
            for (weight, multiplier) in weights.iter_mut().zip(&mut multipliers) {
                *multiplier = multiplier.min(STEEPEST);
                *weight = (1.2 * *multiplier).max(f64::midpoint(*weight, *multiplier));
            }
            let merit = |value: f64, constraints: &[f64]| {
                value
                    + constraints
                        .iter()
                        .zip(&weights)
                        .map(|(c, w)| w * c.max(0.0))
                        .sum::<f64>()
            };
            let after: Vec<f64> = values
                .iter()
                .zip(normals.chunks(n))
                .map(|(value, normal)| value + dot(normal, &step))
                .collect();
            let now = merit(here.value, values);
            let promised = now - merit(here.value + dot(gradient, &step), &after);
            let feasible = values.iter().all(|&value| value <= MARGIN);
            if promised.is_nan() || promised < if feasible { TOLERANCE } else { 1e-12 } {
                return;
            }

            let mut next = self.explore(self.moved(&here.x, &step, 1.0));
            if merit(next.value, &next.constraints) > now - 0.05 * promised {
                let points = BACKTRACK.map(|share| self.moved(&here.x, &step, share));
                let rows = self.measure(&points);
                let merits = rows
                    .chunks(rows.len() / points.len())
                    .map(|row| merit(row[0], &row[1..]));
                match merits.zip(points).min_by(|a, b| a.0.total_cmp(&b.0)) {
                    Some((merit, x)) if merit < now => next = self.explore(x),
                    _ => return,
                }
            }
            learn(&mut curvature, &here, &next, &multipliers);
            here = next;
            if self.allowance == 0 {
                return;
            }
        }
    }

    /// A variable that comes within rounding of a bound is put on it.
    fn moved(&self, x: &[f64], step: &[f64], share: f64) -> Vec<f64> {
        let moved = |((x, step), &[low, high]): ((&f64, &f64), &[f64; 2])| match x + share * step {
            x if x < low + 1e-9 => low,
            x if x > high - 1e-9 => high,
            x => x,
        };
        x.iter().zip(step).zip(&self.bounds).map(moved).collect()
    }

    /// For each point, a row of the goal's value and then its constraints.
    fn measure(&mut self, points: &[Vec<f64>]) -> Vec<f64> {
        self.evaluations += points.len() as u64;
        let measured = self.problem.measure(points);
        let work = points.len() as u64 * (self.problem.effort() + 3 * self.bounds.len() as u64)
            + 15 * measured.len() as u64;
        self.allowance = self.allowance.saturating_sub(work);
        let mut rows = Vec::with_capacity(measured.len());
        for row in measured.chunks(measured.len() / points.len()) {
            let (objectives, limits) = row.split_at(self.goal.caps.len());
            let (faceted, count) = self.problem.facets().unwrap_or((usize::MAX, 0));
            let (facets, limits) = limits.split_at(count);
            let capped = objectives
                .iter()
                .enumerate()
                .filter(|&(m, _)| m != faceted)
                .chain(facets.iter().map(|facet| (faceted, facet)));
            let over_caps = capped
                .filter(|&(m, _)| self.goal.caps[m].is_finite())
                .map(|(m, value)| value - self.goal.caps[m]);
            rows.push(self.goal.value(objectives));
            rows.extend(
                over_caps
                    .chain(limits.iter().copied())
                    .map(|excess| excess + MARGIN),
            );
        }
        rows
    }

    /// Measures `x` and, in the same batch, a small move of each variable.
    fn explore(&mut self, x: Vec<f64>) -> Local {
        let n = x.len();
        let nudge = |j: usize| {
            if x[j] + DIFFERENCE <= self.bounds[j][1] {
                DIFFERENCE
            } else {
                -DIFFERENCE
            }
        };
        let nudges: Vec<(usize, f64)> = (0..n)
            .filter(|&j| self.bounds[j][0] < self.bounds[j][1])
            .map(|j| (j, nudge(j)))
            .collect();
        let mut points = vec![x.clone(); nudges.len() + 1];
        points[1..]
            .iter_mut()
            .zip(&nudges)
            .for_each(|(point, &(j, nudge))| point[j] += nudge);
        let rows = self.measure(&points);
        let (base, nudged) = rows.split_at(rows.len() / points.len());
        let mut slopes = vec![0.0; base.len() * n];
        for (row, &(j, nudge)) in nudged.chunks(base.len()).zip(&nudges) {
            for i in 0..base.len() {
                slopes[i * n + j] = ((row[i] - base[i]) / nudge).clamp(-STEEPEST, STEEPEST);
            }
        }
        if base[1..].iter().all(|&value| value <= MARGIN)
            && self.best.as_ref().is_none_or(|best| base[0] < best.0)
        {
            self.best = Some((base[0], x.clone()));
        }
        Local {
            x,
            value: base[0],
            constraints: base[1..].to_vec(),
            normals: slopes.split_off(n),
            gradient: slopes,
        }
    }
}

/// The BFGS update with Powell's damping, which keeps the curvature positive where the problem's is not.
fn learn(curvature: &mut [f64], from: &Local, to: &Local, multipliers: &[f64]) {
    let n = from.x.len();
    let step: Vec<f64> =
        to.x.iter()
            .zip(&from.x)
            .map(|(to, from)| to - from)
            .collect();
    let mut change = vec![0.0; n];
    for (sign, local) in [(1.0, to), (-1.0, from)] {
        add_scaled(&mut change, sign, &local.gradient);
        for (multiplier, normal) in multipliers
            .iter()
            .zip(local.normals.chunks(n))
            .filter(|pair| *pair.0 > 0.0)
        {
            add_scaled(&mut change, sign * multiplier, normal);
        }
    }
    let expected: Vec<f64> = curvature.chunks(n).map(|row| dot(row, &step)).collect();
    let (assumed, seen) = (dot(&step, &expected), dot(&step, &change));
    if assumed < 1e-18
        || multipliers
            .iter()
            .chain(&change)
            .any(|value| value.abs() >= 0.5 * STEEPEST)
    {
        return;
    }
    if seen < 0.2 * assumed {
        let share = 0.8 * assumed / (assumed - seen);
        change
            .iter_mut()
            .zip(&expected)
            .for_each(|(change, expected)| *change = share * *change + (1.0 - share) * expected);
    }
    let seen = dot(&step, &change);
    for (j, row) in curvature.chunks_mut(n).enumerate() {
        add_scaled(row, change[j] / seen, &change);
        add_scaled(row, -expected[j] / assumed, &expected);
    }
}

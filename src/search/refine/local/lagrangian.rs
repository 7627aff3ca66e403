//! The augmented Lagrangian of a goal: one smooth function whose minimum, at the right
//! multipliers, is the goal's optimum within its constraints.

use super::goal::Goal;
use super::smooth::Smooth;

/// Added to every constraint, so that steps aim inside it and end up on the right side.
pub const MARGIN: f64 = 2e-5;
/// The penalty parameter of a cap and of a limit, before anything is known of what they cost.
const CAP_PENALTY: f64 = 10.0;
const LIMIT_PENALTY: f64 = 0.3;
/// A constraint that cannot be met would raise its multiplier without end.
const MAX_MULTIPLIER: f64 = 1e3;

pub struct Lagrangian<'a> {
    goal: &'a Goal,
    /// The most that each value of a row may be.
    pub caps: Vec<f64>,
    /// For each value of a row, what loosening its constraint would gain.
    pub multipliers: Vec<f64>,
    /// The values before this are objectives and facets.
    first_limit: usize,
    /// A constraint's penalty parameter grows by so many times its multiplier, which suits each to
    /// its own scale.
    penalty_per_multiplier: f64,
}

impl<'a> Lagrangian<'a> {
    /// `multipliers` are those of a nearby optimum, or none.
    pub fn new(
        problem: &dyn Smooth,
        goal: &'a Goal,
        multipliers: &[f64],
        penalty_per_multiplier: f64,
    ) -> Self {
        let caps = goal.caps_of_row(problem);
        let mut multipliers = multipliers.to_vec();
        multipliers.resize(caps.len(), 0.0);
        for (multiplier, cap) in multipliers.iter_mut().zip(&caps) {
            if cap.is_infinite() {
                *multiplier = 0.0;
            }
        }
        Self {
            goal,
            caps,
            multipliers,
            first_limit: problem.objectives() + problem.facets().map_or(0, |(_, count)| count),
            penalty_per_multiplier,
        }
    }

    /// The goal's own value in a row.
    pub fn objective(&self, row: &[f64]) -> f64 {
        self.goal.value(&row[..self.goal.caps.len()])
    }

    /// How far one value is past its cap, with the margin.
    pub fn excess(&self, row: &[f64], place: usize) -> f64 {
        row[place] - self.caps[place] + MARGIN
    }

    pub fn is_feasible(&self, row: &[f64]) -> bool {
        row.iter().zip(&self.caps).all(|(value, cap)| value <= cap)
    }

    /// What the constraint at `place` adds for an excess, and the derivative of that.
    pub fn penalty(&self, place: usize, multiplier: f64, excess: f64) -> (f64, f64) {
        let base = if place < self.first_limit {
            CAP_PENALTY
        } else {
            LIMIT_PENALTY
        };
        let parameter = base + self.penalty_per_multiplier * multiplier;
        let derivative = (multiplier + parameter * excess).max(0.0);
        let penalty = (derivative * derivative - multiplier * multiplier) / (2.0 * parameter);
        (penalty, derivative)
    }

    /// Its value in a row. `gradient` gets its derivative by each value of that.
    pub fn value(&self, row: &[f64], gradient: &mut [f64]) -> f64 {
        let mut value = self.objective(row);
        for (place, &multiplier) in self.multipliers.iter().enumerate() {
            let (penalty, derivative) = self.penalty(place, multiplier, self.excess(row, place));
            value += penalty;
            gradient[place] = derivative;
        }
        self.goal.add_gradient(gradient);
        value
    }

    /// The update of Hestenes and Powell, at a row near the minimum.
    pub fn update_multipliers(&mut self, row: &[f64]) {
        for place in 0..row.len() {
            let (_, derivative) =
                self.penalty(place, self.multipliers[place], self.excess(row, place));
            self.multipliers[place] = derivative.min(MAX_MULTIPLIER);
        }
    }
}

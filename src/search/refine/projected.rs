//! One descent among many variables, by the method of multipliers.
//!
//! It minimizes the augmented Lagrangian by quasi-Newton steps that are projected onto the bounds,
//! and updates the multipliers every few steps. That needs one gradient for each step, however many
//! the constraints are. It nears the limits from outside, so it ends with a few steps back in.
//!
//! A descent does not measure points itself. It says which it wants next, so that many can share
//! the problem's lanes.

use super::job::{Descended, Errand};
use super::lagrangian::Lagrangian;
use super::lbfgs::Curvature;
use super::linear::dot;
use super::smooth::Smooth;

const STIFFENING: f64 = 6.0;
/// Trials between two updates of the multipliers.
const TRIALS_PER_UPDATE: usize = 8;
/// After so many trials, it gives up unless this multiple of its latest gain would win.
const LEAST_TRIALS: usize = 24;
const HOPE: f64 = 25.0;
/// Armijo's condition: a step must bring this share of the decrease that its slope promises.
const SUFFICIENT_DECREASE: f64 = 1e-4;
/// After so many steps in a row that did not, the curvature is forgotten.
const MAX_REJECTIONS: usize = 4;
/// It has arrived when the goal changes by less than this between two updates, and no constraint
/// is further off than the other.
const SETTLED_VALUE: f64 = 1e-5;
const SETTLED_EXCESS: f64 = 1e-3;
/// The most steps back into the limits. Each aims this much further in than the one before.
const MAX_REPAIRS: usize = 16;
const REPAIR_DEPTH: f64 = 1.5;
const FIRST_DEPTH: f64 = 3e-5;

/// A point that has been measured.
struct Visit {
    x: Vec<f64>,
    row: Vec<f64>,
    value: f64,
    gradient: Vec<f64>,
}

enum Phase {
    /// The trial is where the descent stands, under new multipliers.
    Orienting,
    Stepping(Step),
    /// With the number of repairs so far.
    Repairing(usize),
}

struct Step {
    from: Visit,
    direction: Vec<f64>,
    share: f64,
    rejections: usize,
}

pub struct Descent<'a> {
    /// The point that it wants measured next.
    pub trial: Vec<f64>,
    /// That point's row and value, between [`Descent::weigh`] and [`Descent::advance`].
    row: Vec<f64>,
    value: f64,
    lagrangian: Lagrangian<'a>,
    bounds: Vec<[f64; 2]>,
    curvature: Curvature,
    phase: Phase,
    trials: usize,
    most_trials: usize,
    trials_at_update: usize,
    objective_at_update: f64,
    /// The augmented Lagrangian just after that update.
    value_at_update: f64,
    to_beat: f64,
    /// The best feasible point so far, with the goal's value.
    best: Option<(Vec<f64>, f64)>,
}

impl<'a> Descent<'a> {
    pub fn new(problem: &dyn Smooth, errand: &Errand<'a>) -> Self {
        let Errand { job, goal, to_beat } = *errand;
        Self {
            trial: job.start.to_vec(),
            row: Vec::new(),
            value: 0.0,
            lagrangian: Lagrangian::new(problem, goal, &job.multipliers, STIFFENING),
            bounds: problem.bounds(&job.start),
            curvature: Curvature::default(),
            phase: Phase::Orienting,
            trials: 0,
            most_trials: job.care.trials(),
            trials_at_update: 0,
            objective_at_update: f64::INFINITY,
            value_at_update: f64::INFINITY,
            to_beat,
            best: None,
        }
    }

    /// Takes the trial's row, and says what each of its values counts for in the gradient.
    pub fn weigh(&mut self, row: &[f64], weights: &mut [f64]) {
        self.row = row.to_vec();
        let objective = self.lagrangian.objective(row);
        let is_best = self.best.as_ref().is_none_or(|(_, best)| objective < *best);
        if is_best && objective.is_finite() && self.lagrangian.is_feasible(row) {
            self.best = Some((self.trial.clone(), objective));
        }
        let Phase::Repairing(repairs) = self.phase else {
            self.value = self.lagrangian.value(row, weights);
            return;
        };
        let depth = FIRST_DEPTH * REPAIR_DEPTH.powi(repairs as i32);
        for (place, weight) in weights.iter_mut().enumerate() {
            *weight = (self.lagrangian.excess(row, place) + depth).max(0.0);
        }
        self.value = dot(weights, weights);
    }

    /// Takes that gradient, and chooses the next trial. False once there is none.
    pub fn advance(&mut self, gradient: Vec<f64>) -> bool {
        self.trials += 1;
        let visit = Visit {
            x: std::mem::take(&mut self.trial),
            row: std::mem::take(&mut self.row),
            value: self.value,
            gradient,
        };
        match std::mem::replace(&mut self.phase, Phase::Orienting) {
            Phase::Orienting if !visit.value.is_finite() => return false,
            Phase::Orienting => {
                self.value_at_update = visit.value;
                self.step_from(visit);
            }
            Phase::Stepping(step) if self.is_hopeless(&step.from) => return false,
            Phase::Stepping(step) => self.judge(step, visit),
            Phase::Repairing(repairs) => return self.repair(&visit, repairs),
        }
        true
    }

    pub fn finish(self) -> Descended {
        Descended {
            best: self.best,
            multipliers: self.lagrangian.multipliers,
            evaluations: self.trials as u64,
        }
    }

    fn is_update_due(&self) -> bool {
        self.trials >= self.trials_at_update + TRIALS_PER_UPDATE
    }

    /// It is judged when an update is due, by what the steps since the last have gained.
    fn is_hopeless(&self, here: &Visit) -> bool {
        let gain = self.value_at_update - here.value;
        let hoped_for = here.value - HOPE * gain;
        self.is_update_due() && self.trials > LEAST_TRIALS && hoped_for > self.to_beat
    }

    /// The variables that the gradient does not press against a bound.
    fn free(&self, at: &Visit) -> Vec<usize> {
        let is_free = |&place: &usize| {
            let [low, high] = self.bounds[place];
            let slope = at.gradient[place];
            (at.x[place] > low || slope < 0.0) && (at.x[place] < high || slope > 0.0) && low < high
        };
        (0..at.x.len()).filter(is_free).collect()
    }

    fn moved(&self, x: &[f64], direction: &[f64], share: f64) -> Vec<f64> {
        let moved = |place: usize| {
            let [low, high] = self.bounds[place];
            (x[place] + share * direction[place]).max(low).min(high)
        };
        (0..x.len()).map(moved).collect()
    }

    fn step_from(&mut self, from: Visit) {
        let direction = self.curvature.direction(&from.gradient, &self.free(&from));
        self.try_step(Step {
            from,
            direction,
            share: 1.0,
            rejections: 0,
        });
    }

    fn try_step(&mut self, step: Step) {
        self.trial = self.moved(&step.from.x, &step.direction, step.share);
        self.phase = Phase::Stepping(step);
    }

    fn judge(&mut self, mut step: Step, visit: Visit) {
        let moved = difference(&visit.x, &step.from.x);
        let promised = dot(&step.from.gradient, &moved).min(0.0);
        let gained = visit.value - step.from.value;
        if gained <= SUFFICIENT_DECREASE * promised {
            self.curvature
                .learn(moved, difference(&visit.gradient, &step.from.gradient));
            if self.is_update_due() || gained == 0.0 {
                self.update(visit);
            } else {
                self.step_from(visit);
            }
        } else if step.rejections < MAX_REJECTIONS {
            // To the minimum of the parabola through both ends.
            let shortening = 0.5 * promised / (promised - gained);
            step.share *= if shortening > 0.1 {
                shortening.min(0.5)
            } else {
                0.1
            };
            step.rejections += 1;
            self.try_step(step);
        } else {
            self.curvature.forget();
            self.update(step.from);
        }
    }

    /// Updates the multipliers, and goes on or else turns to repairing.
    fn update(&mut self, here: Visit) {
        let lagrangian = &mut self.lagrangian;
        lagrangian.update_multipliers(&here.row);
        let objective = lagrangian.objective(&here.row);
        let is_met = |place: usize| lagrangian.excess(&here.row, place) < SETTLED_EXCESS;
        let has_arrived = (objective - self.objective_at_update).abs() < SETTLED_VALUE
            && (0..here.row.len()).all(is_met);
        if has_arrived || self.trials >= self.most_trials {
            self.phase = Phase::Repairing(0);
        }
        self.objective_at_update = objective;
        self.trials_at_update = self.trials;
        self.trial = here.x;
    }

    /// Polyak's step: as far as would end the violation, were all constraints linear and alike.
    fn repair(&mut self, visit: &Visit, repairs: usize) -> bool {
        let mut direction = vec![0.0; visit.x.len()];
        for place in self.free(visit) {
            direction[place] = -visit.gradient[place];
        }
        let share = visit.value / dot(&direction, &direction);
        if self.lagrangian.is_feasible(&visit.row) || repairs == MAX_REPAIRS || !share.is_finite() {
            return false;
        }
        self.trial = self.moved(&visit.x, &direction, share);
        self.phase = Phase::Repairing(repairs + 1);
        true
    }
}

fn difference(to: &[f64], from: &[f64]) -> Vec<f64> {
    to.iter().zip(from).map(|(to, from)| to - from).collect()
}

//! The method of multipliers (Hestenes 1969; Nocedal and Wright 2006, Numerical Optimization,
//! chapter 17), for many variables.
//!
//! It minimizes the augmented Lagrangian by L-BFGS steps that are projected onto the bounds, and
//! updates the multipliers every few steps. That needs one gradient for each step, however many the
//! constraints are. It nears the limits from outside, so it ends with a few steps back in.
//!
//! It does not measure points itself. It says which it wants next, so that many programmes can
//! share the problem's SIMD lanes.

use super::lagrangian::Lagrangian;
use super::lbfgs::Lbfgs;
use super::nlp::{LocalOptimum, Nlp};
use super::smooth::Smooth;
use crate::numerics::linear::dot;

/// A constraint's penalty parameter grows by so many times its multiplier.
const PENALTY_PER_MULTIPLIER: f64 = 6.0;
/// The iteration budget: from a start with multipliers, and from one without.
const WARM_TRIALS: usize = 60;
const COLD_TRIALS: usize = 120;
/// Trials between two updates of the multipliers.
const TRIALS_PER_UPDATE: usize = 8;
/// Early termination: after so many trials it stops, unless the gain since the last update, made
/// so many times again, would beat the best value known.
const LEAST_TRIALS: usize = 24;
const GAINS_AHEAD: f64 = 25.0;
/// Armijo's condition: a step must bring this share of the decrease that its gradient promises.
const SUFFICIENT_DECREASE: f64 = 1e-4;
/// After so many steps in a row that did not, the curvature is forgotten.
const MAX_REJECTIONS: usize = 4;
/// It has converged when the goal changes by less than the first between two updates, and no
/// constraint is broken by more than the second.
const SETTLED_VALUE: f64 = 1e-5;
const SETTLED_EXCESS: f64 = 1e-3;
/// The most steps back into the limits. Each aims this much further in than the one before.
const MAX_REPAIRS: usize = 16;
const REPAIR_DEPTH: f64 = 1.5;
const FIRST_DEPTH: f64 = 3e-5;

/// A point that has been measured.
struct Iterate {
    x: Vec<f64>,
    row: Vec<f64>,
    value: f64,
    gradient: Vec<f64>,
}

enum Phase {
    /// The trial is where the method stands, under new multipliers.
    Restarting,
    Stepping(Step),
    /// With the number of repairs so far.
    Repairing(usize),
}

struct Step {
    from: Iterate,
    direction: Vec<f64>,
    share: f64,
    rejections: usize,
}

pub struct MultiplierMethod<'a> {
    /// The point that it wants measured next.
    pub trial: Vec<f64>,
    /// That point's row and value, between [`MultiplierMethod::weigh`] and [`MultiplierMethod::advance`].
    row: Vec<f64>,
    value: f64,
    lagrangian: Lagrangian<'a>,
    bounds: Vec<[f64; 2]>,
    lbfgs: Lbfgs,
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

impl<'a> MultiplierMethod<'a> {
    pub fn new(problem: &dyn Smooth, nlp: &Nlp<'a>) -> Self {
        Self {
            trial: nlp.start.to_vec(),
            row: Vec::new(),
            value: 0.0,
            lagrangian: Lagrangian::new(problem, nlp.goal, nlp.multipliers, PENALTY_PER_MULTIPLIER),
            bounds: problem.bounds(nlp.start),
            lbfgs: Lbfgs::default(),
            phase: Phase::Restarting,
            trials: 0,
            most_trials: if nlp.multipliers.is_empty() {
                COLD_TRIALS
            } else {
                WARM_TRIALS
            },
            trials_at_update: 0,
            objective_at_update: f64::INFINITY,
            value_at_update: f64::INFINITY,
            to_beat: nlp.to_beat,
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
        let iterate = Iterate {
            x: std::mem::take(&mut self.trial),
            row: std::mem::take(&mut self.row),
            value: self.value,
            gradient,
        };
        match std::mem::replace(&mut self.phase, Phase::Restarting) {
            Phase::Restarting if !iterate.value.is_finite() => return false,
            Phase::Restarting => {
                self.value_at_update = iterate.value;
                self.step_from(iterate);
            }
            Phase::Stepping(step) if self.should_stop_early(&step.from) => return false,
            Phase::Stepping(step) => self.accept_or_shorten(step, iterate),
            Phase::Repairing(repairs) => return self.repair(&iterate, repairs),
        }
        true
    }

    pub fn finish(self) -> LocalOptimum {
        LocalOptimum {
            x: self.best.map(|(x, _)| x),
            multipliers: self.lagrangian.multipliers,
            evaluations: self.trials as u64,
        }
    }

    fn is_update_due(&self) -> bool {
        self.trials >= self.trials_at_update + TRIALS_PER_UPDATE
    }

    /// It is judged when an update is due, by what the steps since the last have gained.
    fn should_stop_early(&self, here: &Iterate) -> bool {
        let gain = self.value_at_update - here.value;
        let extrapolated = here.value - GAINS_AHEAD * gain;
        self.is_update_due() && self.trials > LEAST_TRIALS && extrapolated > self.to_beat
    }

    /// The variables that the gradient does not press against a bound.
    fn free(&self, at: &Iterate) -> Vec<usize> {
        let is_free = |&place: &usize| {
            let [low, high] = self.bounds[place];
            let derivative = at.gradient[place];
            (at.x[place] > low || derivative < 0.0)
                && (at.x[place] < high || derivative > 0.0)
                && low < high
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

    fn step_from(&mut self, from: Iterate) {
        let direction = self.lbfgs.direction(&from.gradient, &self.free(&from));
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

    fn accept_or_shorten(&mut self, mut step: Step, iterate: Iterate) {
        let moved = difference(&iterate.x, &step.from.x);
        let promised = dot(&step.from.gradient, &moved).min(0.0);
        let gained = iterate.value - step.from.value;
        if gained <= SUFFICIENT_DECREASE * promised {
            self.lbfgs
                .learn(moved, difference(&iterate.gradient, &step.from.gradient));
            if self.is_update_due() || gained == 0.0 {
                self.update(iterate);
            } else {
                self.step_from(iterate);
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
            self.lbfgs.forget();
            self.update(step.from);
        }
    }

    /// Updates the multipliers, and goes on or else turns to repairing.
    fn update(&mut self, here: Iterate) {
        let lagrangian = &mut self.lagrangian;
        lagrangian.update_multipliers(&here.row);
        let objective = lagrangian.objective(&here.row);
        let is_met = |place: usize| lagrangian.excess(&here.row, place) < SETTLED_EXCESS;
        let has_converged = (objective - self.objective_at_update).abs() < SETTLED_VALUE
            && (0..here.row.len()).all(is_met);
        if has_converged || self.trials >= self.most_trials {
            self.phase = Phase::Repairing(0);
        }
        self.objective_at_update = objective;
        self.trials_at_update = self.trials;
        self.trial = here.x;
    }

    /// Polyak's step: as far as would end the violation, were all constraints linear and alike.
    fn repair(&mut self, iterate: &Iterate, repairs: usize) -> bool {
        let mut direction = vec![0.0; iterate.x.len()];
        for place in self.free(iterate) {
            direction[place] = -iterate.gradient[place];
        }
        let share = iterate.value / dot(&direction, &direction);
        if self.lagrangian.is_feasible(&iterate.row) || repairs == MAX_REPAIRS || !share.is_finite()
        {
            return false;
        }
        self.trial = self.moved(&iterate.x, &direction, share);
        self.phase = Phase::Repairing(repairs + 1);
        true
    }
}

fn difference(to: &[f64], from: &[f64]) -> Vec<f64> {
    to.iter().zip(from).map(|(to, from)| to - from).collect()
}

//! Steps one patient through time, by Dormand and Prince's method with exact concentrations.
//!
//! A trough of the marrow within a step is found by false position on the marrow's growth. The
//! step's ends bracket it, and the growth is nearly linear between them, so a few tries suffice.

use std::array::from_fn;

use super::equations::Equations;
use super::state::{ByDrug, ByKind, State};
use crate::model::Infusion;
use crate::model::paper::parameters::{MAX_DRUGS, Parameters};
use crate::model::paper::runge_kutta;
use crate::model::paper::steps::Segment;
use crate::numerics::dormand_prince::{LAST_STAGE, NODES, STAGES, WEIGHTS};

/// A marrow of exactly zero could never recover.
const MIN_MARROW: f64 = 1e-250;
/// Near a trough the count is flat, so its time need not be exact.
const TROUGH_TRIES: usize = 3;

/// The concentrations at each stage of a step.
type Stages = [ByDrug; STAGES];

pub struct Simulation<'a> {
    parameters: &'a Parameters,
    infusions: &'a [Infusion],
    equations: Equations<'a>,
    /// False once only the marrow matters.
    pub follows_tumor: bool,
    pub state: State,
}

impl<'a> Simulation<'a> {
    pub fn new(parameters: &'a Parameters, infusions: &'a [Infusion]) -> Self {
        Self {
            parameters,
            infusions,
            equations: Equations::new(parameters),
            follows_tumor: true,
            state: State::initial(parameters),
        }
    }

    pub fn enter(&mut self, segment: &Segment) {
        self.state.time = segment.start;
        let running = segment.running.iter().map(|&index| self.infusions[index]);
        self.equations.set_running(running);
    }

    pub fn marrow_has_stopped_falling(&self) -> bool {
        self.marrow_growth(&self.state) >= 0.0
    }

    pub fn step(&mut self, h: f64) {
        self.state = self.state_after(h);
    }

    /// Takes one step, and returns the state within it at which the marrow is lowest.
    pub fn step_and_find_lowest(&mut self, h: f64) -> State {
        let next = self.state_after(h);
        let has_trough = self.marrow_growth(&self.state) < 0.0 && self.marrow_growth(&next) > 0.0;
        let lowest = if has_trough {
            self.trough_before(&next)
        } else {
            next
        };
        self.state = next;
        lowest
    }

    /// False position between now, when the marrow falls, and `next`, when it rises.
    fn trough_before(&self, next: &State) -> State {
        let mut falling = self.state;
        let mut rising = *next;
        let mut lowest = *next;
        for _ in 0..TROUGH_TRIES {
            let fall = self.marrow_growth(&falling);
            let share = fall / (fall - self.marrow_growth(&rising));
            let time = falling.time + share * (rising.time - falling.time);
            let tried = self.state_after(time - self.state.time);
            if self.marrow_growth(&tried) < 0.0 {
                falling = tried;
            } else {
                rising = tried;
            }
            lowest.keep_lower_marrow(&tried);
        }
        lowest
    }

    fn marrow_growth(&self, state: &State) -> f64 {
        self.equations
            .marrow_growth(state.marrow, &state.concentration)
    }

    /// The state one step of length `h` from now. The marrow and the tumor do not depend on each
    /// other, so each takes the step alone.
    fn state_after(&self, h: f64) -> State {
        let now = &self.state.concentration;
        let mut stages = [*now; STAGES];
        for stage in 1..STAGES {
            stages[stage] = self.equations.concentration_after(now, NODES[stage] * h);
        }

        let mut next = self.state;
        next.time += h;
        next.concentration = stages[LAST_STAGE];
        self.advance_marrow(&mut next, h, &stages);
        for (weight, concentration) in WEIGHTS[LAST_STAGE].iter().zip(&stages) {
            for i in 0..MAX_DRUGS {
                next.exposure[i] += h * weight * concentration[i];
            }
        }
        if self.follows_tumor {
            match self.parameters.drugs.len() {
                1 => self.advance_tumor::<2>(&mut next, h, &stages),
                2 => self.advance_tumor::<4>(&mut next, h, &stages),
                _ => self.advance_tumor::<8>(&mut next, h, &stages),
            }
        }
        next
    }

    fn advance_marrow(&self, state: &mut State, h: f64, stages: &Stages) {
        let derivative_at = |stage: usize, &[[count, _damage]]: &[[f64; 2]; 1]| {
            let growth = self.equations.marrow_growth(count, &stages[stage]);
            let deficit = self.parameters.marrow.capacity - count;
            [[growth * count, deficit]]
        };
        let [[count, damage]] = runge_kutta::step([[state.marrow, state.damage]], h, derivative_at);
        state.marrow = count.max(MIN_MARROW);
        state.damage = damage;
    }

    fn advance_tumor<const CLONES: usize>(&self, state: &mut State, h: f64, stages: &Stages) {
        let derivative_at = |stage: usize, cells: &[ByKind; CLONES]| {
            self.equations.tumor_derivative(cells, &stages[stage])
        };
        let before = from_fn(|clone| state.clones[clone]);
        let after = runge_kutta::step(before, h, derivative_at);
        state.clones[..CLONES].copy_from_slice(&after);
    }
}

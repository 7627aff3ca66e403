//! Trying a method on a scenario's doses, to learn the sizes of the states and the steps it takes.
//!
//! A model's units are arbitrary, so an absolute tolerance can only come from the solution itself.

use super::compiler::program::Program;
use super::compiler::writer::Integrator;
use super::request::{Accuracy, Request};
use super::simulation::{Setting, Simulation};
use super::solver_state::SolverState;
use super::system::equations::System;
use super::timeline::Timeline;
use crate::model::equations::specification::Specification;
use crate::model::equations::tape::{LANES, Row};

/// The shares of the largest doses that are tried.
const LEVELS: [f64; 4] = [1.0, 0.5, 0.2, 0.05];
/// The tolerance at which sizes are found, and the one at which steps are counted.
const ROUGH: f64 = 1e-3;
const USUAL: f64 = 1e-5;
/// The shortest step, as a share of the time simulated. Until the sizes are known, no step from a
/// state of exactly zero can meet a relative tolerance, so the first ones are taken on trust.
const SHORTEST_WHILE_ROUGH: f64 = 1e-6;
const SHORTEST: f64 = 1e-11;
/// A state that starts at zero is an amount, which stops mattering far below its peak. One that
/// does not is a population, which can grow back from any size.
const FLOOR_OF_AMOUNT: f64 = 1e-3;
const FLOOR_OF_POPULATION: f64 = 1e-15;
/// An implicit step also factorizes a matrix, and so costs about so many explicit ones.
const IMPLICIT_STEP: f64 = 2.0;
/// For a state that never moved.
const UNKNOWN_SIZE: f64 = 1e-6;

/// A program, with what its trial showed.
#[derive(Debug)]
pub struct Piloted {
    pub program: Program,
    /// The rows of the floors, with the value of each.
    floors: Vec<(usize, f64)>,
    /// The most steps of any lane that got through, at the usual tolerance.
    pub steps: Option<f64>,
}

/// A state or a curve whose size is being found.
struct Gauge {
    value: usize,
    floor: usize,
    share: f64,
    /// Whether its error is controlled meanwhile.
    is_controlled: bool,
    peak: Row,
}

/// The tolerance and the limits on steps of one simulation.
pub struct Control {
    pub tolerance: f64,
    pub most_steps: f64,
    pub first_time_constants: f64,
}

impl Control {
    /// A first step of more than three time constants could miss a peak of the drug altogether.
    pub fn careful(tolerance: f64, most_steps: f64) -> Self {
        Self {
            tolerance,
            most_steps,
            first_time_constants: 3.0,
        }
    }
}

impl Piloted {
    pub fn new(
        specification: &Specification,
        system: &System,
        integrator: Integrator,
        timeline: &Timeline,
        most_steps: f64,
    ) -> Self {
        let mut piloted = Self {
            program: Program::new(system, integrator, &specification.typical),
            floors: Vec::new(),
            steps: None,
        };
        let Some(bound) = piloted.program.bind(
            std::slice::from_ref(&specification.typical),
            &specification.history.epochs,
        ) else {
            return piloted;
        };
        let at_levels =
            |amount: f64| std::array::from_fn(|lane| amount * LEVELS[lane % LEVELS.len()]);
        let amounts: Vec<[f64; LANES]> = timeline
            .slots
            .iter()
            .map(|slot| at_levels(slot.amount))
            .collect();
        let setting = Setting {
            specification,
            system,
            bound: &bound,
            request: Request::new(timeline, &amounts, Accuracy::Fast(USUAL)),
        };

        piloted.floors = piloted.find_floors(setting, most_steps);
        let control = Control::careful(USUAL, most_steps);
        let solution = piloted.simulation(setting, None, &control).run(&mut |_| {});
        let through = (0..LANES).filter(|&lane| !solution.has_stopped(lane));
        piloted.steps = through.map(|lane| solution.steps[lane]).reduce(f64::max);
        piloted
    }

    /// The steps of one simulation, with an implicit one counted as the explicit ones that it
    /// costs. Infinite if none got through.
    pub fn weighted_steps(&self) -> f64 {
        let weight = match self.program.integrator {
            Integrator::Explicit => 1.0,
            Integrator::Implicit => IMPLICIT_STEP,
        };
        self.steps.map_or(f64::INFINITY, |steps| weight * steps)
    }

    /// From where an earlier simulation stood, or else from the start.
    pub fn simulation<'a>(
        &'a self,
        setting: Setting<'a>,
        earlier: Option<&SolverState>,
        control: &Control,
    ) -> Simulation<'a> {
        let at_start = || SolverState::at_start(setting.system, setting.bound.memory.clone());
        let mut solver_state = earlier.map_or_else(at_start, SolverState::clone);
        let shortest_step = SHORTEST * setting.system.duration;
        self.set_control(&mut solver_state.memory, control, shortest_step);
        for &(row, floor) in &self.floors {
            solver_state.memory[row] = Row::splat(floor);
        }
        Simulation::new(setting, &self.program, solver_state)
    }

    fn set_control(&self, memory: &mut [Row], control: &Control, shortest_step: f64) {
        let rows = &self.program.rows;
        memory[rows.strictness] = Row::splat(control.tolerance.powi(-2));
        memory[rows.most_steps] = Row::splat(control.most_steps);
        memory[rows.first_time_constants] = Row::splat(control.first_time_constants);
        memory[rows.shortest_step] = Row::splat(shortest_step);
    }

    fn gauges(&self, memory: &[Row]) -> Vec<Gauge> {
        let rows = &self.program.rows;
        let states = rows.integrated.iter().map(|state| {
            let initial = memory[state.value][0].abs();
            Gauge {
                value: state.value,
                floor: state.floor,
                share: if initial == 0.0 {
                    FLOOR_OF_AMOUNT
                } else {
                    FLOOR_OF_POPULATION
                },
                is_controlled: true,
                peak: Row::splat(initial),
            }
        });
        let curves = rows.curves.iter().map(|curve| Gauge {
            value: curve.value,
            floor: curve.floor,
            share: FLOOR_OF_AMOUNT,
            is_controlled: false,
            peak: Row::ZERO,
        });
        states.chain(curves).collect()
    }

    /// Simulates roughly, with floors that follow the peaks so far. The floors that stay follow the
    /// lowest of the lanes' peaks.
    fn find_floors(&self, setting: Setting, most_steps: f64) -> Vec<(usize, f64)> {
        let system = setting.system;
        let mut memory = setting.bound.memory.clone();
        let control = Control::careful(ROUGH, most_steps);
        self.set_control(
            &mut memory,
            &control,
            SHORTEST_WHILE_ROUGH * system.duration,
        );
        let mut gauges = self.gauges(&memory);
        let mut follow_peaks = |memory: &mut [Row]| {
            for gauge in &mut gauges {
                gauge.follow(memory);
            }
        };
        follow_peaks(&mut memory);
        Simulation::new(
            setting,
            &self.program,
            SolverState::at_start(system, memory),
        )
        .run(&mut follow_peaks);
        gauges
            .iter()
            .map(|gauge| (gauge.floor, gauge.share * gauge.size()))
            .collect()
    }
}

impl Gauge {
    fn follow(&mut self, memory: &mut [Row]) {
        self.peak = Row::from_fn(|lane| self.peak[lane].max(memory[self.value][lane].abs()));
        memory[self.floor] = if self.is_controlled {
            Row::from_fn(|lane| (self.share * self.peak[lane]).max(f64::MIN_POSITIVE))
        } else {
            Row::splat(f64::INFINITY)
        };
    }

    fn size(&self) -> f64 {
        let peaks = self.peak.iter().copied().filter(|peak| peak.is_normal());
        peaks.reduce(f64::min).unwrap_or(UNKNOWN_SIZE)
    }
}

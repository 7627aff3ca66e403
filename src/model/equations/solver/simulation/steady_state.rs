//! The state just before a dose that has been given endlessly at a fixed interval.
//!
//! That interval is simulated over and over, until the states at its end no longer change. This
//! needs no closed form, and so serves any model, with any lag or infusion.

use super::Simulation;
use crate::model::equations::graph::Symbol;
use crate::model::equations::solver::dosing::{Arrival, Delivery};
use crate::model::equations::solver::failure::Failure;
use crate::model::equations::solver::solver_state::SolverState;
use crate::model::equations::tape::{LANES, Row};
use crate::model::{Inflow, SteadyState};

/// Enough for a half-life of a hundred intervals.
const MAX_INTERVALS: usize = 4000;
/// What is still to change must be below this share of the solver's tolerance.
const SHARE_OF_TOLERANCE: f64 = 0.01;
/// A state counts as no smaller than this share of the largest, since an empty one is only noise.
const LEAST_SIZE: f64 = 1e-9;

/// How far one lane has come.
#[derive(Clone, Default)]
struct Approach {
    states: Vec<f64>,
    /// The doses that are on their way in. A long lag or infusion piles them up at first.
    deliveries: Option<usize>,
    /// The largest relative change of a state in the latest interval.
    change: Option<f64>,
}

impl Approach {
    /// Takes in the end of another interval, and says whether the states have settled.
    fn has_settled(&mut self, states: Vec<f64>, deliveries: usize, tolerance: f64) -> bool {
        let least = LEAST_SIZE
            * states
                .iter()
                .fold(f64::MIN_POSITIVE, |most, state| state.abs().max(most));
        let changes = states
            .iter()
            .zip(&self.states)
            .map(|(now, before)| (now - before).abs() / now.abs().max(least));
        let change = changes.fold(0.0, f64::max);
        let is_comparable = self.deliveries.replace(deliveries) == Some(deliveries);
        self.states = states;
        let before = std::mem::replace(&mut self.change, is_comparable.then_some(change));
        match before {
            // Changes that shrink by a steady ratio add up to a geometric series.
            Some(before) if change < before => {
                change / (1.0 - change / before) <= SHARE_OF_TOLERANCE * tolerance
            }
            Some(_) => change <= tolerance,
            None => false,
        }
    }
}

impl Simulation<'_> {
    /// Leaves every lane at the time of `dose`, which is still to be given.
    pub(super) fn reach_steady_state(&mut self, dose: Arrival, steady_state: SteadyState) {
        // The doses before the data count in no measure, and have no gradient.
        let accumulators = std::mem::take(&mut self.solver_state.accumulators);
        let journal = self.journal.take();
        self.take_in_earlier_doses(dose.time);
        let before = self.solver_state.clone();
        self.reset();
        let at_reset = self.solver_state.memory.clone();
        self.repeat_until_settled(dose, steady_state.interval);
        let rows = &self.program.rows;
        // What nothing depends on, such as an area under a curve, may grow without end.
        let settles = |state: usize| {
            self.system
                .settling
                .iter()
                .any(|&(settling, _)| settling == state)
        };
        for integrated in rows
            .integrated
            .iter()
            .filter(|integrated| !settles(integrated.state))
        {
            self.solver_state.memory[integrated.value] = at_reset[integrated.value];
        }
        if steady_state.adds {
            self.superpose(&before, dose.time);
        }
        self.solver_state.accumulators = accumulators;
        self.journal = journal;
    }

    /// Those of the same turn, so that they are in the states.
    fn take_in_earlier_doses(&mut self, time: f64) {
        self.solver_state.memory[self.program.rows.entering] = Row::splat(1.0);
        self.take_events(&Row::splat(time));
        self.enter();
    }

    fn repeat_until_settled(&mut self, dose: Arrival, interval: f64) {
        let rows = &self.program.rows;
        let steps = self.solver_state.memory[rows.steps];
        let tolerance = self.solver_state.memory[rows.strictness][0].sqrt().recip();
        let mut approaches = vec![Approach::default(); LANES];
        let mut unsettled: Vec<usize> = (0..LANES).collect();
        for _ in 0..MAX_INTERVALS {
            unsettled.retain(|&lane| self.solver_state.failures[lane].is_none());
            if unsettled.is_empty() {
                break;
            }
            self.simulate_interval(&unsettled, dose, interval);
            self.solver_state.memory[rows.steps] = steps;
            unsettled.retain(|&lane| {
                let states = self
                    .system
                    .settling
                    .iter()
                    .map(|&(_, probe)| self.probe(probe, lane));
                let deliveries = self.solver_state.deliveries[lane].count();
                !approaches[lane].has_settled(states.collect(), deliveries, tolerance)
            });
        }
        let day = self.specification.day_of(dose.time);
        for lane in unsettled {
            self.fail(lane, Failure::NoSteadyState { day });
        }
    }

    /// Takes `lanes` back by one interval, gives them the dose, and solves up to its time again.
    fn simulate_interval(&mut self, lanes: &[usize], dose: Arrival, interval: f64) {
        let is_constant = interval == 0.0;
        let length = if is_constant {
            self.system.duration
        } else {
            interval
        };
        let earlier = Arrival {
            time: dose.time - length,
            ..dose
        };
        let mut entering = Row::ZERO;
        for &lane in lanes {
            entering[lane] = 1.0;
            self.rewind(lane, length);
            if is_constant {
                self.infuse(lane, &earlier, length);
            } else {
                self.give(lane, earlier);
            }
        }
        self.solver_state.memory[self.program.rows.entering] = entering;
        self.take_events(&Row::splat(earlier.time));
        self.enter();
        self.reach(&Row::splat(dose.time), &mut |_| {});
        self.program.probe.run(&mut self.solver_state.memory);
    }

    fn rewind(&mut self, lane: usize, length: f64) {
        let rows = &self.program.rows;
        let memory = &mut self.solver_state.memory;
        memory[rows.time][lane] -= length;
        for &(symbol, row) in &rows.history {
            if matches!(symbol, Symbol::FirstDose(_) | Symbol::LastDose(_)) {
                memory[row][lane] -= length;
            }
        }
        self.solver_state.deliveries[lane].bring_forward(length);
    }

    /// A constant infusion has no amount, so neither a lag nor a bioavailability applies.
    fn infuse(&mut self, lane: usize, dose: &Arrival, length: f64) {
        let modelled = self.system.routes[dose.drug].modelled_rate;
        let rate = match dose.inflow {
            Inflow::Rate(rate) => rate,
            _ => modelled.map_or(f64::NAN, |probe| self.probe(probe, lane)),
        };
        let infusion = Delivery {
            drug: dose.drug,
            start: dose.time,
            duration: length,
            available: rate * length,
        };
        self.solver_state.deliveries[lane].running.push(infusion);
        self.set_rates(lane, dose.time + self.nearness);
    }

    /// Adds the amounts and the doses on their way in that there were `before`.
    fn superpose(&mut self, before: &SolverState, time: f64) {
        let rows = &self.program.rows;
        let mut of_states: Vec<usize> = rows.modes.iter().map(|mode| mode.value).collect();
        let states = self.specification.definition.states.len();
        let integrated = rows
            .integrated
            .iter()
            .filter(|integrated| integrated.state < states);
        of_states.extend(integrated.map(|integrated| integrated.value));
        let memory = &mut self.solver_state.memory;
        for row in of_states {
            memory[row] = Row::from_fn(|lane| memory[row][lane] + before.memory[row][lane]);
        }
        for (deliveries, earlier) in self
            .solver_state
            .deliveries
            .iter_mut()
            .zip(&before.deliveries)
        {
            deliveries.waiting.extend_from_slice(&earlier.waiting);
            deliveries.running.extend_from_slice(&earlier.running);
        }
        for lane in 0..LANES {
            self.set_rates(lane, time + self.nearness);
        }
    }
}

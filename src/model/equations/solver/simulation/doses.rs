//! Giving doses, and taking them in when their lags end.

use super::Simulation;
use crate::model::Inflow;
use crate::model::equations::graph::Symbol;
use crate::model::equations::solver::dosing::{Arrival, Delivery, is_possible};
use crate::model::equations::solver::failure::Failure;
use crate::model::equations::solver::timeline::Stop;
use crate::model::equations::tape::{LANES, Row};

impl Simulation<'_> {
    /// Gives the stop's doses, and makes ready for the steps that follow.
    pub(super) fn leave(&mut self, stop: &Stop) {
        self.give_past_doses(stop);
        for lane in 0..LANES {
            for dose in &stop.chosen {
                let amount = self.request.amounts[dose.slot][lane];
                self.give_chosen(lane, stop.time, dose.drug, amount, dose.slot);
            }
        }
        self.solver_state.memory[self.program.rows.entering] = Row::splat(1.0);
        self.take_events(&Row::splat(stop.time));
        self.enter();
    }

    pub(super) fn give_past_doses(&mut self, stop: &Stop) {
        for dose in &stop.given {
            let arrival = Arrival {
                drug: dose.drug,
                time: stop.time,
                amount: dose.model_amount,
                inflow: dose.inflow,
                slot: None,
            };
            if let Some(steady_state) = dose.steady_state {
                self.reach_steady_state(arrival, steady_state);
            }
            for lane in 0..LANES {
                self.give(lane, arrival);
            }
        }
    }

    /// `amount` is in the drug's unit. Only a journal needs the `slot`.
    pub(super) fn give_chosen(
        &mut self,
        lane: usize,
        time: f64,
        drug: usize,
        amount: f64,
        slot: usize,
    ) {
        let per = self.probe(self.system.routes[drug].per, lane);
        let arrival = Arrival {
            drug,
            time,
            amount: amount * per,
            inflow: Inflow::Usual,
            slot: Some((slot, per)),
        };
        self.give(lane, arrival);
    }

    pub(super) fn probe(&self, place: usize, lane: usize) -> f64 {
        self.solver_state.memory[self.program.probe.results[place]][lane]
    }

    /// Adds the lag to its time.
    pub(super) fn give(&mut self, lane: usize, mut arrival: Arrival) {
        // A dose of nothing has a gradient too, for which its moments must be in the journal.
        let is_idle = arrival.amount == 0.0 && self.journal.is_none();
        if is_idle || self.solver_state.failures[lane].is_some() {
            return;
        }
        if arrival.amount > 0.0 {
            self.begin_occasion(lane, arrival.time);
        }
        let lag = self.probe(self.system.routes[arrival.drug].lag, lane);
        if !is_possible(lag) {
            self.refuse(lane, &arrival);
            return;
        }
        arrival.time += lag;
        if self.specification.definition.lags_end_first && lag > 4.0 * self.nearness {
            arrival.time -= 2.0 * self.nearness;
        }
        self.solver_state.deliveries[lane].waiting.push(arrival);
    }

    /// If a dose at `time` is the first of a cycle to come.
    fn begin_occasion(&mut self, lane: usize, time: f64) {
        let Some(cycles) = self.specification.cycles else {
            return;
        };
        let rows = &self.program.rows;
        let row_of = |wanted: Symbol| rows.history.iter().find(|&&(symbol, _)| symbol == wanted);
        let (Some(&(_, occasion)), Some(&(_, next))) =
            (row_of(Symbol::Occasion), row_of(Symbol::NextOccasion))
        else {
            return;
        };
        let memory = &mut self.solver_state.memory;
        if time + self.nearness
            < self
                .specification
                .time_of(cycles.first_day)
                .max(memory[next][lane])
        {
            return;
        }
        memory[occasion][lane] = memory[occasion][lane] % cycles.count as f64 + 1.0;
        memory[next][lane] = time + cycles.gap * self.specification.units_per_day;
        memory[rows.at_discontinuity][lane] = 1.0;
        self.program.settle.run(memory);
        self.program.probe.run(memory);
    }

    fn refuse(&mut self, lane: usize, arrival: &Arrival) {
        let day = self.specification.day_of(arrival.time);
        self.fail(
            lane,
            Failure::BadDose {
                day,
                drug: arrival.drug,
            },
        );
    }

    /// Starts and ends all that is due in the lanes that are entering, each at its time.
    pub(super) fn take_events(&mut self, times: &Row) {
        let entering = self.solver_state.memory[self.program.rows.entering];
        for lane in (0..LANES).filter(|&lane| entering[lane] != 0.0) {
            let due = times[lane] + self.nearness;
            if self.solver_state.deliveries[lane].next_event() > due {
                continue;
            }
            while let Some(arrival) = self.solver_state.deliveries[lane].take_arrival(due) {
                self.remember(lane, &arrival, times[lane]);
                self.deliver(lane, &arrival);
            }
            self.set_rates(lane, due);
        }
    }

    fn remember(&mut self, lane: usize, arrival: &Arrival, time: f64) {
        if arrival.amount == 0.0 {
            return;
        }
        let rows = &self.program.rows;
        let memory = &mut self.solver_state.memory;
        memory[rows.at_discontinuity][lane] = 1.0;
        let Some(state) = self.system.routes[arrival.drug].state else {
            return;
        };
        for &(symbol, row) in &rows.history {
            let known = &mut memory[row][lane];
            *known = remembered(symbol, *known, state, time, arrival.amount);
        }
    }

    /// As in rxode2, `f()`, `dur()` and `rate()` count this dose as the latest.
    fn deliver(&mut self, lane: usize, arrival: &Arrival) {
        let program = self.program;
        if self.system.has_varying_route(arrival.drug) {
            program.settle.run(&mut self.solver_state.memory);
            program.probe.run(&mut self.solver_state.memory);
        }
        let route = &self.system.routes[arrival.drug];
        let probe = |place: usize| self.probe(place, lane);
        let bioavailability = probe(route.bioavailability);
        let Some(delivery) = Delivery::of(arrival, route, self.nearness, probe) else {
            self.refuse(lane, arrival);
            return;
        };
        if let (Some(journal), Some((slot, per))) = (&mut self.journal, arrival.slot) {
            journal.note_dose(program, lane, slot, &delivery, per * bioavailability);
        }
        if route.state.is_none() {
            // A covariate has one value, so a dose ends the one before.
            self.solver_state.deliveries[lane]
                .running
                .retain(|earlier| earlier.drug != arrival.drug);
        }
        if delivery.duration == 0.0 {
            self.solver_state.memory[program.rows.inputs[arrival.drug].bolus][lane] +=
                delivery.available;
        } else {
            self.solver_state.deliveries[lane].running.push(delivery);
        }
    }

    pub(super) fn set_rates(&mut self, lane: usize, due: f64) {
        let rows = &self.program.rows;
        let memory = &mut self.solver_state.memory;
        let deliveries = &mut self.solver_state.deliveries[lane];
        if deliveries.end_infusions(due) {
            memory[rows.at_discontinuity][lane] = 1.0;
        }
        for (drug, input) in rows.inputs.iter().enumerate() {
            memory[input.rate][lane] = deliveries.rate(|infused| infused == drug);
        }
        for &(symbol, row) in &rows.history {
            memory[row][lane] = match symbol {
                Symbol::Infusion(state) => {
                    deliveries.rate(|drug| self.system.routes[drug].state == Some(state))
                }
                Symbol::SetByDose(drug) => deliveries.amount_running(drug),
                _ => continue,
            };
        }
    }
}

/// What `symbol` is after a dose of `amount` into `state` at `time`, having been `known`.
fn remembered(symbol: Symbol, known: f64, state: usize, time: f64, amount: f64) -> f64 {
    let counts = |watched: Option<usize>| watched.is_none_or(|named| named == state);
    match symbol {
        Symbol::FirstDose(watched) if counts(watched) && known.is_nan() => time,
        Symbol::LastDose(watched) if counts(watched) => time,
        Symbol::LastAmount(watched) if counts(watched) => amount,
        _ => known,
    }
}

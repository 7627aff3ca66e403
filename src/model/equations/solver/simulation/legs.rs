//! Taking each lane along a leg of its own.

use super::Simulation;
use crate::model::equations::solver::leg::{Action, End, Event, Leg, LegResult, Pause};
use crate::model::equations::solver::system::rule::Rule;
use crate::model::equations::solver::timeline::is_separate_dose;
use crate::model::equations::specification::Specification;
use crate::model::equations::tape::{LANES, Row};

/// How far one lane has come on its leg.
struct Cursor<'a> {
    /// Of its latest stop, and of its last.
    time: f64,
    end: f64,
    /// Those that are still to come, and those of its latest stop.
    ahead: &'a [Event],
    due: &'a [Event],
    is_done: bool,
    readings: Vec<f64>,
}

impl Simulation<'_> {
    /// Solves the past of the patients in the lanes. Gives the constants that each has from now on,
    /// and where each stands.
    pub fn through_the_past(mut self) -> Vec<(Box<[f64]>, End)> {
        let now = self.specification.time_of(self.specification.history.now);
        let stops = &self.request.timeline.stops;
        let last = stops.partition_point(|stop| stop.time <= now + self.nearness) - 1;
        self.advance_to(last);
        self.arrive_at(&stops[last]);
        self.program.probe.run(&mut self.solver_state.memory);
        self.give_past_doses(&stops[last]);
        let carried = self.program.rows.carried();
        let of_lane = |lane: usize| {
            let rows = self.program.constant_rows.iter();
            let constants = rows.map(|&row| self.solver_state.memory[row][lane]);
            (constants.collect(), self.paused(lane, &carried))
        };
        (0..LANES).map(of_lane).collect()
    }

    pub fn allow_more_steps(&mut self, steps: f64) {
        let most = &mut self.solver_state.memory[self.program.rows.most_steps];
        *most = Row::splat(most[0] + steps);
    }

    /// `constants` are those of each patient.
    pub fn run_legs(mut self, legs: &[Leg], constants: &[Box<[f64]>]) -> Vec<LegResult> {
        let carried = self.program.rows.carried();
        let rules = self.system.rules.iter();
        let mut measure_times: Vec<f64> = rules.flat_map(|(_, rule)| rule.times()).collect();
        measure_times.sort_by(f64::total_cmp);

        let mut results = Vec::with_capacity(legs.len());
        let mut patients = [usize::MAX; LANES];
        for chunk in legs.chunks(LANES) {
            // Legs repeat to fill the lanes.
            let legs: [&Leg; LANES] = std::array::from_fn(|lane| &chunk[lane % chunk.len()]);
            for (lane, leg) in legs.iter().enumerate() {
                if std::mem::replace(&mut patients[lane], leg.patient) != leg.patient {
                    self.set_lane(lane, &self.program.constant_rows, &constants[leg.patient]);
                }
                self.resume_from(lane, leg.from, &carried);
            }
            self.program.settle.run(&mut self.solver_state.memory);
            let cursors = self.follow(&legs, &measure_times);
            let ends = self.ends(chunk, &carried);
            results.extend(
                cursors
                    .into_iter()
                    .zip(ends)
                    .map(|(cursor, end)| LegResult {
                        readings: cursor.readings,
                        end,
                    }),
            );
        }
        results
    }

    fn set_lane(&mut self, lane: usize, rows: &[usize], values: &[f64]) {
        for (&row, &value) in rows.iter().zip(values) {
            self.solver_state.memory[row][lane] = value;
        }
    }

    fn resume_from(&mut self, lane: usize, pause: &Pause, carried: &[usize]) {
        let (of_rows, of_accumulators) = pause.values.split_at(carried.len());
        self.set_lane(lane, carried, of_rows);
        let state = &mut self.solver_state;
        for (accumulator, &known) in state
            .accumulators
            .iter_mut()
            .zip(of_accumulators.as_chunks().0)
        {
            accumulator.set_lane(lane, known);
        }
        match &pause.deliveries {
            Some(deliveries) => state.deliveries[lane].clone_from(deliveries),
            None => state.deliveries[lane].clear(),
        }
        state.failures[lane] = None;
    }

    fn paused(&self, lane: usize, carried: &[usize]) -> End {
        let state = &self.solver_state;
        if let Some(failure) = state.failures[lane] {
            return End::Failed(failure);
        }
        let mut values = Vec::with_capacity(carried.len() + 3 * state.accumulators.len());
        values.extend(carried.iter().map(|&row| state.memory[row][lane]));
        for accumulator in &state.accumulators {
            values.extend(accumulator.lane(lane));
        }
        let deliveries = &state.deliveries[lane];
        let is_busy = deliveries.next_event().is_finite();
        End::Paused(Pause {
            values: values.into(),
            deliveries: is_busy.then(|| Box::new(deliveries.clone())),
        })
    }

    /// In each round, every lane goes on to its own next stop.
    fn follow<'l>(
        &mut self,
        legs: &[&Leg<'l>; LANES],
        measure_times: &[f64],
    ) -> [Cursor<'l>; LANES] {
        let specification = self.specification;
        let mut cursors = legs.map(|leg| Cursor {
            time: specification.time_of(leg.span[0]),
            end: specification.time_of(leg.span[1]),
            ahead: leg.events,
            due: &[],
            is_done: false,
            readings: Vec::new(),
        });
        loop {
            self.program.probe.run(&mut self.solver_state.memory);
            // The stop at the end of a leg is the first of the next, which passes it.
            let mut passing = Row::splat(f64::NAN);
            for (lane, cursor) in cursors.iter_mut().enumerate() {
                let was_done = cursor.is_done;
                self.arrive(lane, cursor);
                if !cursor.is_done || (!was_done && legs[lane].tally.is_some()) {
                    passing[lane] = cursor.time;
                }
            }
            self.take_measures(&passing, |lane| has_dose(specification, cursors[lane].due));
            if cursors.iter().all(|cursor| cursor.is_done) {
                return cursors;
            }
            self.depart(&cursors);
            for cursor in cursors.iter_mut().filter(|cursor| !cursor.is_done) {
                cursor.time = self.next_stop(cursor, measure_times);
            }
            self.reach(&Row::from_fn(|lane| cursors[lane].time), &mut |_| {});
        }
    }

    /// Finds the events that are due, and reads the outputs for those that ask.
    fn arrive(&self, lane: usize, cursor: &mut Cursor) {
        let latest = cursor.time + self.nearness;
        let is_due = |event: &&Event| self.specification.time_of(event.day) <= latest;
        let count = cursor.ahead.iter().take_while(is_due).count();
        (cursor.due, cursor.ahead) = cursor.ahead.split_at(count);
        cursor.is_done = cursor.end <= latest;
        for event in cursor.due {
            if let Action::Read(_) = event.action {
                let outputs = self.system.outputs.iter();
                cursor
                    .readings
                    .extend(outputs.map(|&probe| self.probe(probe, lane)));
            }
        }
    }

    /// Gives the doses that are due, in the lanes that go on.
    fn depart(&mut self, cursors: &[Cursor; LANES]) {
        for (lane, cursor) in cursors.iter().enumerate() {
            for event in cursor.due {
                if let Action::Dose { drug, amount, .. } = event.action {
                    self.give_chosen(lane, cursor.time, drug, amount, 0);
                }
            }
        }
        let entering = Row::from_fn(|lane| f64::from(!cursors[lane].is_done));
        self.solver_state.memory[self.program.rows.entering] = entering;
        self.take_events(&Row::from_fn(|lane| cursors[lane].time));
        self.enter();
    }

    fn next_stop(&self, cursor: &Cursor, measure_times: &[f64]) -> f64 {
        let mut next = cursor.end;
        if let Some(event) = cursor.ahead.first() {
            next = next.min(self.specification.time_of(event.day));
        }
        let passed = measure_times.partition_point(|&time| time <= cursor.time + self.nearness);
        measure_times
            .get(passed)
            .map_or(next, |&time| next.min(time))
    }

    fn ends(&mut self, legs: &[Leg], carried: &[usize]) -> Vec<End> {
        let paused = |(lane, leg): (usize, &Leg)| match leg.tally {
            None => Some(self.paused(lane, carried)),
            Some(_) => None,
        };
        let paused: Vec<Option<End>> = legs.iter().enumerate().map(paused).collect();
        if paused.iter().any(Option::is_none) {
            let specification = self.specification;
            self.finish(|rule: Rule, lane: usize| {
                let tally = legs.get(lane).and_then(|leg| leg.tally);
                tally.map_or(0.0, |tally| tally.measure(rule, specification))
            });
        }
        let finished = |lane: usize| match self.solution.of_lane(lane) {
            (figures, None) => End::Finished(figures.into()),
            (_, Some(failure)) => End::Failed(failure),
        };
        let ends = paused.into_iter().enumerate();
        ends.map(|(lane, end)| end.unwrap_or_else(|| finished(lane)))
            .collect()
    }
}

/// Whether `before_doses` looks at one of the events.
fn has_dose(specification: &Specification, events: &[Event]) -> bool {
    events.iter().any(|event| match event.action {
        Action::Dose {
            drug, is_repeat, ..
        } => is_separate_dose(specification.drugs[drug].repeat, is_repeat),
        Action::Read(_) => false,
    })
}

//! How one patient's treatment stands, and what a decision at a visit makes of that.

use smallvec::{SmallVec, smallvec};

use crate::model::equations::protocol::Protocol;
use crate::model::equations::solver::{Action, Amounts, Event, Tally};
use crate::model::equations::specification::Specification;

/// For each drug, how often a dose is given.
pub type Times = SmallVec<[u32; 4]>;

/// A bit for each rule.
pub type RuleSet = u32;

/// What is done at a visit. Two courses with the same decisions so far are the same course.
#[derive(Clone, Debug, PartialEq)]
pub enum Decision {
    Begin(Box<Resumption>),
    Stop,
    Delay(u32),
    Cycle(Cycle),
    /// The doses of one day of a fixed regimen, which measures nothing.
    Give(Cycle),
}

/// Takes a protocol from now to its first visit. A simulated patient's is on day 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Resumption {
    /// The day on which the next cycle is due, and that of its visit.
    pub due: i64,
    pub visit: u32,
    /// The cycles so far, and the days by which they began late.
    pub cycles: u32,
    pub days_delayed: u32,
    pub goes_on: bool,
    /// Each drug's dose so far. It is empty before any cycle, since a NaN would equal no other.
    pub doses: Amounts,
    /// A bit for each drug that is left out of the rest of the latest cycle.
    pub skipped: u8,
    pub times: Times,
    /// The rules that set the doses which the data lack of the latest cycle, or that have stopped it.
    pub fired: RuleSet,
    /// A rule that said to stop, or to hold back the latest cycle, and was not followed.
    pub departure: Option<Firing>,
    /// One that has ended the treatment since the latest cycle.
    pub stop: Option<Firing>,
    /// The latest visit since then at which a rule said to wait.
    pub waited_since: Option<i64>,
    /// A visit at which the rules left a drug out, and for which the data have no cycle. Whether it
    /// was skipped or put off, they do not say.
    pub unrecorded_skip: Option<i64>,
}

/// A rule that held on a day in the past.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Firing {
    pub rule: usize,
    pub day: i64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Cycle {
    pub doses: Amounts,
    /// A bit for each drug that is not given.
    pub skipped: u8,
    pub times: Times,
    /// None if no other visit follows.
    pub next_visit: Option<u32>,
    /// In a fixed regimen, the later days of a cycle do not count as cycles.
    pub is_counted: bool,
}

impl Cycle {
    /// The dose of a drug, or 0 if it is skipped.
    pub fn given(&self, drug: usize) -> f64 {
        if self.skipped >> drug & 1 == 1 {
            0.0
        } else {
            self.doses[drug]
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct TestResults {
    pub first: f64,
    pub latest: f64,
}

impl TestResults {
    pub fn add(&mut self, value: f64) {
        self.latest = value;
        if self.first.is_nan() {
            self.first = value;
        }
    }
}

#[derive(Clone, Debug)]
pub struct Status {
    /// The day of the visit that it stands at. None once the course has run to its end.
    pub visit: Option<u32>,
    /// For each drug. It is NaN before the first cycle.
    pub doses: Amounts,
    pub tests: SmallVec<[TestResults; 2]>,
    pub days_delayed_now: u32,
    pub tally: Tally,
    /// What the cycles so far have left for later legs.
    pending: Vec<Event>,
}

impl Status {
    /// Before any decision. A real patient's past is in it.
    pub fn now(specification: &Specification) -> Self {
        let drugs = specification.drugs.len();
        let mut status = Self {
            visit: Some(specification.history.today()),
            doses: smallvec![f64::NAN; drugs],
            tests: SmallVec::new(),
            days_delayed_now: 0,
            tally: Tally::new(drugs),
            pending: Vec::new(),
        };
        let Some(protocol) = &specification.protocol else {
            return status;
        };
        for cycle in &protocol.past.cycles {
            let doses = cycle.doses.iter().zip(&status.doses);
            let doses: Amounts = doses
                .map(|(given, &before)| given.unwrap_or(before))
                .collect();
            status.begin_cycle(&doses);
        }
        for test in 0..protocol.tests.len() {
            let mut results = TestResults {
                first: f64::NAN,
                latest: f64::NAN,
            };
            for &(_, value) in protocol.past.results.get(test).into_iter().flatten() {
                results.add(value);
            }
            status.tests.push(results);
        }
        status
    }

    /// The day on which the leg from here begins, or the one up to here ends.
    pub fn day(&self, specification: &Specification) -> f64 {
        match self.visit {
            Some(day) => f64::from(day).max(specification.history.now),
            None => specification.treatment.watched(),
        }
    }

    /// The status at the next visit, but for the tests on the way, and the events up to it.
    pub fn after(&self, decision: &Decision, specification: &Specification) -> (Self, Vec<Event>) {
        let mut next = self.clone();
        let today = self.visit.unwrap_or(0);
        let protocol = specification.protocol.as_ref();
        next.visit = match (decision, protocol) {
            (Decision::Begin(resumption), Some(protocol)) => {
                next.resume(protocol, resumption, specification);
                resumption.goes_on.then_some(resumption.visit)
            }
            (Decision::Delay(days), _) => {
                next.tally.days_delayed += days;
                next.days_delayed_now += days;
                Some(today + days)
            }
            (Decision::Cycle(cycle), Some(protocol)) => {
                next.begin_cycle(&cycle.doses);
                next.plan_doses(cycle, today, |drug| &protocol.days[drug], specification);
                next.plan_tests(protocol, self.day(specification));
                cycle.next_visit
            }
            (Decision::Give(cycle), _) => {
                if cycle.is_counted {
                    next.begin_cycle(&cycle.doses);
                }
                next.plan_doses(cycle, today, |_| &[0], specification);
                cycle.next_visit
            }
            _ => {
                next.tally.is_stopped = true;
                None
            }
        };
        next.visit = next
            .visit
            .filter(|&day| day <= specification.treatment.last_day);
        let end = next.day(specification);
        if let Some(protocol) = protocol.filter(|_| !matches!(decision, Decision::Give(_))) {
            next.plan_visit(protocol, end, decision);
        }
        let events = next.take_events_up_to(end);
        (next, events)
    }

    fn begin_cycle(&mut self, doses: &Amounts) {
        let mut pairs = doses.iter().zip(&self.doses);
        self.tally.reductions += u32::from(pairs.any(|(new, old)| new < old));
        self.tally.cycles += 1;
        self.doses.clone_from(doses);
        self.days_delayed_now = 0;
    }

    fn plan_doses<'a>(
        &mut self,
        cycle: &Cycle,
        first_day: u32,
        days_of: impl Fn(usize) -> &'a [u32],
        specification: &Specification,
    ) {
        for drug in 0..cycle.doses.len() {
            let amount = cycle.given(drug);
            let days = days_of(drug).iter().map(|day| first_day + day);
            for day in days.filter(|&day| day <= specification.treatment.last_day) {
                let start = f64::from(day).max(specification.history.now);
                self.plan_series(drug, amount, start, 0..cycle.times[drug], specification);
            }
        }
    }

    /// Some of the `times` that one dose is given, which begin at `start`.
    fn plan_series(
        &mut self,
        drug: usize,
        amount: f64,
        start: f64,
        times: impl Iterator<Item = u32>,
        specification: &Specification,
    ) {
        let gap = specification.drugs[drug].repeat.gap();
        for time in times.filter(|_| amount > 0.0) {
            let day = start + f64::from(time) * gap;
            let is_repeat = time > 0;
            self.tally.add_dose(drug, day as u32, amount);
            self.pending.push(Event {
                day,
                action: Action::Dose {
                    drug,
                    amount,
                    is_repeat,
                },
            });
        }
    }

    fn plan_test(&mut self, test: usize, day: f64) {
        let action = Action::Read(Some(test));
        self.pending.push(Event { day, action });
    }

    /// Those of a cycle that begins at `start`.
    fn plan_tests(&mut self, protocol: &Protocol, start: f64) {
        for (place, test) in protocol.tests.iter().enumerate() {
            if let Some(day) = test.day {
                self.plan_test(place, start.max(start.floor() + f64::from(day)));
            }
        }
    }

    /// At the first visit, a real patient's recent result takes the place of a test.
    fn plan_visit(&mut self, protocol: &Protocol, day: f64, decision: &Decision) {
        for (place, test) in protocol.tests.iter().enumerate() {
            let result = match decision {
                Decision::Begin(resumption) => {
                    protocol
                        .past
                        .result_for(place, day.floor(), resumption.waited_since)
                }
                _ => None,
            };
            if test.day.is_none() && result.is_none() {
                self.plan_test(place, day);
            }
        }
    }

    /// Counts a real patient's delays, and plans what remains of their latest cycle.
    fn resume(
        &mut self,
        protocol: &Protocol,
        resumption: &Resumption,
        specification: &Specification,
    ) {
        let past = &protocol.past;
        let now = specification.history.now;
        self.tally.is_stopped = resumption.stop.is_some();
        self.days_delayed_now = (i64::from(resumption.visit) - resumption.due) as u32;
        self.tally.days_delayed = resumption.days_delayed + self.days_delayed_now;
        let Some(latest) = past.cycles.last() else {
            return;
        };
        self.doses.clone_from(&resumption.doses);
        for (place, test) in protocol.tests.iter().enumerate() {
            let due = test.day.map(|day| (latest.day + i64::from(day)) as f64);
            let is_to_come =
                |&due: &f64| due >= now.floor() && past.result_for(place, due, None).is_none();
            if let Some(due) = due.filter(is_to_come) {
                self.plan_test(place, due.max(now));
            }
        }
        for (drug, days) in protocol.days.iter().enumerate() {
            let gap = specification.drugs[drug].repeat.gap();
            // A dose that was given a little early stands for the one that was due.
            let given_until =
                past.last_given[drug].map_or(f64::MIN, |day| day + gap.min(1.0) / 2.0);
            for day in days.iter().map(|&day| (latest.day + i64::from(day)) as f64) {
                let remains = |&time: &u32| {
                    let due = day + f64::from(time) * gap;
                    due >= f64::from(past.earliest) && due > given_until
                };
                let is_skipped = resumption.skipped >> drug & 1 == 1 || self.tally.is_stopped;
                if day <= f64::from(specification.treatment.last_day) && !is_skipped {
                    let remaining = (0..resumption.times[drug]).filter(remains);
                    self.plan_series(drug, self.doses[drug], day, remaining, specification);
                }
            }
        }
        for event in &mut self.pending {
            event.day = event.day.max(now);
        }
    }

    /// In order of day. A test at the end belongs to this leg, and a dose there to the next. After
    /// the last visit no test is of any use.
    fn take_events_up_to(&mut self, end: f64) -> Vec<Event> {
        const SAME_DAY: f64 = 1e-6;
        let mut events = std::mem::take(&mut self.pending);
        let goes_on = self.visit.is_some();
        events.retain(|event| {
            let is_test = matches!(event.action, Action::Read(_));
            let is_due = if is_test {
                event.day <= end
            } else {
                event.day < end - SAME_DAY
            };
            if !is_due && goes_on {
                self.pending.push(*event);
            }
            is_due && (goes_on || !is_test)
        });
        events.sort_by(|a, b| a.day.total_cmp(&b.day));
        events
    }
}

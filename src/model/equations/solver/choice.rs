//! The solver of one question: the method that proved cheaper, with the stiff one behind it.

use std::sync::{Arc, OnceLock};

use super::adjoint::{Log, Recording, Reversed};
use super::compiler::program::BoundMemory;
use super::compiler::writer::Integrator;
use super::failure::Failure;
use super::leg::{End, Leg, LegResult};
use super::pilot::{Control, Piloted};
use super::request::{Accuracy, Request, Solution};
use super::simulation::{Setting, Simulation};
use super::solver_state::SolverState;
use super::system::assembly::assemble;
use super::system::equations::{Question, System};
use super::timeline::{SAME_TIME, Stop, Timeline};
use crate::model::equations::specification::{Individual, Specification};
use crate::model::equations::tape::LANES;
use crate::model::{GivenDose, Infusion, Turn};

/// The relative tolerance of the exact figures.
const EXACT: f64 = 1e-8;
/// That of a past which serves fast requests, whatever their own.
const FAST_PAST: f64 = 1e-5;

/// A number of steps: so many, and so many more for each stop.
struct Allowance {
    base: f64,
    per_stop: f64,
}

/// An explicit method that takes no more than this is not stiff, and needs no rival.
const PLAINLY_NOT_STIFF: Allowance = Allowance {
    base: 400.0,
    per_stop: 5.0,
};
const EXPLICIT_TRIAL: Allowance = Allowance {
    base: 5000.0,
    per_stop: 40.0,
};
const IMPLICIT_TRIAL: Allowance = Allowance {
    base: 30_000.0,
    per_stop: 200.0,
};
/// A simulation may take these steps, or else so many times those of its method's trial.
const FAST_STEPS: Allowance = Allowance {
    base: 2000.0,
    per_stop: 10.0,
};
const FAST_MULTIPLE: f64 = 10.0;
const ROUGH_STEPS: Allowance = Allowance {
    base: 1000.0,
    per_stop: 3.0,
};
const ROUGH_MULTIPLE: f64 = 1.0;
const EXACT_STEPS: Allowance = Allowance {
    base: 100_000.0,
    per_stop: 200.0,
};
const EXACT_MULTIPLE: f64 = 50.0;

/// Legs may stop on any day, for a visit or a test, and so are allowed these steps besides.
const STEPS_PER_DAY_OF_LEGS: f64 = 4.0;
/// Stands for a patient whom only the implicit method can take.
const NO_CLOSED_FORM: Failure = Failure::TooManySteps {
    day: 0.0,
    steps: 0.0,
};

/// A longer simulation would fill the memory with its journal.
const MAX_RECORDED_STEPS: f64 = 20_000.0;

impl Allowance {
    fn on(&self, timeline: &Timeline) -> f64 {
        self.base + self.per_stop * timeline.stops.len() as f64
    }
}

#[derive(Debug)]
pub struct Solver {
    specification: Arc<Specification>,
    system: System,
    /// The scenario's slots through the watched period, which methods are tried on.
    pub usual_timeline: Timeline,
    chosen: Piloted,
    /// For the patients and doses that the explicit method fails on, if that was chosen.
    implicit: OnceLock<Piloted>,
    /// The chosen method's tapes, for taking gradients.
    reversed: OnceLock<Reversed>,
}

/// Patients, one for each lane, made ready for a solver.
pub struct Binding {
    patients: Vec<Individual>,
    /// None if the chosen method cannot take them.
    bound: Option<BoundMemory>,
    /// Where they stand when the doses that can be chosen begin, for fast requests and for exact ones.
    fast_past: OnceLock<SolverState>,
    exact_past: OnceLock<SolverState>,
}

/// Any number of patients, made ready for legs.
pub struct Enrolment {
    accuracy: Accuracy,
    stiff: bool,
    /// Of any of them. Each leg brings its own patient's constants.
    bound: Option<BoundMemory>,
    constants: Vec<Box<[f64]>>,
}

impl Binding {
    pub fn patients(&self) -> usize {
        self.patients.len()
    }
}

impl Solver {
    pub fn new(specification: &Arc<Specification>, question: &Question) -> Self {
        let system = assemble(specification, question);
        let slots = Infusion::slots(&specification.drugs, specification.treatment);
        let timeline = Timeline::new(
            specification,
            &system,
            &slots,
            &[],
            &[],
            specification.treatment.watched(),
        );
        let trial = |integrator, allowance: &Allowance| {
            Piloted::new(
                specification,
                &system,
                integrator,
                &timeline,
                allowance.on(&timeline),
            )
        };

        let mut chosen = trial(Integrator::Explicit, &EXPLICIT_TRIAL);
        let mut implicit = OnceLock::new();
        if chosen
            .steps
            .is_none_or(|steps| steps > PLAINLY_NOT_STIFF.on(&timeline))
        {
            let rival = trial(Integrator::Implicit, &IMPLICIT_TRIAL);
            if rival.weighted_steps() < chosen.weighted_steps() {
                chosen = rival;
            } else {
                implicit = OnceLock::from(rival);
            }
        }
        Self {
            specification: Arc::clone(specification),
            system,
            usual_timeline: timeline,
            chosen,
            implicit,
            reversed: OnceLock::new(),
        }
    }

    /// Up to the day `until`, with a marked stop on each of `marked_days`.
    pub fn timeline(&self, slots: &[Infusion], marked_days: &[f64], until: f64) -> Timeline {
        self.timeline_in_turns(slots, &in_last_turn(marked_days), until)
    }

    /// The same for marks that each have their turn.
    pub fn timeline_in_turns(
        &self,
        slots: &[Infusion],
        marks: &[(f64, Turn)],
        until: f64,
    ) -> Timeline {
        Timeline::new(&self.specification, &self.system, slots, &[], marks, until)
    }

    /// For each of the timeline's `marks`, its place among the readings of a solution.
    pub fn readings_of(&self, timeline: &Timeline, marks: &[(f64, Turn)]) -> Vec<usize> {
        let nearness = SAME_TIME * self.system.duration;
        let read: Vec<&Stop> = timeline
            .stops
            .iter()
            .filter(|stop| stop.is_read())
            .collect();
        let place = |&(day, turn): &(f64, Turn)| {
            let time = self.specification.time_of(day);
            let is_up_to = |stop: &&Stop| {
                stop.time < time - nearness || (stop.time <= time && stop.turn <= turn)
            };
            read.partition_point(is_up_to).saturating_sub(1)
        };
        marks.iter().map(place).collect()
    }

    /// The same for doses whose amounts are settled.
    pub fn timeline_of_given(
        &self,
        given: &[GivenDose],
        marked_days: &[f64],
        until: f64,
    ) -> Timeline {
        Timeline::new(
            &self.specification,
            &self.system,
            &[],
            given,
            &in_last_turn(marked_days),
            until,
        )
    }

    /// Of one simulation: its steps, times the size of the system.
    pub fn cost(&self) -> f64 {
        let steps = Some(self.chosen.weighted_steps()).filter(|steps| steps.is_finite());
        steps.unwrap_or(FAST_STEPS.base) * self.system.size() as f64
    }

    /// At most [`LANES`] patients. They repeat to fill the lanes.
    pub fn bind(&self, patients: Vec<Individual>) -> Binding {
        Binding {
            bound: self
                .chosen
                .program
                .bind(&patients, &self.specification.history.epochs),
            patients,
            fast_past: OnceLock::new(),
            exact_past: OnceLock::new(),
        }
    }

    pub fn solve(&self, binding: &Binding, request: Request) -> Solution {
        let Some(bound) = &binding.bound else {
            return self.solve_implicitly(binding, request);
        };
        let past = self.past(binding, bound, request);
        let mut solution = self
            .simulation(&self.chosen, bound, past, request)
            .run(&mut |_| {});
        let was_slow =
            |failure: &Option<Failure>| matches!(failure, Some(Failure::TooManySteps { .. }));
        // Where no method got through its trial, a search would only fail twice as slowly.
        let has_hope = match request.accuracy {
            Accuracy::Exact => true,
            Accuracy::Fast(_) | Accuracy::Coarse(_) => self.chosen.steps.is_some(),
            Accuracy::Rough(_) => false,
        };
        if self.has_second_method() && has_hope && solution.failures.iter().any(was_slow) {
            let again = self.solve_implicitly(binding, request);
            for lane in 0..LANES {
                if was_slow(&solution.failures[lane]) {
                    solution.take_lane(&again, lane);
                }
            }
        }
        solution
    }

    /// The figures of up to [`LANES`] regimens in one patient, or why they have none. Those that the
    /// search could have chosen share one timeline, alone or not, so that a regimen's figures never
    /// depend on its company.
    pub fn figures_of(
        &self,
        binding: &Binding,
        regimens: &[Vec<Infusion>],
        accuracy: Accuracy,
    ) -> Vec<(Vec<f64>, Option<Failure>)> {
        let (amounts, fits) = self.usual_timeline.amounts_of(regimens);
        let request = Request::new(&self.usual_timeline, &amounts, accuracy);
        let shared = fits.contains(&true).then(|| self.solve(binding, request));
        let of_regimen = |(lane, doses): (usize, &Vec<Infusion>)| match &shared {
            Some(solution) if fits[lane] => solution.of_lane(lane),
            _ => {
                let timeline = self.timeline(doses, &[], self.specification.treatment.watched());
                let amounts = timeline.amounts_of_slots();
                let request = Request::new(&timeline, &amounts, accuracy);
                self.solve(binding, request).of_lane(0)
            }
        };
        regimens.iter().enumerate().map(of_regimen).collect()
    }

    /// Solves so that gradients can be taken. None if they cannot be, in this model.
    pub fn record(&self, binding: &Binding, request: Request) -> Option<(Solution, Log)> {
        let bound = binding.bound.as_ref()?;
        let is_short = self.chosen.steps? <= MAX_RECORDED_STEPS;
        let has_individual_times = self
            .system
            .rules
            .iter()
            .any(|(_, rule)| rule.has_individual_times());
        if !is_short || !self.system.has_plain_doses || has_individual_times {
            return None;
        }
        let past = self.past(binding, bound, request);
        Some(self.simulation(&self.chosen, bound, past, request).record())
    }

    /// `timeline` and `piecewise` are those of the request that was recorded.
    pub fn recording<'a>(
        &'a self,
        log: &'a Log,
        timeline: &'a Timeline,
        piecewise: &'a [usize],
    ) -> Recording<'a> {
        Recording {
            specification: &self.specification,
            system: &self.system,
            program: &self.chosen.program,
            reversed: self
                .reversed
                .get_or_init(|| Reversed::new(&self.chosen.program)),
            timeline,
            piecewise,
            journal: &log.journal,
            end: &log.end,
        }
    }

    /// Makes patients ready for legs, and says where each stands now. Those who are `stiff` get the
    /// implicit method. For the others, a failure with too many steps asks for that.
    pub fn enrol(
        &self,
        patients: &[Individual],
        accuracy: Accuracy,
        stiff: bool,
    ) -> (Enrolment, Vec<End>) {
        let integrator = self.integrator(stiff);
        let amounts = vec![[0.0; LANES]; self.usual_timeline.slots.len()];
        let request = Request::new(&self.usual_timeline, &amounts, accuracy);
        let mut enrolment = Enrolment {
            accuracy,
            stiff,
            bound: None,
            constants: Vec::new(),
        };
        let mut starts = Vec::new();
        for group in patients.chunks(LANES) {
            let bound = integrator
                .program
                .bind(group, &self.specification.history.epochs);
            let lanes = match &bound {
                Some(bound) => self
                    .simulation(integrator, bound, None, request)
                    .through_the_past(),
                None => vec![(Box::default(), End::Failed(NO_CLOSED_FORM)); LANES],
            };
            for (constants, start) in lanes.into_iter().take(group.len()) {
                enrolment.constants.push(constants);
                starts.push(start);
            }
            enrolment.bound = bound.or(enrolment.bound);
        }
        (enrolment, starts)
    }

    /// They are solved sixteen at a time, so those that are alike are best put together.
    pub fn run_legs(&self, enrolment: &Enrolment, legs: &[Leg]) -> Vec<LegResult> {
        // Without it every patient has failed at the start, and so has no leg.
        let Some(bound) = &enrolment.bound else {
            return Vec::new();
        };
        let request = Request::new(&self.usual_timeline, &[], enrolment.accuracy);
        let mut simulation =
            self.simulation(self.integrator(enrolment.stiff), bound, None, request);
        simulation.allow_more_steps(STEPS_PER_DAY_OF_LEGS * self.specification.days_simulated());
        simulation.run_legs(legs, &enrolment.constants)
    }

    /// Whether the implicit method is there to try where the chosen one takes too many steps.
    pub fn has_second_method(&self) -> bool {
        self.chosen.program.integrator == Integrator::Explicit
    }

    fn integrator(&self, stiff: bool) -> &Piloted {
        if !stiff {
            return &self.chosen;
        }
        self.implicit.get_or_init(|| {
            let timeline = &self.usual_timeline;
            Piloted::new(
                &self.specification,
                &self.system,
                Integrator::Implicit,
                timeline,
                IMPLICIT_TRIAL.on(timeline),
            )
        })
    }

    fn solve_implicitly(&self, binding: &Binding, request: Request) -> Solution {
        let implicit = self.integrator(true);
        let epochs = &self.specification.history.epochs;
        let bound = implicit.program.bind(&binding.patients, epochs);
        let bound = bound.expect("the implicit method takes any patient");
        let request = Request {
            checkpoints: None,
            ..request
        };
        self.simulation(implicit, &bound, None, request)
            .run(&mut |_| {})
    }

    /// Where the patients stand now, if they have a past that the request does not look into.
    fn past<'s>(
        &self,
        binding: &'s Binding,
        bound: &BoundMemory,
        request: Request,
    ) -> Option<&'s SolverState> {
        let history = &self.specification.history;
        let now = self.specification.time_of(history.now);
        let before_now = now - SAME_TIME * self.system.duration;
        if history.now <= history.start || request.looks_before(before_now) {
            return None;
        }
        let (known, accuracy) = match request.accuracy {
            Accuracy::Exact => (&binding.exact_past, Accuracy::Exact),
            Accuracy::Fast(_) | Accuracy::Coarse(_) | Accuracy::Rough(_) => {
                (&binding.fast_past, Accuracy::Fast(FAST_PAST))
            }
        };
        let request = Request {
            accuracy,
            ..request
        };
        Some(known.get_or_init(|| {
            self.simulation(&self.chosen, bound, None, request)
                .run_to(now)
        }))
    }

    fn simulation<'a>(
        &'a self,
        integrator: &'a Piloted,
        bound: &'a BoundMemory,
        earlier: Option<&SolverState>,
        request: Request<'a>,
    ) -> Simulation<'a> {
        let (tolerance, allowance, multiple) = match request.accuracy {
            Accuracy::Exact => (EXACT, &EXACT_STEPS, EXACT_MULTIPLE),
            Accuracy::Fast(tolerance) | Accuracy::Coarse(tolerance) => {
                (tolerance, &FAST_STEPS, FAST_MULTIPLE)
            }
            Accuracy::Rough(tolerance) => (tolerance, &ROUGH_STEPS, ROUGH_MULTIPLE),
        };
        let most_steps = allowance
            .on(request.timeline)
            .max(multiple * integrator.steps.unwrap_or(0.0));
        let setting = Setting {
            specification: &self.specification,
            system: &self.system,
            bound,
            request,
        };
        let mut control = Control::careful(tolerance, most_steps);
        if matches!(request.accuracy, Accuracy::Coarse(_) | Accuracy::Rough(_)) {
            control.first_time_constants = f64::INFINITY;
        }
        integrator.simulation(setting, earlier, &control)
    }
}

fn in_last_turn(days: &[f64]) -> Vec<(f64, Turn)> {
    days.iter().map(|&day| (day, Turn::MAX)).collect()
}

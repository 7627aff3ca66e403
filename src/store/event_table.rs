//! A regimen as the event table that NONMEM, rxode2 and mrgsolve take, in the model's units of time
//! and amount.

use std::collections::HashMap;

use crate::files::printable;
use crate::files::table::{Cell, Table};
use crate::model::equations::trial::Administration;
use crate::model::{Description, Drug, GivenDose, Inflow, Infusion, Patient, Reset, Turn};
use crate::number::{converted, without_noise};
use crate::scenario::{Regimen, Scenario};

// The values of EVID.
const OBSERVATION: f64 = 0.0;
const DOSE: f64 = 1.0;
const OTHER: f64 = 2.0;
const RESET: f64 = 3.0;
/// To NONMEM, the one that the model observes unless it is told otherwise.
const DEFAULT_COMPARTMENT: u32 = 0;

const HOURS_PER_DAY: f64 = 24.0;

#[derive(Clone, Default)]
struct Event {
    time: f64,
    turn: Turn,
    amount: f64,
    rate: f64,
    /// Of an infusion whose length is fixed, and otherwise 0.
    duration: f64,
    compartment: u32,
    evid: f64,
    /// ADDL and II.
    additional: u32,
    interval: f64,
    /// The value of SS.
    steady_state: u8,
    /// The drug whose covariate takes the value of `amount` from here on.
    sets: Option<usize>,
    /// The drug's name, if it is a dose.
    drug: Option<String>,
}

impl Event {
    fn dose(dose: &Infusion, description: &Description) -> Self {
        let drug = &description.drugs[dose.drug];
        let units_per_day = description.units_per_day;
        let length = |hours: f64| converted(hours / HOURS_PER_DAY, units_per_day);
        let amount = converted(dose.amount, drug.amount_per_dose);
        let additional = drug.repeat.times - 1;
        Self {
            time: time_of(dose.start().max(description.history.now), description),
            amount,
            rate: match drug.modelled_rate {
                Some(code) => f64::from(code),
                None if drug.is_bolus() => 0.0,
                None => amount / length(drug.infusion_hours),
            },
            duration: match drug.modelled_rate {
                Some(_) => 0.0,
                None => length(drug.infusion_hours),
            },
            compartment: drug.compartment,
            evid: DOSE,
            turn: Turn::MAX,
            steady_state: 0,
            sets: drug.sets.as_ref().map(|_| dose.drug),
            additional,
            interval: if additional > 0 {
                length(drug.repeat.every_hours)
            } else {
                0.0
            },
            drug: Some(drug.name.to_string()),
        }
    }

    /// Each time that it is given.
    fn with_repeats(&self) -> impl Iterator<Item = Self> {
        (0..=self.additional).map(|repeat| Self {
            time: without_noise(self.time + f64::from(repeat) * self.interval),
            additional: 0,
            interval: if self.steady_state > 0 {
                self.interval
            } else {
                0.0
            },
            ..self.clone()
        })
    }

    fn observation(day: u32, scenario: &Scenario) -> Self {
        Self {
            time: time_of(f64::from(day), scenario.description()),
            compartment: if is_for_nonmem(scenario) {
                DEFAULT_COMPARTMENT
            } else {
                // A simulation reports every state, so any compartment that the model has will do.

                scenario.drugs()[0].compartment.max(1)
            },
            evid: OBSERVATION,
            ..Self::default()
        }
    }

    fn given(dose: &GivenDose, description: &Description) -> Self {
        let usual = Infusion {
            drug: dose.drug,
            day: 0,
            amount: dose.model_amount / description.drugs[dose.drug].amount_per_dose,
        };
        let usual = Self::dose(&usual, description);
        Self {
            time: time_of(dose.day, description),
            amount: dose.model_amount,
            rate: match dose.inflow {
                Inflow::Usual => usual.rate,
                Inflow::Duration(0.0) => 0.0,
                Inflow::Duration(length) => converted(dose.model_amount, length.recip()),
                Inflow::Rate(rate) => rate,
                Inflow::ModelledRate => -1.0,
                Inflow::ModelledDuration => -2.0,
            },
            duration: match dose.inflow {
                Inflow::Usual => usual.duration,
                Inflow::Duration(length) => length,
                _ => 0.0,
            },
            additional: 0,
            interval: dose.steady_state.map_or(0.0, |steady| steady.interval),
            steady_state: dose
                .steady_state
                .map_or(0, |steady| 1 + u8::from(steady.adds)),
            turn: dose.turn,
            drug: usual.drug.filter(|_| !dose.continues),
            ..usual
        }
    }
}

fn is_for_nonmem(scenario: &Scenario) -> bool {
    scenario
        .equations()
        .is_ok_and(|stated| stated.definition.data_set.is_some())
}

/// For a real patient, on the clock of their data.
fn time_of(day: f64, description: &Description) -> f64 {
    converted(day + description.history.origin, description.units_per_day)
}

/// The doses above zero, in order of time, with any that a real patient has had.
fn dose_events(scenario: &Scenario, regimen: &Regimen) -> Vec<Event> {
    let description = scenario.description();
    if regimen.protocol().is_some() {
        return events_under_protocol(scenario, None, &regimen.administrations(scenario));
    }
    let given = description.history.doses.iter();
    let mut events: Vec<Event> = given.map(|dose| Event::given(dose, description)).collect();
    for dose in regimen.by_day(scenario) {
        if dose.amount > 0.0 {
            events.push(Event::dose(&dose, description));
        }
    }
    // NONMEM runs no code for a dose that ADDL adds, so a model would not know of it.
    if is_for_nonmem(scenario) {
        events = events.iter().flat_map(Event::with_repeats).collect();
    }
    in_order(events, description)
}

/// With the resets of a real patient's past, and with each dose that sets a covariate as the changes of that.
fn in_order(doses: Vec<Event>, description: &Description) -> Vec<Event> {
    let reset = |reset: &Reset| Event {
        time: time_of(reset.day, description),
        turn: reset.turn,
        compartment: 1,
        evid: RESET,
        ..Event::default()
    };
    let mut events: Vec<Event> = description.history.resets.iter().map(reset).collect();
    for drug in 0..description.drugs.len() {
        events.extend(changes_of_covariate(
            doses.iter().filter(|dose| dose.sets == Some(drug)),
        ));
    }
    events.extend(doses.into_iter().filter(|dose| dose.sets.is_none()));
    events.sort_by(|a, b| a.time.total_cmp(&b.time).then(a.turn.cmp(&b.turn)));
    events
}

/// Each change has two rows: with the old value, and with the new. The table then means the same
/// whether values are carried forward, as in rxode2, or backward, as in NONMEM.
fn changes_of_covariate<'e>(doses: impl Iterator<Item = &'e Event>) -> Vec<Event> {
    let mut starts: Vec<Event> = doses.flat_map(Event::with_repeats).collect();
    starts.sort_by(|a, b| a.time.total_cmp(&b.time));
    let mut events = Vec::new();
    let mut change = |time: f64, amount: f64, sets: Option<usize>, drug: Option<String>| {
        let before = Event {
            time,
            turn: Turn::MAX,
            compartment: 1,
            evid: OTHER,
            ..Event::default()
        };
        events.extend([
            before.clone(),
            Event {
                amount,
                sets,
                drug,
                ..before
            },
        ]);
    };
    for (place, dose) in starts.iter().enumerate() {
        change(dose.time, dose.amount, dose.sets, dose.drug.clone());
        let end = without_noise(dose.time + dose.duration);
        if starts.get(place + 1).is_none_or(|next| next.time > end) {
            change(end, 0.0, dose.sets, None);
        }
    }
    events
}

/// Those of one patient, or else of the typical one. Each repeat has a row of its own.
fn events_under_protocol(
    scenario: &Scenario,
    patient: Option<&Patient>,
    given: &[Administration],
) -> Vec<Event> {
    let description = scenario.description();
    let planned = scenario.trials().given_doses(patient, given);
    let doses = description.history.doses.iter().chain(&planned);
    in_order(
        doses.map(|dose| Event::given(dose, description)).collect(),
        description,
    )
}

/// Under a protocol, those of the typical patient.
pub fn doses(scenario: &Scenario, regimen: &Regimen) -> Table {
    Columns::of(scenario).table(&[dose_events(scenario, regimen)])
}

/// The doses of every patient in a protocol's trial, with the etas and covariates in which the
/// patients differ. One who is given nothing has a row too, so that no statistic loses them.
pub fn of_patients(scenario: &Scenario, regimen: &Regimen) -> Table {
    let (patients, courses): (Vec<Patient>, Vec<_>) = regimen
        .patients_in_trial(scenario, usize::MAX)
        .into_iter()
        .unzip();
    let mut subjects = Vec::new();
    for (patient, course) in patients.iter().zip(&courses) {
        let mut events = events_under_protocol(scenario, Some(patient), &course.administrations);
        if events.is_empty() {
            events.push(Event::observation(0, scenario));
        }
        subjects.push(events);
    }
    let mut table = Columns::of(scenario).table(&subjects);
    let of_rows = patients.iter().zip(&subjects);
    let of_rows = of_rows.flat_map(|(patient, events)| std::iter::repeat_n(patient, events.len()));
    let of_rows: Vec<&Patient> = of_rows.collect();
    for (place, parameter) in scenario.description().parameters.iter().enumerate() {
        let varies = patients
            .iter()
            .any(|patient| patient.0[place] != patients[0].0[place]);
        if varies || !scenario.cohort.listed.is_empty() {
            table.header.push(parameter.label.clone());
            for (row, patient) in table.rows.iter_mut().zip(&of_rows) {
                row.push(patient.0[place].into());
            }
        }
    }
    table
}

/// The doses, and an observation on each day of the watched period.
pub fn with_observations(scenario: &Scenario, regimen: &Regimen) -> Table {
    let days = 0..=scenario.treatment().watched() as u32;
    let mut events: Vec<Event> = days.map(|day| Event::observation(day, scenario)).collect();
    events.extend(dose_events(scenario, regimen));
    // The sort is stable, so a day's observation stays before its doses.
    events.sort_by(|a, b| a.time.total_cmp(&b.time));
    let columns = Columns {
        observations: true,
        ..Columns::of(scenario)
    };
    columns.table(&[events])
}

/// The columns that not every table needs.
#[expect(clippy::struct_excessive_bools, reason = "each is a column")]
struct Columns {
    repeats: bool,
    observations: bool,
    steady_states: bool,
    /// Each drug that sets a covariate, with the name of that.
    covariates: Vec<(usize, String)>,
    /// Only names can tell apart two drugs that go into one compartment, or show where a dose sets
    /// a covariate to the value that it has.
    names: bool,
    /// The compartments that have an `f()`. That shortens an infusion which has a RATE, so one of
    /// fixed length has a DUR there.
    with_bioavailability: Vec<u32>,
}

impl Columns {
    fn of(scenario: &Scenario) -> Self {
        let drugs = scenario.drugs();
        let sharers = |sharer: &Drug| {
            let same = drugs
                .iter()
                .filter(|drug| drug.compartment == sharer.compartment);
            same.count()
        };
        let is_called_drug = drugs
            .iter()
            .flat_map(|drug| &drug.sets)
            .any(|name| name.eq_ignore_ascii_case("drug"));
        let steady_states = scenario
            .description()
            .history
            .doses
            .iter()
            .any(|dose| dose.steady_state.is_some());
        let has_repeats = drugs
            .iter()
            .any(|drug| drug.repeat.times > 1 && drug.sets.is_none());
        let with_bioavailability = (0..drugs.len()).filter(|&drug| scenario.slows_infusion(drug));
        Self {
            with_bioavailability: with_bioavailability
                .map(|drug| drugs[drug].compartment)
                .collect(),
            repeats: steady_states || (has_repeats && !is_for_nonmem(scenario)),
            steady_states,
            covariates: drugs
                .iter()
                .enumerate()
                .filter_map(|(place, drug)| Some((place, printable(drug.sets.as_ref()?))))
                .collect(),
            observations: false,
            names: drugs
                .iter()
                .any(|drug| sharers(drug) > 1 || (drug.sets.is_some() && !is_called_drug)),
        }
    }

    /// Of some subjects, each with their events.
    fn table(&self, subjects: &[Vec<Event>]) -> Table {
        let mut header = vec!["ID", "TIME", "AMT", "RATE", "CMT", "EVID"];
        if self.repeats {
            header.extend(["ADDL", "II"]);
        }
        if self.steady_states {
            header.push("SS");
        }
        if self.observations {
            header.extend(["DV", "MDV"]);
        }
        if self.names {
            header.push("DRUG");
        }
        let has_durations = subjects
            .iter()
            .flatten()
            .any(|event| self.duration(event) > 0.0);
        if has_durations {
            header.push("DUR");
        }
        header.extend(self.covariates.iter().map(|(_, name)| name.as_str()));
        let mut table = Table::new("", header);
        for (id, events) in (1_u64..).zip(subjects) {
            let mut values = HashMap::new();
            for event in events {
                values.extend(event.sets.map(|drug| (drug, event.amount)));
                let mut cells = self.cells(event);
                if has_durations {
                    cells.push(self.duration(event).into());
                }
                cells.extend(
                    self.covariates
                        .iter()
                        .map(|(drug, _)| Cell::from(values.get(drug).copied().unwrap_or(0.0))),
                );
                table.row(id, cells);
            }
        }
        table
    }

    /// What stands under DUR.
    fn duration(&self, event: &Event) -> f64 {
        if self.with_bioavailability.contains(&event.compartment) {
            event.duration
        } else {
            0.0
        }
    }

    /// Those after the ID. No number is left out, since R reads a column that holds a `.` as text.
    fn cells(&self, event: &Event) -> Vec<Cell> {
        let compartment = f64::from(event.compartment);
        let mut numbers = vec![
            event.time,
            if event.evid == DOSE {
                event.amount
            } else {
                0.0
            },
            if self.duration(event) > 0.0 {
                0.0
            } else {
                event.rate
            },
            compartment,
            event.evid,
        ];
        if self.repeats {
            numbers.extend([f64::from(event.additional), event.interval]);
        }
        if self.steady_states {
            numbers.push(f64::from(event.steady_state));
        }
        if self.observations {
            let dv = 0.0;
            let mdv = if event.evid == OBSERVATION { 0.0 } else { 1.0 };
            numbers.extend([dv, mdv]);
        }
        let mut cells: Vec<Cell> = numbers.into_iter().map(Cell::from).collect();
        if self.names {
            cells.push(event.drug.as_deref().unwrap_or(".").into());
        }
        cells
    }
}

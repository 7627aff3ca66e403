//! A scenario's doses from a schedule or an event table.
//!
//! The model gives each dose at the start of a day, with its drug's infusion and repeats. A table
//! that asks for anything else is refused.
//!
//! `day` counts in days and `amount` in the drug's unit, while `TIME` and `AMT` are in the model's
//! units. A schedule lists the chosen doses, and an event table every time that one is given.

use super::read_drug::{compartments, drug_of, note_other_readings};
use super::read_set_doses;
use crate::files::events::{self, Compartment, EventTable, Observation, Subject};
use crate::files::sheet::plain_heading;
use crate::files::{InputError, Notes, TimeUnit};
use crate::model::{Drug, Infusion};
use crate::number::converted;
use crate::scenario::{Dose, Scenario, keys};

/// Times that differ by no more than this many days are the same but for the arithmetic.
const SAME_TIME: f64 = 1e-9;
/// The same where a day or a repeat is no round number in the table's unit, as in weeks.
const SAME_ROUNDED_TIME: f64 = 1e-3;

/// The doses of the subject `id`, or of the only one.
pub fn doses(
    text: &str,
    scenario: &Scenario,
    id: Option<&str>,
    notes: &mut Notes,
) -> Result<Vec<Dose>, InputError> {
    let covariates: Vec<String> = scenario
        .drugs()
        .iter()
        .filter_map(|drug| drug.sets.as_deref())
        .map(plain_heading)
        .collect();
    let mut table = EventTable::parse(
        text,
        &covariates.iter().map(String::as_str).collect::<Vec<_>>(),
        notes,
    )?;
    let model_unit = TimeUnit::with_per_day(scenario.description().units_per_day);
    let unit = table.count_time_in(model_unit.unwrap_or(TimeUnit::DAY))?;
    let mut subject = table.subject(id, notes)?;
    if let Some(specification) = scenario.model.specification() {
        for place in (0..specification.drugs.len())
            .filter(|&place| specification.drugs[place].sets.is_some())
        {
            subject.doses.extend(read_set_doses::doses(
                &table,
                id,
                unit,
                place,
                specification,
            )?);
        }
    }
    check_resets(&subject, scenario)?;
    let reader = Reader {
        table: &table,
        scenario,
        unit,
    };
    let infusions = reader.chosen_doses(&subject.doses)?;
    reader.note_assumptions(&subject, notes);
    reader.note_observations(&subject.observations, notes);
    Ok(scenario.named(&infusions))
}

/// Only a real patient's past may have any.
fn check_resets(subject: &Subject, scenario: &Scenario) -> Result<(), InputError> {
    let Some(&line) = subject
        .resets
        .get(scenario.description().history.resets.len())
    else {
        return Ok(());
    };
    let problem =
        "a reset cannot be part of a regimen; remove the row, or make it a dose with EVID 1";
    Err(InputError::at("evid", problem).on_line(Some(line)))
}

struct Reader<'a> {
    table: &'a EventTable,
    scenario: &'a Scenario,
    /// Of the table's times.
    unit: TimeUnit,
}

/// One time that a drug is given.
#[derive(Clone, Copy)]
struct Given<'a> {
    row: &'a events::Dose,
    drug: usize,
    day: f64,
    /// Whether it has been found to repeat an earlier dose.
    is_repeat: bool,
}

impl Reader<'_> {
    fn chosen_doses(&self, rows: &[events::Dose]) -> Result<Vec<Infusion>, InputError> {
        let mut all = Vec::new();
        for row in rows.iter().filter(|row| !self.is_history(row)) {
            all.push(
                self.given(row)
                    .map_err(|error| error.on_line(Some(row.line)))?,
            );
        }
        if all.iter().any(|given| self.lists_repeats(given.drug)) {
            // Nothing is given by a dose of 0, so it need not repeat.
            all.retain(|given| given.row.amount != 0.0 || !self.lists_repeats(given.drug));
            all.sort_by(|a, b| a.day.total_cmp(&b.day));
        }
        let mut chosen = Vec::new();
        for index in 0..all.len() {
            let given = all[index];
            if given.is_repeat {
                continue;
            }
            let on_its_line = |error: InputError| error.on_line(Some(given.row.line));
            chosen.push(self.checked(given, &chosen).map_err(on_its_line)?);
            if self.lists_repeats(given.drug) {
                self.mark_repeats(given, &mut all[index + 1..])
                    .map_err(on_its_line)?;
            }
        }
        Ok(chosen)
    }

    /// An event table keeps the clock of a real patient's data.
    fn day_of(&self, row: &events::Dose) -> f64 {
        let history = &self.scenario.description().history;
        let origin = if self.table.is_schedule() {
            0.0
        } else {
            history.origin
        };
        row.time / self.unit.per_day - origin
    }

    /// Whether the row only repeats a dose that the scenario's patient has had.
    fn is_history(&self, row: &events::Dose) -> bool {
        let history = &self.scenario.description().history;
        let in_model_unit = self.table.amount_heading() == "amt";
        drug_of(row, self.scenario.drugs())
            .is_ok_and(|drug| history.has(drug, self.day_of(row), row.amount, in_model_unit))
    }

    fn given<'a>(&self, row: &'a events::Dose) -> Result<Given<'a>, InputError> {
        let drug = drug_of(row, self.scenario.drugs())?;
        if row.steady_state.is_some() {
            let problem = "steady state (SS) cannot be part of a regimen; write the doses out, or repeat them with ADDL and II";
            return Err(InputError::at("ss", problem));
        }
        if row.amount > 0.0 {
            self.check_infusion(row, &self.scenario.drugs()[drug])?;
        }
        Ok(Given {
            row,
            drug,
            day: self.day_of(row),
            is_repeat: false,
        })
    }

    fn lists_repeats(&self, drug: usize) -> bool {
        !self.table.is_schedule() && self.scenario.drugs()[drug].repeat.times > 1
    }

    /// What one unit of the drug's dose is in the table.
    fn amount_per_dose(&self, drug: &Drug) -> f64 {
        if self.table.amount_heading() == "amt" {
            drug.amount_per_dose
        } else {
            1.0
        }
    }

    fn checked(&self, given: Given, earlier: &[Infusion]) -> Result<Infusion, InputError> {
        let row = given.row;
        let about_time = |problem: &str| match row.repeat {
            0 => InputError::at(self.table.time_heading(), problem),
            repeat => InputError::at(
                "addl",
                format!("the day of additional dose {repeat}: {problem}"),
            ),
        };
        let history = &self.scenario.description().history;
        let is_now = (given.day - history.now).abs() <= SAME_TIME;
        let exact_day = if is_now {
            f64::from(history.today())
        } else {
            given.day
        };
        let day = exact_day.round();
        let tolerance = if self.unit.per_day < 1.0 {
            SAME_ROUNDED_TIME
        } else {
            SAME_TIME
        };
        if (exact_day - day).abs() > tolerance || !(0.0..=keys::MAX_DAY).contains(&day) {
            return Err(about_time(&self.not_a_day(given)));
        }
        let drug = &self.scenario.drugs()[given.drug];
        let amount = converted(row.amount, self.amount_per_dose(drug).recip());
        let named = Dose::new(drug.name.raw(), day as u32, amount);
        self.scenario
            .checked_dose(&named, earlier)
            .map_err(|error| match error.field() {
                "day" if self.unit == TimeUnit::DAY => about_time(error.problem()),
                "day" => about_time(&format!("in days, {}", error.problem())),
                "amount" => InputError::at(self.table.amount_heading(), error.problem()),
                _ => error,
            })
    }

    fn not_a_day(&self, given: Given) -> String {
        let time = given.row.time;
        let last_day = self.scenario.treatment().last_day;
        let rule = format!("it must be a whole number of days from 0 to {last_day}");
        if self.unit == TimeUnit::DAY {
            return format!("is {time}; {rule}");
        }
        let units = self.unit.plural();
        let day = rounded(given.day);
        format!("is {time} {units}, the model's unit, which is day {day}; {rule}")
    }

    /// Finds each repeat of `first` among the `later` doses, which are in order of time.
    fn mark_repeats(&self, first: Given, later: &mut [Given]) -> Result<(), InputError> {
        let drug = &self.scenario.drugs()[first.drug];
        for offset in drug.repeat.offsets().skip(1) {
            let day = first.day + offset;
            let start = later.partition_point(|given| given.day < day - SAME_ROUNDED_TIME);
            let end = later.partition_point(|given| given.day <= day + SAME_ROUNDED_TIME);
            let fits = |given: &&mut Given| {
                !given.is_repeat && given.drug == first.drug && given.row.amount == first.row.amount
            };
            match later[start..end].iter_mut().find(fits) {
                Some(given) => given.is_repeat = true,
                None => return Err(self.missing_repeat(first, day)),
            }
        }
        Ok(())
    }

    fn missing_repeat(&self, first: Given, day: f64) -> InputError {
        let drug = &self.scenario.drugs()[first.drug];
        let repeat = drug.repeat;
        InputError::new(format!(
            "the scenario gives each dose of {} {} times, every {} h, but the {} at time {} is not \
             given again at {}; write each dose with ADDL {} and II {}, or change the drug's \
             `repeat`",
            drug.name,
            repeat.times,
            repeat.every_hours,
            first.row.amount,
            first.row.time,
            rounded(day * self.unit.per_day),
            repeat.times - 1,
            rounded(repeat.every_hours / 24.0 * self.unit.per_day)
        ))
    }

    /// Refuses an infusion of another length than the scenario gives the drug.
    fn check_infusion(&self, row: &events::Dose, drug: &Drug) -> Result<(), InputError> {
        use events::Infusion::{Bolus, Duration, ModelledDuration, ModelledRate, Rate, Unstated};

        if let Some(code) = drug.modelled_rate {
            return check_modelled(row, drug, code);
        }
        let verb = if drug.is_bolus() { "gives" } else { "infuses" };
        let stated = format!("the scenario {verb} {} {}", drug.name, drug.delivery());
        let stated_length = drug.infusion_days() * self.unit.per_day;
        let (heading, length) = match row.infusion {
            Unstated | ModelledRate | ModelledDuration => return Ok(()),
            Rate(rate) => ("rate", row.amount / rate),
            Duration(length) => ("dur", length),
            Bolus if drug.is_bolus() => return Ok(()),
            Bolus => {
                return Err(InputError::new(format!(
                    "is a bolus, having no RATE or DUR above 0, but {stated}; give RATE {} or DUR {}, \
                     or remove those columns",
                    rounded(row.amount / stated_length),
                    rounded(stated_length)
                )));
            }
        };
        if events::Infusion::agree(length, stated_length) {
            return Ok(());
        }
        let hours = rounded(length / self.unit.per_day * 24.0);
        let units = self.unit.plural();
        let problem = format!(
            "makes an infusion of {hours} h, time being in {units}, but {stated}; set its \
             `infusion_hours = {hours}` there, or remove this column"
        );
        Err(InputError::at(heading, problem))
    }

    fn note_assumptions(&self, subject: &Subject, notes: &mut Notes) {
        let doses = &subject.doses;
        if doses.is_empty() {
            notes.push("the table has no doses, so this is the untreated course".to_owned());
            return;
        }
        if self.table.time_heading() != "day" {
            notes.push(format!("TIME is taken to be in {}", self.unit.plural()));
        }
        let is_numbered =
            |dose: &events::Dose| matches!(dose.compartment, Some(Compartment::Number(_)));
        if doses.iter().any(is_numbered) {
            notes.push(format!("CMT {}", compartments(self.scenario.drugs())));
        }
        for drug in self.scenario.drugs() {
            self.note_amounts(drug, notes);
        }
        self.note_infusions(doses, notes);
        self.note_shortened(doses, notes);
        if let Some(specification) = self
            .scenario
            .model
            .specification()
            .filter(|_| !self.table.is_schedule())
        {
            note_other_readings(doses, specification, notes);
        }
    }

    fn note_amounts(&self, drug: &Drug, notes: &mut Notes) {
        let name = &drug.name;
        let factor = self.amount_per_dose(drug);
        if factor != 1.0 {
            let unit = if drug.unit.is_empty() {
                "unit"
            } else {
                &drug.unit
            };
            notes.push(format!(
                "AMT is taken to be the model's amount: {} for each {unit} of {name}",
                rounded(factor)
            ));
        }
        if self.table.is_schedule() && drug.repeat.times > 1 {
            notes.push(format!(
                "each row of {name} is given {} times, every {} h",
                drug.repeat.times, drug.repeat.every_hours
            ));
        }
    }

    fn note_infusions(&self, doses: &[events::Dose], notes: &mut Notes) {
        use events::Infusion::{ModelledDuration, ModelledRate, Unstated};

        let drugs: Vec<&Drug> = self
            .scenario
            .drugs()
            .iter()
            .filter(|drug| drug.sets.is_none())
            .collect();
        let length = |drug: &&Drug| {
            if drug.is_bolus() {
                format!("{} {}", drug.name, drug.delivery())
            } else {
                format!("{} {} h", drug.name, drug.infusion_hours)
            }
        };
        let lengths = drugs.iter().map(length).collect::<Vec<_>>().join(", ");
        // A schedule has never stated infusions, so only an event table's reader expects a bolus.
        let is_unstated = |dose: &events::Dose| {
            dose.infusion == Unstated
                && drug_of(dose, self.scenario.drugs())
                    .is_ok_and(|drug| self.scenario.drugs()[drug].sets.is_none())
        };
        if !self.table.is_schedule() && doses.iter().any(is_unstated) {
            notes.push(format!(
                "with no RATE or DUR, the scenario's infusions apply: {lengths}"
            ));
        }
        let is_left_to_model =
            |dose: &events::Dose| matches!(dose.infusion, ModelledRate | ModelledDuration);
        let overrules_model = drugs.iter().any(|drug| drug.modelled_rate.is_none());
        if overrules_model && doses.iter().any(is_left_to_model) {
            notes.push(format!(
                "where RATE is -1 or -2, the scenario's infusions apply: {lengths}"
            ));
        }
    }

    /// Earlier releases exported such rows, and meant the scenario's infusion by them.
    fn note_shortened(&self, doses: &[events::Dose], notes: &mut Notes) {
        let is_shortened = |dose: &events::Dose| {
            matches!(dose.infusion, events::Infusion::Rate(_))
                && drug_of(dose, self.scenario.drugs())
                    .is_ok_and(|drug| self.scenario.slows_infusion(drug))
        };
        if doses.iter().any(is_shortened) {
            notes.push(
                "the scenario's `infusion_hours` apply, while rxode2 would keep each RATE and \
                 shorten the infusion by f(); give DUR to say the same to both"
                    .to_owned(),
            );
        }
    }

    fn note_observations(&self, observations: &[Observation], notes: &mut Notes) {
        let times = observations.iter().map(|observation| observation.time);
        let Some(last) = times.reduce(f64::max) else {
            return;
        };
        notes.push(format!("observation rows not used: {}", observations.len()));
        // Hours that happen to be valid days show themselves only here.
        let watched = self.scenario.treatment().watched();
        if last / self.unit.per_day > watched + SAME_TIME {
            notes.push(format!(
                "observations run to {last}, past the {watched} days watched; check that time is \
                 in {}",
                self.unit.plural()
            ));
        }
    }
}

/// Refuses any infusion but the one that the model sets, which has `code` as its RATE.
fn check_modelled(row: &events::Dose, drug: &Drug, code: i8) -> Result<(), InputError> {
    match (row.infusion, code) {
        (events::Infusion::Unstated, _)
        | (events::Infusion::ModelledRate, -1)
        | (events::Infusion::ModelledDuration, -2) => Ok(()),
        _ => Err(InputError::new(format!(
            "states another infusion than the one that the model sets for {}; give RATE {code}, or \
             set the drug's `infusion_hours` in the scenario",
            drug.name
        ))),
    }
}

/// To six digits, which is well within what counts as the same infusion.
fn rounded(number: f64) -> f64 {
    format!("{number:.5e}").parse().unwrap_or(number)
}

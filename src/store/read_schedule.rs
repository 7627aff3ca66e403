//! A scenario's doses from a schedule or an event table.
//!
//! The model gives each dose at the start of a day, over its drug's `infusion_hours`. A table that
//! asks for anything else is refused.

use super::csv::inert;
use crate::files::events::{self, Compartment, EventTable, Observation, Subject};
use crate::files::{InputError, Notes, suggestion};
use crate::model::Infusion;
use crate::scenario::{Dose, Scenario, keys};

/// The doses of the subject `id`, or of the only one.
pub fn doses(
    text: &str,
    scenario: &Scenario,
    id: Option<&str>,
    notes: &mut Notes,
) -> Result<Vec<Dose>, InputError> {
    let table = EventTable::parse(text, notes)?;
    table.require_days()?;
    let subject = table.subject(id, notes)?;
    let mut infusions = Vec::new();
    for dose in &subject.doses {
        let infusion = checked(dose, &table, scenario, &infusions);
        infusions.push(infusion.map_err(|error| error.on_line(Some(dose.line)))?);
    }
    note_assumptions(&subject, &table, scenario, notes);
    note_observations(&subject.observations, scenario, notes);
    Ok(scenario.named(&infusions))
}

fn checked(
    dose: &events::Dose,
    table: &EventTable,
    scenario: &Scenario,
    earlier: &[Infusion],
) -> Result<Infusion, InputError> {
    let name = drug_name(dose, scenario)?;
    let about_time = |problem: &str| match dose.repeat {
        0 => InputError::at(table.time_heading(), problem),
        repeat => InputError::at(
            "addl",
            format!("the day of additional dose {repeat}: {problem}"),
        ),
    };
    if dose.time.fract() != 0.0 || !(0.0..=keys::MAX_DAY).contains(&dose.time) {
        return Err(about_time(&format!(
            "is {}; it must be a whole number of days from 0 to {}",
            dose.time,
            scenario.treatment().last_day
        )));
    }
    let named = Dose::new(name, dose.time as u32, dose.amount);
    let infusion = scenario
        .checked_dose(&named, earlier)
        .map_err(|error| match error.field() {
            "day" => about_time(error.problem()),
            "amount" => InputError::at(table.amount_heading(), error.problem()),
            _ => error,
        })?;
    check_infusion(dose, infusion.drug, scenario)?;
    Ok(infusion)
}

/// The name of the drug that the row means, which a `drug` column may have got wrong.
fn drug_name<'a>(dose: &'a events::Dose, scenario: &'a Scenario) -> Result<&'a str, InputError> {
    let written = dose.drug.as_deref().map(|name| restored(name, scenario));
    let Some(compartment) = &dose.compartment else {
        return match (written, scenario.drugs()) {
            (Some(name), _) => Ok(name),
            (None, [only]) => Ok(only.name.raw()),
            (None, _) => Err(InputError::new(format!(
                "does not say which drug is given; name it under `drug`, or give its CMT: {}",
                compartments(scenario)
            ))),
        };
    };
    let drug = &scenario.drugs()[drug_in(compartment, scenario)?];
    if let Some(other) = written.filter(|name| !drug.name.is(name)) {
        let problem = format!(
            "means {}, but the row's drug is `{other}`; correct one, or remove its column",
            drug.name
        );
        return Err(InputError::at("cmt", problem));
    }
    Ok(drug.name.raw())
}

/// A name as the scenario has it, if it was made safe for spreadsheets on its way out.
fn restored<'a>(written: &'a str, scenario: &'a Scenario) -> &'a str {
    let mut names = scenario.drugs().iter().map(|drug| &drug.name);
    let name = names.find(|name| inert(&name.to_string()).trim() == written);
    name.map_or(written, |name| name.raw())
}

fn drug_in(compartment: &Compartment, scenario: &Scenario) -> Result<usize, InputError> {
    let drugs = scenario.drugs();
    match compartment {
        Compartment::Number(number) => {
            if drugs.iter().filter(|it| it.compartment == *number).count() > 1 {
                let problem = format!("is {number}, which several drugs go into; name the drug");
                return Err(InputError::at("cmt", problem));
            }
            if let Some(index) = drugs.iter().position(|drug| drug.compartment == *number) {
                return Ok(index);
            }
            let known = compartments(scenario);
            let problem = format!("is {number}, which no drug goes into; {known}");
            Err(InputError::at("cmt", problem))
        }
        Compartment::Name(name) => {
            if let Some(index) = scenario.drug_index(restored(name, scenario)) {
                return Ok(index);
            }
            let names: Vec<&str> = drugs.iter().map(|drug| drug.name.raw()).collect();
            let fix = suggestion(name, &names);
            let problem = format!("`{name}` is no drug of the scenario; {fix}");
            Err(InputError::at("cmt", problem))
        }
    }
}

/// `1 is cisplatin, 2 is docetaxel`.
fn compartments(scenario: &Scenario) -> String {
    let mut pairs = Vec::new();
    for drug in scenario.drugs() {
        pairs.push(format!("{} is {}", drug.compartment, drug.name));
    }
    pairs.join(", ")
}

/// Refuses an infusion of another length than the scenario gives the drug at `drug_index`.
fn check_infusion(
    dose: &events::Dose,
    drug_index: usize,
    scenario: &Scenario,
) -> Result<(), InputError> {
    use events::Infusion::{Bolus, Duration, ModelledDuration, ModelledRate, Rate, Unstated};

    if dose.amount == 0.0 {
        return Ok(());
    }
    let drug = &scenario.drugs()[drug_index];
    let own = format!(
        "the scenario infuses {} over {} h",
        drug.name, drug.infusion_hours
    );
    let (heading, days) = match dose.infusion {
        Unstated | ModelledRate | ModelledDuration => return Ok(()),
        Rate(rate) => ("rate", dose.amount / rate),
        Duration(days) => ("dur", days),
        Bolus if drug.is_bolus() => return Ok(()),
        Bolus => {
            return Err(InputError::new(format!(
                "is a bolus, having no RATE or DUR above 0, but {own}; give RATE {} or DUR {}, or \
                 remove those columns",
                rounded(dose.amount / drug.infusion_days()),
                rounded(drug.infusion_days())
            )));
        }
    };
    if events::Infusion::agree(days, drug.infusion_days()) {
        return Ok(());
    }
    let hours = rounded(days * 24.0);
    let problem = format!(
        "makes an infusion of {hours} h, time being in days, but {own}; set its \
         `infusion_hours = {hours}` there, or remove this column"
    );
    Err(InputError::at(heading, problem))
}

/// To six digits, which is well within what counts as the same infusion.
fn rounded(number: f64) -> f64 {
    format!("{number:.5e}").parse().unwrap_or(number)
}

fn note_assumptions(subject: &Subject, table: &EventTable, scenario: &Scenario, notes: &mut Notes) {
    use events::Infusion::{ModelledDuration, ModelledRate, Unstated};

    let doses = &subject.doses;
    if doses.is_empty() {
        notes.push("the table has no doses, so this is the untreated course".to_owned());
        return;
    }
    if table.time_heading() != "day" {
        notes.push("TIME is taken to be in days".to_owned());
    }
    if doses
        .iter()
        .any(|dose| matches!(dose.compartment, Some(Compartment::Number(_))))
    {
        notes.push(format!("CMT {}", compartments(scenario)));
    }
    let lengths = scenario
        .drugs()
        .iter()
        .map(|drug| format!("{} {} h", drug.name, drug.infusion_hours));
    let lengths = lengths.collect::<Vec<_>>().join(", ");
    // A schedule has never stated infusions, so only an event table's reader expects a bolus.
    if !table.is_schedule() && doses.iter().any(|dose| dose.infusion == Unstated) {
        notes.push(format!(
            "with no RATE or DUR, the scenario's infusions apply: {lengths}"
        ));
    }
    if doses
        .iter()
        .any(|dose| matches!(dose.infusion, ModelledRate | ModelledDuration))
    {
        notes.push(format!(
            "where RATE is -1 or -2, the scenario's infusions apply: {lengths}"
        ));
    }
}

fn note_observations(observations: &[Observation], scenario: &Scenario, notes: &mut Notes) {
    let times = observations.iter().map(|observation| observation.time);
    let Some(last) = times.reduce(f64::max) else {
        return;
    };
    notes.push(format!("observation rows not used: {}", observations.len()));
    // Hours that happen to be valid days show themselves only here.
    let watched = scenario.treatment().watched();
    if last > watched {
        notes.push(format!(
            "observations run to {last}, past the {watched} days watched; check that time is in \
             days"
        ));
    }
}

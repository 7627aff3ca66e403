//! A first scenario for a user's model, with comments.
//!
//! What could silently change every result, the unit of time and the covariates, is left blank
//! unless the model or its data give it. A control stream cannot state its unit, so that is a
//! guess which stays a warning until the user confirms it.

mod guess;
mod schedule;
mod survey;

use std::path::Path;

use super::bare::BareModel;
use super::{names, time_unit};
use crate::files::{InputError, printable};
use crate::model::equations::definition::Definition;

use crate::number::{trimmed, written};
use crate::scenario::Record;
use guess::{Guess, Target};
use schedule::Schedule;
use survey::Survey;

/// Remarks start in this column, if the line leaves room.
const REMARK_COLUMN: usize = 28;
/// Blood counts are lowest a week or two after a dose.
const BLOOD_RECOVERY_DAYS: u32 = 21;
/// Only so many covariates are compared with all other names, which takes long in a huge file.
const MAX_COMPARED: usize = 50;

/// What the search is to set.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dosing {
    Fixed,
    Protocol,
}

#[derive(Default)]
pub struct Draft {
    pub text: String,
    /// What is left to fill in before it runs.
    pub blanks: Vec<String>,
    /// The model's unit of time, if that is a guess.
    pub guessed_unit: Option<&'static str>,
}

impl Draft {
    /// `keys` name the model as the scenario is to: its file first. `records` are its data, if any.
    pub fn new(
        model: &BareModel,
        keys: &[(&str, String)],
        records: &[Record],
        dosing: Dosing,
    ) -> Result<Self, InputError> {
        let definition = &model.specification.definition;
        let survey = Survey::of(records, &model.specification);
        let guess = Guess::of(definition, &survey).ok_or_else(|| InputError::new("has no state that could get a dose, and no covariate such as DOSE; add a `d/dt()` or `linCmt()`"))?;
        let mut draft = Self::default();
        draft.heading(keys);
        let per_day = draft.time_unit(model, &guess, &survey);
        draft.patient(definition, &guess, &survey);
        draft.etas(definition);
        draft.initial(definition, &survey);
        let schedule = Schedule::of(&guess, survey.follow_up, per_day);
        draft.treatment(&guess, &schedule);
        draft.drug(&guess, &schedule, dosing);
        for &(place, _) in survey.into_states.iter().skip(1) {
            draft.line(&format!(
                "# The data give doses into {} too, which would need a drug of its own.",
                printable(&definition.states[place].name)
            ));
        }
        for name in survey
            .switching
            .iter()
            .filter(|name| guess.set_covariate().is_some_and(|set| set != *name))
        {
            draft.line(&format!(
                "# {} comes and goes in the data too. If it is a dose, it needs a drug of its own.",
                printable(name)
            ));
        }
        if dosing == Dosing::Protocol {
            draft.protocol(&guess, &schedule);
        }
        draft.goals(&guess, dosing);
        Ok(draft)
    }

    fn line(&mut self, line: &str) {
        self.text.push_str(line);
        self.text.push('\n');
    }

    fn remarked(&mut self, line: &str, remark: &str) {
        self.line(&format!("{line:<REMARK_COLUMN$} # {}", printable(remark)));
    }

    fn heading(&mut self, keys: &[(&str, String)]) {
        let path = &keys[0].1;
        let name = Path::new(path).file_stem().unwrap_or_default();
        self.line("# A first scenario for your model. For research, not clinical advice.");
        self.line("# Lines marked GUESS only make it run: set them for your drug and question.");
        self.line("format = 2");
        self.line(&format!("name = {}", quoted(&name.to_string_lossy())));
        self.remarked(
            &format!("model = {}", quoted(path)),
            "from this file's folder",
        );
        for (key, value) in &keys[1..] {
            self.line(&format!("{key} = {}", quoted(value)));
        }
    }

    /// Returns how many of that unit make a day.
    fn time_unit(&mut self, model: &BareModel, guess: &Guess, survey: &Survey) -> f64 {
        let specification = &model.specification;
        if specification.has_time_unit {
            return specification.units_per_day;
        }
        if specification.definition.data_set.is_some() {
            let unit = guess::time_unit(&model.text, guess, survey);
            self.remarked(
                &format!("time_unit = \"{unit}?\""),
                "GUESS: check it, and remove the ?",
            );
            self.guessed_unit = Some(unit);
            return time_unit::per_day(None, Some(unit)).unwrap_or(1.0);
        }
        let blank = format!("the model's unit of time: {}", time_unit::CHOICES);
        self.remarked("# time_unit = \"\"", &format!("FILL IN {blank}"));
        self.blanks.push(format!("time_unit, {blank}"));
        1.0
    }

    fn patient(&mut self, definition: &Definition, guess: &Guess, survey: &Survey) {
        self.line("");
        self.remarked("[patient]", "covariates, and new values for any parameter");
        let set = definition.names_set();
        let occasion = definition
            .occasions
            .as_ref()
            .map(|occasions| occasions.covariate.as_str());
        let is_needed = |name: &&String| {
            ![guess.set_covariate(), occasion].contains(&Some(name))
                && !is_like_an_eta(name, definition)
        };
        for (index, name) in definition.covariates.iter().filter(is_needed).enumerate() {
            if let Some(&value) = survey.covariates.get(name) {
                let typed = definition.typed(name, value);
                let value = if definition.levels.contains_key(name) {
                    quoted(&typed)
                } else {
                    typed
                };
                self.remarked(
                    &format!("{} = {value}", key(name)),
                    "GUESS: the median of the data's patients",
                );
                continue;
            }
            let place = definition
                .first_lines
                .get(name)
                .map(|line| format!(" on line {line}"));
            let mut blank = format!(
                "a covariate, used by the model{}",
                place.unwrap_or_default()
            );
            if let Some(levels) = definition.levels.get(name) {
                blank = format!("{blank}, as text such as {}", levels.listed());
            } else if index < MAX_COMPARED
                && definition.data_set.is_none()
                && let Some(near) = names::misspelt(name, &set).filter(|near| near != name)
            {
                blank = format!("{blank}; or is it a slip for `{near}`?");
            }
            self.remarked(&format!("# {} = ", key(name)), &format!("FILL IN {blank}"));
            self.blanks.push(format!("patient.{name}, {blank}"));
        }
        if let Some(parameter) = definition.parameters.first() {
            let line = format!(
                "# {} = {}",
                key(&parameter.name),
                trimmed(parameter.value, 6)
            );
            self.remarked(
                &line,
                "for example; `tamossa check` on the model lists them all",
            );
        }
    }

    /// For those that a bare `rxode2({})` leaves unset.
    fn etas(&mut self, definition: &Definition) {
        let etas: Vec<&String> = definition
            .covariates
            .iter()
            .filter(|name| is_like_an_eta(name, definition))
            .collect();
        if !etas.is_empty() {
            self.line("");
            self.remarked("[omega]", "how patients vary");
        }
        for name in etas {
            self.remarked(
                &format!("# {} = ", key(name)),
                "FILL IN its variance; or give it a value under [patient]",
            );
            self.blanks
                .push(format!("omega.{name}, the variance of that eta"));
        }
    }

    fn initial(&mut self, definition: &Definition, survey: &Survey) {
        if !survey.filled.is_empty() {
            self.line("");
            self.remarked(
                "[initial]",
                "the data fill these with a dose of 1 at the start",
            );
        }
        for &place in &survey.filled {
            let state = &definition.states[place];
            let named = definition
                .variables
                .iter()
                .find(|&(_, &node)| Some(node) == state.bioavailability);
            let amount = named.map_or("1".to_owned(), |(name, _)| in_formula(name));
            self.line(&format!("{} = {}", key(&state.name), quoted(&amount)));
        }
    }

    fn treatment(&mut self, guess: &Guess, schedule: &Schedule) {
        let recovery_days = guess.blood.map_or(0, |_| BLOOD_RECOVERY_DAYS);
        self.line("");
        self.remarked("[treatment]", "in days, whatever the model's unit");
        self.remarked(&format!("last_day = {}", schedule.last_day), "GUESS");
        self.remarked(
            &format!("recovery_days = {recovery_days}"),
            "GUESS: limits are watched for so much longer",
        );
    }

    fn drug(&mut self, guess: &Guess, schedule: &Schedule, dosing: Dosing) {
        self.line("");
        self.line("[[drugs]]");
        self.line("name = \"drug\"");
        self.route(guess.target, schedule);
        let amount = "GUESS: in the model's unit of amount";
        if dosing == Dosing::Protocol {
            self.remarked(&format!("dose = {}", in_tenths(schedule.largest)), amount);
        } else {
            self.remarked(
                &format!("dose = {{ min = 0, max = {} }}", written(schedule.largest)),
                amount,
            );
            self.remarked(
                &format!(
                    "days = {{ start = 0, every = {}, times = {} }}",
                    schedule.every, schedule.times
                ),
                "GUESS",
            );
        }
        self.line("# unit = \"mg/m2\"");
        self.remarked("# per = \"BSA\"", "the model gets the dose times this");
        match schedule.repeat {
            Some((hours, times)) => self.remarked(
                &format!(
                    "repeat = {{ every_hours = {}, times = {times} }}",
                    trimmed(hours, 4)
                ),
                "GUESS",
            ),
            None => self.line("# repeat = { every_hours = 24, times = 7 }"),
        }
    }

    fn route(&mut self, target: Target, schedule: &Schedule) {
        let state = match target {
            Target::State(state) => state,
            Target::Covariate(name) => {
                let days = schedule
                    .length
                    .unwrap_or(f64::from(schedule.every))
                    .max(0.01);
                self.remarked(
                    &format!("sets = {}", quoted(name)),
                    "GUESS: the covariate that a dose sets",
                );
                self.remarked(
                    &format!("for_days = {}", trimmed(days, 3)),
                    "GUESS: for how long; it is 0 otherwise",
                );
                return;
            }
        };
        self.remarked(
            &format!("compartment = {}", quoted(&state.name)),
            "GUESS: the state that gets the doses",
        );
        match schedule.length {
            None if state.duration.is_some() != state.rate.is_some() => self.remarked(
                "# infusion_hours = 1",
                "without this, the model sets the infusion",
            ),
            days => self.remarked(
                &format!(
                    "infusion_hours = {}",
                    trimmed(24.0 * days.unwrap_or(0.0), 3)
                ),
                "GUESS: 0 is a bolus, or a tablet",
            ),
        }
    }

    /// It lowers the dose when a blood count has fallen too far, or else when the exposure is too high.
    /// Thresholds are shares of the first result, which suits any unit.
    fn protocol(&mut self, guess: &Guess, schedule: &Schedule) {
        self.line("");
        self.remarked("[choose]", "what the search sets");
        self.remarked(&format!("start = {}", in_tenths(schedule.largest)), "GUESS");
        self.remarked(
            &format!(
                "change = {{ values = [{}, {}] }}",
                trimmed(schedule.largest / 10.0, 6),
                trimmed(schedule.largest / 5.0, 6)
            ),
            "GUESS",
        );
        let (threshold, test, rules) = match guess.blood {
            Some(blood) => (
                "low = { min = 0.2, max = 0.9, step = 0.1 }",
                format!("count = {{ of = {} }}", quoted(&in_formula(blood))),
                [
                    r#"{ when = "count < 0.2 * first(count)", delay = 7 },"#,
                    r#"{ when = "count < low * first(count)", dose = "drug - change" },"#,
                ],
            ),
            None => (
                "high = { min = 1, max = 2, step = 0.25 }",
                format!(
                    "level = {{ of = {}, day = 1 }}",
                    quoted(&in_formula(guess.exposure))
                ),
                [
                    r#"{ when = "level > 3 * first(level)", skip = true },"#,
                    r#"{ when = "level > high * first(level)", dose = "drug - change" },"#,
                ],
            ),
        };
        self.remarked(threshold, "GUESS: as a share of the first test");
        self.line("");
        self.line("[protocol]");
        self.remarked(
            &format!("every = {}", schedule.every),
            "GUESS: days from a cycle's start to the next visit",
        );
        self.remarked(&format!("cycles = {}", schedule.times), "GUESS");
        self.line("start = \"start\"");
        self.remarked("rules = [", "GUESS: each has stop, delay, skip or dose");
        for rule in rules {
            self.line(&format!("  {rule}"));
        }
        self.line("]");
        self.line("");
        self.remarked(
            "[protocol.tests]",
            "at each visit, or on a `day` of each cycle",
        );
        self.remarked(&test, "GUESS");
    }

    fn goals(&mut self, guess: &Guess, dosing: Dosing) {
        let exposure = in_formula(guess.exposure);
        let peak = format!("highest({exposure})");
        let nadir = guess
            .blood
            .map(|blood| format!("lowest({})", in_formula(blood)));
        self.line("");
        self.remarked(
            "[objectives]",
            "one to four: the benefit first, then the harm",
        );
        // A drug that sets a covariate has no concentration, so its total stands for the exposure.
        let total = guess.set_covariate().map(|_| "total(drug)".to_owned());
        let benefit = match (guess.tumor.map(in_formula), total.clone()) {
            (Some(tumor), _) => ("tumor", "minimize", format!("final({tumor})")),
            (None, Some(total)) if nadir.is_some() => ("dose", "maximize", total),
            (None, Some(_)) => (
                "effect",
                "maximize",
                format!("abs(mean({exposure}) - at({exposure}, 0))"),
            ),
            (None, None) => ("average", "maximize", format!("mean({exposure})")),
        };
        let harm = match (&nadir, total) {
            (Some(nadir), _) => ("nadir", "maximize", nadir.clone()),
            (None, Some(total)) => ("dose", "minimize", total),
            (None, None) => ("peak", "minimize", peak.clone()),
        };
        for (name, sense, formula) in [benefit, harm] {
            match dosing {
                Dosing::Fixed => self.objective(name, sense, &formula),
                Dosing::Protocol => self.objective(name, sense, &format!("median({formula})")),
            }
        }
        self.line("");
        self.remarked("[limits]", "until one is set, no regimen is ruled out");
        match nadir {
            Some(nadir) => self.line(&format!("# floor = {}", quoted(&format!("{nadir} >= 1")))),
            None => self.line(&format!("# ceiling = {}", quoted(&format!("{peak} <= 50")))),
        }
        self.line("");
        self.line("# Formulas take these measures of any variable x, with times in days:");
        self.line("#   final(x), at(x, day), lowest(x), highest(x), integral(x), mean(x),");
        self.line("#   time_below(x, level), time_above(x, level), longest_below(x, level),");
        self.line("#   first_above(x, level), before_doses(x), total(drug), cost, duration");
        self.line("# and these statistics of a cohort: average(m), median(m), percentile(m, p), share(m < 1)");
    }

    fn objective(&mut self, name: &str, sense: &str, formula: &str) {
        self.remarked(
            &format!("{name} = {{ {sense} = {} }}", quoted(formula)),
            "GUESS",
        );
    }
}

fn is_like_an_eta(name: &str, definition: &Definition) -> bool {
    let name = name.to_lowercase();
    let mut words = name.split(|c: char| !c.is_alphabetic());
    definition.data_set.is_none()
        && (name.starts_with("eta") || words.any(|word| ["eta", "iiv", "bsv"].contains(&word)))
}

/// A range up to `largest`.
fn in_tenths(largest: f64) -> String {
    format!(
        "{{ min = {0}, max = {1}, step = {0} }}",
        trimmed(largest / 10.0, 6),
        written(largest)
    )
}

fn quoted(text: &str) -> String {
    toml::Value::from(text).to_string()
}

fn key(name: &str) -> String {
    let is_bare = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if is_bare {
        name.to_owned()
    } else {
        quoted(name)
    }
}

fn in_formula(name: &str) -> String {
    let is_plain = name.starts_with(char::is_alphabetic)
        && name
            .chars()
            .all(|c| c.is_alphanumeric() || c == '_' || c == '.');
    if is_plain {
        name.to_owned()
    } else {
        format!("`{name}`")
    }
}

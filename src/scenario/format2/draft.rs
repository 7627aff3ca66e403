//! A first scenario for a user's model, with comments. What could silently change every result,
//! the unit of time and the covariates, is left blank and never guessed.

use std::path::Path;

use super::guess::Guess;
use super::{names, time_unit};
use crate::files::{InputError, printable};
use crate::model::equations::definition::Definition;

use crate::number::trimmed;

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
}

impl Draft {
    /// `path` is the model's file as the scenario is to name it.
    pub fn new(definition: &Definition, path: &str, dosing: Dosing) -> Result<Self, InputError> {
        let guess = Guess::of(definition).ok_or_else(|| {
            InputError::new("has no state that could get a dose; add a `d/dt()` or `linCmt()`")
        })?;
        let mut draft = Self::default();
        draft.heading(definition, path);
        draft.patient(definition);
        draft.dosing(&guess, dosing);
        if dosing == Dosing::Protocol {
            draft.protocol(&guess);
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

    fn heading(&mut self, definition: &Definition, path: &str) {
        let name = Path::new(path).file_stem().unwrap_or_default();
        self.line("# A first scenario for your model. For research, not clinical advice.");
        self.line("# Lines marked GUESS only make it run: set them for your drug and question.");
        self.line("format = 2");
        self.line(&format!("name = {}", quoted(&name.to_string_lossy())));
        self.remarked(
            &format!("model = {}", quoted(path)),
            "from this file's folder",
        );
        if time_unit::per_day(definition.time_unit.as_deref(), None).is_err() {
            let blank = format!("the model's unit of time: {}", time_unit::CHOICES);
            self.remarked("# time_unit = \"\"", &format!("FILL IN {blank}"));
            self.blanks.push(format!("time_unit, {blank}"));
        }
    }

    fn patient(&mut self, definition: &Definition) {
        self.line("");
        self.remarked("[patient]", "covariates, and new values for any parameter");

        let set = definition.names_set();
        for (index, name) in definition.covariates.iter().enumerate() {
            let place = definition
                .first_lines
                .get(name)
                .map(|line| format!(" on line {line}"));
            let mut blank = format!(
                "a covariate, used by the model{}",
                place.unwrap_or_default()
            );
            if index < MAX_COMPARED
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

    fn dosing(&mut self, guess: &Guess, dosing: Dosing) {
        let state = guess.state;
        let recovery_days = guess.blood.map_or(0, |_| BLOOD_RECOVERY_DAYS);
        self.line("");
        self.remarked("[treatment]", "in days, whatever the model's unit");
        self.remarked("last_day = 41", "GUESS");
        self.remarked(
            &format!("recovery_days = {recovery_days}"),
            "GUESS: limits are watched for so much longer",
        );
        self.line("");
        self.line("[[drugs]]");
        self.line("name = \"drug\"");
        self.remarked(
            &format!("compartment = {}", quoted(&state.name)),
            "GUESS: the state that gets the doses",
        );
        if state.duration.is_some() == state.rate.is_some() {
            self.remarked("infusion_hours = 0", "GUESS: 0 is a bolus, or a tablet");
        } else {
            self.remarked(
                "# infusion_hours = 1",
                "without this, the model sets the infusion",
            );
        }
        let amount = "GUESS: in the model's unit of amount";
        if dosing == Dosing::Protocol {
            self.remarked("dose = { min = 10, max = 100, step = 10 }", amount);
        } else {
            self.remarked("dose = { min = 0, max = 100 }", amount);
            self.remarked("days = { start = 0, every = 7, times = 6 }", "GUESS");
        }
        self.line("# unit = \"mg/m2\"");
        self.remarked(
            "# per = \"BSA\"",
            "the compartment gets the dose times this",
        );
        self.line("# repeat = { every_hours = 24, times = 7 }");
    }

    /// It lowers the dose when a blood count has fallen too far, or else when the exposure is too high.
    /// Thresholds are shares of the first result, which suits any unit.
    fn protocol(&mut self, guess: &Guess) {
        self.line("");
        self.remarked("[choose]", "what the search sets");
        self.remarked("start = { min = 10, max = 100, step = 10 }", "GUESS");
        self.remarked("change = { values = [10, 20] }", "GUESS");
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
            "every = 7",
            "GUESS: days from a cycle's start to the next visit",
        );
        self.remarked("cycles = 6", "GUESS");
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
        let benefit = match guess.tumor.map(in_formula) {
            Some(tumor) => ("tumor", "minimize", format!("final({tumor})")),
            None => ("average", "maximize", format!("mean({exposure})")),
        };
        let harm = match &nadir {
            Some(nadir) => ("nadir", "maximize", nadir.clone()),
            None => ("peak", "minimize", peak.clone()),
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

//! A protocol as instructions that a person could follow, with its numbers filled in.

use super::dosing::{self, with_and};
use crate::files::{capitalized, in_words, printable};
use crate::model::equations::graph::Node;
use crate::model::equations::language::{Condition, DoseChange, Wording};
use crate::model::equations::protocol::{Protocol, Rule, Timetable};
use crate::model::equations::trial::RuleSet;
use crate::model::{Drug, Repeat};
use crate::number::{counted, trimmed};
use crate::scenario::{Regimen, Scenario};

const DIGITS: usize = 6;

/// A protocol with a value for each choice.
pub struct Instructions<'a> {
    scenario: &'a Scenario,
    protocol: &'a Protocol,
    choices: &'a [f64],
    timetable: &'a Timetable,
    /// Each drug's dose in a real patient's latest cycle. Empty if there is none.
    doses_so_far: &'a [f64],
}

pub struct Instruction {
    pub text: String,
    /// The place of the rule that it words, if it is one.
    pub rule: Option<usize>,
}

impl<'a> Instructions<'a> {
    /// None for fixed doses.
    pub fn of(scenario: &'a Scenario, regimen: &'a Regimen) -> Option<Self> {
        let (choices, timetable) = regimen.protocol()?;
        let resumption = regimen.resumption();
        Some(Self {
            doses_so_far: resumption.map_or(&[], |resumption| &resumption.doses),
            ..Self::new(scenario, choices, timetable)?
        })
    }

    /// None if the scenario has no protocol.
    pub fn new(
        scenario: &'a Scenario,
        choices: &'a [f64],
        timetable: &'a Timetable,
    ) -> Option<Self> {
        Some(Self {
            scenario,
            protocol: scenario.protocol()?,
            choices,
            timetable,
            doses_so_far: &[],
        })
    }

    /// The start, the rules in the order in which they are tried, and the cycles. A rule that can
    /// never hold is left out.
    pub fn all(&self) -> Vec<Instruction> {
        let plain = |text| Instruction { text, rule: None };
        let mut all = vec![plain(self.start())];
        all.extend(self.rules(Rule::ends_visit));
        all.extend(self.rules(|rule| !rule.ends_visit()));
        all.push(plain(self.cycles()));
        all
    }

    pub fn sentences(&self) -> Vec<String> {
        self.all().into_iter().map(|one| one.text).collect()
    }

    pub fn paragraph(&self) -> String {
        self.sentences().join(" ")
    }

    /// What else it takes to follow them: the tests, the range of each dose, and the rules' order.
    pub fn particulars(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for test in &self.protocol.tests {
            let when = match test.day {
                Some(day) => format!("{} after each cycle began", days(day)),
                None => "at each visit, before any dose".to_owned(),
            };
            let name = capitalized(&self.noun(&test.name, false));
            lines.push(format!("{name} is {}, measured {when}.", test.variable));
        }
        let graded = self
            .scenario
            .drugs()
            .iter()
            .filter(|drug| !is_on_or_off(drug));
        lines.extend(graded.map(|drug| self.range(drug)));
        if !self.protocol.rules.is_empty() {
            let order = "A stop or a wait ends the visit. From the second cycle on, the first rule \
                         that gives a drug a dose counts, and that dose stays until another does.";
            lines.push(order.to_owned());
        }
        lines
    }

    /// The conditions of the rules that have `fired`: `the count is below 1.5`.
    pub fn reasons(&self, fired: RuleSet) -> String {
        let reason = |rule: usize| match self.condition(&self.protocol.rules[rule]) {
            Condition::Words(words) => Some(printable(&words)),
            Condition::Always | Condition::Never => None,
        };
        let rules = (0..self.protocol.rules.len()).filter(|rule| fired >> rule & 1 == 1);
        with_and(&rules.filter_map(reason).collect::<Vec<_>>())
    }

    fn noun(&self, name: &str, is_first: bool) -> String {
        let drugs = self.scenario.drugs();
        let is_test = self.protocol.tests.iter().any(|test| test.name == name);
        let is_word = name.chars().all(char::is_lowercase);
        match name {
            _ if is_first => format!("the first {}", in_words(name)),
            _ if is_test && is_word => format!("the {name}"),
            _ if is_test => in_words(name),
            "cycle" | "day" => format!("the {name}"),
            "days_delayed_now" => "this cycle's delay in days".to_owned(),
            _ => match drugs.iter().find(|drug| drug.name.raw() == name) {
                Some(drug) => self.dose_of(drug),
                None => name.to_owned(),
            },
        }
    }

    fn dose_of(&self, drug: &Drug) -> String {
        match self.scenario.drugs() {
            [_] => "the dose".to_owned(),
            _ => format!("the dose of {}", drug.name),
        }
    }

    fn worded<T>(&self, word: impl Fn(&Wording) -> T) -> T {
        let names = self.protocol.choices.iter().map(|choice| &choice.name[..]);
        let wording = Wording {
            choices: names.zip(self.choices.iter().copied()).collect(),
            noun: &|name, is_first| self.noun(name, is_first),
        };
        word(&wording)
    }

    fn condition(&self, rule: &Rule) -> Condition {
        self.worded(|wording| wording.condition(&self.protocol.texts[&rule.when]))
    }

    /// An amount is rounded and brought within the range, as it is at a visit.
    fn dose_change(&self, drug: usize, formula: Node) -> DoseChange {
        let name = self.scenario.drugs()[drug].name.raw();
        match self.worded(|wording| wording.dose(&self.protocol.texts[&formula], name)) {
            DoseChange::To(amount) => {
                let allowed = self.scenario.trials().allowed_dose(drug, amount);
                DoseChange::To(allowed.unwrap_or(amount))
            }
            other => other,
        }
    }

    fn start(&self) -> String {
        let mut parts = Vec::new();
        for (place, drug) in self.scenario.drugs().iter().enumerate() {
            let name = match self.scenario.drugs() {
                [_] => String::new(),
                _ => format!(" {}", drug.name),
            };
            let so_far = self.doses_so_far.get(place).copied();

            let part = match (so_far, self.dose_change(place, self.protocol.start[place])) {
                (Some(dose), _) => format!("continue{name} from {}", amount(dose, drug)),
                (_, DoseChange::To(0.0)) => format!("start without {}", drug.name),
                (_, DoseChange::To(_)) if is_on_or_off(drug) => format!("start {}", drug.name),
                (_, DoseChange::To(dose)) => format!("start{name} at {}", amount(dose, drug)),
                (_, change) => format!("start{name} at {}", in_words_of(&change, drug)),
            };
            parts.push(part + &self.days_in_cycle(place, drug));
        }
        sentence(&parts.join("; "))
    }

    /// Empty for one dose on the first day.
    fn days_in_cycle(&self, place: usize, drug: &Drug) -> String {
        let mut parts = Vec::new();
        let days = &self.protocol.days[place];
        if days[..] != [0] {
            let noun = if days.len() == 1 { "day" } else { "days" };
            let days: Vec<String> = days.iter().map(u32::to_string).collect();
            parts.push(format!(", on {noun} {} of each cycle", with_and(&days)));
        }
        let times = self.timetable.times[place];
        if times > 1 {
            let repeat = Repeat {
                times,
                ..drug.repeat
            };
            parts.push(format!(", {}", dosing::repeats(repeat)));
        }
        parts.concat()
    }

    fn cycles(&self) -> String {
        let every = self.timetable.every;
        let last_day = self.scenario.treatment().last_day;
        match self.timetable.cycles {
            Some(most) => format!(
                "Repeat every {}, for at most {} and up to day {last_day}.",
                counted(every as usize, "day"),
                counted(most as usize, "cycle")
            ),
            None => format!(
                "Repeat every {}, up to day {last_day}.",
                counted(every as usize, "day")
            ),
        }
    }

    /// Those of one kind. One that yields to all of them before it begins with "Otherwise".
    fn rules(&self, is_of_kind: impl Fn(&Rule) -> bool) -> Vec<Instruction> {
        let mut all = Vec::new();
        let mut earlier: Vec<&Rule> = Vec::new();
        for (place, rule) in self.protocol.rules.iter().enumerate() {
            if !is_of_kind(rule) {
                continue;
            }
            let link = if rule.delay.is_some() { "while" } else { "if" };
            let condition = match self.condition(rule) {
                Condition::Never => continue,
                Condition::Always => String::new(),
                Condition::Words(words) => format!(" {link} {words}"),
            };
            let yields = !earlier.is_empty() && earlier.iter().all(|other| rule.yields_to(other));
            let lead = if yields { "otherwise " } else { "" };
            all.push(Instruction {
                text: sentence(&format!("{lead}{}{condition}", self.action(place, rule))),
                rule: Some(place),
            });
            earlier.push(rule);
        }
        all
    }

    fn action(&self, place: usize, rule: &Rule) -> String {
        if rule.stops {
            return "stop".to_owned();
        }
        if rule.delay.is_some() {
            return format!("wait {}", days(self.timetable.delays[place]));
        }
        let drugs = self.scenario.drugs();
        let mut parts = Vec::new();
        let skipped = drugs.iter().zip(&rule.skips).filter(|&(_, &skips)| skips);
        let skipped: Vec<String> = skipped.map(|(drug, _)| drug.name.to_string()).collect();
        if skipped.len() == drugs.len() {
            parts.push("skip this cycle".to_owned());
        } else if !skipped.is_empty() {
            parts.push(format!("skip {} in this cycle", with_and(&skipped)));
        }
        for (drug, formula) in rule.doses.iter().enumerate() {
            parts.extend(formula.map(|formula| self.new_dose(drug, formula)));
        }
        with_and(&parts)
    }

    fn new_dose(&self, place: usize, formula: Node) -> String {
        let drug = &self.scenario.drugs()[place];
        let dose = self.dose_of(drug);
        match self.dose_change(place, formula) {
            DoseChange::To(0.0) => format!("pause {}", drug.name),
            DoseChange::To(_) if is_on_or_off(drug) => format!("resume {}", drug.name),
            DoseChange::Plus(0.0) | DoseChange::Times(1.0) => format!("keep {dose}"),
            DoseChange::Plus(by) if by < 0.0 => format!("lower {dose} by {}", amount(-by, drug)),
            DoseChange::Plus(by) => format!("raise {dose} by {}", amount(by, drug)),
            DoseChange::Times(factor) => {
                let verb = if factor < 1.0 { "lower" } else { "raise" };
                let percentage = trimmed(100.0 * (factor - 1.0).abs(), 4);
                format!("{verb} {dose} by {percentage}%")
            }
            change => format!("set {dose} to {}", in_words_of(&change, drug)),
        }
    }

    fn range(&self, drug: &Drug) -> String {
        let [least, most] = drug.dose.reachable();
        let dose = self.dose_of(drug);
        let range = format!("from {} to {}", trimmed(least, DIGITS), amount(most, drug));
        sentence(&match drug.dose.step {
            Some(step) => format!(
                "{dose} is rounded to steps of {}, {range}",
                trimmed(step, DIGITS)
            ),
            None if drug.dose.is_round() => format!(
                "{dose} is rounded to the nearest of {} {}",
                drug.dose.listed(),
                printable(&drug.unit)
            )
            .trim_end()
            .to_owned(),
            None => format!("{dose} stays {range}"),
        })
    }
}

/// Whether its only dose above zero goes without saying.
fn is_on_or_off(drug: &Drug) -> bool {
    drug.dose.reachable() == [0.0, 1.0] && drug.dose.step == Some(1.0)
}

pub fn amount(amount: f64, drug: &Drug) -> String {
    let with_unit = format!("{} {}", trimmed(amount, DIGITS), drug.unit);
    printable(with_unit.trim_end())
}

fn in_words_of(change: &DoseChange, drug: &Drug) -> String {
    match change {
        DoseChange::Words(words) if drug.unit.is_empty() => words.clone(),
        DoseChange::Words(words) => format!("{words} (in {})", drug.unit),
        DoseChange::To(number) | DoseChange::Plus(number) | DoseChange::Times(number) => {
            amount(*number, drug)
        }
    }
}

pub fn days(count: u32) -> String {
    match count {
        1 => "a day".to_owned(),
        7 => "a week".to_owned(),
        _ => counted(count as usize, "day"),
    }
}

fn sentence(words: &str) -> String {
    format!("{}.", capitalized(&printable(words)))
}

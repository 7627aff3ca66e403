//! A protocol in tables: its choices, how often each rule acts, the doses of a cohort by cycle, and
//! one patient's visits.

use super::labelled::Labelled;
use super::sentences::dosing;
use super::sentences::protocol::{Instruction, Instructions, days};
use crate::files::in_words;
use crate::files::table::{Cell, Table};
use crate::model::equations::protocol::Choice;
use crate::model::equations::trial::{Course, Decision};
use crate::number::{chance, trimmed};
use crate::scenario::{Regimen, Scenario};

/// A choice's value is shown whole, since that very number was tried.
const CHOICE_DIGITS: usize = 10;
const DOSE_DIGITS: usize = 4;
/// The most rows and columns of the doses by cycle, where room is not short.
pub const DOSE_GRID: [usize; 2] = [8, 12];

/// `start, mg/m2`.
pub fn choice_label(choice: &Choice) -> String {
    match choice.unit.as_str() {
        "" => in_words(&choice.name),
        unit => format!("{}, {unit}", in_words(&choice.name)),
    }
}

pub fn choice_value(value: f64) -> String {
    trimmed(value, CHOICE_DIGITS)
}

/// One column for each regimen. Fixed doses have no choices.
pub fn choice_table(scenario: &Scenario, regimens: &[Labelled]) -> Table {
    let mut header = vec![""];
    header.extend(regimens.iter().map(|(label, _)| label.as_str()));
    let mut table = Table::new("Choices", header);
    for (place, choice) in scenario.choices().iter().enumerate() {
        let cell = |(_, regimen): &Labelled| match regimen.protocol() {
            Some((values, _)) => Cell::number(values[place], choice_value(values[place])),
            None => Cell::from("-"),
        };
        table.row(choice_label(choice), regimens.iter().map(cell));
    }
    table
}

/// In how many patients the rule at this place ever acted, in a word or as a percentage.
pub fn how_often(regimen: &Regimen, rule: usize) -> String {
    let findings = regimen.trial.as_ref().map(|trial| &trial.findings);
    match findings.map(|findings| findings.rule_shares[rule]) {
        None | Some(0.0) => "none".to_owned(),
        Some(1.0) => "all".to_owned(),
        Some(share) => chance(share),
    }
}

/// Each rule that can hold, with its number and the share of patients in whom it acted.
pub fn rule_table(instructions: &Instructions, regimen: &Regimen) -> Table {
    let mut table = Table::new("Rules", ["", "fired in"]);
    for instruction in instructions.all() {
        if let Some(rule) = instruction.rule {
            let numbered = format!("{}  {}", rule + 1, instruction.text);
            table.row(numbered, [how_often(regimen, rule)]);
        }
    }
    table
}

/// The instructions, with that share after each rule if there is a cohort.
pub fn instruction_lines(instructions: &Instructions, regimen: &Regimen) -> Vec<String> {
    let has_cohort = regimen
        .trial
        .as_ref()
        .is_some_and(|trial| trial.findings.patients > 1);
    let line = |instruction: Instruction| match instruction.rule.filter(|_| has_cohort) {
        Some(rule) => format!(
            "{} (Fired in {} of the patients.)",
            instruction.text,
            how_often(regimen, rule)
        ),
        None => instruction.text,
    };
    instructions.all().into_iter().map(line).collect()
}

/// The share of patients at each dose of one drug in each cycle. Doses are pooled into ranges, and
/// cycles passed over, until there are at most so many `rows` and `columns`.
pub fn dose_shares(
    scenario: &Scenario,
    courses: &[Course],
    drug: usize,
    [rows, columns]: [usize; 2],
) -> Table {
    let by_patient: Vec<Vec<f64>> = courses.iter().map(|course| course.by_cycle(drug)).collect();
    let count = by_patient.iter().map(Vec::len).max().unwrap_or(0);
    let cycles: Vec<usize> = (0..count)
        .step_by(count.div_ceil(columns.max(1)).max(1))
        .collect();
    let dose_in = |doses: &Vec<f64>, cycle: usize| doses.get(cycle).copied().unwrap_or(0.0);
    let shown = by_patient
        .iter()
        .flat_map(|doses| cycles.iter().map(|&cycle| dose_in(doses, cycle)));

    let past = scenario
        .protocol()
        .map_or(0, |protocol| protocol.past.cycles.len());
    let mut header = vec!["cycle".to_owned()];
    header.extend(cycles.iter().map(|cycle| (past + cycle + 1).to_string()));
    let drug = &scenario.drugs()[drug];
    let name = format!("{}{}, {}", drug.name, dosing::times(drug), drug.unit);
    let title = format!(
        "Patients at each dose of {}",
        name.trim_end_matches([',', ' '])
    );
    let mut table = Table::new(title, header);
    for range in dose_ranges(shown.collect(), rows) {
        let share = |&cycle: &usize| {
            let is_within =
                |doses: &&Vec<f64>| (range[0]..=range[1]).contains(&dose_in(doses, cycle));
            share_cell(by_patient.iter().filter(is_within).count() as f64 / courses.len() as f64)
        };
        table.row(range_label(range), cycles.iter().map(share));
    }
    table
}

/// At most `most` ranges that hold all `doses`, from the largest down. No dose is a range of its own.
fn dose_ranges(mut doses: Vec<f64>, most: usize) -> Vec<[f64; 2]> {
    doses.sort_by(|a, b| b.total_cmp(a));
    doses.dedup();
    let none = doses.pop_if(|dose| *dose == 0.0).map(|_| [0.0; 2]);
    let most = most.saturating_sub(usize::from(none.is_some())).max(1);
    let (largest, least) = (doses.first().copied(), doses.last().copied());
    let width = (largest.unwrap_or(0.0) - least.unwrap_or(0.0)) / most as f64;
    let bin = |dose: f64| (((largest.unwrap_or(0.0) - dose) / width) as usize).min(most - 1);
    let is_pooled = doses.len() > most;
    let ranges = doses.chunk_by(|&a, &b| is_pooled && bin(a) == bin(b));
    ranges
        .map(|range| [range[range.len() - 1], range[0]])
        .chain(none)
        .collect()
}

fn range_label([least, most]: [f64; 2]) -> String {
    match [least, most].map(|dose| trimmed(dose, DOSE_DIGITS)) {
        _ if most == 0.0 => "none".to_owned(),
        [least, most] if least == most => most,
        [least, most] => format!("{least}–{most}"),
    }
}

fn share_cell(share: f64) -> Cell {
    let shown = match (100.0 * share).round() {
        _ if share == 0.0 => "·".to_owned(),
        0.0 => "<1%".to_owned(),
        100.0 if share < 1.0 => ">99%".to_owned(),
        whole => format!("{whole}%"),
    };
    Cell::number(share, shown)
}

/// What was done at a visit: `75`, `wait a week`.
pub fn decision_words(scenario: &Scenario, decision: &Decision) -> String {
    match decision {
        Decision::Stop => "stop".to_owned(),
        Decision::Delay(count) => format!("wait {}", days(*count)),
        Decision::Cycle(cycle) | Decision::Give(cycle) => {
            let dose = |drug: usize| match cycle.given(drug) {
                0.0 => "none".to_owned(),
                amount => trimmed(amount, DOSE_DIGITS),
            };
            let doses: Vec<String> = (0..scenario.drugs().len()).map(dose).collect();
            doses.join(" + ")
        }
        Decision::Begin(_) => String::new(),
    }
}

/// A row for each visit: its tests, what was done, and the numbers of the rules that acted.
pub fn visit_table(scenario: &Scenario, course: &Course) -> Table {
    let tests = scenario
        .protocol()
        .into_iter()
        .flat_map(|protocol| &protocol.tests);
    let mut header = vec!["day".to_owned(), "cycle".to_owned()];
    header.extend(tests.map(|test| in_words(&test.name)));
    let drugs: Vec<String> = scenario
        .drugs()
        .iter()
        .map(|drug| drug.name.to_string())
        .collect();
    header.push(if drugs.len() == 1 {
        "dose".to_owned()
    } else {
        drugs.join(" + ")
    });
    header.push("rule".to_owned());
    let mut table = Table::new("Visits", header);
    for visit in &course.visits {
        let mut cells = vec![Cell::from(u64::from(visit.cycle))];
        cells.extend(visit.tests.iter().copied().map(Cell::from));
        cells.push(decision_words(scenario, &visit.decision).into());
        let rules: Vec<String> = visit.rules().map(|rule| (rule + 1).to_string()).collect();
        cells.push(rules.join(", ").into());
        table.row(u64::from(visit.day), cells);
    }
    table
}

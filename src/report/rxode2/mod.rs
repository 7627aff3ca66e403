//! A regimen as an R script for rxode2: the model, the patient, the event table and a plot.

mod equations;
mod names;

use indexmap::IndexMap;

use super::sentences::protocol::Instructions;
use super::sentences::summary;
use crate::files::printable;
use crate::model::equations::graph::{Change, Symbol};
use crate::model::equations::specification::Specification;
use crate::model::equations::{formula_of, language};
use crate::number::{significant, written};
use crate::scenario::{Regimen, Scenario};
use crate::store::json::Origin;
use crate::store::{NOTICE, VERSION, csv, event_table};

/// The name in the script of all that the model takes from outside.
type Inputs = IndexMap<Symbol, String>;

/// The course is solved at so many times, and ours is marked on it at so many.
const OBSERVATIONS: usize = 2001;
const MARKS: usize = 25;
const MARK_DIGITS: usize = 6;
const LINE_WIDTH: usize = 100;
/// A log axis spans no more than this ratio.
const LOG_SPAN: &str = "1e9";

/// None for the paper's built-in model.
pub fn script(scenario: &Scenario, regimen: &Regimen, origin: Origin) -> Option<String> {
    // Without data, the typical patient is the same on every occasion.
    let specification = if scenario.data.is_some() {
        scenario.model.specification()?
    } else {
        scenario.equations().ok()?
    };
    let (model, inputs) = model(scenario, specification.clone())?;
    let sections = [
        heading(scenario, regimen, origin),
        vec!["library(rxode2)".to_owned()],
        model,
        patient(specification, &inputs),
        events(scenario, regimen, specification),
        changes_of_covariates(specification, &inputs),
        changes_by_doses(regimen, specification, &inputs),
        solution(specification),
        plots(scenario, regimen),
    ];
    let filled = sections.into_iter().filter(|lines| !lines.is_empty());
    Some(
        filled
            .map(|lines| lines.join("\n") + "\n")
            .collect::<Vec<_>>()
            .join("\n"),
    )
}

/// Text as a literal of R.
fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

/// `name <- c(...)`, on as many lines as it takes.
fn vector(name: &str, items: &[String]) -> String {
    let options = textwrap::Options::new(LINE_WIDTH)
        .subsequent_indent("  ")
        .word_splitter(textwrap::WordSplitter::NoHyphenation)
        .break_words(false);
    textwrap::fill(&format!("{name} <- c({})", items.join(", ")), options)
}

fn heading(scenario: &Scenario, regimen: &Regimen, origin: Origin) -> Vec<String> {
    let mut lines = vec![scenario.name.to_string()];
    lines.extend(summary::origin_line(scenario, origin));
    if let Some(instructions) = Instructions::of(scenario, regimen) {
        lines.extend(instructions.sentences());
        lines.push("The doses below are those that this gives the typical patient.".to_owned());
    }
    lines.push(summary::objectives_line(scenario, regimen));
    lines.extend(summary::verdict_lines(scenario, regimen));
    lines.push(format!("{NOTICE} Made by tamossa {VERSION}."));
    lines
        .iter()
        .map(|line| format!("# {}", printable(line)))
        .collect()
}

/// A chart may show any formula, so the model gets a variable for each.
fn model(scenario: &Scenario, mut specification: Specification) -> Option<(Vec<String>, Inputs)> {
    let description = scenario.description();
    let zero = specification.definition.graph.constant(0.0);
    specification.substitute(|symbol| matches!(symbol, Symbol::FromRows(_)).then_some(zero));
    let mut charts = Vec::new();
    for (plot, number) in description.plots.iter().zip(1..) {
        let formula = formula_of(&description.outputs[plot.leading_output()].key);
        let definition = &mut specification.definition;
        let value = language::variable(definition, formula)
            .or_else(|_| language::variable(definition, &format!("`{formula}`")));
        charts.push((format!("tamossa_chart{number}"), value.ok()?));
    }
    let equations = equations::of(&specification, &charts);
    let mut lines = Vec::new();
    if specification
        .history
        .epochs
        .iter()
        .any(|epoch| !epoch.from_rows.is_empty() || epoch.clock_start != 0.0)
    {
        lines.push("# Here the time runs on steadily, and not from row to row of the data, so the past may differ.".to_owned());
    }
    for (name, levels) in &specification.definition.levels {
        lines.push(printable(&format!(
            "# {name} counts {} from 1, and is 0 for any other text.",
            levels.listed()
        )));
    }
    lines.push("equations <- rxode2({".to_owned());
    lines.extend(equations.lines.iter().map(|line| format!("  {line}")));
    lines.push("})".to_owned());
    Some((lines, equations.inputs))
}

/// The places of the covariates that have changed with time.
fn changing(specification: &Specification) -> Vec<usize> {
    let epochs = specification.history.epochs.iter();
    let mut places: Vec<usize> = epochs
        .flat_map(|epoch| &epoch.covariates)
        .map(|&(place, _)| place)
        .collect();
    places.sort_unstable();
    places.dedup();
    places
}

fn patient(specification: &Specification, inputs: &Inputs) -> Vec<String> {
    let in_events = changing(specification);
    let is_constant = |(symbol, _): &(&Symbol, &String)| match symbol {
        Symbol::Covariate(place) => !in_events.contains(place),
        _ => symbol.change() == Change::Never,
    };
    let item = |(&symbol, name): (&Symbol, &String)| {
        format!(
            "{}={}",
            quoted(name),
            written(specification.typical.value_of(symbol))
        )
    };
    vec![
        "# The parameters, etas and covariates of the patient that the regimen is for.".to_owned(),
        vector(
            "patient",
            &inputs
                .iter()
                .filter(is_constant)
                .map(item)
                .collect::<Vec<_>>(),
        ),
    ]
}

fn events(scenario: &Scenario, regimen: &Regimen, specification: &Specification) -> Vec<String> {
    let doses = csv::write(&event_table::doses(scenario, regimen));
    let history = &specification.history;
    let time = |day: f64| written(specification.time_of(day));
    let mut lines = vec![
        "# Times and amounts are in the model's units.".to_owned(),
        format!(
            "doses <- read.csv(check.names = FALSE, text = {})",
            quoted(&format!("\n{doses}"))
        ),
        format!(
            "times <- seq({}, {}, length.out = {OBSERVATIONS})",
            time(history.start),
            time(specification.treatment.watched())
        ),
    ];
    if !history.epochs.is_empty() {
        let changes: Vec<String> = history
            .epochs
            .iter()
            .map(|epoch| time(epoch.until))
            .collect();
        lines.push(vector("changes", &changes));
        lines.push("times <- union(times, changes)".to_owned());
    }
    let merging = [
        "doses$ORDER <- seq_len(nrow(doses))",
        "events <- merge(doses, data.frame(ID = 1, TIME = times, CMT = 1, EVID = 0), all = TRUE)",
        "events[is.na(events)] <- 0",
        "events <- events[order(events$TIME, events$ORDER), ]",
    ];
    lines.extend(merging.map(str::to_owned));
    lines
}

/// The columns of what the doses set: covariates, and the start of the cycles to come.
fn changes_by_doses(
    regimen: &Regimen,
    specification: &Specification,
    inputs: &Inputs,
) -> Vec<String> {
    let mut lines = Vec::new();
    let mut column = 0;
    let count = specification
        .drugs
        .iter()
        .filter(|drug| drug.sets.is_some())
        .count();
    for (symbol, name) in inputs {
        let value = match (symbol, specification.cycles) {
            // Their columns are the last, before ORDER.
            (Symbol::SetByDose(_), _) => {
                column += 1;
                format!(
                    "c(0, doses[[ncol(doses) - {}]])[findInterval(events$TIME, doses$TIME) + 1]",
                    count + 1 - column
                )
            }
            (Symbol::Occasion, Some(cycles)) => {
                let days = regimen
                    .doses
                    .iter()
                    .filter(|dose| dose.amount > 0.0)
                    .map(|dose| f64::from(dose.day));
                let first = days
                    .filter(|&day| day >= cycles.first_day)
                    .fold(specification.treatment.watched(), f64::min);
                format!(
                    "as.numeric(events$TIME >= {})",
                    written(specification.time_of(first))
                )
            }
            _ => continue,
        };
        lines.push(format!("events[[{}]] <- {value}", quoted(name)));
    }
    lines
}

fn changes_of_covariates(specification: &Specification, inputs: &Inputs) -> Vec<String> {
    let history = &specification.history;
    let mut lines = Vec::new();
    for place in changing(specification) {
        let now = &specification.typical;
        let mut patients: Vec<_> = history
            .epochs
            .iter()
            .map(|epoch| now.during(epoch))
            .collect();
        patients.push(now.clone());
        let mut add = |name: &str, symbol: Symbol| {
            let values: Vec<_> = patients
                .iter()
                .map(|patient| written(patient.value_of(symbol)))
                .collect();
            lines.push(vector(name, &values));
        };
        add("values", Symbol::Covariate(place));
        let epoch = "[findInterval(events$TIME, changes) + 1]";
        let mut value = format!("values{epoch}");
        if patients
            .iter()
            .any(|patient| patient.trend(place).rate != 0.0)
        {
            add("rates", Symbol::Trend(place));
            add("since", Symbol::TrendSince(place));
            value = format!("{value} +\n  rates{epoch} *\n  (events$TIME - since{epoch})");
        }
        let name = quoted(&inputs[&Symbol::Covariate(place)]);
        lines.push(format!("events[[{name}]] <- {value}"));
    }
    lines
}

fn solution(specification: &Specification) -> Vec<String> {
    let origin = match specification.history.origin {
        0.0 => String::new(),
        days => format!(" - ({})", written(days)),
    };
    vec![
        "course <- rxSolve(equations, params = patient, events = events, covsInterpolation = \"locf\",".to_owned(),
        "  atol = 1e-10, rtol = 1e-8, returnType = \"data.frame\")".to_owned(),
        format!("day <- course$time / {}{origin}", written(specification.units_per_day)),
    ]
}

fn plots(scenario: &Scenario, regimen: &Regimen) -> Vec<String> {
    let plots = &scenario.description().plots;
    let course = regimen.trajectory(scenario);
    let stride = course.day.len().div_ceil(MARKS);
    let marked = |values: &[f64]| {
        let number = |&value: &f64| {
            if value.is_finite() {
                significant(value, MARK_DIGITS)
            } else {
                "NA".to_owned()
            }
        };
        values
            .iter()
            .step_by(stride)
            .map(number)
            .collect::<Vec<_>>()
    };
    let mut lines = vec![
        "# The lines are rxode2's solution, and the circles are tamossa's.".to_owned(),
        format!("par(mfrow = n2mfrow({}), mar = c(4, 4, 2, 1))", plots.len()),
        vector("marked_days", &marked(&course.day)),
    ];
    for (place, plot) in plots.iter().enumerate() {
        lines.push(String::new());
        lines.push(format!("values <- course$tamossa_chart{}", place + 1));
        let mut scale = "";
        if plot.logarithmic {
            lines.push(format!(
                "values[values <= max(values, na.rm = TRUE) / {LOG_SPAN}] <- NA"
            ));
            scale = "y";
        }
        lines.push(format!(
            "plot(day, values, type = \"l\", log = \"{scale}\", main = {}, ylab = {})",
            quoted(&plot.title),
            quoted(&plot.unit)
        ));
        for level in &plot.levels {
            lines.push(format!(
                "abline(h = {}, lty = 2, col = \"red\")",
                written(level.value)
            ));
        }
        lines.push(vector(
            "marks",
            &marked(&course.columns[plot.leading_output()]),
        ));
        lines.push("points(marked_days, marks)".to_owned());
    }
    lines
}

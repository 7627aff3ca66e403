//! What a model's file holds, as `check` lists it.

use unicode_width::UnicodeWidthStr;

use crate::files::printable;
use crate::model::equations::definition::{Definition, Endpoint, ErrorModel, State};
use crate::model::equations::graph::{Formulas, Node, Symbol};

use crate::number::trimmed;

const DIGITS: usize = 6;
/// A list of names is wrapped to this many columns.
const WIDTH: usize = 100;

/// A name, and what there is to say of it.
struct Entry {
    name: String,
    remark: String,
}

impl Entry {
    fn new(name: &str, remark: &str) -> Self {
        Self {
            name: printable(name),
            remark: printable(remark),
        }
    }
}

pub fn model_text(definition: &Definition) -> String {
    let time = match &definition.time_unit {
        Some(unit) => printable(unit),
        None => "not stated, so a scenario needs `time_unit`".to_owned(),
    };
    let outputs = definition.endpoints.iter();
    let sections = [
        format!("The model is valid.\nUnit of time: {time}\n"),
        section("States", &states(definition)),
        section(
            "Outputs",
            &outputs.map(|it| output(it, definition)).collect::<Vec<_>>(),
        ),
        variables(definition),
        section("Parameters", &parameters(definition)),
        section("Etas", &etas(definition)),
        section("Covariates", &covariates(definition)),
    ];
    let warnings = definition
        .warnings
        .iter()
        .map(|warning| format!("Caution: {}.\n", printable(warning)));
    sections
        .into_iter()
        .chain(warnings)
        .collect::<Vec<_>>()
        .join("\n")
}

fn section(title: &str, entries: &[Entry]) -> String {
    let Some(width) = entries.iter().map(|entry| entry.name.width()).max() else {
        return format!("{title}: none\n");
    };
    let mut lines = vec![title.to_owned()];
    for Entry { name, remark } in entries {
        let padding = " ".repeat(width - name.width());
        lines.push(format!("  {name}{padding}  {remark}").trim_end().to_owned());
    }
    lines.join("\n") + "\n"
}

fn states(definition: &Definition) -> Vec<Entry> {
    let entry = |(index, state): (usize, &State)| {
        let mut remarks = vec![format!("compartment {}", index + 1)];
        let stated = state
            .properties()
            .into_iter()
            .zip(["F", "ALAG", "D", "R"])
            .filter(|((_, node), _)| node.is_some());
        remarks.extend(
            stated.map(|((function, _), letters)| match definition.data_set {
                Some(_) => format!("{letters}{}", index + 1),
                None => format!("{function}()"),
            }),
        );
        Entry::new(&state.name, &remarks.join(", "))
    };
    definition.states.iter().enumerate().map(entry).collect()
}

fn output(endpoint: &Endpoint, definition: &Definition) -> Entry {
    let parts = match endpoint.error {
        ErrorModel::Likelihood(_) => {
            return Entry::new(
                &endpoint.name,
                "a likelihood, which is fitted and not forecast",
            );
        }
        ErrorModel::LogNormal(deviation) => vec![("log-normal", deviation)],
        ErrorModel::Normal {
            additive,
            proportional,
        } => vec![("additive", additive), ("proportional", proportional)],
    };
    let mut remarks = Vec::new();
    if endpoint.antilog.is_some() {
        remarks.push("a logarithm".to_owned());
    }
    for (kind, deviation) in parts {
        if definition.graph.number(deviation) == Some(0.0) {
            continue;
        }
        match value_without_patient(deviation, definition) {
            Some(value) => remarks.push(format!("{kind} error, SD {}", trimmed(value, DIGITS))),
            None if !definition.graph.is_of_patient(deviation) => {
                remarks.push("an error whose size follows the prediction".to_owned());
            }
            None => remarks.push(format!("{kind} error")),
        }
    }
    Entry::new(&endpoint.name, &remarks.join("; "))
}

/// The value of a node that follows from the parameters alone.
fn value_without_patient(node: Node, definition: &Definition) -> Option<f64> {
    let values = Formulas::new(&definition.graph, &[node]).evaluate(|symbol| match symbol {
        Symbol::Parameter(index) => definition.parameters[index].value,
        _ => f64::NAN,
    });
    Some(values[0]).filter(|value| value.is_finite())
}

/// The names that a scenario's formulas can use besides.
fn variables(definition: &Definition) -> String {
    let mut varying = Vec::new();
    let mut steady = Vec::new();
    for (name, &node) in &definition.variables {
        if definition.graph.is_of_patient(node) {
            steady.push(printable(name));
        } else {
            varying.push(printable(name));
        }
    }
    let list = |title: &str, names: &[String]| {
        let names = if names.is_empty() {
            "none".to_owned()
        } else {
            names.join(", ")
        };
        let options = textwrap::Options::new(WIDTH)
            .subsequent_indent("  ")
            .break_words(false);
        textwrap::fill(&format!("{title}: {names}"), options) + "\n"
    };
    list("Variables", &varying) + &list("Constants", &steady)
}

fn parameters(definition: &Definition) -> Vec<Entry> {
    let parameters = &definition.parameters;
    let values: Vec<String> = parameters
        .iter()
        .map(|it| trimmed(it.value, DIGITS))
        .collect();
    let width = values.iter().map(String::len).max().unwrap_or(0);
    let mut entries = Vec::new();
    for (parameter, value) in parameters.iter().zip(values) {
        let label = parameter.label.as_deref().unwrap_or_default();
        entries.push(Entry::new(
            &parameter.name,
            &format!("{value:>width$}  {label}"),
        ));
    }
    entries
}

fn etas(definition: &Definition) -> Vec<Entry> {
    let omega = &definition.omega;
    let mut entries = Vec::new();
    for (i, name) in definition.etas.iter().enumerate() {
        let mut remarks = vec![format!("variance {}", trimmed(omega[i][i], DIGITS))];
        if let Some(occasions) = definition
            .occasions
            .as_ref()
            .filter(|occasions| occasions.has_eta(i))
        {
            remarks.push(format!("between the occasions of {}", occasions.covariate));
        }
        for j in (0..i).filter(|&j| omega[i][j] != 0.0) {
            let correlation = omega[i][j] / (omega[i][i] * omega[j][j]).sqrt();
            let other = &definition.etas[j];
            remarks.push(format!("correlation {correlation:.2} with {other}"));
        }
        entries.push(Entry::new(name, &remarks.join(", ")));
    }
    entries
}

fn covariates(definition: &Definition) -> Vec<Entry> {
    let entry = |name: &String| {
        let data_set = definition.data_set.as_ref();
        let is_baseline = data_set.is_some_and(|data_set| {
            data_set
                .baselines
                .iter()
                .any(|(baseline, _)| baseline == name)
        });
        let mut remark = match (definition.first_lines.get(name), data_set) {
            _ if is_baseline => "a patient's first measurement".to_owned(),
            (Some(line), Some(_)) => format!("a column of the data, used on line {line}"),
            (Some(line), None) => format!("used on line {line}, and never set"),
            (None, _) => "never set".to_owned(),
        };
        if let Some(levels) = definition.levels.get(name) {
            remark = format!("{remark}; text, such as {}", levels.listed());
        }
        Entry::new(name, &remark)
    };
    definition.covariates.iter().map(entry).collect()
}

//! What a scenario of equations follows over time, and its plots.

use indexmap::IndexMap;

use super::definition::Measure;
use super::graph::{Node, Operation, Symbol};
use super::specification::{Charted, Specification};
use crate::files::in_words;
use crate::model::{Curve, Level, Output, Place, Plot, Role};
use crate::number::trimmed;

/// A trajectory's own first column has the first name, so a variable of that name gets the second.
const DAY: &str = "day";
const DAY_VARIABLE: &str = "day_variable";
const MAX_CHARTS: usize = 6;
/// The colours of the plots in turn: the benefit's, the harm's, and then the others.
const HUES: [usize; MAX_CHARTS] = [0, 2, 1, 3, 4, 5];

pub struct Outputs {
    /// The charted ones first, in their order.
    pub all: Vec<Output>,
    /// One for each output.
    pub values: Vec<Node>,
    pub plots: Vec<Plot>,
}

impl Outputs {
    /// The charts, then what can be observed, then the states.
    pub fn new(specification: &mut Specification) -> Self {
        let definition = &mut specification.definition;
        let mut states = IndexMap::new();
        for (place, state) in definition.states.iter().enumerate() {
            states.insert(
                state.name.clone(),
                definition.graph.symbol(Symbol::State(place)),
            );
        }
        let mut charts = specification.charts.clone();
        if charts.is_empty() {
            charts = usual_charts(specification, &states);
        }
        let mut named: IndexMap<String, Node> = IndexMap::new();
        let charted = charts.iter().map(|chart| (chart.name.clone(), chart.value));
        let endpoints = specification.definition.endpoints.iter();
        let observed = endpoints.map(|endpoint| (endpoint.name.clone(), endpoint.prediction));
        for (name, value) in charted.chain(observed).chain(states) {
            named.entry(name).or_insert(value);
        }
        Self {
            all: named.keys().map(|name| output(name)).collect(),
            values: named.values().copied().collect(),
            plots: charts
                .iter()
                .enumerate()
                .map(|(place, chart)| plot(place, chart))
                .collect(),
        }
    }
}

/// The formula in the model's language that an output's key stands for.
pub fn formula_of(key: &str) -> &str {
    if key == DAY_VARIABLE { DAY } else { key }
}

fn output(name: &str) -> Output {
    let key = if name == DAY { DAY_VARIABLE } else { name };
    Output {
        key: key.to_owned(),
        place: Place::Key(key.to_owned()),
    }
}

fn plot(place: usize, chart: &Charted) -> Plot {
    let role = match place {
        0 | 1 => Role::Main,
        2 => Role::Exposure,
        _ => Role::Detail,
    };
    let stem: String = chart
        .name
        .chars()
        .map(|c| if c.is_ascii_alphanumeric() { c } else { '-' })
        .collect();
    let key = format!("{}-{stem}", place + 1);
    let unit = crate::files::printable(&chart.unit);
    Plot {
        logarithmic: chart.logarithmic,
        curves: vec![Curve::new(place, "", HUES[place % MAX_CHARTS], 0)],
        levels: chart
            .lines
            .iter()
            .map(|&line| Level::new(&trimmed(line, 3), line))
            .collect(),
        ..Plot::new(&key, &in_words(&chart.name), &unit, role)
    }
}

/// The variables that the objectives and then the limits name, with the levels that they are timed
/// against. If they name none, the first state.
fn usual_charts(specification: &Specification, states: &IndexMap<String, Node>) -> Vec<Charted> {
    let definition = &specification.definition;
    let graph = &definition.graph;
    // Of `anc <- blood`, the later name is the one meant for the reader.
    let name_of = |node: Node| {
        let mut names = definition.variables.iter().rev().chain(states);
        names
            .find(|&(_, &named)| named == node)
            .map(|(name, _)| name)
    };
    let mut formulas: Vec<Node> = specification
        .objectives
        .iter()
        .map(|objective| objective.formula)
        .collect();
    formulas.extend(
        specification
            .limits
            .iter()
            .flat_map(|limit| [limit.left, limit.right]),
    );

    let mut charts: IndexMap<Node, Charted> = IndexMap::new();
    for (_, measure) in formulas
        .iter()
        .flat_map(|&formula| definition.measures_within(&[formula]))
    {
        let Some(of) = measure.of() else {
            continue;
        };
        let is_leaf = |node: Node| name_of(node).is_some() || graph.is_of_patient(node);
        for node in graph.needed_above(&[of], is_leaf) {
            let is_time = graph.operation(node) == Operation::Symbol(Symbol::Time);
            if let Some(name) = name_of(node).filter(|_| !graph.is_of_patient(node) && !is_time) {
                charts
                    .entry(node)
                    .or_insert_with(|| plain_chart(name, node));
            }
        }
        if let (Measure::Against { level, .. }, Some(chart)) = (measure, charts.get_mut(&of)) {
            let line = specification.typical.evaluate(graph, level);
            if line.is_finite() && !chart.lines.contains(&line) {
                chart.lines.push(line);
            }
        }
    }
    if charts.is_empty() {
        return states
            .iter()
            .take(1)
            .map(|(name, &node)| plain_chart(name, node))
            .collect();
    }
    charts.into_values().take(MAX_CHARTS).collect()
}

fn plain_chart(name: &str, value: Node) -> Charted {
    Charted {
        name: name.to_owned(),
        value,
        unit: String::new(),
        logarithmic: false,
        lines: Vec::new(),
    }
}

//! What a scenario makes of a model's definition: the patient, the drugs, and what is asked.

use super::definition::{Definition, Endpoint, Measure, State};
use super::graph::{Formulas, Graph, Node, Symbol};
use super::protocol::Protocol;
use crate::model::{Drug, Epoch, History, Sense, Side, Treatment, Trend};

#[derive(Clone, Debug)]
pub struct Specification {
    /// With the scenario's formulas in its graph.
    pub definition: Definition,
    pub typical: Individual,
    /// The model's unit of time: 24 for hours.
    pub units_per_day: f64,
    /// If not, `units_per_day` is 1, and the model can only be fitted.
    pub has_time_unit: bool,
    pub treatment: Treatment,
    pub history: History,
    pub drugs: Vec<Drug>,
    /// One for each drug.
    pub routes: Vec<Route>,
    /// If doses follow rules. The drugs' days are then only those of a course without any delay.
    pub protocol: Option<Protocol>,
    /// The length of a cycle, if the scenario states it.
    pub cycle_days: Option<u32>,
    /// If some etas are drawn afresh for each cycle to come.
    pub cycles: Option<Cycles>,
    /// One to four, the benefit first and the harm second.
    pub objectives: Vec<Quantity>,
    /// Shown and saved, but not optimized.
    pub figures: Vec<Quantity>,
    pub limits: Vec<Inequality>,
    /// The worst that an objective or a figure may be, by its name: a restriction made a limit.
    pub bounds: Vec<(String, f64)>,
    /// They count against every regimen that the history bars.
    pub measured_breaches: Vec<MeasuredBreach>,
    /// At most six. If there are none, the variables that the objectives and limits name are shown.
    pub charts: Vec<Charted>,
}

impl Specification {
    /// With no drugs, and nothing asked.
    pub fn new(
        definition: Definition,
        typical: Individual,
        units_per_day: Option<f64>,
        treatment: Treatment,
    ) -> Self {
        Self {
            definition,
            typical,
            units_per_day: units_per_day.unwrap_or(1.0),
            has_time_unit: units_per_day.is_some(),
            treatment,
            history: History::default(),
            drugs: Vec::new(),
            routes: Vec::new(),
            protocol: None,
            cycle_days: None,
            cycles: None,
            objectives: Vec::new(),
            figures: Vec::new(),
            limits: Vec::new(),
            bounds: Vec::new(),
            measured_breaches: Vec::new(),
            charts: Vec::new(),
        }
    }

    /// The model's time on one of the scenario's days.
    pub fn time_of(&self, day: f64) -> f64 {
        (day + self.history.origin) * self.units_per_day
    }

    pub fn day_of(&self, time: f64) -> f64 {
        time / self.units_per_day - self.history.origin
    }

    /// The state that the drug at this place goes into. None if it sets a covariate.
    pub fn dosed_state(&self, drug: usize) -> Option<&State> {
        Some(&self.definition.states[self.routes[drug].state?])
    }

    /// How many of the etas are the patient's own. Those of the cycles to come follow them.
    pub fn lasting_etas(&self) -> usize {
        self.definition.etas.len() - self.cycles.map_or(0, |cycles| cycles.etas)
    }

    /// Replaces symbols in all that is read along a course.
    pub fn substitute(&mut self, replacement: impl Fn(Symbol) -> Option<Node> + Copy) {
        self.definition.substitute(replacement);
        let mut nodes: Vec<&mut Node> = self
            .definition
            .measures
            .iter_mut()
            .filter_map(Measure::of_mut)
            .collect();
        nodes.extend(self.charts.iter_mut().map(|chart| &mut chart.value));
        for test in self
            .protocol
            .iter_mut()
            .flat_map(|protocol| &mut protocol.tests)
        {
            nodes.push(&mut test.of);
            if let Some(error) = &mut test.error {
                nodes.push(&mut error.standard_deviation);
                nodes.extend(&mut error.exponent);
            }
        }
        for node in nodes {
            *node = self.definition.graph.substitute(&[*node], replacement)[0];
        }
    }

    /// The formulas of each objective, figure and limit, with its key in the scenario.
    pub fn formulas(&self) -> Vec<(String, Vec<Node>)> {
        let mut all = Vec::new();
        for (table, quantities) in [("objectives", &self.objectives), ("figures", &self.figures)] {
            for quantity in quantities {
                all.push((format!("{table}.{}", quantity.name), vec![quantity.formula]));
            }
        }
        for limit in &self.limits {
            all.push((
                format!("limits.{}", limit.name),
                vec![limit.left, limit.right],
            ));
        }
        all
    }

    /// Whether a limit measures anything that an endpoint is computed from.
    pub fn is_limited(&self, endpoint: &Endpoint) -> bool {
        let definition = &self.definition;
        let sides: Vec<Node> = self
            .limits
            .iter()
            .flat_map(|limit| [limit.left, limit.right])
            .collect();
        let mut measures = definition.measures_within(&sides).into_iter();
        measures.any(|(_, measure)| {
            measure
                .of()
                .is_some_and(|of| definition.share_a_state(of, endpoint.prediction))
        })
    }

    /// A formula in the typical patient, given the value of each measure in it by its place.
    pub fn evaluate_with(&self, formula: Node, measures: &[(usize, f64)]) -> f64 {
        let value_of = |symbol| {
            let measure = measures
                .iter()
                .find(|&&(place, _)| symbol == Symbol::Measure(place));
            measure.map_or_else(|| self.typical.value_of(symbol), |&(_, value)| value)
        };
        Formulas::new(&self.definition.graph, &[formula]).evaluate(value_of)[0]
    }

    /// From the model's initial state to the end of the watched period.
    pub fn days_simulated(&self) -> f64 {
        self.treatment.watched() - self.history.start
    }
}

/// The values that make one patient, in the order of the definition's lists.
#[derive(Clone, Debug, PartialEq)]
pub struct Individual {
    pub parameters: Vec<f64>,
    pub etas: Vec<f64>,
    pub covariates: Vec<f64>,
    /// Only in a real patient's past.
    pub trends: Vec<(usize, Trend)>,
    /// It is 0 unless the times of their data start again.
    pub clock_start: f64,
    /// Each by its place, within the rows of their data. Any other is 0.
    pub from_rows: Vec<(usize, f64)>,
}

impl Individual {
    /// NaN for a symbol that is not the patient's.
    pub fn value_of(&self, symbol: Symbol) -> f64 {
        match symbol {
            Symbol::Parameter(index) => self.parameters[index],
            Symbol::Eta(index) => self.etas[index],
            Symbol::Covariate(index) => self.covariates[index],
            Symbol::Trend(index) => self.trend(index).rate,
            Symbol::TrendSince(index) => self.trend(index).since,
            Symbol::ClockStart => self.clock_start,
            Symbol::Occasion => 0.0,
            Symbol::FromRows(index) => self
                .from_rows
                .iter()
                .find(|&&(place, _)| place == index)
                .map_or(0.0, |&(_, value)| value),
            _ => f64::NAN,
        }
    }

    pub fn trend(&self, covariate: usize) -> Trend {
        let entry = self.trends.iter().find(|&&(place, _)| place == covariate);
        entry.map(|&(_, trend)| trend).unwrap_or_default()
    }

    /// The same patient at an earlier time.
    pub fn during(&self, epoch: &Epoch) -> Self {
        let mut earlier = self.clone();
        for &(place, value) in &epoch.covariates {
            earlier.covariates[place] = value;
        }
        earlier.trends.clone_from(&epoch.trends);
        earlier.clock_start = epoch.clock_start;
        earlier.from_rows.clone_from(&epoch.from_rows);
        earlier
    }

    /// The value of a node that follows from the patient alone.
    pub fn evaluate(&self, graph: &Graph, node: Node) -> f64 {
        Formulas::new(graph, &[node]).evaluate(|symbol| self.value_of(symbol))[0]
    }
}

/// The cycles to come, as occasions. A dose begins one if the latest began at least `gap` days before.
#[derive(Clone, Copy, Debug)]
pub struct Cycles {
    /// In days, as they are scheduled.
    pub length: u32,
    pub gap: f64,
    /// No dose begins one before this day.
    pub first_day: f64,
    /// How many have etas of their own. Any later one has those of an earlier.
    pub count: usize,
    /// Of all of them together.
    pub etas: usize,
}

/// How a drug enters the model.
#[derive(Clone, Debug)]
pub struct Route {
    /// None for a drug that sets a covariate.
    pub state: Option<usize>,
    /// What a dose is multiplied by. It follows from the patient alone.
    pub per: Option<Node>,
}

/// An objective or a figure.
#[derive(Clone, Debug)]
pub struct Quantity {
    pub name: String,
    /// Arithmetic on measures and on what follows from the patient.
    pub formula: Node,
    pub unit: String,
    pub sense: Sense,
    pub logarithmic: bool,
}

/// A limit: `left` is at least, or at most, `right`. Both are formulas.
#[derive(Clone, Debug)]
pub struct Inequality {
    pub name: String,
    pub left: Node,
    pub side: Side,
    pub right: Node,
}

/// A limit that a real patient's latest measurements break.
#[derive(Clone, Debug)]
pub struct MeasuredBreach {
    pub limit: String,
    /// The value that they give each of its measures, by the measure's place.
    pub measures: Vec<(usize, f64)>,
}

#[derive(Clone, Debug)]
pub struct Charted {
    pub name: String,
    /// Any expression of the model's variables.
    pub value: Node,
    pub unit: String,
    pub logarithmic: bool,
    pub lines: Vec<f64>,
}

//! A model as its file defines it, with every expression in one graph.

use std::collections::HashMap;

use indexmap::IndexMap;

use super::data_set::DataSet;
use super::graph::{Graph, Node, Symbol};
use super::levels::Levels;
use crate::model::Observation;
use crate::number::written;

#[derive(Clone, Debug, Default)]
pub struct Definition {
    /// Its symbols count in the lists below.
    pub graph: Graph,
    /// As the file's metadata spell it: `hour`.
    pub time_unit: Option<String>,
    /// Those of the residual errors too.
    pub parameters: Vec<Parameter>,
    pub etas: Vec<String>,
    /// The etas' covariance matrix, Ω, row by row. It is positive semi-definite.
    pub omega: Vec<Vec<f64>>,
    /// The names that the model uses and never sets.
    pub covariates: Vec<String>,
    /// The line of the file on which each of those is first used.
    pub first_lines: HashMap<String, usize>,
    /// For those that do not keep their value until the next record, by name.
    pub interpolations: IndexMap<String, Interpolation>,
    /// For those that the model compares with text, by name.
    pub levels: IndexMap<String, Levels>,
    /// In the order in which event tables number them.
    pub states: Vec<State>,
    /// The last so many are the peripheral ones of `linCmt()`, which the outputs' numbers pass over.
    pub peripherals: usize,
    /// The last value that the model assigns to each name, in the order of their first assignment.
    pub variables: IndexMap<String, Node>,
    /// What can be observed.
    pub endpoints: Vec<Endpoint>,
    /// Those that a scenario's formulas take. Equal ones stand once.
    pub measures: Vec<Measure>,
    pub occasions: Option<Occasions>,
    /// Whether a residual error's variance is that of the typical patient, whatever the etas. It is in
    /// a model that was estimated without interaction.
    pub has_typical_variance: bool,
    /// Whether a dose whose lag ends at the very time of a measurement comes before that, as in NONMEM.
    pub lags_end_first: bool,
    /// Whether bioavailability shortens a scenario's infusion, and leaves its rate. NONMEM's data can
    /// state an infusion in no other way.
    pub keeps_infusion_rate: bool,
    /// If the model describes its own data.
    pub data_set: Option<DataSet>,
    /// What the user should be told of how it was read.
    pub notes: Vec<String>,
    /// The same for what could change a dose.
    pub warnings: Vec<String>,
}

impl Definition {
    /// Whether two expressions depend on a common state.
    pub fn share_a_state(&self, first: Node, second: Node) -> bool {
        let of_first = self.graph.symbols_in(&[first]);
        let is_shared =
            |symbol: &Symbol| matches!(symbol, Symbol::State(_)) && of_first.contains(symbol);
        self.graph.symbols_in(&[second]).iter().any(is_shared)
    }

    pub fn place_of_covariate(&self, name: &str) -> Option<usize> {
        self.covariates
            .iter()
            .position(|covariate| covariate == name)
    }

    /// The place of the endpoint that the one at `place` is the logarithm of.
    pub fn antilog_of(&self, place: usize) -> Option<usize> {
        let antilog = self.endpoints[place].antilog?;
        self.endpoints
            .iter()
            .position(|other| other.prediction == antilog && other.is_log_normal())
    }

    /// Each of the observations, and after a logarithm also the value that it stands for.
    pub fn with_antilogs(&self, observations: &[Observation]) -> Vec<Observation> {
        let mut all = Vec::new();
        for &observation in observations {
            all.push(observation);
            all.extend(
                self.antilog_of(observation.endpoint)
                    .map(|endpoint| Observation {
                        endpoint,
                        value: libm::exp(observation.value),
                        ..observation
                    }),
            );
        }
        all
    }

    /// All that a simulation or a fit may need of it.
    pub fn roots(&self) -> Vec<Node> {
        let (mut states, mut endpoints) = (self.states.clone(), self.endpoints.clone());
        let of_states = states.iter_mut().flat_map(State::nodes);
        of_states
            .chain(endpoints.iter_mut().flat_map(Endpoint::nodes))
            .map(|node| *node)
            .collect()
    }

    /// Replaces symbols in its equations, its variables and its endpoints. See [`Graph::substitute`].
    pub fn substitute(&mut self, replacement: impl Fn(Symbol) -> Option<Node>) {
        let mut nodes: Vec<&mut Node> = self.states.iter_mut().flat_map(State::nodes).collect();
        nodes.extend(self.endpoints.iter_mut().flat_map(Endpoint::nodes));
        nodes.extend(self.variables.values_mut());
        let old: Vec<Node> = nodes.iter().map(|node| **node).collect();
        for (node, new) in nodes
            .into_iter()
            .zip(self.graph.substitute(&old, replacement))
        {
            *node = new;
        }
    }

    /// The value of a covariate or a parameter as a user writes it.
    pub fn typed(&self, name: &str, value: f64) -> String {
        self.levels
            .get(name)
            .map_or_else(|| written(value), |levels| levels.text_of(value).to_owned())
    }

    /// One without any variance so far. Returns its place.
    pub fn add_eta(&mut self, name: String) -> usize {
        self.etas.push(name);
        self.omega.push(Vec::new());
        for row in &mut self.omega {
            row.resize(self.etas.len(), 0.0);
        }
        self.etas.len() - 1
    }

    /// Puts `symbol` in the place of a covariate, which is then none any more.
    pub fn replace_covariate(&mut self, place: usize, symbol: Symbol) -> Node {
        let new = self.graph.symbol(symbol);
        let moved_up: Vec<Node> = (0..self.covariates.len())
            .map(|earlier| self.graph.symbol(Symbol::Covariate(earlier)))
            .collect();
        self.substitute(|symbol| match symbol {
            Symbol::Covariate(other) if other == place => Some(new),
            Symbol::Covariate(later) if later > place => Some(moved_up[later - 1]),
            _ => None,
        });
        self.covariates.remove(place);
        new
    }

    /// The places of the states that some expressions depend on, directly or through other states.
    pub fn states_behind(&self, roots: &[Node]) -> Vec<usize> {
        self.with_those_behind(self.graph.states_in(roots))
    }

    /// Those `states`, and all that they depend on.
    pub fn with_those_behind(&self, mut states: Vec<usize>) -> Vec<usize> {
        loop {
            let derivatives: Vec<Node> = states
                .iter()
                .map(|&state| self.states[state].derivative)
                .collect();
            let mut further = self.graph.states_in(&derivatives);
            further.retain(|state| !states.contains(state));
            if further.is_empty() {
                states.sort_unstable();
                return states;
            }
            states.extend(further);
        }
    }

    /// The measures that some formulas take, each with its place.
    pub fn measures_in(&self, formulas: &[Node]) -> Vec<(usize, Measure)> {
        let measure = |symbol| match symbol {
            Symbol::Measure(place) => Some((place, self.measures[place])),
            _ => None,
        };
        let symbols = self.graph.symbols_in(formulas);
        symbols.into_iter().filter_map(measure).collect()
    }

    /// The same, and also those that stand within a statistic.
    pub fn measures_within(&self, formulas: &[Node]) -> Vec<(usize, Measure)> {
        let within = self.statistics_in(formulas).into_iter().map(|(.., of)| of);
        let all: Vec<Node> = formulas.iter().copied().chain(within).collect();
        self.measures_in(&all)
    }

    /// Each statistic that some formulas take: its place among the measures, and what it is of.
    pub fn statistics_in(&self, formulas: &[Node]) -> Vec<(usize, Statistic, Node)> {
        let statistic = |(place, measure)| match measure {
            Measure::Statistic { statistic, of } => Some((place, statistic, of)),
            _ => None,
        };
        let measures = self.measures_in(formulas).into_iter();
        measures.filter_map(statistic).collect()
    }

    /// A formula in a cohort of one patient, where each statistic is that patient's own value.
    pub fn in_one_patient(&mut self, formula: Node) -> Node {
        let statistics = self.statistics_in(&[formula]);
        let of_patient = |symbol| {
            let mut all = statistics.iter();
            let (.., of) = all.find(|&&(place, ..)| symbol == Symbol::Measure(place))?;
            Some(*of)
        };
        self.graph.substitute(&[formula], of_patient)[0]
    }

    /// The symbol of a measure, which is added if it is new.
    pub fn take(&mut self, measure: Measure) -> Node {
        let known = self.measures.iter().position(|&known| known == measure);
        let place = known.unwrap_or(self.measures.len());
        if known.is_none() {
            self.measures.push(measure);
        }
        self.graph.symbol(Symbol::Measure(place))
    }

    /// Its variables, its states and its parameters.
    pub fn names_set(&self) -> Vec<&String> {
        let mut names: Vec<&String> = self.variables.keys().collect();
        names.extend(self.states.iter().map(|state| &state.name));
        names.extend(self.parameters.iter().map(|parameter| &parameter.name));
        names
    }
}

/// The etas that vary within a patient, from one occasion to the next.
#[derive(Clone, Debug)]
pub struct Occasions {
    /// The name of the covariate that says which occasion it is.
    pub covariate: String,
    /// Those of its values that the model has etas for. There are none if one eta stands for every occasion.
    pub values: Vec<f64>,
    /// For each effect, the places of its etas: one for each occasion.
    pub effects: Vec<Vec<usize>>,
}

impl Occasions {
    pub fn has_eta(&self, place: usize) -> bool {
        self.effects.iter().any(|etas| etas.contains(&place))
    }
}

/// What a covariate is between two records.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interpolation {
    /// `nocb()`.
    Next,
    /// `midpoint()`: the mean of the two.
    Midpoint,
    Linear,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: String,
    pub label: Option<String>,
    pub value: f64,
}

#[derive(Clone, Debug)]
pub struct State {
    pub name: String,
    /// `d/dt`.
    pub derivative: Node,
    /// It follows from the patient alone.
    pub initial: Node,
    /// `f()`: the share of a dose that arrives.
    pub bioavailability: Option<Node>,
    /// `alag()`.
    pub lag: Option<Node>,
    /// `dur()` and `rate()`, for doses that leave their infusion to the model.
    pub duration: Option<Node>,
    pub rate: Option<Node>,
}

impl State {
    /// What it does with a dose, each under its name in rxode2.
    pub fn properties(&self) -> [(&'static str, Option<Node>); 4] {
        [
            ("f", self.bioavailability),
            ("alag", self.lag),
            ("dur", self.duration),
            ("rate", self.rate),
        ]
    }

    fn nodes(&mut self) -> Vec<&mut Node> {
        let of_doses = [
            &mut self.bioavailability,
            &mut self.lag,
            &mut self.duration,
            &mut self.rate,
        ];
        [&mut self.derivative, &mut self.initial]
            .into_iter()
            .chain(of_doses.into_iter().flatten())
            .collect()
    }
}

#[derive(Clone, Debug)]
pub struct Endpoint {
    pub name: String,
    pub prediction: Node,
    pub error: ErrorModel,
    /// If the prediction is the logarithm of something, that.
    pub antilog: Option<Node>,
    /// If some of a normal error is a factor like `exp(eps)`, the standard deviation of that exponent.
    /// A fit makes that factor linear, as NONMEM does, and a simulated test does not.
    pub exponent: Option<Node>,
}

impl Endpoint {
    fn nodes(&mut self) -> Vec<&mut Node> {
        let mut nodes = match &mut self.error {
            ErrorModel::Normal {
                additive,
                proportional,
            } => vec![additive, proportional],
            ErrorModel::LogNormal(node) | ErrorModel::Likelihood(node) => vec![node],
        };
        nodes.push(&mut self.prediction);
        nodes.extend(&mut self.antilog);
        nodes.extend(&mut self.exponent);
        nodes
    }

    pub fn is_likelihood(&self) -> bool {
        matches!(self.error, ErrorModel::Likelihood(_))
    }

    pub fn is_log_normal(&self) -> bool {
        matches!(self.error, ErrorModel::LogNormal(_))
    }
}

/// The standard deviations of the residual error.
#[derive(Clone, Copy, Debug)]
pub enum ErrorModel {
    /// Their variances add. One that is not stated is zero.
    Normal { additive: Node, proportional: Node },
    /// Of the logarithm.
    LogNormal(Node),
    /// The model gives the likelihood of a row in place of a prediction. This is minus twice its
    /// logarithm.
    Likelihood(Node),
}

/// One number that is taken from a course. `of` is any expression of the model's variables.
///
/// Days follow from the patient alone, and count from 0 whatever the model's unit of time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    /// On a day or else at T, before any dose given then.
    At {
        of: Node,
        day: Option<Node>,
    },
    /// From one day to another, or else over the watched period.
    Over {
        summary: Summary,
        of: Node,
        span: Option<[Node; 2]>,
    },
    Against {
        spell: Spell,
        of: Node,
        level: Node,
    },
    /// The lowest value just before a chosen dose above zero.
    BeforeDoses {
        of: Node,
    },
    /// Of the scenario's drug at this place.
    Total(usize),
    Cost,
    Duration,
    Count(Count),
    /// Over a cohort. `of` is a formula of the other measures, which each patient has a value of.
    Statistic {
        statistic: Statistic,
        of: Node,
    },
}

/// What is counted of one patient's way through a protocol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Count {
    Cycles,
    DaysDelayed,
    Reductions,
    Stopped,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Statistic {
    Average,
    /// The value that this share of the patients lie below.
    Quantile(f64),
    /// Of the patients in whom the value is not zero.
    Share,
}

impl Measure {
    /// The expression of the model's variables that it is taken of, if there is one.
    pub fn of(mut self) -> Option<Node> {
        self.of_mut().copied()
    }

    pub fn of_mut(&mut self) -> Option<&mut Node> {
        match self {
            Self::At { of, .. }
            | Self::Over { of, .. }
            | Self::Against { of, .. }
            | Self::BeforeDoses { of } => Some(of),
            _ => None,
        }
    }

    pub fn names_days(self) -> bool {
        matches!(
            self,
            Self::At { day: Some(_), .. } | Self::Over { span: Some(_), .. }
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Summary {
    Lowest,
    Highest,
    Integral,
    Mean,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spell {
    TimeBelow,
    TimeAbove,
    LongestBelow,
    FirstAbove,
}

impl Spell {
    /// It lasts while this times the curve's excess over its level is negative.
    pub fn sign(self) -> f64 {
        match self {
            Self::TimeBelow | Self::LongestBelow => 1.0,
            Self::TimeAbove | Self::FirstAbove => -1.0,
        }
    }
}

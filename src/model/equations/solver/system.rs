//! A model's equations together with what is asked of them.
//!
//! Each measure becomes a rule for the solver. An integral becomes one more state, and so is as
//! accurate as the others.

use std::collections::HashMap;

use super::conditions::{self, Conditions};
use super::figures::{Makeup, with_strict_extremes};
use super::own_times;
use crate::model::History;
use crate::model::equations::definition::{Measure, Spell, Summary};
use crate::model::equations::graph::{Builder, Graph, Node, Symbol};
use crate::model::equations::specification::Specification;

/// What a solver is to give. Measures that none of these need are not taken.
#[derive(Clone, Debug)]
pub struct Question {
    /// Formulas of measures.
    pub figures: Vec<Node>,
    /// Expressions of the model's variables, to be read at the stops.
    pub outputs: Vec<Node>,
}

#[derive(Debug)]
pub struct System {
    pub graph: Graph,
    /// For each state of the model, and then for each integral.
    pub slopes: Vec<Node>,
    pub initial: Vec<Node>,
    /// Expressions that are followed at every instant. The last are the guards of the conditions.
    pub curves: Vec<Node>,
    /// Expressions that are read at the stops.
    pub probes: Vec<Node>,
    /// Each measure's place in the definition, with its rule.
    pub rules: Vec<(usize, Rule)>,
    /// For each drug.
    pub routes: Vec<RouteProbes>,
    /// The probe of each output.
    pub outputs: Vec<usize>,
    pub figures: Vec<Node>,
    /// For each figure.
    pub makeups: Vec<Makeup>,
    pub conditions: Conditions,
    /// Whether an amount acts only by flowing in, at times and in a proportion that no amount
    /// changes.
    pub has_plain_doses: bool,
    /// The time of the initial state, and how long it is from there to the end of the watched
    /// period. Both are in the model's unit.
    pub start: f64,
    pub duration: f64,
}

/// How a measure is taken. Times are in the model's unit; `probe`, `level` and `curve` are places
/// in the system's lists.
#[derive(Clone, Copy, Debug)]
pub enum Rule {
    At {
        probe: usize,
        time: f64,
    },
    /// The same at a time that differs between patients, and is a probe itself.
    AtOwnTime {
        probe: usize,
        curve: usize,
        time: usize,
    },
    /// What a probe gains over a span, times `factor`.
    Gain {
        probe: usize,
        span: [f64; 2],
        factor: f64,
    },
    /// The lowest of a curve times `sign`, times `sign` again.
    Extreme {
        curve: usize,
        span: [f64; 2],
        /// The probes of each patient's own span within that, if they differ.
        own_span: Option<[usize; 2]>,
        sign: f64,
    },
    Spell {
        curve: usize,
        level: usize,
        spell: Spell,
        from: f64,
    },
    BeforeDoses {
        probe: usize,
    },
    Total(usize),
    Cost,
    Duration,
}

/// The probes that say what becomes of a dose.
#[derive(Clone, Copy, Debug)]
pub struct RouteProbes {
    pub state: usize,
    /// What a dose is multiplied by, to be in the model's unit.
    pub per: usize,
    pub bioavailability: usize,
    pub lag: usize,
    /// As the scenario gives the drug, and as the model can set it.
    pub infusion: InfusionProbe,
    pub modelled_duration: Option<usize>,
    pub modelled_rate: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
pub enum InfusionProbe {
    Duration(usize),
    Rate(usize),
}

impl System {
    pub fn new(specification: &Specification, question: &Question) -> Self {
        let definition = &specification.definition;
        let builder = Builder::new(definition.graph.clone());
        let mut system = Self {
            graph: Graph::default(),
            slopes: definition.states.iter().map(|state| state.slope).collect(),
            initial: definition
                .states
                .iter()
                .map(|state| state.initial)
                .collect(),
            curves: Vec::new(),
            probes: Vec::new(),
            rules: Vec::new(),
            routes: Vec::new(),
            outputs: Vec::new(),
            figures: question.figures.clone(),
            makeups: Vec::new(),
            conditions: Conditions::default(),
            has_plain_doses: false,
            start: specification.time_of(specification.history.start),
            duration: specification.days_simulated() * specification.units_per_day,
        };
        for symbol in definition.graph.symbols_in(&question.figures) {
            if let Symbol::Measure(place) = symbol {
                system.add_measure(&builder, specification, place);
            }
        }
        for &figure in &system.figures {
            system
                .makeups
                .push(Makeup::of(&builder.graph(), figure, &system.rules));
        }
        system.figures = with_strict_extremes(&builder, &system.figures, &system.rules);
        for drug in 0..specification.drugs.len() {
            let route = system.route(&builder, specification, drug);
            system.routes.push(route);
        }
        system.outputs = question
            .outputs
            .iter()
            .map(|&node| system.probe(node))
            .collect();
        system.has_plain_doses = system.are_doses_plain(&builder.graph());
        system.add_trends(&builder, &specification.history);
        system.lock_conditions(&builder);
        system.graph = builder.finish();
        system
    }

    fn are_doses_plain(&self, graph: &Graph) -> bool {
        let is_amount = |own: &Symbol| matches!(own, Symbol::LastAmount(_) | Symbol::Infusion(_));
        let is_plain = |route: &RouteProbes| {
            let InfusionProbe::Duration(duration) = route.infusion else {
                return false;
            };
            let probes = [route.per, route.bioavailability, route.lag, duration];
            probes
                .iter()
                .all(|&probe| graph.is_of_patient(self.probes[probe]))
        };
        !self.symbols(graph).iter().any(is_amount) && self.routes.iter().all(is_plain)
    }

    /// Lets each covariate that has a trend at any time of the history change with the time.
    fn add_trends(&mut self, builder: &Builder, history: &History) {
        let mut moving = HashMap::new();
        for &(place, _) in history.epochs.iter().flat_map(|epoch| &epoch.trends) {
            let elapsed = builder.symbol(Symbol::Time) - builder.symbol(Symbol::TrendSince(place));
            let change = builder.symbol(Symbol::Trend(place)) * elapsed;
            let covariate = Symbol::Covariate(place);
            moving.insert(covariate, (builder.symbol(covariate) + change).node);
        }
        for nodes in [&mut self.slopes, &mut self.curves, &mut self.probes] {
            *nodes = builder
                .graph_mut()
                .substitute(nodes, |own| moving.get(&own).copied());
        }
    }

    /// All that a simulation reads.
    pub fn symbols(&self, graph: &Graph) -> Vec<Symbol> {
        let roots = [&self.slopes[..], &self.curves, &self.probes].concat();
        graph.symbols_in(&roots)
    }

    /// The place of the first guard among the curves.
    pub fn first_guard(&self) -> usize {
        self.curves.len() - self.conditions.guards.len()
    }

    fn lock_conditions(&mut self, builder: &Builder) {
        let followed = [&self.slopes[..], &self.curves].concat();
        let (mut locked, conditions) = conditions::lock(builder, &followed);
        self.curves = locked.split_off(self.slopes.len());
        self.curves
            .extend(conditions.guards.iter().map(|guard| guard.value));
        self.slopes = locked;
        self.conditions = conditions;
    }

    /// Whether the probes must be read again when a dose arrives.
    pub fn has_varying_route(&self, drug: usize) -> bool {
        let route = &self.routes[drug];
        let probes = [
            Some(route.bioavailability),
            route.modelled_duration,
            route.modelled_rate,
        ];
        probes
            .into_iter()
            .flatten()
            .any(|probe| !self.graph.is_of_patient(self.probes[probe]))
    }

    pub fn probe(&mut self, node: Node) -> usize {
        place_in(&mut self.probes, node)
    }

    pub fn curve(&mut self, node: Node) -> usize {
        place_in(&mut self.curves, node)
    }

    /// A new state that gathers `of` over the model's time.
    pub fn integral(&mut self, builder: &Builder, of: Node) -> Node {
        let state = builder.symbol(Symbol::State(self.slopes.len()));
        self.slopes.push(of);
        self.initial.push(builder.constant(0.0).node);
        state.node
    }

    fn add_measure(&mut self, builder: &Builder, specification: &Specification, place: usize) {
        if let Some(value) = own_times::add_rules(self, builder, specification, place) {
            let replacement = |symbol| (symbol == Symbol::Measure(place)).then_some(value.node);
            self.figures = builder.graph_mut().substitute(&self.figures, replacement);
            return;
        }
        let rule = self.rule(
            builder,
            specification,
            specification.definition.measures[place],
        );
        self.rules.push((place, rule));
    }

    fn rule(&mut self, builder: &Builder, specification: &Specification, measure: Measure) -> Rule {
        let per_day = specification.units_per_day;
        let treatment = specification.treatment;
        let graph = &specification.definition.graph;
        let time = |day: Node| specification.time_of(specification.typical.evaluate(graph, day));
        let whole = [0.0, treatment.watched()].map(|day| specification.time_of(day));
        // What no dose can mend any more must not condemn every plan.
        let now = specification.time_of(specification.history.now);
        let spell_from = |spell: Spell| match spell {
            Spell::LongestBelow => now,
            _ => whole[0],
        };
        match measure {
            Measure::At { of, day } => Rule::At {
                probe: self.probe(of),
                time: day.map_or(specification.time_of(treatment.end()), time),
            },
            Measure::Over { summary, of, span } => {
                let span = span.map_or(whole, |span| span.map(time));
                let to_come = [span[0].max(now), span[1]];
                match summary {
                    Summary::Lowest => Rule::Extreme {
                        curve: self.curve(of),
                        span: to_come,
                        own_span: None,
                        sign: 1.0,
                    },
                    Summary::Highest => Rule::Extreme {
                        curve: self.curve(of),
                        span: to_come,
                        own_span: None,
                        sign: -1.0,
                    },
                    Summary::Integral | Summary::Mean => {
                        let integral = self.integral(builder, of);
                        let is_mean = summary == Summary::Mean;
                        Rule::Gain {
                            probe: self.probe(integral),
                            span,
                            factor: 1.0 / if is_mean { span[1] - span[0] } else { per_day },
                        }
                    }
                }
            }
            Measure::Against { spell, of, level } if builder.graph().is_of_patient(level) => {
                Rule::Spell {
                    curve: self.curve(of),
                    level: self.probe(level),
                    spell,
                    from: spell_from(spell),
                }
            }
            Measure::Against { spell, of, level } => Rule::Spell {
                curve: self.curve((builder.expr(of) - builder.expr(level)).node),
                level: self.probe(builder.constant(0.0).node),
                spell,
                from: spell_from(spell),
            },
            Measure::BeforeDoses { of } => Rule::BeforeDoses {
                probe: self.probe(of),
            },
            Measure::Total(drug) => Rule::Total(drug),
            Measure::Cost => Rule::Cost,
            Measure::Duration => Rule::Duration,
        }
    }

    fn route(
        &mut self,
        builder: &Builder,
        specification: &Specification,
        drug: usize,
    ) -> RouteProbes {
        let route = &specification.routes[drug];
        let state = &specification.definition.states[route.state];
        let or =
            |node: Option<Node>, usual: f64| node.unwrap_or_else(|| builder.constant(usual).node);
        let stated = specification.drugs[drug].infusion_days() * specification.units_per_day;
        let infusion = match (
            specification.drugs[drug].modelled_rate,
            state.duration,
            state.rate,
        ) {
            (Some(-2), Some(duration), _) => InfusionProbe::Duration(self.probe(duration)),
            (Some(-1), _, Some(rate)) => InfusionProbe::Rate(self.probe(rate)),
            _ => InfusionProbe::Duration(self.probe(builder.constant(stated).node)),
        };
        RouteProbes {
            state: route.state,
            per: self.probe(or(route.per, 1.0)),
            bioavailability: self.probe(or(state.bioavailability, 1.0)),
            lag: self.probe(or(state.lag, 0.0)),
            infusion,
            modelled_duration: state.duration.map(|node| self.probe(node)),
            modelled_rate: state.rate.map(|node| self.probe(node)),
        }
    }
}

/// Adds `node` if it is not there.
fn place_in(nodes: &mut Vec<Node>, node: Node) -> usize {
    nodes
        .iter()
        .position(|&own| own == node)
        .unwrap_or_else(|| {
            nodes.push(node);
            nodes.len() - 1
        })
}

impl Rule {
    /// Whether there may be nothing to take it from: no dose, or no time that is still to come.
    pub fn may_be_null(self) -> bool {
        match self {
            Self::BeforeDoses { .. } => true,
            Self::Extreme {
                span: [from, to], ..
            } => from >= to,
            _ => false,
        }
    }

    pub fn has_own_times(self) -> bool {
        matches!(
            self,
            Self::AtOwnTime { .. }
                | Self::Extreme {
                    own_span: Some(_),
                    ..
                }
        )
    }

    /// The times at which every lane must stop for it.
    pub fn times(self) -> Vec<f64> {
        match self {
            Self::At { time, .. } | Self::Spell { from: time, .. } => vec![time],
            Self::Gain { span, .. } | Self::Extreme { span, .. } => span.to_vec(),
            _ => Vec::new(),
        }
    }
}

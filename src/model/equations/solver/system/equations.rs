//! A model's equations together with what is asked of them.

use super::conditions::Conditions;
use super::figures::Makeup;
use super::rule::Rule;
use crate::model::equations::graph::{Builder, Graph, Node, Symbol};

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
    pub right_hand_sides: Vec<Node>,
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
    /// The states that must settle before a dose at steady state, each with its probe.
    pub settling: Vec<(usize, usize)>,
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

/// The probes that say what becomes of a dose.
#[derive(Clone, Copy, Debug)]
pub struct RouteProbes {
    /// None for a drug that sets a covariate, for as long as its infusion would last.
    pub state: Option<usize>,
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
    /// All that a simulation reads.
    pub fn symbols(&self, graph: &Graph) -> Vec<Symbol> {
        let roots = [&self.right_hand_sides[..], &self.curves, &self.probes].concat();
        graph.symbols_in(&roots)
    }

    /// The number of its equations and guards. Long equations count for several.
    pub fn size(&self) -> usize {
        const OPERATIONS_PER_EQUATION: usize = 8;
        let nodes = self.graph.needed_by(&self.right_hand_sides).into_iter();
        let varying = nodes.filter(|&node| !self.graph.is_of_patient(node));
        let equations = self.right_hand_sides.len() + self.conditions.guards.len();
        equations.max(varying.count() / OPERATIONS_PER_EQUATION)
    }

    /// The place of the first guard among the curves.
    pub fn first_guard(&self) -> usize {
        self.curves.len() - self.conditions.guards.len()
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
        let state = builder.symbol(Symbol::State(self.right_hand_sides.len()));
        self.right_hand_sides.push(of);
        self.initial.push(builder.constant(0.0).node);
        state.node
    }
}

/// Adds `node` if it is not there.
fn place_in(nodes: &mut Vec<Node>, node: Node) -> usize {
    nodes
        .iter()
        .position(|&known| known == node)
        .unwrap_or_else(|| {
            nodes.push(node);
            nodes.len() - 1
        })
}

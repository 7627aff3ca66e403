//! A definition in the language of rxode2. It is printed from the graph, so it is the model as it was understood.

use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;

use super::names::Names;
use crate::model::equations::definition::State;
use crate::model::equations::graph::{Binary, Graph, Node, Operation, Symbol, Unary};
use crate::model::equations::specification::Specification;
use crate::number::written;

/// A longer part of an expression gets a line of its own. One that is used twice gets it from a lesser length.
const LONGEST_PART: usize = 100;
const LONGEST_REPEATED: usize = 30;

pub struct Equations {
    pub lines: Vec<String>,
    /// The name of all that the model takes from outside.
    pub inputs: IndexMap<Symbol, String>,
}

/// How tightly an expression holds together, from the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Sum,
    Product,
    Power,
    Whole,
}

struct Printer<'a> {
    graph: &'a Graph,
    states: Vec<String>,
    derivatives: Vec<Node>,
    inputs: IndexMap<Symbol, String>,
    /// The names that each node is to be assigned to.
    variables: HashMap<Node, Vec<String>>,
    repeated: HashSet<Node>,
    names: Names,
    parts: usize,
    printed: HashMap<Node, (String, Binding)>,
    lines: Vec<String>,
}

/// The model, with a variable for each of the `further` values.
pub fn of(specification: &Specification, further: &[(String, Node)]) -> Equations {
    let definition = &specification.definition;
    let mut names = Names::default();
    let mut variables: HashMap<Node, Vec<String>> = HashMap::new();
    let further: Vec<(String, Node)> = further
        .iter()
        .map(|(name, node)| (names.claim(name), *node))
        .collect();
    let states: Vec<String> = definition
        .states
        .iter()
        .map(|state| names.claim(&state.name))
        .collect();
    let inputs = inputs(specification, &mut names);
    let outputs = definition.endpoints.iter().filter(|endpoint| {
        !endpoint.is_likelihood() && !definition.variables.contains_key(&endpoint.name)
    });
    for (name, &node) in definition
        .variables
        .iter()
        .chain(outputs.map(|endpoint| (&endpoint.name, &endpoint.prediction)))
    {
        let is_named_so = match definition.graph.operation(node) {
            Operation::Symbol(Symbol::State(state)) => definition.states[state].name == *name,
            Operation::Symbol(Symbol::SetByDose(drug)) => {
                specification.drugs[drug].sets.as_ref() == Some(name)
            }
            _ => false,
        };
        if !is_named_so {
            variables.entry(node).or_default().push(names.claim(name));
        }
    }
    for (name, node) in further {
        variables.entry(node).or_default().push(name);
    }
    let mut printer = Printer {
        graph: &definition.graph,
        derivatives: definition
            .states
            .iter()
            .map(|state| state.derivative)
            .collect(),
        states,
        inputs,
        variables,
        repeated: HashSet::new(),
        names,
        parts: 0,
        printed: HashMap::new(),
        lines: Vec::new(),
    };
    printer.print(&definition.states);
    Equations {
        lines: printer.lines,
        inputs: printer.inputs,
    }
}

fn inputs(specification: &Specification, names: &mut Names) -> IndexMap<Symbol, String> {
    let definition = &specification.definition;
    let mut wanted: Vec<(Symbol, &str)> = Vec::new();
    wanted.extend(
        definition
            .parameters
            .iter()
            .enumerate()
            .map(|(place, it)| (Symbol::Parameter(place), it.name.as_str())),
    );
    wanted.extend(
        definition
            .etas
            .iter()
            .enumerate()
            .map(|(place, name)| (Symbol::Eta(place), name.as_str())),
    );
    wanted.extend(
        definition
            .covariates
            .iter()
            .enumerate()
            .map(|(place, name)| (Symbol::Covariate(place), name.as_str())),
    );
    wanted.extend(
        specification
            .drugs
            .iter()
            .enumerate()
            .filter_map(|(place, drug)| Some((Symbol::SetByDose(place), drug.sets.as_deref()?))),
    );
    wanted.extend(
        specification
            .cycles
            .map(|_| (Symbol::Occasion, "cycle_to_come")),
    );
    wanted
        .into_iter()
        .map(|(symbol, name)| (symbol, names.claim(name)))
        .collect()
}

impl Printer<'_> {
    fn print(&mut self, states: &[State]) {
        let mut roots: Vec<Node> = self.variables.keys().copied().collect();
        roots.extend(states.iter().flat_map(|state| {
            state
                .properties()
                .into_iter()
                .filter_map(|(_, node)| node)
                .chain([state.derivative, state.initial])
        }));
        let nodes = self.graph.needed_by(&roots);
        let mut used = HashSet::new();
        // An infusion is read as part of its state's derivative, which must come first.
        let mut late = HashSet::new();
        for &node in &nodes {
            let operation = self.graph.operation(node);
            self.repeated.extend(
                operation
                    .operands()
                    .filter(|&operand| !used.insert(operand)),
            );
            if matches!(operation, Operation::Symbol(Symbol::Infusion(_)))
                || operation.operands().any(|operand| late.contains(&operand))
            {
                late.insert(node);
            }
        }
        if !late.is_empty() {
            self.lines
                .extend(self.states.iter().map(|name| format!("cmt({name})")));
        }
        for is_late in [false, true] {
            for &node in nodes.iter().filter(|node| late.contains(node) == is_late) {
                self.add(node);
            }
            for (state, name) in states
                .iter()
                .zip(&self.states)
                .filter(|(state, _)| late.contains(&state.derivative) == is_late)
            {
                self.lines.push(format!(
                    "d/dt({name}) <- {}",
                    self.printed[&state.derivative].0
                ));
            }
        }
        for (state, name) in states.iter().zip(&self.states) {
            if self.graph.number(state.initial) != Some(0.0) {
                self.lines
                    .push(format!("{name}(0) <- {}", self.printed[&state.initial].0));
            }
            for (function, node) in state.properties() {
                self.lines.extend(
                    node.map(|node| format!("{function}({name}) <- {}", self.printed[&node].0)),
                );
            }
        }
    }

    fn add(&mut self, node: Node) {
        let operation = self.graph.operation(node);
        let mut printed = self.expression(operation);
        let mut names = self.variables.remove(&node).unwrap_or_default();
        let longest = if self.repeated.contains(&node) {
            LONGEST_REPEATED
        } else {
            LONGEST_PART
        };
        if names.is_empty()
            && printed.0.len() > longest
            && operation.operands().next().is_some()
            && !self.derivatives.contains(&node)
        {
            self.parts += 1;
            names.push(self.names.claim(&format!("part{}", self.parts)));
        }
        for (place, name) in names.into_iter().enumerate() {
            self.lines.push(format!("{name} <- {}", printed.0));
            // A number may stand for other things too, and a state has its own name.
            if place == 0
                && !matches!(
                    operation,
                    Operation::Constant(_) | Operation::Symbol(Symbol::State(_))
                )
            {
                printed = (name, Binding::Whole);
            }
        }
        self.printed.insert(node, printed);
    }

    /// In parentheses, unless it holds together at least so tightly.
    fn operand(&self, node: Node, least: Binding) -> String {
        match self.printed.get(&node) {
            Some((text, binding)) if *binding >= least => text.clone(),
            Some((text, _)) => format!("({text})"),
            None => "NA".to_owned(),
        }
    }

    fn expression(&self, operation: Operation) -> (String, Binding) {
        use Binding::{Power, Product, Sum, Whole};
        let free = |node| self.operand(node, Sum);
        let infix = |a, sign: &str, b, [left, right, own]: [Binding; 3]| {
            (
                format!("{}{sign}{}", self.operand(a, left), self.operand(b, right)),
                own,
            )
        };
        let is_minus_one = |node| self.graph.number(node) == Some(-1.0);
        match operation {
            Operation::Constant(bits) => number(f64::from_bits(bits)),
            Operation::Symbol(symbol) => (self.symbol(symbol), Whole),
            Operation::Unary(function, a) => (format!("{}({})", name_of(function), free(a)), Whole),
            Operation::Select(condition, a, b) => {
                let is_comparison = matches!(self.graph.operation(condition), Operation::Binary(operator, ..) if operator.is_comparison());
                let test = if is_comparison && free(condition).starts_with('(') {
                    ""
                } else {
                    " != 0"
                };
                (
                    format!(
                        "ifelse({}{test}, {}, {})",
                        free(condition),
                        free(a),
                        free(b)
                    ),
                    Whole,
                )
            }
            Operation::Binary(operator, a, b) => match operator {
                Binary::Add => infix(a, " + ", b, [Sum, Product, Sum]),
                Binary::Subtract => infix(a, " - ", b, [Sum, Product, Sum]),
                Binary::Multiply if is_minus_one(a) || is_minus_one(b) => (
                    format!(
                        "-{}",
                        self.operand(if is_minus_one(a) { b } else { a }, Whole)
                    ),
                    Sum,
                ),
                Binary::Multiply => infix(a, " * ", b, [Product, Product, Product]),
                Binary::Divide => infix(a, " / ", b, [Product, Power, Product]),
                Binary::Power => infix(a, "^", b, [Whole, Whole, Power]),
                Binary::Min => (format!("min({}, {})", free(a), free(b)), Whole),
                Binary::Max => (format!("max({}, {})", free(a), free(b)), Whole),
                Binary::Less => (format!("({} < {})", free(a), free(b)), Whole),
                Binary::LessOrEqual => (format!("({} <= {})", free(a), free(b)), Whole),
                Binary::Equal => (format!("({} == {})", free(a), free(b)), Whole),
            },
        }
    }

    fn symbol(&self, symbol: Symbol) -> String {
        let of_doses = |function: &str, state: Option<usize>| {
            format!(
                "{function}({})",
                state.map_or("", |state| &self.states[state])
            )
        };
        match symbol {
            Symbol::Time => "t".to_owned(),
            Symbol::State(state) => self.states[state].clone(),
            Symbol::FirstDose(state) => of_doses("tfirst", state),
            Symbol::LastDose(state) => of_doses("tlast", state),
            Symbol::LastAmount(state) => of_doses("podo", state),
            Symbol::Infusion(state) => format!(
                "(d/dt({}) - {})",
                self.states[state],
                self.operand(self.derivatives[state], Binding::Product)
            ),
            _ => self
                .inputs
                .get(&symbol)
                .map_or("0", String::as_str)
                .to_owned(),
        }
    }
}

fn number(value: f64) -> (String, Binding) {
    let text = match value {
        f64::INFINITY => "Inf".to_owned(),
        f64::NEG_INFINITY => "-Inf".to_owned(),
        _ if value.is_nan() => "NA".to_owned(),
        _ => written(value),
    };
    (
        text,
        if value.is_sign_negative() {
            Binding::Sum
        } else {
            Binding::Whole
        },
    )
}

fn name_of(function: Unary) -> &'static str {
    match function {
        Unary::Exp => "exp",
        Unary::Expm1 => "expm1",
        Unary::Log => "log",
        Unary::Log1p => "log1p",
        Unary::Sqrt => "sqrt",
        Unary::Abs => "abs",
        Unary::Sin => "sin",
        Unary::Cos => "cos",
        Unary::Tan => "tan",
        Unary::Asin => "asin",
        Unary::Acos => "acos",
        Unary::Atan => "atan",
        Unary::Sinh => "sinh",
        Unary::Cosh => "cosh",
        Unary::Tanh => "tanh",
        Unary::Floor => "floor",
        Unary::Round => "round",
        Unary::Erfc => "erfc",
        Unary::LogGamma => "lgamma",
        Unary::IsNan => "is.na",
    }
}

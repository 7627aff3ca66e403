//! The `model` block. Its statements are followed in order.

use std::collections::HashMap;

use indexmap::IndexMap;

use super::compartments::{self, Compartments};
use super::{linear, residual};
use crate::model::equations::definition::{Definition, Endpoint, Interpolation, State};
use crate::model::equations::graph::{Builder, Change, Expr, Graph, Node, Operation, Symbol};
use crate::model::equations::language::arithmetic::{Scope, check_size, misplaced_text};
use crate::model::equations::language::branches::{Assigned, Values};
use crate::model::equations::language::error::{Result, Span};
use crate::model::equations::language::syntax::{
    Assignment, Call, DERIVATIVE, Form, Statement, Tree,
};
use crate::model::equations::language::{doses, functions};
use crate::model::equations::levels::Levels;

/// In rxode2 these stand for the event at hand, in any case, and are not covariates.
const EVENT_COLUMNS: [&str; 4] = ["amt", "evid", "cmt", "newind"];
/// These order the states or the inputs.
const DECLARATIONS: [&str; 3] = ["cmt", "param", "params"];
const INTERPOLATIONS: [(&str, Option<Interpolation>); 4] = [
    ("locf", None),
    ("nocb", Some(Interpolation::Next)),
    ("midpoint", Some(Interpolation::Midpoint)),
    ("linear", Some(Interpolation::Linear)),
];
/// What rxode2 calls the output of `linCmt() ~ add(a)`.
const LINEAR_OUTPUT: &str = "rxLinCmt";

/// Adds the equations to a definition that has its parameters and etas.
pub fn read(statements: &[Statement], ini: Definition) -> Result<Definition> {
    let parameters = ini.parameters.iter().enumerate();
    let parameters = parameters.map(|(i, p)| (p.name.as_str(), Symbol::Parameter(i)));
    let etas = ini.etas.iter().enumerate();
    let etas = etas.map(|(i, name)| (name.as_str(), Symbol::Eta(i)));
    let (given, symbols): (Vec<&str>, Vec<Symbol>) = parameters.chain(etas).unzip();

    let builder = Builder::new(Graph::default());
    let mut model = Model {
        builder: &builder,
        compartments: compartments::find(statements, &given)?,
        given: given.into_iter().zip(symbols).collect(),
        assigned: Assigned::new(),
        covariates: IndexMap::new(),
        interpolations: IndexMap::new(),
        endpoints: IndexMap::new(),
        levels: IndexMap::new(),
        statement: 0,
        derivative_at_hand: None,
        concentration: None,
    };
    for statement in statements {
        model.statement += 1;
        model.follow(statement)?;
    }
    model.finish_values();
    let states = model.states()?;
    let variables = model.variables();
    let covariates = model
        .covariates
        .keys()
        .map(|&name| name.to_owned())
        .collect();
    let endpoints = model.endpoints.into_values().collect();
    let linear = model.compartments.linear;
    Ok(Definition {
        peripherals: linear.map_or(0, |layout| layout.peripherals().len()),
        interpolations: model.interpolations,
        levels: model.levels,
        graph: builder.finish(),
        covariates,
        states,
        variables,
        endpoints,
        ..ini
    })
}

/// What an assignment sets.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Target<'t> {
    Variable(&'t str),
    State(usize, Property),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Property {
    Derivative,
    Initial,
    Bioavailability,
    Lag,
    Duration,
    Rate,
}

/// Where a covariate is read.
struct Reads {
    first: Span,
    last_statement: usize,
}

struct Model<'b, 't> {
    builder: &'b Builder,
    compartments: Compartments<'t>,
    /// The parameters and etas.
    given: HashMap<&'t str, Symbol>,
    assigned: Assigned<'b, Target<'t>>,
    covariates: IndexMap<&'t str, Reads>,
    interpolations: IndexMap<String, Interpolation>,
    endpoints: IndexMap<&'t str, Endpoint>,
    levels: IndexMap<String, Levels>,
    /// Counts those outside all branches.
    statement: usize,
    /// The state whose `d/dt` is being read.
    derivative_at_hand: Option<usize>,
    /// Of `linCmt()`, once it has been called.
    concentration: Option<Expr<'b>>,
}

impl<'b, 't> Model<'b, 't> {
    fn follow(&mut self, statement: &Statement<'t>) -> Result<()> {
        match statement {
            Statement::Assignment(assignment) if self.states_error(assignment) => {
                self.endpoint(assignment)
            }
            Statement::Assignment(assignment) => self.assign(assignment),
            Statement::If {
                condition,
                then,
                otherwise,
            } => {
                let holds = self.value(condition)?;
                let then = self.branch(then)?;
                let otherwise = self.branch(otherwise)?;
                let joined = self
                    .assigned
                    .joined(holds, [&then, &otherwise], |&target| self.unset(target));
                for (target, value) in joined {
                    self.assigned.set(target, value);
                }
                check_size(self.builder, condition.span)
            }
            Statement::Alone(tree) => match tree.call() {
                Some(call) => self.declare(call, tree.span),
                None => Err(tree.span.error(
                    "this line sets nothing",
                    "if it continues the line above, end that one with the operator",
                )),
            },
        }
    }

    fn declare(&mut self, call: &Call<'t>, span: Span) -> Result<()> {
        if let Some(&(_, interpolation)) = INTERPOLATIONS.iter().find(|entry| entry.0 == call.name)
        {
            for name in call.arguments.iter().filter_map(Tree::name) {
                self.interpolations
                    .extend(interpolation.map(|kind| (name.to_owned(), kind)));
            }
        } else if !DECLARATIONS.contains(&call.name) {
            let problem = format!("`{}()` is not supported as a statement", call.name);
            return Err(span.error(problem, "remove it, or assign its value to a name"));
        }
        Ok(())
    }

    fn branch(&mut self, statements: &[Statement<'t>]) -> Result<Values<'b, Target<'t>>> {
        self.assigned.open_branch();
        for statement in statements {
            self.follow(statement)?;
        }
        Ok(self.assigned.close_branch())
    }

    /// The value of what nothing has been assigned to.
    fn unset(&self, target: Target<'t>) -> Expr<'b> {
        let number = match target {
            Target::Variable(name) => match self.input(name) {
                Some(symbol) => return self.builder.symbol(symbol),
                None => f64::NAN,
            },
            Target::State(_, Property::Derivative | Property::Initial | Property::Lag) => 0.0,
            Target::State(_, Property::Bioavailability) => 1.0,
            Target::State(_, Property::Duration | Property::Rate) => f64::NAN,
        };
        self.builder.constant(number)
    }

    /// A parameter, an eta, or a covariate that has been read before.
    fn input(&self, name: &str) -> Option<Symbol> {
        let covariate = || self.covariates.get_index_of(name).map(Symbol::Covariate);
        self.given.get(name).copied().or_else(covariate)
    }

    fn state(&self, name: &str) -> Option<usize> {
        self.compartments
            .states
            .iter()
            .position(|&state| state == name)
    }

    fn assign(&mut self, assignment: &Assignment<'t>) -> Result<()> {
        let target = self.target(&assignment.target)?;
        if let Target::State(state, Property::Derivative) = target {
            self.derivative_at_hand = Some(state);
        }
        let value = self.value(&assignment.value)?;
        self.derivative_at_hand = None;
        if let Target::Variable(name) = target
            && self.assigned.current(&target).is_none()
        {
            self.check_order(name)?;
        }
        self.assigned.set(target, value);
        Ok(())
    }

    /// A covariate may be changed, as in `WT <- WT / 70`. Any other early use is a slip.
    fn check_order(&self, name: &str) -> Result<()> {
        match self.covariates.get(name) {
            Some(reads) if reads.last_statement != self.statement => {
                let problem = format!("`{name}` is used before it is set");
                Err(reads
                    .first
                    .error(problem, "move its assignment above this line"))
            }
            _ => Ok(()),
        }
    }

    fn target(&self, tree: &Tree<'t>) -> Result<Target<'t>> {
        let fix = "set a name, `d/dt(x)`, `x(0)`, `f(x)`, `alag(x)`, `dur(x)` or `rate(x)`";
        let call = match &tree.form {
            Form::Name(name) => return self.variable(name, tree.span),
            Form::Call(call) => call,
            _ => return Err(tree.span.error("this cannot be assigned to", fix)),
        };
        if let [
            Tree {
                form: Form::Number(0.0),
                ..
            },
        ] = call.arguments.as_slice()
        {
            let state = doses::state_named(call.name, call.span, &self.compartments.states)?;
            return Ok(Target::State(state, Property::Initial));
        }
        let property = match call.name {
            DERIVATIVE => Property::Derivative,
            "f" | "F" => Property::Bioavailability,
            "alag" | "lag" => Property::Lag,
            "dur" => Property::Duration,
            "rate" => Property::Rate,
            // It also tells rxode2's solver where to stop, which changes no equation.
            "mtime" => return self.variable(call.compartment()?, call.span),
            name => return Err(call.span.error(format!("`{name}()` cannot be set"), fix)),
        };
        let state = doses::state_of(call, &self.compartments.states)?;
        Ok(Target::State(state, property))
    }

    fn variable(&self, name: &'t str, span: Span) -> Result<Target<'t>> {
        if self.state(name).is_some() {
            let fix = format!("set `{name}(0)` or `d/dt({name})`, or choose another name");
            return Err(span.error(format!("`{name}` is a state and cannot be set"), fix));
        }
        if doses::is_time(name) || functions::constant(name).is_some() {
            return Err(span.error(format!("the name `{name}` is reserved"), "choose another"));
        }
        Ok(Target::Variable(name))
    }

    fn is_set(&self, name: &'t str) -> bool {
        self.assigned.current(&Target::Variable(name)).is_some() || self.state(name).is_some()
    }

    fn states_error(&self, assignment: &Assignment<'t>) -> bool {
        let is_set = assignment
            .target
            .name()
            .is_some_and(|name| self.is_set(name));
        assignment.has_tilde && residual::is_error_model(&assignment.value, is_set)
    }

    fn endpoint(&mut self, assignment: &Assignment<'t>) -> Result<()> {
        let span = assignment.target.span;
        if self.assigned.is_in_branch() {
            let fix = "move it out, and set its standard deviation in the branches";
            return Err(span.error("an error model inside `if` is not supported", fix));
        }
        let variable = match &assignment.target.form {
            Form::Name(name) if self.is_set(name) => name,
            Form::Call(call) if call.name == linear::FUNCTION => LINEAR_OUTPUT,
            _ => {
                let problem = "this has an error model, but is not a state or a name set above";
                return Err(span.error(problem, "assign the prediction to it first"));
            }
        };
        let prediction = self.value(&assignment.target)?;
        if variable == LINEAR_OUTPUT {
            self.assigned.set(Target::Variable(variable), prediction);
        }
        let prediction = self.builder.expr(self.finished(prediction.node, None));
        let residual = residual::read(self, prediction, &assignment.value)?;
        let name = residual.name.unwrap_or(variable);
        let endpoint = Endpoint {
            name: name.to_owned(),
            prediction: prediction.node,
            error: residual.error,
            antilog: None,
            exponent: None,
        };
        if self.endpoints.insert(name, endpoint).is_some() {
            let fix = "remove one, or tell them apart with `| name`";
            return Err(span.error(format!("`{name}` has two error models"), fix));
        }
        Ok(())
    }

    fn linear(&mut self, call: &Call<'t>) -> Result<Option<Expr<'b>>> {
        let Some(layout) = self.compartments.linear.clone() else {
            return Ok(None);
        };
        if self.assigned.is_in_branch() || call.arguments.iter().any(|tree| tree.name().is_none()) {
            let problem = "`linCmt()` takes only names, and stands outside any `if`";
            return Err(call
                .span
                .error(problem, "set its parameters first, then call it"));
        }
        let equations = layout.equations(self, call.span)?;
        let mut is_changed = self
            .concentration
            .is_some_and(|before| before.node != equations.concentration.node);
        for (name, derivative) in equations.derivatives {
            let state = doses::state_named(name, call.span, &self.compartments.states)?;
            let before = self
                .assigned
                .values
                .insert(Target::State(state, Property::Derivative), derivative);
            is_changed |= before.is_some_and(|before| before.node != derivative.node);
        }
        if is_changed {
            let problem = "`linCmt()` is called again with other values";
            return Err(call
                .span
                .error(problem, "write the second system with `d/dt`"));
        }
        self.concentration = Some(equations.concentration);
        Ok(self.concentration)
    }

    fn derivative(&self, call: &Call<'t>) -> Result<Expr<'b>> {
        let state = doses::state_of(call, &self.compartments.states)?;
        let Some(derivative) = self
            .assigned
            .current(&Target::State(state, Property::Derivative))
        else {
            let problem = "this `d/dt` is used before it is set";
            return Err(call.span.error(problem, "move it below that line"));
        };
        Ok(derivative + self.builder.symbol(Symbol::Infusion(state)))
    }

    /// As in rxode2, a `d/dt` that is read includes its state's infusion only in the other states'
    /// equations. `value` is that of `target`, or else of an endpoint.
    fn finished(&self, value: Node, target: Option<Target>) -> Node {
        let zero = self.builder.constant(0.0).node;
        let without = |symbol| match (symbol, target) {
            (Symbol::Infusion(state), Some(Target::State(defined, Property::Derivative)))
                if defined != state =>
            {
                None
            }
            (Symbol::Infusion(_), _) => Some(zero),
            _ => None,
        };
        self.builder.substitute(&[value], without)[0].node
    }

    fn finish_values(&mut self) {
        let all: Vec<Node> = self
            .assigned
            .values
            .values()
            .map(|value| value.node)
            .collect();
        let symbols = self.builder.graph().symbols_in(&all);
        if symbols
            .iter()
            .any(|symbol| matches!(symbol, Symbol::Infusion(_)))
        {
            for (target, value) in self.assigned.values.clone() {
                let finished = self.finished(value.node, Some(target));
                self.assigned.set(target, self.builder.expr(finished));
            }
        }
    }

    /// Each is taken at time 0, and sees those that were set before it.
    fn initial_values(&self) -> Result<Vec<Node>> {
        let zero = self.builder.constant(0.0).node;
        let no_dose = self.builder.constant(f64::NAN).node;
        let mut initial = vec![zero; self.compartments.states.len()];
        for (target, value) in &self.assigned.values {
            let &Target::State(state, Property::Initial) = target else {
                continue;
            };
            let at_start = self
                .builder
                .substitute(&[value.node], |symbol| match symbol {
                    Symbol::Time => Some(zero),
                    Symbol::State(other) => Some(initial[other]),
                    _ if symbol.change() == Change::Never => None,
                    _ => Some(no_dose),
                });
            initial[state] = at_start[0].node;
            check_size(self.builder, Span::default())?;
        }
        Ok(initial)
    }

    fn states(&self) -> Result<Vec<State>> {
        let initial = self.initial_values()?;
        let zero = self.builder.constant(0.0).node;
        let state = |(index, name): (usize, &&str)| {
            let node = |property| {
                self.assigned
                    .current(&Target::State(index, property))
                    .map(|v| v.node)
            };
            State {
                name: (*name).to_owned(),
                derivative: node(Property::Derivative).unwrap_or(zero),
                initial: initial[index],
                bioavailability: node(Property::Bioavailability),
                lag: node(Property::Lag),
                duration: node(Property::Duration),
                rate: node(Property::Rate),
            }
        };
        Ok(self
            .compartments
            .states
            .iter()
            .enumerate()
            .map(state)
            .collect())
    }

    fn variables(&self) -> IndexMap<String, Node> {
        let variable = |(target, value): (&Target, &Expr)| match *target {
            Target::Variable(name) => Some((name.to_owned(), value.node)),
            Target::State(..) => None,
        };
        self.assigned.values.iter().filter_map(variable).collect()
    }

    fn covariate(&mut self, name: &'t str, span: Span) -> Result<Symbol> {
        if EVENT_COLUMNS
            .iter()
            .any(|column| name.eq_ignore_ascii_case(column))
        {
            let problem = format!("`{name}`, a column of the event table, is not supported");
            return Err(span.error(problem, "`podo()` and `tad()` tell of the latest dose"));
        }
        let entry = self.covariates.entry(name);
        let index = entry.index();
        let reads = entry.or_insert(Reads {
            first: span,
            last_statement: 0,
        });
        reads.last_statement = self.statement;
        Ok(Symbol::Covariate(index))
    }
}

impl<'b, 't> Scope<'b, 't> for Model<'b, 't> {
    fn builder(&self) -> &'b Builder {
        self.builder
    }

    fn name(&mut self, name: &'t str, span: Span) -> Result<Expr<'b>> {
        if let Some(value) = self.assigned.current(&Target::Variable(name)) {
            return Ok(value);
        }
        if let Some(number) = functions::constant(name) {
            return Ok(self.builder.constant(number));
        }
        let symbol = if let Some(state) = self.state(name) {
            Symbol::State(state)
        } else if let Some(&symbol) = self.given.get(name) {
            symbol
        } else if doses::is_time(name) {
            Symbol::Time
        } else if name == "tlast" {
            Symbol::LastDose(None)
        } else if name == "podo" {
            Symbol::LastAmount(None)
        } else {
            self.covariate(name, span)?
        };
        Ok(self.builder.symbol(symbol))
    }

    fn call(&mut self, call: &Call<'t>) -> Result<Option<Expr<'b>>> {
        match call.name {
            DERIVATIVE => self.derivative(call).map(Some),
            linear::FUNCTION => self.linear(call),
            "transit" => {
                let arguments = self.arguments(call)?;
                doses::transit(self.builder, call, &arguments, self.derivative_at_hand).map(Some)
            }
            _ => doses::look_back(self.builder, call, &self.compartments.states),
        }
    }

    fn level(&mut self, compared: Expr<'b>, text: &str, span: Span) -> Result<Expr<'b>> {
        let Operation::Symbol(Symbol::Covariate(place)) =
            self.builder.graph().operation(compared.node)
        else {
            return Err(misplaced_text(span));
        };
        let levels = self
            .levels
            .entry(self.covariates.keys()[place].to_owned())
            .or_default();
        Ok(self.builder.constant(levels.add(text)))
    }

    fn functions(&self) -> Vec<&'static str> {
        [
            &doses::FUNCTIONS[..],
            &[DERIVATIVE, linear::FUNCTION, "transit"],
        ]
        .concat()
    }
}

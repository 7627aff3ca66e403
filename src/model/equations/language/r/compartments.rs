//! A first pass over the equations for the states, which may be used before their `d/dt`.

use indexmap::{IndexMap, IndexSet};

use super::linear::{self, Layout};
use crate::model::equations::language::error::{Result, Span, nearest};
use crate::model::equations::language::limits::{MAX_NAMES, MAX_STATES};
use crate::model::equations::language::syntax::{Assignment, Call, DERIVATIVE, Statement, Tree};
use crate::model::equations::language::{doses, functions};

pub struct Compartments<'t> {
    /// In the order in which rxode2 numbers them.
    pub states: Vec<&'t str>,
    pub linear: Option<Layout<'t>>,
}

/// `given` are the names that the `ini` block sets.
pub fn find<'t>(statements: &[Statement<'t>], given: &[&'t str]) -> Result<Compartments<'t>> {
    let mut survey = Survey::default();
    survey.statements(statements)?;

    let mut states: IndexMap<&str, Span> = IndexMap::new();
    let mut peripherals = Vec::new();
    let mut layout = None;
    if let Some(call) = &survey.linear {
        let mut names = given.to_vec();
        names.extend(&survey.assigned);
        names.extend(call.arguments.iter().filter_map(Tree::name));
        // A covariate may be a parameter too, unless its name only happens to look like one.
        let mut with_covariates = names.clone();
        let is_covariate =
            |name: &&&str| !names.contains(name) && !survey.derivatives.contains_key(**name);
        with_covariates.extend(survey.read.iter().filter(is_covariate));
        let found = Layout::find(&with_covariates, call.span)
            .or_else(|_| Layout::find(&names, call.span))?;
        for name in found.dosed().iter().chain(found.peripherals()) {
            if let Some(span) = survey.derivatives.get(name) {
                let problem = format!("`{name}` is a compartment of `linCmt()` already");
                return Err(span.error(problem, "give this state another name"));
            }
        }
        states.extend(found.dosed().iter().map(|&name| (name, call.span)));
        peripherals.extend(found.peripherals().iter().map(|&name| (name, call.span)));
        layout = Some(found);
    }
    for (&name, &span) in &survey.mentioned {
        let is_linear = states.contains_key(name) || peripherals.iter().any(|(p, _)| *p == name);
        if survey.derivatives.contains_key(name) {
            states.insert(name, span);
        } else if !is_linear && !survey.assigned.contains(name) {
            // `cmt()` may also name an output, which is numbered after all states.
            let known: Vec<&str> = survey.derivatives.keys().copied().collect();
            let fix = nearest(name, &known, "add it, or remove this line");
            return Err(span.error(format!("there is no `d/dt({name})`"), fix));
        }
    }
    states.extend(peripherals);

    for (index, (name, span)) in states.iter().enumerate() {
        if index == MAX_STATES {
            let problem = format!("the model has more than {MAX_STATES} states");
            return Err(span.error(problem, "use a smaller one"));
        }
        if given.contains(name) || doses::is_time(name) || functions::constant(name).is_some() {
            let problem = format!("the name of the state `{name}` means something else already");
            return Err(span.error(problem, "rename the state"));
        }
    }
    Ok(Compartments {
        states: states.into_keys().collect(),
        linear: layout,
    })
}

#[derive(Default)]
struct Survey<'s, 't> {
    /// By `cmt()` or by `d/dt()`.
    mentioned: IndexMap<&'t str, Span>,
    derivatives: IndexMap<&'t str, Span>,
    assigned: IndexSet<&'t str>,
    read: IndexSet<&'t str>,
    /// The first `linCmt()`.
    linear: Option<&'s Call<'t>>,
}

impl<'s, 't> Survey<'s, 't> {
    fn statements(&mut self, statements: &'s [Statement<'t>]) -> Result<()> {
        for statement in statements {
            match statement {
                Statement::Assignment(assignment) => self.assignment(assignment)?,
                Statement::If {
                    condition,
                    then,
                    otherwise,
                } => {
                    self.look_for_linear(condition);
                    condition.add_names(&mut self.read);
                    self.statements(then)?;
                    self.statements(otherwise)?;
                }
                Statement::Alone(tree) => {
                    if let Some(call) = tree.call().filter(|call| call.name == "cmt") {
                        self.mentioned
                            .entry(call.compartment()?)
                            .or_insert(call.span);
                    }
                }
            }
        }
        Ok(())
    }

    fn assignment(&mut self, assignment: &'s Assignment<'t>) -> Result<()> {
        let Assignment { target, value, .. } = assignment;
        self.look_for_linear(target);
        self.look_for_linear(value);
        value.add_names(&mut self.read);
        self.assigned.extend(target.name());
        if self.assigned.len() > MAX_NAMES {
            let problem = format!("the model sets more than {MAX_NAMES} names");
            return Err(target.span.error(problem, "use a smaller one"));
        }
        if let Some(call) = target.call().filter(|call| call.name == DERIVATIVE) {
            let name = call.compartment()?;
            self.mentioned.entry(name).or_insert(call.span);
            self.derivatives.entry(name).or_insert(call.span);
        }
        Ok(())
    }

    fn look_for_linear(&mut self, tree: &'s Tree<'t>) {
        self.linear = self.linear.or_else(|| tree.find_call(linear::FUNCTION));
    }
}

//! The `ini` block: the parameters' values and labels, and the etas' covariance matrix.

use std::collections::HashSet;

use crate::model::equations::definition::{Definition, Occasions, Parameter};
use crate::model::equations::graph::{Builder, Expr, Graph};
use crate::model::equations::language::arithmetic::Scope;
use crate::model::equations::language::error::{Result, Span};
use crate::model::equations::language::limits::{MAX_ETAS, MAX_NAMES};
use crate::model::equations::language::omega::{Spread, check_covariances};
use crate::model::equations::language::syntax::{
    Assignment, Call, Form, Operator, Statement, Tree,
};
use crate::model::equations::language::{doses, functions};

/// These tell an estimator what to hold, and change no value.
const FIXED: [&str; 11] = [
    "fix", "fixed", "Fix", "Fixed", "FIX", "FIXED", "unfix", "unfixed", "Unfixed", "UNFIX",
    "UNFIXED",
];
/// Levels of variability whose name starts so are above the patient, and not within.
const GROUPS: [&str; 6] = ["stud", "site", "trial", "group", "cent", "cohort"];

#[derive(Default)]
pub struct Ini<'t> {
    definition: Definition,
    names: HashSet<&'t str>,
    /// Whether a `label()` would belong to the last parameter, and not to an eta.
    is_after_parameter: bool,
}

impl<'t> Ini<'t> {
    pub fn read(statements: &[Statement<'t>], text: &str) -> Result<Self> {
        let mut ini = Self::default();
        for statement in statements {
            ini.follow(statement, text)?;
        }
        Ok(ini)
    }

    /// A definition that holds only parameters and etas.
    pub fn finish(self) -> Definition {
        self.definition
    }

    fn follow(&mut self, statement: &Statement<'t>, text: &str) -> Result<()> {
        match statement {
            Statement::Assignment(assignment) if assignment.has_tilde => self.etas(assignment),
            Statement::Assignment(assignment) => self.parameter(assignment, text),
            Statement::Alone(tree) => self.remark(tree),
            Statement::If { condition, .. } => Err(condition.span.error(
                "`if` is not supported in `ini`",
                "move it to the `model` block",
            )),
        }
    }

    /// Gives parameters the values of an `update()`.
    pub fn update(&mut self, arguments: &[Statement]) -> Result<()> {
        let refusal = |span: Span| {
            span.error(
                "`update()` is supported only as `parameter = number`",
                "make this change in the model itself",
            )
        };
        for argument in arguments {
            match argument {
                Statement::Assignment(assignment) if self.set_parameter(assignment)? => {}
                Statement::Assignment(Assignment { target: tree, .. })
                | Statement::If {
                    condition: tree, ..
                }
                | Statement::Alone(tree) => return Err(refusal(tree.span)),
            }
        }
        Ok(())
    }

    /// Follows a piped `ini()`, and returns the names that are new.
    pub fn change(
        &mut self,
        arguments: &[Statement<'t>],
        text: &str,
    ) -> Result<Vec<(&'t str, Span)>> {
        let mut added = Vec::new();
        for argument in arguments {
            match argument {
                Statement::Alone(tree) | Statement::Assignment(Assignment { value: tree, .. })
                    if changes_no_value(tree) => {}
                Statement::Assignment(assignment)
                    if self.set_parameter(assignment)? || self.set_etas(assignment)? => {}
                Statement::Assignment(Assignment { target, .. })
                    if target.name() == Some("append") => {}
                Statement::Assignment(Assignment { target, .. }) => {
                    added.extend(target.name().map(|name| (name, target.span)));
                    self.follow(argument, text)?;
                }
                _ => self.follow(argument, text)?,
            }
        }
        Ok(added)
    }

    /// Says whether `assignment` is to a parameter that there is.
    fn set_parameter(&mut self, assignment: &Assignment) -> Result<bool> {
        let name = assignment.target.name().filter(|_| !assignment.has_tilde);
        let mut parameters = self.definition.parameters.iter_mut();
        let Some(parameter) = parameters.find(|parameter| Some(parameter.name.as_str()) == name)
        else {
            return Ok(false);
        };
        parameter.value = value_of(&parameter.name, &assignment.value)?;
        Ok(true)
    }

    /// Says whether it is to etas of which there is any. The others are added.
    fn set_etas(&mut self, assignment: &Assignment<'t>) -> Result<bool> {
        let terms = assignment
            .target
            .sum()
            .map(|sum| sum.terms)
            .unwrap_or_default();
        let place_of = |ini: &Self, tree: &Tree| {
            ini.definition
                .etas
                .iter()
                .position(|eta| Some(eta.as_str()) == tree.name())
        };
        if terms.iter().all(|tree| place_of(self, tree).is_none()) {
            return Ok(false);
        }
        let mut places = Vec::new();
        for tree in terms {
            places.push(place_of(self, tree).map_or_else(|| self.add_eta(tree), Ok)?);
        }
        self.set_spread(&places, &assignment.value)?;
        Ok(true)
    }

    fn declare(&mut self, tree: &Tree<'t>) -> Result<String> {
        let span = tree.span;
        let Some(name) = tree.name() else {
            return Err(span.error("`ini` sets only plain names", "move this to `model`"));
        };
        if doses::is_time(name) || functions::constant(name).is_some() {
            return Err(span.error(format!("the name `{name}` is reserved"), "choose another"));
        }
        if !self.names.insert(name) {
            return Err(span.error(format!("`{name}` is set twice in `ini`"), "remove one"));
        }
        if self.names.len() > MAX_NAMES {
            let problem = format!("the model has more than {MAX_NAMES} parameters");
            return Err(span.error(problem, "use a smaller one"));
        }
        Ok(name.to_owned())
    }

    fn parameter(&mut self, assignment: &Assignment<'t>, text: &str) -> Result<()> {
        let name = self.declare(&assignment.target)?;
        let value = value_of(&name, &assignment.value)?;
        let label = comment_at_start(&text[assignment.value.span.end..]);
        self.definition
            .parameters
            .push(Parameter { name, label, value });
        self.is_after_parameter = true;
        Ok(())
    }

    fn remark(&mut self, tree: &Tree) -> Result<()> {
        let call = tree
            .call()
            .map(|call| (call.name, call.arguments.as_slice()));
        match call {
            Some((
                "label",
                [
                    Tree {
                        form: Form::Text(label),
                        ..
                    },
                ],
            )) => {
                if let Some(parameter) = self.definition.parameters.last_mut()
                    && self.is_after_parameter
                {
                    parameter.label = Some(unescaped(label));
                }
                Ok(())
            }
            // It says only how an estimate is printed.
            Some(("backTransform", _)) => Ok(()),
            _ => Err(tree.span.error(
                "this is not supported in `ini`",
                "write `name <- value`, `eta ~ variance` or `label(\"text\")`",
            )),
        }
    }

    fn etas(&mut self, assignment: &Assignment<'t>) -> Result<()> {
        let Assignment { target, value, .. } = assignment;
        let Some(names) = target.sum().filter(|sum| sum.condition.is_none()) else {
            return Err(target
                .span
                .error("these are not names of etas", "join names with `+`"));
        };
        let places = names
            .terms
            .iter()
            .map(|tree| self.add_eta(tree))
            .collect::<Result<Vec<usize>>>()?;
        self.set_spread(&places, value)
    }

    /// Returns its place.
    fn add_eta(&mut self, tree: &Tree<'t>) -> Result<usize> {
        if self.definition.etas.len() == MAX_ETAS {
            return Err(tree.span.error(
                format!("the model has more than {MAX_ETAS} etas"),
                "remove those that matter least",
            ));
        }
        let name = self.declare(tree)?;
        self.is_after_parameter = false;
        Ok(self.definition.add_eta(name))
    }

    fn set_spread(&mut self, places: &[usize], tree: &Tree) -> Result<()> {
        let (value, level) = without_level(tree);
        let spread = spread(value)?;
        let omega = &mut self.definition.omega;
        if let &[eta] = places
            && spread.is_plain()
            && (2..=eta + 1).contains(&spread.values.len())
        {
            // One more row of the block above.
            for (column, &entry) in (eta + 1 - spread.values.len()..).zip(&spread.values) {
                omega[eta][column] = entry;
                omega[column][eta] = entry;
            }
        } else {
            spread.put_into(omega, places, tree.span)?;
        }
        check_covariances(omega, tree.span)?;
        if let Some(level) = level {
            self.add_occasions(places, level)?;
        }
        self.check_levels(tree.span)
    }

    fn add_occasions(&mut self, places: &[usize], level: &Tree) -> Result<()> {
        let is_group = |name: &&str| {
            GROUPS
                .iter()
                .any(|start| name.to_lowercase().starts_with(start))
        };
        let Some(name) = level.name().filter(|name| !is_group(name)) else {
            return Err(level.span.error(
                "variability between groups of patients is not supported",
                "keep the etas between patients, and those between occasions",
            ));
        };
        let occasions = self.definition.occasions.get_or_insert_with(|| Occasions {
            covariate: name.to_owned(),
            values: Vec::new(),
            effects: Vec::new(),
        });
        if occasions.covariate != name {
            return Err(level.span.error(
                format!(
                    "the occasions are told apart by `{}` already",
                    occasions.covariate
                ),
                "use one column for all",
            ));
        }
        for &eta in places {
            if !occasions.effects.contains(&vec![eta]) {
                occasions.effects.push(vec![eta]);
            }
        }
        Ok(())
    }

    fn check_levels(&self, span: Span) -> Result<()> {
        let Definition {
            omega, occasions, ..
        } = &self.definition;
        let within: Vec<usize> = occasions
            .iter()
            .flat_map(|occasions| occasions.effects.concat())
            .collect();
        let is_tied = |&eta: &usize| {
            (0..omega.len()).any(|other| omega[eta][other] != 0.0 && !within.contains(&other))
        };
        if within.iter().any(is_tied) {
            return Err(span.error(
                "an eta between occasions cannot be correlated with one between patients",
                "give each level a block of its own",
            ));
        }
        Ok(())
    }
}

/// As `fix`, `fix(ka)` or `label("Absorption")` do in a piped `ini()`.
fn changes_no_value(tree: &Tree) -> bool {
    match &tree.form {
        Form::Name(name) => FIXED.contains(name),
        Form::Call(call) if FIXED.contains(&call.name) => call.arguments.iter().all(|argument| {
            argument
                .name()
                .is_some_and(|name| functions::constant(name).is_none())
        }),
        Form::Call(call) => ["label", "backTransform"].contains(&call.name),
        _ => false,
    }
}

/// That of the parameter `name`, which may be written with its bounds.
fn value_of(name: &str, tree: &Tree) -> Result<f64> {
    let span = tree.span;
    let fix = "write `value`, `c(low, value)` or `c(low, value, high)`";
    let (bounds, value) = match *numbers(tree)? {
        [value] => (f64::NEG_INFINITY..=f64::INFINITY, value),
        [low, value] => (low..=f64::INFINITY, value),
        [low, value, high] => (low..=high, value),
        _ => return Err(span.error(format!("`{name}` needs one to three numbers"), fix)),
    };
    if !value.is_finite() {
        return Err(span.error(format!("`{name}` is {value}"), "give it a finite value"));
    }
    if !bounds.contains(&value) {
        return Err(span.error(format!("`{name}` is outside its bounds"), fix));
    }
    Ok(value)
}

fn spread(mut tree: Tree) -> Result<Spread> {
    let mut spread = Spread::default();
    while let Form::Call(call) = &mut tree.form {
        match call.name {
            "sd" => spread.has_deviations = true,
            "cor" => spread.has_correlations = true,
            "chol" => spread.is_cholesky = true,
            "var" | "cov" | "c" => {}
            name if FIXED.contains(&name) => {}
            _ => break,
        }
        if call.arguments.len() != 1 {
            call.name = "c";
            break;
        }
        tree = call.arguments.remove(0);
    }
    spread.values = numbers(&tree)?;
    Ok(spread)
}

/// `tree` without a last `| level`, and that level unless it is `id`, which says what holds anyway.
fn without_level<'s, 't>(tree: &'s Tree<'t>) -> (Tree<'t>, Option<&'s Tree<'t>>) {
    let (first, links) = tree.chain();
    let Some((last, others)) = links
        .split_last()
        .filter(|(last, _)| last.operator == Operator::Or)
    else {
        return (tree.clone(), None);
    };
    let is_id = last
        .operand
        .name()
        .is_some_and(|level| level.eq_ignore_ascii_case("id"));
    let value = if others.is_empty() {
        first.clone()
    } else {
        Tree {
            form: Form::Chain(Box::new(first.clone()), others.to_vec()),
            span: tree.span,
        }
    };
    (value, (!is_id).then_some(&last.operand))
}

/// The numbers of a constant expression, which may be a vector.
fn numbers(tree: &Tree) -> Result<Vec<f64>> {
    let builder = Builder::new(Graph::default());
    let values = Constants(&builder).vector(tree)?;
    let number = |value: &Expr| builder.graph().number(value.node).unwrap_or(f64::NAN);
    Ok(values.iter().map(number).collect())
}

struct Constants<'b>(&'b Builder);

impl<'b> Constants<'b> {
    fn vector(&mut self, tree: &Tree) -> Result<Vec<Expr<'b>>> {
        let mut values = Vec::new();
        match &tree.form {
            Form::Name(name) if FIXED.contains(name) => {}
            Form::Call(call) if call.name == "c" || FIXED.contains(&call.name) => {
                for argument in &call.arguments {
                    values.extend(self.vector(argument)?);
                }
            }
            // As in `log(c(1, 2, 4))`.
            Form::Call(call) if call.arguments.len() == 1 && is_function(call.name) => {
                for element in self.vector(&call.arguments[0])? {
                    values.push(functions::apply(self.0, call, &[element])?);
                }
            }
            _ => values.push(self.value(tree)?),
        }
        Ok(values)
    }
}

fn is_function(name: &str) -> bool {
    functions::names().any(|known| known == name)
}

impl<'b, 't> Scope<'b, 't> for Constants<'b> {
    fn builder(&self) -> &'b Builder {
        self.0
    }

    fn name(&mut self, name: &'t str, span: Span) -> Result<Expr<'b>> {
        let value = functions::constant(name).ok_or_else(|| {
            let problem = format!("`ini` takes only numbers, and `{name}` is a name");
            span.error(problem, "write its value, or move the formula to `model`")
        })?;
        Ok(self.0.constant(value))
    }

    fn call(&mut self, _: &Call<'t>) -> Result<Option<Expr<'b>>> {
        Ok(None)
    }

    fn functions(&self) -> Vec<&'static str> {
        Vec::new()
    }
}

/// nlmixr2 takes a comment on a parameter's line as its label.
fn comment_at_start(text: &str) -> Option<String> {
    let comment = text
        .trim_start_matches([' ', '\t', ';'])
        .strip_prefix('#')?;
    let label = comment
        .split(['\n', '\r'])
        .next()?
        .trim_start_matches('#')
        .trim();
    (!label.is_empty()).then(|| label.to_owned())
}

/// A label on one line, with its quotes and backslashes as they are meant.
fn unescaped(label: &str) -> String {
    let words: Vec<&str> = label.split_whitespace().collect();
    words
        .join(" ")
        .replace("\\\"", "\"")
        .replace("\\'", "'")
        .replace("\\\\", "\\")
}

//! The `ini` block: the parameters' values and labels, and the etas' covariance matrix.

use std::collections::HashSet;

use crate::model::equations::definition::{Definition, Parameter};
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
/// A definition that holds only parameters and etas.
pub fn read<'t>(statements: &[Statement<'t>], text: &'t str) -> Result<Definition> {
    let mut ini = Ini::default();
    for statement in statements {
        match statement {
            Statement::Assignment(assignment) if assignment.has_tilde => ini.etas(assignment)?,
            Statement::Assignment(assignment) => ini.parameter(assignment, text)?,
            Statement::Alone(tree) => ini.remark(tree)?,
            Statement::If { condition, .. } => {
                let fix = "move it to the `model` block";
                return Err(condition.span.error("`if` is not supported in `ini`", fix));
            }
        }
    }
    Ok(ini.definition)
}

/// Gives parameters the values of an `update()`.
pub fn update(definition: &mut Definition, arguments: &[Statement]) -> Result<()> {
    for argument in arguments {
        let refusal = |span: Span| {
            let problem = "`update()` is supported only as `parameter = number`";
            span.error(problem, "make this change in the model itself")
        };
        let assignment = match argument {
            Statement::Assignment(assignment) => assignment,
            Statement::If {
                condition: tree, ..
            }
            | Statement::Alone(tree) => return Err(refusal(tree.span)),
        };
        let name = assignment.target.name().filter(|_| !assignment.has_tilde);
        let mut parameters = definition.parameters.iter_mut();
        let parameter = parameters.find(|parameter| Some(parameter.name.as_str()) == name);
        let parameter = parameter.ok_or_else(|| refusal(assignment.target.span))?;
        parameter.value = match *numbers(&assignment.value)? {
            [value] | [_, value] | [_, value, _] if value.is_finite() => value,
            _ => return Err(refusal(assignment.value.span)),
        };
    }
    Ok(())
}

#[derive(Default)]
struct Ini<'t> {
    definition: Definition,
    names: HashSet<&'t str>,
    /// Whether a `label()` would belong to the last parameter, and not to an eta.
    is_after_parameter: bool,
}

impl<'t> Ini<'t> {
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
        let span = assignment.value.span;
        let fix = "write `value`, `c(low, value)` or `c(low, value, high)`";
        let (bounds, value) = match *numbers(&assignment.value)? {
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
        let label = comment_at_start(&text[span.end..]);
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
        let first = self.definition.etas.len();
        let count = first + names.terms.len();
        if count > MAX_ETAS {
            let problem = format!("the model has more than {MAX_ETAS} etas");
            return Err(target.span.error(problem, "remove those that matter least"));
        }
        for tree in &names.terms {
            let name = self.declare(tree)?;
            self.definition.etas.push(name);
        }
        self.is_after_parameter = false;

        let omega = &mut self.definition.omega;
        omega.resize(count, Vec::new());
        for row in omega.iter_mut() {
            row.resize(count, 0.0);
        }
        let spread = spread(value)?;
        if names.terms.len() == 1 && spread.is_plain() && (2..=count).contains(&spread.values.len())
        {
            // One more row of the block above.
            for (column, &entry) in (count - spread.values.len()..).zip(&spread.values) {
                omega[first][column] = entry;
                omega[column][first] = entry;
            }
        } else {
            let block = spread.covariances(names.terms.len(), value.span)?;
            for (row, entries) in omega[first..].iter_mut().zip(block.row_iter()) {
                for (cell, &entry) in row[first..].iter_mut().zip(entries.iter()) {
                    *cell = entry;
                }
            }
        }
        check_covariances(omega, value.span)
    }
}

fn spread(tree: &Tree) -> Result<Spread> {
    let mut tree = without_level(tree)?;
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

/// `tree` without a last `| id`, which says what holds anyway.
fn without_level<'t>(tree: &Tree<'t>) -> Result<Tree<'t>> {
    let (first, links) = tree.chain();
    let Some((last, others)) = links.split_last() else {
        return Ok(tree.clone());
    };
    if last.operator != Operator::Or {
        return Ok(tree.clone());
    }
    if !last
        .operand
        .name()
        .is_some_and(|level| level.eq_ignore_ascii_case("id"))
    {
        let problem = "variability between occasions or groups is not supported";
        return Err(last
            .operand
            .span
            .error(problem, "keep only the etas between patients"));
    }
    if others.is_empty() {
        return Ok(first.clone());
    }
    Ok(Tree {
        form: Form::Chain(Box::new(first.clone()), others.to_vec()),
        span: tree.span,
    })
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

//! Changes that are piped to `model()`: lines that replace, join or leave a model's equations, as in rxode2.

use super::residual;
use crate::model::equations::language::error::{Result, Span};
use crate::model::equations::language::syntax::{Assignment, Form, Statement, Tree};

/// These only steer how rxode2 tells parameters from covariates.
const WITHOUT_EFFECT: [&str; 3] = ["auto", "cov", "envir"];

pub fn change<'t>(
    equations: &mut Vec<Statement<'t>>,
    arguments: &[Statement<'t>],
    text: &str,
) -> Result<()> {
    let mut lines = Vec::new();
    let mut append = None;
    for argument in arguments {
        match argument {
            Statement::Assignment(Assignment { target, value, .. })
                if text
                    .get(target.span.end..value.span.start)
                    .is_some_and(|arrow| arrow.trim() == "=")
                    && target
                        .name()
                        .is_some_and(|name| name == "append" || WITHOUT_EFFECT.contains(&name)) =>
            {
                if target.name() == Some("append") && value.name() != Some("NULL") {
                    append = Some(value);
                }
            }
            line => lines.push(line.clone()),
        }
    }
    let Some(append) = append else {
        return lines
            .into_iter()
            .try_for_each(|line| replace(equations, line));
    };
    let place = match append.form {
        Form::Name("TRUE" | "T") => equations.len(),
        Form::Name("FALSE" | "F" | "NA") => 0,
        Form::Number(line) if line.fract() == 0.0 => (line as usize).min(equations.len()),
        _ => line_of(equations, append, false)? + 1,
    };
    equations.splice(place..place, lines);
    Ok(())
}

fn replace<'t>(equations: &mut Vec<Statement<'t>>, line: Statement<'t>) -> Result<()> {
    let refusal = |span: Span| {
        span.error(
            "only an assignment can replace a line of the model",
            "add `append = TRUE`, or make this change in the model itself",
        )
    };
    match &line {
        Statement::Assignment(assignment) => {
            let place = line_of(equations, &assignment.target, is_error_model(assignment))?;
            equations[place] = line;
        }
        Statement::Alone(Tree {
            form: Form::Negative(dropped),
            ..
        }) => {
            equations.remove(line_of(equations, dropped, false)?);
        }
        Statement::Alone(tree)
        | Statement::If {
            condition: tree, ..
        } => return Err(refusal(tree.span)),
    }
    Ok(())
}

fn is_error_model(assignment: &Assignment) -> bool {
    assignment.has_tilde && residual::is_error_model(&assignment.value, true)
}

/// The place of the one line that sets `target`, or that states its error.
fn line_of(equations: &[Statement], target: &Tree, of_error: bool) -> Result<usize> {
    let mut places =
        (0..equations.len()).filter(|&place| sets(&equations[place], target, of_error));
    let fix = "add `append = TRUE`, or make this change in the model itself";
    match (places.next(), places.next()) {
        (Some(place), None) if matches!(equations[place], Statement::Assignment(_)) => Ok(place),
        (None, _) => Err(target.span.error("the model has no such line", fix)),
        _ => Err(target
            .span
            .error("the model sets this more than once, or within an `if`", fix)),
    }
}

fn sets(statement: &Statement, target: &Tree, of_error: bool) -> bool {
    match statement {
        Statement::Assignment(assignment) => {
            is_error_model(assignment) == of_error
                && words_of(&assignment.target) == words_of(target)
        }
        Statement::If {
            then, otherwise, ..
        } => then
            .iter()
            .chain(otherwise)
            .any(|inner| sets(inner, target, of_error)),
        Statement::Alone(_) => false,
    }
}

/// What tells one target from another, whichever way it is spelt.
fn words_of<'t>(target: &Tree<'t>) -> [Option<&'t str>; 2] {
    let Some(call) = target.call() else {
        return [None, target.name()];
    };
    let function = match call.name {
        "F" => "f",
        "lag" => "alag",
        name => name,
    };
    [Some(function), call.compartment().ok()]
}

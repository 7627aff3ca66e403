//! Writes a syntax tree into the graph. What a name stands for is left to a [`Scope`].

use super::error::{Result, SourceError, Span, nearest};
use super::functions;
use super::limits::MAX_NODES;
use super::syntax::{Call, Form, Link, Operator, Tree};
use crate::model::equations::graph::{Binary, Builder, Expr, Operation};

pub trait Scope<'b, 't>: Sized {
    /// Whether it has R's mathematical functions, besides its own.
    const IS_R: bool = true;

    fn builder(&self) -> &'b Builder;

    fn name(&mut self, name: &'t str, span: Span) -> Result<Expr<'b>>;

    /// The value of a function that only this scope has, or nothing if `call` is not of one.
    fn call(&mut self, call: &Call<'t>) -> Result<Option<Expr<'b>>>;

    /// The names of those functions, to suggest.
    fn functions(&self) -> Vec<&'static str>;

    /// The number that stands for `text` where `compared` is compared with it.
    fn level(&mut self, _compared: Expr<'b>, _text: &str, span: Span) -> Result<Expr<'b>> {
        Err(misplaced_text(span))
    }

    fn value(&mut self, tree: &Tree<'t>) -> Result<Expr<'b>> {
        let value = match &tree.form {
            Form::Number(number) => self.builder().constant(*number),
            Form::Name(name) => self.name(name, tree.span)?,
            Form::Text(_) => return Err(misplaced_text(tree.span)),
            Form::Call(call) => called(self, call)?,
            Form::Negative(inner) => -self.value(inner)?,
            Form::Not(inner) => {
                let inner = self.value(inner)?;
                inner.with(Binary::Equal, inner.constant(0.0))
            }
            Form::Chain(first, links) => self.chain(first, links)?,
        };
        check_size(self.builder(), tree.span)?;
        Ok(value)
    }

    fn chain(&mut self, first: &Tree<'t>, links: &[Link<'t>]) -> Result<Expr<'b>> {
        let mut value = self.value(first)?;
        for link in links {
            let operand = match (&link.operand.form, link.operator) {
                (Form::Text(text), Operator::Equal | Operator::Unequal) => {
                    self.level(value, text, link.operand.span)?
                }
                _ => self.value(&link.operand)?,
            };
            value = operate(self.builder(), link.operator, value, operand);
        }
        Ok(value)
    }

    fn arguments(&mut self, call: &Call<'t>) -> Result<Vec<Expr<'b>>> {
        call.arguments.iter().map(|tree| self.value(tree)).collect()
    }
}

pub fn misplaced_text(span: Span) -> SourceError {
    span.error(
        "text in quotes is not supported here",
        "only a model can have it, after a covariate, as in `SEX == \"male\"`",
    )
}

pub fn check_size(builder: &Builder, span: Span) -> Result<()> {
    if builder.graph().len() > MAX_NODES {
        let problem = format!("the model has more than {MAX_NODES} operations");
        return Err(span.error(problem, "use a smaller one"));
    }
    Ok(())
}

fn called<'b, 't, S: Scope<'b, 't>>(scope: &mut S, call: &Call<'t>) -> Result<Expr<'b>> {
    let mut known = scope.functions();
    known.extend(functions::names().filter(|_| S::IS_R));
    if !known.contains(&call.name) {
        let page = if S::IS_R { "language" } else { "nonmem" };
        let fix = nearest(
            call.name,
            &known,
            &format!("docs/{page}.md lists those that are"),
        );
        let problem = format!("the function `{}()` is not supported here", call.name);
        return Err(call.span.error(problem, fix));
    }
    if let Some(span) = call.named {
        return Err(span.error("arguments by name are not supported", "give them in order"));
    }
    if let Some(value) = scope.call(call)? {
        return Ok(value);
    }
    let arguments = scope.arguments(call)?;
    functions::apply(scope.builder(), call, &arguments)
}

fn operate<'b>(builder: &'b Builder, operator: Operator, a: Expr<'b>, b: Expr<'b>) -> Expr<'b> {
    match operator {
        Operator::Or => a.select(builder.constant(1.0), truth(builder, b)),
        Operator::And => a.select(truth(builder, b), builder.constant(0.0)),
        Operator::Less => a.less_than(b),
        Operator::AtMost => a.with(Binary::LessOrEqual, b),
        Operator::Greater => b.less_than(a),
        Operator::AtLeast => b.with(Binary::LessOrEqual, a),
        Operator::Equal => a.with(Binary::Equal, b),
        // Like every comparison, it is false of NaN.
        Operator::Unequal => a.less_than(b) + b.less_than(a),
        Operator::Add => a + b,
        Operator::Subtract => a - b,
        Operator::Multiply => a * b,
        Operator::Divide => a / b,
        // rxode2 compiles it to C's `fmod`, which has the sign of `a`.
        Operator::Remainder => a - b * functions::truncated(a / b),
        Operator::Power => a.with(Binary::Power, b),
    }
}

/// 1 or 0.
fn truth<'b>(builder: &'b Builder, x: Expr<'b>) -> Expr<'b> {
    let operation = builder.graph().operation(x.node);
    match operation {
        Operation::Binary(Binary::Less | Binary::LessOrEqual | Binary::Equal, ..) => x,
        _ => x.select(builder.constant(1.0), builder.constant(0.0)),
    }
}

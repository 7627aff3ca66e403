//! Models of the residual error: what stands right of `~` in `y ~ add(a) + prop(b)`.

use crate::model::equations::definition::ErrorModel;
use crate::model::equations::graph::{Binary, Expr, Unary};
use crate::model::equations::language::arithmetic::Scope;
use crate::model::equations::language::error::Result;
use crate::model::equations::language::syntax::{Call, Tree};

const ADDITIVE: [&str; 3] = ["add", "norm", "dnorm"];
const LOG_NORMAL: [&str; 4] = ["lnorm", "dlnorm", "logn", "dlogn"];
/// rxode2's other distributions and transformations, by which an error model is recognized too.
const UNSUPPORTED: [&str; 25] = [
    "propT",
    "propF",
    "powT",
    "powF",
    "boxCox",
    "yeoJohnson",
    "tbs",
    "tbsYj",
    "logitNorm",
    "probitNorm",
    "pois",
    "dpois",
    "binom",
    "dbinom",
    "bern",
    "dbern",
    "dbeta",
    "dt",
    "dcauchy",
    "dexp",
    "dgamma",
    "dweibull",
    "dnbinom",
    "dunif",
    "c",
];
const FIX: &str =
    "use `add(a)`, `prop(b)` or `pow(b, c)`, `add(a)` plus one of those, or `lnorm(s)`";

pub struct Residual<'t> {
    pub error: ErrorModel,
    /// What follows `|`.
    pub name: Option<&'t str>,
}

/// Whether `name ~ tree` states an error model. Otherwise it is an assignment.
pub fn is_error_model(tree: &Tree, is_name_set: bool) -> bool {
    let is_term = |tree: &Tree| {
        tree.call().is_some_and(|Call { name, .. }| {
            ADDITIVE.contains(name)
                || LOG_NORMAL.contains(name)
                || UNSUPPORTED.contains(name)
                || *name == "prop"
                // This one is a function too.
                || (*name == "pow" && is_name_set)
        })
    };
    let (first, links) = tree.chain();
    is_term(first) || links.iter().any(|link| is_term(&link.operand))
}

/// The terms of an error model, as they are written.
#[derive(Default)]
struct Terms<'b> {
    additive: Option<Expr<'b>>,
    proportional: Option<Expr<'b>>,
    /// Of the prediction, in the proportional term.
    power: Option<Expr<'b>>,
    logarithmic: Option<Expr<'b>>,
    /// `combined1()`: the standard deviations add, and not the variances.
    adds_deviations: bool,
    /// `var()`: the terms are variances.
    are_variances: bool,
}

impl<'b> Terms<'b> {
    /// None if they do not go together.
    fn error_of(self, prediction: Expr<'b>) -> Option<ErrorModel> {
        let zero = prediction.constant(0.0);
        let deviation = |term: Expr<'b>| {
            if self.are_variances {
                term.apply(Unary::Sqrt)
            } else {
                term
            }
        };
        let [additive, proportional] =
            [self.additive, self.proportional].map(|term| term.map_or(zero, deviation));
        if self.logarithmic.is_some() == self.additive.or(self.proportional).is_some() {
            return None;
        }
        if let Some(logarithmic) = self.logarithmic {
            return Some(ErrorModel::LogNormal(deviation(logarithmic).node));
        }
        if self.power.is_none()
            && !(self.adds_deviations && self.additive.and(self.proportional).is_some())
        {
            return Some(ErrorModel::Normal {
                additive: additive.node,
                proportional: proportional.node,
            });
        }
        let growing = proportional
            * prediction
                .abs()
                .with(Binary::Power, self.power.unwrap_or(zero + 1.0));
        let whole = if self.adds_deviations {
            additive + growing
        } else {
            (additive * additive + growing * growing).apply(Unary::Sqrt)
        };
        Some(ErrorModel::Normal {
            additive: whole.node,
            proportional: zero.node,
        })
    }
}

pub fn read<'b, 't>(
    scope: &mut impl Scope<'b, 't>,
    prediction: Expr<'b>,
    tree: &Tree<'t>,
) -> Result<Residual<'t>> {
    let unsupported = || tree.span.error("this error model is not supported", FIX);
    let sum = tree.sum().ok_or_else(unsupported)?;
    let mut terms = Terms::default();
    for term in sum.terms {
        let call = term.call().ok_or_else(unsupported)?;
        let (part, argument) = match (call.name, &call.arguments[..]) {
            (name @ ("dnorm" | "combined1" | "combined2" | "var"), []) => {
                terms.adds_deviations |= name == "combined1";
                terms.are_variances |= name == "var";
                continue;
            }
            ("pow", [factor, power]) => {
                terms.power = Some(constant(scope, power)?);
                (&mut terms.proportional, factor)
            }
            ("prop", [factor]) => (&mut terms.proportional, factor),
            (name, [deviation]) if ADDITIVE.contains(&name) => (&mut terms.additive, deviation),
            (name, [deviation]) if LOG_NORMAL.contains(&name) => {
                (&mut terms.logarithmic, deviation)
            }
            ("pow", _) => return Err(call.span.error("`pow()` takes a factor and a power", FIX)),
            (name, _)
                if name == "prop" || ADDITIVE.contains(&name) || LOG_NORMAL.contains(&name) =>
            {
                return Err(call
                    .span
                    .error(format!("`{name}()` takes one standard deviation"), FIX));
            }
            (name, _) => {
                return Err(call
                    .span
                    .error(format!("the error model `{name}()` is not supported"), FIX));
            }
        };
        if part.replace(constant(scope, argument)?).is_some() {
            return Err(unsupported());
        }
    }
    let error = terms.error_of(prediction).ok_or_else(unsupported)?;
    let name = sum.condition.map(|condition| {
        let fix = "write it like `cp ~ add(a) | plasma`";
        condition
            .name()
            .ok_or_else(|| condition.span.error("a name must follow `|`", fix))
    });
    Ok(Residual {
        error,
        name: name.transpose()?,
    })
}

fn constant<'b, 't>(scope: &mut impl Scope<'b, 't>, argument: &Tree<'t>) -> Result<Expr<'b>> {
    let value = scope.value(argument)?;
    if !scope.builder().graph().is_of_patient(value.node) {
        let problem = "a standard deviation that changes with time is not supported";
        return Err(argument
            .span
            .error(problem, "make it of parameters and covariates alone"));
    }
    Ok(value)
}

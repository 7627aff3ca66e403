//! Models of the residual error: what stands right of `~` in `y ~ add(a) + prop(b)`.

use crate::model::equations::definition::ErrorModel;
use crate::model::equations::graph::Node;
use crate::model::equations::language::arithmetic::Scope;
use crate::model::equations::language::error::Result;
use crate::model::equations::language::syntax::{Call, Tree};

const ADDITIVE: [&str; 3] = ["add", "norm", "dnorm"];
const LOG_NORMAL: [&str; 4] = ["lnorm", "dlnorm", "logn", "dlogn"];
/// rxode2's other distributions and transformations, by which an error model is recognized too.
const UNSUPPORTED: [&str; 26] = [
    "propT",
    "propF",
    "powT",
    "powF",
    "combined1",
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
const FIX: &str = "use `add(a)`, `prop(b)`, `add(a) + prop(b)` or `lnorm(s)`";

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

pub fn read<'b, 't>(scope: &mut impl Scope<'b, 't>, tree: &Tree<'t>) -> Result<Residual<'t>> {
    let unsupported = || tree.span.error("this error model is not supported", FIX);
    let sum = tree.sum().ok_or_else(unsupported)?;
    let mut additive = None;
    let mut proportional = None;
    let mut logarithmic = None;
    for term in sum.terms {
        let call = term.call().ok_or_else(unsupported)?;
        let part = match call.name {
            // These two say what holds anyway: the error is normal, and variances add.
            "dnorm" | "combined2" if call.arguments.is_empty() => continue,
            "prop" => &mut proportional,
            name if ADDITIVE.contains(&name) => &mut additive,
            name if LOG_NORMAL.contains(&name) => &mut logarithmic,
            name => {
                let problem = format!("the error model `{name}()` is not supported");
                return Err(call.span.error(problem, FIX));
            }
        };
        if part.replace(deviation(scope, call)?).is_some() {
            return Err(unsupported());
        }
    }
    let zero = scope.builder().constant(0.0).node;
    let error = match (logarithmic, additive.or(proportional)) {
        (Some(deviation), None) => ErrorModel::LogNormal(deviation),
        (None, Some(_)) => ErrorModel::Normal {
            additive: additive.unwrap_or(zero),
            proportional: proportional.unwrap_or(zero),
        },
        _ => return Err(unsupported()),
    };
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

fn deviation<'b, 't>(scope: &mut impl Scope<'b, 't>, call: &Call<'t>) -> Result<Node> {
    let [argument] = call.arguments.as_slice() else {
        let problem = format!("`{}()` takes one standard deviation", call.name);
        return Err(call.span.error(problem, FIX));
    };
    let node = scope.value(argument)?.node;
    if !scope.builder().graph().is_of_patient(node) {
        let problem = "a standard deviation that changes with time is not supported";
        return Err(argument
            .span
            .error(problem, "make it of parameters and covariates alone"));
    }
    Ok(node)
}

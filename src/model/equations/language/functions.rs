//! The mathematical functions and constants, each composed of the graph's few operations.

use std::f64::consts;

use super::error::{Result, SourceError};
use super::syntax::Call;
use crate::model::equations::graph::{Binary, Builder, Expr, Unary};

/// No probability that a number can hold has a normal quantile beyond this.
const MAX_QUANTILE: f64 = 40.0;
/// Enough to narrow that range to the last digit.
const BISECTIONS: usize = 100;

type Composition = for<'b> fn(Expr<'b>) -> Expr<'b>;

#[derive(Clone, Copy)]
enum Function {
    Plain(Unary),
    Composed(Composition),
    /// From a share to the whole line. Bounds other than 0 and 1 may follow.
    FromShare(Composition),
    ToShare(Composition),
    Probit,
    Extreme(Binary),
    Log,
    Round,
    Power,
    Normal,
    IfElse,
}

const FUNCTIONS: &[(&[&str], Function)] = &[
    (&["exp"], Function::Plain(Unary::Exp)),
    (&["expm1"], Function::Plain(Unary::Expm1)),
    (&["log1p"], Function::Plain(Unary::Log1p)),
    (&["sqrt"], Function::Plain(Unary::Sqrt)),
    (&["abs", "fabs"], Function::Plain(Unary::Abs)),
    (&["sin"], Function::Plain(Unary::Sin)),
    (&["cos"], Function::Plain(Unary::Cos)),
    (&["tan"], Function::Plain(Unary::Tan)),
    (&["asin"], Function::Plain(Unary::Asin)),
    (&["acos"], Function::Plain(Unary::Acos)),
    (&["atan"], Function::Plain(Unary::Atan)),
    (&["sinh"], Function::Plain(Unary::Sinh)),
    (&["cosh"], Function::Plain(Unary::Cosh)),
    (&["tanh"], Function::Plain(Unary::Tanh)),
    (&["floor"], Function::Plain(Unary::Floor)),
    (&["erfc"], Function::Plain(Unary::Erfc)),
    (
        &["lgamma", "lgammafn", "loggamma"],
        Function::Plain(Unary::LogGamma),
    ),
    (&["is.na", "is.nan"], Function::Plain(Unary::IsNan)),
    (
        &["is.finite"],
        Function::Composed(|x| x.abs().less_than(x.constant(f64::INFINITY))),
    ),
    (
        &["log10"],
        Function::Composed(|x| x.apply(Unary::Log) / consts::LN_10),
    ),
    (
        &["log2"],
        Function::Composed(|x| x.apply(Unary::Log) / consts::LN_2),
    ),
    (
        &["ceil", "ceiling"],
        Function::Composed(|x| 0.0 - (-x).apply(Unary::Floor)),
    ),
    (&["trunc", "ftrunc"], Function::Composed(truncated)),
    (&["sign"], Function::Composed(sign)),
    (&["erf"], Function::Composed(|x| 1.0 - x.apply(Unary::Erfc))),
    (&["gamma", "gammafn"], Function::Composed(gamma)),
    (&["factorial"], Function::Composed(|x| gamma(x + 1.0))),
    (
        &["lfactorial", "lgamma1p"],
        Function::Composed(|x| (x + 1.0).apply(Unary::LogGamma)),
    ),
    (&["phi"], Function::Composed(normal_share)),
    (
        &["logit"],
        Function::FromShare(|p| (p / (1.0 - p)).apply(Unary::Log)),
    ),
    (
        &["expit", "invLogit", "logitInv"],
        Function::ToShare(|x| 1.0 / (1.0 + (-x).apply(Unary::Exp))),
    ),
    (&["probitInv"], Function::ToShare(normal_share)),
    (&["probit", "qnorm"], Function::Probit),
    (&["min", "fmin2"], Function::Extreme(Binary::Min)),
    (&["max", "fmax2"], Function::Extreme(Binary::Max)),
    (&["log"], Function::Log),
    (&["round", "fround"], Function::Round),
    (&["pow", "R_pow", "R_pow_di"], Function::Power),
    (&["pnorm"], Function::Normal),
    (&["ifelse"], Function::IfElse),
];

pub fn names() -> impl Iterator<Item = &'static str> {
    FUNCTIONS
        .iter()
        .flat_map(|(names, _)| names.iter().copied())
}

pub fn constant(name: &str) -> Option<f64> {
    Some(match name {
        "pi" | "M_PI" => consts::PI,
        "M_2PI" => consts::TAU,
        "M_E" => consts::E,
        "M_LN2" => consts::LN_2,
        "M_LN10" => consts::LN_10,
        "M_SQRT2" => consts::SQRT_2,
        "TRUE" => 1.0,
        "FALSE" => 0.0,
        "Inf" => f64::INFINITY,
        "NA" | "NaN" | "NA_real_" => f64::NAN,
        _ => return None,
    })
}

/// The function that `call` names, of `arguments`.
pub fn apply<'b>(builder: &'b Builder, call: &Call, arguments: &[Expr<'b>]) -> Result<Expr<'b>> {
    let known = FUNCTIONS
        .iter()
        .find(|(names, _)| names.contains(&call.name));
    let Some(&(_, function)) = known else {
        return Err(wrong_count(call, arguments.len()));
    };
    Ok(match (function, arguments) {
        (Function::Plain(unary), &[x]) => x.apply(unary),
        (Function::Composed(f) | Function::FromShare(f) | Function::ToShare(f), &[x]) => f(x),
        (Function::FromShare(f), &[x, low]) => f((x - low) / (1.0 - low)),
        (Function::FromShare(f), &[x, low, high]) => f((x - low) / (high - low)),
        (Function::ToShare(f), &[x, low]) => low + (1.0 - low) * f(x),
        (Function::ToShare(f), &[x, low, high]) => low + (high - low) * f(x),
        (Function::Probit, &[p]) => probit(builder, call, p)?,
        (Function::Probit, &[x, low, high]) if call.name == "probit" => {
            probit(builder, call, (x - low) / (high - low))?
        }
        (Function::Extreme(extreme), &[first, ref others @ ..]) => others
            .iter()
            .fold(first, |so_far, &x| so_far.with(extreme, x)),
        (Function::Log, &[x]) => x.apply(Unary::Log),
        (Function::Log, &[x, base]) => x.apply(Unary::Log) / base.apply(Unary::Log),
        (Function::Round, &[x]) => x.apply(Unary::Round),
        (Function::Round, &[x, digits]) => {
            let scale = x.constant(10.0).with(Binary::Power, digits);
            (x * scale).apply(Unary::Round) / scale
        }
        (Function::Power, &[x, power]) => x.with(Binary::Power, power),
        (Function::Normal, &[x]) => normal_share(x),
        (Function::Normal, &[x, mean]) => normal_share(x - mean),
        (Function::Normal, &[x, mean, deviation]) => normal_share((x - mean) / deviation),
        (Function::IfElse, &[condition, then, otherwise]) => condition.select(then, otherwise),
        _ => return Err(wrong_count(call, arguments.len())),
    })
}

pub fn wrong_count(call: &Call, count: usize) -> SourceError {
    let plural = if count == 1 { "" } else { "s" };
    let problem = format!("`{}()` does not take {count} argument{plural}", call.name);
    call.span.error(problem, "check its commas and parentheses")
}

/// Toward zero.
pub fn truncated(x: Expr) -> Expr {
    let is_negative = x.less_than(x.constant(0.0));
    is_negative.select(0.0 - (-x).apply(Unary::Floor), x.apply(Unary::Floor))
}

fn sign(x: Expr) -> Expr {
    let zero = x.constant(0.0);
    x.apply(Unary::IsNan)
        .select(x, zero.less_than(x) - x.less_than(zero))
}

/// Below zero it has the sign of sin(πx).
fn gamma(x: Expr) -> Expr {
    let size = x.apply(Unary::LogGamma).apply(Unary::Exp);
    let signed = size * sign((x * consts::PI).apply(Unary::Sin));
    x.less_than(x.constant(0.0)).select(signed, size)
}

/// The share of the standard normal distribution below `x`.
fn normal_share(x: Expr) -> Expr {
    0.5 * (x * -consts::FRAC_1_SQRT_2).apply(Unary::Erfc)
}

/// The graph has no such operation, so only a plain number is taken, as in an `ini` block.
fn probit<'b>(builder: &'b Builder, call: &Call, share: Expr<'b>) -> Result<Expr<'b>> {
    let number = builder.graph().number(share.node);
    let Some(share) = number.filter(|&share| 0.0 < share && share < 1.0) else {
        let problem = format!(
            "`{}()` takes only a plain number inside its bounds",
            call.name
        );
        return Err(call
            .span
            .error(problem, "state the parameter on that scale in `ini`"));
    };
    let mut low = -MAX_QUANTILE;
    let mut high = MAX_QUANTILE;
    for _ in 0..BISECTIONS {
        let middle = low.midpoint(high);
        if 0.5 * libm::erfc(-middle * consts::FRAC_1_SQRT_2) < share {
            low = middle;
        } else {
            high = middle;
        }
    }
    Ok(builder.constant(high))
}

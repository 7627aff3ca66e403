//! The functions of abbreviated code, most of which R has under another name.

use crate::model::equations::graph::{Binary, Builder, Expr, Unary};
use crate::model::equations::language::error::Result;
use crate::model::equations::language::functions::{self, truncated};
use crate::model::equations::language::syntax::Call;

/// Those with one argument, and their names in R.
const OF_ONE: [(&[&str], &str); 18] = [
    (&["EXP", "DEXP"], "exp"),
    (&["LOG", "DLOG", "ALOG"], "log"),
    (&["LOG10", "DLOG10"], "log10"),
    (&["SQRT", "DSQRT"], "sqrt"),
    (&["ABS", "DABS"], "abs"),
    (&["INT", "DINT"], "trunc"),
    (&["SIN", "DSIN"], "sin"),
    (&["COS", "DCOS"], "cos"),
    (&["TAN", "DTAN", "PTAN"], "tan"),
    (&["ASIN", "DASIN"], "asin"),
    (&["ACOS", "DACOS"], "acos"),
    (&["ATAN", "DATAN", "PATAN"], "atan"),
    (&["SINH"], "sinh"),
    (&["COSH"], "cosh"),
    (&["TANH", "DTANH"], "tanh"),
    (&["PHI"], "phi"),
    (&["GAMLN"], "lgamma"),
    (&["FLOOR"], "floor"),
];
const OTHERS: [&str; 15] = [
    "MIN", "DMIN1", "MAX", "DMAX1", "MOD", "DMOD", "PEXP", "PLOG", "PLOG10", "PSQRT", "PDZ", "PZR",
    "PNP", "PHE", "PNG",
];
/// The bounds of NONMEM's protected functions: its SMALLZ, and the largest exponent.
const SMALLEST: f64 = 2.8e-103;
const LARGEST_EXPONENT: f64 = 100.0;

pub fn names() -> impl Iterator<Item = &'static str> {
    OF_ONE
        .iter()
        .flat_map(|(names, _)| names.iter().copied())
        .chain(OTHERS)
}

pub fn apply<'b>(builder: &'b Builder, call: &Call, arguments: &[Expr<'b>]) -> Result<Expr<'b>> {
    let as_in_r = |name| {
        functions::apply(
            builder,
            &Call {
                name,
                arguments: Vec::new(),
                named: None,
                span: call.span,
            },
            arguments,
        )
    };
    if let Some(&(_, name)) = OF_ONE
        .iter()
        .find(|(names, _)| names.contains(&call.name) && arguments.len() == 1)
    {
        return as_in_r(name);
    }
    let smallest = builder.constant(SMALLEST);
    let capped = |x: Expr<'b>| x.with(Binary::Min, builder.constant(LARGEST_EXPONENT));
    let off_zero = |x: Expr<'b>| x.abs().less_than(smallest).select(smallest, x);
    Ok(match (call.name, arguments) {
        ("MIN" | "DMIN1", [_, _, ..]) => as_in_r("min")?,
        ("MAX" | "DMAX1", [_, _, ..]) => as_in_r("max")?,
        ("MOD" | "DMOD", &[a, b]) => a - b * truncated(a / b),
        ("PEXP", &[x]) => capped(x).apply(Unary::Exp),
        ("PLOG", &[x]) => x.max(smallest).apply(Unary::Log),
        ("PLOG10", &[x]) => x.max(smallest).apply(Unary::Log) / std::f64::consts::LN_10,
        ("PSQRT", &[x]) => x.max(x.constant(0.0)).apply(Unary::Sqrt),
        ("PDZ", &[x]) => 1.0 / off_zero(x),
        ("PZR", &[x]) => off_zero(x),
        ("PNP", &[x]) => x.max(smallest),
        ("PHE", &[x]) => capped(x),
        ("PNG", &[x]) => x.max(x.constant(0.0)),
        _ => return Err(functions::wrong_count(call, arguments.len())),
    })
}

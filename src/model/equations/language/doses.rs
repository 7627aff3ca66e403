//! The clock, and the functions that look back at the doses.

use super::error::{Result, Span, nearest};
use super::syntax::Call;
use crate::model::equations::graph::{Builder, Expr, Symbol, Unary};

/// Those that end in 0 give zero before the first dose, and the others NaN.
pub const FUNCTIONS: [&str; 12] = [
    "tad", "tafd", "tlast", "tfirst", "podo", "dose", "tad0", "tafd0", "tlast0", "tfirst0",
    "podo0", "dose0",
];

pub fn is_time(name: &str) -> bool {
    name == "t" || name.eq_ignore_ascii_case("time")
}

/// The place among `states` of the one that `call` names.
pub fn state_of(call: &Call, states: &[&str]) -> Result<usize> {
    state_named(call.compartment()?, call.span, states)
}

pub fn state_named(name: &str, span: Span, states: &[&str]) -> Result<usize> {
    states
        .iter()
        .position(|&state| state == name)
        .ok_or_else(|| {
            let fix = nearest(name, states, &format!("add `d/dt({name})`"));
            span.error(format!("`{name}` is not a state"), fix)
        })
}

/// The value of `call`, if it is of one of [`FUNCTIONS`].
pub fn look_back<'b>(
    builder: &'b Builder,
    call: &Call,
    states: &[&str],
) -> Result<Option<Expr<'b>>> {
    if !FUNCTIONS.contains(&call.name) {
        return Ok(None);
    }
    let state = if call.arguments.is_empty() {
        None
    } else {
        Some(state_of(call, states)?)
    };
    let symbol = |symbol| builder.symbol(symbol);
    let value = match call.name.trim_end_matches('0') {
        "tad" => symbol(Symbol::Time) - symbol(Symbol::LastDose(state)),
        "tafd" => symbol(Symbol::Time) - symbol(Symbol::FirstDose(state)),
        "tlast" => symbol(Symbol::LastDose(state)),
        "tfirst" => symbol(Symbol::FirstDose(state)),
        _ => symbol(Symbol::LastAmount(state)),
    };
    if call.name.ends_with('0') {
        return Ok(Some(
            value
                .apply(Unary::IsNan)
                .select(builder.constant(0.0), value),
        ));
    }
    Ok(Some(value))
}

/// `transit(n, mtt, bio)`: the rate at which the latest dose leaves a chain of `n` compartments
/// with a mean transit time of `mtt`, for `state`. It is a gamma density.
pub fn transit<'b>(
    builder: &'b Builder,
    call: &Call,
    arguments: &[Expr<'b>],
    state: Option<usize>,
) -> Result<Expr<'b>> {
    let fix = "write it like `d/dt(depot) <- transit(n, mtt, bio) - ka * depot`";
    if state.is_none() {
        return Err(call.span.error("`transit()` stands outside a `d/dt`", fix));
    }
    let (count, mean_time, share) = match *arguments {
        [count, mean_time] => (count, mean_time, builder.constant(1.0)),
        [count, mean_time, share] => (count, mean_time, share),
        _ => return Err(call.span.error("`transit()` takes 2 or 3 arguments", fix)),
    };
    let rate = (count + 1.0) / mean_time;
    let amount = builder.symbol(Symbol::LastAmount(state));
    let since = builder.symbol(Symbol::Time) - builder.symbol(Symbol::LastDose(state));
    // As in rxode2, the logarithm stays finite at the instant of the dose.
    let passed = rate * since.max(builder.constant(f64::EPSILON));
    let log_density =
        count * passed.apply(Unary::Log) - passed - (count + 1.0).apply(Unary::LogGamma);
    let inflow = share * rate * amount * log_density.apply(Unary::Exp);
    Ok(amount
        .apply(Unary::IsNan)
        .select(builder.constant(0.0), inflow))
}

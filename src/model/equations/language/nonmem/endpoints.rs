//! From the ways in which `Y` is set to endpoints, and to the rows that observe each.

use super::conditions::{RowKind, replaced};
use super::memory::Memory;
use super::outputs::{Outputs, ROUNDING, Way};
use super::shapes;
use crate::model::equations::data_set::Observed;
use crate::model::equations::definition::{Endpoint, ErrorModel};
use crate::model::equations::graph::{Builder, Expr, Symbol, Unary};
use crate::model::equations::language::error::Result;

const MAX_ENDPOINTS: usize = 100;

/// An endpoint as the code gives it.
pub struct Output<'b> {
    /// The first that gives it, with the labels that all of them share.
    pub way: Way<'b>,
    pub mean: Expr<'b>,
    /// None if `mean` is a likelihood.
    variance: Option<Expr<'b>>,
    /// See [`Endpoint::exponent`].
    exponent: Option<Expr<'b>>,
}

impl<'b> Output<'b> {
    pub fn is_measured(&self) -> bool {
        self.variance.is_some()
    }

    /// Its name is still to be given.
    pub fn endpoint(&self, memory: &mut Memory<'_, 'b>) -> Result<Endpoint> {
        let builder = memory.code.builder;
        let Some(variance) = self.variance else {
            let y = memory.in_data(self.mean)?;
            let is_likelihood = builder.graph().number(self.way.flag.node) == Some(1.0);
            let misfit = if is_likelihood {
                -2.0 * y.apply(Unary::Log)
            } else {
                y
            };
            return Ok(Endpoint {
                name: String::new(),
                prediction: y.node,
                error: ErrorModel::Likelihood(misfit.node),
                antilog: None,
                exponent: None,
            });
        };
        let mut resolve = |value| Ok(memory.resolve(value, RowKind::Observation)?.node);
        let antilog = shapes::antilog(&builder.graph(), self.mean.node);
        let error = ErrorModel::Normal {
            additive: resolve(variance.apply(Unary::Sqrt))?,
            proportional: builder.constant(0.0).node,
        };
        Ok(Endpoint {
            name: String::new(),
            prediction: resolve(self.mean)?,
            error,
            exponent: self.exponent.map(&mut resolve).transpose()?,
            antilog: antilog
                .map(|node| resolve(builder.expr(node)))
                .transpose()?,
        })
    }

    /// Whether `value` is its mean, or what that is the logarithm of.
    pub fn is_made_of(&self, value: Expr, builder: &Builder) -> bool {
        value.node == self.mean.node
            || shapes::antilog(&builder.graph(), self.mean.node) == Some(value.node)
    }

    /// `value` on the rows that observe it.
    pub fn settle(&self, value: Expr<'b>, memory: &Memory<'_, 'b>) -> Expr<'b> {
        replaced(memory.code.builder, value, &self.way.settled)
    }
}

/// Ways that give the same are one output.
pub fn gather<'b>(
    outputs: &Outputs<'_, '_, 'b>,
    ways: Vec<Way<'b>>,
) -> Result<(Vec<Output<'b>>, Vec<Observed>)> {
    let is_of_model = |way: &Way| {
        let symbols = outputs.code.builder.graph().symbols_in(&[way.y.node]);
        symbols.iter().any(|symbol| {
            matches!(
                symbol,
                Symbol::State(_) | Symbol::Eta(_) | Symbol::Parameter(_)
            )
        })
    };
    let is_any_of_model = ways.iter().any(is_of_model);
    let (measured, likelihoods): (Vec<Way>, Vec<Way>) =
        ways.into_iter().partition(|way| way.flag.is_zero());
    let mut all: Vec<Output> = Vec::new();
    let mut observed = Vec::new();
    for way in measured.into_iter().chain(likelihoods) {
        let rows = way.rows.node;
        if let Some(censored) = as_censored(outputs, &way, &all) {
            observed.push(censored);
            continue;
        }
        let variance = way.flag.is_zero().then(|| outputs.variance(way.y));
        // Such rows were not meant to occur, or only hold a place.
        let has_no_error = variance.is_some() && outputs.errors_in(way.y).is_empty();
        if has_no_error || (is_any_of_model && !is_of_model(&way)) {
            continue;
        }
        let output = Output {
            mean: outputs.mean(way.y),
            exponent: outputs.exponent(way.y),
            variance,
            way,
        };
        let parts = |output: &Output| {
            (
                output.mean.node,
                output.variance.map(|variance| variance.node),
                output.way.flag.node,
            )
        };
        let endpoint = all
            .iter()
            .position(|known| parts(known) == parts(&output))
            .unwrap_or(all.len());
        if endpoint == MAX_ENDPOINTS {
            let span = outputs.code.variables["Y"].span;
            return Err(span.error(
                format!("Y is set in more than {MAX_ENDPOINTS} ways"),
                "use a smaller model",
            ));
        }
        match all.get_mut(endpoint) {
            Some(_) if output.way.names_no_compartment => {}
            Some(known) => known
                .way
                .labels
                .retain(|label| output.way.labels.contains(label)),
            None => all.push(output),
        }
        observed.push(Observed {
            rows,
            endpoint,
            censoring: None,
        });
    }
    Ok((all, observed))
}

/// A likelihood that is method M3 for one of the `known` outputs.
fn as_censored(outputs: &Outputs, way: &Way, known: &[Output]) -> Option<Observed> {
    let graph = outputs.code.builder.graph();

    let of_output = |(endpoint, output): (usize, &Output)| {
        let censored = shapes::censored(&graph, way.y.node, output.mean.node)?;
        let is_of_row = graph
            .symbols_in(&[censored.limit])
            .iter()
            .all(|symbol| matches!(symbol, Symbol::Cell(_) | Symbol::Parameter(_)));
        let values = outputs.at_some_point(&[censored.deviation, output.variance?.node]);
        let has_its_deviation = (values[0] / values[1].sqrt() - 1.0).abs() < ROUNDING;
        (is_of_row && has_its_deviation).then_some(Observed {
            rows: way.rows.node,
            endpoint,
            censoring: Some((censored.side, censored.limit)),
        })
    };
    known
        .iter()
        .enumerate()
        .filter(|_| graph.number(way.flag.node) == Some(1.0))
        .find_map(of_output)
}

//! Measures whose days depend on the patient, as in `at(x, TS)`. The lanes cannot stop together for
//! those, so each reads them from its steps.

use super::equations::System;
use super::rule::Rule;
use crate::model::equations::definition::{Measure, Summary};
use crate::model::equations::graph::{Binary, Builder, Expr, Node, Symbol};
use crate::model::equations::specification::Specification;

/// If the measure at `place` is such a one, gives the system the rules that it takes, and returns its
/// value in terms of them. That is NaN in a patient whose days are not all watched.
pub fn add_rules<'b>(
    system: &mut System,
    builder: &'b Builder,
    specification: &Specification,
    place: usize,
) -> Option<Expr<'b>> {
    let measures = &specification.definition.measures;
    let (of, summary, days) = match measures[place] {
        Measure::At { of, day } => (of, None, [day?; 2]),
        Measure::Over { summary, of, span } => (of, Some(summary), span?),
        _ => return None,
    };
    let symbols = builder.graph().symbols_in(&days);
    if symbols
        .iter()
        .all(|symbol| matches!(symbol, Symbol::Parameter(_)))
    {
        return None;
    }
    let history = &specification.history;
    let watched = specification.treatment.watched();
    let [from, to] = days.map(|day| builder.expr(day));
    let times = [from, to].map(|day| (day + history.origin) * specification.units_per_day);
    let [start, end] = times.map(|time| system.probe(time.node));

    // A second rule takes a place that no measure has.
    let places = [place, place + measures.len()];
    let [last, first] = places.map(|place| builder.symbol(Symbol::Measure(place)));
    let value = match summary {
        None => {
            add_reading(system, place, of, end);
            last
        }
        Some(summary @ (Summary::Integral | Summary::Mean)) => {
            let integral = system.integral(builder, of);
            add_reading(system, places[0], integral, end);
            add_reading(system, places[1], integral, start);
            let integral = (last - first) / specification.units_per_day;
            if summary == Summary::Mean {
                integral / (to - from)
            } else {
                integral
            }
        }
        Some(summary) => {
            if specification.typical.evaluate(&builder.graph(), to.node) <= history.now {
                return None;
            }
            let rule = Rule::Extreme {
                curve: system.curve(of),
                span: [history.now, watched].map(|day| specification.time_of(day)),
                individual_span: Some([start, end]),
                sign: if summary == Summary::Lowest {
                    1.0
                } else {
                    -1.0
                },
            };
            system.rules.push((place, rule));
            last
        }
    };
    let bounds = [builder.constant(0.0), from, to, builder.constant(watched)];
    let in_order = bounds
        .windows(2)
        .map(|pair| pair[0].with(Binary::LessOrEqual, pair[1]));
    let is_watched = in_order.fold(builder.constant(1.0), |all, holds| all * holds);
    Some(is_watched.select(value, builder.constant(f64::NAN)))
}

fn add_reading(system: &mut System, place: usize, of: Node, time: usize) {
    let rule = Rule::AtIndividualTime {
        probe: system.probe(of),
        curve: system.curve(of),
        time,
    };
    system.rules.push((place, rule));
}

//! Reasoning about the conditions in a value: on which kind of row they hold, and which cases of a
//! column they tell apart.

use std::cmp::Ordering;

use crate::model::equations::data_set::DataSet;
use crate::model::equations::graph::{Binary, Builder, Expr, Node, Operation, Symbol};

/// The items that say what happens on a row, rather than who the patient is.
const OF_EVENT: [&str; 13] = [
    "TIME", "NEWIND", "A_0FLG", "EVID", "MDV", "AMT", "RATE", "SS", "II", "ADDL", "CMT", "PCMT",
    "DV",
];
/// Conditions on more pairs of values than this are not searched for a gap.
const MAX_PAIRS: usize = 6;
/// A value with more choices than this is not taken apart.
const MAX_CHOICES: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RowKind {
    /// At time 0, before any dose.
    First,
    /// After time 0, with no dose. Without data, every moment is such a row.
    Later,
    /// Like that, but it may be at time 0.
    Observation,
    /// Into this state.
    Dose(usize),
    /// Like that, after time 0.
    LaterDose(usize),
}

pub fn is_of_event(data_set: &DataSet, item: usize) -> bool {
    OF_EVENT
        .iter()
        .any(|name| data_set.items[item].is_called(name))
}

/// `value` on a row of this kind, as far as the kind settles its cells.
pub fn on_row<'b>(
    builder: &'b Builder,
    data_set: &DataSet,
    value: Expr<'b>,
    kind: RowKind,
) -> Expr<'b> {
    use RowKind::{Dose, First, Later, LaterDose, Observation};
    let is_first = f64::from(kind == First);
    let mut known = vec![("A_0FLG", is_first)];
    // A dose may be on a patient's first row.
    if !matches!(kind, Dose(_)) {
        known.push(("NEWIND", 2.0 - is_first));
    }
    match kind {
        Dose(state) | LaterDose(state) => {
            known.extend([("EVID", 1.0), ("MDV", 1.0), ("CMT", state as f64 + 1.0)]);
        }
        First | Later | Observation => {
            known
                .extend(["EVID", "MDV", "AMT", "RATE", "SS", "II", "ADDL"].map(|name| (name, 0.0)));
        }
    }
    let positive: &[&str] = match kind {
        First => {
            known.push(("TIME", 0.0));
            &[]
        }
        Observation => &[],
        Later => &["TIME"],
        Dose(_) => &["AMT"],
        LaterDose(_) => &["TIME", "AMT"],
    };
    let mut value = value;
    for item in positive.iter().filter_map(|name| data_set.place_of(name)) {
        let pair = [
            builder.symbol(Symbol::Cell(item)).node,
            builder.constant(0.0).node,
        ];
        value = assuming(builder, value, pair, Ordering::Greater);
    }
    let cells = known.into_iter().filter_map(|(name, number)| {
        Some((
            Symbol::Cell(data_set.place_of(name)?),
            builder.constant(number),
        ))
    });
    replaced(builder, value, &cells.collect::<Vec<_>>())
}

pub fn replaced<'b>(
    builder: &'b Builder,
    value: Expr<'b>,
    replacements: &[(Symbol, Expr<'b>)],
) -> Expr<'b> {
    let replacement = |symbol| {
        Some(
            replacements
                .iter()
                .find(|(known, _)| *known == symbol)?
                .1
                .node,
        )
    };
    builder.substitute(&[value.node], replacement)[0]
}

/// `value`, where the first of a pair compares so with the second.
pub fn assuming<'b>(
    builder: &'b Builder,
    value: Expr<'b>,
    pair: [Node; 2],
    order: Ordering,
) -> Expr<'b> {
    let truths = [0.0, 1.0].map(|truth| builder.constant(truth).node);
    let settled = |_, operation| {
        let Operation::Binary(operator, a, b) = operation else {
            return None;
        };
        let order = if [a, b] == pair {
            order
        } else {
            Some(order.reverse()).filter(|_| [b, a] == pair)?
        };
        let holds = match operator {
            Binary::Less => order.is_lt(),
            Binary::LessOrEqual => order.is_le(),
            Binary::Equal => order.is_eq(),
            _ => return None,
        };
        Some(truths[usize::from(holds)])
    };
    builder.write(|graph| graph.rewrite(&[value.node], settled)[0])
}

/// The two sides of each comparison in `value`, the innermost first.
pub fn comparisons_in(builder: &Builder, values: &[Node]) -> Vec<[Node; 2]> {
    let graph = builder.graph();
    let sides = |node| match graph.operation(node) {
        Operation::Binary(operator, a, b) if operator.is_comparison() => Some([a, b]),
        _ => None,
    };
    graph
        .needed_by(values)
        .into_iter()
        .filter_map(sides)
        .collect()
}

/// Whether a condition holds however the pairs that it compares turn out.
pub fn always_holds(builder: &Builder, condition: Expr) -> bool {
    fn holds_within(builder: &Builder, condition: Expr, pairs: usize) -> bool {
        if let Some(truth) = builder.graph().number(condition.node) {
            return truth != 0.0;
        }
        let Some(&pair) = comparisons_in(builder, &[condition.node])
            .last()
            .filter(|_| pairs > 0)
        else {
            return false;
        };
        let orders = [Ordering::Less, Ordering::Equal, Ordering::Greater];
        orders.into_iter().all(|order| {
            holds_within(
                builder,
                assuming(builder, builder.expr(condition.node), pair, order),
                pairs - 1,
            )
        })
    }
    holds_within(builder, condition, MAX_PAIRS)
}

/// Takes apart a choice of which some branches leave `kept` as it was: the value where it is set,
/// and the condition for that. None if it is never set, or is set from `kept` itself.
pub fn set_and_kept<'b>(
    builder: &'b Builder,
    value: Expr<'b>,
    kept: Expr<'b>,
) -> Option<(Expr<'b>, Expr<'b>)> {
    let mut choices = 0;
    let (set, is_set) = branches_of(builder, value.node, kept.node, &mut choices)?;
    Some((set?, is_set))
}

fn branches_of<'b>(
    builder: &'b Builder,
    node: Node,
    kept: Node,
    choices: &mut usize,
) -> Option<(Option<Expr<'b>>, Expr<'b>)> {
    let has_it = |node| builder.graph().needed_by(&[node]).contains(&kept);
    if node == kept {
        return Some((None, builder.constant(0.0)));
    }
    if !has_it(node) {
        return Some((Some(builder.expr(node)), builder.constant(1.0)));
    }
    *choices += 1;
    let Operation::Select(condition, then, otherwise) = builder.graph().operation(node) else {
        return None;
    };
    if *choices > MAX_CHOICES || has_it(condition) {
        return None;
    }
    let condition = builder.expr(condition);
    let (then, sets_then) = branches_of(builder, then, kept, choices)?;
    let (otherwise, sets_otherwise) = branches_of(builder, otherwise, kept, choices)?;
    let both = then
        .zip(otherwise)
        .map(|(then, otherwise)| condition.select(then, otherwise));
    Some((
        both.or(then).or(otherwise),
        condition.select(sets_then, sets_otherwise),
    ))
}

/// Some values of a column that no comparison tells apart.
#[derive(Clone, Copy)]
pub struct Case<'b> {
    /// One of them. It is whole if it can be.
    pub example: f64,
    /// Whether there is no other.
    pub is_single: bool,
    pub holds: Expr<'b>,
}

/// The numbers that `symbol` is compared with, in order. None if `values` use it in any other way.
pub fn levels_of(builder: &Builder, symbol: Symbol, values: &[Node]) -> Option<Vec<f64>> {
    let own = builder.symbol(symbol).node;
    let graph = builder.graph();
    let mut levels = Vec::new();
    for node in graph.needed_by(values) {
        match graph.operation(node) {
            Operation::Binary(operator, a, b)
                if operator.is_comparison() && (a == own || b == own) =>
            {
                levels.push(graph.number(a).or(graph.number(b))?);
            }
            operation if operation.operands().any(|operand| operand == own) => return None,
            _ => {}
        }
    }
    levels.sort_by(f64::total_cmp);
    levels.dedup();
    (!values.contains(&own)).then_some(levels)
}

/// Each of the rising `levels`, and then what lies above, between and below them.
pub fn cases<'b>(column: Expr<'b>, levels: &[f64]) -> Vec<Case<'b>> {
    let single = |&level: &f64| Case {
        example: level,
        is_single: true,
        holds: column.with(Binary::Equal, column.constant(level)),
    };
    let between = |bounds: &[f64]| {
        let (low, high) = (bounds[0], bounds[1]);
        let whole = if low.is_finite() {
            low.floor() + 1.0
        } else {
            high.min(1.0).ceil() - 1.0
        };
        let holds =
            column.constant(low).less_than(column) * column.less_than(column.constant(high));
        Case {
            example: if whole < high {
                whole
            } else {
                low.midpoint(high)
            },
            is_single: false,
            holds,
        }
    };
    let bounds = [&[f64::NEG_INFINITY], levels, &[f64::INFINITY]].concat();
    levels
        .iter()
        .map(single)
        .chain(bounds.windows(2).rev().map(between))
        .collect()
}

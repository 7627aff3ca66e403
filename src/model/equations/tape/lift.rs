//! From a tape back to a graph, in which all that it reads is a row.

use indexmap::IndexMap;

use super::instruction::{Kind, Tape};
use crate::model::equations::graph::{Builder, Expr, Symbol};

impl Tape {
    /// Each row that it writes, with what it leaves there.
    pub fn lift<'b>(&self, builder: &'b Builder) -> IndexMap<usize, Expr<'b>> {
        let mut written: IndexMap<usize, Expr> = IndexMap::new();
        for run in &self.runs {
            for addresses in run.addresses.chunks(1 + run.kind.operands()) {
                let read = |&row: &u32| match written.get(&(row as usize)) {
                    Some(&value) => value,
                    None => builder.symbol(Symbol::Row(row as usize)),
                };
                let operands: Vec<Expr> = addresses[1..].iter().map(read).collect();
                written.insert(addresses[0] as usize, run.kind.applied(builder, &operands));
            }
        }
        written
    }
}

impl Kind {
    fn operands(&self) -> usize {
        match self {
            Self::Unary(_) => 1,
            Self::Binary(_) => 2,
            Self::Select => 3,
            Self::Products(pairs) => 1 + 2 * pairs,
            Self::Weighted(weights) => 2 + weights.len(),
        }
    }

    fn applied<'b>(&self, builder: &'b Builder, operands: &[Expr<'b>]) -> Expr<'b> {
        let first = operands[0];
        match self {
            Self::Unary(function) => first.apply(*function),
            Self::Binary(operator) => first.with(*operator, operands[1]),
            Self::Select => first.select(operands[1], operands[2]),
            Self::Products(_) => {
                let pairs = operands[1..].chunks(2);
                pairs.fold(first, |sum, pair| sum + pair[0] * pair[1])
            }
            Self::Weighted(weights) => {
                let terms = weights.iter().zip(&operands[2..]);
                let weighted = terms.map(|(&bits, &term)| f64::from_bits(bits) * term);
                first + operands[1] * builder.sum(weighted)
            }
        }
    }
}

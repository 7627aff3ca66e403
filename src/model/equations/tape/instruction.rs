//! A tape: runs of instructions that are all of one kind.

use fearless_simd::Level;

use crate::model::equations::graph::{Binary, Unary};

/// A row's place in the memory.
pub type Address = u32;

/// The most products, and the most weighted terms, in one instruction.
pub const MAX_PRODUCTS: usize = 4;
pub const MAX_WEIGHTS: usize = 7;

/// What an instruction computes from its operands.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Unary(Unary),
    Binary(Binary),
    /// The second if the first is not zero, and otherwise the third.
    Select,
    /// The first, plus so many products of the others in pairs.
    Products(usize),
    /// The first, plus the second times a weighted sum of the others. These are the weights' bits.
    Weighted(Vec<u64>),
}

/// Instructions that one decision of the interpreter serves.
#[derive(Clone, Debug)]
pub struct Run {
    pub kind: Kind,
    /// For each instruction, where its result goes and then where its operands stand.
    pub addresses: Vec<Address>,
}

#[derive(Clone, Debug)]
pub struct Tape {
    pub(super) runs: Vec<Run>,
    pub(super) level: Level,
    /// Where each result stands once the tape has run. No other tape disturbs it.
    pub results: Vec<usize>,
}

impl Tape {
    pub(super) fn empty() -> Self {
        Self {
            runs: Vec::new(),
            level: Level::new(),
            results: Vec::new(),
        }
    }

    pub(super) fn push(&mut self, kind: Kind, to: Address, operands: &[Address]) {
        if self.runs.last().is_none_or(|run| run.kind != kind) {
            let addresses = Vec::new();
            self.runs.push(Run { kind, addresses });
        }
        let last = self.runs.len() - 1;
        self.runs[last].addresses.push(to);
        self.runs[last].addresses.extend(operands);
    }
}

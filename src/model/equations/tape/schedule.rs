//! Putting instructions in an order that has long runs of one kind, by list scheduling.

use std::collections::{BTreeSet, HashMap};

use super::fusion::Instruction;
use super::instruction::Kind;
use crate::model::equations::graph::Node;

/// `instructions` come with every operand before its readers, and so does the result.
///
/// The earliest that is left opens a run, which then takes each of its kind that is ready.
pub fn scheduled(instructions: &[Instruction]) -> Vec<&Instruction> {
    let mut readers: HashMap<Node, Vec<usize>> = HashMap::new();
    let mut operands_missing = vec![0; instructions.len()];
    let mut ready: HashMap<&Kind, BTreeSet<usize>> = HashMap::new();
    for (index, instruction) in instructions.iter().enumerate() {
        for operand in &instruction.operands {
            if let Some(readers) = readers.get_mut(operand) {
                readers.push(index);
                operands_missing[index] += 1;
            }
        }
        readers.insert(instruction.result, Vec::new());
        if operands_missing[index] == 0 {
            ready.entry(&instruction.kind).or_default().insert(index);
        }
    }

    let mut order = Vec::with_capacity(instructions.len());
    let mut is_placed = vec![false; instructions.len()];
    for (earliest, Instruction { kind, .. }) in instructions.iter().enumerate() {
        if is_placed[earliest] {
            continue;
        }
        while let Some(index) = ready.get_mut(kind).and_then(BTreeSet::pop_first) {
            is_placed[index] = true;
            order.push(&instructions[index]);
            for &reader in &readers[&instructions[index].result] {
                operands_missing[reader] -= 1;
                if operands_missing[reader] == 0 {
                    let kind = &instructions[reader].kind;
                    ready.entry(kind).or_default().insert(reader);
                }
            }
        }
    }
    order
}

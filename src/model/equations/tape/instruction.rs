//! A tape, and the interpreter that runs it.

use fearless_simd::{Level, dispatch};

use super::elementary::{exp, expm1, log};
use super::row::{LANES, Row};
use crate::model::equations::graph::{Binary, Unary};

/// A row's place in the memory.
pub type Address = u32;

/// What is computed. Its operands are addresses.
#[derive(Clone, Copy, Debug)]
pub enum Computation {
    Unary(Unary, Address),
    Binary(Binary, Address, Address),
    Select {
        condition: Address,
        then: Address,
        otherwise: Address,
    },
    /// `start` plus the products at these places of the tape's list. Most of a model is such sums,
    /// and in one instruction they stay in registers.
    SumOfProducts {
        start: Address,
        first: u32,
        end: u32,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub computation: Computation,
    pub to: Address,
}

#[derive(Clone, Debug)]
pub struct Tape {
    pub(super) instructions: Vec<Instruction>,
    pub(super) products: Vec<[Address; 2]>,
    pub(super) level: Level,
    /// Where each result stands once the tape has run. No other tape disturbs it.
    pub results: Vec<usize>,
}

impl Tape {
    /// About how many nanoseconds it takes for each lane.
    pub fn effort(&self) -> f64 {
        const SIMPLE: f64 = 0.12;
        const PRODUCT: f64 = 0.08;
        const ELEMENTARY: f64 = 1.0;
        let effort = |instruction: &Instruction| match instruction.computation {
            Computation::Unary(Unary::Abs, _) => SIMPLE,
            Computation::Unary(..) => ELEMENTARY,
            Computation::Binary(Binary::Power, ..) => 2.0 * ELEMENTARY,
            _ => SIMPLE,
        };
        self.instructions.iter().map(effort).sum::<f64>() + PRODUCT * self.products.len() as f64
    }

    pub fn run(&self, memory: &mut [Row]) {
        dispatch!(self.level, _ => self.interpret(memory));
    }

    #[inline(always)]
    fn interpret(&self, memory: &mut [Row]) {
        for instruction in &self.instructions {
            let to = instruction.to as usize;
            match instruction.computation {
                Computation::SumOfProducts { start, first, end } => {
                    let mut sum = memory[start as usize];
                    for &[a, b] in &self.products[first as usize..end as usize] {
                        sum = multiply_add(&memory[a as usize], &memory[b as usize], &sum);
                    }
                    memory[to] = sum;
                }
                Computation::Binary(operator, a, b) => binary(operator, memory, [a, b], to),
                Computation::Unary(function, a) => unary(function, memory, a, to),
                Computation::Select {
                    condition,
                    then,
                    otherwise,
                } => {
                    let condition = &memory[condition as usize];
                    memory[to] = select(
                        condition,
                        &memory[then as usize],
                        &memory[otherwise as usize],
                    );
                }
            }
        }
    }
}

/// A row from a formula for one lane. It is a macro because a closure that the compiler chose not
/// to inline would lose the instruction set.
macro_rules! each_lane {
    ($lane:ident => $value:expr) => {{
        let mut row = Row::ZERO;
        for $lane in 0..LANES {
            row.0[$lane] = $value;
        }
        row
    }};
}

#[inline(always)]
fn multiply_add(a: &Row, b: &Row, sum: &Row) -> Row {
    each_lane!(lane => a[lane].mul_add(b[lane], sum[lane]))
}

#[inline(always)]
fn select(condition: &Row, then: &Row, otherwise: &Row) -> Row {
    each_lane!(lane => {
        let mask = if condition[lane] == 0.0 { 0 } else { u64::MAX };
        f64::from_bits((then[lane].to_bits() & mask) | (otherwise[lane].to_bits() & !mask))
    })
}

#[inline(always)]
fn binary(operator: Binary, memory: &mut [Row], [a, b]: [Address; 2], to: usize) {
    let a = &memory[a as usize];
    let b = &memory[b as usize];
    match operator {
        Binary::Add => memory[to] = each_lane!(lane => a[lane] + b[lane]),
        Binary::Subtract => memory[to] = each_lane!(lane => a[lane] - b[lane]),
        Binary::Multiply => memory[to] = each_lane!(lane => a[lane] * b[lane]),
        Binary::Divide => memory[to] = each_lane!(lane => a[lane] / b[lane]),
        Binary::Min => memory[to] = each_lane!(lane => a[lane].min(b[lane])),
        Binary::Max => memory[to] = each_lane!(lane => a[lane].max(b[lane])),
        Binary::Less => memory[to] = each_lane!(lane => truth(a[lane] < b[lane])),
        Binary::LessOrEqual => memory[to] = each_lane!(lane => truth(a[lane] <= b[lane])),
        Binary::Equal => memory[to] = each_lane!(lane => truth(a[lane] == b[lane])),
        Binary::Power => memory[to] = power(a, b),
    }
}

#[inline(always)]
fn truth(holds: bool) -> f64 {
    if holds { 1.0 } else { 0.0 }
}

#[inline(always)]
fn power(base: &Row, exponent: &Row) -> Row {
    let logarithm = each_lane!(lane => exponent[lane] * log(base[lane]));
    let mut row = each_lane!(lane => exp(logarithm[lane]));
    // A negative base with a whole exponent, and 0^0, have a value but no logarithm.
    let mut undefined = false;
    for lane in 0..LANES {
        undefined |= row[lane].is_nan();
    }
    if undefined {
        row = patched_power(base, exponent, &row);
    }
    row
}

#[cold]
fn patched_power(base: &Row, exponent: &Row, found: &Row) -> Row {
    Row::from_fn(|lane| {
        if found[lane].is_nan() {
            Binary::Power.apply(base[lane], exponent[lane])
        } else {
            found[lane]
        }
    })
}

#[inline(always)]
fn unary(function: Unary, memory: &mut [Row], a: Address, to: usize) {
    let a = &memory[a as usize];
    match function {
        Unary::Exp => memory[to] = each_lane!(lane => exp(a[lane])),
        Unary::Expm1 => memory[to] = each_lane!(lane => expm1(a[lane])),
        Unary::Log => memory[to] = each_lane!(lane => log(a[lane])),
        Unary::Sqrt => memory[to] = each_lane!(lane => a[lane].sqrt()),
        Unary::Abs => memory[to] = each_lane!(lane => a[lane].abs()),
        Unary::Floor => memory[to] = each_lane!(lane => a[lane].floor()),
        Unary::IsNan => memory[to] = each_lane!(lane => truth(a[lane].is_nan())),
        _ => memory[to] = lane_by_lane(function, a),
    }
}

/// For the functions that models seldom have.
#[inline(never)]
fn lane_by_lane(function: Unary, a: &Row) -> Row {
    Row::from_fn(|lane| function.apply(a[lane]))
}

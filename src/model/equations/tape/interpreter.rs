//! Running a tape. Each kind of instruction has a loop of its own, with nothing in it to decide.

use fearless_simd::dispatch;

use super::arithmetic::{each_lane, lane_by_lane, multiply_add, power, select, truth};
use super::elementary::{exp, expm1, log};
use super::instruction::{Address, Kind, Run, Tape};
use super::row::{LANES, Row};
use crate::model::equations::graph::{Binary, Unary};

/// For each instruction of a run, stores `$value` of the rows that its operands name.
macro_rules! each_instruction {
    ($addresses:ident, $memory:ident, [$($operand:ident),+] => $value:expr) => {
        for &[to, $($operand),+] in $addresses.as_chunks().0 {
            $(let $operand = &$memory[$operand as usize];)+
            $memory[to as usize] = $value;
        }
    };
}

impl Tape {
    pub fn run(&self, memory: &mut [Row]) {
        dispatch!(self.level, _ => interpret(&self.runs, memory));
    }
}

#[inline(always)]
fn interpret(runs: &[Run], memory: &mut [Row]) {
    for Run { kind, addresses } in runs {
        match kind {
            Kind::Unary(function) => unary(*function, addresses, memory),
            Kind::Binary(operator) => binary(*operator, addresses, memory),
            Kind::Select => each_instruction!(addresses, memory, [a, b, c] => select(a, b, c)),
            // A length is that of one instruction's addresses.
            Kind::Products(1) => products::<4>(addresses, memory),
            Kind::Products(2) => products::<6>(addresses, memory),
            Kind::Products(3) => products::<8>(addresses, memory),
            Kind::Products(_) => products::<10>(addresses, memory),
            Kind::Weighted(weights) => match weights.len() {
                1 => weighted::<1, 4>(weights, addresses, memory),
                2 => weighted::<2, 5>(weights, addresses, memory),
                3 => weighted::<3, 6>(weights, addresses, memory),
                4 => weighted::<4, 7>(weights, addresses, memory),
                5 => weighted::<5, 8>(weights, addresses, memory),
                6 => weighted::<6, 9>(weights, addresses, memory),
                _ => weighted::<7, 10>(weights, addresses, memory),
            },
        }
    }
}

#[inline(always)]
fn products<const LENGTH: usize>(addresses: &[Address], memory: &mut [Row]) {
    for instruction in addresses.as_chunks::<LENGTH>().0 {
        let mut sum = memory[instruction[1] as usize];
        for &[a, b] in instruction[2..].as_chunks().0 {
            sum = multiply_add(&memory[a as usize], &memory[b as usize], &sum);
        }
        memory[instruction[0] as usize] = sum;
    }
}

#[inline(always)]
fn weighted<const TERMS: usize, const LENGTH: usize>(
    bits: &[u64],
    addresses: &[Address],
    memory: &mut [Row],
) {
    let weights: [f64; TERMS] = std::array::from_fn(|term| f64::from_bits(bits[term]));
    for instruction in addresses.as_chunks::<LENGTH>().0 {
        let first = &memory[instruction[3] as usize];
        let mut sum = each_lane!(lane => weights[0] * first[lane]);
        for term in 1..TERMS {
            let row = &memory[instruction[3 + term] as usize];
            sum = multiply_add(&Row::splat(weights[term]), row, &sum);
        }
        let start = &memory[instruction[1] as usize];
        let scale = &memory[instruction[2] as usize];
        memory[instruction[0] as usize] = multiply_add(scale, &sum, start);
    }
}

#[inline(always)]
fn binary(operator: Binary, addresses: &[Address], memory: &mut [Row]) {
    macro_rules! apply {
        ($a:ident, $b:ident => $value:expr) => {
            each_instruction!(addresses, memory, [a, b] => each_lane!(lane => {
                let $a = a[lane];
                let $b = b[lane];
                $value
            }))
        };
    }
    match operator {
        Binary::Add => apply!(a, b => a + b),
        Binary::Subtract => apply!(a, b => a - b),
        Binary::Multiply => apply!(a, b => a * b),
        Binary::Divide => apply!(a, b => a / b),
        Binary::Min => apply!(a, b => Binary::Min.apply(a, b)),
        Binary::Max => apply!(a, b => Binary::Max.apply(a, b)),
        Binary::Less => apply!(a, b => truth(a < b)),
        Binary::LessOrEqual => apply!(a, b => truth(a <= b)),
        Binary::Equal => apply!(a, b => truth(a == b)),
        Binary::Power => each_instruction!(addresses, memory, [a, b] => power(a, b)),
    }
}

#[inline(always)]
fn unary(function: Unary, addresses: &[Address], memory: &mut [Row]) {
    macro_rules! apply {
        ($function:expr) => {
            each_instruction!(addresses, memory, [a] => each_lane!(lane => $function(a[lane])))
        };
    }
    match function {
        Unary::Exp => apply!(exp),
        Unary::Expm1 => apply!(expm1),
        Unary::Log => apply!(log),
        Unary::Sqrt => apply!(f64::sqrt),
        Unary::Abs => apply!(f64::abs),
        Unary::Floor => apply!(f64::floor),
        Unary::IsNan => {
            each_instruction!(addresses, memory, [a] => each_lane!(lane => truth(a[lane].is_nan())));
        }
        _ => each_instruction!(addresses, memory, [a] => lane_by_lane(function, a)),
    }
}

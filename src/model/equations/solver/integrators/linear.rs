//! Finding the states whose equations are linear, and writing their closed form.
//!
//! Linear kinetics are what makes most models stiff: a drug distributes in minutes and acts for
//! weeks. For x' = A x + u with A = V Λ V⁻¹, each mode of z = V⁻¹ x moves by itself, so a step of
//! any length costs one exponential for each.

use super::modes::{Modes, Reach};
use crate::model::equations::graph::{Builder, Expr, Formulas, Node, Operation, Symbol, Unary};
use crate::model::equations::solver::regroup::Sum;
use crate::model::equations::specification::Individual;

/// With more linear states, the closed form would cost more than it saves.
const MAX_STATES: usize = 24;

#[derive(Debug)]
pub struct LinearBlock {
    /// Their places among all states. A mode has the same place here as a state.
    pub states: Vec<usize>,
    /// The part of each one's right-hand side that depends on no state.
    sources: Vec<Node>,
    /// A, row by row; then the sources; then the initial values.
    formulas: Formulas,
    reach: Reach,
    /// One over the time that is simulated: rates closer than a share of this count as equal.
    slowest: f64,
}

/// The states that `sum` is linear in, each with its coefficient. None if it is not linear.
pub fn coefficients(builder: &Builder, sum: &Sum) -> Option<Vec<(usize, Node)>> {
    let coefficient = |(&term, &factor): (&Node, &Node)| match builder.graph().operation(term) {
        Operation::Symbol(Symbol::State(state)) => Some((state, factor)),
        _ => None,
    };
    sum.terms.iter().map(coefficient).collect()
}

impl LinearBlock {
    /// The most states that are linear in each other alone, and have modes in the typical patient.
    pub fn find(
        builder: &Builder,
        right_hand_sides: &[Sum],
        initial: &[Node],
        typical: &Individual,
        duration: f64,
    ) -> Option<Self> {
        let is_fixed = |rhs: &Sum| {
            let mut factors = rhs.terms.values().chain([&rhs.constant]);
            factors.all(|&factor| builder.graph().is_of_patient(factor))
        };
        let mut rows: Vec<_> = right_hand_sides
            .iter()
            .map(|rhs| coefficients(builder, rhs).filter(|_| is_fixed(rhs)))
            .collect();
        loop {
            drop_dependents(&mut rows);
            let states: Vec<usize> = (0..rows.len())
                .filter(|&state| rows[state].is_some())
                .collect();
            if states.is_empty() || states.len() > MAX_STATES {
                return None;
            }
            let mut matrix = vec![builder.constant(0.0).node; states.len() * states.len()];
            for (row, &state) in states.iter().enumerate() {
                for &(other, factor) in rows[state].iter().flatten() {
                    let column = states.binary_search(&other).unwrap_or_default();
                    matrix[row * states.len() + column] = factor;
                }
            }
            let feeds =
                |from: usize, to: usize| !builder.expr(matrix[to * states.len() + from]).is_zero();
            let reach = Reach::new(states.len(), feeds);
            let sources: Vec<Node> = states
                .iter()
                .map(|&state| right_hand_sides[state].constant)
                .collect();
            let starts: Vec<Node> = states.iter().map(|&state| initial[state]).collect();
            let formulas =
                Formulas::new(&builder.graph(), &[&matrix[..], &sources, &starts].concat());
            let block = Self {
                states,
                sources,
                formulas,
                reach,
                slowest: 1.0 / duration,
            };
            // Transit compartments share one rate, and so have no modes. They are integrated.
            match block.derive(typical) {
                Ok(_) => return Some(block),
                Err(place) => rows[block.states[place]] = None,
            }
        }
    }

    /// The values of [`Symbol::Derived`] for one patient: the rates, V, V⁻¹, and the least that a
    /// state can be. Or else the place of a state that has no mode of its own.
    pub fn derive(&self, patient: &Individual) -> Result<Vec<f64>, usize> {
        let n = self.states.len();
        let values = self.formulas.evaluate(|symbol| patient.value_of(symbol));
        let (matrix, inputs) = values.split_at(n * n);
        let modes = Modes::of(matrix, &self.reach, self.slowest)?;
        let is_flow = |(index, &rate): (usize, &f64)| rate >= 0.0 || index % (n + 1) == 0;
        let stays_positive =
            matrix.iter().enumerate().all(is_flow) && inputs.iter().all(|&input| input >= 0.0);
        let least = if stays_positive {
            0.0
        } else {
            f64::NEG_INFINITY
        };
        Ok([&modes.rates[..], &modes.vectors, &modes.inverse, &[least]].concat())
    }

    pub fn rate(builder: &Builder, mode: usize) -> Expr<'_> {
        builder.symbol(Symbol::Derived(mode))
    }

    /// V or V⁻¹, whichever begins at this derived value, times `vector`.
    fn times<'b>(&self, builder: &'b Builder, first: usize, vector: &[Expr<'b>]) -> Vec<Expr<'b>> {
        let n = self.states.len();
        let row = |i: usize| {
            let entry = |j: usize| {
                if i == j && self.reach.is_alone(i) {
                    return builder.constant(1.0);
                }
                builder.symbol(Symbol::Derived(first + i * n + j))
            };
            let columns = (0..n).filter(|&j| self.reach.leads(j, i));
            builder.sum(columns.map(|j| entry(j) * vector[j]))
        };
        (0..n).map(row).collect()
    }

    /// V z. Modes cancel just after a dose, and an amount of -1e-17 would turn a power into NaN.
    pub fn states_of<'b>(&self, builder: &'b Builder, modes: &[Expr<'b>]) -> Vec<Expr<'b>> {
        let n = self.states.len();
        let least = builder.symbol(Symbol::Derived(n + 2 * n * n));
        let mut states = self.times(builder, n, modes);
        for (state, mode) in states.iter_mut().zip(modes) {
            if state.node != mode.node {
                *state = state.less_than(least).select(least, *state);
            }
        }
        states
    }

    /// V⁻¹ x, where `all` has a value for every state of the model.
    pub fn modes_of<'b>(&self, builder: &'b Builder, all: &[Expr<'b>]) -> Vec<Expr<'b>> {
        let n = self.states.len();
        let closed: Vec<Expr> = self.states.iter().map(|&state| all[state]).collect();
        self.times(builder, n + n * n, &closed)
    }

    /// For each mode, its inflow over its rate. `infusions` has the rate into every state.
    pub fn offsets<'b>(&self, builder: &'b Builder, infusions: &[Expr<'b>]) -> Vec<Expr<'b>> {
        let mut inflows = infusions.to_vec();
        for (&state, &source) in self.states.iter().zip(&self.sources) {
            inflows[state] = inflows[state] + builder.expr(source);
        }
        let modes = self.modes_of(builder, &inflows).into_iter().enumerate();
        modes
            .map(|(mode, inflow)| inflow * (1.0 / Self::rate(builder, mode)))
            .collect()
    }

    /// The modes after the share `share` of a step of length `h`.
    pub fn modes_after<'b>(
        builder: &'b Builder,
        modes: &[Expr<'b>],
        offsets: &[Expr<'b>],
        h: Expr<'b>,
        share: f64,
    ) -> Vec<Expr<'b>> {
        let after = |mode: usize| {
            let growth = (Self::rate(builder, mode) * share * h).apply(Unary::Expm1);
            modes[mode] + (modes[mode] + offsets[mode]) * growth
        };
        (0..modes.len()).map(after).collect()
    }
}

/// Drops each row that depends on a state whose own row is gone.
fn drop_dependents(rows: &mut [Option<Vec<(usize, Node)>>]) {
    loop {
        let depends = |row: &Option<Vec<(usize, Node)>>| {
            row.iter()
                .flatten()
                .any(|&(other, _)| rows[other].is_none())
        };
        match rows.iter().position(depends) {
            Some(state) => rows[state] = None,
            None => return,
        }
    }
}

//! The solver's work on one system, written out as arithmetic on the rows of its memory.

use indexmap::IndexMap;

use super::memory::Addresses;
use crate::model::equations::graph::derivative::derivatives;
use crate::model::equations::graph::{Binary, Builder, Expr, Node, Symbol};
use crate::model::equations::solver::integrators::linear::{LinearBlock, coefficients};
use crate::model::equations::solver::integrators::step::{self, Clock, INNER_POINTS, Trial};
use crate::model::equations::solver::integrators::{dormand_prince, rodas};
use crate::model::equations::solver::regroup::{Sum, regroup};
use crate::model::equations::solver::system::equations::System;
use crate::model::equations::solver::timeline::SAME_TIME;
use crate::model::equations::tape::Update;

/// No step is longer than this share of the time simulated, lest it pass over something slow.
const LONGEST_STEP: f64 = 0.125;
const FIRST_STEP: f64 = 1e-3;
/// A step is looked at from just after its start to just before its end, so that a condition on the
/// time that changes at a stop is the same all through it.
const AFTER_START: f64 = 1e-13;
const BEFORE_END: f64 = 1.0 - 1e-10;
/// In radians, for one step.
const MOST_PHASE: f64 = std::f64::consts::FRAC_PI_4;
/// As a share of the terms of a sum.
const ROUNDING: f64 = 1e-13;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Integrator {
    /// Dormand and Prince's, with the closed form for any linear states.
    Explicit,
    /// Rodas, for all states.
    Implicit,
}

/// What one tape is to give, and to change.
#[derive(Default)]
pub struct Draft {
    pub results: Vec<Node>,
    pub updates: Vec<Update>,
}

impl Draft {
    fn set(&mut self, row: usize, value: Expr, when: Expr) {
        self.updates.push(Update {
            row,
            value: value.node,
            when: when.node,
        });
    }
}

/// The states at one instant.
struct Point<'b> {
    time: Expr<'b>,
    integrated: Vec<Expr<'b>>,
    modes: Vec<Expr<'b>>,
}

pub struct Writer<'a, 'b> {
    builder: &'b Builder,
    system: &'a System,
    rows: &'a Addresses,
    block: Option<&'a LinearBlock>,
    /// Of the integrated states, with their infusions.
    right_hand_sides: Vec<Node>,
    curves: Vec<Sum>,
}

impl<'a, 'b> Writer<'a, 'b> {
    /// `right_hand_sides` are the system's, regrouped.
    pub fn new(
        builder: &'b Builder,
        system: &'a System,
        rows: &'a Addresses,
        block: Option<&'a LinearBlock>,
        right_hand_sides: &[Sum],
    ) -> Self {
        let mut writer = Self {
            builder,
            system,
            rows,
            block,
            right_hand_sides: Vec::new(),
            curves: regroup(builder, &system.curves),
        };
        let infusions = writer.by_state(|drug| rows.inputs[drug].rate);
        for integrated in &rows.integrated {
            let rhs =
                right_hand_sides[integrated.state].value(builder) + infusions[integrated.state];
            writer.right_hand_sides.push(rhs.node);
        }
        writer
    }

    fn row(&self, row: usize) -> Expr<'b> {
        self.builder.symbol(Symbol::Row(row))
    }

    /// For each state, the sum of a row of each drug that goes into it.
    fn by_state(&self, row_of_drug: impl Fn(usize) -> usize) -> Vec<Expr<'b>> {
        let mut sums = vec![self.builder.constant(0.0); self.system.right_hand_sides.len()];
        for (drug, route) in self.system.routes.iter().enumerate() {
            if let Some(state) = route.state {
                sums[state] = sums[state] + self.row(row_of_drug(drug));
            }
        }
        sums
    }

    /// Where the lanes stand.
    fn now(&self) -> Point<'b> {
        Point {
            time: self.row(self.rows.time),
            integrated: self
                .rows
                .integrated
                .iter()
                .map(|integrated| self.row(integrated.value))
                .collect(),
            modes: self
                .rows
                .modes
                .iter()
                .map(|mode| self.row(mode.value))
                .collect(),
        }
    }

    fn just_after(&self, point: Point<'b>) -> Point<'b> {
        Point {
            time: point.time + AFTER_START * self.system.duration,
            ..point
        }
    }

    /// The point at a share of a step of length `h`, where the integrated states are as given.
    fn within(&self, h: Expr<'b>, share: f64, integrated: &[Expr<'b>]) -> Point<'b> {
        let now = self.now();
        let offsets: Vec<Expr> = self
            .rows
            .modes
            .iter()
            .map(|mode| self.row(mode.offset))
            .collect();
        Point {
            time: now.time + h * share.min(BEFORE_END),
            integrated: integrated.to_vec(),
            modes: LinearBlock::modes_after(self.builder, &now.modes, &offsets, h, share),
        }
    }

    /// Expressions of the model's variables, at a point.
    fn at(&self, point: &Point<'b>, expressions: &[Node]) -> Vec<Expr<'b>> {
        let mut known = vec![(Symbol::Time, point.time.node)];
        for (integrated, value) in self.rows.integrated.iter().zip(&point.integrated) {
            known.push((Symbol::State(integrated.state), value.node));
        }
        if let Some(block) = self.block {
            for (&state, value) in block
                .states
                .iter()
                .zip(block.states_of(self.builder, &point.modes))
            {
                known.push((Symbol::State(state), value.node));
            }
        }
        self.substitute(expressions, &known)
    }

    fn substitute(&self, expressions: &[Node], known: &[(Symbol, Node)]) -> Vec<Expr<'b>> {
        let replacement =
            |symbol: Symbol| Some(known.iter().find(|(named, _)| *named == symbol)?.1);
        self.builder.substitute(expressions, replacement)
    }

    fn curves_at(&self, point: &Point<'b>) -> Vec<Expr<'b>> {
        let mut curves: Vec<Node> = self
            .curves
            .iter()
            .map(|sum| sum.value(self.builder).node)
            .collect();
        let guards = curves[self.system.first_guard()..].iter_mut();
        for (curve, guard) in guards.zip(&self.system.conditions.guards) {
            *curve = finite_or(self.builder.expr(*curve), self.builder.expr(guard.verdict)).node;
        }
        self.at(point, &curves)
    }

    /// Where the lanes stand once the boluses are in.
    fn after_boluses(&self) -> Point<'b> {
        let boluses = self.by_state(|drug| self.rows.inputs[drug].bolus);
        let mut point = self.just_after(self.now());
        for (integrated, value) in self.rows.integrated.iter().zip(&mut point.integrated) {
            *value = *value + boluses[integrated.state];
        }
        if let Some(block) = self.block {
            for (mode, given) in point
                .modes
                .iter_mut()
                .zip(block.modes_of(self.builder, &boluses))
            {
                *mode = *mode + given;
            }
        }
        point
    }

    /// A lane stops just past a switch. If that has brought a state to rest, as when an amount has
    /// run down to zero, this puts it back on its threshold, unless it would switch again there.
    fn at_rest(&self, mut point: Point<'b>) -> Point<'b> {
        let builder = self.builder;
        let guards = &self.curves[self.system.first_guard()..];
        for (sum, guard) in guards.iter().zip(&self.system.conditions.guards) {
            let Some(&[(state, factor)]) = coefficients(builder, sum).as_deref() else {
                continue;
            };
            let Some(place) = self
                .rows
                .integrated
                .iter()
                .position(|integrated| integrated.state == state)
            else {
                continue;
            };
            let zero = builder.constant(0.0);
            let value = point.integrated[place];
            let rests =
                self.at(&point, &[self.right_hand_sides[place]])[0].with(Binary::Equal, zero);
            let threshold = zero - builder.expr(sum.constant) / builder.expr(factor);
            let rhs_before = self.row(self.rows.integrated[place].rhs);
            let overshoot = rhs_before.abs() * (SAME_TIME * self.system.duration);
            let is_near = (value - threshold).abs().less_than(overshoot);
            point.integrated[place] = threshold;
            let stays = zero.less_than(self.at(&point, &[guard.verdict])[0]);
            point.integrated[place] = (rests * is_near * stays).select(threshold, value);
        }
        point
    }

    /// Sets the locks in the lanes that are about to enter.
    pub fn lock(&self) -> Draft {
        let values = self.at(&self.after_boluses(), &self.system.conditions.locks);
        let mut draft = Draft::default();
        for &(symbol, row) in &self.rows.history {
            if let Symbol::Lock(place) = symbol {
                draft.set(row, values[place], self.row(self.rows.entering));
            }
        }
        draft
    }

    /// Puts aside the states that have a closed form.
    pub fn unfold(&self) -> Draft {
        let mut draft = Draft::default();
        if let Some(block) = self.block {
            let states = block.states_of(self.builder, &self.now().modes);
            for (mode, state) in self.rows.modes.iter().zip(states) {
                draft.set(mode.state, state, self.builder.constant(1.0));
            }
        }
        draft
    }

    /// Makes modes of them again.
    pub fn fold(&self) -> Draft {
        let mut draft = Draft::default();
        if let Some(block) = self.block {
            let mut states = vec![self.builder.constant(0.0); self.system.right_hand_sides.len()];
            for (&state, mode) in block.states.iter().zip(&self.rows.modes) {
                states[state] = self.row(mode.state);
            }
            let values = block.modes_of(self.builder, &states);
            for (mode, value) in self.rows.modes.iter().zip(values) {
                draft.set(mode.value, value, self.builder.constant(1.0));
            }
        }
        draft
    }

    /// Puts every lane in its initial state.
    pub fn start(&self) -> Draft {
        let builder = self.builder;
        let always = builder.constant(1.0);
        let initial: Vec<Expr> = self
            .system
            .initial
            .iter()
            .map(|&node| builder.expr(node))
            .collect();
        let mut draft = Draft::default();
        for integrated in &self.rows.integrated {
            draft.set(integrated.value, initial[integrated.state], always);
        }
        if let Some(block) = self.block {
            for (mode, value) in self
                .rows
                .modes
                .iter()
                .zip(block.modes_of(builder, &initial))
            {
                draft.set(mode.value, value, always);
            }
        }
        for &(symbol, row) in &self.rows.history {
            let starts_at_zero = matches!(
                symbol,
                Symbol::Infusion(_) | Symbol::SetByDose(_) | Symbol::Occasion
            );
            draft.set(
                row,
                builder.constant(if starts_at_zero { 0.0 } else { f64::NAN }),
                always,
            );
        }
        draft.set(self.rows.time, builder.constant(self.system.start), always);
        let first_step = builder.constant(FIRST_STEP * self.system.duration);
        draft.set(self.rows.proposal, first_step, always);
        draft.set(self.rows.restart, first_step, always);
        draft.set(self.rows.at_discontinuity, always, always);
        draft
    }

    /// Fills the rows of what changes only with a dose, each given by its node.
    pub fn settle(&self, steady: &IndexMap<Node, usize>) -> Draft {
        let history = self.rows.history.iter();
        let known: Vec<_> = history
            .map(|&(symbol, row)| (symbol, self.row(row).node))
            .collect();
        let nodes: Vec<Node> = steady.keys().copied().collect();
        let mut draft = Draft::default();
        for (&row, value) in steady.values().zip(self.substitute(&nodes, &known)) {
            draft.set(row, value, self.builder.constant(1.0));
        }
        draft
    }

    /// Gives the system's probes.
    pub fn probe(&self) -> Draft {
        Draft {
            results: self
                .at(&self.now(), &self.system.probes)
                .iter()
                .map(|probe| probe.node)
                .collect(),
            updates: Vec::new(),
        }
    }

    /// Gives the system's figures, from the measures.
    pub fn figures(&self) -> Draft {
        let measures = self.system.rules.iter().zip(&self.rows.measures);
        let known: Vec<_> = measures
            .map(|(&(place, _), &row)| (Symbol::Measure(place), self.row(row).node))
            .collect();
        Draft {
            results: self
                .substitute(&self.system.figures, &known)
                .iter()
                .map(|figure| figure.node)
                .collect(),
            updates: Vec::new(),
        }
    }

    /// Takes in the boluses and the new rates, and makes ready for the next step.
    pub fn enter(&self) -> Draft {
        let builder = self.builder;
        let rows = self.rows;
        let entering = self.row(rows.entering);
        let mut draft = Draft::default();

        let point = self.at_rest(self.after_boluses());
        for (integrated, &value) in rows.integrated.iter().zip(&point.integrated) {
            draft.set(integrated.value, value, entering);
        }
        let mut first_step = self
            .row(rows.proposal)
            .with(Binary::Min, self.row(rows.restart));
        if let Some(block) = self.block {
            let offsets = block.offsets(builder, &self.by_state(|drug| rows.inputs[drug].rate));
            let mut fastest = builder.constant(0.0);
            for (place, mode) in rows.modes.iter().enumerate() {
                draft.set(mode.value, point.modes[place], entering);
                draft.set(mode.offset, offsets[place], entering);
                fastest = fastest.max(LinearBlock::rate(builder, place).abs());
            }
            let longest = self.row(rows.first_time_constants) * (1.0 / fastest);
            first_step = first_step.with(Binary::Min, longest);
        }
        for (integrated, rhs) in rows
            .integrated
            .iter()
            .zip(self.at(&point, &self.right_hand_sides))
        {
            draft.set(integrated.rhs, rhs, entering);
        }
        for (curve, value) in rows.curves.iter().zip(self.curves_at(&point)) {
            draft.set(curve.value, value, entering);
        }

        let at_discontinuity = self.row(rows.at_discontinuity);
        draft.set(
            rows.proposal,
            first_step.max(self.row(rows.shortest_step)),
            at_discontinuity,
        );
        draft.set(rows.restarting, builder.constant(1.0), at_discontinuity);
        let zero = builder.constant(0.0);
        for input in &rows.inputs {
            draft.set(input.bolus, zero, entering);
        }
        draft.set(rows.at_discontinuity, zero, entering);
        draft
    }

    fn trial(&self, integrator: Integrator, h: Expr<'b>) -> Trial<'b> {
        let now = self.just_after(self.now());
        let rhs_now: Vec<Expr> = self
            .rows
            .integrated
            .iter()
            .map(|integrated| self.row(integrated.rhs))
            .collect();
        let rhs = |share: f64, states: &[Expr<'b>]| {
            self.at(&self.within(h, share, states), &self.right_hand_sides)
        };
        if integrator == Integrator::Explicit {
            return dormand_prince::step(h, &now.integrated, &rhs_now, &rhs);
        }
        let by = |symbol: Symbol| {
            let column = derivatives(self.builder, &self.right_hand_sides, symbol);
            self.at(
                &now,
                &column.iter().map(|entry| entry.node).collect::<Vec<_>>(),
            )
        };
        let start = rodas::Linearization {
            rhs: rhs_now,
            by_state: self
                .rows
                .integrated
                .iter()
                .map(|integrated| by(Symbol::State(integrated.state)))
                .collect(),
            by_time: by(Symbol::Time),
        };
        rodas::step(h, &now.integrated, &start, &rhs)
    }

    /// The square of an error over the size of what it is an error of.
    fn squared_share(&self, error: Expr<'b>, of: Expr<'b>, floor: usize) -> Expr<'b> {
        let share = error / (of.abs() + self.row(floor));
        share * share
    }

    /// Whether the control of the states' error already serves this curve.
    fn follows_states(&self, curve: &Sum) -> bool {
        let is_integrated = |&(state, _): &(usize, Node)| {
            self.rows
                .integrated
                .iter()
                .any(|integrated| integrated.state == state)
        };
        coefficients(self.builder, curve).is_some_and(|terms| terms.iter().all(is_integrated))
    }

    /// Counts as a squared error, which is 1 if a step takes a periodic term as far as it may. Like
    /// the others, it goes with the tenth power of the step's length.
    fn phase_error(&self, end: &Point<'b>) -> Expr<'b> {
        let phases: Vec<Node> = self.system.conditions.phases.iter().copied().collect();
        let before = self.at(&self.just_after(self.now()), &phases);
        let errors = before
            .into_iter()
            .zip(self.at(end, &phases))
            .map(|(before, after)| {
                let advance = finite_or(after - before, self.builder.constant(0.0));
                let squared = (advance / MOST_PHASE).with(Binary::Power, advance.constant(2.0));
                squared.with(Binary::Power, advance.constant(5.0))
            });
        self.builder.sum(errors)
    }

    /// How far below zero each guard may be for rounding alone.
    fn rounding_of_guards(&self, point: &Point<'b>) -> Vec<Node> {
        let builder = self.builder;
        let rounding = |guard: &Sum| {
            let terms = guard.terms.iter();
            let sizes =
                terms.map(|(&term, &factor)| (builder.expr(factor) * builder.expr(term)).abs());
            let size = builder.expr(guard.constant).abs() + builder.sum(sizes);
            finite_or(ROUNDING * size, builder.constant(0.0)).node
        };
        let guards = &self.curves[self.system.first_guard()..];
        let roundings: Vec<Node> = guards.iter().map(rounding).collect();
        self.at(point, &roundings)
            .iter()
            .map(|rounding| rounding.node)
            .collect()
    }

    /// Tries one step in every lane that has not reached its target. Its results are as
    /// `StepResults` reads them.
    pub fn step(&self, integrator: Integrator) -> Draft {
        let builder = self.builder;
        let rows = self.rows;
        let clock = Clock {
            time: self.row(rows.time),
            target: self.row(rows.target),
            proposal: self.row(rows.proposal),
            shortest: self.row(rows.shortest_step),
            longest: LONGEST_STEP * self.system.duration,
        };
        let h = clock.length();
        let trial = self.trial(integrator, h);
        let end = self.within(h, 1.0, &trial.end);

        let mut of_states = builder.constant(0.0);
        for (place, integrated) in rows.integrated.iter().enumerate() {
            let share = self.squared_share(trial.error[place], trial.end[place], integrated.floor);
            of_states = of_states + share;
        }
        let inner =
            [0, 1, 2].map(|i| self.curves_at(&self.within(h, INNER_POINTS[i], &trial.inner[i])));
        let curves_at_end = self.curves_at(&end);
        let mut of_curves = builder.constant(0.0);
        let mut inner_coefficients = Vec::new();
        for (place, curve) in rows.curves.iter().enumerate() {
            let ends = [self.row(curve.value), curves_at_end[place]];
            let values = [
                ends[0],
                inner[0][place],
                inner[1][place],
                inner[2][place],
                ends[1],
            ];
            inner_coefficients.extend(step::inner_coefficients(values).map(|point| point.node));
            if !self.follows_states(&self.curves[place]) {
                let error = step::interpolation_error(values);
                let size = ends[0].abs().max(ends[1].abs());
                of_curves = of_curves + self.squared_share(error, size, curve.floor);
            }
        }
        let strictness = self.row(rows.strictness);
        let verdict = clock.verdict(
            strictness * of_states,
            strictness * of_curves + self.phase_error(&end),
        );
        let accepted = verdict.accepted;
        let steps = self.row(rows.steps) + clock.is_moving();
        let gives_up =
            verdict.stuck + clock.is_moving() * self.row(rows.most_steps).less_than(steps);

        let mut draft = Draft {
            results: [
                &[accepted.node, gives_up.node, h.node][..],
                &inner_coefficients,
                &self.rounding_of_guards(&end),
            ]
            .concat(),
            updates: Vec::new(),
        };
        for (place, integrated) in rows.integrated.iter().enumerate() {
            draft.set(integrated.value, trial.end[place], accepted);
            draft.set(integrated.rhs, trial.rhs_at_end[place], accepted);
        }
        for (mode, &value) in rows.modes.iter().zip(&end.modes) {
            draft.set(mode.value, value, accepted);
        }
        for (curve, &value) in rows.curves.iter().zip(&curves_at_end) {
            draft.set(curve.previous, self.row(curve.value), accepted);
            draft.set(curve.value, value, accepted);
        }
        draft.set(
            rows.restart,
            verdict.proposal,
            accepted * self.row(rows.restarting),
        );
        draft.set(rows.restarting, builder.constant(0.0), accepted);
        draft.set(rows.steps, steps, clock.is_moving());
        draft.set(rows.proposal, verdict.proposal, clock.is_moving());
        draft.set(rows.time, clock.time_after(), accepted);
        draft
    }
}

fn finite_or<'b>(value: Expr<'b>, otherwise: Expr<'b>) -> Expr<'b> {
    let is_finite = value.abs().less_than(value.constant(f64::INFINITY));
    is_finite.select(value, otherwise)
}

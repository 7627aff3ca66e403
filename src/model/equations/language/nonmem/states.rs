//! A control stream's compartments as states: their equations, initial amounts and dosing.

use super::code::{Code, EXIT};
use super::conditions::{RowKind, replaced};
use super::kinetics::{Form, Kinetics};
use super::memory::Memory;
use super::outputs::Scaled;
use super::records::Kind;
use crate::model::equations::definition::State;
use crate::model::equations::graph::{Expr, Symbol};
use crate::model::equations::language::branches::Values;

use crate::model::equations::language::error::Result;

pub struct Compartments<'k, 'b> {
    pub kinetics: &'k Kinetics,
    /// What `$PK` has set. A name such as `D1` means nothing special if only a later record sets it.
    pub of_pk: Values<'b, String>,
}

impl<'b> Compartments<'_, 'b> {
    /// The parameter of a state that starts with this letter, such as `F1`.
    fn parameter(&self, letters: &str, state: usize) -> Option<Expr<'b>> {
        self.of_pk.get(&format!("{letters}{}", state + 1)).copied()
    }

    fn count(&self) -> usize {
        self.kinetics.compartments.len()
    }

    pub fn lags(&self) -> Vec<bool> {
        let has_lag = |state| {
            self.parameter("ALAG", state)
                .is_some_and(|lag| !lag.is_zero())
        };
        (0..self.count()).map(has_lag).collect()
    }

    /// A compartment is taken to be observed if it is the default one, if it has a scale, or if the
    /// code asks for its CMT. If none of that says anything, each may be.
    pub fn scaled(&self, code: &Code<'_, 'b>, named: &[f64]) -> Scaled<'b> {
        let default = self.kinetics.default_observation;
        let is_library = !matches!(self.kinetics.form, Form::Differential | Form::RateConstants);
        let scale = |state: usize| {
            let central = self
                .of_pk
                .get("SC")
                .copied()
                .filter(|_| is_library && state == default);
            self.parameter("S", state).or(central)
        };
        let is_named =
            |state: usize| scale(state).is_some() || named.contains(&(state as f64 + 1.0));
        let is_any_named =
            is_library || self.kinetics.states_observation || (0..self.count()).any(is_named);
        let amount = |state: usize| {
            let scale = scale(state).unwrap_or(code.builder.constant(1.0));
            (state == default || is_named(state) || !is_any_named)
                .then(|| code.builder.symbol(Symbol::State(state)) / scale)
        };
        Scaled {
            amounts: (0..self.count()).map(amount).collect(),
            default,
        }
    }

    /// Their names are still to be given.
    pub fn states(&self, memory: &mut Memory<'_, 'b>) -> Result<Vec<State>> {
        let mut states = Vec::new();
        for (state, derivative) in self.derivatives(&memory.code)?.into_iter().enumerate() {
            self.check_initially_off(state, derivative, &memory.code)?;
            let mut of_dose = |letters| {
                let resolved = self
                    .parameter(letters, state)
                    .map(|value| memory.resolve(value, RowKind::Dose(state)));
                Ok(resolved.transpose()?.map(|value| value.node))
            };
            let [bioavailability, lag, duration, rate]: [Result<_>; 4] =
                ["F", "ALAG", "D", "R"].map(&mut of_dose);
            let state = State {
                name: String::new(),
                derivative: memory.resolve(derivative, RowKind::Later)?.node,
                initial: self.initial(state, memory)?.node,
                bioavailability: bioavailability?,
                lag: lag?,
                duration: duration?,
                rate: rate?,
            };
            Self::check_lag(&state, states.len(), &memory.code)?;
            states.push(state);
        }
        Ok(states)
    }

    fn derivatives(&self, code: &Code<'_, 'b>) -> Result<Vec<Expr<'b>>> {
        let kinetics = self.kinetics;
        let has_equations = code.stream.records(Kind::Des).next().is_some();
        if has_equations != (kinetics.form == Form::Differential) {
            let problem = if has_equations {
                "this takes no $DES"
            } else {
                "this ADVAN needs a $DES"
            };
            return Err(kinetics
                .span
                .error(problem, "ADVAN 6, 8, 9 and 13 have one, and no other"));
        }
        if has_equations {
            return Ok((1..=self.count())
                .map(|number| code.value_of(&format!("DADT({number})")))
                .collect());
        }
        let lookup = |names: &[&str]| {
            let found = names.iter().find_map(|&name| self.of_pk.get(name).copied());
            found.ok_or_else(|| {
                kinetics.span.error(
                    format!("this ADVAN and TRANS need `{}`", names[0]),
                    "set it in $PK",
                )
            })
        };
        let amounts: Vec<Expr> = (0..self.count())
            .map(|state| code.builder.symbol(Symbol::State(state)))
            .collect();
        let names: Vec<&str> = self.of_pk.keys().map(String::as_str).collect();
        kinetics.derivatives(&amounts, &names, &lookup)
    }

    /// A patient whom the code gives up on has no number in the first compartment, and so no solution.
    fn initial(&self, state: usize, memory: &mut Memory<'_, 'b>) -> Result<Expr<'b>> {
        let builder = memory.code.builder;
        let mut initial = memory.code.value_of(&format!("A_0({})", state + 1));
        let exits = memory.code.value_of(EXIT);
        if state == 0
            && builder.graph().is_of_patient(exits.node)
            && memory.code.pending_in(&[exits.node]).is_empty()
        {
            initial = exits.select(builder.constant(f64::NAN), initial);
        }
        let initial = memory.resolve(initial, RowKind::First)?;
        let at_start = replaced(builder, initial, &[(Symbol::Time, builder.constant(0.0))]);
        if builder.graph().is_of_patient(at_start.node) {
            return Ok(at_start);
        }
        Err(self.kinetics.span.error(
            format!("A_0({}) depends on an amount or a dose", state + 1),
            "compute it from parameters and covariates",
        ))
    }

    /// Nothing flows into a compartment that is off, which is only the same as an empty one if nothing would.
    fn check_initially_off(
        &self,
        state: usize,
        derivative: Expr<'b>,
        code: &Code<'_, 'b>,
    ) -> Result<()> {
        let Some(span) = self.kinetics.compartments[state].initially_off else {
            return Ok(());
        };
        if replaced(
            code.builder,
            derivative,
            &[(Symbol::State(state), code.builder.constant(0.0))],
        )
        .is_zero()
        {
            return Ok(());
        }
        Err(span.error(
            "INITIALOFF is not supported for a compartment that others flow into",
            "remove it, if that compartment may fill from the start",
        ))
    }

    /// The solver knows a dose's amount only once its lag is over.
    fn check_lag(state: &State, place: usize, code: &Code) -> Result<()> {
        let symbols = code.builder.graph().symbols_in(state.lag.as_slice());
        if !symbols.contains(&Symbol::LastAmount(Some(place))) {
            return Ok(());
        }
        let span = code.variables[&format!("ALAG{}", place + 1)].span;
        Err(span.error(
            "a lag that depends on AMT is not supported",
            "copy AMT to a column of another name",
        ))
    }
}

//! What a value takes from the row at hand and from earlier rows, within a patient's data and beyond them.
//!
//! NONMEM runs the code once for each row, and a variable that a row does not set stays as it was.
//! Within the data that is followed to the letter. Beyond them, and for a patient without any, there
//! are no rows. Each habit then has the meaning that ever denser rows would give it.

use std::collections::HashMap;

use super::code::{Code, Pending};
use super::conditions::{RowKind, is_of_event, on_row, replaced, set_and_kept};
use crate::model::equations::data_set::RowValue;
use crate::model::equations::graph::{Expr, Node, Symbol, Unary};
use crate::model::equations::language::error::{Result, SourceError};
use crate::model::equations::language::limits::MAX_NESTING;

#[derive(Clone, Copy)]
struct Meanings<'b> {
    in_data: Expr<'b>,
    beyond: Expr<'b>,
}

/// How a variable that is kept is set.
#[derive(Clone, Copy)]
struct Setting<'b> {
    value: Expr<'b>,
    rows: Expr<'b>,
}

pub struct Memory<'a, 'b> {
    pub code: Code<'a, 'b>,
    pub row_values: Vec<RowValue>,
    /// For each state, whether its doses have a lag.
    lags: Vec<bool>,
    /// By each variable's place. It is None while it is being worked out.
    kept: HashMap<usize, Option<Meanings<'b>>>,
    depth: usize,
}

impl<'a, 'b> Memory<'a, 'b> {
    pub fn new(code: Code<'a, 'b>, lags: Vec<bool>) -> Self {
        let is_in_data = RowValue {
            name: "a row".to_owned(),
            value: code.builder.constant(1.0).node,
            kept_from: None,
        };
        Self {
            code,
            row_values: vec![is_in_data],
            lags,
            kept: HashMap::new(),
            depth: 0,
        }
    }

    /// `value` without anything pending but baselines, and with no cells but those of covariates.
    /// Beyond the data it is as on a row of this kind.
    pub fn resolve(&mut self, value: Expr<'b>, kind: RowKind) -> Result<Expr<'b>> {
        let beyond = self.beyond(value, kind);
        self.check(beyond)?;
        if self.event_cells_in(value).is_empty() && self.kept_in(value).is_empty() {
            return Ok(beyond);
        }
        if kind == RowKind::First {
            // A patient's first row has nothing before it, but need not be at time 0.
            let time = self.cell("TIME");
            let depends_on_time = self
                .event_cells_in(value)
                .iter()
                .any(|&item| Some(Symbol::Cell(item)) == time);
            if !depends_on_time {
                return Ok(beyond);
            }
        }
        Ok(self
            .code
            .builder
            .symbol(Symbol::IS_IN_DATA)
            .select(self.in_data(value)?, beyond))
    }

    /// The same for what has a meaning on the rows of the data alone.
    pub fn in_data(&mut self, value: Expr<'b>) -> Result<Expr<'b>> {
        let value = self.with_kept(value, |meanings| meanings.in_data);
        let mut cells = Vec::new();
        for item in self.event_cells_in(value) {
            let cell = self.code.builder.symbol(Symbol::Cell(item)).node;
            let name = self.code.data_set.items[item].names[0].clone();
            cells.push((Symbol::Cell(item), self.row_value(name, cell, None)));
        }
        let value = replaced(self.code.builder, value, &cells);
        self.check(value)?;
        Ok(value)
    }

    fn beyond(&mut self, value: Expr<'b>, kind: RowKind) -> Expr<'b> {
        let builder = self.code.builder;
        let value = self.on_row(value, kind);
        let value = self.with_kept(value, |meanings| {
            if kind == RowKind::First {
                builder.constant(0.0)
            } else {
                meanings.beyond
            }
        });
        let mut symbols = vec![("TIME", Symbol::Time)];
        if let RowKind::Dose(state) = kind {
            symbols.push(("AMT", Symbol::LastAmount(Some(state))));
        }
        let is_later = builder
            .constant(0.0)
            .less_than(builder.symbol(Symbol::Time));
        let new_individual = self.cell("NEWIND").map(|cell| (cell, is_later + 1.0));
        replaced(
            builder,
            self.with_symbols(value, &symbols),
            new_individual.as_slice(),
        )
    }

    /// Refuses what has no meaning.
    fn check(&self, value: Expr) -> Result<()> {
        for (_, pending) in self.code.pending_in(&[value.node]) {
            match pending {
                Pending::Unsupported(error) => return Err(error.clone()),
                Pending::Baseline(_) => {}
                _ => {
                    return Err(self.code.stream.lacks(
                        "meaning for F or an EPS outside Y",
                        "use them only in $ERROR",
                    ));
                }
            }
        }
        let Some(&item) = self.event_cells_in(value).first() else {
            return Ok(());
        };
        let name = &self.code.data_set.items[item].names[0];
        let problem = format!(
            "the predictions depend on `{name}` in a way that has no meaning between the rows of the data"
        );
        let span = self
            .code
            .first_reads
            .get(&item)
            .copied()
            .unwrap_or_default();
        Err(span.error(
            problem,
            "copy it to a column of another name, which is then a covariate",
        ))
    }

    fn cell(&self, name: &str) -> Option<Symbol> {
        self.code.data_set.place_of(name).map(Symbol::Cell)
    }

    fn on_row(&self, value: Expr<'b>, kind: RowKind) -> Expr<'b> {
        on_row(self.code.builder, self.code.data_set, value, kind)
    }

    /// With a symbol in place of each item that is named.
    fn with_symbols(&self, value: Expr<'b>, symbols: &[(&str, Symbol)]) -> Expr<'b> {
        let builder = self.code.builder;
        let pairs = symbols
            .iter()
            .filter_map(|&(name, symbol)| Some((self.cell(name)?, builder.symbol(symbol))));
        replaced(builder, value, &pairs.collect::<Vec<_>>())
    }

    fn symbols_in(&self, value: Expr) -> Vec<Symbol> {
        self.code.builder.graph().symbols_in(&[value.node])
    }

    fn event_cells_in(&self, value: Expr) -> Vec<usize> {
        let of_event = |symbol| match symbol {
            Symbol::Cell(item) if is_of_event(self.code.data_set, item) => Some(item),
            _ => None,
        };
        self.symbols_in(value)
            .into_iter()
            .filter_map(of_event)
            .collect()
    }

    fn kept_in(&self, value: Expr) -> Vec<usize> {
        let pending = self.code.pending_in(&[value.node]).into_iter();
        pending
            .filter(|(_, pending)| matches!(pending, Pending::Kept))
            .map(|(place, _)| place)
            .collect()
    }

    fn with_kept(
        &mut self,
        value: Expr<'b>,
        meaning: impl Fn(Meanings<'b>) -> Expr<'b>,
    ) -> Expr<'b> {
        let mut replacements = Vec::new();
        for variable in self.kept_in(value) {
            replacements.push((Symbol::Pending(variable), meaning(self.meanings(variable))));
        }
        replaced(self.code.builder, value, &replacements)
    }

    fn row_value(&mut self, name: String, value: Node, kept_from: Option<Node>) -> Expr<'b> {
        let known = self.row_values.iter().position(|known| known.name == name);
        let place = known.unwrap_or(self.row_values.len());
        if known.is_none() {
            self.row_values.push(RowValue {
                name,
                value,
                kept_from,
            });
        }
        self.code.builder.symbol(Symbol::FromRows(place))
    }

    fn name_of(&self, variable: usize) -> String {
        self.code.variables.keys()[variable].clone()
    }

    fn error(&self, variable: usize, problem: &str, fix: &str) -> SourceError {
        self.code.variables[variable]
            .span
            .error(format!("`{}` {problem}", self.name_of(variable)), fix)
    }

    fn unsupported(&mut self, variable: usize) -> Expr<'b> {
        let fix = "only data and parameters can be kept, from a patient's first row, their latest dose or the row before; if this is not meant to be, set it on every row";
        let error = self.error(
            variable,
            "keeps a value from row to row in a way that is not supported",
            fix,
        );
        self.code.add_pending(Pending::Unsupported(error))
    }

    /// Of a variable as the row before left it.
    fn meanings(&mut self, variable: usize) -> Meanings<'b> {
        let worked_out = match self.kept.get(&variable) {
            Some(&known) => known,
            None if self.depth == MAX_NESTING => None,
            None => {
                self.kept.insert(variable, None);
                self.depth += 1;
                let meanings = self.work_out(variable);
                self.depth -= 1;
                meanings
            }
        };
        let meanings = worked_out.unwrap_or_else(|| {
            let refusal = self.unsupported(variable);
            Meanings {
                in_data: refusal,
                beyond: refusal,
            }
        });
        self.kept.insert(variable, Some(meanings));
        meanings
    }

    fn work_out(&mut self, variable: usize) -> Option<Meanings<'b>> {
        let builder = self.code.builder;
        let zero = builder.constant(0.0);
        let last = self.code.value_of(&self.name_of(variable));
        let setting = set_and_kept(builder, last, builder.symbol(Symbol::Pending(variable)));
        let setting = setting.map(|(value, rows)| Setting { value, rows });
        let declared = &self.code.variables[variable];
        let is_carried = declared.is_recursive || declared.records.len() > 1;
        if !is_carried && self.is_random(setting.map_or(last, |setting| setting.value)) {
            // NM-TRAN sets such a variable to zero where all its conditions fail. That is seldom
            // meant of one that only the first row or a dose sets.
            let is_never_later =
                setting.is_some_and(|setting| self.on_row(setting.rows, RowKind::Later).is_zero());
            let error = self.error(
                variable,
                "depends on an eta, so NONMEM makes it 0 on each row that does not set it",
                "set it on every row",
            );
            let beyond = if is_never_later {
                self.code.add_pending(Pending::Unsupported(error))
            } else {
                zero
            };
            return Some(Meanings {
                in_data: zero,
                beyond,
            });
        }
        let Some(setting) = setting else {
            // It is chosen by covariates, and then changed. No row is meant to miss every choice.
            let is_of_covariates = !is_carried
                && self.event_cells_in(last).is_empty()
                && builder.graph().is_of_patient(last.node);
            return is_of_covariates.then_some(Meanings {
                in_data: zero,
                beyond: zero,
            });
        };
        let in_data = self.held(variable, setting)?;
        let beyond = self
            .without_rows(setting, in_data)
            .unwrap_or_else(|| self.unsupported(variable));
        Some(Meanings {
            in_data: in_data.rows.select(in_data.value, zero),
            beyond,
        })
    }

    fn is_random(&self, value: Expr) -> bool {
        self.symbols_in(value)
            .into_iter()
            .any(|symbol| match symbol {
                Symbol::Pending(place) => matches!(
                    self.code.pending[place],
                    Pending::Eps(_) | Pending::Prediction
                ),
                _ => matches!(symbol, Symbol::Eta(_) | Symbol::State(_)),
            })
    }

    /// The value from the cells of the latest row that set it, and whether there has been one.
    fn held(&mut self, variable: usize, setting: Setting<'b>) -> Option<Setting<'b>> {
        let builder = self.code.builder;
        let value = self.with_kept(setting.value, |meanings| meanings.in_data);
        let rows = self.with_kept(setting.rows, |meanings| meanings.in_data);
        let is_data = |symbol: &Symbol| matches!(symbol, Symbol::Cell(_) | Symbol::FromRows(_));
        let is_observed = self
            .code
            .pending_in(&[value.node])
            .iter()
            .any(|(_, pending)| matches!(pending, Pending::Prediction | Pending::Eps(_)));
        if is_observed
            || !self.symbols_in(rows).iter().all(is_data)
            || !builder.graph().is_of_patient(value.node)
        {
            return None;
        }
        let name = self.name_of(variable);
        let mut inputs = Vec::new();
        for input in self.symbols_in(value).into_iter().filter(is_data) {
            let of = match input {
                Symbol::FromRows(place) => &self.row_values[place].name,
                Symbol::Cell(item) => &self.code.data_set.items[item].names[0],
                _ => continue,
            };
            inputs.push((
                input,
                self.row_value(
                    format!("{of} for {name}"),
                    builder.symbol(input).node,
                    Some(rows.node),
                ),
            ));
        }
        let has_been_set = self.row_value(
            format!("a row for {name}"),
            builder.constant(1.0).node,
            Some(rows.node),
        );
        Some(Setting {
            value: replaced(builder, value, &inputs),
            rows: has_been_set,
        })
    }

    /// None unless it is one of the usual habits.
    fn without_rows(&mut self, setting: Setting<'b>, held: Setting<'b>) -> Option<Expr<'b>> {
        let builder = self.code.builder;
        let zero = builder.constant(0.0);
        let later = self.on_row(setting.rows, RowKind::Later);
        if builder
            .graph()
            .number(later.node)
            .is_some_and(|sets| sets != 0.0)
        {
            // The row before is the moment before, which is as good as now, unless it is asked for the time between the two.
            let value = self.beyond(setting.value, RowKind::Later);
            return builder.graph().is_of_patient(value.node).then_some(value);
        }
        let at_start = self.beyond(setting.rows.select(setting.value, zero), RowKind::First);
        let on_dose = |state| self.on_row(setting.rows, RowKind::LaterDose(state));
        if (0..self.lags.len()).all(|state| on_dose(state).node == later.node)
            && self.event_cells_in(later).is_empty()
        {
            return Some(held.rows.select(held.value, at_start));
        }
        later
            .is_zero()
            .then(|| self.since_latest_dose(setting, at_start))?
    }

    fn since_latest_dose(
        &mut self,
        setting: Setting<'b>,
        before_any: Expr<'b>,
    ) -> Option<Expr<'b>> {
        let builder = self.code.builder;
        let mut states = Vec::new();
        for state in 0..self.lags.len() {
            let sets = self.on_row(setting.rows, RowKind::LaterDose(state));
            if builder.graph().number(sets.node)? != 0.0 {
                states.push(state);
            }
        }
        let counted = match states[..] {
            // The solver counts a dose from the end of its lag, and NONMEM from its row.
            _ if states.iter().any(|&state| self.lags[state]) => return None,
            _ if states.len() == self.lags.len() => None,
            [only] => Some(only),
            _ => return None,
        };
        let value = self.on_row(setting.value, RowKind::LaterDose(*states.first()?));
        let value = self.with_symbols(
            value,
            &[
                ("TIME", Symbol::LastDose(counted)),
                ("AMT", Symbol::LastAmount(counted)),
            ],
        );
        let is_before_any = builder
            .symbol(Symbol::LastDose(counted))
            .apply(Unary::IsNan);
        self.kept_in(value)
            .is_empty()
            .then(|| is_before_any.select(before_any, value))
    }
}

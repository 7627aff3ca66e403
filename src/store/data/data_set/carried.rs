//! What a model takes from a patient's rows: covariates, and the values that its code keeps.
//!
//! NONMEM advances to each row with that row's values, so each is carried backward.

use super::lines;
use super::rows::Row;
use super::table::Table;
use crate::files::InputError;
use crate::model::equations::graph::{Formulas, Node, Symbol};
use crate::scenario::record::{CovariateEntry, Record};

/// An expression of a row's cells.
pub struct OfRow<'a> {
    table: &'a Table<'a>,
    formulas: Formulas,
    items: Vec<usize>,
}

impl<'a> OfRow<'a> {
    pub fn new(table: &'a Table, node: Node) -> Result<Self, InputError> {
        const MAY_BE_LEFT_OUT: [&str; 11] = [
            "EVID", "MDV", "NEWIND", "A_0FLG", "AMT", "RATE", "SS", "II", "ADDL", "PCMT", "CMT",
        ];
        let graph = &table.specification.definition.graph;
        let mut items = Vec::new();
        for symbol in graph.symbols_in(&[node]) {
            let Symbol::Cell(item) = symbol else { continue };
            let is_optional = MAY_BE_LEFT_OUT
                .iter()
                .any(|name| table.layout.items[item].is_called(name));
            if table.layout.places[item].is_none() && !is_optional {
                return Err(InputError::new(format!(
                    "has no column {}, which the model reads on each row; add it",
                    table.name(item)
                )));
            }
            items.push(item);
        }
        Ok(Self {
            table,
            formulas: Formulas::new(graph, &[node]),
            items,
        })
    }

    pub fn on(&self, row: &Row, from_rows: &[f64]) -> Result<f64, InputError> {
        for &item in self.items.iter().filter(|&&item| {
            row.cells[item].is_nan() && !lines::is_missing(self.table.cell(row.line, item))
        }) {
            self.table.number(row.line, item)?;
        }
        let value_of = |symbol| match symbol {
            Symbol::Cell(item) if row.cells[item].is_nan() => 0.0,
            Symbol::Cell(item) => row.cells[item],
            Symbol::FromRows(place) => from_rows.get(place).copied().unwrap_or(0.0),
            _ => self.table.specification.typical.value_of(symbol),
        };
        Ok(self.formulas.evaluate(value_of)[0])
    }
}

/// For each of the `rows`, which are in the order of the file, the data set's row values.
pub fn row_values(table: &Table, rows: &[Row]) -> Result<Vec<Vec<f64>>, InputError> {
    let mut formulas = Vec::new();
    for row_value in &table.data_set.row_values {
        let kept_from = row_value.kept_from.map(|rows| OfRow::new(table, rows));
        formulas.push((OfRow::new(table, row_value.value)?, kept_from.transpose()?));
    }
    let mut kept = vec![0.0; formulas.len()];
    let mut all = Vec::new();
    for row in rows {
        let mut values = kept.clone();
        for (place, (value, _)) in formulas
            .iter()
            .enumerate()
            .filter(|(_, (_, kept_from))| kept_from.is_none())
        {
            values[place] = value.on(row, &values)?;
        }
        for (place, (value, kept_from)) in formulas.iter().enumerate() {
            if let Some(kept_from) = kept_from
                && kept_from.on(row, &values)? != 0.0
            {
                kept[place] = value.on(row, &values)?;
            }
        }
        all.push(values);
    }
    Ok(all)
}

/// A covariate's value on each row. None if the data do not give it.
pub fn covariate(
    table: &Table,
    name: &str,
    rows: &[Row],
    record: &mut Record,
) -> Result<Option<Vec<f64>>, InputError> {
    if let Some(&(_, condition)) = table
        .data_set
        .baselines
        .iter()
        .find(|(baseline, _)| baseline == name)
    {
        return baseline(table, condition, rows);
    }
    let Some(item) = table.layout.item_called(name) else {
        return Ok(None);
    };
    let rows = if table.data_set.read_once.contains(&item) {
        &rows[..rows.len().min(1)]
    } else {
        rows
    };
    let values = rows
        .iter()
        .map(|row| table.number(row.line, item))
        .collect::<Result<Vec<f64>, _>>()?;
    if let Some(empty) = rows
        .iter()
        .find(|row| lines::is_null(table.cell(row.line, item)))
    {
        record.warn(&format!("{name} is empty on line {}, which NONMEM reads as {}. If that is not meant, fill it in.", empty.line.number, table.data_set.null));
    }
    Ok(Some(values))
}

/// The DV of the latest row on which `condition` holds, and before that of the first.
fn baseline(table: &Table, condition: Node, rows: &[Row]) -> Result<Option<Vec<f64>>, InputError> {
    let Some(measured) = table.layout.item_called("DV") else {
        return Ok(None);
    };
    let condition = OfRow::new(table, condition)?;
    let mut values = Vec::new();
    for (place, row) in rows.iter().enumerate() {
        if condition.on(row, &[])? == 0.0 {
            values.extend(values.last().copied());
        } else {
            values.resize(place + 1, table.number(row.line, measured)?);
        }
    }
    Ok(Some(values).filter(|values| !values.is_empty()))
}

/// Each value holds from the turn after the row before its own.
pub fn entries(name: &str, rows: &[Row], values: impl Iterator<Item = f64>) -> Vec<CovariateEntry> {
    let first = rows.first().map(|row| (row.day, 0));
    let starts = first
        .into_iter()
        .chain(rows.iter().map(|row| (row.day, row.turn + 1)));
    let entry = |((day, turn), value)| CovariateEntry {
        name: name.to_owned(),
        day,
        turn,
        value,
        trend: None,
    };
    starts.zip(values).map(entry).collect()
}

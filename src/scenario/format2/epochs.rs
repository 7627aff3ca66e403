//! A patient's past as epochs: the stretches between the changes of their covariates.

use indexmap::IndexMap;

use super::names;
use crate::files::InputError;
use crate::model::equations::definition::Definition;
use crate::model::equations::specification::Specification;
use crate::model::{Epoch, Trend, Turn};
use crate::scenario::record::{CovariateEntry, Record, SAME_DAY};

enum Change<'a> {
    /// Of the one at this place.
    Covariate(usize, &'a CovariateEntry),
    /// Of the row value at this place, to this.
    RowValue(usize, f64),
    /// To this day.
    ClockStart(f64),
}

/// Leaves the typical patient with the last values. The scenario's day 0 is the record's day `origin`.
pub fn of(
    specification: &mut Specification,
    record: &Record,
    origin: f64,
) -> Result<Vec<Epoch>, InputError> {
    let units_per_day = specification.units_per_day;
    let mut in_force: IndexMap<usize, f64> = IndexMap::new();
    let mut changes: Vec<(f64, Turn, Change)> = Vec::new();
    for entry in &record.covariates {
        let place = names::place_in_data(
            &entry.name,
            &specification.definition.covariates,
            "covariate",
        )?;
        if in_force.contains_key(&place) || entry.trend.is_some() {
            changes.push((entry.day, entry.turn, Change::Covariate(place, entry)));
        }
        in_force.entry(place).or_insert(entry.value);
    }
    for reset in record
        .resets
        .iter()
        .filter(|reset| reset.clock_start != 0.0)
    {
        changes.push((reset.day, reset.turn, Change::ClockStart(reset.clock_start)));
    }
    let mut from_rows = add_row_values(&specification.definition, record, &mut changes)?;
    changes.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));

    let typical = &mut specification.typical;
    let mut trends: Vec<(usize, Trend)> = Vec::new();
    let mut epochs: Vec<Epoch> = Vec::new();
    for (day, turn, change) in changes {
        let until = day - origin;
        if epochs
            .last()
            .is_none_or(|last| until - last.until > SAME_DAY || turn > last.turn)
        {
            epochs.push(Epoch {
                until,
                turn,
                clock_start: typical.clock_start,
                covariates: in_force.clone().into_iter().collect(),
                trends: trends.clone(),
                from_rows: from_rows.clone().into_iter().collect(),
            });
        }
        match change {
            Change::RowValue(place, value) => {
                from_rows.insert(place, value);
            }
            Change::ClockStart(day) => typical.clock_start = day * units_per_day,
            Change::Covariate(place, entry) => {
                in_force.insert(place, entry.value);
                trends.retain(|&(other, _)| other != place);
                let trend = |per_day: f64| Trend {
                    since: day * units_per_day,
                    rate: per_day / units_per_day,
                };
                trends.extend(entry.trend.map(|per_day| (place, trend(per_day))));
            }
        }
    }
    for (place, value) in in_force {
        typical.covariates[place] = value;
    }
    typical.from_rows = from_rows.into_iter().collect();
    Ok(epochs)
}

/// Returns the first value of each.
fn add_row_values(
    definition: &Definition,
    record: &Record,
    changes: &mut Vec<(f64, Turn, Change)>,
) -> Result<IndexMap<usize, f64>, InputError> {
    let known = definition
        .data_set
        .iter()
        .flat_map(|data_set| &data_set.row_values);
    let known: Vec<&String> = known.map(|row_value| &row_value.name).collect();
    let mut first = IndexMap::new();
    for entry in &record.from_rows {
        let place = names::place_in_data(&entry.name, &known, "value from the rows")?;
        if first.contains_key(&place) {
            changes.push((entry.day, entry.turn, Change::RowValue(place, entry.value)));
        }
        first.entry(place).or_insert(entry.value);
    }
    Ok(first)
}

//! A regimen's doses of a drug that sets a covariate, from that covariate's column in an event table.

use crate::files::events::{Dose, EventTable, Infusion};
use crate::files::sheet::plain_heading;
use crate::files::{InputError, TimeUnit};

use crate::model::equations::definition::Interpolation;
use crate::model::equations::specification::Specification;
use crate::number::trimmed;
use crate::scenario::keys::MAX_DAY;

/// Days that differ by no more than this are one, but for the rounding of the table.
const SAME_DAY: f64 = 4e-4;

/// What the column says from one time on.
struct Value {
    line: usize,
    /// The scenario's.
    day: f64,
    amount: f64,
    /// Whether its row names the drug, and so begins a dose even if the value stays the same.
    is_announced: bool,
}

/// Those of the drug at `place`. There are none if the table lacks its covariate.
pub fn doses(
    table: &EventTable,
    id: Option<&str>,
    unit: TimeUnit,
    place: usize,
    specification: &Specification,
) -> Result<Vec<Dose>, InputError> {
    let drug = &specification.drugs[place];
    let history = &specification.history;
    let values = values(table, id, unit, place, specification)?;
    let latest = history.doses.iter().rfind(|dose| dose.drug == place);
    // The amount of the dose that is under way, and the day on which it ends.
    let mut running = latest.map(|dose| {
        let days = dose.days_set(drug, specification.units_per_day);
        (dose.model_amount, dose.day + days)
    });
    let mut doses = Vec::new();
    for (index, value) in values.iter().enumerate() {
        let end = values.get(index + 1).map(|next| next.day);
        if end.is_some_and(|end| end <= value.day.max(history.now) + SAME_DAY)
            && !value.is_announced
            || value.day < history.now - SAME_DAY
        {
            continue;
        }
        let under_way = running.filter(|&(_, until)| until > value.day + SAME_DAY);
        if value.amount == 0.0 {
            if let Some((_, until)) = under_way {
                let problem = format!(
                    "is 0 on day {}, while the dose before it lasts until day {}; change the drug's `for_days` in the scenario",
                    trimmed(value.day, 5),
                    trimmed(until, 5)
                );
                return Err(
                    InputError::at(drug.sets.clone().unwrap_or_default(), problem)
                        .on_line(Some(value.line)),
                );
            }
            continue;
        }
        let goes_on = under_way
            .filter(|&(amount, _)| Infusion::agree(amount, value.amount) && !value.is_announced);
        let mut day = goes_on.map_or(value.day, |(_, until)| until);
        while day == value.day || end.is_some_and(|end| day < end - SAME_DAY) {
            doses.push(Dose {
                line: value.line,
                repeat: 0,
                time: (day + history.origin) * unit.per_day,
                amount: value.amount,
                drug: Some(drug.name.raw().to_owned()),
                compartment: None,
                infusion: Infusion::Unstated,
                steady_state: None,
            });
            day += drug.infusion_days();
            running = Some((value.amount, day));
        }
    }
    Ok(doses)
}

fn values(
    table: &EventTable,
    id: Option<&str>,
    unit: TimeUnit,
    place: usize,
    specification: &Specification,
) -> Result<Vec<Value>, InputError> {
    let sheet = table.sheet();
    let drug = &specification.drugs[place];
    let covariate = drug.sets.as_deref().unwrap_or_default();
    let Some(column) = sheet
        .column(&plain_heading(covariate))
        .filter(|_| !table.is_schedule())
    else {
        return Ok(Vec::new());
    };
    let is_backward =
        specification.definition.interpolations.get(covariate) == Some(&Interpolation::Next);
    let mut values = Vec::new();
    let mut day_before = None;
    for row in table
        .rows_of(id)?
        .into_iter()
        .filter(|row| !row.lacks_value(column))
    {
        let day =
            sheet.number(row, table.time_column())? / unit.per_day - specification.history.origin;
        if day.abs() > 2.0 * MAX_DAY
            || day.is_nan()
            || day_before.is_some_and(|before| day < before)
        {
            return Err(sheet.error(
                row,
                table.time_column(),
                "is out of order, or past any treatment; put the rows in order of time",
            ));
        }
        values.push(Value {
            line: row.line,
            day: day_before.filter(|_| is_backward).unwrap_or(day),
            amount: sheet.number(row, column)?,
            is_announced: sheet
                .column("drug")
                .is_some_and(|names| drug.name.is(row.cell(names))),
        });
        day_before = Some(day);
    }
    Ok(values)
}

//! The two ends of a front, which the studies show side by side.

use strum::{Display, VariantArray};

use crate::files::table::{Cell, Table};
use crate::model::Whole;
use crate::report::tables::{RegimenColumn, figure_table_of};
use crate::scenario::Regimen;
use crate::study::replicates::Sample;

#[derive(Clone, Copy, Display, PartialEq, Eq, VariantArray)]
#[strum(serialize_all = "lowercase")]
pub enum End {
    Aggressive,
    Mild,
}

impl End {
    /// This end of the median run's front, if there is one.
    pub fn of(self, sample: &Sample) -> Option<&Regimen> {
        let ends = sample.ends.as_ref()?;
        match self {
            Self::Aggressive => Some(&ends.aggressive),
            Self::Mild => Some(&ends.mild),
        }
    }
}

pub fn end_table(end: End, columns: &[RegimenColumn]) -> Table {
    let mut table = figure_table_of(&format!("The {end} regimen of each median run"), columns);
    // Bare numbers keep six columns narrow. The one share that matters gets a row of its own.
    for cell in table.rows.iter_mut().flatten() {
        if let Some(value) = cell.value {
            *cell = Cell::from(value);
        }
    }
    if let Some(row) = benefit_share_row(columns) {
        table.rows.insert(1, row);
    }
    table
}

/// The benefit in percent, if it is a share of a constant.
fn benefit_share_row(columns: &[RegimenColumn]) -> Option<Vec<Cell>> {
    let scenario = columns.first()?.scenario;
    let benefit = scenario.description().benefit;
    let figure = scenario.figure(benefit);
    if !matches!(figure.whole, Some(Whole::Constant(_))) {
        return None;
    }
    let mut row = vec![Cell::from(format!("{}, %", figure.heading))];
    for column in columns {
        match column.regimen.outcome.share(benefit) {
            Some(share) => row.push(Cell::from(100.0 * share)),
            None => row.push(Cell::from("-")),
        }
    }
    Some(row)
}

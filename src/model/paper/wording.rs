//! A trajectory in words: the values on one day, and what happens after the treatment (the paper's
//! Figures 14 and 15).

use super::outputs::{Columns, TUMOR, clone_label};
use super::parameters::Parameters;
use crate::model::Trajectory;
use crate::number::{change, percent, short};

/// The marrow counts as recovered at this share of its capacity.
const RECOVERED: f64 = 0.9;

fn columns(parameters: &Parameters) -> Columns {
    Columns {
        drugs: parameters.drugs.len(),
    }
}

pub fn readings(parameters: &Parameters, course: &Trajectory, row: usize) -> Vec<(String, String)> {
    let columns = columns(parameters);
    let value = |column: usize| course.columns[column][row];
    let with_share =
        |value: f64, whole: f64| format!("{} ({})", short(value), percent(value / whole));
    let tumor = value(TUMOR);
    let marrow = value(columns.marrow());

    let mut readings = vec![
        (
            "tumor".to_owned(),
            with_share(tumor, parameters.tumor.initial()),
        ),
        (
            "marrow".to_owned(),
            with_share(marrow, parameters.marrow.capacity),
        ),
    ];
    for (index, drug) in parameters.drugs.iter().enumerate() {
        let level = value(columns.concentration(index));
        let shown = if level < 1e-3 {
            "<0.001".to_owned()
        } else {
            short(level)
        };
        readings.push((drug.name.to_string(), shown));
    }
    if tumor > 0.0 {
        for clone in 1..columns.clones() {
            let name = format!("resist {}", clone_label(parameters, clone));
            readings.push((name, percent(value(Columns::cells_of(clone)) / tumor)));
        }
    }
    readings
}

/// The tumor's regrowth and the marrow's recovery.
pub fn outlook(parameters: &Parameters, course: &Trajectory) -> String {
    let last = course.day.len() - 1;
    let after_treatment = course.row_at(parameters.treatment.end())..=last;

    let tumor = &course.columns[TUMOR];
    let by_size = |&a: &usize, &b: &usize| tumor[a].total_cmp(&tumor[b]);
    let smallest = after_treatment.clone().min_by(by_size).unwrap_or(last);
    let regrowth = if smallest == last {
        format!("The tumor still shrinks on day {}", course.day[last])
    } else {
        format!(
            "Tumor lowest on day {:.0}, then {} by day {}",
            course.day[smallest],
            change(tumor[last], tumor[smallest]),
            course.day[last]
        )
    };

    let marrow = &course.columns[columns(parameters).marrow()];
    let is_low = |&row: &usize| marrow[row] < RECOVERED * parameters.marrow.capacity;
    let recovery = match after_treatment.rev().find(is_low) {
        None => "stays above 90%".to_owned(),
        Some(row) if row == last => "is not back to 90%".to_owned(),
        Some(row) => format!("back to 90% on day {}", course.day[row + 1].ceil()),
    };
    format!("{regrowth}; marrow {recovery}.")
}

//! What happens after treatment (the paper's Figures 14 and 15), and the values on one day, in words.

use super::charts::clone_label;
use crate::model::{Scenario, Trajectory};
use crate::number::{change, percent, short};

/// The marrow counts as recovered at this share of its capacity.
const RECOVERED: f64 = 0.9;

/// Day 300, or half a year past a longer treatment.
pub fn last_day(scenario: &Scenario) -> f64 {
    if scenario.treatment.watched() <= 270.0 {
        300.0
    } else {
        scenario.treatment.watched() + 180.0
    }
}

/// The tumor's regrowth and the marrow's recovery.
pub fn outlook(scenario: &Scenario, course: &Trajectory) -> String {
    let (end, last) = (
        course.row_at(scenario.treatment.end()),
        course.day.len() - 1,
    );
    let tumor = &course.tumor_cells;
    let low = (end..=last)
        .min_by(|&a, &b| tumor[a].total_cmp(&tumor[b]))
        .unwrap_or(last);
    let regrowth = if low == last {
        format!("The tumor still shrinks on day {}", course.day[last])
    } else {
        format!(
            "Tumor lowest on day {:.0}, then {} by day {}",
            course.day[low],
            change(tumor[last], tumor[low]),
            course.day[last]
        )
    };
    let recovery = match (end..=last)
        .rev()
        .find(|&row| course.marrow[row] < RECOVERED * scenario.marrow.capacity)
    {
        None => "stays above 90%".to_owned(),
        Some(row) if row == last => "is not back to 90%".to_owned(),
        Some(row) => format!("back to 90% on day {}", course.day[row + 1].ceil()),
    };
    format!("{regrowth}; marrow {recovery}.")
}

/// Each quantity's name and value on `day`.
pub fn readings(scenario: &Scenario, course: &Trajectory, day: f64) -> Vec<(String, String)> {
    let row = course.row_at(day);
    let with_share =
        |value: f64, whole: f64| format!("{} ({})", short(value), percent(value / whole));
    let tumor = course.tumor_cells[row];
    let mut readings = vec![
        (
            "tumor".to_owned(),
            with_share(tumor, scenario.tumor.initial()),
        ),
        (
            "marrow".to_owned(),
            with_share(course.marrow[row], scenario.marrow.capacity),
        ),
    ];
    let level = |level: f64| {
        if level < 1e-3 {
            "<0.001".to_owned()
        } else {
            short(level)
        }
    };
    readings.extend(
        scenario
            .drugs
            .iter()
            .zip(&course.concentration)
            .map(|(drug, levels)| (drug.name.to_string(), level(levels[row]))),
    );
    let clones = course
        .clone_cells
        .iter()
        .enumerate()
        .skip(1)
        .filter(|_| tumor > 0.0);
    readings.extend(clones.map(|(clone, cells)| {
        (
            format!("resist {}", clone_label(scenario, clone)),
            percent(cells[row] / tumor),
        )
    }));
    readings
}

//! Min-max scaling of objectives, so that each counts alike in a distance or an indicator.

use super::Solution;

/// One column for each objective, scaled so that the points span 0 to 1.
pub fn scaled_columns<'a>(
    points: impl IntoIterator<Item = &'a Solution, IntoIter: Clone>,
) -> Vec<Vec<f64>> {
    let points = points.into_iter();
    let Some(first) = points.clone().next() else {
        return Vec::new();
    };
    let mut columns = Vec::with_capacity(first.f.len());
    for objective in 0..first.f.len() {
        let mut column: Vec<f64> = points.clone().map(|point| point.f[objective]).collect();
        scale(&mut column);
        columns.push(column);
    }
    columns
}

/// Values that are all alike become 0.
fn scale(values: &mut [f64]) {
    let mut low = f64::MAX;
    let mut high = f64::MIN;
    for &value in values.iter() {
        low = low.min(value);
        high = high.max(value);
    }
    if high > low {
        for value in values {
            *value = (*value - low) / (high - low);
        }
    } else {
        values.fill(0.0);
    }
}

/// The first place in each column at which it has `value`. With 0, these are the best points.
pub fn places_of(columns: &[Vec<f64>], value: f64) -> Vec<usize> {
    columns
        .iter()
        .filter_map(|column| column.iter().position(|&f| f == value))
        .collect()
}

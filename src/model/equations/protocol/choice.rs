//! A number of a protocol that the search sets.

#[derive(Clone, Debug)]
pub struct Choice {
    pub name: String,
    pub unit: String,
    pub values: Values,
}

#[derive(Clone, Debug)]
pub enum Values {
    /// In rising order.
    Listed(Vec<f64>),
    Smooth {
        min: f64,
        max: f64,
    },
}

impl Values {
    /// None if they are smooth.
    pub fn count(&self) -> Option<usize> {
        match self {
            Self::Listed(values) => Some(values.len()),
            Self::Smooth { .. } => None,
        }
    }

    /// The value for a variable of the search, from 0 to 1.
    pub fn at(&self, variable: f64) -> f64 {
        match self {
            Self::Listed(values) => {
                let place = (variable * values.len() as f64) as usize;
                values[place.min(values.len() - 1)]
            }
            Self::Smooth { min, max } => {
                readable(min + variable * (max - min), max - min).clamp(*min, *max)
            }
        }
    }

    /// A variable that gives the value nearest to `value`.
    pub fn variable_of(&self, value: f64) -> f64 {
        match self {
            Self::Listed(values) => {
                let distance = |&place: &usize| (values[place] - value).abs();
                let nearest = (0..values.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
                (nearest.unwrap_or(0) as f64 + 0.5) / values.len() as f64
            }
            Self::Smooth { min, max } => ((value - min) / (max - min)).clamp(0.0, 1.0),
        }
    }

    /// The next value above `value` if `is_up`, or else below it. At an end, it stays.
    pub fn next(&self, value: f64, is_up: bool) -> f64 {
        const SMOOTH_STEPS: f64 = 20.0;
        match self {
            Self::Listed(values) if is_up => values
                .iter()
                .copied()
                .find(|&other| other > value)
                .unwrap_or(value),
            Self::Listed(values) => values
                .iter()
                .copied()
                .rfind(|&other| other < value)
                .unwrap_or(value),
            Self::Smooth { .. } => {
                let step = if is_up { 1.0 } else { -1.0 } / SMOOTH_STEPS;
                self.at(self.variable_of(value) + step)
            }
        }
    }
}

/// Rounded to a thousandth of `range` or finer, so that a protocol shows the very numbers that were
/// tried.
fn readable(value: f64, range: f64) -> f64 {
    let decimals = 3 - range.log10().floor() as i32;
    let power = 10_f64.powi(decimals.abs());
    if decimals >= 0 {
        (value * power).round() / power
    } else {
        (value / power).round() * power
    }
}

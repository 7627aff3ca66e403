//! What an axis measures, and the range that it must cover.

use super::ruler::Ruler;

/// On a log axis, values so many decades below the largest are left off.
const MOST_DECADES: i32 = 12;

#[derive(Clone, Debug, Default)]
pub struct Axis {
    /// The quantity, or only its unit where the title names it.
    pub label: String,
    pub logarithmic: bool,
    /// Values that the axis covers whatever the data.
    pub include: Vec<f64>,
    /// Its ticks are percentages of this.
    pub whole: Option<f64>,
    /// The most that a log axis spans, if that is less than usual.
    pub decades: Option<i32>,
}

impl Axis {
    pub fn linear(label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            ..Self::default()
        }
    }

    pub fn log(label: impl Into<String>) -> Self {
        Self {
            logarithmic: true,
            ..Self::linear(label)
        }
    }

    pub fn including(mut self, values: &[f64]) -> Self {
        self.include.extend(values);
        self
    }

    /// The ruler for `data`. `rule` makes one from the ends, in the unit of the ticks.
    pub(super) fn ruler(
        &self,
        data: impl Iterator<Item = f64>,
        rule: impl Fn(f64, f64) -> Ruler,
    ) -> Ruler {
        let [low, high] = self.range(data);
        match self.whole.filter(|&whole| whole > 0.0) {
            Some(whole) => rule(100.0 * low / whole, 100.0 * high / whole).in_percent_of(whole),
            None => rule(low, high),
        }
    }

    /// The least and the greatest value that the axis must show for `data`.
    fn range(&self, data: impl Iterator<Item = f64>) -> [f64; 2] {
        let mut low = f64::MAX;
        let mut high = f64::MIN;
        for value in data.chain(self.include.iter().copied()) {
            if self.can_show(value) {
                low = low.min(value);
                high = high.max(value);
            }
        }
        if low > high {
            return self.range_without_data();
        }
        if self.logarithmic {
            low = low.max(high / 10_f64.powi(self.decades.unwrap_or(MOST_DECADES)));
        }
        [low, high]
    }

    fn can_show(&self, value: f64) -> bool {
        value.is_finite() && (value > 0.0 || !self.logarithmic)
    }

    fn range_without_data(&self) -> [f64; 2] {
        if self.logarithmic {
            [0.1, 1.0]
        } else {
            [0.0, 1.0]
        }
    }
}

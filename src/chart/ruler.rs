//! Where values lie along an axis, for the terminal and for SVG alike.
//!
//! A terminal can only label whole rows. There, several sets of ticks are tried, the ruler is
//! stretched until each set falls on whole rows, and the ruler that wastes the least room is taken.

use super::ticks;
use crate::number::trimmed;

/// Stands in for zero and below on a log axis.
const LEAST_POSITIVE: f64 = 1e-300;
/// Ends count as equal if they differ by no more than this share of their size.
const EQUAL_SHARE: f64 = 1e-9;
/// A length below this counts as none, since dividing by it might overflow.
const NEGLIGIBLE: f64 = 1e-200;
/// Equal ends each move by so many decades on a log axis, which is a factor of two.
const LOG_SPREAD: f64 = 0.3;
/// On a linear axis they move by this share of their size.
const LINEAR_SPREAD: f64 = 0.1;
/// Enough to tell any two ticks apart, and few enough to hide their rounding errors.
const LABEL_DIGITS: usize = 10;

const ROWS_PER_TICK: usize = 3;
const MAX_TICKS_ON_ROWS: usize = 8;
/// Ticks this share of the length beyond the data are tried too, as stretching may bring them in.
const LOOK_BEYOND: f64 = 0.25;
/// A tick fewer is as bad as a ruler that is longer by this share.
const COST_OF_MISSING_TICK: f64 = 0.04;
/// Two ticks do not even show whether a scale is logarithmic.
const COST_OF_TWO_TICKS: f64 = 0.7;
/// In rows. Data may reach most of the way from the middle of the outer rows to their edges.
const OVERHANG: f64 = 0.35;
/// Labels need a blank row between them. This is two rows, less a margin for uneven log ticks.
const MIN_ROWS_APART: f64 = 1.8;
/// A ruler of up to so many rows cannot afford those blank rows.
const FEW_ROWS: usize = 7;

/// The range of an axis and its ticks.
#[derive(Clone, Debug, PartialEq)]
pub struct Ruler {
    logarithmic: bool,
    /// The ends, as exponents of ten on a log axis.
    low: f64,
    high: f64,
    pub ticks: Vec<f64>,
    /// The labels are percentages of this.
    whole: Option<f64>,
}

/// Evenly spaced positions that are to fall on whole rows, in the units of a ruler's ends.
struct Grid {
    origin: f64,
    gap: f64,
}

impl Ruler {
    /// Covers `low` to `high`. Equal ends are moved apart.
    pub fn new(low: f64, high: f64, logarithmic: bool, max_ticks: usize) -> Self {
        let max_ticks = max_ticks.max(2);
        let low = scaled(low, logarithmic);
        let high = scaled(high, logarithmic);
        let [low, high] = moved_apart(low, high, logarithmic);
        let ticks = if logarithmic {
            ticks::logarithmic(low, high, max_ticks)
        } else {
            ticks::linear(low, high, max_ticks)
        };
        Self {
            logarithmic,
            low,
            high,
            ticks,
            whole: None,
        }
    }

    /// A ruler over so many `rows` of text, with its ticks on whole rows, equally far apart.
    pub fn on_rows(low: f64, high: f64, logarithmic: bool, rows: usize) -> Self {
        let max_ticks = (rows / ROWS_PER_TICK + 3).min(MAX_TICKS_ON_ROWS);
        let tight = Self::new(low, high, logarithmic, max_ticks);
        let wide_low = tight.value(-LOOK_BEYOND);
        let wide_high = tight.value(1.0 + LOOK_BEYOND);

        let mut candidates = Vec::new();
        for count in 2..=2 * max_ticks {
            let wide = Self::new(wide_low, wide_high, logarithmic, count);
            if let ([first, last], false) = (&wide.ticks[..], logarithmic) {
                let halved = vec![*first, first.midpoint(*last), *last];
                candidates.extend(tight.stretched(halved, rows));
            }
            candidates.extend(tight.stretched(wide.ticks, rows));
        }
        candidates.retain(|ruler| ruler.ticks.len() <= max_ticks);
        candidates
            .into_iter()
            .min_by(|a, b| a.cost(max_ticks).total_cmp(&b.cost(max_ticks)))
            .unwrap_or(tight)
    }

    /// From one for percentages of `whole`, the one for the values themselves.
    pub fn in_percent_of(self, whole: f64) -> Self {
        let value_of = |percentage: f64| percentage * whole / 100.0;
        let end = |place: f64| scaled(value_of(self.value(place)), self.logarithmic);
        Self {
            low: end(0.0),
            high: end(1.0),
            ticks: self.ticks.iter().copied().map(value_of).collect(),
            whole: Some(whole),
            ..self
        }
    }

    /// With this share of its length added at each end.
    pub fn padded(self, share: f64) -> Self {
        let padding = share * self.length();
        Self {
            low: self.low - padding,
            high: self.high + padding,
            ..self
        }
    }

    /// Where `value` lies, from 0 at the low end to 1 at the high one.
    pub fn place(&self, value: f64) -> f64 {
        (scaled(value, self.logarithmic) - self.low) / self.length()
    }

    /// The inverse of [`Self::place`].
    pub fn value(&self, place: f64) -> f64 {
        let value = self.low + place * self.length();
        if self.logarithmic {
            10_f64.powf(value)
        } else {
            value
        }
    }

    pub fn covers(&self, value: f64) -> bool {
        (0.0..=1.0).contains(&self.place(value))
    }

    pub fn label(&self, tick: f64) -> String {
        match self.whole {
            Some(whole) => format!("{}%", trimmed(100.0 * tick / whole, LABEL_DIGITS)),
            None => trimmed(tick, LABEL_DIGITS),
        }
    }

    fn length(&self) -> f64 {
        self.high - self.low
    }

    /// A snug fit counts most, and enough ticks next.
    fn cost(&self, max_ticks: usize) -> f64 {
        let missing = max_ticks - self.ticks.len();
        let mut cost = 1.0 + COST_OF_MISSING_TICK * missing as f64;
        if self.ticks.len() == 2 {
            cost += COST_OF_TWO_TICKS;
        }
        self.length() * cost
    }

    /// This ruler with `ticks` on whole rows, unless too few are left or they crowd each other.
    fn stretched(&self, mut ticks: Vec<f64>, rows: usize) -> Option<Self> {
        let grid = self.grid_of(&ticks)?;
        let ruler = self.aligned(&grid, rows)?;
        let row_of = |tick: f64| ruler.place(tick) * (rows - 1) as f64;

        // From the first row to the last, with a margin for rounding.
        let shown = -1e-6..rows as f64 - 0.999;
        ticks.retain(|&tick| shown.contains(&row_of(tick)));
        if ticks.len() < 2 {
            return None;
        }
        let crowded = ticks
            .windows(2)
            .any(|pair| row_of(pair[1]) - row_of(pair[0]) < MIN_ROWS_APART);
        if crowded && rows > FEW_ROWS {
            return None;
        }
        Some(Self { ticks, ..ruler })
    }

    /// On a log axis only powers of ten are evenly spaced, so a short one has no grid.
    fn grid_of(&self, ticks: &[f64]) -> Option<Grid> {
        let &[first, second, ..] = ticks else {
            return None;
        };
        if !self.logarithmic {
            return Some(Grid {
                origin: first,
                gap: second - first,
            });
        }
        if self.length() >= ticks::MIN_DECADES {
            return Some(Grid {
                origin: first.log10().floor(),
                gap: (second / first).log10().max(1.0),
            });
        }
        None
    }

    /// The shortest ruler that covers this one and has `grid` on whole rows. It has no ticks yet.
    fn aligned(&self, grid: &Grid, rows: usize) -> Option<Self> {
        let max_rows_per_gap = (grid.gap * rows as f64 / self.length()) as usize;
        for rows_per_gap in (1..=max_rows_per_gap).rev() {
            let row_height = grid.gap / rows_per_gap as f64;
            let lowest_row = ((self.low - grid.origin) / row_height + OVERHANG).floor();
            let low = grid.origin + lowest_row * row_height;
            let high = low + row_height * (rows - 1) as f64;
            if high + OVERHANG * row_height >= self.high {
                return Some(Self {
                    low,
                    high,
                    ticks: Vec::new(),
                    ..*self
                });
            }
        }
        None
    }
}

/// `value` in the units of a ruler's ends.
fn scaled(value: f64, logarithmic: bool) -> f64 {
    if logarithmic {
        value.max(LEAST_POSITIVE).log10()
    } else {
        value
    }
}

/// The ends as they are, unless they are too close for an axis to lie between them.
fn moved_apart(low: f64, high: f64, logarithmic: bool) -> [f64; 2] {
    let length = high - low;
    let are_equal = length <= EQUAL_SHARE * high.abs() || length < NEGLIGIBLE;
    if !are_equal {
        return [low, high];
    }
    let spread = if logarithmic {
        LOG_SPREAD
    } else {
        LINEAR_SPREAD * high.abs()
    };
    if spread < NEGLIGIBLE {
        return [0.0, 1.0];
    }
    [low - spread, high + spread]
}

#[cfg(test)]
mod tests {
    use super::Ruler;

    fn labels(low: f64, high: f64, logarithmic: bool, most: usize) -> String {
        labels_of(&Ruler::new(low, high, logarithmic, most))
    }

    fn labels_of(ruler: &Ruler) -> String {
        let labels = ruler.ticks.iter().map(|&tick| ruler.label(tick));
        labels.collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn percentages_are_round_whatever_they_are_of() {
        let ruler = Ruler::new(1.0, 100.0, true, 3).in_percent_of(7e11);
        assert_eq!(labels_of(&ruler), "1% 10% 100%");
        assert!((ruler.place(7e10) - 0.5).abs() < 1e-9);
    }

    #[test]
    fn a_few_rows_still_get_three_ticks() {
        for rows in 3..12 {
            for (low, high, logarithmic) in [(0.0, 100.0, false), (3.0, 100.0, true)] {
                let ruler = Ruler::on_rows(low, high, logarithmic, rows);
                assert!(ruler.ticks.len() >= 3, "{rows}: {ruler:?}");
            }
        }
    }

    #[test]
    fn ticks_are_round() {
        assert_eq!(labels(0.0, 128.0, false, 7), "0 20 40 60 80 100 120");
        assert_eq!(labels(0.0, 128.0, false, 4), "0 50 100");
        assert_eq!(labels(0.58, 0.83, false, 4), "0.6 0.7 0.8");
        assert_eq!(labels(9e9, 3.2e11, true, 4), "1e10 3e10 1e11 3e11");
        assert_eq!(labels(1e-12, 1.0, true, 3), "1e-10 1e-5 1");
    }

    #[test]
    fn ticks_fall_on_whole_rows() {
        for rows in 5..40 {
            let ruler = Ruler::on_rows(0.0, 47.0, false, rows);
            let places = ruler
                .ticks
                .iter()
                .map(|&tick| ruler.place(tick) * (rows - 1) as f64);
            assert!(
                places.clone().all(|row| (row - row.round()).abs() < 1e-6),
                "{ruler:?}"
            );
            assert!((0.7..1.1).contains(&ruler.place(47.0)), "{ruler:?}");
        }
    }

    #[test]
    fn equal_ends_still_make_an_axis() {
        for (value, logarithmic) in [(5.0, false), (0.0, false), (1e9, true), (0.0, true)] {
            let ruler = Ruler::new(value, value, logarithmic, 4);
            assert!(
                (0.0..=1.0).contains(&ruler.place(value)) && ruler.ticks.len() >= 2,
                "{ruler:?}"
            );
        }
    }
}

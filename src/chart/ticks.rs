//! Round values along an axis, for the terminal and for SVG alike.

use crate::number::trimmed;

/// The range of an axis and its ticks.
#[derive(Clone, Debug, PartialEq)]
pub struct Ruler {
    logarithmic: bool,
    /// The ends, as powers of ten on a log axis.
    low: f64,
    high: f64,
    pub ticks: Vec<f64>,
}

impl Ruler {
    /// Covers `low` to `high` with at most `most` ticks. Equal ends are moved apart.
    pub fn new(low: f64, high: f64, logarithmic: bool, most: usize) -> Self {
        let most = most.max(2);
        let [mut low, mut high] = [low, high].map(|end| {
            if logarithmic {
                end.max(1e-300).log10()
            } else {
                end
            }
        });
        if high - low <= 1e-9 * high.abs() || high - low < 1e-200 {
            let room = if logarithmic { 0.3 } else { 0.1 * high.abs() };
            (low, high) = if room < 1e-200 {
                (0.0, 1.0)
            } else {
                (low - room, high + room)
            };
        }
        let ticks = if logarithmic {
            log_ticks(low, high, most)
        } else {
            linear_ticks(low, high, most)
        };
        Self {
            logarithmic,
            low,
            high,
            ticks,
        }
    }

    /// A ruler over so many `rows` of text, stretched so that its ticks fall on whole rows, equally far apart.
    pub fn on_rows(low: f64, high: f64, logarithmic: bool, rows: usize) -> Self {
        let usual = (rows / 3 + 2).min(8);
        let tight = Self::new(low, high, logarithmic, usual);
        // Ticks beyond the data are offered too, since stretching may bring them in.
        let offers = (2..=2 * usual)
            .map(|most| Self::new(tight.value(-0.25), tight.value(1.25), logarithmic, most).ticks);
        let stretched = offers
            .filter_map(|ticks| tight.stretched(ticks, rows))
            .filter(|r| r.ticks.len() <= usual);
        // A snug fit counts most, and enough ticks next.
        let cost = |ruler: &Self| {
            (ruler.high - ruler.low) * (1.0 + 0.04 * (usual - ruler.ticks.len()) as f64)
        };
        stretched
            .min_by(|a, b| cost(a).total_cmp(&cost(b)))
            .unwrap_or(tight)
    }

    fn stretched(&self, mut ticks: Vec<f64>, rows: usize) -> Option<Self> {
        let (first, gap) = match ticks[..] {
            [first, second, ..] if !self.logarithmic => (first, second - first),
            [first, second, ..] if self.high - self.low >= 0.7 => {
                (first.log10().floor(), (second / first).log10().max(1.0))
            }
            _ => return None,
        };
        let most_rows_per_gap = (gap * rows as f64 / (self.high - self.low)) as usize;
        // Data may reach most of the way from the middle of the outer rows to their edges.
        let ruler = (1..=most_rows_per_gap).rev().find_map(|rows_per_gap| {
            let row = gap / rows_per_gap as f64;
            let low = first + ((self.low - first) / row + 0.35).floor() * row;
            let high = low + row * (rows - 1) as f64;
            (high + 0.35 * row >= self.high).then_some(Self {
                low,
                high,
                ticks: Vec::new(),
                ..*self
            })
        })?;
        let row = |tick: f64| ruler.place(tick) * (rows - 1) as f64;
        ticks.retain(|&tick| (-1e-6..rows as f64 - 0.999).contains(&row(tick)));
        let crowded = rows > 4
            && ticks
                .windows(2)
                .any(|pair| row(pair[1]) - row(pair[0]) < 1.8);
        (ticks.len() >= 2 && !crowded).then_some(Self { ticks, ..ruler })
    }

    /// With this share of its length added at each end.
    pub fn padded(self, share: f64) -> Self {
        let room = share * (self.high - self.low);
        Self {
            low: self.low - room,
            high: self.high + room,
            ..self
        }
    }

    /// Where `value` lies, from 0 at the low end to 1 at the high one.
    pub fn place(&self, value: f64) -> f64 {
        (if self.logarithmic {
            value.max(1e-300).log10()
        } else {
            value
        } - self.low)
            / (self.high - self.low)
    }

    pub fn value(&self, place: f64) -> f64 {
        let value = self.low + place * (self.high - self.low);
        if self.logarithmic {
            10_f64.powf(value)
        } else {
            value
        }
    }

    pub fn label(tick: f64) -> String {
        trimmed(tick, 10)
    }
}

/// Multiples of 1, 2 or 5 times a power of ten: the finest that give no more than `most`, but at least two.
fn linear_ticks(low: f64, high: f64, most: usize) -> Vec<f64> {
    let power = 10_f64.powf(((high - low) / most as f64).log10().floor());
    let multiples = |step: f64| {
        let (first, last) = (
            (low / step - 1e-9).ceil() as i64,
            (high / step + 1e-9).floor() as i64,
        );
        (first..=last)
            .map(|n| n as f64 * step)
            .collect::<Vec<f64>>()
    };
    best(
        [0.5, 1.0, 2.0, 5.0, 10.0, 20.0].map(|factor| multiples(factor * power)),
        most,
    )
}

fn log_ticks(low: f64, high: f64, most: usize) -> Vec<f64> {
    if high - low < 0.7 {
        return linear_ticks(10_f64.powf(low), 10_f64.powf(high), most.min(4));
    }
    let ladder = |(factors, stride): (&[f64], i32)| {
        let powers = (low.floor() as i32..=high.ceil() as i32).filter(|power| power % stride == 0);
        let ticks = powers.flat_map(|power| {
            factors
                .iter()
                .map(move |factor| factor * 10_f64.powi(power))
        });
        ticks
            .filter(|tick| (low - 1e-9..=high + 1e-9).contains(&tick.log10()))
            .collect::<Vec<f64>>()
    };
    let within_decades = [([1.0, 2.0, 5.0].as_slice(), 1), (&[1.0, 3.0], 1)];
    let decades = [1, 2, 5, 10, 20, 50, 100, 200].map(|stride| ([1.0].as_slice(), stride));
    best(within_decades.into_iter().chain(decades).map(ladder), most)
}

/// From choices that run from fine to coarse.
fn best(choices: impl IntoIterator<Item = Vec<f64>>, most: usize) -> Vec<f64> {
    let mut best = Vec::new();
    for ticks in choices {
        if best.is_empty() || (best.len() > most && ticks.len() >= 2) {
            best = ticks;
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::Ruler;

    fn labels(low: f64, high: f64, logarithmic: bool, most: usize) -> String {
        Ruler::new(low, high, logarithmic, most)
            .ticks
            .into_iter()
            .map(Ruler::label)
            .collect::<Vec<_>>()
            .join(" ")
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

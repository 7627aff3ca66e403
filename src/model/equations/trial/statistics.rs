//! The statistics of a cohort, and 95% intervals for any arithmetic on them.
//!
//! Each statistic has its usual interval. Those of one formula are combined by the method of
//! variance estimates recovery (Zou and Donner 2008, Stat. Med. 27, 1693), which keeps an interval
//! as lopsided as its parts are.

use crate::model::equations::definition::Statistic;
use crate::numerics::statistics::{Z, correlation, mean, quantile, student, wilson_of_weighted};

/// One statistic, with the value of each patient. NaN stands for none.
pub struct Sampled {
    statistic: Statistic,
    values: Vec<f64>,
    pub estimate: f64,
}

impl Sampled {
    pub fn new(statistic: Statistic, mut values: Vec<f64>) -> Self {
        if statistic == Statistic::Share {
            for value in values.iter_mut().filter(|value| !value.is_nan()) {
                *value = f64::from(*value != 0.0);
            }
        }
        let mut known = known(&values);
        let estimate = match statistic {
            Statistic::Average | Statistic::Share => mean(&known),
            Statistic::Quantile(share) => quantile(&mut known, share),
        };
        Self {
            statistic,
            values,
            estimate,
        }
    }

    /// Each patient counts for `efficiency` of an independent one.
    fn interval(&self, efficiency: f64) -> [f64; 2] {
        let mut known = known(&self.values);
        let size = efficiency * known.len() as f64;
        match self.statistic {
            Statistic::Share => wilson_of_weighted(self.estimate * size, size),
            Statistic::Average => {
                let squares: f64 = known
                    .iter()
                    .map(|value| (value - self.estimate).powi(2))
                    .sum();
                let variance = squares / (known.len() as f64 - 1.0);
                let half_width = student(size - 1.0) * (variance / size).sqrt();
                [self.estimate - half_width, self.estimate + half_width]
            }
            // Between the order statistics that the binomial distribution puts around it.
            Statistic::Quantile(share) => {
                let reach = Z * (share * (1.0 - share) / size).sqrt() + 0.5 / size;
                [share - reach, share + reach].map(|end| quantile(&mut known, end.clamp(0.0, 1.0)))
            }
        }
    }

    /// For each patient, a number that rises as they pull the statistic up.
    fn influences(&self) -> Vec<f64> {
        let influence = |&value: &f64| match self.statistic {
            _ if value.is_nan() => 0.0,
            Statistic::Quantile(share) => f64::from(value > self.estimate) - (1.0 - share),
            Statistic::Average | Statistic::Share => value - self.estimate,
        };
        self.values.iter().map(influence).collect()
    }
}

fn known(values: &[f64]) -> Vec<f64> {
    values
        .iter()
        .copied()
        .filter(|value| !value.is_nan())
        .collect()
}

/// One for each value that `formulas` gives, from the values of the statistics.
pub fn intervals(
    statistics: &[Sampled],
    efficiency: f64,
    formulas: impl Fn(&[f64]) -> Vec<f64>,
) -> Vec<[f64; 2]> {
    let estimates: Vec<f64> = statistics.iter().map(|sampled| sampled.estimate).collect();
    let at_ends = |(place, sampled): (usize, &Sampled)| {
        sampled.interval(efficiency).map(|end| {
            let mut moved = estimates.clone();
            moved[place] = end;
            formulas(&moved)
        })
    };
    let at_ends: Vec<[Vec<f64>; 2]> = statistics.iter().enumerate().map(at_ends).collect();
    let interval = |(figure, &value): (usize, &f64)| {
        let mut parts = Vec::new();
        for (sampled, [low, high]) in statistics.iter().zip(&at_ends) {
            let changes = [low[figure] - value, high[figure] - value];
            if changes != [0.0; 2] {
                parts.push((sampled, changes));
            }
        }
        combined(value, &parts)
    };
    formulas(&estimates)
        .iter()
        .enumerate()
        .map(interval)
        .collect()
}

/// Each part has the changes in `value` that the two ends of its own interval make.
fn combined(value: f64, parts: &[(&Sampled, [f64; 2])]) -> [f64; 2] {
    let influences: Vec<Vec<f64>> = parts
        .iter()
        .map(|(sampled, _)| sampled.influences())
        .collect();
    [-1.0, 1.0].map(|side: f64| {
        // How far each part can move it to this side, with the sign of the end that does.
        let reach = |&(_, [low, high]): &(&Sampled, [f64; 2])| match (side * low, side * high) {
            (low, high) if low.is_nan() || high.is_nan() => f64::NAN,
            (low, high) if high >= low => high.max(0.0),
            (low, _) => -low.max(0.0),
        };
        let reaches: Vec<f64> = parts.iter().map(reach).collect();
        let mut square = 0.0;
        for i in 0..parts.len() {
            square += reaches[i] * reaches[i];
            for j in 0..i {
                square +=
                    2.0 * correlation(&influences[i], &influences[j]) * reaches[i] * reaches[j];
            }
        }
        value + side * square.abs().sqrt()
    })
}

#[cfg(test)]
mod tests {
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{RngExt, SeedableRng};

    use super::{Sampled, Statistic, intervals};

    #[test]
    fn intervals_cover_the_truth_nineteen_times_in_twenty() {
        const REPEATS: usize = 1500;
        // Of a uniform x: its mean, its 10th percentile, a share, and two sums that are correlated.
        let truths = [0.5, 0.1, 0.2, 0.5 - 0.2, 0.5 / 0.1];
        let formulas = |of: &[f64]| vec![of[0], of[1], of[2], of[0] - of[2], of[0] / of[1]];
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut covered = [0; 5];
        for _ in 0..REPEATS {
            let x: Vec<f64> = (0..400).map(|_| rng.random()).collect();
            let statistics = [
                Sampled::new(Statistic::Average, x.clone()),
                Sampled::new(Statistic::Quantile(0.1), x.clone()),
                Sampled::new(
                    Statistic::Share,
                    x.iter().map(|&x| f64::from(x > 0.8)).collect(),
                ),
            ];
            for (place, [low, high]) in intervals(&statistics, 1.0, formulas)
                .into_iter()
                .enumerate()
            {
                covered[place] += usize::from((low..=high).contains(&truths[place]));
            }
        }
        for count in covered {
            let share = count as f64 / REPEATS as f64;
            assert!((0.93..0.975).contains(&share), "{covered:?}");
        }
    }

    #[test]
    fn a_share_of_none_is_not_certain() {
        let none = [Sampled::new(Statistic::Share, vec![0.0; 100])];
        let [low, high] = intervals(&none, 1.0, |of| vec![100.0 * of[0]])[0];
        assert_eq!((low, format!("{high:.2}")), (0.0, "3.70".to_owned()));
    }
}

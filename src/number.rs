//! Numbers for people to read.

use std::ops::RangeInclusive;

/// Numbers from 0.001 to 99,999 are written out. Others get an exponent.
const PLAIN_EXPONENTS: RangeInclusive<i32> = -3..=4;
/// A file has an exponent only where it saves more than so many characters: 100000, but 1e6.
const EXPONENT_SAVING: usize = 3;
/// A relative change up to this would show as 0.0%.
const NO_CHANGE: f64 = 5e-4;
/// A relative change below this gets a decimal.
const SMALL_CHANGE: f64 = 0.1;
/// From this ratio up, a factor reads better than a percentage.
const LARGE_RATIO: f64 = 3.0;
/// Stands for a figure that has no value.
const NO_VALUE: &str = "-";

/// Three significant digits, with an exponent if the number is very large or small.
pub fn short(value: f64) -> String {
    significant(value, 3)
}

/// Like [`short`], with so many `digits`.
pub fn significant(value: f64, digits: usize) -> String {
    if value.is_nan() {
        return NO_VALUE.to_owned();
    }
    if value == 0.0 {
        return "0".to_owned();
    }
    let scientific = format!("{value:.*e}", digits - 1);
    // The exponent after rounding, so that 99.97 counts as 100.
    match exponent_of(&scientific) {
        Some(exponent) if PLAIN_EXPONENTS.contains(&exponent) => {
            let decimals = (digits as i32 - 1 - exponent).max(0) as usize;
            format!("{value:.decimals$}")
        }
        _ => scientific,
    }
}

/// Infinity and NaN have none.
fn exponent_of(scientific: &str) -> Option<i32> {
    let (_, exponent) = scientific.split_once('e')?;
    exponent.parse().ok()
}

/// Up to `digits` significant digits, without trailing zeros: 1e8, 2.5e10, 50.
pub fn trimmed(value: f64, digits: usize) -> String {
    let text = significant(value, digits);
    if !text.contains('.') {
        return text;
    }
    let mantissa_end = text.find('e').unwrap_or(text.len());
    let (mantissa, exponent) = text.split_at(mantissa_end);
    let mantissa = mantissa.trim_end_matches('0').trim_end_matches('.');
    format!("{mantissa}{exponent}")
}

/// A number as a person would write it in a file.
pub fn written(number: f64) -> String {
    let scientific = format!("{number:e}");
    let plain = number.to_string();
    if plain.len() > scientific.len() + EXPONENT_SAVING {
        scientific
    } else {
        plain
    }
}

/// `value` times `factor`, without the noise that turns 75 x 1.8 into 135.00000000000003.
pub fn converted(value: f64, factor: f64) -> f64 {
    if factor == 1.0 {
        return value;
    }
    let product = value * factor;
    format!("{product:.13e}").parse().unwrap_or(product)
}

/// A time without what converting between units has left in the last digits.
pub fn without_noise(time: f64) -> f64 {
    const PLACES: f64 = 1e8;
    (time * PLACES).round() / PLACES
}

pub fn percent(share: f64) -> String {
    format!("{}%", short(100.0 * share))
}

/// A probability that is estimated, and so never certain. It is rounded down, lest it seem enough.
pub fn chance(share: f64) -> String {
    match (100.0 * share + 1e-9).floor() {
        99.0.. if share > 0.99 => ">99%".to_owned(),
        ..1.0 => "<1%".to_owned(),
        whole => format!("{whole}%"),
    }
}

/// How `value` differs from `base`.
pub fn change(value: f64, base: f64) -> String {
    if !(value - base).is_finite() {
        return NO_VALUE.to_owned();
    }
    if (value - base).abs() <= NO_CHANGE * base.abs() {
        return "same".to_owned();
    }
    // A share of such a base would have the wrong sign, or none.
    if base <= 0.0 {
        let sign = if value > base { "+" } else { "" };
        return format!("{sign}{}", short(value - base));
    }
    let ratio = value / base;
    if ratio >= LARGE_RATIO {
        return format!("×{}", trimmed(ratio, 3));
    }
    let share = ratio - 1.0;
    if share.abs() < SMALL_CHANGE {
        format!("{:+.1}%", 100.0 * share)
    } else {
        format!("{:+.0}%", 100.0 * share)
    }
}

/// A count with its thousands apart.
pub fn grouped(count: u64) -> String {
    if count < 1000 {
        count.to_string()
    } else {
        format!("{},{:03}", grouped(count / 1000), count % 1000)
    }
}

/// A count with its noun.
pub fn counted(count: usize, noun: &str) -> String {
    let plural = if count == 1 { "" } else { "s" };
    format!("{} {noun}{plural}", grouped(count as u64))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_well() {
        assert_eq!(
            [1.0705e10, 99.97, 0.04304, 50.0, 0.0, 1234.5e-9].map(short),
            ["1.07e10", "100", "0.0430", "50.0", "0", "1.23e-6"]
        );
        assert_eq!(
            [1e8, 2.5e10, 50.0, 100.0, 0.25].map(|value| trimmed(value, 3)),
            ["1e8", "2.5e10", "50", "100", "0.25"]
        );
        assert_eq!(
            [
                change(1.05, 1.0),
                change(0.5, 1.0),
                change(29.0, 1.0),
                change(1.0, 1.0)
            ],
            ["+5.0%", "-50%", "×29", "same"]
        );
        assert_eq!(grouped(1_015_000), "1,015,000");
    }
}

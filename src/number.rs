//! Numbers for people to read.

/// Three significant digits, with an exponent if the number is very large or small.
pub fn short(value: f64) -> String {
    significant(value, 3)
}

pub fn significant(value: f64, digits: usize) -> String {
    if value == 0.0 {
        return "0".to_owned();
    }
    let scientific = format!("{value:.*e}", digits - 1);
    // The exponent after rounding, so that 99.97 counts as 100.
    match scientific
        .split_once('e')
        .and_then(|(_, exponent)| exponent.parse::<i32>().ok())
    {
        Some(exponent @ -3..=4) => {
            format!("{value:.*}", (digits as i32 - 1 - exponent).max(0) as usize)
        }
        _ => scientific,
    }
}

/// Up to `digits` significant digits, without trailing zeros: 1e8, 2.5e10, 50.
pub fn trimmed(value: f64, digits: usize) -> String {
    let text = significant(value, digits);
    let (mantissa, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    let mantissa = if mantissa.contains('.') {
        mantissa.trim_end_matches('0').trim_end_matches('.')
    } else {
        mantissa
    };
    format!("{mantissa}{exponent}")
}

/// A number as a person would write it in a file.
pub fn written(number: f64) -> String {
    let scientific = format!("{number:e}");
    let plain = number.to_string();
    if plain.len() > scientific.len() + 3 {
        scientific
    } else {
        plain
    }
}

pub fn percent(share: f64) -> String {
    format!("{}%", short(100.0 * share))
}

/// How `value` differs from `base`.
pub fn change(value: f64, base: f64) -> String {
    match value / base {
        _ if (value - base).abs() <= 5e-4 * base.abs() => "same".to_owned(),
        _ if base == 0.0 => format!("{}{}", if value > 0.0 { "+" } else { "" }, short(value)),
        ratio if ratio >= 3.0 => format!("×{}", trimmed(ratio, 3)),
        ratio if (ratio - 1.0).abs() < 0.1 => format!("{:+.1}%", 100.0 * (ratio - 1.0)),
        ratio => format!("{:+.0}%", 100.0 * (ratio - 1.0)),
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
    format!(
        "{} {noun}{}",
        grouped(count as u64),
        if count == 1 { "" } else { "s" }
    )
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

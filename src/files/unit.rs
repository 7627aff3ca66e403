//! Units of measurement as laboratories spell them, and the factors between them.

/// The powers of length, mass, amount of substance, time, activity and percent. A count has none.
type Dimension = [i32; 6];

const COUNT: Dimension = [0; 6];
const LENGTH: Dimension = [1, 0, 0, 0, 0, 0];
const AREA: Dimension = [2, 0, 0, 0, 0, 0];
const VOLUME: Dimension = [3, 0, 0, 0, 0, 0];
const MASS: Dimension = [0, 1, 0, 0, 0, 0];
const AMOUNT: Dimension = [0, 0, 1, 0, 0, 0];
const TIME: Dimension = [0, 0, 0, 1, 0, 0];
const ACTIVITY: Dimension = [0, 0, 0, 0, 1, 0];
const PERCENT: Dimension = [0, 0, 0, 0, 0, 1];

const DAYS_PER_YEAR: f64 = 365.25;
const DAYS_PER_MONTH: f64 = DAYS_PER_YEAR / 12.0;
/// No unit is written with more bytes.
const MAX_LENGTH: usize = 60;

const PREFIXES: [(&str, f64); 8] = [
    ("", 1.0),
    ("k", 1e3),
    ("d", 1e-1),
    ("c", 1e-2),
    ("m", 1e-3),
    ("u", 1e-6),
    ("n", 1e-9),
    ("p", 1e-12),
];

/// Those that take a prefix, with their size in metres, grams, moles and days.
const BASES: [(&str, Dimension, f64); 6] = [
    ("m", LENGTH, 1.0),
    ("l", VOLUME, 1e-3),
    ("g", MASS, 1.0),
    ("mol", AMOUNT, 1.0),
    ("iu", ACTIVITY, 1.0),
    ("u", ACTIVITY, 1.0),
];

const WORDS: &[(&[&str], Dimension, f64)] = &[
    (&["", "#", "count", "counts"], COUNT, 1.0),
    (&["k", "th", "thou", "thous", "thousand", "tsd"], COUNT, 1e3),
    (&["mio"], COUNT, 1e6),
    (&["gpt", "giga"], COUNT, 1e9),
    (&["in", "inch", "inches"], LENGTH, 0.0254),
    (&["ft", "feet"], LENGTH, 0.3048),
    (&["sqm"], AREA, 1.0),
    (&["cmm", "cumm"], VOLUME, 1e-9),
    (&["cc"], VOLUME, 1e-6),
    (&["lb", "lbs", "pound", "pounds"], MASS, 453.592_37),
    (&["kgs"], MASS, 1e3),
    (&["min"], TIME, 1.0 / 1440.0),
    (&["h", "hr", "hour", "hours"], TIME, 1.0 / 24.0),
    (&["d", "day", "days"], TIME, 1.0),
    (&["wk", "week", "weeks"], TIME, 7.0),
    (&["mo", "month", "months"], TIME, DAYS_PER_MONTH),
    (&["y", "yr", "yrs", "year", "years"], TIME, DAYS_PER_YEAR),
    (&["%", "pct", "percent"], PERCENT, 1.0),
];

#[derive(Clone, Copy)]
struct Unit {
    dimension: Dimension,
    size: f64,
}

/// What a value in the unit `from` is multiplied by to be in the unit `to`. None if they are not of
/// one kind, or if they differ and one is not known.
pub fn factor(from: &str, to: &str) -> Option<f64> {
    if plain(from) == plain(to) {
        return Some(1.0);
    }
    for from in readings(from) {
        if let Some(to) = readings(to).find(|to| to.dimension == from.dimension) {
            return Some(crate::number::converted(from.size, to.size.recip()));
        }
    }
    None
}

/// A bare number is no unit.
pub fn is_known(text: &str) -> bool {
    text.contains(|c: char| c.is_alphabetic() || c == '%') && parse(text).is_some()
}

pub fn is_percent(text: &str) -> bool {
    parse(text).is_some_and(|unit| unit.dimension == PERCENT)
}

/// Whether it is a time below a month. In a heading, `min` or `day` more likely mean something else.
pub fn is_short_time(text: &str) -> bool {
    parse(text).is_some_and(|unit| unit.dimension == TIME && unit.size < DAYS_PER_MONTH)
}

/// `G/L` is grams per litre, and for a blood count 10^9 per litre.
fn readings(text: &str) -> impl Iterator<Item = Unit> {
    let giga = parse("10^9/l").filter(|_| plain(text) == "g/l");
    parse(text).into_iter().chain(giga)
}

/// In lower case and ASCII, without spaces or the words for what is counted.
fn plain(text: &str) -> String {
    let text = text.trim().trim_end_matches('.');
    // Only its letter case tells millimolar from millimetres.
    let molar = text
        .strip_suffix('M')
        .filter(|prefix| ["m", "u", "µ", "μ", "n", "p"].contains(prefix));
    let mut text = match molar {
        Some(prefix) => format!("{prefix}mol/l"),
        None => format!(" {}", text.to_lowercase()),
    };
    let spellings = [
        (" per ", "/"),
        (" ", ""),
        ("\u{a0}", ""),
        ("cells", ""),
        ("cell", ""),
        ("micro", "u"),
        ("milli", "m"),
        ("centi", "c"),
        ("kilo", "k"),
        ("litres", "l"),
        ("litre", "l"),
        ("liter", "l"),
        ("metres", "m"),
        ("meters", "m"),
        ("grams", "g"),
        ("mcg", "ug"),
        ("mcl", "ul"),
        ("µ", "u"),
        ("μ", "u"),
        ("×", "x"),
        ("g%", "g/dl"),
        ("¹²", "^12"),
        ("²", "^2"),
        ("³", "^3"),
        ("⁶", "^6"),
        ("⁹", "^9"),
        ("**", "^"),
    ];
    for (spelling, plain) in spellings {
        text = text.replace(spelling, plain);
    }
    text
}

fn parse(text: &str) -> Option<Unit> {
    if text.len() > MAX_LENGTH {
        return None;
    }
    let text = plain(text);
    let mut terms = text.split('/');
    let mut unit = term(terms.next()?)?;
    for text in terms {
        let divisor = term(text).filter(|_| !text.is_empty())?;
        unit.size /= divisor.size;
        for (power, taken) in unit.dimension.iter_mut().zip(divisor.dimension) {
            *power -= taken;
        }
    }
    Some(unit)
}

/// A scale, a word and a power, each of which may be absent: `x10^9`, `100ml`, `mm^3`.
fn term(text: &str) -> Option<Unit> {
    let (scale, rest) = scale(text)?;
    let (name, power) = match rest.strip_suffix(['2', '3']) {
        Some(name) => (name.trim_end_matches('^'), rest[name.len()..].parse().ok()?),
        None => (rest, 1),
    };
    let unit = word(name)?;
    Some(Unit {
        dimension: unit.dimension.map(|exponent| exponent * power),
        size: scale * unit.size.powi(power),
    })
}

/// The number at the start of a term, and the rest.
fn scale(text: &str) -> Option<(f64, &str)> {
    let is_digit = |c: char| c.is_ascii_digit() || c == '.';
    let after_digits = |text: &str| text.find(|c| !is_digit(c)).unwrap_or(text.len());
    let unsigned = text.trim_start_matches(['x', '*']);
    for start in ["10^", "10*", "10e", "10(", "1e", "e"] {
        if let Some(rest) = unsigned
            .strip_prefix(start)
            .filter(|rest| rest.starts_with(is_digit))
        {
            let (exponent, rest) = rest.split_at(after_digits(rest));
            let scale = 10_f64.powi(exponent.parse::<u8>().ok()?.into());
            return Some((scale, rest.trim_start_matches(')')));
        }
    }
    let (digits, rest) = unsigned.split_at(after_digits(unsigned));
    let scale = match digits {
        "" => return Some((1.0, text)),
        // Powers of ten whose raised digit has been lost in copying.
        "103" => 1e3,
        "106" => 1e6,
        "109" => 1e9,
        "1" | "100" | "1000" | "1.73" => digits.parse().ok()?,
        _ => return None,
    };
    Some((scale, rest))
}

fn word(name: &str) -> Option<Unit> {
    if let Some(&(_, dimension, size)) = WORDS.iter().find(|(names, ..)| names.contains(&name)) {
        return Some(Unit { dimension, size });
    }
    BASES.iter().find_map(|&(base, dimension, size)| {
        let prefix = name.strip_suffix(base)?;
        let (_, scale) = PREFIXES.iter().find(|(known, _)| *known == prefix)?;
        Some(Unit {
            dimension,
            size: scale * size,
        })
    })
}

#[cfg(test)]
mod tests {
    use super::factor;

    #[test]
    fn counts_are_read_as_laboratories_spell_them() {
        let same = [
            "x10^9/L",
            "×10⁹/l",
            "10*9/L",
            "10E9/L",
            "109/L",
            "x10(9)/L",
            "G/L",
            "Gpt/l",
            "/nL",
            "K/µL",
            "10^3/uL",
            "10³ cells/mm³",
            "thou/mcL",
            "1000/uL",
        ];
        for spelling in same {
            assert_eq!(factor(spelling, "10^9/L"), Some(1.0), "{spelling}");
        }
        for spelling in [
            "cells/uL",
            "/mm3",
            "per microlitre",
            "1/µl",
            "/cumm",
            "10^6/L",
        ] {
            assert_eq!(factor(spelling, "10^9/L"), Some(1e-3), "{spelling}");
        }
    }

    #[test]
    fn lengths_masses_and_concentrations_convert_within_their_kind_only() {
        let cases = [
            ("cm", "mm", Some(10.0)),
            ("in", "cm", Some(2.54)),
            ("lb", "kg", Some(0.453_592_37)),
            ("g/dL", "g/L", Some(10.0)),
            ("mg/100 mL", "g/L", Some(0.01)),
            ("ng/mL", "mg/L", Some(1e-3)),
            ("nM", "umol/L", Some(1e-3)),
            ("months", "days", Some(30.4375)),
            ("MG per m²", "mg/m2", Some(1.0)),
            ("score", "Score", Some(1.0)),
            ("%", "10^9/L", None),
            ("g/dL", "10^9/L", None),
            ("umol/L", "mg/L", None),
            ("mM", "mm", None),
            ("cm3", "mm", None),
            ("x40 mm", "mm", None),
            ("mg", "mg/m2", None),
        ];
        for (from, to, expected) in cases {
            assert_eq!(factor(from, to), expected, "{from} to {to}");
        }
    }
}

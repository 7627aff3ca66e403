//! A figure: one number that sums up what a regimen does.

use serde_json::{Map, Value};

use crate::files::capitalized;
use crate::number::{change, percent, short, trimmed};

/// Keeps the logarithm of a figure finite.
const LEAST_POSITIVE: f64 = 1e-200;

/// A figure's place in its model's description.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct FigureId(pub usize);

#[derive(Clone, Debug)]
pub struct Figure {
    /// Its name in files: `tumor_cells`.
    pub key: String,
    /// Its name in a sentence: `tumor left`.
    pub label: String,
    /// Its name at the head of a row: `Tumor left`.
    pub heading: String,
    /// Its name where room is short: `tumor`.
    pub word: String,
    pub unit: String,
    pub sense: Sense,
    /// Whether it spans orders of magnitude, and so is compared and drawn on a log scale.
    pub logarithmic: bool,
    /// What it is also shown as a share of.
    pub whole: Option<Whole>,
    /// Its unit as a percentage of a constant whole: `% of day 0`.
    pub percent_unit: &'static str,
    /// Whether it comes from a solver and varies smoothly with that solver's error. A sum of doses
    /// does not, nor does the day of the lower of two equal troughs.
    pub approximate: bool,
    /// Whether it sums up a cohort, and so is an estimate. Otherwise it is the typical patient's.
    pub is_statistic: bool,
    /// Where it stands in a saved outcome.
    pub place: Place,
}

/// Which way is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    Minimize,
    Maximize,
}

#[derive(Clone, Copy, Debug)]
pub enum Whole {
    Constant(f64),
    Figure(FigureId),
}

/// Where a value stands in a JSON object.
#[derive(Clone, Debug)]
pub enum Place {
    Key(String),
    /// In tables within tables, by these keys.
    Within(Vec<String>),
    /// As true if it is not zero.
    Flag(String),
    /// At this index of a list.
    Item(String, usize),
    /// It is not saved.
    Nowhere,
}

impl Figure {
    /// An approximate figure to be minimized, which is saved under its key.
    pub fn new(key: &str, label: &str, unit: &str) -> Self {
        Self {
            key: key.to_owned(),
            label: label.to_owned(),
            heading: capitalized(label),
            word: label.to_owned(),
            unit: unit.to_owned(),
            sense: Sense::Minimize,
            logarithmic: false,
            whole: None,
            percent_unit: "%",
            approximate: true,
            is_statistic: false,
            place: Place::Key(key.to_owned()),
        }
    }

    /// A value on the scale on which it is compared, where less is better.
    pub fn badness(&self, value: f64) -> f64 {
        // Unlike `max`, `clamp` keeps a NaN.
        let scaled = if self.logarithmic {
            value.clamp(LEAST_POSITIVE, f64::INFINITY).ln()
        } else {
            value
        };
        self.sense.signed(scaled)
    }

    /// The value whose [`Figure::badness`] this is.
    pub fn value(&self, badness: f64) -> f64 {
        let scaled = self.sense.signed(badness);
        if self.logarithmic {
            scaled.exp()
        } else {
            scaled
        }
    }

    pub fn derivative_of_badness(&self, value: f64) -> f64 {
        let derivative = if self.logarithmic {
            1.0 / value.max(LEAST_POSITIVE)
        } else {
            1.0
        };
        self.sense.signed(derivative)
    }

    /// What it is read as a percentage of, if that is the same for every regimen.
    pub fn constant_whole(&self) -> Option<f64> {
        match self.whole {
            Some(Whole::Constant(whole)) if whole > 0.0 => Some(whole),
            _ => None,
        }
    }

    /// The same, if it is a reserve: something of which enough must be left.
    pub fn full_reserve(&self) -> Option<f64> {
        self.constant_whole()
            .filter(|_| self.sense == Sense::Maximize)
    }

    /// A value without its unit: `3.39%`, or `50.9`.
    pub fn brief(&self, value: f64) -> String {
        match self.constant_whole() {
            Some(whole) => percent(value / whole),
            None => short(value),
        }
    }

    /// The same to so many digits, without trailing zeros.
    pub fn rounded(&self, value: f64, digits: usize) -> String {
        match self.constant_whole() {
            Some(whole) => format!("{}%", trimmed(100.0 * value / whole, digits)),
            None => trimmed(value, digits),
        }
    }

    /// A value as it is most easily read: `3.39%`, or `50.9 mm`.
    pub fn shown(&self, value: f64) -> String {
        if self.constant_whole().is_some() || self.unit.is_empty() {
            return self.brief(value);
        }
        format!("{} {}", self.brief(value), self.unit)
    }

    /// Whether it is a share of patients.
    pub fn is_share(&self) -> bool {
        self.is_statistic && self.constant_whole().is_some()
    }

    /// How `value` differs from `base`. Shares differ by points, since a percentage of a percentage
    /// would be misread.
    pub fn change(&self, value: f64, base: f64) -> String {
        if self.is_share() && value != base {
            return format!("{:+.1} pt", 100.0 * (value - base));
        }
        change(value, base)
    }

    /// Its label with the unit that it is shown in, for an axis.
    pub fn caption(&self) -> String {
        match self.constant_whole() {
            Some(_) => format!("{}, {}", self.label, self.percent_unit),
            None if self.unit.is_empty() => self.label.clone(),
            None => format!("{}, {}", self.label, self.unit),
        }
    }
}

impl Sense {
    /// Times 1 if less is better, and otherwise times -1.
    pub fn signed(self, value: f64) -> f64 {
        match self {
            Self::Minimize => value,
            Self::Maximize => -value,
        }
    }

    /// The word for the best value.
    pub fn superlative(self) -> &'static str {
        match self {
            Self::Minimize => "least",
            Self::Maximize => "most",
        }
    }
}

impl Place {
    pub fn within(keys: &[&str]) -> Self {
        Self::Within(keys.iter().map(|&key| key.to_owned()).collect())
    }

    /// Puts a value into `object`. The items of a list must come in order.
    pub fn write(&self, object: &mut Map<String, Value>, value: Value) {
        match self {
            Self::Key(key) => {
                object.insert(key.clone(), value);
            }
            Self::Within(keys) => {
                let outermost = object.entry(&keys[0]).or_insert(Value::Null);
                *keys[1..]
                    .iter()
                    .fold(outermost, |table, key| &mut table[key]) = value;
            }
            Self::Flag(key) => {
                object.insert(key.clone(), (value != 0.0).into());
            }
            Self::Item(key, _) => {
                let list = object.entry(key).or_insert(Value::Array(Vec::new()));
                if let Value::Array(items) = list {
                    items.push(value);
                }
            }
            Self::Nowhere => {}
        }
    }

    /// The number at this place of `object`, if there is one.
    pub fn read(&self, object: &Value) -> Option<f64> {
        match self {
            Self::Key(key) => object[key].as_f64(),
            Self::Within(keys) => keys.iter().fold(object, |table, key| &table[key]).as_f64(),
            Self::Flag(key) => object[key].as_bool().map(f64::from),
            Self::Item(key, index) => object[key][index].as_f64(),
            Self::Nowhere => None,
        }
    }
}

//! Units of time, as models and tables spell them.

const DAYS_PER_YEAR: f64 = 365.25;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TimeUnit {
    /// In the singular, the full name first.
    spellings: &'static [&'static str],
    pub per_day: f64,
}

const UNITS: &[TimeUnit] = &[
    TimeUnit {
        spellings: &["second", "sec", "s"],
        per_day: 86_400.0,
    },
    TimeUnit {
        spellings: &["minute", "min"],
        per_day: 1440.0,
    },
    TimeUnit {
        spellings: &["hour", "hr", "h"],
        per_day: 24.0,
    },
    TimeUnit::DAY,
    TimeUnit {
        spellings: &["week", "wk", "w"],
        per_day: 1.0 / 7.0,
    },
    TimeUnit {
        spellings: &["month", "mo"],
        per_day: 12.0 / DAYS_PER_YEAR,
    },
    TimeUnit {
        spellings: &["year", "yr", "y"],
        per_day: 1.0 / DAYS_PER_YEAR,
    },
];

impl TimeUnit {
    pub const DAY: Self = Self {
        spellings: &["day", "d"],
        per_day: 1.0,
    };

    pub fn named(spelling: &str) -> Option<Self> {
        let plain = spelling.trim().trim_end_matches('.').to_lowercase();
        let singular = plain.strip_suffix('s').filter(|rest| rest.len() > 1);
        let singular = singular.unwrap_or(&plain);
        UNITS
            .iter()
            .copied()
            .find(|unit| unit.spellings.contains(&singular))
    }

    /// The unit of which so many make a day.
    pub fn with_per_day(per_day: f64) -> Option<Self> {
        UNITS.iter().copied().find(|unit| unit.per_day == per_day)
    }

    pub fn plural(self) -> String {
        format!("{}s", self.spellings[0])
    }
}

//! Dates as people and spreadsheets spell them.
//!
//! A spelling is taken apart into three fields and a time of day. Which field is which may be open,
//! as in 03/04/2025, and is then for the caller to settle.

use chrono::{NaiveDate, TimeDelta};

const SECONDS_PER_DAY: f64 = 86_400.0;
/// A spreadsheet that has lost a cell's format shows the days since 30 December 1899. These are
/// those of 1954 to 2119.
const SERIALS: std::ops::Range<f64> = 20_000.0..80_000.0;
/// A year of two digits below this is of the present century.
const PIVOT_YEAR: u32 = 70;

/// How the names of each month begin in English, German, French, Spanish, Italian and Dutch.
const MONTHS: [&[&str]; 12] = [
    &["jan", "jän", "ene", "gen"],
    &["feb", "fév", "fev"],
    &["mar", "mär", "mrz", "maa", "mrt"],
    &["apr", "avr", "abr"],
    &["may", "mai", "mag", "mei"],
    &["jun", "juin", "giu"],
    &["jul", "juil", "lug"],
    &["aug", "aoû", "aou", "ago"],
    &["sep", "set"],
    &["oct", "okt", "ott"],
    &["nov"],
    &["dec", "dez", "déc", "dic"],
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moment {
    pub date: NaiveDate,
    /// The share of that day that has passed.
    pub clock: f64,
}

/// Of the fields of a date that does not show it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    DayMonthYear,
    MonthDayYear,
    YearMonthDay,
}

impl Order {
    pub const ALL: [Self; 3] = [Self::DayMonthYear, Self::MonthDayYear, Self::YearMonthDay];

    /// The order of a pattern such as `dd/mm/yyyy` or `TT.MM.JJJJ`.
    pub fn of_pattern(pattern: &str) -> Option<Self> {
        let pattern = pattern.to_lowercase();
        let letters: Vec<char> = pattern.chars().filter(|c| c.is_alphabetic()).collect();
        match letters[..] {
            ['y', ..] | ['j', 'j', 'j', ..] | ['a', 'a', ..] => Some(Self::YearMonthDay),
            ['m', 'm' | 'd', ..] => Some(Self::MonthDayYear),
            ['d' | 't' | 'j' | 'g', 'd' | 't' | 'j' | 'g' | 'm', ..] => Some(Self::DayMonthYear),
            _ => None,
        }
    }
}

impl Moment {
    pub fn days_since(self, earlier: Self) -> f64 {
        (self.date - earlier.date).num_days() as f64 + (self.clock - earlier.clock)
    }
}

pub fn from_iso(text: &str) -> Option<NaiveDate> {
    text.parse().ok()
}

/// `days` are whole, and may be negative.
pub fn after(date: NaiveDate, days: f64) -> Option<NaiveDate> {
    date.checked_add_signed(TimeDelta::try_days(days as i64)?)
}

/// `order` counts only where the spelling leaves it open.
pub fn read(cell: &str, order: Order) -> Option<Moment> {
    if let Some(moment) = from_serial(cell) {
        return Some(moment);
    }
    let cell = cell.to_lowercase();
    let (date, time) = cell.split_at(start_of_clock(&cell));
    let date = Fields::of(date)?.date(order)?;
    let clock = if time.is_empty() { 0.0 } else { clock(time)? };
    Some(Moment { date, clock })
}

fn from_serial(cell: &str) -> Option<Moment> {
    let serial: f64 = cell.replace(',', ".").parse().ok()?;
    if !SERIALS.contains(&serial) {
        return None;
    }
    Some(Moment {
        date: after(NaiveDate::from_ymd_opt(1899, 12, 30)?, serial.floor())?,
        clock: serial.fract(),
    })
}

/// The digits before the first colon begin a time of day, unless they end the date, as in SAS's
/// `03MAR2025:14:30`.
fn start_of_clock(cell: &str) -> usize {
    let Some(colon) = cell.find(':') else {
        return cell.len();
    };
    let hour = cell[..colon]
        .trim_end_matches(|c: char| c.is_ascii_digit())
        .len();
    if colon - hour > 2 { colon + 1 } else { hour }
}

/// A time of day such as `14:30`, `2:30 PM` or `14:30:00Z`, as a share of the day. Zones are not
/// told apart.
pub fn clock(text: &str) -> Option<f64> {
    let text = text.trim().to_lowercase();
    let end = text.find(|c: char| !c.is_ascii_digit() && !":.".contains(c));
    let (digits, rest) = text.split_at(end.unwrap_or(text.len()));
    let parts = digits.split(':').map(|part| part.parse().ok());
    let (mut hour, minute, second) = match parts.collect::<Option<Vec<f64>>>()?[..] {
        [hour, minute] => (hour, minute, 0.0),
        [hour, minute, second] => (hour, minute, second),
        _ => return None,
    };
    match rest.replace(['.', ' ', '\u{202f}'], "").as_str() {
        "am" => hour %= 12.0,
        "pm" => hour = hour % 12.0 + 12.0,
        _ => {}
    }
    let seconds = 3600.0 * hour + 60.0 * minute + second;
    (hour < 24.0 && minute < 60.0 && second < 61.0).then_some(seconds / SECONDS_PER_DAY)
}

/// A time as NONMEM takes `hh:mm`, with any number of hours, in days.
pub fn elapsed(text: &str) -> Option<f64> {
    let (hours, rest) = text.split_once(':')?;
    let hours: u32 = hours.trim().parse().ok()?;
    let past_midnight = clock(&format!("{}:{rest}", hours % 24))?;
    Some(f64::from(hours / 24) + past_midnight)
}

/// That many days as `hh:mm`.
pub fn as_elapsed(days: f64) -> String {
    let minutes = (days * 1440.0).round() as u64;
    format!("{:02}:{:02}", minutes / 60, minutes % 60)
}

struct Fields<'a> {
    /// Each run of digits.
    numbers: Vec<&'a str>,
    /// If it is named.
    month: Option<u32>,
}

impl<'a> Fields<'a> {
    /// Other words, such as a weekday or the `rd` of `3rd`, say nothing more.
    fn of(text: &'a str) -> Option<Self> {
        let runs = text.split(|c: char| !c.is_ascii_digit());
        let mut numbers: Vec<&str> = runs.filter(|run| !run.is_empty()).collect();
        if let [compact] = numbers[..] {
            numbers = vec![compact.get(..4)?, compact.get(4..6)?, compact.get(6..)?];
        }
        // The last, since `mardi` and `martes` come before it.
        let mut words = text.split(|c: char| !c.is_alphabetic()).rev();
        let month = words.find_map(month_named).filter(|_| numbers.len() == 2);
        Some(Self { numbers, month })
    }

    fn date(&self, order: Order) -> Option<NaiveDate> {
        let is_year = |digits: &str| digits.len() == 4;
        let number = |digits: &str| digits.parse::<u32>().ok();
        let (year, month, day) = match (&self.numbers[..], self.month) {
            (&[year, day], Some(month)) if is_year(year) => (year, month, day),
            (&[day, year], Some(month)) => (year, month, day),
            (&[year, month, day], None) if is_year(year) => (year, number(month)?, day),
            (&[first, second, third], None) => match order {
                Order::DayMonthYear => (third, number(second)?, first),
                Order::MonthDayYear => (third, number(first)?, second),
                Order::YearMonthDay => (first, number(second)?, third),
            },
            _ => return None,
        };
        let year = match (year.len(), number(year)?) {
            (4, year) => year,
            (2, year) if year < PIVOT_YEAR => 2000 + year,
            (2, year) => 1900 + year,
            _ => return None,
        };
        NaiveDate::from_ymd_opt(year as i32, month, number(day)?)
    }
}

fn month_named(word: &str) -> Option<u32> {
    let is_it = |starts: &&[&str]| starts.iter().any(|start| word.starts_with(start));
    Some(MONTHS.iter().position(is_it)? as u32 + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_day_has_many_spellings() {
        let spellings = [
            "2025-03-04",
            "2025/3/4",
            "20250304",
            "04.03.2025",
            "4.3.25",
            "4 March 2025",
            "Tue, March 4th, 2025",
            "mardi 4 mars 2025",
            "04-Mar-25",
            "04MAR2025:00:00:00",
            "4. März 2025",
            "2025年3月4日",
            "45720",
            "2025-03-04T00:00:00Z",
            "4/3/2025 12:00 AM",
        ];
        for spelling in spellings {
            let moment = read(spelling, Order::DayMonthYear).expect(spelling);
            assert_eq!(moment.date.to_string(), "2025-03-04", "{spelling}");
            assert_eq!(moment.clock, 0.0, "{spelling}");
        }
    }

    #[test]
    fn a_time_of_day_counts_and_nonsense_is_no_date() {
        let evening = read("3/4/2025 6:00 pm", Order::MonthDayYear).unwrap();
        let start = read("2025-03-01", Order::MonthDayYear).unwrap();
        assert_eq!(evening.days_since(start), 3.75);
        for nonsense in ["2025-02-30", "4 March", "21", "2025-03-04 25:00", "é:"] {
            assert_eq!(read(nonsense, Order::DayMonthYear), None, "{nonsense}");
        }
    }
}

//! Columns that are not read, but whose headings say that they bear on the doses.
//!
//! Such a column is refused unless every dose has a value in it that changes nothing.

use super::columns::Columns;
use crate::files::sheet::{Sheet, SheetRow};
use crate::files::{InputError, TimeUnit};

/// One way in which a column could change the doses.
struct Concern {
    /// A heading with one of these words raises it.
    words: &'static [&'static str],
    /// Values that change nothing, in lower case. The empty one stands for any missing value.
    harmless: &'static [&'static str],
    fix: &'static str,
}

const REPEAT: &str = "repeat doses with ADDL and II, or give each its own row";
const LEAVE_OUT: &str = "keep only the doses that are given, or mark the others in a C column";

const CONCERNS: &[Concern] = &[
    Concern {
        words: &[
            "times",
            "doses",
            "ndoses",
            "cycles",
            "count",
            "quantity",
            "qty",
            "administrations",
        ],
        harmless: &["", "1", "once"],
        fix: REPEAT,
    },
    Concern {
        words: &[
            "every",
            "frequency",
            "freq",
            "repeat",
            "repeats",
            "repeated",
            "repetitions",
            "reps",
            "interval",
            "tau",
            "until",
            "through",
            "end",
            "stop",
            "days",
            "daily",
            "weekly",
            "addl",
            "adl",
            "additional",
            "ii",
            "ss",
            "steady",
        ],
        harmless: &["", "0", "no", "none", "false", "once", "single"],
        fix: REPEAT,
    },
    Concern {
        words: &[
            "infusion", "tinf", "dur", "duration", "rate", "hour", "hours", "minutes", "bolus",
        ],
        harmless: &[""],
        fix: "state an infusion as RATE or DUR, and a dose's time in the one column for it",
    },
    Concern {
        words: &["route", "adm"],
        harmless: &[
            "",
            "1",
            "iv",
            "i.v.",
            "intravenous",
            "infusion",
            "iv infusion",
        ],
        fix: "every dose is infused, so give the amount that reaches the blood",
    },
    Concern {
        words: &[
            "skip",
            "skipped",
            "held",
            "hold",
            "withheld",
            "omit",
            "omitted",
            "missed",
            "cancelled",
            "canceled",
            "exclude",
            "excluded",
            "excl",
            "ignore",
            "ignored",
            "left",
            "flag",
        ],
        harmless: &["", "0", "n", "no", "false"],
        fix: LEAVE_OUT,
    },
    Concern {
        words: &[
            "given",
            "administered",
            "taken",
            "include",
            "included",
            "status",
            "evid",
        ],
        harmless: &[
            "1",
            "y",
            "yes",
            "true",
            "x",
            "ok",
            "given",
            "done",
            "completed",
            "planned",
        ],
        fix: LEAVE_OUT,
    },
    Concern {
        words: &[
            "factor",
            "multiplier",
            "scale",
            "fraction",
            "bioavailability",
            "f1",
        ],
        harmless: &["", "1"],
        fix: "put the amount that is given in the amount's column",
    },
    Concern {
        words: &["percent", "pct", "intensity"],
        harmless: &["", "100", "100%"],
        fix: "put the amount that is given in the amount's column",
    },
    Concern {
        words: &[
            "reduction",
            "reduced",
            "delay",
            "delayed",
            "lag",
            "tlag",
            "alag",
            "alag1",
            "actual",
        ],
        harmless: &["", "0", "0%", "n", "no", "none", "false"],
        fix: "put the time and amount that are given in their own columns",
    },
    Concern {
        words: &["unit", "units", "uom", "timeu", "amtu"],
        harmless: &["", "d", "day", "days"],
        fix: "state a unit in brackets after its column's heading",
    },
];

/// NONMEM counts TIME from the date in such a column.
const DATE: Concern = Concern {
    words: &["date", "dat1", "dat2", "dat3"],
    harmless: &[""],
    fix: "count TIME from the start of treatment",
};

/// Words that covariates have too, as `heart_rate` and `ecog_status` do. They raise a concern only
/// at the start of a heading, or beside one of `ABOUT_DOSES`.
const COMMON: &[&str] = &[
    "count", "status", "rate", "unit", "units", "days", "fraction", "factor", "percent", "pct",
    "scale", "flag", "ii", "left",
];
const ABOUT_DOSES: &[&str] = &[
    "dose",
    "dosing",
    "amount",
    "amt",
    "drug",
    "time",
    "inf",
    "cycle",
    "treatment",
    "n",
    "num",
    "number",
    "for",
];

impl Concern {
    fn is_raised_by(&self, heading: &str) -> bool {
        let words: Vec<&str> = heading.split('_').collect();
        let about_doses = words.iter().any(|word| ABOUT_DOSES.contains(word));
        let counts = |word: &&str| about_doses || *word == words[0] || !COMMON.contains(word);
        words
            .iter()
            .any(|word| self.words.contains(word) && counts(word))
    }

    fn allows(&self, row: &SheetRow, column: usize) -> bool {
        let cell = if row.is_missing(column) {
            ""
        } else {
            row.cell(column)
        };
        // A column of whole numbers with gaps is often saved as 1.0.
        let cell = cell.strip_suffix(".0").unwrap_or(cell);
        self.harmless.contains(&cell.to_lowercase().as_str())
    }
}

/// Refuses the first cell among `dose_rows` that is not read and could change its dose.
pub fn check(
    sheet: &Sheet,
    columns: &Columns,
    dose_rows: &[&SheetRow],
    unit: TimeUnit,
) -> Result<(), InputError> {
    check_headings(sheet, dose_rows)?;
    if !columns.is_schedule {
        check_concerns(sheet, &[DATE], dose_rows)?;
    }
    check_cycles(
        sheet,
        columns.time,
        columns.drug.or(columns.compartment),
        dose_rows,
    )?;
    check_second_time(sheet, columns, dose_rows, unit)
}

/// The part of that which serves any table of doses.
pub fn check_headings(sheet: &Sheet, dose_rows: &[&SheetRow]) -> Result<(), InputError> {
    check_concerns(sheet, CONCERNS, dose_rows)
}

fn check_concerns(
    sheet: &Sheet,
    concerns: &[Concern],
    dose_rows: &[&SheetRow],
) -> Result<(), InputError> {
    for (index, column) in sheet
        .columns
        .iter()
        .enumerate()
        .filter(|(_, column)| !column.known)
    {
        let Some(concern) = concerns
            .iter()
            .find(|concern| concern.is_raised_by(&column.name))
        else {
            continue;
        };
        if dose_rows.iter().all(|row| row.is_missing(index)) {
            continue;
        }
        if let Some(row) = dose_rows.iter().find(|row| !concern.allows(row, index)) {
            let cell = row.cell(index);
            let value = if cell.is_empty() {
                "an empty cell".to_owned()
            } else {
                format!("`{cell}`")
            };
            let problem = format!(
                "{value} could change the dose, but this column is not read; {}, then remove or \
                 rename it",
                concern.fix
            );
            return Err(sheet.error(row, index, problem));
        }
    }
    Ok(())
}

/// Refuses times that start again in each cycle or week, as in "cycle 2, day 1". Each of the drugs
/// in the column `drug` may count its own.
pub fn check_cycles(
    sheet: &Sheet,
    time: usize,
    drug: Option<usize>,
    rows: &[&SheetRow],
) -> Result<(), InputError> {
    let mut periods = ["cycle", "week", "month"]
        .iter()
        .filter_map(|name| sheet.column(name));
    periods.try_for_each(|period| check_period(sheet, time, drug, period, rows))
}

fn check_period(
    sheet: &Sheet,
    time: usize,
    drug: Option<usize>,
    period: usize,
    dose_rows: &[&SheetRow],
) -> Result<(), InputError> {
    struct Placed<'a> {
        row: &'a SheetRow,
        drug: String,
        period: u32,
        time: f64,
    }
    let mut doses = Vec::new();
    for &row in dose_rows {
        let label = row
            .cell(period)
            .trim_start_matches(|c: char| !c.is_ascii_digit());
        let Ok(period) = label.parse() else { continue };
        let Ok(time) = sheet.number(row, time) else {
            continue;
        };
        let drug = drug.map_or("", |column| row.cell(column));
        doses.push(Placed {
            row,
            drug: drug.to_lowercase(),
            period,
            time,
        });
    }
    doses.sort_by(|a, b| {
        a.drug
            .cmp(&b.drug)
            .then(a.period.cmp(&b.period))
            .then(a.time.total_cmp(&b.time))
    });
    for (earlier, later) in doses.iter().zip(doses.iter().skip(1)) {
        if later.drug == earlier.drug && later.period > earlier.period && later.time <= earlier.time
        {
            let problem = format!(
                "is not after line {}, though in a later {}; count it from the start of treatment",
                earlier.row.line, sheet.columns[period].name
            );
            return Err(sheet.error(later.row, time, problem));
        }
    }
    Ok(())
}

/// With both `time` and `day`, one may be the time within the other, unless they say the same.
fn check_second_time(
    sheet: &Sheet,
    columns: &Columns,
    dose_rows: &[&SheetRow],
    unit: TimeUnit,
) -> Result<(), InputError> {
    let Some(second) = columns.second_time else {
        return Ok(());
    };
    for row in dose_rows.iter().filter(|row| !row.is_missing(second)) {
        let time = sheet.number(row, columns.time)?;
        let day = (time / unit.per_day).floor();
        // Study days often count from 1.
        let agrees = |other: f64| other == day || other == day + 1.0;
        if !sheet.number(row, second).is_ok_and(agrees) {
            let problem = format!(
                "`{}` is another time than the {time} in `{}`; give a dose's time in one column",
                row.cell(second),
                sheet.columns[columns.time].name
            );
            return Err(sheet.error(row, second, problem));
        }
    }
    Ok(())
}

//! Sheets in the shapes that people save, and in those that must be refused.

use super::{Layout, Sheet};
use crate::files::InputError;

fn sheet(text: &str) -> Result<Sheet, InputError> {
    let layout = Layout {
        columns: &["day", "drug", "amount"],
        hint: "day, amount",
        respell: None,
        max_rows: 20,
    };
    let mut sheet = Sheet::parse(text, &layout)?;
    sheet.require_days(sheet.column("day").as_slice())?;
    sheet.drop_summaries(None);
    Ok(sheet)
}

fn amounts(text: &str) -> Result<Vec<f64>, String> {
    let read = || {
        let sheet = sheet(text)?;
        let column = sheet.column("amount").unwrap();
        sheet
            .rows
            .iter()
            .map(|row| sheet.number(row, column))
            .collect::<Result<_, _>>()
    };
    read().map_err(|error| error.to_string())
}

#[test]
fn a_file_that_shows_its_decimal_mark_is_read_by_it() {
    for text in [
        "day,amount\n0,12.5\n1,1.234\n2,\"1,234\"",
        "Plan, by day\n\nnote;Amount (mg);DAY\nx;12,5;0\n;;\ny;1,234;1\nz;1.234;2",
        "sep=\t\nday\tamount\n0\t1,25E+01\n1\t1,2340\n2\t1\u{a0}234",
    ] {
        assert_eq!(amounts(text), Ok(vec![12.5, 1.234, 1234.0]), "{text}");
    }
    assert_eq!(amounts("day,amount\n0,1.234"), Ok(vec![1.234]));
}

#[test]
fn what_could_be_read_in_two_ways_is_refused_with_its_line() {
    for (text, message) in [
        (
            "day;amount\n\n\n0;1.234",
            "line 4, amount: `1.234` could be 1234 or 1.234",
        ),
        (
            "day,amount\n0,\"1,234\"",
            "line 2, amount: `1,234` could be",
        ),
        (
            "day,amount\n0,12,5",
            "line 2: has more cells than the header",
        ),
        ("day,amount\n0,12.5 mg", "`12.5 mg` is not a number"),
        ("day,amount,Amount\n0,1,2", "is a column twice"),
        ("0,50", "has no header row"),
        ("0,50\nday,amount\n1,5", "line 1: looks like data"),
        (
            "day,amount,note\n0,1,\"first\n1,500,x",
            "line 2: opens a quote",
        ),
        ("day,amount\n# a,\"b\n1,500", "line 2: opens a quote"),
        (
            "day,amount\n0,5\n# 21,5",
            "line 3, day: has a `#` before a number",
        ),
        ("day amount note\n0 5", "line 2: does not line up"),
        (
            "day,drug,amount\n,cisplatin,mg\n1,cisplatin,5",
            "line 2, amount: `mg` is not a number",
        ),
    ] {
        let error = amounts(text).unwrap_err();
        assert!(error.contains(message), "{text}: {error}");
    }
}

#[test]
fn time_is_in_days_or_refused() {
    for unit in [
        "yr",
        "mo",
        "sec",
        "weeks",
        "h",
        "a",
        "Wochen",
        "fortnights",
        "7 d",
        "from 1",
    ] {
        let error = amounts(&format!("day ({unit}),amount\n1,5")).unwrap_err();
        assert!(
            error.contains(&format!("line 1, day: `{unit}` is not in days")),
            "{error}"
        );
    }
    for unit in ["mg/h", "mg per wk", "1/a", "mg·yr-1"] {
        let error = amounts(&format!("day,amount\nd,{unit}\n1,5")).unwrap_err();
        assert!(
            error.contains(&format!("line 2, amount: `{unit}` is not in days")),
            "{error}"
        );
    }
    for unit in ["d", "Days", "days since first dose", "from 0"] {
        assert_eq!(
            amounts(&format!("day [{unit}],amount (mg/m2)\n1,5")),
            Ok(vec![5.0])
        );
    }
}

#[test]
fn comments_units_and_spaces_leave_the_data_whole() {
    for text in [
        "cycle,day,amount\n# 1,0,30\n# second cycle, reduced\n#2,21,20",
        "day,drug,amount\n(days),-,mg/mL\n0,a,30\n21,a,20",
        "```csv\nday,amount\n-,-\n0,30\n21,20\n```",
        "day amount (mg / mL)\n0 30\n# cycle two\n21\t20",
        "# day drug amount\n0 \"drug c\" 30\n21 a 20",
        "day  drug    amount  my note\n---  ------  ------  -------\nd            mg/mL\n  \
         0  drug c      30\n 21  a           20  cut back",
        "TABLE NO.  1\n DAY         AMOUNT\n  0.0000E+00  3.0000E+01\n  2.1000E+01  2.0000E+01",
    ] {
        assert_eq!(amounts(text), Ok(vec![30.0, 20.0]), "{text}");
    }
}

#[test]
fn summaries_are_told_from_patients_with_like_names() {
    for (text, kept) in [
        (
            "id,amount\n1,1\n2,2\nMean,3\nStd. Dev.,4\n25%,5\nmax,6",
            vec![1.0, 2.0],
        ),
        ("id,amount\nP1,1\nSD01,2\nS.D.,3", vec![1.0, 2.0]),
        ("id,amount\nAnn,1\nMax,2\nSD,3", vec![1.0, 2.0, 3.0]),
        (
            "id,amount\nSD,1\nAnn,2\nGeometric mean,3\nSD,4",
            vec![1.0, 2.0],
        ),
        (
            "id,response,amount\n1,SD,1\n2,PR,2\n,Total,3",
            vec![1.0, 2.0],
        ),
    ] {
        assert_eq!(amounts(text), Ok(kept), "{text}");
    }
}

//! Event tables as pharmacometricians write them.

use super::{folder, measurements, reading};
use crate::support::list;

#[test]
fn a_flagged_value_is_below_its_lloq_whatever_dv_says() {
    let (record, _) = reading(&folder(), "docetaxel --data blq.csv");
    let observations = list(&record["observations"]);
    assert_eq!(observations.len(), 3);
    for entry in &observations[1..] {
        assert_eq!(entry["value"], 0.2);
        assert_eq!(entry["censored"], "below");
    }
}

#[test]
fn clock_times_and_missing_codes_read_like_plain_numbers() {
    let folder = folder();
    let tables = [
        "TIME,AMT,DV,DVID,ALB\n8.5,135,.,.,40\n200.25,.,0.6,1,.",
        "TIME,AMT,DV,DVID,ALB\n8:30,135,-99,-99,40\n100:00,-99,-99,2,-99\n200:15,-99,0.6,1,-99",
        "DATE,TIME,AMT,DV,DVID,ALB\n2026-01-05,08:30,135,.,.,40\n2026-01-13,08:15,.,0.6,1,.",
    ];
    let records = tables.map(|table| {
        folder.write("table.csv", table);
        reading(&folder, "docetaxel --data table.csv").0
    });
    for record in &records[1..] {
        assert_eq!(measurements(record), measurements(&records[0]));
        assert_eq!(record["doses"], records[0]["doses"]);
        assert_eq!(record["covariates"], records[0]["covariates"]);
    }
    assert_eq!(records[2]["date"], "2026-01-05");
}

#[test]
fn what_cannot_be_is_refused_with_its_cause() {
    let folder = folder();
    folder.write(
        "counts.csv",
        "TIME,AMT,DV,DVID\n0,135,.,.\n192,.,0.6,1\n168,.,0.9,1",
    );
    folder.write(
        "rate.csv",
        "TIME,AMT,RATE,DV,DVID\n0,135,-2,.,.\n192,.,.,0.6,1",
    );
    folder.write(
        "no-limit.csv",
        "TIME,AMT,DV,DVID,BLQ\n0,135,.,.,0\n192,.,.,1,1",
    );
    let cases = [
        (
            "time-runs-back.csv",
            "line 5, time: runs back to 0 from 504",
        ),
        ("counts.csv", "line 4, time: runs back to 168 from 192"),
        ("rate.csv", "has no dur(central)"),
        ("no-limit.csv", "give that limit here, or under LLOQ"),
    ];
    for (data, part) in cases {
        folder.refuses(&format!("fit docetaxel {data}"), &[data, part]);
    }
}

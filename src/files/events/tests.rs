//! What the reader makes of event tables, before any model has a say.

use super::{Compartment, EventTable, Infusion, Subject};
use crate::files::Notes;

fn subject(text: &str, id: Option<&str>) -> Result<Subject, String> {
    let mut notes = Notes::new();
    let table = EventTable::parse(text, &[], &mut notes).map_err(|error| error.to_string())?;
    table
        .subject(id, &mut notes)
        .map_err(|error| error.to_string())
}

/// The time and amount of each dose.
fn doses(text: &str) -> Vec<(f64, f64)> {
    subject(text, None)
        .unwrap()
        .doses
        .iter()
        .map(|dose| (dose.time, dose.amount))
        .collect()
}

#[test]
fn doses_are_told_from_observations_however_the_table_marks_them() {
    for text in [
        "ID,TIME,AMT,EVID\n1,0,30,1\n1,7,.,0\n1,9,0,2\n1,21.5,20,1",
        "#ID,TIME,AMT,DV,MDV\n1,0,30,.,1\n1,7,NA,4.1,0\n1,21.5,20,.,1",
        "# ID TIME AMT CONC\n1 0 30 .\n1 7 0 4.1\n1 21.5 20 .",
        "\"\",\"ID\",\"TIME\",\"AMT\",\"EVID\"\n\
         \"1\",5,0,30,101\n\"2\",5,7,0,0\n\"3\",5,21.5,20,101",
        "C,TIME,AMT,EVID\n.,0,30,1\nC,3,99,4\nC wrong vial\n,7,.,0\n0,21.5,20,1",
    ] {
        assert_eq!(doses(text), [(0.0, 30.0), (21.5, 20.0)], "{text}");
        assert_eq!(
            subject(text, None)
                .unwrap()
                .observations
                .iter()
                .map(|observation| observation.time)
                .collect::<Vec<_>>(),
            [7.0]
        );
    }
}

#[test]
fn additional_doses_follow_their_row() {
    let text = "TIME,AMT,ADDL,II\n1,50,2,0.5\n0,20,0,7\n9,10,.,.";
    assert_eq!(
        doses(text),
        [
            (1.0, 50.0),
            (1.5, 50.0),
            (2.0, 50.0),
            (0.0, 20.0),
            (9.0, 10.0)
        ]
    );
}

#[test]
fn compartments_and_infusions_are_kept_as_written() {
    let text = "TIME,AMT,EVID,CMT,RATE,DUR\n0,8,1,central,4,.\n1,8,1,2,0,3\n2,8,301,.,.,.\n\
                3,8,1,0,-1,.\n4,8,109901,.,-2,.";
    let doses = subject(text, None).unwrap().doses;
    let read: Vec<_> = doses
        .into_iter()
        .map(|dose| (dose.compartment, dose.infusion))
        .collect();
    let expected = [
        (
            Some(Compartment::Name("central".to_owned())),
            Infusion::Rate(4.0),
        ),
        (Some(Compartment::Number(2)), Infusion::Duration(3.0)),
        (Some(Compartment::Number(3)), Infusion::Bolus),
        (None, Infusion::ModelledRate),
        (Some(Compartment::Number(199)), Infusion::ModelledDuration),
    ];
    assert_eq!(read, expected);
}

#[test]
fn a_subject_is_chosen_by_its_id_and_the_others_do_not_matter() {
    let text = "ID TIME AMT SS\n1.0000E+00 0 30 1\n2.0000E+00 4 20 0";
    assert_eq!(subject(text, Some("2")).unwrap().doses[0].time, 4.0);
    assert!(
        subject(text, None)
            .unwrap_err()
            .contains("has 2 subjects (1, 2); choose one with --id")
    );
    assert!(
        subject(text, Some("3"))
            .unwrap_err()
            .contains("no subject `3`")
    );
    let merged = "patient,TIME,AMT\nA,0,30\n,7,30\nB,0,20";
    assert!(
        subject(merged, Some("A"))
            .unwrap_err()
            .contains("line 3, patient: is empty")
    );
}

#[test]
fn what_cannot_be_honoured_is_refused_by_name() {
    for (headings, cells, message) in [
        ("SS,II", "1,0", "ss: steady state needs"),
        ("SS,II", "4,7", "ss: is 4"),
        ("EVID", "3", "in a row that is no dose"),
        ("EVID", "5", "evid: 5 is a replacement"),
        ("EVID", "6", "evid: 6 is a multiplication"),
        ("EVID", "7", "evid: 7 is a phantom dose"),
        ("EVID", "110", "classic code for steady state"),
        (
            "EVID",
            "10101",
            "classic code for the start or end of an infusion",
        ),
        ("EVID", "0", "amt: is 30 in a row that is no dose"),
        (
            "EVID,CMT",
            "101,2",
            "cmt: is 2, but EVID names compartment 1",
        ),
        (
            "EVID,CMT",
            "2,-depot",
            "cmt: `-depot` turns a compartment off",
        ),
        ("MDV", "0", "mdv: is 0 as for an observation"),
        ("ADDL", "2", "addl: is 2, which needs an II"),
        ("ADDL,II", "1.5,1", "addl: is 1.5"),
        ("ADDL,II", "1e12,1", "limit of 100000 doses"),
        ("II", "7", "ii: does not say how many"),
        ("RATE,DUR", "30,2", "dur: is 2, but AMT / RATE is 1"),
        ("RATE", "-3", "rate: is -3"),
        ("C", "x", "c: `x` is no known mark"),
        ("DAY", "21", "day: `21` is another time"),
        (
            "DATE",
            "2025-03-03",
            "date: `2025-03-03` could change the dose",
        ),
        ("times", "6", "times: `6` could change the dose"),
        ("Every (days)", "21", "every: `21` could change the dose"),
        (
            "infusion_hours",
            "3",
            "infusion_hours: `3` could change the dose",
        ),
        (
            "Dose status",
            "held",
            "dose_status: `held` could change the dose",
        ),
        ("route", "PO", "route: `PO` could change the dose"),
        ("unit", "mg/h", "unit: `mg/h` is not in days"),
    ] {
        let error = subject(&format!("TIME,AMT,{headings}\n0,30,{cells}"), None).unwrap_err();
        assert!(
            error.starts_with("line 2") && error.contains(message),
            "{headings}: {error}"
        );
    }
    let mixed = subject("TIME,AMT,unit\n0,30,mg\n1,1,g", None).unwrap_err();
    assert!(
        mixed.contains("line 3, unit: is `g`, but `mg` on line 2"),
        "{mixed}"
    );
}

#[test]
fn columns_that_change_nothing_are_let_through() {
    let text = "TIME,AMT,SS,DAY,times,every,route,given,heart_rate,ecog_status,WT,unit\n\
                7,30,0,8,1,,IV,yes,72,2,70,mg";
    assert_eq!(doses(text), [(7.0, 30.0)]);
}

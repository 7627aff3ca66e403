//! Data as people save them, and changes that lose nothing.

use super::{DataFile, Item, Visit};
use crate::files::{InputError, Notes};
use crate::model::Censoring;
use crate::scenario::{Record, Scenario};

const CLEAN: &str = "date,docetaxel,anc,tumor\n\
                     2025-03-03,100,4.5,80\n\
                     2025-03-10,,<0.1,\n\
                     2025-03-24,75,3.25,\n";
const EVENTS: &str = "ID,TIME,EVID,AMT,RATE,CMT,DV,MDV,CENS\n\
                      7,0,0,.,.,anc,4.5,0,0\n\
                      7,0,1,180,180,central,.,1,0\n\
                      7,0,0,.,.,tumor,80,0,0\n\
                      7,168,0,.,.,blood,0.1,0,1\n\
                      7,200,0,.,.,anc,9,1,0\n\
                      8,0,0,.,.,anc,5,0,0\n";

fn docetaxel() -> Scenario {
    Scenario::load("docetaxel").unwrap()
}

fn file(text: &str) -> DataFile {
    DataFile {
        path: "data.csv".into(),
        text: text.to_owned(),
        ..DataFile::default()
    }
}

fn read(text: &str, id: Option<&str>) -> Result<Record, InputError> {
    let mut notes = Notes::new();
    file(text)
        .parse(&docetaxel(), &mut notes)?
        .record(id, &mut notes)
}

/// Without the lines, which differ from one spelling to the next.
fn contents(text: &str) -> Record {
    let mut record = read(text, None).unwrap_or_else(|error| panic!("{error}\n{text}"));
    record.doses.iter_mut().for_each(|dose| dose.line = 0);
    record
        .observations
        .iter_mut()
        .for_each(|observation| observation.line = 0);
    record
}

#[test]
fn a_sheet_gives_its_doses_and_counts_from_its_first_date() {
    let record = contents(CLEAN);
    let doses: Vec<_> = record
        .doses
        .iter()
        .map(|dose| (dose.day, dose.amount))
        .collect();
    assert_eq!(doses, [(0.0, 100.0), (21.0, 75.0)]);
    let censored = &record.observations[2];
    assert_eq!((censored.day, censored.value), (7.0, 0.1));
    assert_eq!(censored.censored, Some(Censoring::Below));
    assert_eq!(record.now, 21.0);
}

#[test]
fn sheets_as_clinics_type_them_read_like_the_clean_one() {
    let typed = [
        "Datum;Docetaxel [mg/m²];ANC (10^9/L);Tumour (mm);Notes\n\
         24.03.2025;75;3,25;;dose reduced\n03.03.2025;100;4,5;80;\n10.03.2025;held;< 0,1;n.d.;fever\n",
        "Ward 3\nDATE,Dose,Neutrophils,Tumor size\n,mg/m2,10^9/L,mm\n\
         3/3/25,100 mg/m2,4.5,80\n3/10/25,0,<0.1,-\n3/24/25,75,3.25,\nSeen by the registrar,,,\n",
        "date,cycle,day,drug,amount,anc,tumor\n3 Mar 2025,1,1,Docetaxel,100,4.5,80\n\
         10 Mar 2025,1,8,,,<0.1,\n24 Mar 2025,2,1,docetaxel,75,3.25,\n",
    ];
    for text in typed {
        assert_eq!(contents(text), contents(CLEAN), "{text}");
    }
}

#[test]
fn what_cannot_be_read_safely_is_refused_with_its_row_and_the_fix() {
    let cases = [
        (
            "date,anc\n03/03/2025,4\n03/04/2025,1",
            "line 3, date: `03/04/2025` could be 2025-04-03 or 2025-03-04",
        ),
        (
            "day,anc,carboplatin\n0,4,\n7,1,400",
            "line 3, carboplatin: `400` looks like a dose",
        ),
        (
            "day,anc,other (mg/kg)\n0,4,3",
            "line 2, other: `3` looks like a dose",
        ),
        ("day,anc,docetaxl\n0,4,75", "did you mean `docetaxel`?"),
        (
            "day,anc\n0,4\n7,0",
            "line 3, anc: is 0, which the log-normal error",
        ),
        (
            "day,docetaxel (mg),anc\n0,180,4",
            "line 2, docetaxel: is in `mg`",
        ),
        (
            "day,docetaxel\n0,75\n0,75",
            "line 3, docetaxel: is given at the same time on line 2",
        ),
        (
            "cycle,day,docetaxel\n1,1,75\n2,1,60",
            "count it from the start",
        ),
        ("day,docetaxel,given\n0,75,no", "could change the dose"),
        ("day,anc\n,4", "line 2, day: is empty"),
        (
            "TIME,AMT,DV\n0,.,4",
            "line 2: does not say what is measured",
        ),
    ];
    for (text, part) in cases {
        let message = read(text, None).unwrap_err().to_string();
        assert!(
            message.starts_with("data.csv") && message.contains(part),
            "{message}"
        );
    }
}

#[test]
fn an_event_table_names_its_outputs_and_orders_its_rows() {
    let record = read(EVENTS, Some("7")).unwrap();
    let observed = record.observations.iter();
    let seen: Vec<_> = observed
        .map(|observation| {
            (
                observation.output.as_str(),
                observation.follows_dose,
                observation.censored,
            )
        })
        .collect();
    let below = Some(Censoring::Below);
    assert_eq!(
        seen,
        [
            ("anc", false, None),
            ("tumor", true, None),
            ("anc", false, below)
        ]
    );
    assert!(record.doses[0].in_model_unit);
    assert!(read(EVENTS, None).unwrap_err().to_string().contains("--id"));
}

#[test]
fn a_covariate_counts_where_it_changes() {
    let record = contents("day,anc,Alb (g/L),age (years)\n0,4,41,60\n7,2,41,\n14,3,35,60");
    let values: Vec<_> = record
        .covariates
        .iter()
        .map(|covariate| (covariate.name.as_str(), covariate.day, covariate.value))
        .collect();
    assert_eq!(values.len(), 3);
    assert_eq!(values[2], ("ALB", 14.0, 35.0));
}

#[test]
fn changing_a_sheet_loses_no_column_and_no_row() {
    let text = "Ward 3\ndate;docetaxel;anc;note\n03.03.2025;100;4,5;\"a;\nb\"\n\n24.03.2025;;3;x\nEnd of list;;;";
    let scenario = docetaxel();
    let visit = |day: f64, item: Item, typed: &str| Visit {
        day,
        entries: vec![(item, typed.to_owned())],
    };
    let mut data = file(text);
    for visit in [
        visit(7.0, Item::Output(0), "<0.1"),
        visit(21.0, Item::Drug(0), "62.5"),
    ] {
        data = data
            .parse(&scenario, &mut Notes::new())
            .unwrap()
            .with_visit(None, &visit)
            .unwrap();
    }
    let expected = text
        .replace("b\"\n", "b\"\n2025-03-10;;<0,1;\n")
        .replace(";;3;", ";62,5;3;");
    assert_eq!(data.text, expected);

    let reader = data.parse(&scenario, &mut Notes::new()).unwrap();
    let toggled = reader.with_toggled(3, Item::Output(0)).unwrap();
    assert!(
        toggled
            .text
            .contains("note;left_out\n03.03.2025;100;4,5;\"a;\nb\";anc\n")
    );
    let record = contents(&toggled.text);
    assert!(record.observations[0].left_out && !record.doses[0].left_out);
}

#[test]
fn a_visit_goes_into_an_event_table_in_the_models_units() {
    let scenario = docetaxel();
    let visit = Visit {
        day: 21.0,
        entries: vec![
            (Item::Output(1), "70".to_owned()),
            (Item::Drug(0), "75".to_owned()),
        ],
    };
    let data = file(EVENTS);
    let revised = data
        .parse(&scenario, &mut Notes::new())
        .unwrap()
        .with_visit(Some("7"), &visit)
        .unwrap();
    let rows = "7,504,0,.,.,tumor,70,0,.\n7,504,1,135,135,1,.,1,.\n8,";
    assert_eq!(revised.text, EVENTS.replace("\n8,", &format!("\n{rows}")));
}

#[test]
fn a_count_is_typed_in_the_scenarios_unit_and_saved_in_the_sheets() {
    let scenario = docetaxel();
    let visit = Visit {
        day: 7.0,
        entries: vec![(Item::Output(0), "<0.25".to_owned())],
    };
    let cases = [
        ("day,ANC (/uL)\n0,4400\n", "7,<250\n"),
        (
            "day,test,value,unit\n0,ANC,4400,/uL\n",
            "7,anc,<0.25,10^9/L\n",
        ),
    ];
    for (text, row) in cases {
        let data = file(text);
        let reader = data.parse(&scenario, &mut Notes::new()).unwrap();
        let revised = reader.with_visit(None, &visit).unwrap();
        assert_eq!(revised.text, format!("{text}{row}"));
        assert_eq!(contents(&revised.text).observations[1].value, 0.25);
    }
}

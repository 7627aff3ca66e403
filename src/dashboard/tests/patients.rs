//! Typing a patient's data, and saving them.

use std::fs;
use std::path::PathBuf;

use tempfile::TempDir;

use super::Rig;
use crate::dashboard::state::State;
use crate::files::Notes;
use crate::planning::Options;
use crate::scenario::{Scenario, Timing};
use crate::store::data::{DataFile, Planning};

const SCENARIO: &str = r#"
format = 2
time_unit = "day"
model_text = """
ini({ eta_k ~ 0.2; eta_v ~ 0.1; error <- 0.2 })
model({ d/dt(x) <- -0.3 * exp(eta_k) * x; conc <- x / exp(eta_v); conc ~ lnorm(error) })
"""
treatment.last_day = 30
drugs = [{ name = "agent", dose = { min = 0, max = 20, step = 1 }, days = [0, 14, 28] }]
objectives.exposure = { maximize = "integral(conc)" }
limits.peak = "highest(conc) <= 10"
optimizer = { population = 20, iterations = 2 }
"#;
const SHEET: &str = "id,day,agent,conc,note\nA,0,10,,first\nA,1,,7,\nB,0,10,,\nB,1,,3,\n";

/// A finished dashboard on [`SHEET`], and where that is.
fn desk() -> (Rig, PathBuf, TempDir) {
    desk_of(SCENARIO, SHEET)
}

fn desk_of(scenario: &str, sheet: &str) -> (Rig, PathBuf, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ward.csv");
    fs::write(&path, sheet).unwrap();
    let mut notes = Notes::new();
    let planning = Planning {
        file: DataFile::read(&path, None, &mut notes).unwrap(),
        id: None,
        until: None,
        timing: Timing::default(),
    };
    let scenario = Scenario::from_toml(scenario).unwrap();
    let mut state = State::for_data(&scenario, Options::default(), planning, &mut notes).unwrap();
    state.inputs = notes.inputs;
    let mut rig = Rig::of(state);
    rig.finish();
    (rig, path, folder)
}

fn strongest_next_dose(rig: &mut Rig) -> f64 {
    rig.finish().keys("a").regimen().doses[0].amount
}

#[test]
fn the_plan_follows_a_count_that_is_typed_and_then_left_out() {
    let (mut rig, ..) = desk();
    rig.shows("Next dose");
    rig.shows("likely to keep the limits");
    let before = strongest_next_dose(&mut rig);
    rig.keys("⏎2↓12⏎");
    assert!(strongest_next_dose(&mut rig) < before);
    rig.shows("not saved");
    rig.keys("q").shows("data are not saved");
    rig.keys("⎋k");
    assert_eq!(strongest_next_dose(&mut rig), before);
    rig.shows(" out");
}

#[test]
fn a_count_that_cannot_be_keeps_the_form_open() {
    let (mut rig, ..) = desk();
    rig.keys("⏎↓0⏎").shows("log-normal");
    assert!(!rig.state.patients.unwrap().has_changes());
}

#[test]
fn keys_move_between_patients_and_change_the_delay() {
    let (mut rig, ..) = desk();
    let first = strongest_next_dose(&mut rig);
    rig.keys("]");
    assert!(strongest_next_dose(&mut rig) > first);
    rig.shows("Patient B");
    rig.keys(">>").finish().shows("on day 16");
}

#[test]
fn the_sheet_is_saved_whole_unless_it_has_changed_meanwhile() {
    let (mut rig, path, _folder) = desk();
    rig.keys("⏎3↓4⏎").finish().keys("w⏎y");
    let saved = SHEET.replace("B,0", "A,3,,4,\nB,0");
    assert_eq!(fs::read_to_string(&path).unwrap(), saved);

    fs::write(&path, SHEET).unwrap();
    rig.keys("kw⏎").shows("has changed since it was read");
}

#[test]
fn a_saved_run_opens_with_its_patient_at_every_size() {
    let (rig, ..) = desk();
    let mut opened = Rig::opened(&rig.saved());
    assert_eq!(opened.regimen(), rig.regimen());
    opened.shows("Patient A");
    for view in "1234567890i".chars() {
        opened.keys(&view.to_string());
        for (width, height) in [(60, 20), (80, 24), (200, 60)] {
            assert!(!opened.screen(width, height).contains("NaN"));
        }
    }
    opened.keys("k").shows("These data are fixed");
}

#[test]
fn a_hold_and_the_warnings_stand_by_the_dose_in_every_view() {
    let scenario = SCENARIO.replace("highest(conc) <= 10", "before_doses(conc) <= 2");
    let (mut rig, ..) = desk_of(
        &scenario,
        "day,agent,conc,weight\n0,10,,70\n1,,7,\n14,,3,\n",
    );
    for view in "i1234567890".chars() {
        rig.keys(&view.to_string());
        for (width, height) in [(60, 20), (80, 24), (160, 48)] {
            let screen = rig.screen(width, height);
            for part in ["Hold: conc was 3 on day 14", "Next dose", "Not read"] {
                assert!(screen.contains(part), "no `{part}` in\n{screen}");
            }
        }
    }
    rig.keys("W").shows("--ignore weight");
    assert!(rig.regimen().doses.iter().all(|dose| dose.day >= 21));
}

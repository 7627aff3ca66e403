//! The Setup view and restrictions, on a model from a file.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::Rig;
use crate::scenario::Scenario;

const SMALL: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/tests/data/format-2/scenario.toml"
);

/// Types `text` in place of a setting's value.
fn set(rig: &mut Rig, section: &str, name: &str, text: &str) {
    let mut settings = rig.state.settings().into_iter();
    let row = settings.position(|setting| setting.section == section && setting.name == name);
    rig.keys("0").state.setup_row = row.unwrap();
    rig.keys("⏎");
    let clear_field = KeyEvent::new(KeyCode::Char('u'), KeyModifiers::CONTROL);
    rig.state.press(clear_field);
    rig.keys(text).keys("⏎");
}

fn value(rig: &Rig, name: &str) -> String {
    let mut settings = rig.state.settings().into_iter();
    settings.find(|setting| setting.name == name).unwrap().value
}

#[test]
fn a_parameter_is_changed_and_reset_and_a_covariate_cannot_be_emptied() {
    let mut rig = Rig::finished(SMALL);
    rig.keys("0").shows("Elimination (1/h)");
    set(&mut rig, "patient", "K", "0.02");
    assert_eq!([value(&rig, "K"), value(&rig, "k")], ["0.02", "0.0005"]);
    rig.shows("0.02  (was 0.01)");
    set(&mut rig, "patient", "K", "");
    rig.shows("as in the run on screen");
    set(&mut rig, "patient", "WT", "");
    rig.shows("patient.WT: is missing");
}

#[test]
fn formulas_are_changed_as_text_and_the_saved_scenario_has_them() {
    let mut rig = Rig::finished(SMALL);
    let shown = value(&rig, "AUC");
    assert_eq!(
        shown,
        r#"minimize = "24 * integral(conc)", unit = "mg h/L""#
    );
    set(&mut rig, "objectives", "AUC", &shown.replace("24", "48"));
    set(&mut rig, "limits", "peak", "highest(conc) <= 9");
    set(&mut rig, "figures", "trough", "");
    set(&mut rig, "drug", "repeat", "every_hours = 12, times = 2");

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("saved.toml");
    rig.keys(&format!("w{}⏎", path.display()));
    let saved = Scenario::load(path).unwrap();
    let tree = saved.tree();
    assert_eq!(tree["objectives"]["AUC"]["minimize"], "48 * integral(conc)");
    assert_eq!(tree["limits"]["peak"], "highest(conc) <= 9");
    assert!(tree["figures"].is_null());
    assert_eq!(saved.drugs()[0].repeat.times, 2);
}

#[test]
fn a_restriction_becomes_a_bound_and_survives_being_saved() {
    let mut rig = Rig::finished(SMALL);
    rig.keys("r1000⏎G").finish();
    assert_eq!(rig.state.scenario.tree()["bounds"]["AUC"], 1000.0);
    let front = rig.state.run().unwrap().front;
    assert!(!front.is_empty());
    assert!(front.iter().all(|it| it.outcome.get("AUC") <= Some(1000.0)));
    let saved = rig.saved();
    assert_eq!(Rig::opened(&saved).saved(), saved);
}

//! Pasting, `AltGr`, leaving, and opening another scenario.

use std::fs;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::rig::Rig;
use crate::dashboard::dialogs::scenario_list::Chooser;
use crate::dashboard::state::Dialog;

const SMALL: &str = "optimizer.iterations = 10";

#[test]
fn pasted_text_goes_into_a_prompt_or_nowhere() {
    let mut rig = Rig::finished(SMALL);
    let before = rig.regimen();
    rig.state.paste("aq");
    rig.serve();
    assert!(!rig.has_quit);
    assert_eq!(rig.regimen(), before);

    rig.keys("4⏎").state.paste("\r\n 12.\u{1b}5\r\nq\r\n");
    assert!(rig.state.dialog.is_some());
    assert_eq!(rig.keys("⏎").regimen().doses[0].amount, 12.5);
}

#[test]
fn alt_gr_types_a_bracket_but_control_with_a_letter_is_no_letter() {
    let alt_gr = KeyModifiers::CONTROL | KeyModifiers::ALT;
    let mut rig = Rig::finished(SMALL);
    for key in ['q', '['] {
        rig.state.press(KeyEvent::new(KeyCode::Char(key), alt_gr));
    }
    rig.serve();
    assert!(rig.state.playback.is_behind());
    assert!(!rig.has_quit);
}

#[test]
fn quitting_asks_only_about_what_is_in_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).display().to_string();
    assert!(Rig::finished(SMALL).keys("a→q").has_quit);

    let mut rig = Rig::finished(SMALL);
    rig.keys("mpb4kq").shows("The edit is not saved");
    rig.shows("1 pin would be lost");
    assert!(!rig.keys("⏎⎋").has_quit);

    rig.keys(&format!("qe{}⏎q", path("edit.json")))
        .shows("1 pin would be lost");
    assert!(!rig.roomy_screen().contains("The edit is not saved"));
    assert!(rig.keys(&format!("s{}⏎q", path("run.json"))).has_quit);
    assert!(Rig::opened(&rig.saved()).keys("q").has_quit);
    assert!(Rig::finished(SMALL).keys("pqy").has_quit);
}

#[test]
fn the_list_has_the_folders_scenarios_and_opens_one() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    write("a.toml", "marrow.flor = 1");
    write("b.toml", "name = 'Mine'\noptimizer.iterations = 2");
    write("c.toml", "[package]\nname = 'another program'");
    let mut rig = Rig::finished(SMALL);
    rig.keys("p").state.dialog = Some(Dialog::Choose(Chooser::new(folder.path())));
    rig.shows("docetaxel --data example");
    assert!(!rig.roomy_screen().contains("another program"));

    rig.keys("⏎").shows("floor");
    rig.keys("↓⏎").shows("1 pin would be lost");
    rig.keys("y").finish().shows("tamossa  Mine");
    assert!(rig.state.pins.is_empty());
    assert!(rig.state.watch().is_some());
}

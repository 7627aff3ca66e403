//! Writing files, and opening them again.

use std::fs;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::rig::Rig;
use crate::dashboard::state::State;
use crate::files::Notes;
use crate::planning::{Options, optimize};
use crate::scenario::Scenario;
use crate::store::read;

#[test]
fn exporting_asks_before_it_overwrites_and_a_failure_loses_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("new/regimen.json");
    let mut rig = Rig::finished("default");
    rig.keys(&format!("4ke{}⏎", path.display()));
    rig.shows("cannot write");

    fs::create_dir(folder.path().join("new")).unwrap();
    fs::write(&path, "precious").unwrap();
    rig.keys("⏎").shows("Overwrite it?");
    rig.keys("⏎");
    assert_eq!(fs::read_to_string(&path).unwrap(), "precious");

    rig.keys("⏎y").shows("Wrote");
    let file = read::regimen(&path, None, None, &mut Notes::new()).unwrap();
    assert!(file.origin.edited);
    assert_eq!(file.regimen, rig.regimen());
}

#[test]
fn a_saved_run_opens_whole() {
    let mut rig = Rig::finished("cost");
    rig.keys("n").finish().keys("mpr20⏎b→4k1");
    let saved = rig.saved();
    let opened = Rig::opened(&saved);
    assert_eq!(opened.saved(), saved);
    assert_eq!(opened.screen(160, 48), rig.screen(160, 48));
}

#[test]
fn the_scenarios_own_floor_comes_back_after_saving_a_run_with_another() {
    let mut rig = Rig::finished("optimizer.iterations = 10");
    rig.keys("r30%⏎G").finish();
    let mut opened = Rig::opened(&rig.saved());
    assert_eq!(opened.floor(), 3e8);

    let clear_field = KeyEvent::new(KeyCode::Char('u'), KeyModifiers::CONTROL);
    opened.keys("r");
    opened.state.press(clear_field);
    assert_eq!(opened.keys("⏎G").floor(), 1e8);
}

#[test]
fn a_saved_scenario_repeats_the_run_on_screen_and_no_input_is_written_over() {
    let folder = tempfile::tempdir().unwrap();
    let input = folder.path().join("input.toml");
    let output = folder.path().join("output.toml");
    fs::write(&input, "precious").unwrap();
    let options = Options {
        seed: Some(7),
        evaluations: Some(500),
        ..Options::default()
    };
    let mut rig = Rig::of(State::new(Scenario::default(), options));
    rig.state.inputs.add(&input);
    rig.keys("n").finish();

    rig.keys(&format!("0w{}⏎", input.display()));
    rig.shows("an input file");

    rig.keys(&format!("⎋w{}⏎", output.display()));
    let saved = Scenario::load(output).unwrap();
    let again = optimize(&saved, &Options::default()).unwrap();
    assert_eq!(again.seed, 8);
    assert_eq!(again.evaluations, 500);
    assert_eq!(again.front, rig.state.run().unwrap().front);
}

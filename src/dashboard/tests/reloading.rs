//! Saving a scenario or its model while the dashboard is open.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use super::Rig;
use crate::dashboard::reload::watch::Watch;
use crate::dashboard::state::State;
use crate::files::Notes;
use crate::planning::Options;
use crate::scenario::Scenario;

const FILES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/format-2");
/// More than a watch needs to believe anything.
const POLLS: usize = 12;

/// A finished dashboard that follows the files of a scratch folder.
struct Desk {
    rig: Rig,
    watch: Watch,
    folder: TempDir,
}

impl Desk {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        for name in ["scenario.toml", "model.R"] {
            fs::copy(Path::new(FILES).join(name), folder.path().join(name)).unwrap();
        }
        let path = folder.path().join("scenario.toml");
        let mut notes = Notes::new();
        let scenario = Scenario::load_noting(&path, &mut notes).unwrap();
        let mut desk = Self {
            rig: Rig::of(State::new(scenario, Options::default())),
            watch: Watch::new(&path, &notes.inputs).unwrap(),
            folder,
        };
        desk.settle();
        desk
    }

    fn edit(&mut self, name: &str, old: &str, new: &str) {
        let path = self.folder.path().join(name);
        let text = fs::read_to_string(&path).unwrap();
        assert!(text.contains(old));
        fs::write(path, text.replace(old, new)).unwrap();
        self.settle();
    }

    fn settle(&mut self) {
        for _ in 0..POLLS {
            if let Some(reading) = self.watch.poll() {
                self.rig.state.reload(reading);
            }
        }
        self.rig.serve();
        self.rig.finish();
    }

    fn least_tumor(&mut self) -> f64 {
        self.rig.keys("a").figure("Tumor")
    }
}

#[test]
fn a_saved_model_is_run_again_with_the_old_front_behind_it() {
    let mut desk = Desk::new();
    assert!(desk.rig.state.ghost.is_empty());
    let before = desk.least_tumor();
    let old_front = desk.rig.state.playback.front().len();
    desk.edit("model.R", "k <- 0.0005", "k <- 0.001");
    assert!(desk.least_tumor() < 0.8 * before);
    assert_eq!(desk.rig.state.ghost.len(), old_front);
}

#[test]
fn a_mistake_is_shown_and_the_last_good_run_stays_until_it_is_mended() {
    let mut desk = Desk::new();
    let before = desk.least_tumor();
    desk.edit("model.R", "exp(eta.K)", "expo(eta.K)");
    desk.rig.shows("the last good run stays");
    desk.rig.shows("line 11");
    desk.rig.shows("^^^^");
    assert_eq!(desk.least_tumor(), before);

    desk.edit("model.R", "expo(eta.K)", "exp(eta.K)");
    assert!(!desk.rig.roomy_screen().contains("last good run"));
    assert!(desk.rig.state.ghost.is_empty());
}

#[test]
fn a_scenario_with_other_objectives_keeps_its_pins_and_every_view() {
    let mut desk = Desk::new();
    desk.rig.keys("ap→");
    desk.edit("scenario.toml", "AUC = {", "exposure = {");
    assert_eq!(desk.rig.state.pins.len(), 1);
    for view in "1234567890".chars() {
        let screen = desk.rig.keys(&view.to_string()).roomy_screen();
        assert!(!screen.contains("AUC"), "{screen}");
    }
}

#[test]
fn a_reading_waits_for_an_open_prompt() {
    let mut desk = Desk::new();
    desk.rig.keys("r");
    desk.edit("scenario.toml", "WT = 70", "WT = 140");
    assert_eq!(desk.rig.state.scenario.tree()["patient"]["WT"], 70.0);
    desk.rig.keys("⎋");
    assert_eq!(desk.rig.state.scenario.tree()["patient"]["WT"], 140.0);
}

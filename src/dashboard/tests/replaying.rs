//! Going through the iterations of a run, live or from its file.

use serde_json::json;

use super::rig::Rig;

/// What one frame of a replay showed.
#[derive(Debug)]
struct Shown {
    iteration: u64,
    front_size: usize,
}

fn iteration(rig: &Rig) -> u64 {
    rig.state.playback.frame().unwrap().record.number
}

/// Replays the run in the Search view.
fn replayed(rig: &mut Rig) -> Vec<Shown> {
    rig.keys("8R").finish();
    let mut frames = Vec::new();
    while rig.state.is_replaying() {
        frames.push(Shown {
            iteration: iteration(rig),
            front_size: rig.state.playback.front().len(),
        });
        rig.shows("Hypervolume");
        rig.state.replay_next();
    }
    frames
}

fn iterations(frames: &[Shown]) -> Vec<u64> {
    frames.iter().map(|frame| frame.iteration).collect()
}

#[test]
fn pausing_stepping_scrubbing_and_stopping() {
    let mut rig = Rig::started("default");
    assert_eq!(iteration(rig.advance(5).keys(" ").advance(9)), 4);
    assert_eq!(iteration(rig.keys(".").advance(9)), 5);
    assert_eq!(iteration(rig.keys("[[")), 3);
    assert_eq!(rig.state.playback.history().len(), 4);
    assert_eq!(iteration(rig.keys("R")), 0);
    while rig.state.is_replaying() {
        rig.state.replay_next();
    }
    assert_eq!(iteration(rig.advance(48)), 53);
    rig.shows("refining");
    rig.keys("x").advance(9).shows("stopped");
    assert!(rig.state.run().unwrap().interrupted);
}

#[test]
fn a_saved_run_replays_from_its_file_whatever_the_search_would_do_now() {
    let mut live = Rig::finished("default");
    let mut opened = Rig::opened_with(&live.saved(), "seed", json!(99));
    let frames = replayed(&mut opened);
    assert!(frames.len() >= 20, "{frames:?}");
    for frame in &frames[1..] {
        assert_eq!(frame.front_size, 20, "{frames:?}");
    }

    let opened_tumor = opened.keys("Ra").figure("tumor_cells");
    let live_tumor = live.keys("Ra").figure("tumor_cells");
    assert!((opened_tumor / live_tumor - 1.0).abs() < 1e-4);
    opened.shows("others");
}

#[test]
fn a_run_of_the_first_release_replays_from_its_history_if_it_does_not_repeat() {
    let saved = include_str!("../../../tests/data/format-1/run.json");
    let recorded: Vec<u64> = (0..15).collect();
    let frames = replayed(&mut Rig::opened(saved));
    assert_eq!(iterations(&frames), recorded);

    let mut changed = Rig::opened_with(saved, "seed", json!(99));
    changed.keys("[").finish().shows("only its history");
    changed.shows("final front");
    let frames = replayed(&mut changed);
    assert_eq!(iterations(&frames), recorded);
    assert!(frames.iter().all(|frame| frame.front_size == 0));
}

#[test]
fn a_run_without_snapshots_is_repeated_for_its_frames() {
    let mut live = Rig::finished("optimizer.iterations = 10");
    let mut opened = Rig::opened_with(&live.saved(), "replay", json!([]));
    opened.keys("{").finish();
    live.keys("{");
    assert_eq!(opened.screen(160, 48), live.screen(160, 48));
}

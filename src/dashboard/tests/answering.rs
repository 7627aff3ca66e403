//! What the first screen says, and how its parts line up.

use super::rig::Rig;
use crate::number::{percent, trimmed};

const SMALL: &str = "optimizer.iterations = 10";

/// The column of the first `symbol` in the right half of each row that has one.
fn columns_of(screen: &str, symbol: char) -> Vec<usize> {
    let column = |row: &str| row.chars().skip(47).position(|shown| shown == symbol);
    screen.lines().filter_map(column).collect()
}

#[test]
fn the_sentence_foretells_what_the_arrow_does() {
    let mut rig = Rig::finished(SMALL);
    let tumor = rig.figure("tumor_cells");
    rig.shows(&format!(
        "tumor left is {} (164% untreated)",
        percent(tumor / 1e12)
    ));
    let foretold = rig.state.next_step().unwrap();
    let gain = trimmed(
        100.0 * (1.0 - rig.keys("→").figure("tumor_cells") / tumor),
        2,
    );
    assert!(
        foretold.starts_with(&format!("Next step →: {gain}% less tumor for ")),
        "{foretold}"
    );
    rig.keys("a").shows("A step back ←: ");
    rig.keys("4k1").shows("the front");
}

#[test]
fn the_other_figures_are_folded_and_the_cautions_are_whole() {
    let mut rig = Rig::finished(SMALL);
    let screen = rig.keys("a").screen(80, 24);
    for caution in rig.regimen().cautions() {
        assert!(screen.contains(&caution), "{screen}");
    }
    assert!(!screen.contains("Resistant cells"));
    assert!(rig.keys("v").screen(80, 24).contains("Resistant cells"));
    assert_eq!(rig.keys("v").screen(80, 24), screen);
}

#[test]
fn a_small_screen_charts_the_search_while_it_runs() {
    let mut rig = Rig::started(SMALL);
    let screen = rig.advance(4).screen(80, 24);
    assert!(
        screen.contains("Hypervolume") && screen.contains("Generation gap"),
        "{screen}"
    );
    assert!(rig.finish().screen(80, 24).contains("Marrow"));
}

#[test]
fn the_cursor_meets_a_dose_on_its_day_in_every_chart() {
    let mut rig = Rig::finished(SMALL);
    rig.keys("a").state.views.day = Some(1);
    let screen = rig.keys("↓↑").screen(80, 24);
    rig.state.views.day = Some(63);
    let moved = rig.screen(80, 24);
    let cursor = columns_of(&moved, '│');
    assert!(
        cursor.len() > 3 && cursor.iter().all(|&column| column == cursor[0]),
        "{moved}"
    );
    assert_ne!(columns_of(&screen, '│'), cursor);
    let lane = moved.lines().find(|row| row.contains("cis…")).unwrap();
    assert!(
        ('▁'..='█').contains(&lane.chars().nth(47 + cursor[0]).unwrap()),
        "{moved}"
    );
}

#[test]
fn the_maps_marker_follows_an_edit() {
    let mut rig = Rig::finished(SMALL);
    assert_eq!(rig.keys("a5").screen(80, 24).matches('▼').count(), 1);
    assert_eq!(rig.keys("4k5").screen(80, 24).matches('▼').count(), 2);
}

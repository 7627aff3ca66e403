//! Walking, restricting and sorting the front.

use super::rig::Rig;
use crate::planning::Pick;

#[test]
fn the_selection_stays_on_its_trade_off_as_the_front_changes() {
    let mut rig = Rig::started("default");
    rig.advance(8).keys("b→→→");
    let early_tumor = rig.figure("tumor_cells");
    let early_damage = rig.figure("marrow_damage");

    let outcome = rig.finish().regimen().outcome;
    let damage = rig.figure("marrow_damage");
    assert!(rig.figure("tumor_cells") < early_tumor);
    assert!((damage / early_damage - 1.0).abs() < 0.03);

    assert!(rig.keys("→").figure("marrow_damage") > damage);
    assert_eq!(rig.keys("←").regimen().outcome, outcome);
}

#[test]
fn a_restriction_sifts_the_picks_and_can_be_optimized_for() {
    let mut rig = Rig::finished("default");
    rig.keys("r30%⏎a").shows("excluded");
    assert!(rig.figure("marrow_nadir") >= 3e8);
    let sifted_tumor = rig.figure("tumor_cells");

    rig.keys("G").finish().shows("last run");
    assert!(rig.figure("marrow_nadir") >= 3e8);
    assert!(rig.figure("tumor_cells") < sifted_tumor / 2.0);

    assert!(rig.keys("r↓↓↓100⏎").figure("total_dose_cisplatin") <= 100.0);
    assert_eq!(rig.keys("r1⏎G").finish().floor(), 1e8);
    rig.keys("r99⏎").shows("None remains");
    rig.keys("rabc⏎").shows("give a number");
}

#[test]
fn the_axes_and_the_table_can_be_turned() {
    let mut rig = Rig::finished("cost");
    rig.keys("X").shows("drug cost, price units");
    rig.keys("Y").shows("Front marrow damage");

    rig.keys("6oO");
    let order = rig.state.table_order();
    let front = rig.state.playback.front();
    let tumor = |index: usize| front[index].outcome.get("tumor_cells").unwrap();
    assert!(order.is_sorted_by(|&a, &b| tumor(a) >= tumor(b)));
    assert_eq!(order.last().copied(), rig.state.picked(Pick::Aggressive));
}

#[test]
fn with_nothing_feasible_the_nearest_miss_is_shown_as_such() {
    let rig = Rig::finished("marrow.floor = 9e8");
    rig.shows("Nearest miss");
    rig.shows("✗ Infeasible: marrow falls to 6.09e8");
    assert!(!rig.roomy_screen().contains('✓'));
}

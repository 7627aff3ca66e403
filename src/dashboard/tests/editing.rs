//! Changing doses and settings.

use super::rig::Rig;

#[test]
fn an_edit_is_judged_at_once_and_can_be_undone() {
    let mut rig = Rig::finished("default");
    let original = rig.keys("a4").regimen();
    rig.keys("↓⏎55⏎").shows("Infeasible");

    let edited = rig.keys("k>>").regimen();
    assert_eq!(edited.doses[6].amount, 0.0);
    assert_eq!(edited.doses[6].day, 3);
    rig.shows("Behind the front");

    assert_eq!(rig.keys("←u").regimen(), edited);
    assert_eq!(rig.keys("uuuua").regimen(), original);
}

#[test]
fn an_edit_is_placed_by_the_scenarios_own_objectives() {
    let scenario = "objectives = ['tumor_cells', 'marrow_nadir']\noptimizer.iterations = 10";
    let mut rig = Rig::finished(scenario);
    rig.keys("b4").shows("On the front");
    rig.keys("k").shows("at the same");
    assert!(!rig.roomy_screen().contains("damage."));
    rig.shows("nadir.");
}

#[test]
fn a_changed_setting_is_checked_and_runs_again() {
    let mut rig = Rig::finished("default");
    let tumor_before = rig.keys("p").figure("tumor_cells");
    rig.keys("0↓↓↓↓⏎-1⏎").shows("from 0 to 100");
    rig.keys("⎋⏎.55⏎").shows("0.55  (was 0.5)");
    rig.keys("g").finish().shows("last run");

    assert_eq!(rig.state.scenario.tree()["tumor"]["growth_rate"], 0.55);
    let pinned = &rig.state.pins[0].regimen;
    assert!(pinned.outcome.get("tumor_cells").unwrap() > 2.0 * tumor_before);
}

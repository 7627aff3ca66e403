//! A front of protocols: its words, its patients, and a change of its choices.

use super::rig::Rig;

const PROTOCOL: &str = r#"
format = 2
name = "Levels"
time_unit = "day"
model_text = """
ini({ eta_k ~ 0.09; error <- 0.1 })
model({ d/dt(x) <- -0.1 * exp(eta_k) * x; level <- x; level ~ prop(error) })
"""
treatment = { last_day = 40, recovery_days = 0 }
drugs = [{ name = "drug", compartment = "x", infusion_hours = 0, unit = "mg", dose = { min = 20, max = 100, step = 10 } }]
choose = { start = { min = 40, max = 100, step = 20, unit = "mg" }, high = { values = [30, 50] } }
objectives.exposure = { maximize = "average(integral(level))" }
objectives.peak = { minimize = "percentile(highest(level), 90)" }
optimizer = { population = 10, iterations = 5 }

[protocol]
every = 7
cycles = 4
start = "start"
tests.trough = { of = "level" }
rules = [{ when = "trough > 60", delay = 2 }, { when = "trough > high", dose = "drug - 20" }]
"#;

fn choices(rig: &Rig) -> Vec<f64> {
    rig.regimen().protocol().unwrap().0.to_vec()
}

#[test]
fn screens() {
    let mut rig = Rig::finished(PROTOCOL);
    insta::assert_snapshot!("front", rig.keys("a").screen(80, 24));
    insta::assert_snapshot!("patient", rig.keys("2>>").screen(80, 24));
}

#[test]
fn every_view_draws_at_every_size() {
    let mut rig = Rig::finished(PROTOCOL);
    rig.keys("apmpF");
    for view in ["1", "2", ">", "3", "4", "5", "6", "7", "8", "0", "1?", "⎋e"] {
        rig.keys(view);
        for (width, height) in [(60, 20), (61, 39), (80, 24), (100, 20), (400, 120)] {
            let screen = rig.screen(width, height);
            assert!(
                screen.lines().filter(|line| !line.is_empty()).count() > 5,
                "{view}"
            );
        }
    }
}

#[test]
fn a_changed_choice_is_judged_and_can_be_undone() {
    let mut rig = Rig::finished(PROTOCOL);
    let peak = rig.keys("a").figure("peak");
    assert_eq!(choices(&rig)[0], 100.0);
    rig.keys("4-");
    assert_eq!(choices(&rig)[0], 80.0);
    assert!(rig.figure("peak") < peak);
    assert_eq!(rig.keys("u").figure("peak"), peak);
}

#[test]
fn a_saved_run_keeps_its_protocols_and_the_fixed_front() {
    let mut rig = Rig::finished(PROTOCOL);
    rig.keys("Fa");
    let mut opened = Rig::opened(&rig.saved());
    assert_eq!(opened.keys("a").regimen().outcome, rig.regimen().outcome);
    assert_eq!(choices(&opened), choices(&rig));
    opened.shows("fixed");
}

#[test]
fn references_follow_the_first_frame_and_open_with_a_saved_run() {
    let reference = "[[references]]\nname = 'usual'\nset = { start = 70, high = inf }";
    let mut rig = Rig::started(&format!("{PROTOCOL}{reference}"));
    assert!(rig.advance(1).state.references.is_empty());
    rig.finish().shows("usual");
    Rig::opened(&rig.saved()).shows("usual");
}

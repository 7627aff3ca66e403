//! The search among protocols.

use serde_json::Value;

use super::{changed, folder};
use crate::support::{assert_contains, list, number};

fn objective(point: &Value, name: &str) -> f64 {
    number(&point["outcome"]["objectives"][name])
}

#[test]
fn the_prostate_front_is_found_whole() {
    let folder = folder();
    let run = folder.json("run prostate");
    let proven = folder.read_json("prostate-front.json");
    assert_eq!(list(&run["front"]).len(), list(&proven).len());
    for best in list(&proven) {
        let reaches = |point: &Value| {
            objective(point, "treated") == number(&best["treated"])
                && (objective(point, "progression") - number(&best["progression"])).abs() < 0.02
        };
        assert!(list(&run["front"]).iter().any(reaches), "{best}");
    }
}

#[test]
fn the_threads_change_nothing() {
    let folder = changed(&[(", max = 100, step = 20 }", ", max = 100 }")]);
    let on = |threads: usize| {
        folder.json(&format!(
            "run scenario.toml --evaluations 600 --threads {threads}"
        ))
    };
    assert_eq!(on(1)["front"], on(3)["front"]);
}

#[test]
fn the_figures_of_the_front_are_those_of_a_trial_on_fresh_patients() {
    let folder = folder();
    let run = folder.json("run scenario.toml");
    let point = &run["front"][0];
    let choices = point["choices"].as_object().unwrap().iter();
    let set: Vec<String> = choices
        .map(|(name, value)| format!("--set {name}={value}"))
        .collect();
    let trial = folder.json(&format!("trial scenario.toml {}", set.join(" ")));
    assert_eq!(point["fresh"], true);
    assert_eq!(point["outcome"], trial["outcome"]);
    assert_eq!(point["intervals"], trial["intervals"]);
}

#[test]
fn a_limit_on_a_statistic_holds_on_the_whole_front() {
    let limits = "[limits]\non_time = \"share(days_delayed > 0) <= 0.3\"\n[figures]";
    let most_late = |run: Value| {
        let late = |point: &Value| number(&point["outcome"]["figures"]["late"]);
        list(&run["front"]).iter().map(late).fold(0.0, f64::max)
    };
    assert!(most_late(folder().json("run scenario.toml")) > 0.3);
    assert!(most_late(changed(&[("[figures]", limits)]).json("run scenario.toml")) <= 0.3);
}

#[test]
fn a_rule_that_never_fired_and_a_choice_that_changed_nothing_are_named() {
    let text = folder().ok("run scenario.toml");
    assert_contains(&text, "Rule 4, `trough < 0`, never fired");
    assert_contains(&text, "The choice `course` changed nothing");
    assert!(!text.contains("The choice `start`"), "{text}");
}

#[test]
fn the_best_fixed_regimens_stand_beside_the_front_when_asked_for() {
    let folder = folder();
    assert!(folder.json("run scenario.toml")["fixed_front"].is_null());
    let run = folder.json("run scenario.toml --evaluations 600 --against-fixed");
    assert!(list(&run["fixed_front"]).len() > 3);
}

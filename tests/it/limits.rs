//! Limits, fronts and fits that must not come out better than they are.

use serde_json::Value;

use crate::support::case::{BOLUS, Case};
use crate::support::{Folder, assert_contains, assert_near, list, number, strongest};

fn is_feasible(equations: &str, drug: &str, limit: &str) -> bool {
    let case = Case {
        equations,
        drug,
        figures: &["final(x)"],
    };
    let folder = case.folder();
    folder.write(
        "scenario.toml",
        folder.read("scenario.toml") + &format!("limits.own = '{limit}'"),
    );
    folder.json("simulate doses.csv --scenario scenario.toml")["outcome"]["feasible"] == true
}

#[test]
fn no_nan_passes_a_limit() {
    let equations = "d/dt(x) <- -x \n y <- log(x - 1000) \n z <- ifelse(t > 5, NaN, 9)";
    assert!(is_feasible(equations, BOLUS, "lowest(z, 0, 4) >= 5"));
    for limit in [
        "before_doses(y) >= 5",
        "max(9, before_doses(y)) >= 5",
        "max(9, log(final(x) - 1000)) >= 5",
        "lowest(max(y, 9)) >= 5",
        "lowest(z) >= 5",
        "time_below(z, 5) <= 1",
        "longest_below(x, log(-1)) <= 1",
    ] {
        assert!(!is_feasible(equations, BOLUS, limit), "{limit}");
    }
}

#[test]
fn repeats_a_week_apart_are_doses_of_their_own() {
    for (hours, is_own_dose) in [(144, false), (168, true), (336, true)] {
        let drug = format!("{BOLUS}, repeat = {{ every_hours = {hours}, times = 2 }}");
        let passes = is_feasible("d/dt(x) <- -0.01 * x", &drug, "before_doses(-x) >= -10");
        assert_eq!(passes, !is_own_dose, "{hours}");
    }
}

/// Doses of 0 to 100 on days 0 and 20, for the most `gain` and the least `harm`.
fn small_scenario(equations: &str, more: &str) -> Folder {
    let folder = Folder::new();
    folder.write("model.R", format!("model({{\n{equations}\n}})"));
    let scenario = "format = 2\nmodel = 'model.R'\ntime_unit = 'day'\ntreatment.last_day = 39\n\
        drugs = [{ name = 'drug', compartment = 'x', days = [0, 20], dose = { min = 0, max = 100, step = 5 } }]\n\
        objectives.gain = { maximize = 'final(gain)' }\nobjectives.harm = { minimize = 'highest(harm)' }\n";
    folder.write("scenario.toml", scenario.to_owned() + more);
    folder
}

#[test]
fn a_gap_is_judged_before_the_front_is_thinned() {
    let even = "d/dt(x) <- -x \n d/dt(gain) <- x \n harm <- gain";
    let broken = "d/dt(x) <- -x \n d/dt(gain) <- x \n harm <- gain + 500 * (gain > 102)";
    for (equations, has_gap) in [(even, false), (broken, true)] {
        let folder = small_scenario(equations, "optimizer.population = 5");
        let summary = folder.ok("run scenario.toml --out run.json");
        assert_contains(&summary, "proven");
        assert_eq!(summary.contains("it is real"), has_gap, "{summary}");
    }
}

#[test]
fn a_gain_within_the_solvers_error_buys_no_dose() {
    for harm in ["x * (t < 10)", "total"] {
        let equations = format!(
            "d/dt(x) <- -5 * x \n d/dt(total) <- x \n d/dt(gain) <- x * ifelse(t < 10, 1, 1e-9) \n harm <- {harm}"
        );
        let run = small_scenario(&equations, "").json("run scenario.toml");
        let doses = list(&strongest(&run)["doses"]).iter();
        assert_eq!(
            doses.map(|dose| number(&dose["amount"])).sum::<f64>(),
            100.0,
            "{harm}"
        );
    }
}

#[test]
fn a_posterior_does_not_depend_on_the_unit_of_a_proportional_error() {
    let fit = |unit: f64| -> Value {
        let folder = small_scenario("", "");
        let model = format!(
            "ini({{ eta_lag ~ 0.5; eta_v ~ 0.04; error <- 0.1 }})\n\
             model({{ d/dt(x) <- -x; d/dt(gain) <- x - 0.1 * gain; alag(x) <- 0.5 * exp(eta_lag)\n\
             harm <- {unit} * gain / (100 * exp(eta_v)); harm ~ prop(error) }})"
        );
        folder.write("model.R", model);
        folder.write(
            "data.csv",
            format!(
                "day,drug,harm\n0,100,\n0.5,,{}\n4,,{}",
                0.05 * unit,
                0.76 * unit
            ),
        );
        folder.json("fit scenario.toml data.csv")["patients"][0]["posterior"].take()
    };
    let [small, large] = [1.0, 1000.0].map(|unit| number(&fit(unit)["sd"]["eta_lag"]));
    assert_near(small, large, 1e-3);
    assert_near(small, 0.016, 0.15);
}

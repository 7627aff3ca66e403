//! Small models against what rxode2 5.0.2 made of them, and what is written for it.

use serde_json::Value;

use crate::support::case::{BOLUS, Case};
use crate::support::{Folder, assert_contains, assert_near, data, list, number, read_json};

fn agrees(found: &Value, expected: &Value) -> bool {
    match (found.as_f64(), expected.as_f64()) {
        (Some(found), Some(expected)) => (found - expected).abs() <= 1e-5 * expected.abs() + 1e-7,
        _ => found == expected,
    }
}

#[test]
fn every_case_comes_out_as_in_rxode2() {
    let folder = Folder::new();
    for case in list(&read_json(&data("rxode2-cases.json"))) {
        let name = &case["name"];
        folder.write("m.R", case["model"].as_str().unwrap());
        folder.write("s.toml", case["scenario"].as_str().unwrap());
        if let Some(table) = case["data"].as_str() {
            folder.write("data.csv", table);
            let fit = folder.json("fit s.toml data.csv");
            for (place, expected) in list(&case["population"]).iter().enumerate() {
                let found = &fit["patients"][0]["observations"][place]["population"];
                assert!(agrees(found, expected), "{name}: {found} for {expected}");
            }
            continue;
        }
        folder.write("doses.csv", case["schedule"].as_str().unwrap());
        let regimen = folder.json("simulate doses.csv --scenario s.toml");
        for (figure, expected) in case["figures"].as_object().unwrap() {
            let found = &regimen["outcome"]["figures"][figure];
            assert!(agrees(found, expected), "{name}: {found} for {expected}");
        }
    }
}

#[test]
fn a_covariate_between_records_is_what_the_model_declares_also_in_a_saved_plan() {
    for (declaration, area) in [
        ("locf", 2.0),
        ("nocb", 6.0),
        ("midpoint", 4.0),
        ("linear", 4.0),
    ] {
        let case = Case {
            equations: &format!("{declaration}(W) \n d/dt(x) <- -x \n d/dt(y) <- W \n y ~ add(1)"),
            drug: BOLUS,
            figures: &["at(y, 2)"],
        };
        let folder = case.folder();
        folder.write(
            "scenario.toml",
            folder.read("scenario.toml") + "patient.W = 1",
        );
        folder.write("data.csv", "day,y,W\n0,0,1\n2,4,3");
        folder.write("none.csv", "day,drug,amount");
        let plan = folder.json("simulate none.csv --scenario scenario.toml --data data.csv");
        folder.write("plan.json", plan.to_string());
        let figures = &folder.json("simulate plan.json")["outcome"]["figures"];
        assert_near(number(&figures["number_0"]), area, 1e-5);
    }
}

#[test]
fn a_piped_update_sets_a_parameter_or_is_refused() {
    let case = Case {
        equations: "",
        drug: BOLUS,
        figures: &["at(x, 1)"],
    };
    let folder = case.folder();
    let model = "(function() { ini({ k <- 1 }); model({ d/dt(x) <- -k * x }) })";
    folder.write(
        "model.R",
        format!("{model} |>\n rxode2::update(k = log(2))"),
    );
    assert_near(number(&case_figure(&folder, "doses.csv")), 50.0, 1e-6);
    folder.write(
        "model.R",
        format!("{model} %>% update(d/dt(x) <- -2 * k * x)"),
    );
    folder.refuses("check model.R", &["`update()` is supported only"]);
    folder.write("model.R", format!("m <- {model}\nm <- update(m, q = 2)"));
    folder.refuses("check model.R", &["`update()` is supported only"]);
}

fn case_figure(folder: &Folder, table: &str) -> Value {
    folder.json(&format!("simulate {table} --scenario scenario.toml"))["outcome"]["figures"]["number_0"].take()
}

#[test]
fn an_infusion_that_f_would_shorten_is_exported_with_its_duration() {
    let case = Case {
        equations: "d/dt(x) <- -0.3 * x \n f(x) <- 0.5",
        drug: "compartment = 'x', infusion_hours = 12",
        figures: &["at(x, 0.3)"],
    };
    let folder = case.folder();
    let regimen = folder.json("simulate doses.csv --scenario scenario.toml");
    folder.write("regimen.json", regimen.to_string());
    folder.ok("export regimen.json --as events --out events.csv");
    let table = folder.read("events.csv");
    assert_eq!(
        table.lines().collect::<Vec<_>>(),
        ["ID,TIME,AMT,RATE,CMT,EVID,DUR", "1,0,100,0,1,1,0.5"]
    );
    folder.write("older.csv", "ID,TIME,AMT,RATE,CMT,EVID\n1,0,100,200,1,1");
    for table in ["events.csv", "older.csv"] {
        assert_near(number(&case_figure(&folder, table)), 28.6896, 1e-5);
    }
}

#[test]
fn a_table_that_rxode2_would_read_otherwise_gets_a_note() {
    let case = Case {
        equations: "d/dt(y) <- x \n d/dt(x) <- -x \n dur(x) <- 2",
        drug: "compartment = 'x'",
        figures: &["final(y)"],
    };
    let folder = case.folder();
    folder.write("bare.csv", "ID,TIME,AMT\n1,0,100");
    let notes = folder.run("simulate bare.csv --scenario scenario.toml").err;
    assert_contains(&notes, "rxode2 would take compartment 1");
    assert_contains(&notes, "rxode2 would give a bolus");
}

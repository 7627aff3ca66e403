//! The library under a model from a file gives what the command line gives.

use std::ops::ControlFlow;

use tamossa::{Dose, Options, PatientData, Run, Scenario};

use crate::support::{Folder, assert_contains, assert_near, median_patient, number};

fn docetaxel() -> Scenario {
    Scenario::load("docetaxel").unwrap()
}

#[test]
fn a_regimen_has_every_figure_that_is_described_and_a_course_and_a_cohort() {
    let scenario = docetaxel();
    let description = tamossa::describe(&scenario);
    assert_eq!(description.drugs[0].days, [0, 21, 42, 63, 84, 105]);
    let doses = [Dose::new(&description.drugs[0].name, 0, 75.0)];
    let outcome = tamossa::simulate(&scenario, &doses).unwrap().outcome;
    for figure in &description.figures {
        assert!(outcome.figure(&figure.name).is_some(), "{}", figure.name);
    }

    let outputs = tamossa::trajectory(&scenario, &doses).unwrap().outputs;
    let (_, tumor) = outputs.iter().find(|(name, _)| name == "tumor").unwrap();
    let at_end = outcome.figure(&description.objectives[0].name).unwrap();
    assert_near(*tumor.last().unwrap(), at_end, 1e-6);

    let folder = Folder::new();
    folder.write("doses.csv", "day,drug,amount\n0,docetaxel,75");
    let printed = folder.json("stress doses.csv --scenario docetaxel");
    let stress = tamossa::stress(&scenario, &doses).unwrap();
    assert_near(
        stress.crossing_share,
        number(&printed["crossing_share"]),
        1e-12,
    );
    let (name, [_, median, _]) = &stress.percentiles[0];
    assert_near(*median, median_patient(&printed["figures"][name]), 1e-12);
}

#[test]
fn a_patient_is_fitted_and_held() {
    let sheet = "day,docetaxel,anc\n0,75,4\n10,,0.8\n21,,0.9";
    let folder = Folder::new();
    folder.write("sheet.csv", sheet);
    let printed = folder.json("fit docetaxel sheet.csv");
    let mut data = PatientData::from_csv(sheet);
    let eta = &data.fit(&docetaxel()).unwrap().etas[0];
    assert_near(
        eta.estimate,
        number(&printed["patients"][0]["eta"][&eta.name]),
        1e-12,
    );

    let planned = data.plan(&docetaxel()).unwrap();
    assert_contains(&planned.warnings()[0], "Hold: anc was 0.9");
    assert_eq!(tamossa::describe(&planned).drugs[0].days[0], 28);
    data.until = Some(f64::NAN);
    assert_contains(&data.plan(&docetaxel()).unwrap_err().to_string(), "until");
}

#[test]
fn a_run_that_is_cancelled_is_saved_and_read_back() {
    let run = tamossa::optimize_watched(&docetaxel(), &Options::default(), |progress| {
        if progress.evaluations < 300 {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    });
    let run = run.unwrap();
    assert!(run.interrupted && run.evaluations < 1000);
    let folder = Folder::new();
    run.save(folder.path("run.json")).unwrap();
    let read = Run::read(folder.path("run.json")).unwrap();
    assert_eq!(read.front[0].doses, run.front[0].doses);
    assert_eq!(read.warnings(), Vec::<String>::new());
}

//! Fits a patient, and plans the doses that remain.
//!
//! Run it on an invented patient, or on a scenario and data of your own:
//!
//! ```sh
//! cargo run --example plan
//! cargo run --example plan -- my-scenario.toml my-patient.csv
//! ```

use std::env;
use std::process::ExitCode;

use tamossa::{Error, Options, PatientData, Pick, Scenario};

fn main() -> ExitCode {
    let scenario = env::args().nth(1).unwrap_or("docetaxel".to_owned());
    let data = env::args().nth(2).unwrap_or("example".to_owned());
    match fit_and_plan(&scenario, &data) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn fit_and_plan(scenario: &str, data: &str) -> Result<(), Error> {
    let scenario = Scenario::load(scenario)?;
    let data = PatientData::read(data)?;

    println!("MAP estimates, with 90% intervals");
    for eta in data.fit(&scenario)?.etas {
        let [low, high] = eta.interval;
        println!(
            "  {:<12} {:+.2}  ({low:+.2} to {high:+.2})",
            eta.name, eta.estimate
        );
    }

    let run = tamossa::optimize(&data.plan(&scenario)?, &Options::default())?;
    println!("\nThe balanced plan");
    // A warning can change a dose, so it stands beside the doses.
    for warning in run.warnings() {
        println!("  ! {warning}");
    }
    match run.pick(Pick::Balanced) {
        Some(regimen) => {
            for dose in &regimen.doses {
                println!("  day {:>3}: {} {}", dose.day, dose.drug, dose.amount);
            }
        }
        None => println!("  no plan is safe enough"),
    }
    println!("\nA research tool, not clinical advice.");
    Ok(())
}

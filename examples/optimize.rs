//! Optimizes a scenario, and prints the aggressive, the balanced and the mild regimen of its front.
//!
//! Run it on the default scenario, on another built-in one, or on a file:
//!
//! ```sh
//! cargo run --example optimize
//! cargo run --example optimize -- weekly
//! cargo run --example optimize -- my-scenario.toml
//! ```

use std::env;
use std::process::ExitCode;

use tamossa::{Error, Figure, Options, Pick, Regimen, Scenario};

fn main() -> ExitCode {
    let name = env::args().nth(1).unwrap_or("default".to_owned());
    match print_picks(&name) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn print_picks(name: &str) -> Result<(), Error> {
    let scenario = Scenario::load(name)?;
    let run = tamossa::optimize(&scenario, &Options::default())?;
    let objectives = tamossa::describe(&scenario).objectives;
    println!("{} regimens on the front", run.front.len());
    for pick in [Pick::Aggressive, Pick::Balanced, Pick::Mild] {
        println!("\n{pick}");
        match run.pick(pick) {
            Some(regimen) => print_regimen(regimen, &objectives),
            None => println!("  no regimen keeps the limits"),
        }
    }
    println!("\nA research tool, not clinical advice.");
    Ok(())
}

fn print_regimen(regimen: &Regimen, objectives: &[Figure]) {
    for Figure { name, unit, .. } in objectives {
        if let Some(value) = regimen.outcome.figure(name) {
            println!("  {name:<13}  {value:.3e} {unit}");
        }
    }

    // Doses come in order of drug, then day.
    for doses in regimen.doses.chunk_by(|a, b| a.drug == b.drug) {
        print!("  {:<13}", doses[0].drug);
        for dose in doses {
            print!("  day {}: {:.1}", dose.day, dose.amount);
        }
        println!();
    }
}

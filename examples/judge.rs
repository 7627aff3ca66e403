//! Judges a regimen of one's own, at two strengths: what it does to the tumor and the marrow, and
//! whether it keeps the limits.
//!
//! Run with `cargo run --example judge`.

use tamossa::{Dose, Error, Scenario};

const CYCLES: u32 = 6;
const CYCLE_DAYS: u32 = 21;

/// Cisplatin on the first day of each cycle, and as much docetaxel on the next.
fn doses(amount: f64) -> Vec<Dose> {
    let mut doses = Vec::new();
    for cycle in 0..CYCLES {
        let first_day = cycle * CYCLE_DAYS;
        doses.push(Dose::new("cisplatin", first_day, amount));
        doses.push(Dose::new("docetaxel", first_day + 1, amount));
    }
    doses
}

fn main() -> Result<(), Error> {
    // A scenario states what differs from the default: here, a higher floor for the marrow.
    let scenario = Scenario::from_toml("marrow.floor = 2e8")?;

    for amount in [15.0, 40.0] {
        let regimen = tamossa::simulate(&scenario, &doses(amount))?;
        let outcome = regimen.outcome;
        println!("{amount} of each drug in each of {CYCLES} cycles");
        println!("  tumor left    {:.3e} cells", outcome.tumor_cells);
        println!(
            "  marrow nadir  {:.3e} cells, on day {:.0}",
            outcome.marrow_nadir, outcome.marrow_nadir_day
        );
        if outcome.feasible {
            println!("  keeps every limit\n");
        } else {
            println!("  breaks a limit\n");
        }
    }
    println!("A research tool, not clinical advice.");
    Ok(())
}

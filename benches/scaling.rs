//! Time and peak memory of a whole run at ten times the doses, iterations or population.
//!
//! Run with `cargo bench --bench scaling`. Memory is read from /proc, so it shows on Linux only.

use std::error::Error;
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;
use std::{env, fs};

/// Set in the copy of this program that stands in for the binary, and then tells its own peak memory.
const CHILD: &str = "TAMOSSA_BENCH_CHILD";

/// The paper's scenario with `cycles` cycles of 21 days.
fn scenario(cycles: u32, iterations: u32, population: u32) -> String {
    let days = |first: u32| {
        (0..cycles)
            .map(|cycle| first + 21 * cycle)
            .collect::<Vec<_>>()
    };
    format!(
        "treatment = {{ last_day = {}, recovery_days = 0 }}\n\
         optimizer = {{ iterations = {iterations}, population = {population} }}\n\
         drugs = [{{ name = 'cisplatin', days = {:?} }}, {{ name = 'docetaxel', days = {:?} }}]",
        21 * cycles - 20,
        days(0),
        days(1)
    )
}

/// The median seconds of five runs, and the peak megabytes of that one.
fn measure(file: &Path, flags: &[&str]) -> Result<[f64; 2], Box<dyn Error>> {
    let mut runs = Vec::new();
    for _ in 0..5 {
        let mut command = Command::new(env::current_exe()?);
        command
            .env(CHILD, "1")
            .arg("run")
            .arg(file)
            .arg("--json")
            .args(flags)
            .stdout(Stdio::null());
        let start = Instant::now();
        let output = command.output()?;
        let said = String::from_utf8(output.stderr)?;
        if !output.status.success() {
            return Err(said.into());
        }
        runs.push([
            start.elapsed().as_secs_f64(),
            said.trim().parse().unwrap_or(f64::NAN) / 1024.0,
        ]);
    }
    runs.sort_by(|a, b| a[0].total_cmp(&b[0]));
    Ok(runs[2])
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    if env::var_os(CHILD).is_some() {
        let status = tamossa::cli::main();
        let facts = fs::read_to_string("/proc/self/status").unwrap_or_default();
        eprintln!(
            "{}",
            facts
                .lines()
                .find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"))
                .unwrap_or("")
        );
        return Ok(status);
    }
    let file = tempfile::NamedTempFile::new()?;
    for (title, flags) in [
        ("Search alone", ["--no-refine"].as_slice()),
        ("With refinement", &[]),
    ] {
        println!("{title}");
        let mut base = None;
        for (name, text) in [
            ("paper", scenario(6, 100, 150)),
            ("10x doses and days", scenario(60, 100, 150)),
            ("10x iterations", scenario(6, 1000, 150)),
            ("10x population", scenario(6, 100, 1500)),
        ] {
            fs::write(&file, text)?;
            let [time, memory] = measure(file.path(), flags)?;
            let [base_time, base_memory] = *base.get_or_insert([time, memory]);
            println!(
                "  {name:<20}{time:>8.3} s {:>6.1}x {memory:>7.1} MB {:>5.1}x",
                time / base_time,
                memory / base_memory
            );
        }
    }
    Ok(ExitCode::SUCCESS)
}

//! Time and peak memory of a whole run at ten times the doses, iterations or population, and of a
//! trial at ten times the patients or visits.
//!
//! Run with `cargo bench --bench scaling`. Memory is read from /proc, so it shows on Linux only.

use std::error::Error;
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;
use std::{env, fs};

/// Set in the copy of this program that stands in for the binary, and then tells its peak memory.
const CHILD: &str = "TAMOSSA_BENCH_CHILD";

/// Odd, so that the median is one of the runs.
const REPEATS: usize = 5;

const CYCLE_DAYS: u32 = 21;

/// Which model a case is run on.
#[derive(Clone, Copy)]
enum Model {
    Paper,
    /// From its file, with doses that are not round, so that no regimen is met twice.
    Docetaxel,
}

/// A scenario at some size.
struct Case {
    name: &'static str,
    cycles: u32,
    iterations: u32,
    population: u32,
}

const USUAL: Case = Case {
    name: "as it is",
    cycles: 6,
    iterations: 100,
    population: 150,
};

/// Each is compared with the first.
const CASES: [Case; 4] = [
    USUAL,
    Case {
        name: "10x doses and days",
        cycles: 10 * USUAL.cycles,
        ..USUAL
    },
    Case {
        name: "10x iterations",
        iterations: 10 * USUAL.iterations,
        ..USUAL
    },
    Case {
        name: "10x population",
        population: 10 * USUAL.population,
        ..USUAL
    },
];

impl Case {
    /// The same day of every cycle.
    fn days(&self, day_of_cycle: u32) -> Vec<u32> {
        (0..self.cycles)
            .map(|cycle| cycle * CYCLE_DAYS + day_of_cycle)
            .collect()
    }

    fn to_toml(&self, model: Model) -> String {
        let iterations = self.iterations;
        let population = self.population;
        let treatment = match model {
            Model::Paper => self.paper(),
            Model::Docetaxel => self.docetaxel(),
        };
        format!(
            "optimizer = {{ iterations = {iterations}, population = {population} }}\n{treatment}"
        )
    }

    fn docetaxel(&self) -> String {
        let days = self.days(0);
        let last_day = self.cycles * CYCLE_DAYS - 1;
        format!(
            "model = 'docetaxel'\n\
             patient = {{ BSA = 1.8, AGE = 56, AAG = 1.34, ALB = 41, HEP = 0 }}\n\
             treatment = {{ last_day = {last_day} }}\n\
             objectives.tumor = {{ minimize = 'final(tumor)' }}\n\
             objectives.neutropenia = {{ minimize = 'time_below(anc, 1)' }}\n\
             limits.recovered = 'before_doses(anc) >= 1.5'\n\
             [[drugs]]\n\
             name = 'central'\n\
             per = 'BSA'\n\
             infusion_hours = 1\n\
             dose = {{ min = 40, max = 100 }}\n\
             days = {days:?}"
        )
    }

    fn paper(&self) -> String {
        let cisplatin_days = self.days(0);
        let docetaxel_days = self.days(1);
        // Treatment ends with the last dose of docetaxel.
        let last_day = (self.cycles - 1) * CYCLE_DAYS + 1;
        format!(
            "treatment = {{ last_day = {last_day}, recovery_days = 0 }}\n\
             drugs = [{{ name = 'cisplatin', days = {cisplatin_days:?} }}, \
                      {{ name = 'docetaxel', days = {docetaxel_days:?} }}]"
        )
    }
}

/// What one run took.
#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    /// NaN where the system does not tell.
    peak_megabytes: f64,
}

fn measure_once(verb: &str, scenario: &Path, flags: &[&str]) -> Result<Cost, Box<dyn Error>> {
    let mut command = Command::new(env::current_exe()?);
    command.env(CHILD, "1");
    command.arg(verb).arg(scenario).arg("--json").args(flags);
    command.stdout(Stdio::null());

    let start = Instant::now();
    let output = command.output()?;
    let seconds = start.elapsed().as_secs_f64();

    let stderr = String::from_utf8(output.stderr)?;
    if !output.status.success() {
        return Err(stderr.into());
    }
    let peak_kilobytes = stderr.trim().parse().unwrap_or(f64::NAN);
    Ok(Cost {
        seconds,
        peak_megabytes: peak_kilobytes / 1024.0,
    })
}

/// The cost of the run whose time is the median.
fn measure(verb: &str, scenario: &Path, flags: &[&str]) -> Result<Cost, Box<dyn Error>> {
    let mut costs = Vec::new();
    for _ in 0..REPEATS {
        costs.push(measure_once(verb, scenario, flags)?);
    }
    costs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Ok(costs[REPEATS / 2])
}

fn section(title: &str, model: Model, flags: &[&str]) -> Result<(), Box<dyn Error>> {
    println!("{title}");
    let file = tempfile::NamedTempFile::new()?;
    let mut baseline = None;
    for case in CASES {
        fs::write(&file, case.to_toml(model))?;
        let cost = measure("run", file.path(), flags)?;
        print_row(case.name, cost, *baseline.get_or_insert(cost));
    }
    Ok(())
}

fn trial_section() -> Result<(), Box<dyn Error>> {
    const PATIENTS: u32 = 10_000;
    println!("A trial of a protocol");
    let file = tempfile::NamedTempFile::new()?;
    let mut baseline = None;
    for (name, patients, cycles) in [
        ("as it is", PATIENTS, USUAL.cycles),
        ("10x patients", 10 * PATIENTS, USUAL.cycles),
        ("10x visits", PATIENTS, 10 * USUAL.cycles),
    ] {
        fs::write(&file, protocol(cycles))?;
        let cost = measure("trial", file.path(), &["--size", &patients.to_string()])?;
        print_row(name, cost, *baseline.get_or_insert(cost));
    }
    Ok(())
}

fn protocol(cycles: u32) -> String {
    let last_day = cycles * CYCLE_DAYS - 1;
    format!(
        "model = 'docetaxel'\n\
         patient = {{ BSA = 1.8, AGE = 56, AAG = 1.34, ALB = 41, HEP = 0 }}\n\
         treatment = {{ last_day = {last_day} }}\n\
         objectives.tumor = {{ minimize = 'median(final(tumor))' }}\n\
         objectives.neutropenia = {{ minimize = 'average(time_below(anc, 1))' }}\n\
         drugs = [{{ name = 'central', per = 'BSA', infusion_hours = 1, dose = {{ min = 40, max = 100 }} }}]\n\
         [protocol]\n\
         every = {CYCLE_DAYS}\n\
         start = 75\n\
         tests.count = {{ of = 'anc' }}\n\
         rules = [{{ when = 'count < 1.5', delay = 7 }}]"
    )
}

fn print_row(name: &str, cost: Cost, baseline: Cost) {
    println!(
        "  {name:<20}{:>8.3} s {:>6.1}x {:>7.1} MB {:>5.1}x",
        cost.seconds,
        cost.seconds / baseline.seconds,
        cost.peak_megabytes,
        cost.peak_megabytes / baseline.peak_megabytes
    );
}

/// Prints the most memory that this process has held, in kilobytes, if the system tells.
fn tell_peak_memory() {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    for line in status.lines() {
        if let Some(peak) = line.strip_prefix("VmHWM:") {
            eprintln!("{}", peak.trim_end_matches("kB"));
        }
    }
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    if env::var_os(CHILD).is_some() {
        let status = tamossa::cli::main();
        tell_peak_memory();
        return Ok(status);
    }
    section("Search alone", Model::Paper, &["--no-refine"])?;
    section("With refinement", Model::Paper, &[])?;
    section("A model from a file", Model::Docetaxel, &["--no-refine"])?;
    trial_section()?;
    Ok(ExitCode::SUCCESS)
}

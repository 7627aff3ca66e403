//! Commands, flags and their help.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, value_parser};

use crate::files::suggestion;
use crate::planning::Pick;
use crate::report::export::Form;
use crate::scenario::format2::keys::MAX_DELAY;
use crate::scenario::keys::{MAX_COHORT, MAX_DAY, MAX_EVALUATIONS, MAX_SEED};
use crate::search::Algorithm;

const EXAMPLES: &str = "\
Examples:
  tamossa
  tamossa weekly --seed 7
  tamossa docetaxel-rules
  tamossa docetaxel --data example
  tamossa run --out run.json

Built-in scenarios: default, paper, weekly, uncertain, prudent, frail, cost, three-drugs
With a model to edit: docetaxel, docetaxel-weekly, martin, mercaptopurine, huo
With doses that follow tests: docetaxel-rules, prostate";

/// The most runs of one algorithm or condition in a study.
const MAX_SEEDS: u64 = 1000;

/// Watch a multi-objective optimizer find chemotherapy regimens, choose one, and export it.
///
/// A research tool, not clinical advice. With no command it opens the dashboard, or prints the
/// result if there is no terminal. Exit status: 0 done, 2 bad input, 1 anything else.
#[derive(Parser)]
#[command(
    name = "tamossa",
    version,
    args_conflicts_with_subcommands = true,
    max_term_width = 110
)]
#[command(after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub dashboard: Dashboard,
}

#[derive(Subcommand)]
pub enum Command {
    /// Optimize a scenario without a screen
    #[command(after_help = "Example:\n  tamossa run paper --seed 3 --out run.json")]
    Run(Run),
    /// Fit patients to their doses and measurements
    #[command(
        after_help = "Example:\n  tamossa fit docetaxel example\n  tamossa fit run12.mod --mode-only"
    )]
    Fit(Fit),
    /// Judge one regimen: its figures, and whether the limits hold
    #[command(after_help = "Example:\n  tamossa simulate regimen.json --scenario paper")]
    Simulate(Simulate),
    /// Write one regimen of a saved run
    #[command(
        after_help = "Example:\n  tamossa export run.json --pick balanced --out regimen.json"
    )]
    Export(Export),
    /// Bring a saved run back into the dashboard
    #[command(after_help = "Example:\n  tamossa open run.json")]
    Open(Open),
    /// Write one self-contained HTML page for a run or a regimen
    #[command(after_help = "Example:\n  tamossa report run.json --out report.html --svg figures")]
    Report(Report),
    /// Try one regimen on a cohort of virtual patients
    #[command(after_help = "Example:\n  tamossa stress regimen.json --size 2000 --cv 0.15")]
    Stress(Stress),
    /// Try one protocol in a virtual trial, with doses that follow each patient's tests
    #[command(
        after_help = "Example:\n  tamossa trial prostate --set pause=0.5 --set resume=1 --show 1"
    )]
    Trial(Trial),
    /// Compare the algorithms over many seeds, with rank-sum tests
    #[command(
        after_help = "Example:\n  tamossa compare paper --algorithms ta-mossa,nsga2 \
                      --out comparison"
    )]
    Compare(Compare),
    /// Optimize again with some of the patient's values larger and smaller
    #[command(
        after_help = "Example:\n  tamossa robustness paper --change -20,20 --seeds 5\n  \
                      tamossa robustness docetaxel --parameter AAG,ALB --seeds 5"
    )]
    Robustness(Robustness),
    /// Run the L16 Taguchi design over iterations, population and the penalty factor
    #[command(after_help = "Example:\n  tamossa tune paper --seeds 3")]
    #[command(mut_arg("evaluations", |arg| arg.hide(true)))]
    Tune(Tune),
    /// Run all of the paper's experiments into one report, with the paper's figures beside ours
    #[command(after_help = "Example:\n  tamossa reproduce --out paper-report")]
    Reproduce(Study),
    /// Write a commented scenario file to start from
    #[command(after_help = "Example:\n  tamossa init frail --out patient.toml\n  \
                            tamossa init my-model.R --out my.toml")]
    Init(Init),
    /// Check a scenario without optimizing it, or list what a model holds
    #[command(after_help = "Example:\n  tamossa check patient.toml")]
    Check(Check),
    /// Print a script of completions for a shell
    #[command(after_help = "Example:\n  tamossa completions bash > tamossa.bash")]
    Completions {
        #[arg(ignore_case = true)]
        shell: clap_complete::Shell,
    },
    /// Print the manual page, for man
    #[command(after_help = "Example:\n  tamossa man > tamossa.1")]
    Man,
}

#[derive(Args, Clone, Copy)]
pub struct Threads {
    /// Threads to use; the result does not depend on it [default: all cores]
    #[arg(
        long = "threads",
        id = "threads",
        value_name = "N",
        allow_negative_numbers = true
    )]
    #[arg(value_parser = value_parser!(u16).range(1..))]
    pub count: Option<u16>,
}

/// What every command that optimizes takes.
#[derive(Args)]
pub struct Search {
    /// A scenario file, or the name of a built-in scenario [default: default; for reproduce, paper]
    pub scenario: Option<PathBuf>,
    /// The same seed gives the same result [default: the scenario's]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    #[arg(value_parser = value_parser!(u64).range(..=MAX_SEED))]
    pub seed: Option<u64>,
    /// The search's budget [default: the scenario's population x iterations]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    #[arg(value_parser = value_parser!(u64).range(1..=MAX_EVALUATIONS))]
    pub evaluations: Option<u64>,
    #[command(flatten)]
    pub threads: Threads,
}

/// What a single run takes besides.
#[derive(Args)]
pub struct SearchArgs {
    /// ta-mossa, nsga2, mopso, two-arch2, c-taea or mossa; or an ablation: ta-mossa-no-crossover,
    /// ta-mossa-no-seasons, ta-mossa-one-archive
    #[arg(long, value_name = "NAME", default_value = "ta-mossa")]
    pub algorithm: Algorithm,
    /// Stop after the search, without refining its front with gradients
    #[arg(long)]
    pub no_refine: bool,
    /// Refine for several times as long, and report what that gained
    #[arg(long, conflicts_with = "no_refine")]
    pub harder: bool,
    /// Set a front of protocols against the best fixed regimens, to see what the tests are worth
    #[arg(long)]
    pub against_fixed: bool,
}

/// What plans the remaining doses of a real patient.
#[derive(Args)]
#[command(next_help_heading = "A real patient")]
pub struct Patient {
    /// Their doses and measurements, as CSV, .xlsx, .xls or .ods; `example` is an invented patient
    #[arg(long, value_name = "FILE")]
    pub data: Option<PathBuf>,
    /// Plan as on this day, and leave out all later days [default: the last dose or measurement]
    #[arg(long, value_name = "DAY", requires = "data", allow_negative_numbers = true, value_parser = day)]
    pub until: Option<f64>,
    /// Give the next dose so many days after it was due, and move the rest with it
    #[arg(
        long,
        value_name = "DAYS",
        requires = "data",
        allow_negative_numbers = true
    )]
    #[arg(value_parser = value_parser!(u32).range(..=i64::from(MAX_DELAY)))]
    pub delay: Option<u32>,
    /// Start the scenario's schedule now, so that the data only set the patient and the state
    #[arg(long, requires = "data")]
    pub from_now: bool,
    #[command(flatten)]
    pub columns: Columns,
}

/// What says how a patient's data are to be read.
#[derive(Args)]
pub struct Columns {
    /// Say what a column of the data is: Neuts=anc, or with a unit 'Neuts=anc (cells/uL)'
    #[arg(long, value_name = "HEADING=NAME", requires = "data", value_parser = renaming)]
    pub column: Vec<(String, String)>,
    /// Set a column of the data aside, as one that does not bear on the plan
    #[arg(long, value_name = "HEADING", requires = "data")]
    pub ignore: Vec<String>,
    /// The worksheet to read, if the data are a workbook of several
    #[arg(long, value_name = "NAME", requires = "data")]
    pub sheet: Option<String>,
}

#[derive(Args)]
pub struct Fit {
    /// A model's file, a scenario file with a model, or the name of a built-in scenario
    #[arg(value_name = "MODEL")]
    pub scenario: PathBuf,
    /// Doses and measurements, as CSV, .xlsx, .xls or .ods; `example` is an invented patient [default: a control stream's $DATA]
    pub data: Option<PathBuf>,
    /// Find each patient's mode, and skip the posterior and the forecasts
    #[arg(long)]
    pub mode_only: bool,
    #[command(flatten)]
    pub variant: Variant,
    /// The patient to take from a table that holds several [default: all]
    #[arg(long, value_name = "ID")]
    pub id: Option<String>,
    #[command(flatten)]
    pub columns: Columns,
    /// Fit the measurements up to this day, and forecast the later ones
    #[arg(long, value_name = "DAY", allow_negative_numbers = true, value_parser = day)]
    pub until: Option<f64>,
    #[command(flatten)]
    pub threads: Threads,
    /// Save the fits as JSON, or as a page if the name ends in .html
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Print JSON instead of tables
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Dashboard {
    #[command(flatten)]
    pub search: Search,
    #[command(flatten)]
    pub method: SearchArgs,
    /// Draw with ASCII only, for fonts without braille
    #[arg(long)]
    pub ascii: bool,
    #[command(flatten)]
    pub patient: Patient,
    /// The patient to take from data that hold several
    #[arg(long, value_name = "ID", requires = "data")]
    pub id: Option<String>,
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub search: Search,
    #[command(flatten)]
    pub method: SearchArgs,
    /// Save the run as JSON
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Print the run as JSON instead of tables
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub patient: Patient,
    /// The patient to take from data that hold several
    #[arg(long, value_name = "ID", requires = "data")]
    pub id: Option<String>,
}

#[derive(Args)]
pub struct Simulate {
    /// A regimen as JSON, a schedule as CSV with the columns day, drug and amount, or an event
    /// table
    pub regimen: PathBuf,
    /// The subject to take from a table that holds several, or with --data from those
    #[arg(long, value_name = "ID")]
    pub id: Option<String>,
    /// Judge it in this scenario [default: the file's own, or else the default one]
    #[arg(long, value_name = "FILE")]
    pub scenario: Option<PathBuf>,
    /// Print the regimen with its outcome and course as JSON instead of tables
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub patient: Patient,
}

#[derive(Args)]
pub struct Export {
    /// A saved run, or a regimen to be written in another form
    pub run: PathBuf,
    /// The subject to take from a table that holds several
    #[arg(long, value_name = "ID")]
    pub id: Option<String>,
    /// Judge a regimen in this scenario [default: the file's own, or else the default one]
    #[arg(long, value_name = "FILE")]
    pub scenario: Option<PathBuf>,
    /// aggressive, balanced or mild [default: balanced]
    #[arg(long, value_name = "NAME", value_parser = pick)]
    pub pick: Option<Pick>,
    /// The file to write
    #[arg(long, value_name = "FILE")]
    pub out: PathBuf,
    /// json, schedule, events (for NONMEM, rxode2, mrgsolve), observations, trajectory, html,
    /// rxode2 (an R script) or front [default: by the extension]
    #[arg(long = "as", value_name = "FORM", value_parser = form)]
    pub form: Option<Form>,
    /// Write the event table with DV, MDV and an observation row for each day
    #[arg(long)]
    pub observations: bool,
}

#[derive(Args)]
pub struct Open {
    /// A saved run
    pub run: PathBuf,
    /// Draw with ASCII only, for fonts without braille
    #[arg(long)]
    pub ascii: bool,
}

#[derive(Args)]
pub struct Report {
    /// A saved run or a regimen
    pub file: PathBuf,
    /// The subject to take from a table that holds several
    #[arg(long, value_name = "ID")]
    pub id: Option<String>,
    /// Judge a regimen in this scenario [default: the file's own, or else the default one]
    #[arg(long, value_name = "FILE")]
    pub scenario: Option<PathBuf>,
    /// The page to write [default: a free name like the input's, ending in .html]
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Also write each figure as an SVG file into this folder
    #[arg(long, value_name = "DIR")]
    pub svg: Option<PathBuf>,
}

#[derive(Args)]
pub struct Stress {
    /// A regimen as JSON, or a schedule or an event table as CSV
    pub regimen: PathBuf,
    /// The subject to take from a table that holds several
    #[arg(long, value_name = "ID")]
    pub id: Option<String>,
    /// Take the typical patient and the cohort from this scenario [default: the file's own, or else
    /// the default one]
    #[arg(long, value_name = "FILE")]
    pub scenario: Option<PathBuf>,
    /// Patients to draw [default: the cohort's size, or else 1000]
    #[arg(
        long,
        visible_alias = "patients",
        value_name = "N",
        allow_negative_numbers = true
    )]
    #[arg(value_parser = value_parser!(u64).range(1..=MAX_COHORT))]
    pub size: Option<u64>,
    /// Their coefficient of variation, from 0 to 1, where a parameter has none of its own. A model
    /// from a file varies by its etas instead [default: the cohort's, or else 0.1]
    #[arg(long, value_name = "CV", allow_negative_numbers = true, value_parser = variation)]
    pub cv: Option<f64>,
    /// The same seed gives the same patients [default: the cohort's, or else 1]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    #[arg(value_parser = value_parser!(u64).range(..=MAX_SEED))]
    pub seed: Option<u64>,
    /// A CSV file of patients, in place of drawn ones
    #[arg(long, value_name = "FILE", conflicts_with_all = ["size", "cv", "seed"])]
    pub cohort: Option<String>,
    #[command(flatten)]
    pub threads: Threads,
    /// Write report.html, the JSON, and every table as CSV and figure as SVG into this folder
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Print JSON instead of tables
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Trial {
    /// A scenario file with a protocol, or the name of a built-in one
    pub scenario: PathBuf,
    /// The value of a choice, which may lie outside its range; give one for each
    #[arg(long, value_name = "NAME=VALUE", value_parser = setting, value_delimiter = ',')]
    pub set: Vec<(String, String)>,
    /// Patients to draw [default: 4320, or the cohort's size if that is more]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    #[arg(value_parser = value_parser!(u64).range(1..=MAX_COHORT))]
    pub size: Option<u64>,
    /// The same seed gives the same patients and errors [default: the cohort's, or else 1]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    #[arg(value_parser = value_parser!(u64).range(..=MAX_SEED))]
    pub seed: Option<u64>,
    /// A CSV file of patients, in place of drawn ones
    #[arg(long, value_name = "FILE", conflicts_with_all = ["size", "data"])]
    pub cohort: Option<String>,
    /// Take every test without its residual error
    #[arg(long)]
    pub no_error: bool,
    /// Give so many of the first patients in full: their visits, tests and doses
    #[arg(
        long,
        value_name = "N",
        default_value_t = 0,
        allow_negative_numbers = true
    )]
    #[arg(value_parser = value_parser!(u64).range(..=MAX_COHORT))]
    pub show: u64,
    #[command(flatten)]
    pub threads: Threads,
    /// Save it as JSON; as the patients' event table if the name ends in .csv; as a sheet if in .html
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Print JSON instead of tables
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub patient: Patient,
    /// The patient to take from data that hold several
    #[arg(long, value_name = "ID", requires = "data")]
    pub id: Option<String>,
}

#[derive(Args)]
pub struct Init {
    /// default, paper, weekly, uncertain, prudent, frail, cost or three-drugs; or, with its model beside it,
    /// docetaxel, docetaxel-weekly, martin, mercaptopurine, huo, docetaxel-rules or prostate; or your own model's file
    #[arg(default_value = "default")]
    pub name: String,
    /// The file to write [default: scenario.toml]
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// With a model's file: draft a protocol, whose doses follow tests, in place of fixed doses
    #[arg(long)]
    pub protocol: bool,
    /// With a model's file: patients' data, whose covariates and doses the draft takes after [default: a control stream's $DATA]
    #[arg(long, value_name = "FILE")]
    pub data: Option<PathBuf>,
    #[command(flatten)]
    pub variant: Variant,
    /// Overwrite the file if it exists
    #[arg(long)]
    pub force: bool,
}

#[derive(Args)]
pub struct Check {
    /// A scenario file, the name of a built-in scenario, or a model's file: an R script or a NONMEM control stream
    pub scenario: PathBuf,
    #[command(flatten)]
    pub variant: Variant,
}

/// What a model's file leaves open.
#[derive(Args)]
pub struct Variant {
    /// The model to take from an R script that holds several
    #[arg(long, value_name = "NAME")]
    pub model_name: Option<String>,
    /// A control stream's estimates: an .ext file, a listing, or `initial` [default: those beside it]
    #[arg(long, value_name = "FILE")]
    pub estimates: Option<String>,
    /// The model's unit of time, if it states none: hour, day, week and so on
    #[arg(long, value_name = "UNIT")]
    pub time_unit: Option<String>,
}

/// What every study takes.
#[derive(Args)]
pub struct Study {
    #[command(flatten)]
    pub search: Search,
    /// Runs of each algorithm or condition, on seeds that count up from --seed
    #[arg(
        long,
        value_name = "N",
        default_value_t = 30,
        allow_negative_numbers = true
    )]
    #[arg(value_parser = value_parser!(u64).range(1..=MAX_SEEDS))]
    pub seeds: u64,
    /// Refine every run's front with gradients
    #[arg(long)]
    pub refine: bool,
    /// Write report.html, the JSON, and every table as CSV and figure as SVG into this folder
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Print JSON instead of tables
    #[arg(long)]
    pub json: bool,
    /// Print CSV instead of tables, with a row for each run
    #[arg(long, conflicts_with = "json")]
    pub csv: bool,
}

#[derive(Args)]
pub struct Compare {
    #[command(flatten)]
    pub study: Study,
    /// Names apart by commas; the first is tested against the others [default: all six, and the
    /// three ablations]
    #[arg(
        long,
        visible_alias = "algorithm",
        value_name = "NAMES",
        value_delimiter = ','
    )]
    pub algorithms: Vec<Algorithm>,
}

#[derive(Args)]
pub struct Robustness {
    #[command(flatten)]
    pub study: Study,
    /// Covariates or parameters, apart by commas, which change together [default: the paper's
    /// tumor; in a model from a file, the covariate or else the parameter that matters most]
    #[arg(
        long,
        visible_alias = "parameters",
        value_name = "NAMES",
        value_delimiter = ','
    )]
    pub parameter: Vec<String>,
    /// Percentages, apart by commas, by which their written values change [default: 10,-10]
    #[arg(
        long,
        value_name = "PERCENT",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    #[arg(value_parser = percentage)]
    pub change: Vec<f64>,
    /// The algorithm that is run
    #[arg(long, value_name = "NAME", default_value = "ta-mossa")]
    pub algorithm: Algorithm,
}

#[derive(Args)]
pub struct Tune {
    #[command(flatten)]
    pub study: Study,
    /// The algorithm that is tuned
    #[arg(long, value_name = "NAME", default_value = "ta-mossa")]
    pub algorithm: Algorithm,
}

fn variation(text: &str) -> Result<f64, &'static str> {
    match text.parse() {
        Ok(cv) if (0.0..=1.0).contains(&cv) => Ok(cv),
        _ => Err("it must be a number from 0 to 1"),
    }
}

fn day(text: &str) -> Result<f64, String> {
    match text.parse::<f64>() {
        Ok(day) if day.abs() <= MAX_DAY => Ok(day),
        _ => Err(format!("it must be a day of the data, up to {MAX_DAY}")),
    }
}

fn renaming(text: &str) -> Result<(String, String), &'static str> {
    let (heading, name) = text
        .rsplit_once('=')
        .ok_or("write the heading, `=`, and what it is: Neuts=anc")?;
    Ok((heading.trim().to_owned(), name.trim().to_owned()))
}

fn setting(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text
        .split_once('=')
        .ok_or("write the choice, `=`, and a number with a decimal point: low=0.5")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}

fn percentage(text: &str) -> Result<f64, &'static str> {
    match text.trim().trim_end_matches('%').parse() {
        Ok(number) if (-99.0..=1000.0).contains(&number) => Ok(number),
        _ => Err("it must be a percentage from -99 to 1000"),
    }
}

fn pick(name: &str) -> Result<Pick, String> {
    one_of(name, &Pick::ALL)
}

fn form(name: &str) -> Result<Form, String> {
    one_of(name, &Form::OF_REGIMEN)
}

/// The choice that displays as `name`, in any letter case.
fn one_of<T: Copy + ToString>(name: &str, choices: &[T]) -> Result<T, String> {
    for choice in choices {
        if choice.to_string().eq_ignore_ascii_case(name.trim()) {
            return Ok(*choice);
        }
    }
    let names: Vec<String> = choices.iter().map(ToString::to_string).collect();
    Err(suggestion(name, &names))
}

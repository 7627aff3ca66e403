//! The commands that write and check scenario files.

use std::path::Path;

use color_eyre::Result;

use super::disk::Disk;
use super::{args, console};
use crate::files::{InputError, suggestion};
use crate::planning::mildest;
use crate::report::terminal;
use crate::scenario::{Scenario, builtin};

pub fn init(args: &args::Init) -> Result<()> {
    // `tamossa init mine.toml` names the file rather than the scenario.
    let extension = Path::new(&args.name).extension();
    let names_file = extension.is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
    match &args.out {
        Some(out) => write_built_in(&args.name, out, args.force),
        None if names_file => write_built_in("default", Path::new(&args.name), args.force),
        None => write_built_in(&args.name, Path::new("scenario.toml"), args.force),
    }
}

fn write_built_in(name: &str, out: &Path, overwrite: bool) -> Result<()> {
    let Some(text) = builtin::text(name) else {
        let fix = suggestion(name, &builtin::names());
        let problem = format!("`{name}` is not a built-in scenario; {fix}");
        return Err(InputError::new(problem).into());
    };
    if out.is_file() && !overwrite {
        let problem = "exists; choose another name with --out, or overwrite it with --force";
        return Err(InputError::new(problem).in_file(out).into());
    }
    let disk = Disk::default();
    disk.check_output(out)?;
    disk.save(out, text)
}

pub fn check(args: &args::Check) -> Result<()> {
    let scenario = Disk::default().read(|notes| Scenario::load_noting(&args.scenario, notes))?;
    if let Err(error) = scenario.check_cohort() {
        console::say(&format!(
            "note: `tamossa stress` and the Cohort view will refuse the default cohort. {error}"
        ));
    }
    console::print(&terminal::scenario_text(&scenario, &mildest(&scenario)))
}

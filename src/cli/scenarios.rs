//! The commands that write and check scenario files.

use std::path::{Path, PathBuf};

use color_eyre::Result;

use super::disk::Disk;
use super::{args, console};
use crate::files::{InputError, suggestion};
use crate::planning::mildest;
use crate::report::summary;
use crate::scenario::{Scenario, builtin};

pub fn init(args: &args::Init) -> Result<()> {
    // `tamossa init mine.toml` names the file rather than the scenario.
    let is_file = args.out.is_none()
        && Path::new(&args.name)
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
    let name = if is_file { "default" } else { &args.name };
    let text = builtin::text(name).ok_or_else(|| {
        InputError::new(format!(
            "`{name}` is not a built-in scenario; {}",
            suggestion(name, &builtin::names())
        ))
    })?;
    let out = args
        .out
        .clone()
        .unwrap_or_else(|| PathBuf::from(if is_file { &args.name } else { "scenario.toml" }));
    if out.is_file() && !args.force {
        return Err(InputError::new(
            "exists; choose another name with --out, or overwrite it with --force",
        )
        .in_file(&out)
        .into());
    }
    let disk = Disk::default();
    disk.check_output(&out)?;
    disk.save(&out, text)
}

pub fn check(args: &args::Check) -> Result<()> {
    let scenario = Disk::default().read(|notes| Scenario::load_noting(&args.scenario, notes))?;
    if let Err(error) = scenario.check_cohort() {
        console::say(&format!(
            "note: `tamossa stress` and the Cohort view will refuse the default cohort. {error}"
        ));
    }
    console::print(&summary::scenario_text(&scenario, &mildest(&scenario)))
}

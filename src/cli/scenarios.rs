//! The commands that write and check scenario files.

use std::fs;
use std::path::Path;

use color_eyre::Result;

use super::disk::Disk;
use super::{args, console, models};
use crate::files::{InputError, suggestion};
use crate::planning::mildest;
use crate::report::terminal;
use crate::scenario::Scenario;
use crate::scenario::builtin::{self, Unpacked};

pub fn init(args: &args::Init) -> Result<()> {
    if models::is_model(Path::new(&args.name)) {
        return models::init(args);
    }
    args.variant.refuse()?;
    if args.data.is_some() {
        return Err(InputError::at(
            "--data",
            "goes with a model's file here; `tamossa SCENARIO --data FILE` plans for a patient",
        )
        .into());
    }
    if args.protocol {
        let problem = "drafts one for a model's file; `tamossa init docetaxel-rules` writes a built-in protocol";
        return Err(InputError::at("--protocol", problem).into());
    }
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
    // A pipe or a terminal has no folder, so what goes there names the built-in model.
    let is_stream = out.exists() && !out.is_file();
    match builtin::unpacked(text) {
        Some(files) if !is_stream => write_with_model(&disk, &files, out, overwrite),
        _ => disk.save(out, text),
    }
}

fn write_with_model(disk: &Disk, files: &Unpacked, out: &Path, overwrite: bool) -> Result<()> {
    let model = out.with_file_name(&files.model_file);
    if model == out {
        let problem = "is where the model goes; give --out the scenario's name, ending in .toml";
        return Err(InputError::new(problem).in_file(out).into());
    }
    let is_there = model.is_file() && fs::read(&model).is_ok_and(|it| it == files.model.as_bytes());
    if !is_there {
        if model.exists() && !overwrite {
            let problem = "exists, and is not the built-in model; choose another folder with \
                           --out, or overwrite it with --force";
            return Err(InputError::new(problem).in_file(&model).into());
        }
        disk.check_output(&model)?;
        disk.save(&model, files.model)?;
    }
    disk.save(out, &files.scenario)
}

pub fn check(args: &args::Check) -> Result<()> {
    if models::is_model(&args.scenario) {
        return models::check(args);
    }
    args.variant.refuse()?;
    let scenario = Disk::default().read(|notes| Scenario::load_noting(&args.scenario, notes))?;
    scenario
        .check_effect()
        .map_err(|error| error.in_file(&args.scenario))?;
    if let Err(error) = scenario.check_cohort() {
        console::say(&format!(
            "note: `tamossa stress` and the Cohort view will refuse the default cohort. {error}"
        ));
    }
    console::print(&terminal::scenario_text(&scenario, &mildest(&scenario)))
}

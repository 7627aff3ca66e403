//! The commands that work on saved results.

use std::path::Path;

use color_eyre::Result;

use super::disk::Disk;
use super::failure::unfinished;
use super::{args, console, runs};
use crate::files::{InputError, write};
use crate::planning::{Pick, Run, check_safety};
use crate::report::export::{Form, Source};
use crate::report::sentences::protocol::Instructions;
use crate::report::sentences::summary;
use crate::report::{pages, terminal};
use crate::scenario::Scenario;
use crate::store::json::{self, Origin};
use crate::store::read::{self, RegimenFile, Results};

fn given_scenario(disk: &mut Disk, path: Option<&Path>) -> Result<Option<Scenario>> {
    let Some(path) = path else {
        return Ok(None);
    };
    let scenario = disk.read(|notes| Scenario::load_noting(path, notes))?;
    Ok(Some(scenario))
}

pub fn read_regimen(
    disk: &mut Disk,
    path: &Path,
    scenario: Option<&Path>,
    id: Option<&str>,
) -> Result<RegimenFile> {
    let scenario = given_scenario(disk, scenario)?;
    disk.read(|notes| read::regimen(path, scenario, id, notes))
}

fn read_results(
    disk: &mut Disk,
    path: &Path,
    scenario: Option<&Path>,
    id: Option<&str>,
) -> Result<Results> {
    let given = given_scenario(disk, scenario)?;
    let mut results = disk.read(|notes| read::results(path, given, id, notes))?;
    match &mut results {
        Results::Run(_) if scenario.is_some() => {
            let problem = "is a run, which has its own scenario; leave out --scenario";
            return Err(InputError::new(problem).in_file(path).into());
        }
        Results::Run(_) => {}
        Results::Regimen(file) => check_unchecked(file),
    }
    Ok(results)
}

pub fn simulate(args: &args::Simulate) -> Result<()> {
    let mut disk = Disk::default();
    let id = args.id.as_deref();
    let mut file = match args.patient.data {
        Some(_) => read_for_patient(&mut disk, args)?,
        None => read_regimen(&mut disk, &args.regimen, args.scenario.as_deref(), id)?,
    };
    check_unchecked(&mut file);
    let text = if args.json {
        json::regimen(&file.scenario, &file.regimen, file.origin)
    } else {
        terminal::regimen_text(&file.scenario, &file.regimen, file.origin, &[])
    };
    console::print(&text)
}

fn read_for_patient(disk: &mut Disk, args: &args::Simulate) -> Result<RegimenFile> {
    let base = match given_scenario(disk, args.scenario.as_deref())? {
        Some(scenario) => scenario,
        None => read_regimen(disk, &args.regimen, None, None)?.scenario,
    };
    let scenario = args.patient.apply(base, args.id.as_deref(), disk)?;
    disk.read(|notes| read::regimen(&args.regimen, Some(scenario), None, notes))
}

/// Tries a regimen on the cohort, if its scenario asks for safety and its file had no verdict to
/// check.
fn check_unchecked(file: &mut RegimenFile) {
    if file.regimen.safety.is_none() {
        check_safety(&file.scenario, &mut [&mut file.regimen]);
    }
}

/// The form that the flags ask for, if they ask for one.
fn named_form(args: &args::Export) -> Result<Option<Form>, InputError> {
    if !args.observations {
        return Ok(args.form);
    }
    match args.form {
        None | Some(Form::Events | Form::Observations) => Ok(Some(Form::Observations)),
        Some(other) => {
            let problem = format!("belong in an event table, not in `{other}`; use --as events");
            Err(InputError::at("--observations", problem))
        }
    }
}

/// The form that the flags ask for, or else the one that suits the file's extension.
fn chosen_form(args: &args::Export) -> Result<Form, InputError> {
    if let Some(form) = named_form(args)? {
        return Ok(form);
    }
    let form = Form::Json.suiting(&args.out, &Form::OF_REGIMEN);
    if args.out.extension().is_some() && !form.suits(&args.out) {
        console::say("note: that extension names no form, so this is JSON; --as chooses another");
    }
    Ok(form)
}

pub fn export(args: &args::Export) -> Result<()> {
    let form = chosen_form(args)?;
    let mut disk = Disk::default();
    let results = read_results(
        &mut disk,
        &args.run,
        args.scenario.as_deref(),
        args.id.as_deref(),
    )?;
    disk.check_output(&args.out)?;
    let source = match results {
        Results::Run(run) => picked(*run, args.pick.unwrap_or(Pick::Balanced))?,
        Results::Regimen(file) if args.pick.is_none() => {
            Source::of_regimen(file.scenario, file.regimen, file.origin)
        }
        Results::Regimen(_) => {
            let problem = "is a regimen, not a run, so there is nothing to --pick from";
            return Err(InputError::new(problem).in_file(&args.run).into());
        }
    };
    if let Some(problem) = form.objection(&source) {
        return Err(InputError::new(problem).in_file(&args.run).into());
    }
    let Some(contents) = form.render(&source) else {
        let problem = "is a regimen; only a run has a front";
        return Err(InputError::new(problem).in_file(&args.run).into());
    };
    disk.save(&args.out, &contents)?;
    if form != Form::Front {
        describe_regimen(&source);
    }
    Ok(())
}

/// Says which regimen was written, and whether it keeps the limits.
fn describe_regimen(source: &Source) {
    let Some(regimen) = &source.regimen else {
        return;
    };
    if let Some(line) = summary::origin_line(&source.scenario, source.origin) {
        console::say(&line);
    }
    if let Some(instructions) = Instructions::of(&source.scenario, regimen) {
        console::say(&instructions.paragraph());
    }
    console::say(&summary::objectives_line(&source.scenario, regimen));
    for line in summary::verdict_lines(&source.scenario, regimen) {
        console::say(&line);
    }
}

fn picked(run: Run, pick: Pick) -> Result<Source> {
    runs::require_front(&run)?;
    if let Some(line) = summary::restriction_line(&run.scenario, &run.decisions.restriction) {
        console::say(&format!(
            "note: the run was saved with its picks restricted to {line}"
        ));
    }
    let Some(regimen) = run.pick(pick).cloned() else {
        return Err(unfinished(
            "no regimen meets that; loosen it with `tamossa open`",
        ));
    };
    Ok(Source {
        scenario: run.scenario.clone(),
        origin: Origin::of(&run, Some(pick)),
        regimen: Some(regimen),
        run: Some(run),
        data: None,
    })
}

pub fn report(args: &args::Report) -> Result<()> {
    let stem = args.file.file_stem().unwrap_or_default().to_string_lossy();
    let out = match &args.out {
        Some(out) => out.clone(),
        None => write::free_name(&stem, "html"),
    };
    let mut disk = Disk::default();
    let results = read_results(
        &mut disk,
        &args.file,
        args.scenario.as_deref(),
        args.id.as_deref(),
    )?;
    disk.check_output(&out)?;
    let page = match results {
        Results::Run(run) => pages::run(&run),
        Results::Regimen(file) => pages::regimen(&file.scenario, &file.regimen, file.origin),
    };
    disk.save(&out, &page.to_string())?;
    if let Some(folder) = &args.svg {
        disk.save_all(folder, page.figures())?;
    }
    Ok(())
}

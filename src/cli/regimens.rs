//! The commands that work on saved results.

use std::path::Path;

use color_eyre::Result;

use super::disk::Disk;
use super::{Unfinished, args, console, runs};
use crate::files::{InputError, write};
use crate::planning::{Pick, Run, check_safety};
use crate::report::export::{Form, Source};
use crate::report::{pages, summary};
use crate::scenario::Scenario;
use crate::store::json::{self, Origin};
use crate::store::read::{self, RegimenFile, Results};

fn given_scenario(disk: &mut Disk, path: Option<&Path>) -> Result<Option<Scenario>> {
    disk.read(|notes| {
        path.map(|path| Scenario::load_noting(path, notes))
            .transpose()
    })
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
    let mut file = read_regimen(
        &mut Disk::default(),
        &args.regimen,
        args.scenario.as_deref(),
        args.id.as_deref(),
    )?;
    check_unchecked(&mut file);
    console::print(&if args.json {
        json::regimen(&file.scenario, &file.regimen, file.origin)
    } else {
        summary::text(
            &file.scenario,
            summary::origin_line(file.origin).as_slice(),
            &[(String::new(), &file.regimen)],
        )
    })
}

/// Tries a regimen on the cohort, if its scenario asks for safety and its file had no verdict to check.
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

pub fn export(args: &args::Export) -> Result<()> {
    let mut disk = Disk::default();
    let named = named_form(args)?;
    let form = named.unwrap_or_else(|| Form::Json.suiting(&args.out, &Form::OF_REGIMEN));
    if named.is_none()
        && args
            .out
            .extension()
            .is_some_and(|extension| !extension.eq_ignore_ascii_case(form.extension()))
    {
        console::say("note: that extension names no form, so this is JSON; --as chooses another");
    }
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
            return Err(InputError::new(
                "is a regimen, not a run, so there is nothing to --pick from",
            )
            .in_file(&args.run)
            .into());
        }
    };
    let contents = form.render(&source).ok_or_else(|| {
        InputError::new("is a regimen; only a run has a front").in_file(&args.run)
    })?;
    disk.save(&args.out, &contents)?;
    if let Some(regimen) = source.regimen.as_ref().filter(|_| form != Form::Front) {
        let verdicts = summary::verdict_lines(&source.scenario, &[(String::new(), regimen)]);
        let lines = summary::origin_line(source.origin)
            .into_iter()
            .chain([summary::objectives_line(&source.scenario, regimen)]);
        lines.chain(verdicts).for_each(|line| console::say(&line));
    }
    Ok(())
}

fn picked(run: Run, pick: Pick) -> Result<Source> {
    runs::require_front(&run)?;
    if let Some(line) = summary::restriction_line(&run.scenario, &run.decisions.restriction) {
        console::say(&format!(
            "note: the run was saved with its picks restricted to {line}"
        ));
    }
    let regimen = run.pick(pick).cloned().ok_or_else(|| {
        Unfinished("no regimen meets that; loosen it with `tamossa open`".to_owned())
    })?;
    Ok(Source {
        scenario: run.scenario.clone(),
        origin: Origin::of(&run, Some(pick)),
        regimen: Some(regimen),
        run: Some(run),
    })
}

pub fn report(args: &args::Report) -> Result<()> {
    let stem = args.file.file_stem().unwrap_or_default().to_string_lossy();
    let out = args
        .out
        .clone()
        .unwrap_or_else(|| write::free_name(&stem, "html"));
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
    args.svg
        .as_deref()
        .map_or(Ok(()), |folder| disk.save_all(folder, page.figures()))
}

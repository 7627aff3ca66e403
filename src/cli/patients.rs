//! Patients' data on the command line: fitting them, and planning for one.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use color_eyre::Result;
use rayon::prelude::*;

use super::console::{self, Bar};
use super::disk::Disk;
use super::threads::{self, Screen};
use super::{args, models};
use crate::files::{InputError, Notes};
use crate::fitting::{Assessment, Fit};
use crate::report::export::Form;
use crate::report::fit as report;
use crate::scenario::{Basis, Record, Scenario, Timing};
use crate::store::data::{ColumnChoices, DataFile, Planning};

impl args::Columns {
    fn read(&self, path: &Path, notes: &mut Notes) -> Result<DataFile, InputError> {
        let choices = ColumnChoices {
            renamed: self.column.clone(),
            set_aside: self.ignore.clone(),
        };
        Ok(DataFile {
            choices,
            ..DataFile::read(path, self.sheet.as_deref(), notes)?
        })
    }
}

impl args::Patient {
    /// None without `--data`.
    pub fn planning(&self, id: Option<&str>, disk: &mut Disk) -> Result<Option<Planning>> {
        let Some(path) = &self.data else {
            return Ok(None);
        };
        Ok(Some(Planning {
            file: disk.read(|notes| self.columns.read(path, notes))?,
            id: id.map(str::to_owned),
            until: self.until,
            timing: Timing {
                delay: self.delay.unwrap_or(0),
                from_now: self.from_now,
            },
        }))
    }

    /// `scenario`, for the patient if there is one.
    pub fn apply(&self, scenario: Scenario, id: Option<&str>, disk: &mut Disk) -> Result<Scenario> {
        match self.planning(id, disk)? {
            Some(planning) => disk.read(|notes| planning.scenario(&scenario, notes)),
            None => Ok(scenario),
        }
    }
}

pub fn fit(args: &args::Fit) -> Result<()> {
    threads::start(args.threads.count, Screen::Off)?;
    let mut disk = Disk::default();
    let basis = disk.read(|notes| basis(args, notes))?;
    let data = match &args.data {
        Some(path) => path.clone(),
        None => own_data(&args.scenario, &basis)?,
    };
    let file = disk.read(|notes| args.columns.read(&data, notes))?;
    let records = disk.read(|notes| {
        file.records(
            basis.specification()?,
            basis.columns(),
            args.id.as_deref(),
            notes,
        )
    })?;
    if let Some(path) = &args.out {
        disk.check_output(path)?;
    }
    let assess = |record: &Record| {
        let mut record = record.clone();
        if let Some(day) = args.until {
            record.end_at(day);
        }
        let fit = fit_one(&basis, &record, &data)?;
        let assessment = if args.mode_only {
            fit.assessment_of_mode()
        } else {
            fit.assessment().clone()
        };
        Ok((fit, assessment))
    };
    let (page, patients) = if let [only] = &records[..] {
        let (fit, assessment) = assess(only)?;
        (report::page(&basis, &fit, &assessment), vec![assessment])
    } else {
        let patients = assess_with_bar(&records, |record| Ok(assess(record)?.1))?;
        (report::overview(&basis, &patients), patients)
    };
    let document = report::document(&basis, &patients);
    // The result is printed even if it cannot be saved.
    let saved = match &args.out {
        Some(path) if Form::Html.suits(path) => disk.save(path, &page.to_string()),
        Some(path) => disk.save(path, &document),
        None => Ok(()),
    };
    console::print(&if args.json { document } else { page.text() })?;
    saved
}

fn basis(args: &args::Fit, notes: &mut Notes) -> Result<Basis, InputError> {
    if models::is_model(&args.scenario) {
        return Ok(Basis::Model(Box::new(
            args.variant.model(&args.scenario, notes)?,
        )));
    }
    args.variant.refuse()?;
    Ok(Basis::Scenario(Box::new(
        Scenario::load_noting(&args.scenario, notes)?.without_data(),
    )))
}

/// The `$DATA` of the model that is in the file `path`, or that the scenario there names.
fn own_data(path: &Path, basis: &Basis) -> Result<PathBuf, InputError> {
    let named = basis
        .scenario()
        .and_then(|scenario| scenario.tree()["model"].as_str());
    let definition = &basis.specification()?.definition;
    let model = named
        .filter(|_| definition.data_set.is_some())
        .map(|model| path.parent().unwrap_or(path).join(model));
    models::data_of(model.as_deref().unwrap_or(path), definition)
}

fn fit_one(basis: &Basis, record: &Record, data: &Path) -> Result<Fit, InputError> {
    basis.fit(record).map_err(|error| match &record.id {
        Some(id) => error.under(&format!("patient {id}")).in_file(data),
        None => error.in_file(data),
    })
}

fn assess_with_bar(
    records: &[Record],
    assess: impl Fn(&Record) -> Result<Assessment, InputError> + Sync,
) -> Result<Vec<Assessment>, InputError> {
    let bar = Bar::new();
    let finished = AtomicUsize::new(0);
    let counted = |record: &Record| {
        let assessment = assess(record)?;
        let count = finished.fetch_add(1, Ordering::Relaxed) + 1;
        bar.show("fitting patients", count as f64 / records.len() as f64);
        Ok(assessment)
    };
    // Gathered first, so that the error reported is the first one.
    let results: Vec<_> = records.par_iter().with_max_len(1).map(counted).collect();
    results.into_iter().collect()
}

//! Patients' data on the command line: fitting them, and planning for one.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use color_eyre::Result;
use rayon::prelude::*;

use super::args;
use super::console::{self, Bar};
use super::disk::Disk;
use super::threads::{self, Screen};
use crate::files::{InputError, Notes};
use crate::fitting::{Assessment, Fit};
use crate::report::export::Form;
use crate::report::fit as report;
use crate::scenario::{Record, Scenario, Timing};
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
    let scenario = disk
        .read(|notes| Scenario::load_noting(&args.scenario, notes))?
        .without_data();
    let records = disk.read(|notes| records(args, &scenario, notes))?;
    if let Some(path) = &args.out {
        disk.check_output(path)?;
    }
    let fit_of = |record: &Record| fit_one(&scenario, record, &args.data);
    let (page, patients) = if let [only] = &records[..] {
        let fit = fit_of(only)?;
        (
            report::page(&scenario, &fit),
            vec![fit.assessment().clone()],
        )
    } else {
        let patients = assess_with_bar(&records, fit_of)?;
        (report::overview(&scenario, &patients), patients)
    };
    let document = report::document(&scenario, &patients);
    // The result is printed even if it cannot be saved.
    let saved = match &args.out {
        Some(path) if Form::Html.suits(path) => disk.save(path, &page.to_string()),
        Some(path) => disk.save(path, &document),
        None => Ok(()),
    };
    console::print(&if args.json { document } else { page.text() })?;
    saved
}

/// That of the patient who is named, or else everyone's.
fn records(
    args: &args::Fit,
    scenario: &Scenario,
    notes: &mut Notes,
) -> Result<Vec<Record>, InputError> {
    let file = args.columns.read(&args.data, notes)?;
    let reader = file.parse(scenario, notes)?;
    let mut ids: Vec<Option<String>> = reader.ids().into_iter().map(Some).collect();
    if args.id.is_some() || ids.is_empty() {
        ids = vec![args.id.clone()];
    }
    let mut records = Vec::new();
    for id in ids {
        let mut record = reader.record(id.as_deref(), notes)?;
        if let Some(day) = args.until {
            record.end_at(day);
        }
        records.push(record);
    }
    Ok(records)
}

fn fit_one(scenario: &Scenario, record: &Record, data: &Path) -> Result<Fit, InputError> {
    scenario.fit(record).map_err(|error| match &record.id {
        Some(id) => error.under(&format!("patient {id}")).in_file(data),
        None => error.in_file(data),
    })
}

fn assess_with_bar(
    records: &[Record],
    fit_of: impl Fn(&Record) -> Result<Fit, InputError> + Sync,
) -> Result<Vec<Assessment>, InputError> {
    let bar = Bar::new();
    let finished = AtomicUsize::new(0);
    let assess = |record: &Record| {
        let assessment = fit_of(record)?.assessment().clone();
        let count = finished.fetch_add(1, Ordering::Relaxed) + 1;
        bar.show("fitting patients", count as f64 / records.len() as f64);
        Ok(assessment)
    };
    // Gathered first, so that the error reported is the first one.
    let results: Vec<_> = records.par_iter().with_max_len(1).map(assess).collect();
    results.into_iter().collect()
}

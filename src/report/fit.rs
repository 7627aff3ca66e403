//! Patients' fits, as tables and pages.

use indexmap::IndexSet;
use serde::Serialize;

use super::page::{Block, Page, with_scenario};
use super::plots::fit_charts;
use super::sentences::figures::Tone;
use crate::files::printable;
use crate::files::table::{Cell, Table};
use crate::fitting::Band;
use crate::fitting::{Assessment, Backtest, Checked, Fit};
use crate::model::Censoring;
use crate::number::{counted, short, trimmed};
use crate::scenario::{BareModel, Basis, Scenario};
use crate::store::json;

pub fn document(basis: &Basis, patients: &[Assessment]) -> String {
    #[derive(Serialize)]
    #[serde(rename_all = "lowercase")]
    enum Stated<'a> {
        Scenario(&'a Scenario),
        Model(&'a BareModel),
    }
    #[derive(Serialize)]
    struct Body<'a> {
        #[serde(flatten)]
        stated: Stated<'a>,
        patients: &'a [Assessment],
        /// Of all patients together.
        backtests: Vec<Backtest>,
    }
    let (stated, format) = match basis {
        Basis::Scenario(scenario) => (Stated::Scenario(scenario), scenario.format()),
        Basis::Model(model) => (Stated::Model(model), BareModel::FORMAT),
    };
    json::in_format(
        format,
        &Body {
            stated,
            patients,
            backtests: pooled(patients),
        },
    )
}

fn page_of(basis: &Basis, blocks: Vec<Block>) -> Page {
    match basis {
        Basis::Scenario(scenario) => with_scenario(scenario, blocks),
        Basis::Model(model) => Page {
            title: printable(&model.file),
            blocks,
        },
    }
}

fn pooled(patients: &[Assessment]) -> Vec<Backtest> {
    Backtest::pooled(patients.iter().flat_map(|patient| &patient.backtests))
}

/// For one patient. There are charts if the `assessment` has a posterior.
pub fn page(basis: &Basis, fit: &Fit, assessment: &Assessment) -> Page {
    let caution = |warning: &String| Block::Verdict(Tone::Caution, warning.clone());
    let mut blocks: Vec<Block> = assessment.warnings.iter().map(caution).collect();
    if assessment.has_posterior() {
        blocks.extend(details(
            basis.scenario(),
            fit,
            &fit.bands(&[], fit.last_day()),
        ));
    } else {
        blocks.push(Block::Text(fit_line(assessment)));
        blocks.extend(tables(assessment));
    }
    page_of(basis, blocks)
}

/// The data and the fit, over the patient's `bands`.
pub fn details(scenario: Option<&Scenario>, fit: &Fit, bands: &[Band]) -> Vec<Block> {
    let mut blocks = vec![Block::Text(fit_line(fit.assessment()))];
    for ((_, chart), number) in fit_charts::charts(scenario, fit, bands)
        .into_iter()
        .zip(1..)
    {
        blocks.push(Block::Figure(format!("fit-{number}"), chart));
    }
    blocks.extend(tables(fit.assessment()));
    blocks
}

fn tables(assessment: &Assessment) -> Vec<Block> {
    let tables = [
        ("etas", eta_table(assessment)),
        ("parameters", parameter_table(assessment)),
        ("measurements", observation_table(assessment)),
        ("forecasts", backtest_table(&assessment.backtests)),
    ];
    let filled = tables
        .into_iter()
        .filter(|(_, table)| !table.rows.is_empty());
    filled
        .map(|(name, table)| Block::Table(name.to_owned(), table))
        .collect()
}

/// For several patients.
pub fn overview(basis: &Basis, patients: &[Assessment]) -> Page {
    let mut blocks = vec![
        Block::Text(format!(
            "{}; --id shows one in full",
            counted(patients.len(), "patient")
        )),
        Block::Table("patients".to_owned(), patient_table(patients)),
    ];
    let backtests = pooled(patients);
    if !backtests.is_empty() {
        blocks.push(Block::Table(
            "forecasts".to_owned(),
            backtest_table(&backtests),
        ));
    }
    for warning in backtests
        .iter()
        .filter_map(|backtest| backtest.warning("these patients'"))
    {
        blocks.push(Block::Verdict(Tone::Caution, warning));
    }
    if patients.iter().any(|patient| !patient.warnings.is_empty()) {
        blocks.push(Block::Heading("When not to trust a fit".to_owned()));
    }
    let is_shared = |warning: &String| {
        patients
            .iter()
            .all(|patient| patient.warnings.contains(warning))
    };
    let of_first = patients.iter().take(1).flat_map(|first| &first.warnings);
    for warning in of_first.filter(|warning| is_shared(warning)) {
        blocks.push(Block::Verdict(Tone::Caution, format!("All: {warning}")));
    }
    for patient in patients {
        for warning in patient
            .warnings
            .iter()
            .filter(|warning| !is_shared(warning))
        {
            let text = format!("{}: {warning}", id_of(patient));
            blocks.push(Block::Verdict(Tone::Caution, text));
        }
    }
    page_of(basis, blocks)
}

fn id_of(patient: &Assessment) -> String {
    patient
        .id
        .as_ref()
        .map(ToString::to_string)
        .unwrap_or_default()
}

fn count_used(patient: &Assessment) -> usize {
    patient
        .observations
        .iter()
        .filter(|observation| observation.used)
        .count()
}

fn fit_line(patient: &Assessment) -> String {
    let who = patient
        .id
        .as_ref()
        .map_or("Fitted".to_owned(), |id| format!("Patient {id}, fitted"));
    let sample = patient.effective_size.map(|size| {
        format!(
            " The posterior's sample is worth {}.",
            counted(size as usize, "draw")
        )
    });
    format!(
        "{who} to {}: objective {:.2}.{}",
        counted(count_used(patient), "measurement"),
        patient.objective,
        sample.unwrap_or_default()
    )
}

fn signed(value: f64) -> Cell {
    Cell::number(value, format!("{value:+.3}"))
}

fn eta_table(patient: &Assessment) -> Table {
    if !patient.has_posterior() {
        let mut table = Table::new("Etas", ["", "mode", "prior sd"]);
        for (name, &mode) in &patient.eta {
            table.row(
                printable(name),
                [signed(mode), patient.prior.sd[name].into()],
            );
        }
        return table;
    }
    let posterior = &patient.posterior;
    let mut table = Table::new(
        "Etas, and their posterior",
        ["", "mode", "mean", "sd", "5%", "95%", "prior sd"],
    );

    for (name, &mode) in &patient.eta {
        let cells = [
            signed(mode),
            signed(posterior.mean[name]),
            posterior.sd[name].into(),
            signed(posterior.low[name]),
            signed(posterior.high[name]),
            patient.prior.sd[name].into(),
        ];
        table.row(printable(name), cells);
    }
    table
}

fn parameter_table(patient: &Assessment) -> Table {
    let mut table = Table::new("Parameters at the mode", ["", ""]);
    for (name, &value) in &patient.parameters {
        table.row(printable(name), [value]);
    }
    table
}

fn observation_table(patient: &Assessment) -> Table {
    let has_days = patient
        .observations
        .iter()
        .all(|observation| observation.day.is_some());
    let mut header = vec![
        "",
        if has_days { "day" } else { "time" },
        "measured",
        "population",
        "individual",
    ];
    let mut title = "Measurements";
    if patient.has_posterior() {
        header.extend(["5%", "95%"]);
        title = "Measurements, and where 90% should fall";
    }
    header.push("");
    let mut table = Table::new(title, header);
    for observation in &patient.observations {
        let mut cells = vec![
            Cell::number(observation.moment(), trimmed(observation.moment(), 5)),
            Cell::number(
                observation.value,
                Censoring::shown(observation.value, observation.censored),
            ),
            observation.population.into(),
            observation.individual.into(),
        ];
        if patient.has_posterior() {
            cells.extend([observation.low, observation.high].map(Cell::from));
        }
        cells.push(remark(observation).into());
        table.row(printable(&observation.output), cells);
    }
    table
}

fn remark(observation: &Checked) -> &'static str {
    if !observation.used {
        "not used"
    } else if observation.is_far_outside() {
        "far outside"
    } else {
        ""
    }
}

fn backtest_table(backtests: &[Backtest]) -> Table {
    let title = "Median error in the later half, forecast from the earlier";
    let mut table = Table::new(
        title,
        [
            "",
            "forecasts",
            "fitted model",
            "population",
            "earlier mean",
        ],
    );
    for backtest in backtests {
        let errors = [
            backtest.model_error,
            backtest.population_error,
            backtest.naive_error,
        ]
        .map(Cell::from);
        table.row(
            printable(&backtest.output),
            [Cell::from(backtest.forecast as u64)]
                .into_iter()
                .chain(errors),
        );
    }
    table
}

/// The same for one output, in a sentence.
pub fn backtest_line(backtest: &Backtest) -> String {
    format!(
        "Later {} is forecast with a median error of {}; its earlier mean has {}.",
        printable(&backtest.output),
        short(backtest.model_error),
        short(backtest.naive_error)
    )
}

fn patient_table(patients: &[Assessment]) -> Table {
    let mut header = vec!["id".to_owned(), "used".to_owned(), "objective".to_owned()];
    // A patient with more occasions has more etas.
    let etas: IndexSet<&String> = patients
        .iter()
        .flat_map(|patient| patient.eta.keys())
        .collect();
    header.extend(etas.iter().map(|name| printable(name)));
    let mut title = "Modes";
    if patients.iter().any(Assessment::has_posterior) {
        header.push("draws".to_owned());
        title = "Modes, and how many draws each posterior is worth";
    }
    let mut table = Table::new(title, header);
    for patient in patients {
        let objective = Cell::number(patient.objective, format!("{:.2}", patient.objective));
        let mut cells = vec![Cell::from(count_used(patient) as u64), objective];
        cells.extend(etas.iter().map(|&name| {
            patient
                .eta
                .get(name)
                .map_or(Cell::from(""), |&eta| signed(eta))
        }));
        cells.extend(patient.effective_size.map(|size| Cell::from(size as u64)));
        table.row(id_of(patient), cells);
    }
    table
}

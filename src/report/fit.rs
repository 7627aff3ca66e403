//! Patients' fits, as tables and pages.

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
use crate::scenario::Scenario;
use crate::store::json;

pub fn document(scenario: &Scenario, patients: &[Assessment]) -> String {
    #[derive(Serialize)]
    struct Body<'a> {
        scenario: &'a Scenario,
        patients: &'a [Assessment],
        /// Of all patients together.
        backtests: Vec<Backtest>,
    }
    let backtests = pooled(patients);
    json::document(
        scenario,
        &Body {
            scenario,
            patients,
            backtests,
        },
    )
}

fn pooled(patients: &[Assessment]) -> Vec<Backtest> {
    Backtest::pooled(patients.iter().flat_map(|patient| &patient.backtests))
}

/// For one patient.
pub fn page(scenario: &Scenario, fit: &Fit) -> Page {
    let mut blocks = Vec::new();
    for warning in &fit.assessment().warnings {
        blocks.push(Block::Verdict(Tone::Caution, warning.clone()));
    }
    blocks.extend(details(scenario, fit, &fit.bands(&[], fit.last_day())));
    with_scenario(scenario, blocks)
}

/// The data and the fit, with a forecast under `plan` up to the day `until`.
pub fn details(scenario: &Scenario, fit: &Fit, bands: &[Band]) -> Vec<Block> {
    let assessment = fit.assessment();
    let mut blocks = vec![Block::Text(fit_line(assessment))];
    let charts = fit_charts::charts(scenario, fit, bands);
    for (chart, number) in charts.into_iter().zip(1..) {
        blocks.push(Block::Figure(format!("fit-{number}"), chart));
    }
    blocks.push(Block::Table("etas".to_owned(), eta_table(assessment)));
    blocks.push(Block::Table(
        "parameters".to_owned(),
        parameter_table(assessment),
    ));
    blocks.push(Block::Table(
        "measurements".to_owned(),
        observation_table(assessment),
    ));
    blocks.push(Block::Table(
        "forecasts".to_owned(),
        backtest_table(&assessment.backtests),
    ));
    blocks.retain(|block| !matches!(block, Block::Table(_, table) if table.rows.is_empty()));
    blocks
}

/// For several patients.
pub fn overview(scenario: &Scenario, patients: &[Assessment]) -> Page {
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
    with_scenario(scenario, blocks)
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
    format!(
        "{who} to {}: objective {:.2}. The posterior's sample is worth {}.",
        counted(count_used(patient), "measurement"),
        patient.objective,
        counted(patient.effective_size as usize, "draw")
    )
}

fn signed(value: f64) -> Cell {
    Cell::number(value, format!("{value:+.3}"))
}

fn eta_table(patient: &Assessment) -> Table {
    let mut table = Table::new(
        "Etas, and their posterior",
        ["", "mode", "mean", "sd", "5%", "95%", "prior sd"],
    );
    let posterior = &patient.posterior;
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
    let header = [
        "",
        "day",
        "measured",
        "population",
        "individual",
        "5%",
        "95%",
        "",
    ];
    let mut table = Table::new("Measurements, and where 90% should fall", header);
    for observation in &patient.observations {
        let cells = [
            Cell::number(observation.day, trimmed(observation.day, 5)),
            Cell::number(
                observation.value,
                Censoring::shown(observation.value, observation.censored),
            ),
            observation.population.into(),
            observation.individual.into(),
            observation.low.into(),
            observation.high.into(),
            remark(observation).into(),
        ];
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
    header.extend(
        patients
            .iter()
            .take(1)
            .flat_map(|first| first.eta.keys())
            .map(|name| printable(name)),
    );
    header.push("draws".to_owned());
    let mut table = Table::new("Modes, and how many draws each posterior is worth", header);
    for patient in patients {
        let objective = Cell::number(patient.objective, format!("{:.2}", patient.objective));
        let mut cells = vec![Cell::from(count_used(patient) as u64), objective];
        cells.extend(patient.eta.values().copied().map(signed));
        cells.push(Cell::from(patient.effective_size as u64));
        table.row(id_of(patient), cells);
    }
    table
}

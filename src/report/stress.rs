//! A regimen's trial in a cohort, as sentences, tables, charts and a page.

use serde::Serialize;

use super::charts::{MARROW, TUMOR, empty_marrow, empty_tumor};
use super::figures::Tone;
use super::page::{Block, Page};
use super::pages::with_scenario;
use crate::chart::{Chart, Dash, Ink, Mark, Series};
use crate::files::table::{Cell, Table};
use crate::model::{Parameter, Regimen, Scenario};
use crate::number::{counted, grouped, percent, trimmed};
use crate::study::stress::Stress;

/// Who the patients are.
pub fn cohort_line(scenario: &Scenario, stress: &Stress) -> String {
    let cohort = scenario.cohort();
    if !cohort.patients.is_empty() {
        return counted(stress.patients, "listed patient");
    }
    let parameters = Parameter::all(scenario.drugs.len());
    if parameters
        .clone()
        .all(|parameter| scenario.cv(parameter) == 0.0)
    {
        return format!(
            "{}, all the typical one: nothing varies",
            counted(stress.patients, "patient")
        );
    }
    let exceptions: Vec<String> = parameters
        .filter(|&parameter| scenario.cv(parameter) != cohort.cv)
        .map(|parameter| {
            format!(
                "{} for {}",
                trimmed(scenario.cv(parameter), 3),
                parameter.label(scenario)
            )
        })
        .collect();
    let line = format!(
        "{}, cv {}",
        counted(stress.patients, "virtual patient"),
        trimmed(cohort.cv, 3)
    );
    if exceptions.is_empty() {
        line
    } else {
        format!("{line}, but {}", exceptions.join(", "))
    }
}

/// Good only if the scenario's safety, or else 95%, is within reach of the sample.
pub fn verdict(scenario: &Scenario, stress: &Stress) -> (Tone, String) {
    let ([low, high], bearable) = (
        stress.confidence_interval,
        1.0 - scenario.cohort().safety.unwrap_or(0.95),
    );
    let tone = match stress.crossing_share {
        share if share <= bearable + 1e-12 => Tone::Good,
        _ if low <= bearable => Tone::Caution,
        _ => Tone::Bad,
    };
    (
        tone,
        format!(
            "{} of patients cross a limit (95% CI {} to {})",
            percent(stress.crossing_share),
            percent(low),
            percent(high)
        ),
    )
}

pub fn charts(scenario: &Scenario, stress: &Stress) -> [Chart; 2] {
    let (bands, until) = (&stress.bands, scenario.treatment.watched());
    let spread = |values: &[[f64; 3]], ink: Ink| {
        let edges = bands
            .day
            .iter()
            .zip(values)
            .flat_map(|(&day, &[low, _, high])| [[day, low], [day, high]]);
        let median = bands
            .day
            .iter()
            .zip(values)
            .map(|(&day, values)| [day, values[1]]);
        [
            Series::new("5 to 95%", Mark::Band, ink, edges),
            Series::new("median", Mark::Line(Dash::Solid), ink, median),
        ]
    };
    let mut marrow = empty_marrow(scenario, until).with(spread(&bands.marrow, MARROW));
    // The band would bury the floor, which is what it is to be judged against.
    marrow.series.sort_by_key(|series| series.ink == Ink::Alarm);
    [
        empty_tumor(scenario, until).with(spread(&bands.tumor_cells, TUMOR)),
        marrow,
    ]
}

pub fn spread_table(stress: &Stress) -> Table {
    let mut table = Table::new("Across the patients", ["", "5%", "median", "95%"]);
    table.row("Tumor left", stress.tumor_cells);
    table.row("Marrow nadir", stress.marrow_nadir);
    table
}

pub fn influence_table(stress: &Stress) -> Table {
    let mut table = Table::new(
        "What matters most, by rank correlation",
        ["", "nadir", "tumor"],
    );
    for influence in &stress.influences {
        table.row(
            influence.parameter.as_str(),
            [influence.marrow_nadir, influence.tumor_cells]
                .map(|rho| Cell::number(rho, format!("{rho:+.2}"))),
        );
    }
    table
}

pub fn limits_line(stress: &Stress) -> String {
    format!(
        "Below the marrow floor: {}. Above a concentration limit: {}.",
        grouped(stress.below_floor as u64),
        grouped(stress.above_concentration as u64)
    )
}

pub fn page(scenario: &Scenario, stress: &Stress) -> Page {
    let ((tone, verdict), [tumor, marrow]) = (verdict(scenario, stress), charts(scenario, stress));
    let mut blocks = vec![
        Block::Text(cohort_line(scenario, stress)),
        Block::Verdict(tone, verdict),
        Block::Text(limits_line(stress)),
        Block::Figure("tumor".to_owned(), tumor),
        Block::Figure("marrow".to_owned(), marrow),
        Block::Table("spread".to_owned(), spread_table(stress)),
    ];
    blocks.extend(
        (!stress.influences.is_empty())
            .then(|| Block::Table("influences".to_owned(), influence_table(stress))),
    );
    with_scenario(scenario, blocks)
}

pub fn document(scenario: &Scenario, regimen: &Regimen, stress: &Stress) -> String {
    #[derive(Serialize)]
    struct Body<'a> {
        scenario: &'a Scenario,
        #[serde(flatten)]
        regimen: &'a Regimen,
        #[serde(flatten)]
        stress: &'a Stress,
    }
    crate::store::json::document(&Body {
        scenario,
        regimen,
        stress,
    })
}

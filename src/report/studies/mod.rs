//! The studies as pages, which also give their text and their CSV files.

mod compare;
mod paper;
mod robustness;
mod tune;

use serde::Serialize;

use super::charts::Plane;
use super::page::{Block, Page};
use super::pages::with_scenario;
use super::summary::figure_table;
use crate::chart::{Glyph, Ink, Mark, Series};
use crate::files::table::{Cell, Table};
use crate::model::Whole;
use crate::number::{counted, significant};
use crate::scenario::{Regimen, Scenario};
use crate::study::compare::Comparison;
use crate::study::robustness::Robustness;
use crate::study::statistics::Summary;
use crate::study::trials::{Ends, Facts, Trial};
use crate::study::tune::Tuning;

pub trait Study: Serialize {
    const NAME: &str;

    fn facts(&self) -> &Facts;

    /// With the paper's own tables beside ours if `paper` is set.
    fn blocks(&self, paper: bool) -> Vec<Block>;

    /// Every run, under the name of its algorithm or condition.
    fn runs(&self) -> Vec<(String, &Trial)>;

    fn page(&self) -> Page {
        let facts = self.facts();
        let refined = if facts.refined {
            "refined"
        } else {
            "not refined"
        };
        let interrupted = if facts.interrupted {
            " Interrupted: only the runs that had finished are counted."
        } else {
            ""
        };
        let heading = format!(
            "{} from {}, {refined}.{interrupted}",
            counted(facts.seeds as usize, "seed"),
            facts.first_seed
        );
        with_scenario(
            &facts.scenario,
            [Block::Text(heading)]
                .into_iter()
                .chain(self.blocks(false))
                .collect(),
        )
    }

    fn run_table(&self) -> Table {
        let scenario = &self.facts().scenario;
        let description = scenario.description();
        let best = |id| {
            let figure = scenario.figure(id);
            format!("{}_{}", figure.sense.superlative(), figure.key)
        };
        let header = [
            "group",
            "seed",
            "evaluations",
            "hypervolume",
            "spacing",
            "igd_plus",
        ];
        let header = header.map(str::to_owned).into_iter();
        let mut table = Table::new(
            "",
            header.chain([best(description.benefit), best(description.harm)]),
        );
        for (group, trial) in self.runs() {
            let ends = trial
                .ends
                .as_ref()
                .map(|ends| {
                    (
                        ends.aggressive.outcome[description.benefit],
                        ends.mild.outcome[description.harm],
                    )
                })
                .unzip();
            let measures = [
                Some(trial.hypervolume),
                trial.spacing,
                trial.igd_plus,
                ends.0,
                ends.1,
            ];
            let measures = measures.map(|value| value.map_or_else(|| Cell::from(""), Cell::from));
            table.row(
                group,
                [trial.seed, trial.evaluations]
                    .map(Cell::from)
                    .into_iter()
                    .chain(measures),
            );
        }
        table
    }
}

/// All of the paper's section 4.
#[derive(Serialize)]
pub struct Reproduction {
    pub compare: Comparison,
    pub robustness: Robustness,
    pub tune: Tuning,
}

impl Study for Reproduction {
    const NAME: &str = "reproduce";

    /// Those of the last study, which know of any interruption.
    fn facts(&self) -> &Facts {
        &self.tune.facts
    }

    fn blocks(&self, _: bool) -> Vec<Block> {
        let caveat = format!(
            "Tables marked \"paper\" are from {}. It gives no scale for hypervolume or spacing, and its dose range is \
             unknown, so compare orders and trends with it, never absolute values.",
            paper::SOURCE
        );
        [
            vec![Block::Text(caveat)],
            self.compare.blocks(true),
            self.robustness.blocks(true),
            self.tune.blocks(true),
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    fn runs(&self) -> Vec<(String, &Trial)> {
        [
            self.compare.runs(),
            self.robustness.runs(),
            self.tune.runs(),
        ]
        .concat()
    }
}

fn summary_table(title: &str, rows: impl Iterator<Item = (String, Option<Summary>)>) -> Table {
    let mut table = Table::new(title, ["", "runs", "mean", "SD", "median", "IQR"]);
    for (label, summary) in rows {
        let cells = summary.map(|s| {
            let values = [
                (s.mean, 4),
                (s.standard_deviation, 2),
                (s.median, 4),
                (s.interquartile_range, 2),
            ];
            values.map(|(value, digits)| Cell::number(value, significant(value, digits)))
        });
        let count = Cell::from(summary.map_or(0, |summary| summary.count as u64));
        table.row(
            label,
            [count]
                .into_iter()
                .chain(cells.unwrap_or_else(|| ["-"; 4].map(Cell::from))),
        );
    }
    table
}

/// A front in the scenario's order of objectives, on its first plane.
fn front_series(
    scenario: &Scenario,
    name: &str,
    mark: Mark,
    ink: Ink,
    front: &[Vec<f64>],
) -> Series {
    let columns = Plane::of(scenario).columns(scenario);
    Series::new(
        name,
        mark,
        ink,
        front
            .iter()
            .map(|point| columns.map(|column| point[column])),
    )
}

fn nth_points(index: usize) -> Mark {
    Mark::Points(Glyph::nth(index))
}

/// One end of a front: its name, and how to get it.
type End = (&'static str, fn(&Ends) -> &Regimen);
const ENDS: [End; 2] = [
    ("aggressive", |ends| &ends.aggressive),
    ("mild", |ends| &ends.mild),
];

fn end_table(name: &str, columns: &[(String, &Scenario, &Regimen)]) -> Table {
    let mut table = figure_table(&format!("The {name} regimen of each median run"), columns);
    // The one share that matters gets a row of its own, which keeps six columns narrow.
    for cell in table.rows.iter_mut().flatten() {
        *cell = cell.value.map_or_else(|| cell.clone(), Cell::from);
    }
    let Some((_, scenario, _)) = columns.first() else {
        return table;
    };
    let benefit = scenario.description().benefit;
    if let Some(Whole::Constant(_)) = scenario.figure(benefit).whole {
        let mut row = vec![Cell::from(format!(
            "{}, %",
            scenario.figure(benefit).heading
        ))];
        for (_, _, regimen) in columns {
            row.push(
                regimen
                    .outcome
                    .share(benefit)
                    .map_or(Cell::from("-"), |share| (100.0 * share).into()),
            );
        }
        table.rows.insert(1, row);
    }
    table
}

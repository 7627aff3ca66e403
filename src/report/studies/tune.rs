//! The Taguchi design: the paper's Tables 2 to 4.

use super::{Study, paper};
use crate::chart::{Axis, Chart, Dash, Mark, Series};
use crate::files::table::{Cell, Table};
use crate::number::significant;
use crate::report::charts::nth_ink;
use crate::report::page::Block;
use crate::study::trials::{Facts, Trial};
use crate::study::tune::{FACTORS, Response, Tuning, response};

fn cell(value: f64) -> Cell {
    Cell::number(value, format!("{value:.5}"))
}

impl Study for Tuning {
    const NAME: &str = "tune";

    fn facts(&self) -> &Facts {
        &self.facts
    }

    fn runs(&self) -> Vec<(String, &Trial)> {
        let each = self.experiments.iter().map(|e| {
            (
                format!(
                    "iterations {} population {} penalty {}",
                    e.iterations, e.population, e.penalty_factor
                ),
                &e.runs,
            )
        });
        each.flat_map(|(name, runs)| runs.iter().map(move |trial| (name.clone(), trial)))
            .collect()
    }

    fn blocks(&self, with_paper: bool) -> Vec<Block> {
        let best: Vec<String> = self
            .response
            .iter()
            .map(|factor| format!("{} {}", factor.factor, factor.best_level))
            .collect();
        let best = if best.is_empty() {
            String::new()
        } else {
            format!(" The best levels are {}.", best.join(", "))
        };
        let method = "The runs use the paper's penalty, and the hypervolume counts feasible regimens only. \
                      A run's budget is its iterations times its population, so the rows differ in effort.";
        let mut blocks = vec![
            Block::Heading(format!(
                "Tuning {} by an L16 design",
                self.algorithm.title()
            )),
            Block::Text(format!("{method}{best}")),
        ];

        let header = ["iterations", "population", "penalty", "mean HV", "SD"]
            .into_iter()
            .chain(with_paper.then_some("paper, Table 3"));
        let mut table = Table::new("Experiments", header);
        for (experiment, printed) in self.experiments.iter().zip(paper::L16) {
            let [iterations, population, penalty] = [
                experiment.iterations,
                experiment.population,
                experiment.penalty_factor,
            ]
            .map(|v| Cell::number(v, v.to_string()));
            let ours = experiment
                .hypervolume
                .map_or(["-"; 2].map(Cell::from), |s| {
                    [s.mean, s.standard_deviation].map(cell)
                });
            table.row(
                iterations,
                [population, penalty]
                    .into_iter()
                    .chain(ours)
                    .chain(with_paper.then(|| cell(printed))),
            );
        }
        blocks.push(Block::Table("experiments".to_owned(), table));
        if !self.response.is_empty() {
            let lines = self
                .response
                .iter()
                .enumerate()
                .rev()
                .map(|(index, factor)| {
                    Series::new(
                        factor.factor,
                        Mark::Line(Dash::nth(index)),
                        nth_ink(index),
                        (1..)
                            .zip(factor.means)
                            .map(|(level, mean)| [f64::from(level), mean]),
                    )
                });
            blocks.push(Block::Figure(
                "response".to_owned(),
                Chart::new(
                    "Response",
                    Axis::linear("level"),
                    Axis::linear("mean hypervolume"),
                )
                .with(lines),
            ));
            blocks.push(Block::Table(
                "response".to_owned(),
                response_table("Mean hypervolume at each level", &self.response),
            ));
        }
        if with_paper {
            let redone = response_table(
                "Paper, Table 4 as it follows from its Table 3",
                &response(&paper::L16),
            );
            blocks.extend([
                Block::Table("paper-table-4-redone".to_owned(), redone),
                paper::response(),
            ]);
        }
        blocks
    }
}

fn response_table(title: &str, factors: &[Response]) -> Table {
    let mut table = Table::new(
        title,
        [""].into_iter().chain(FACTORS.map(|factor| factor.0)),
    );
    for level in 0..4 {
        let cells = factors.iter().map(|f| {
            Cell::number(
                f.means[level],
                format!("{}: {:.5}", f.levels[level], f.means[level]),
            )
        });
        table.row(format!("level {}", level + 1), cells);
    }
    table.row(
        "delta",
        factors
            .iter()
            .map(|factor| Cell::number(factor.delta, significant(factor.delta, 2))),
    );
    table.row("rank", factors.iter().map(|factor| factor.rank as u64));
    table
}

//! The Taguchi design: the paper's Tables 2 to 4.

use super::paper;
use super::parts::rounded_cell;
use super::study::{Group, Study};
use crate::chart::{Axis, Chart, Dash, Mark, Series};
use crate::files::table::{Cell, Table};
use crate::report::page::Block;
use crate::report::plots::charts::nth_ink;
use crate::study::replicates::Facts;
use crate::study::tune::{Experiment, FACTORS, LEVELS, Response, Tuning, response};

const METHOD: &str = "The runs use the paper's penalty, and the hypervolume counts feasible \
                      regimens only. A run's budget is its iterations times its population, so \
                      the rows differ in effort.";

impl Study for Tuning {
    const NAME: &str = "tune";

    fn facts(&self) -> &Facts {
        &self.facts
    }

    fn groups(&self) -> Vec<Group<'_>> {
        let mut groups = Vec::new();
        for experiment in &self.experiments {
            let setting = experiment.setting;
            let name = format!(
                "iterations {} population {} penalty {}",
                setting.iterations, setting.population, setting.penalty_factor
            );
            let replicates = &experiment.runs;
            groups.push(Group { name, replicates });
        }
        groups
    }

    fn blocks(&self, with_paper: bool) -> Vec<Block> {
        let heading = format!("Tuning {} by an L16 design", self.algorithm.title());
        let experiments = experiment_table(&self.experiments, with_paper);
        let mut blocks = vec![
            Block::Heading(heading),
            Block::Text(finding(&self.response)),
            Block::Table("experiments".to_owned(), experiments),
        ];
        if !self.response.is_empty() {
            let chart = response_chart(&self.response);
            blocks.push(Block::Figure("response".to_owned(), chart));
            let table = response_table("Mean hypervolume at each level", &self.response);
            blocks.push(Block::Table("response".to_owned(), table));
        }
        if with_paper {
            let title = "Paper, Table 4 as it follows from its Table 3";
            let redone = response_table(title, &response(&paper::L16));
            blocks.push(Block::Table("paper-table-4-redone".to_owned(), redone));
            blocks.push(paper::response());
        }
        blocks
    }
}

/// The method, and the best levels if they are known.
fn finding(responses: &[Response]) -> String {
    if responses.is_empty() {
        return METHOD.to_owned();
    }
    let best: Vec<String> = responses
        .iter()
        .map(|response| format!("{} {}", response.factor, response.best_level))
        .collect();
    format!("{METHOD} The best levels are {}.", best.join(", "))
}

fn experiment_table(experiments: &[Experiment], with_paper: bool) -> Table {
    let mut header = vec!["iterations", "population", "penalty", "mean HV", "SD"];
    if with_paper {
        header.push("paper, Table 3");
    }
    let mut table = Table::new("Experiments", header);
    for (experiment, printed) in experiments.iter().zip(paper::L16) {
        let setting = experiment.setting;
        let mut row = vec![
            level_cell(setting.iterations),
            level_cell(setting.population),
            level_cell(setting.penalty_factor),
        ];
        if let Some(summary) = experiment.hypervolume {
            row.push(hypervolume_cell(summary.mean));
            row.push(hypervolume_cell(summary.standard_deviation));
        } else {
            row.extend([Cell::from("-"), Cell::from("-")]);
        }
        if with_paper {
            row.push(hypervolume_cell(printed));
        }
        table.rows.push(row);
    }
    table
}

fn level_cell(value: f64) -> Cell {
    Cell::number(value, value.to_string())
}

/// To five places, as the paper prints it.
fn hypervolume_cell(value: f64) -> Cell {
    Cell::number(value, format!("{value:.5}"))
}

fn response_chart(responses: &[Response]) -> Chart {
    let mut lines = Vec::new();
    // Backwards, so that the first is drawn on top.
    for (index, response) in responses.iter().enumerate().rev() {
        let mark = Mark::Line(Dash::nth(index));
        let points = (0..LEVELS).map(|level| [(level + 1) as f64, response.means[level]]);
        lines.push(Series::new(response.factor, mark, nth_ink(index), points));
    }
    let x = Axis::linear("level");
    let y = Axis::linear("mean hypervolume");
    Chart::new("Response", x, y).with(lines)
}

fn response_table(title: &str, responses: &[Response]) -> Table {
    let mut header = vec![""];
    header.extend(FACTORS.iter().map(|factor| factor.key));
    let mut table = Table::new(title, header);
    for level in 0..LEVELS {
        let cells = responses.iter().map(|response| {
            let mean = response.means[level];
            Cell::number(mean, format!("{}: {mean:.5}", response.levels[level]))
        });
        table.row(format!("level {}", level + 1), cells);
    }
    let deltas = responses
        .iter()
        .map(|response| rounded_cell(response.delta, 2));
    table.row("delta", deltas);
    let ranks = responses.iter().map(|response| response.rank as u64);
    table.row("rank", ranks);
    table
}

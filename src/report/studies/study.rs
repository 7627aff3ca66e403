//! What every study can be made into: a page, and a table of its runs.

use serde::Serialize;

use crate::files::table::{Cell, Table};
use crate::model::FigureId;
use crate::number::counted;
use crate::report::page::{Block, Page, with_scenario};
use crate::scenario::Scenario;
use crate::study::replicates::{Facts, Replicate};

/// The runs of one algorithm, condition or experiment.
pub struct Group<'a> {
    pub name: String,
    pub replicates: &'a [Replicate],
}

pub trait Study: Serialize {
    /// The stem of its JSON file's name.
    const NAME: &str;

    fn facts(&self) -> &Facts;

    /// With the paper's own tables beside ours if `with_paper` is set.
    fn blocks(&self, with_paper: bool) -> Vec<Block>;

    fn groups(&self) -> Vec<Group<'_>>;

    fn page(&self) -> Page {
        let facts = self.facts();
        let mut blocks = vec![Block::Text(facts_line(facts))];
        blocks.extend(self.blocks(false));
        with_scenario(&facts.scenario, blocks)
    }

    /// A row for each run.
    fn run_table(&self) -> Table {
        let scenario = &self.facts().scenario;
        let description = scenario.description();
        let header = [
            "group",
            "seed",
            "evaluations",
            "hypervolume",
            "spacing",
            "igd_plus",
            &best_heading(scenario, description.benefit),
            &best_heading(scenario, description.harm),
        ];
        let mut table = Table::new("", header);
        for group in self.groups() {
            for replicate in group.replicates {
                table.row(group.name.as_str(), run_cells(scenario, replicate));
            }
        }
        table
    }
}

fn facts_line(facts: &Facts) -> String {
    let seeds = counted(facts.seeds as usize, "seed");
    let refined = if facts.refined {
        "refined"
    } else {
        "not refined"
    };
    let mut line = format!("{seeds} from {}, {refined}.", facts.first_seed);
    if facts.interrupted {
        line.push_str(" Interrupted: only the runs that had finished are counted.");
    }
    line
}

/// The heading over a figure's best value on each front.
fn best_heading(scenario: &Scenario, id: FigureId) -> String {
    let figure = scenario.figure(id);
    format!("{}_{}", figure.sense.superlative(), figure.key)
}

fn run_cells(scenario: &Scenario, replicate: &Replicate) -> [Cell; 7] {
    let description = scenario.description();
    let ends = replicate.ends.as_ref();
    let benefit = ends.map(|ends| ends.aggressive.outcome[description.benefit]);
    let harm = ends.map(|ends| ends.mild.outcome[description.harm]);
    [
        Cell::from(replicate.seed),
        Cell::from(replicate.evaluations),
        Cell::from(replicate.hypervolume),
        number_or_blank(replicate.spacing),
        number_or_blank(replicate.igd_plus),
        number_or_blank(benefit),
        number_or_blank(harm),
    ]
}

fn number_or_blank(value: Option<f64>) -> Cell {
    match value {
        Some(value) => Cell::from(value),
        None => Cell::from(""),
    }
}

//! Other tumors: the paper's Tables 9 to 11 and Figures 11 to 15.

use strum::VariantArray;

use super::ends::{End, end_table};
use super::paper;
use super::parts::{nth_front, summary_table};
use super::study::{Group, Study};
use crate::chart::Chart;
use crate::model::Trajectory;
use crate::number::{change, grouped};
use crate::report::charts::Plane;
use crate::report::course;
use crate::report::page::Block;
use crate::report::pages::overlay_figures;
use crate::report::tables::RegimenColumn;
use crate::study::robustness::{Condition, Robustness};
use crate::study::trials::{Facts, Sample};

impl Study for Robustness {
    const NAME: &str = "robustness";

    fn facts(&self) -> &Facts {
        &self.facts
    }

    fn groups(&self) -> Vec<Group<'_>> {
        let mut groups = Vec::new();
        for condition in &self.conditions {
            groups.push(Group {
                name: label(condition),
                trials: &condition.sample.runs,
            });
        }
        groups
    }

    fn blocks(&self, with_paper: bool) -> Vec<Block> {
        let conditions = &self.conditions;
        let heading = format!(
            "Other tumors: {} at {} evaluations",
            self.algorithm.title(),
            grouped(self.evaluations)
        );
        let hypervolume = summary_table(
            "Hypervolume, each in its own box",
            conditions.iter().map(|c| (label(c), c.sample.hypervolume)),
        );
        let spacing = summary_table(
            "Spacing",
            conditions.iter().map(|c| (label(c), c.sample.spacing)),
        );
        let mut blocks = vec![
            Block::Heading(heading),
            Block::Text(finding(conditions)),
            Block::Table("changed-hypervolume".to_owned(), hypervolume),
            Block::Table("changed-spacing".to_owned(), spacing),
            Block::Figure("changed-fronts".to_owned(), front_chart(self)),
        ];
        if with_paper {
            blocks.push(paper::changed_measures());
        }
        for &end in End::VARIANTS {
            blocks.extend(regimens(self, end, with_paper));
        }
        blocks
    }
}

fn label(condition: &Condition) -> String {
    if condition.change == 0.0 {
        "original".to_owned()
    } else {
        format!("tumor {:+}%", condition.change)
    }
}

/// How each condition's measures differ from the original's.
fn finding(conditions: &[Condition]) -> String {
    let mut sentences = vec!["The tumor's size and its four rates change together.".to_owned()];
    if let Some((original, changed)) = conditions.split_first() {
        for condition in changed {
            if let Some(changes) = changes_in_means(&condition.sample, &original.sample) {
                sentences.push(format!("With the {}: {changes}.", label(condition)));
            }
        }
    }
    sentences.join(" ")
}

fn changes_in_means(changed: &Sample, original: &Sample) -> Option<String> {
    let hypervolume = change(changed.hypervolume?.mean, original.hypervolume?.mean);
    let spacing = change(changed.spacing?.mean, original.spacing?.mean);
    Some(format!("hypervolume {hypervolume}, spacing {spacing}"))
}

fn front_chart(study: &Robustness) -> Chart {
    let scenario = &study.facts.scenario;
    let mut fronts = Vec::new();
    // Backwards, so that the original is drawn on top.
    for (index, condition) in study.conditions.iter().enumerate().rev() {
        let front = &condition.sample.front;
        fronts.push(nth_front(scenario, index, &label(condition), front));
    }
    Plane::of(scenario)
        .chart(scenario, "Fronts of the median runs")
        .with(fronts)
}

/// One end of each condition's front: its figures, its course, and what follows the treatment.
fn regimens(study: &Robustness, end: End, with_paper: bool) -> Vec<Block> {
    let scenario = &study.facts.scenario;
    let mut columns = Vec::new();
    for condition in &study.conditions {
        if let Some(regimen) = end.of(&condition.sample) {
            columns.push(RegimenColumn {
                label: label(condition),
                scenario: &condition.scenario,
                regimen,
            });
        }
    }
    if columns.is_empty() {
        return Vec::new();
    }
    let mut blocks = vec![
        Block::Heading(format!("Other tumors: the {end} regimens")),
        Block::Table(format!("changed-{end}"), end_table(end, &columns)),
    ];
    if with_paper {
        blocks.push(paper::changed_ends(end));
    }

    let watched = courses_until(&columns, scenario.treatment().watched());
    let prefix = format!("changed-{end}-");
    blocks.extend(overlay_figures(&prefix, scenario, &watched));

    let followed = courses_until(&columns, course::follow_up_day(scenario));
    for (label, course) in &followed {
        let outlook = scenario.model.outlook(course);
        blocks.push(Block::Text(format!("{label}: {outlook}")));
    }
    let prefix = format!("changed-{end}-follow-up-");
    blocks.extend(overlay_figures(&prefix, scenario, &followed));
    blocks
}

fn courses_until(columns: &[RegimenColumn], day: f64) -> Vec<(String, Trajectory)> {
    let mut courses = Vec::new();
    for column in columns {
        let course = column.regimen.trajectory_until(column.scenario, day);
        courses.push((column.label.clone(), course));
    }
    courses
}

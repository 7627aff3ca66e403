//! Other patients. For other tumors, these are the paper's Tables 9 to 11 and Figures 11 to 15.

use strum::VariantArray;

use super::ends::{End, end_table};
use super::paper;
use super::parts::{nth_front, summary_table};
use super::study::{Group, Study};
use crate::chart::Chart;
use crate::files::list::listed;
use crate::model::Trajectory;
use crate::number::{change, grouped, trimmed};
use crate::report::page::Block;
use crate::report::pages::overlay_figures;
use crate::report::plots::charts::Plane;
use crate::report::plots::course;
use crate::report::tables::RegimenColumn;
use crate::study::levers::Levers;
use crate::study::replicates::{Facts, Sample};
use crate::study::robustness::{Condition, Robustness};

impl Study for Robustness {
    const NAME: &str = "robustness";

    fn facts(&self) -> &Facts {
        &self.facts
    }

    fn groups(&self) -> Vec<Group<'_>> {
        let mut groups = Vec::new();
        for condition in &self.conditions {
            groups.push(Group {
                name: self.label(condition),
                replicates: &condition.sample.runs,
            });
        }
        groups
    }

    fn blocks(&self, with_paper: bool) -> Vec<Block> {
        let conditions = &self.conditions;
        let heading = format!(
            "{}: {} at {} evaluations",
            self.topic(),
            self.algorithm.title(),
            grouped(self.evaluations)
        );
        let hypervolume = summary_table(
            "Hypervolume, each in its own box",
            conditions
                .iter()
                .map(|c| (self.label(c), c.sample.hypervolume)),
        );
        let spacing = summary_table(
            "Spacing",
            conditions.iter().map(|c| (self.label(c), c.sample.spacing)),
        );
        let mut blocks = vec![
            Block::Heading(heading),
            Block::Text(finding(self)),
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

impl Robustness {
    fn topic(&self) -> &'static str {
        if self.levers.names.is_empty() {
            "Other tumors"
        } else {
            "Other patients"
        }
    }

    fn label(&self, condition: &Condition) -> String {
        if condition.change == 0.0 {
            return "original".to_owned();
        }
        let subject = match self.levers.names.as_slice() {
            [] => "tumor".to_owned(),
            [only] => only.clone(),
            names => format!("{} values", names.len()),
        };
        format!("{subject} {:+}%", condition.change)
    }
}

/// What changes, and how each condition's measures differ from the original's.
fn finding(study: &Robustness) -> String {
    let mut sentences = method(&study.levers);
    let article = if study.levers.names.is_empty() {
        "the "
    } else {
        ""
    };
    if let Some((original, changed)) = study.conditions.split_first() {
        for condition in changed {
            if let Some(changes) = changes_in_means(&condition.sample, &original.sample) {
                let label = study.label(condition);
                sentences.push(format!("With {article}{label}: {changes}."));
            }
        }
    }
    sentences.join(" ")
}

fn method(levers: &Levers) -> Vec<String> {
    if levers.names.is_empty() {
        return vec!["The tumor's size and its four rates change together.".to_owned()];
    }
    let written = |(name, value): (&str, f64)| format!("{name} = {}", trimmed(value, 6));
    let values: Vec<String> = levers.values().map(written).collect();
    let mut sentences = vec![format!("What changes: {}.", values.join(", "))];
    if let Some(choice) = &levers.choice {
        let kind = choice.kind;
        let mut sentence = format!(
            "It is the {kind} that moves the objectives of middling doses most; --parameter names \
             others"
        );
        if !choice.others.is_empty() {
            sentence = format!("{sentence}, such as {}", listed(&choice.others));
        }
        sentences.push(sentence + ".");
    }
    let caveat = "The percentage is of the value as it is written: if that is a logarithm, it is \
                  the logarithm that changes by so much.";
    sentences.push(caveat.to_owned());
    sentences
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
        fronts.push(nth_front(scenario, index, &study.label(condition), front));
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
                label: study.label(condition),
                scenario: &condition.scenario,
                regimen,
            });
        }
    }
    if columns.is_empty() {
        return Vec::new();
    }
    let mut blocks = vec![
        Block::Heading(format!("{}: the {end} regimens", study.topic())),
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

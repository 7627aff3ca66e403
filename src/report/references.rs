//! The scenario's reference regimens: their marks on a front, and their places against it.

use super::labelled::Labelled;
use super::plots::charts::Plane;
use super::sentences::standing::standing_line;
use crate::chart::{Glyph, Ink, Series};
use crate::planning::{Run, check_safety, standing};
use crate::scenario::{Regimen, Scenario};

/// No other mark on a front has one of these shapes or letters.
const GLYPHS: [Glyph; 8] = [
    Glyph::Square,
    Glyph::Triangle,
    Glyph::Ring,
    Glyph::Plus,
    Glyph::Letter('W'),
    Glyph::Letter('X'),
    Glyph::Letter('Y'),
    Glyph::Letter('Z'),
];

pub struct Reference {
    pub name: String,
    pub regimen: Regimen,
}

/// In the typical patient, and in a trial if it takes one.
pub fn simulated(scenario: &Scenario) -> Vec<Reference> {
    let stated = || scenario.references.iter();
    let regimens = if scenario.has_trials() {
        let prescriptions = stated().map(|reference| {
            reference
                .protocol
                .clone()
                .unwrap_or_else(|| scenario.fixed(&reference.doses))
        });
        Regimen::try_fresh(scenario, &prescriptions.collect::<Vec<_>>())
    } else {
        stated()
            .map(|reference| Regimen::simulate(scenario, &reference.doses))
            .collect()
    };
    let names = stated().map(|reference| reference.name.to_string());
    names
        .zip(regimens)
        .map(|(name, regimen)| Reference { name, regimen })
        .collect()
}

/// The same, but none if they take a trial, which is too long to wait for.
pub fn without_trial(scenario: &Scenario) -> Vec<Reference> {
    if scenario.has_trials() {
        return Vec::new();
    }
    simulated(scenario)
}

/// Also tried on the cohort, as the front was, if the scenario asks for safety.
pub fn checked(scenario: &Scenario) -> Vec<Reference> {
    let mut references = simulated(scenario);
    for reference in &mut references {
        check_safety(scenario, &mut [&mut reference.regimen]);
    }
    references
}

pub fn labelled(references: &[Reference]) -> impl Iterator<Item = Labelled<'_>> {
    references
        .iter()
        .map(|reference| (reference.name.clone(), &reference.regimen))
}

/// A series for each, the first on top. `shorten` fits a name to the legend.
pub fn marks(
    plane: Plane,
    references: &[Reference],
    shorten: impl Fn(&str) -> String,
) -> Vec<Series> {
    let mut marks = Vec::new();
    for (reference, glyph) in references.iter().zip(GLYPHS).rev() {
        let regimen = &reference.regimen;
        let mut name = shorten(&reference.name);
        let mut ink = Ink::Plain;
        if !regimen.is_sound() {
            name.push_str(", infeasible");
            ink = Ink::Alarm;
        }
        marks.push(plane.series(&name, glyph, ink, [regimen]));
    }
    marks
}

/// A sentence for each, if the run has a front.
pub fn standing_lines(run: &Run, references: &[Reference]) -> Vec<String> {
    if run.front.is_empty() || references.is_empty() {
        return Vec::new();
    }
    let scale = run.scale();
    let mut lines = Vec::new();
    for Reference { name, regimen } in references {
        let mut outcome = regimen.outcome.clone();
        // The front keeps the limits in the cohort too, so the same is asked of a reference.
        outcome.feasible = regimen.is_sound();
        let front = run.front.iter().map(|point| &point.outcome);
        let sentence = standing_line(&standing(&scale, front, regimen), &outcome);
        let verdict = if outcome.feasible { "" } else { ", infeasible" };
        lines.push(format!("Reference {name}{verdict}. {sentence}"));
    }
    lines
}

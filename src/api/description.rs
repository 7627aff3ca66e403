//! What a scenario gives, and what it measures.

use crate::model::{self, FigureId, Sense};
use crate::scenario::Scenario;

/// The drugs and the figures of a scenario, under any model.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Description {
    /// In the scenario's order.
    pub drugs: Vec<Drug>,
    /// What the search trades: the benefit first, and the harm second.
    pub objectives: Vec<Figure>,
    /// All that is shown of a regimen, the objectives included.
    ///
    /// The value that a limit `NAME` bounds is the figure `limits.NAME.value`.
    pub figures: Vec<Figure>,
}

/// A drug, and the doses of it that the search may choose.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Drug {
    /// As a [`Dose`](crate::Dose) names it.
    pub name: String,
    /// Of a dose. It may be empty.
    pub unit: String,
    /// The days on which it is due. For a patient, those that remain.
    pub days: Vec<u32>,
    /// The smallest dose, unless it is skipped.
    pub min_dose: f64,
    /// The largest dose.
    pub max_dose: f64,
}

/// A number that is taken from a regimen's course.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Figure {
    /// As [`Outcome::figure`](crate::Outcome::figure) takes it.
    pub name: String,
    /// It may be empty.
    pub unit: String,
    /// Whether more of it is better.
    pub is_maximized: bool,
}

/// Lists a scenario's drugs and figures.
#[must_use]
pub fn describe(scenario: &Scenario) -> Description {
    let drug = |drug: &model::Drug| Drug {
        name: drug.name.raw().to_owned(),
        unit: drug.unit.clone(),
        days: drug.days.clone(),
        min_dose: drug.dose.min,
        max_dose: drug.dose.max,
    };
    let figure = |&id: &FigureId| {
        let figure = scenario.figure(id);
        Figure {
            name: figure.key.clone(),
            unit: figure.unit.clone(),
            is_maximized: figure.sense == Sense::Maximize,
        }
    };
    let shown = &scenario.description().listings.regimen;
    Description {
        drugs: scenario.drugs().iter().map(drug).collect(),
        objectives: scenario.objectives().iter().map(figure).collect(),
        figures: shown.iter().map(figure).collect(),
    }
}

//! The description of a scenario of equations, put together from its figures and its outputs.

use super::definition::Measure;
use super::figures::{FIGURES, Figures, LIMITS, OBJECTIVES};
use super::graph::{Change, Symbol};
use super::outputs::Outputs;
use super::specification::Specification;
use crate::model::{Description, Listings, Parameter, ParameterKind};
use crate::number::counted;

pub fn describe(specification: &Specification, figures: Figures, outputs: Outputs) -> Description {
    Description {
        treatment: specification.treatment,
        units_per_day: specification.units_per_day,
        history: specification.history.clone(),
        drugs: specification.drugs.clone(),
        parameters: parameters(specification),
        variation: variation(specification),
        outputs: outputs.all,
        plots: outputs.plots,
        benefit: figures.objectives[0],
        harm: figures.objectives[1],
        listings: listings(&figures),
        warnings: specification.definition.warnings.clone(),
        saved_tables: &[OBJECTIVES, FIGURES, LIMITS],
        // Nothing is known of what a user's equations do with a dose.
        less_is_safer: false,
        has_cusps: has_cusps(specification, &figures),
        first_dose_matters: keeps_time_of_doses(specification),
        has_trials: specification.protocol.is_some()
            || figures.all.iter().any(|figure| figure.is_statistic),
        figures: figures.all,
        objectives: figures.objectives,
        totals: figures.totals,
        piecewise: figures.piecewise,
        limits: figures.limits,
        limit_groups: figures.limit_groups,
    }
}

fn has_cusps(specification: &Specification, figures: &Figures) -> bool {
    let objectives = figures.objectives.iter();
    let formulas: Vec<_> = objectives.map(|id| figures.formulas[id.0]).collect();
    let mut measures = specification.definition.measures_in(&formulas).into_iter();
    measures.any(|(_, measure)| matches!(measure, Measure::Against { .. }))
}

fn keeps_time_of_doses(specification: &Specification) -> bool {
    let definition = &specification.definition;
    let derivatives: Vec<_> = definition
        .states
        .iter()
        .map(|state| state.derivative)
        .collect();
    let symbols = definition.graph.symbols_in(&derivatives);
    symbols.iter().any(|symbol| {
        symbol.change() == Change::WithDoses
            && !matches!(symbol, Symbol::SetByDose(_) | Symbol::Occasion)
    })
}

/// The etas, and then the covariates.
fn parameters(specification: &Specification) -> Vec<Parameter> {
    let definition = &specification.definition;
    let names = definition.etas.iter().chain(&definition.covariates);
    let parameter = |name: &String| Parameter {
        label: name.clone(),
        kind: ParameterKind::Value,
    };
    names.map(parameter).collect()
}

fn variation(specification: &Specification) -> Option<String> {
    let omega = &specification.definition.omega;
    let varying = (0..specification.lasting_etas())
        .filter(|&eta| omega[eta][eta] > 0.0)
        .count();
    let afresh = specification.cycles.map(|cycles| {
        format!(
            ", and afresh between occasions for each cycle of {} days",
            cycles.length
        )
    });
    (varying > 0).then(|| {
        format!(
            "drawn from the model's {}{}",
            counted(varying, "eta"),
            afresh.unwrap_or_default()
        )
    })
}

fn listings(figures: &Figures) -> Listings {
    let objectives = &figures.objectives[..];
    let shown = &figures.shown[..];
    let totals = &figures.totals[..];
    let harm_first = [objectives[1], objectives[0]];
    let mut cohort = [objectives, shown].concat();
    cohort.retain(|id| figures.of_one_patient[id.0].is_some());
    Listings {
        regimen: [objectives, shown, &figures.limited, totals].concat(),
        units: String::new(),
        front: [&harm_first, &objectives[2..], shown, totals].concat(),
        saved: [objectives, shown].concat(),
        cohort,
    }
}

//! What a scenario asks of its model: objectives, figures, limits, bounds and charts.

use super::fields::{self, Better, Fields};
use super::keys::MAX_OBJECTIVES;
use super::names;
use crate::files::InputError;
use crate::model::Sense;
use crate::model::equations::definition::{Definition, Measure, Summary};
use crate::model::equations::graph::{Formulas, Node, Symbol};
use crate::model::equations::language;
use crate::model::equations::specification::{Charted, Inequality, Quantity, Specification};

const MAX_NAME: usize = 60;
/// Every outcome has a figure of this name already.
const RESERVED: &str = "total_dose";
const EXAMPLE: &str = "tumor = { minimize = \"final(tumor)\" }";

pub fn add(fields: &Fields, specification: &mut Specification) -> Result<(), InputError> {
    check_names(fields)?;
    if fields.objectives.is_empty() {
        let problem = format!("is empty; give 1 to {MAX_OBJECTIVES}, like {EXAMPLE}");
        return Err(InputError::at("objectives", problem));
    }
    let drugs: Vec<&str> = fields.drugs.iter().map(|drug| drug.name.raw()).collect();
    for (name, stated) in &fields.objectives {
        let objective = objective(name, stated, &mut specification.definition, &drugs)?;
        specification.objectives.push(objective);
    }
    for (name, text) in &fields.limits {
        let limit = limit(name, text, &mut specification.definition, &drugs)?;
        specification.limits.push(limit);
    }
    for (name, stated) in &fields.figures {
        let figure = figure(name, stated, specification, &drugs)?;
        specification.figures.push(figure);
    }
    for (name, stated) in &fields.charts {
        let chart = chart(name, stated, &mut specification.definition)?;
        specification.charts.push(chart);
    }
    specification.bounds = bounds(fields)?;
    if fields.protocol.is_none() {
        check_counts(specification)?;
    }
    check_prices(specification)
}

/// Refuses a measure that only a protocol has.
fn check_counts(specification: &Specification) -> Result<(), InputError> {
    for (field, formulas) in specification.formulas() {
        let mut measures = specification
            .definition
            .measures_within(&formulas)
            .into_iter();
        if measures.any(|(_, measure)| matches!(measure, Measure::Count(_))) {
            let problem = "counts `cycles`, `days_delayed`, `reductions` or `stopped`, which only a scenario with a [protocol] has";
            return Err(InputError::at(field, problem));
        }
    }
    Ok(())
}

/// Names become keys, columns and the names of files, where letter case may be lost.
fn check_names(fields: &Fields) -> Result<(), InputError> {
    let mut taken = Vec::new();
    for name in fields.objectives.keys() {
        claim("objectives", name, &mut taken)?;
    }
    for name in fields.figures.keys() {
        claim("figures", name, &mut taken)?;
    }
    let mut taken_by_limits = Vec::new();
    for name in fields.limits.keys() {
        claim("limits", name, &mut taken_by_limits)?;
    }
    let mut charts = fields.charts.keys();
    charts.try_for_each(|name| check_spelling(name, &format!("charts.{name}")))
}

/// Adds a name's field to those `taken`, unless one of them has that name.
fn claim(table: &str, name: &str, taken: &mut Vec<String>) -> Result<(), InputError> {
    let field = format!("{table}.{name}");
    check_spelling(name, &field)?;
    if name.eq_ignore_ascii_case(RESERVED) {
        let problem = "is a name that every outcome has already; choose another";
        return Err(InputError::at(field, problem));
    }
    let has_name = |other: &&String| {
        let name_of_other = other.split_once('.').unwrap_or_default().1;
        name_of_other.to_lowercase() == name.to_lowercase()
    };
    if let Some(other) = taken.iter().find(has_name) {
        let problem = format!("has the name of {other}; rename or remove one");
        return Err(InputError::at(field, problem));
    }
    taken.push(field);
    Ok(())
}

fn check_spelling(name: &str, field: &str) -> Result<(), InputError> {
    let is_allowed = |c: char| c.is_alphanumeric() || matches!(c, '_' | '-' | '.' | ' ');
    let is_word = name.chars().all(is_allowed) && name.chars().any(char::is_alphanumeric);
    if is_word && name.chars().count() <= MAX_NAME {
        return Ok(());
    }
    let problem =
        format!("cannot be a name; use up to {MAX_NAME} letters, digits, spaces, `_`, `-` and `.`");
    Err(InputError::at(field, problem))
}

fn objective(
    name: &str,
    stated: &fields::Objective,
    definition: &mut Definition,
    drugs: &[&str],
) -> Result<Quantity, InputError> {
    let (key, text, sense) = match (&stated.minimize, &stated.maximize) {
        (Some(text), None) => ("minimize", text, Sense::Minimize),
        (None, Some(text)) => ("maximize", text, Sense::Maximize),
        _ => {
            let problem = format!("needs either `minimize` or `maximize`, like {EXAMPLE}");
            return Err(InputError::at(format!("objectives.{name}"), problem));
        }
    };
    let field = format!("objectives.{name}.{key}");
    let formula = language::formula(definition, text, drugs)
        .map_err(|error| error.in_formula(text, &field))?;
    if definition.measures_in(&[formula]).is_empty() {
        let problem = format!(
            "`{text}` is the same for every regimen; it needs a measure, such as final() or \
             lowest()"
        );
        return Err(InputError::at(field, problem));
    }
    Ok(Quantity {
        name: name.to_owned(),
        formula,
        unit: stated.unit.clone(),
        sense,
        logarithmic: stated.log,
    })
}

fn limit(
    name: &str,
    text: &str,
    definition: &mut Definition,
    drugs: &[&str],
) -> Result<Inequality, InputError> {
    let field = format!("limits.{name}");
    let (left, side, right) = language::inequality(definition, text, drugs)
        .map_err(|error| error.in_formula(text, &field))?;
    Ok(Inequality {
        name: name.to_owned(),
        left,
        side,
        right,
    })
}

fn figure(
    name: &str,
    stated: &fields::Figure,
    specification: &mut Specification,
    drugs: &[&str],
) -> Result<Quantity, InputError> {
    let field = format!("figures.{name}.value");
    let formula = language::formula(&mut specification.definition, &stated.value, drugs)
        .map_err(|error| error.in_formula(&stated.value, &field))?;
    let of_one_patient = specification.definition.in_one_patient(formula);
    let sense = match stated.better {
        Some(Better::Higher) => Sense::Maximize,
        None if is_trough(of_one_patient, specification) => Sense::Maximize,
        Some(Better::Lower) | None => Sense::Minimize,
    };
    Ok(Quantity {
        name: name.to_owned(),
        formula,
        unit: stated.unit.clone(),
        sense,
        logarithmic: stated.log,
    })
}

/// Whether a formula takes only lowest values, and rises with them. One asks for the lowest value
/// of what must not fall.
fn is_trough(formula: Node, specification: &Specification) -> bool {
    let is_lowest = |(_, measure): &(usize, Measure)| match measure {
        Measure::Over { summary, .. } => *summary == Summary::Lowest,
        Measure::BeforeDoses { .. } => true,
        _ => false,
    };
    let formulas = Formulas::new(&specification.definition.graph, &[formula]);
    let value_if_all_are = |lowest: f64| {
        formulas.evaluate(|symbol| match symbol {
            Symbol::Measure(_) => lowest,
            _ => specification.typical.value_of(symbol),
        })[0]
    };
    let measures = specification.definition.measures_in(&[formula]);
    measures.iter().all(is_lowest) && value_if_all_are(2.0) > value_if_all_are(1.0)
}

fn chart(
    name: &str,
    stated: &fields::Chart,
    definition: &mut Definition,
) -> Result<Charted, InputError> {
    let field = format!("charts.{name}");
    let value =
        language::variable(definition, name).map_err(|error| error.in_formula(name, &field))?;
    if stated.log && stated.lines.iter().any(|&line| line <= 0.0) {
        let problem = "must be above 0, since the chart's scale is logarithmic";
        return Err(InputError::at(format!("{field}.lines"), problem));
    }
    Ok(Charted {
        name: name.to_owned(),
        value,
        unit: stated.unit.clone(),
        logarithmic: stated.log,
        lines: stated.lines.clone(),
    })
}

fn bounds(fields: &Fields) -> Result<Vec<(String, f64)>, InputError> {
    let mut known: Vec<&String> = fields.objectives.keys().collect();
    known.extend(fields.figures.keys());
    if let Some(name) = fields.bounds.keys().find(|name| !known.contains(name)) {
        let fix = names::suggestion(name, &known);
        let problem = format!("is no objective or figure; {fix}");
        return Err(InputError::at(format!("bounds.{name}"), problem));
    }
    Ok(fields.bounds.clone().into_iter().collect())
}

fn check_prices(specification: &Specification) -> Result<(), InputError> {
    if !specification.definition.measures.contains(&Measure::Cost) {
        return Ok(());
    }
    let drugs = &specification.drugs;
    let Some(index) = drugs.iter().position(|drug| drug.price.is_none()) else {
        return Ok(());
    };
    let name = &drugs[index].name;
    let problem = format!("is missing for {name}; `cost` needs a price for each drug");
    Err(InputError::at(format!("drugs[{index}].price"), problem))
}

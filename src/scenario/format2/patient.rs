//! The typical patient: the model's parameters, with what the scenario's `patient` table sets.

use indexmap::{IndexMap, IndexSet};

use super::fields::{Fields, Stated};
use super::keys::VALUE;
use super::names;
use super::source::Source;
use crate::files::list::listed;
use crate::files::{InputError, Notes};
use crate::model::equations::definition::Definition;
use crate::model::equations::language;
use crate::model::equations::specification::{Individual, Specification};
use crate::number::written;
use crate::scenario::{PatientValue, Record};

/// Makes a covariate of each name under `patient` that only a drug's `per` uses.
pub fn add_covariates(fields: &Fields, definition: &mut Definition) {
    let formulas = fields.drugs.iter().filter_map(|drug| drug.per.as_ref());
    for name in formulas
        .flat_map(|formula| language::unknown_names(definition, &formula.text()))
        .collect::<IndexSet<_>>()
    {
        if fields.patient.contains_key(&name) {
            definition.covariates.push(name);
        }
    }
}

/// What `patient` states, with a number for each text. The occasion may be left out.
pub fn numbers(
    fields: &Fields,
    definition: &Definition,
    notes: &mut Notes,
) -> Result<IndexMap<String, f64>, InputError> {
    let mut numbers = IndexMap::new();
    for (name, stated) in &fields.patient {
        let number = match (stated, definition.levels.get(name)) {
            (Stated::Number(number), None) => Ok(*number),
            (Stated::Number(number), Some(levels)) => levels.number_of(&written(*number)),
            (Stated::Text(text), None) => Err(VALUE.objection(&text.as_str().into())),
            (Stated::Text(text), Some(levels)) => {
                notes.extend((!levels.names(text)).then(|| {
                    format!(
                        "{name} is \"{text}\", which counts as none of {}",
                        levels.listed()
                    )
                }));
                levels.number_of(text)
            }
        };
        numbers.insert(
            name.clone(),
            number.map_err(|problem| InputError::at(format!("patient.{name}"), problem))?,
        );
    }
    if let Some(occasions) = &definition.occasions {
        numbers
            .entry(occasions.covariate.clone())
            .or_insert(occasions.values.first().copied().unwrap_or(1.0));
    }
    Ok(numbers)
}

pub fn typical(
    stated: &IndexMap<String, f64>,
    definition: &Definition,
    source: &Source,
) -> Result<Individual, InputError> {
    check_names(stated, definition)?;
    check_covariates(stated, definition, source)?;
    let mut typical = of_population(definition);
    let parameters = definition
        .parameters
        .iter()
        .map(|parameter| &parameter.name);
    let names = parameters
        .chain(&definition.etas)
        .chain(&definition.covariates);
    let values = typical
        .parameters
        .iter_mut()
        .chain(&mut typical.etas)
        .chain(&mut typical.covariates);
    for (name, value) in names.zip(values) {
        *value = stated.get(name).copied().unwrap_or(*value);
    }
    Ok(typical)
}

/// As far as the model itself says, and so with NaN for each covariate.
pub fn of_population(definition: &Definition) -> Individual {
    Individual {
        parameters: definition
            .parameters
            .iter()
            .map(|parameter| parameter.value)
            .collect(),
        etas: vec![0.0; definition.etas.len()],
        covariates: vec![f64::NAN; definition.covariates.len()],
        trends: Vec::new(),
        clock_start: 0.0,
        from_rows: Vec::new(),
    }
}

fn check_names(stated: &IndexMap<String, f64>, definition: &Definition) -> Result<(), InputError> {
    let mut known: Vec<&String> = definition.covariates.iter().collect();
    known.extend(
        definition
            .parameters
            .iter()
            .map(|parameter| &parameter.name),
    );
    known.extend(&definition.etas);
    let Some(name) = stated.keys().find(|name| !known.contains(name)) else {
        return Ok(());
    };
    let is_state = definition.states.iter().any(|state| state.name == *name);
    let problem = if is_state || definition.variables.contains_key(name) {
        "is computed by the model; set the parameters that it follows from, or change the model"
            .to_owned()
    } else {
        let fix = names::suggestion(name, &known);
        format!("is no covariate, parameter or eta of the model; {fix}")
    };
    Err(InputError::at(format!("patient.{name}"), problem))
}

/// A name that the model never sets is a covariate, and so is a slip of the hand.
fn check_covariates(
    stated: &IndexMap<String, f64>,
    definition: &Definition,
    source: &Source,
) -> Result<(), InputError> {
    let mut missing = definition.covariates.clone();
    missing.retain(|name| !stated.contains_key(name));
    let Some((name, others)) = missing.split_first() else {
        return Ok(());
    };
    let mut set = definition.names_set();
    set.extend(&definition.etas);
    set.extend(stated.keys());

    let mut sentences = vec![format!(
        "is missing: the model uses it ({}) and never sets it. Give its value under [patient]{}.",
        source.place_of(name, definition),
        if names::is_like_a_dose(name) {
            format!(", or make it a drug's dose with `sets = \"{name}\"`")
        } else {
            String::new()
        }
    )];
    if let Some(near) = names::misspelt(name, &set) {
        sentences.push(format!("Or did you mean `{near}` there?"));
    }
    if !others.is_empty() {
        sentences.push(format!("Also missing: {}.", listed(others)));
    }
    Err(InputError::at(
        format!("patient.{name}"),
        sentences.join(" "),
    ))
}

/// The covariates, the parameters and the etas.
pub fn values(specification: &Specification) -> Vec<PatientValue> {
    let definition = &specification.definition;
    let typical = &specification.typical;
    let mut values = Vec::new();
    let mut add = |name: &str, meaning: &str, value: f64| {
        values.push(PatientValue {
            name: name.to_owned(),
            meaning: meaning.to_owned(),
            value,
            typed: definition.typed(name, value),
        });
    };
    for (name, &value) in definition.covariates.iter().zip(&typical.covariates) {
        add(name, "covariate", value);
    }
    for (parameter, &value) in definition.parameters.iter().zip(&typical.parameters) {
        let meaning = parameter.label.as_deref();
        let meaning = meaning.unwrap_or("parameter; empty takes the model's value");
        add(&parameter.name, meaning, value);
    }
    for (name, &value) in definition.etas.iter().zip(&typical.etas) {
        add(
            name,
            "eta: how this patient differs from the population",
            value,
        );
    }
    values
}

/// Says of each covariate that the record has that its value here goes unused.
pub fn mark_those_in(record: &Record, values: &mut [PatientValue]) {
    for value in values {
        if record.has_covariate(&value.name) {
            "covariate; the data's values take its place".clone_into(&mut value.meaning);
        }
    }
}

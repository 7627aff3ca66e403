//! A patient's covariates, among them the body's surface area from their height and weight.

use super::resets::Resets;
use super::values::{Source, Values};
use super::vocabulary::{Meaning, Vocabulary};
use crate::files::{InputError, Notes, unit};
use crate::model::equations::definition::Interpolation;
use crate::number::{converted, trimmed};
use crate::scenario::record::{CovariateEntry, Record};

/// A value that is this many times off the scenario's is likely in another unit.
const SUSPECT_RATIO: f64 = 5.0;
/// In days. A record's own value holds so long, for what is given or measured in its row.
const JUST_AFTER: f64 = 1e-6;
/// In cm, and in kg. Any other is a mistake, or in another unit.
const HEIGHTS: std::ops::RangeInclusive<f64> = 30.0..=250.0;
const WEIGHTS: std::ops::RangeInclusive<f64> = 1.0..=400.0;
/// No one is this many metres high.
const TALLEST_IN_METRES: f64 = 3.0;

/// Gives the record the covariates that `sources` have.
pub fn add(
    sources: &[Source],
    vocabulary: &Vocabulary,
    resets: &Resets,
    values: &mut Values,
    record: &mut Record,
    notes: &mut Notes,
) -> Result<(), InputError> {
    for source in sources {
        let Meaning::Covariate(place) = source.meaning else {
            continue;
        };
        let name = vocabulary.name(source.meaning);
        let levels = vocabulary.specification.definition.levels.get(name);
        let cell = source.row.cell(source.column);
        if let Some(levels) = levels.filter(|levels| !levels.names(cell)) {
            notes.push(format!(
                "{name} is `{cell}`, which counts as none of {}",
                levels.listed()
            ));
        }
        let entry = CovariateEntry {
            name: name.to_owned(),
            day: source.day,
            turn: resets.turn(source.row.line, source.day),
            value: match levels {
                Some(levels) => levels
                    .number_of(cell)
                    .map_err(|problem| values.error(source, problem))?,
                None => values.number(source)?,
            },
            trend: None,
        };
        let typical = vocabulary.specification.typical.covariates[place];
        let ratio = (entry.value / typical).max(typical / entry.value);
        let is_first = record
            .covariates
            .iter()
            .all(|other| other.name != entry.name);
        let is_category = levels.is_some()
            || vocabulary
                .specification
                .definition
                .occasions
                .as_ref()
                .is_some_and(|occasions| occasions.covariate == name);
        if is_first && !is_category && ratio.is_finite() && ratio >= SUSPECT_RATIO {
            record.warn(&format!(
                "{} is {} in the data and {} in the scenario. If that is another unit, state \
                 that one in the heading.",
                entry.name,
                trimmed(entry.value, 4),
                trimmed(typical, 4)
            ));
        }
        record.covariates.push(entry);
    }
    if gives_surface_area(sources, vocabulary) {
        add_surface_area(sources, vocabulary, values, record, notes)?;
    }
    for (name, &interpolation) in &vocabulary.specification.definition.interpolations {
        interpolate(name, interpolation, record);
    }
    record.tidy();
    Ok(())
}

/// Says in the record what the model wants a covariate to be between its values.
fn interpolate(name: &str, interpolation: Interpolation, record: &mut Record) {
    let has_name = |entry: &mut CovariateEntry| entry.name == name;
    let mut entries: Vec<CovariateEntry> = record.covariates.extract_if(.., has_name).collect();
    entries.sort_by(|a, b| a.day.total_cmp(&b.day));
    for (place, entry) in entries.iter().enumerate() {
        let mut entry = entry.clone();
        let mut between = None;
        if let Some(next) = entries
            .get(place + 1)
            .filter(|next| next.day > entry.day + JUST_AFTER)
        {
            match interpolation {
                Interpolation::Next => between = Some(next.value),
                Interpolation::Midpoint => between = Some(entry.value.midpoint(next.value)),
                Interpolation::Linear => {
                    let trend = (next.value - entry.value) / (next.day - entry.day);
                    entry.trend = Some(trend).filter(|&trend| trend != 0.0);
                }
            }
        }
        let after = between.map(|value| CovariateEntry {
            day: entry.day + JUST_AFTER,
            turn: 0,
            value,
            ..entry.clone()
        });
        record.covariates.push(entry);
        record.covariates.extend(after);
    }
}

/// Whether the height and the weight are both there, and the area itself is not.
fn gives_surface_area(sources: &[Source], vocabulary: &Vocabulary) -> bool {
    let has = |meaning| sources.iter().any(|source| source.meaning == meaning);
    vocabulary.surface_area().is_some_and(|area| !has(area))
        && has(Meaning::Height)
        && has(Meaning::Weight)
}

/// The sources of a height or a weight that lacks the other, and so is of no use.
pub fn unused<'s, 'a>(sources: &'s [Source<'a>], vocabulary: &Vocabulary) -> Vec<&'s Source<'a>> {
    let has = |meaning| sources.iter().any(|source| source.meaning == meaning);
    if vocabulary.surface_area().is_none_or(has) || gives_surface_area(sources, vocabulary) {
        return Vec::new();
    }
    let is_size = |source: &Source| matches!(source.meaning, Meaning::Height | Meaning::Weight);
    let is_covariate = |source: &Source| {
        sources.iter().any(|other| {
            other.column == source.column && !is_size(other) && other.row.line == source.row.line
        })
    };
    let first_of = |meaning| sources.iter().find(|source| source.meaning == meaning);
    let firsts = [Meaning::Height, Meaning::Weight]
        .into_iter()
        .filter_map(first_of);
    firsts.filter(|source| !is_covariate(source)).collect()
}

/// By Mosteller's formula (N Engl J Med 1987, 317:1098), whenever the height or the weight changes.
fn add_surface_area(
    sources: &[Source],
    vocabulary: &Vocabulary,
    values: &mut Values,
    record: &mut Record,
    notes: &mut Notes,
) -> Result<(), InputError> {
    let Some(area) = vocabulary.surface_area() else {
        return Ok(());
    };
    let factor = vocabulary
        .unit(area)
        .and_then(|wanted| unit::factor("m2", wanted));
    let mut sources: Vec<&Source> = sources.iter().collect();
    sources.sort_by(|a, b| a.day.total_cmp(&b.day));
    let mut height = None;
    let mut weight = None;
    for same_day in sources.chunk_by(|a, b| a.day == b.day) {
        for source in same_day {
            match source.meaning {
                Meaning::Height => height = Some(size(source, values)?),
                Meaning::Weight => weight = Some(size(source, values)?),
                _ => {}
            }
        }
        if let (Some(height), Some(weight)) = (height, weight) {
            let square_metres: f64 = f64::sqrt(height * weight / 3600.0);
            record.covariates.push(CovariateEntry {
                name: vocabulary.name(area).to_owned(),
                day: same_day[0].day,
                turn: 0,
                value: converted(square_metres, factor.unwrap_or(1.0)),
                trend: None,
            });
        }
    }
    let remark = format!(
        "{} is taken from height and weight, by Mosteller's formula",
        vocabulary.name(area)
    );
    if values.bare.contains(&Meaning::Height) || values.bare.contains(&Meaning::Weight) {
        record.warn(&format!(
            "{remark}, as if they were metric. State their units in the headings."
        ));
    } else {
        notes.push(remark);
    }
    Ok(())
}

/// A height in cm, or a weight in kg.
fn size(source: &Source, values: &mut Values) -> Result<f64, InputError> {
    let mut size = values.number(source)?;
    let is_height = source.meaning == Meaning::Height;
    if is_height && size < TALLEST_IN_METRES && values.bare.contains(&source.meaning) {
        size *= 100.0;
    }
    let (possible, unit) = if is_height {
        (HEIGHTS, "cm")
    } else {
        (WEIGHTS, "kg")
    };
    if possible.contains(&size) {
        return Ok(size);
    }
    let problem = format!(
        "is {} {unit}, which cannot be; check it, and its unit",
        trimmed(size, 4)
    );
    Err(values.error(source, problem))
}

/// The patient's own in m2 on `day`, if the record has it.
pub fn surface_area_on(day: f64, vocabulary: &Vocabulary, record: &Record) -> Option<f64> {
    let area = vocabulary.surface_area()?;
    let entries = || {
        record
            .covariates
            .iter()
            .filter(|entry| entry.name == vocabulary.name(area))
    };
    let entry = entries()
        .rfind(|entry| entry.day <= day)
        .or(entries().next())?;
    let factor = vocabulary
        .unit(area)
        .map_or(Some(1.0), |stated| unit::factor(stated, "m2"))?;
    Some(entry.value * factor).filter(|&area| area > 0.0)
}

//! Reads a NONMEM control stream. `docs/nonmem.md` says what is read and what it means.
//!
//! The text is split into `records`. The `code` is followed once, for any one row of the data, and
//! `memory` then works out what that takes from the rows. `states` and `endpoints` are made of the
//! values that are left.

mod assembly;
mod code;
mod conditions;
mod data;
mod endpoints;
mod estimates;
mod functions;
mod initial;
mod kinetics;
mod memory;
mod names;
mod occasions;
mod outputs;
mod records;
mod results;
mod shapes;
mod statements;
mod states;
mod token;

pub use records::is_control_stream;
pub use results::Estimates;

use super::error::Result;
use crate::files::list::on_lines;
use crate::model::equations::definition::Definition;
use crate::model::equations::graph::{Builder, Graph};
use crate::number::trimmed;
use code::Code;
use estimates::{Estimation, Parameters};
use kinetics::{Form, Kinetics};
use memory::Memory;
use records::{Kind, Stream};
use states::Compartments;

/// Without `finals`, the model has its initial estimates.
pub fn read(text: &str, finals: Option<&Estimates>) -> Result<Definition> {
    let mut stream = Stream::split(text)?;
    let parameters = Parameters::read(&mut stream, finals)?;
    let estimation = Estimation::read(&stream);
    let data_set = data::read(&stream)?;
    let kinetics = Kinetics::read(&stream)?;
    let builder = Builder::new(Graph::default());
    let mut code = Code::new(
        &builder,
        &stream,
        &data_set,
        &parameters,
        &kinetics.compartments,
        estimation.usual_flag,
    );
    let compartments = follow(&stream, &mut code, &kinetics)?;

    let mut notes = stream.notes.clone();
    code.passed_over.sort_by_key(|span| span.start);
    let verbatim: Vec<usize> = stream.lines_of(code.passed_over.iter().copied()).collect();
    if !verbatim.is_empty() {
        notes.push(format!(
            "verbatim code that only sets the solver's limits is passed over: {}",
            on_lines(&verbatim)
        ));
    }
    let raised_by = parameters.omega.raised_by.max(parameters.sigma.raised_by);
    if raised_by > 0.0 {
        notes.push(format!("as they are rounded, some covariances are impossible, so their variances are raised by {}%", trimmed(100.0 * raised_by, 1)));
    }
    let mut warnings = Vec::new();
    match finals {
        Some(finals) if finals.rounded => notes.push(format!(
            "the estimates are the final ones of {}, which prints three digits",
            finals.from
        )),
        Some(finals) => notes.push(format!(
            "the estimates are the final ones of {}",
            finals.from
        )),
        None => notes.push("the estimates are the control stream's initial ones".to_owned()),
    }
    if finals.is_none()
        && estimation.moves_parameters
        && parameters.thetas.iter().any(|theta| !theta.is_fixed)
    {
        warnings.push(
            "The model has its initial estimates, which NONMEM was asked to improve on".to_owned(),
        );
    }
    let definition = assembly::assemble(Memory::new(code, compartments.lags()), &compartments)?;
    Ok(Definition {
        notes,
        warnings,
        has_typical_variance: !estimation.has_interaction,
        lags_end_first: true,
        keeps_infusion_rate: true,
        ..definition
    })
}

/// The name that a control stream gives its `.ext` file, if it gives one.
pub fn results_file(text: &str) -> Option<String> {
    Estimation::read(&Stream::split(text).ok()?).file
}

/// Follows the records in the order in which NONMEM calls them.
fn follow<'k, 'b>(
    stream: &Stream,
    code: &mut Code<'_, 'b>,
    kinetics: &'k Kinetics,
) -> Result<Compartments<'k, 'b>> {
    let kinds: &[Kind] = if kinetics.form == Form::None {
        &[Kind::Pred]
    } else {
        &[Kind::Pk, Kind::Des, Kind::Error]
    };
    let replacements = token::replacements(stream)?;
    let mut records = Vec::new();
    for record in kinds.iter().flat_map(|&kind| stream.records(kind)) {
        let statements =
            statements::parse(&stream.code, &token::split(stream, record, &replacements))?;
        code.declare(record.kind, &statements)?;
        records.push((record.kind, statements));
    }
    let mut of_pk = code.values().clone();
    for (kind, statements) in &records {
        code.follow_record(*kind, statements)?;
        if *kind == Kind::Pk {
            of_pk.clone_from(code.values());
        }
    }
    if !code.variables.contains_key("Y") {
        return Err(stream.lacks("`Y`", "set it in $ERROR, as in `Y = F * (1 + EPS(1))`"));
    }
    Ok(Compartments { kinetics, of_pk })
}

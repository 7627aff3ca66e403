//! Tells the language of a model's text, and reads it in that.

use super::error::{Result, Span};
use super::nonmem::{self, Estimates};
use super::r;
use crate::model::equations::definition::Definition;

/// The languages that are not read, each with what opens a line only in that one.
const OTHERS: [(&str, &[&str]); 3] = [
    (
        "an mrgsolve",
        &[
            "$PARAM",
            "$CMT",
            "$ODE",
            "$MAIN",
            "$PKMODEL",
            "$INIT",
            "[PARAM]",
            "[CMT]",
            "[ODE]",
            "[MAIN]",
            "[PKMODEL]",
            "[INIT]",
        ],
    ),
    (
        "a Monolix",
        &[
            "[LONGITUDINAL]",
            "[INDIVIDUAL]",
            "<DATAFILE>",
            "<MODEL>",
            "EQUATION:",
        ],
    ),
    ("an SBML", &["<SBML"]),
];

/// What a model's text leaves open.
#[derive(Clone, Debug, Default)]
pub struct Variant {
    /// Which of the models of an R script is meant.
    pub name: Option<String>,
    /// The final ones of a control stream.
    pub estimates: Option<Estimates>,
}

pub fn read(text: &str, variant: &Variant) -> Result<Definition> {
    if nonmem::is_control_stream(text) {
        return nonmem::read(text, variant.estimates.as_ref());
    }
    if let Some((language, span)) = other_language(text).filter(|_| !r::is_model(text)) {
        let problem = format!("this is {language} model, which is not read");
        let fix = "write it for nlmixr2 or rxode2 (docs/language.md), or as a NONMEM control stream (docs/nonmem.md)";
        return Err(span.error(problem, fix));
    }
    r::read(text, variant.name.as_deref())
}

/// Whether `text` is meant as a model, right or not, and in any language.
pub fn is_model(text: &str) -> bool {
    r::is_model(text) || nonmem::is_control_stream(text) || other_language(text).is_some()
}

/// Its name, and the place that gives it away.
pub fn other_language(text: &str) -> Option<(&'static str, Span)> {
    const LONGEST_OPENING: usize = 20;
    let mut end = 0;
    for line in text.split_inclusive(['\n', '\r']) {
        end += line.len();
        // An XML file may have its root on the line of its declaration.
        let line = line
            .split_once("?>")
            .map_or(line, |(_, rest)| rest)
            .trim_start();
        let letters = line
            .chars()
            .take(LONGEST_OPENING)
            .filter(|c| !c.is_whitespace());
        let opening = letters.collect::<String>().to_uppercase();
        for (language, marks) in OTHERS {
            if marks.iter().any(|mark| opening.starts_with(mark)) {
                let start = end - line.len();
                return Some((
                    language,
                    Span {
                        start,
                        end: start + line.trim_end().len(),
                    },
                ));
            }
        }
    }
    None
}

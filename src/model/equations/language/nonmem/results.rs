//! The final estimates of a run, from its `.ext` file or from its listing.

use serde::{Deserialize, Serialize};

use super::initial::{Matrix, Theta};
use super::records::number;
use crate::files::InputError;
use crate::model::equations::language::error::{Result, Span};
use crate::model::equations::language::omega::mend_rounding;

/// The iteration under which an `.ext` file has the final estimates.
const FINAL: &str = "-1000000000";
/// The significant digits that a listing prints, and an `.ext` file by default.
const LISTED_DIGITS: f64 = 3.0;
const EXT_ROUNDING: f64 = 1e-4;

/// As a scenario saves them. A matrix is its lower triangle, row by row.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Estimates {
    /// The name of their file.
    pub from: String,
    /// Whether they are a listing's, and so have three digits.
    pub rounded: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub theta: Vec<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub omega: Vec<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sigma: Vec<f64>,
}

impl Estimates {
    /// Those of the last step of the first problem. None if the run did not get that far.
    pub fn read(text: &str, from: &str) -> std::result::Result<Option<Self>, InputError> {
        let estimates = if text.trim_start().starts_with("TABLE NO") {
            of_ext(text)?
        } else {
            of_listing(text)
        };
        Ok(estimates.map(|estimates| Self {
            from: from.to_owned(),
            ..estimates
        }))
    }

    /// Puts them in place of the initial estimates. `place` is where an error is shown.
    pub(super) fn replace(
        &self,
        thetas: &mut [Theta],
        omega: &mut Matrix,
        sigma: &mut Matrix,
        place: Span,
    ) -> Result<()> {
        let stale = |span: Span, problem: String| {
            let problem = format!("{problem}, so it is not of this model as it stands");
            span.error(problem, "run NONMEM again, or ask for the initial estimates: `--estimates initial`, or `estimates = \"initial\"` in a scenario")
        };
        let triangle = |matrix: &Matrix| matrix.rows.len() * (matrix.rows.len() + 1) / 2;
        // NONMEM reports a sigma of zero for a model that has none.
        let counts = [
            ("thetas", self.theta.len(), thetas.len()),
            ("omegas", self.omega.len(), triangle(omega)),
            ("sigmas", self.sigma.len(), triangle(sigma)),
        ];
        if let Some((kind, found, needed)) = counts
            .into_iter()
            .find(|&(_, found, needed)| found != needed && needed > 0)
        {
            return Err(stale(
                place,
                format!(
                    "{} has {found} {kind} where the model has {needed}",
                    self.from
                ),
            ));
        }
        for (theta, &estimate) in thetas.iter_mut().zip(&self.theta) {
            let value = self.best_of(theta.value, estimate);
            if !theta.is_fixed {
                theta.value = value;
            } else if (value - theta.value).abs() > EXT_ROUNDING * value.abs() {
                return Err(stale(
                    theta.span,
                    format!(
                        "this theta is fixed, and {} has {estimate} for it",
                        self.from
                    ),
                ));
            }
        }
        for (matrix, triangle) in [(omega, &self.omega), (sigma, &self.sigma)] {
            let places =
                (0..matrix.rows.len()).flat_map(|row| (0..=row).map(move |column| (row, column)));
            for ((row, column), &estimate) in places.zip(triangle) {
                let value = self.best_of(matrix.rows[row][column], estimate);
                matrix.rows[row][column] = value;
                matrix.rows[column][row] = value;
            }
            matrix.raised_by = mend_rounding(&mut matrix.rows, place).map_err(|_| {
                stale(
                    place,
                    format!("{} has covariances that are impossible", self.from),
                )
            })?;
        }
        Ok(())
    }

    /// An initial estimate that rounds to the listed one has more digits, and is as right.
    fn best_of(&self, initial: f64, estimate: f64) -> f64 {
        let last_digit = libm::exp10(libm::log10(estimate.abs()).floor() + 1.0 - LISTED_DIGITS);
        let rounds_to_it = (initial - estimate).abs() <= 0.501 * last_digit;
        if self.rounded && rounds_to_it {
            initial
        } else {
            estimate
        }
    }
}

fn of_ext(text: &str) -> std::result::Result<Option<Estimates>, InputError> {
    let mut headings = Vec::new();
    let mut last = None;
    for (line, number) in text.lines().zip(1..) {
        let mut fields = line
            .split(|c: char| c.is_whitespace() || c == ',')
            .filter(|field| !field.is_empty());
        match fields.next() {
            Some("TABLE") if line.contains("Problem=") && !line.contains("Problem=1 ") => break,
            Some("TABLE") => last = None,
            Some("ITERATION") => headings = headings_of(line),
            Some(FINAL) => {
                last = Some(
                    row_of_ext(&headings, fields).map_err(|error| error.on_line(Some(number)))?,
                );
            }
            _ => {}
        }
    }
    Ok(last)
}

/// Each name, with its one or two indices.
fn headings_of(line: &str) -> Vec<(&str, Vec<usize>)> {
    let mut headings: Vec<(&str, Vec<usize>)> = Vec::new();
    for word in line
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .skip(1)
    {
        let name = word.trim_end_matches(|c: char| c.is_ascii_digit());
        if !name.is_empty() {
            headings.push((name, Vec::new()));
        }
        if let (Some((_, indices)), Ok(index)) = (headings.last_mut(), word[name.len()..].parse()) {
            indices.push(index);
        }
    }
    headings
}

fn row_of_ext<'a>(
    headings: &[(&str, Vec<usize>)],
    fields: impl Iterator<Item = &'a str>,
) -> std::result::Result<Estimates, InputError> {
    let values: Option<Vec<f64>> = fields.map(number).collect();
    let Some(values) = values.filter(|values| values.len() == headings.len()) else {
        return Err(InputError::new(
            "the final estimates are not one number for each heading; run NONMEM again, or remove the file",
        ));
    };
    let under = |wanted: &str| {
        let mut found = Vec::new();
        for ((_, indices), &value) in headings
            .iter()
            .zip(&values)
            .filter(|((name, _), _)| *name == wanted)
        {
            found.push((indices.iter().max(), indices.iter().min(), value));
        }
        found.sort_by_key(|&(row, column, _)| (row, column));
        found.into_iter().map(|(.., value)| value).collect()
    };
    Ok(Estimates {
        theta: under("THETA"),
        omega: under("OMEGA"),
        sigma: under("SIGMA"),
        ..Estimates::default()
    })
}

fn of_listing(text: &str) -> Option<Estimates> {
    let second_problem = text
        .match_indices("PROBLEM NO.:")
        .map(|(start, _)| start)
        .find(|&start| {
            text[start..]
                .split_whitespace()
                .nth(2)
                .is_some_and(|number| number != "1")
        });
    let first_problem = &text[..second_problem.unwrap_or(text.len())];
    let (_, last_step) = first_problem.rsplit_once("FINAL PARAMETER ESTIMATE")?;
    let mut estimates = Estimates {
        rounded: true,
        ..Estimates::default()
    };
    let mut section = None;
    for line in last_step.lines().skip_while(|line| !line.contains(" - ")) {
        if line.contains("THETA - VECTOR") {
            section = Some(&mut estimates.theta);
        } else if line.contains("OMEGA - COV") {
            section = Some(&mut estimates.omega);
        } else if line.contains("SIGMA - COV") {
            section = Some(&mut estimates.sigma);
        } else if line.contains("****") {
            break;
        } else if let Some(section) = &mut section {
            let values = line.split_whitespace().filter(|field| field.contains('.'));
            // Dots stand for an element that is fixed at zero.
            section.extend(values.filter_map(|field| {
                if field.starts_with("...") {
                    Some(0.0)
                } else {
                    number(field).filter(|_| field.contains('E'))
                }
            }));
        }
    }
    Some(estimates).filter(|estimates| !estimates.theta.is_empty())
}

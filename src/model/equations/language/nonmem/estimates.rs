//! The values of a control stream's parameters, and how they were estimated.

use super::initial::{self, Matrix, Theta};
use super::records::{Kind, Stream, Word, unquoted};
use super::results::Estimates;
use crate::model::equations::language::error::Result;
use crate::model::equations::language::limits::MAX_ETAS;

pub struct Parameters {
    pub thetas: Vec<Theta>,
    pub omega: Matrix,
    pub sigma: Matrix,
}

impl Parameters {
    pub fn read(stream: &mut Stream, finals: Option<&Estimates>) -> Result<Self> {
        let (thetas, unclosed) = initial::thetas(stream)?;
        for span in unclosed {
            stream.note(span, "a `(` is taken to close at the end of its record");
        }
        let mut parameters = Self {
            thetas,
            omega: Matrix::read(stream, Kind::Omega)?,
            sigma: Matrix::read(stream, Kind::Sigma)?,
        };
        parameters.drop_priors(stream);
        if let Some(record) = stream
            .records(Kind::Omega)
            .last()
            .filter(|_| parameters.omega.rows.len() > MAX_ETAS)
        {
            return Err(record.name.error(
                format!("the model has more than {MAX_ETAS} etas"),
                "remove those that matter least",
            ));
        }
        if let Some(finals) = finals {
            let place = stream
                .records(Kind::Theta)
                .next()
                .map(|record| record.name)
                .unwrap_or_default();
            finals.replace(
                &mut parameters.thetas,
                &mut parameters.omega,
                &mut parameters.sigma,
                place,
            )?;
        }
        Ok(parameters)
    }

    /// The older form of `$PRIOR` has its values after the model's own, and says how many those are.
    fn drop_priors(&mut self, stream: &Stream) {
        let options = stream.options(Kind::Prior);
        let count = |name: &str| value_after(&options, name, name.len())?.whole_number();
        self.thetas.truncate(count("NTHETA").unwrap_or(usize::MAX));
        self.omega.truncate(count("NETA").unwrap_or(usize::MAX));
        self.sigma.truncate(count("NEPS").unwrap_or(usize::MAX));
    }

    /// That of a label in THETA, ETA or EPS.
    pub fn place_of(&self, array: &str, label: &str) -> Option<usize> {
        let is_it = |name: &Option<String>| name.as_deref() == Some(label);
        match array {
            "THETA" => self.thetas.iter().position(|theta| is_it(&theta.name)),
            "ETA" | "OMEGA" => self.omega.names.iter().position(is_it),
            "EPS" | "ERR" | "SIGMA" => self.sigma.names.iter().position(is_it),
            _ => None,
        }
    }
}

/// What the `$ESTIMATION` records say.
pub struct Estimation {
    /// Whether any of them moves the parameters from their initial values.
    pub moves_parameters: bool,
    pub has_interaction: bool,
    /// What `Y` is where the code does not say: see `F_FLAG`.
    pub usual_flag: f64,
    /// The name of the last one's `.ext` file, if it gives one.
    pub file: Option<String>,
}

impl Estimation {
    /// An option holds for the later records too, until one of them says otherwise.
    pub fn read(stream: &Stream) -> Self {
        let mut estimation = Self {
            moves_parameters: false,
            has_interaction: true,
            usual_flag: 0.0,
            file: None,
        };
        let mut stated_interaction = None;
        let mut is_classical = true;
        for record in stream.records(Kind::Estimation) {
            let words = stream.words(record);
            for word in &words {
                if word.is_short_for("INTERACTION", 3) {
                    stated_interaction = Some(true);
                }
                if word.is_short_for("NOINTERACTION", 5) {
                    stated_interaction = Some(false);
                }
                if word.is_short_for("LIKELIHOOD", 3) {
                    estimation.usual_flag = 1.0;
                }
                if word.text.starts_with("-2L") {
                    estimation.usual_flag = 2.0;
                }
            }
            if let Some(method) = value_after(&words, "METHOD", 3) {
                is_classical = method.whole_number().is_some()
                    || ["ZERO", "CONDITIONAL", "HYBRID"]
                        .iter()
                        .any(|name| method.is_short_for(name, 3));
            }
            let is = |option: &str, value: usize| {
                value_after(&words, option, 3).and_then(Word::whole_number) == Some(value)
            };
            estimation.moves_parameters |= if is_classical {
                !is("MAXEVALS", 0)
            } else {
                !is("EONLY", 1) && !is("NITER", 0)
            };
            estimation.has_interaction = stated_interaction.unwrap_or(!is_classical);
            let file = value_after(&words, "FILE", 4)
                .map(|file| unquoted(stream.written(file.span)).to_owned());
            estimation.file = file.or(estimation.file);
        }
        estimation
    }
}

/// That of an option, which may be cut short to `least` letters.
fn value_after<'s>(words: &[Word<'s>], option: &str, least: usize) -> Option<Word<'s>> {
    let place = words
        .iter()
        .rposition(|word| word.is_short_for(option, least))?;
    words[place + 1..]
        .iter()
        .copied()
        .find(|word| word.text != "=")
}

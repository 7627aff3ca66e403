//! The algorithms, by name. Each is a [`Metaheuristic`], which only steps; the driver owns the loop.

pub mod c_taea;
mod metaheuristic;
mod mopso;
mod mossa;
mod nsga2;
mod season;
mod ta_mossa;
mod two_arch2;

use std::str::FromStr;

use serde::{Deserialize, Serialize};
use strum::{Display, VariantArray};

pub use self::metaheuristic::{Metaheuristic, View};
use self::ta_mossa::{TaMossa, Without};
use super::context::Context;
use crate::files::{InputError, suggestion};

/// A search algorithm. It displays as, and parses from, its name on the command line.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, Display, VariantArray,
)]
#[serde(into = "String", try_from = "String")]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Algorithm {
    /// The two-archive multi-objective squirrel search of Huo, Liang and Huo (2024).
    #[default]
    TaMossa,
    /// NSGA-II, of Deb, Pratap, Agarwal and Meyarivan (2002).
    Nsga2,
    /// The particle swarm of Coello, Pulido and Lechuga (2004).
    Mopso,
    /// Two_Arch2, of Wang, Jiao and Yao (2015).
    TwoArch2,
    /// The constrained two-archive algorithm of Li, Chen, Fu and Yao (2019).
    CTaea,
    /// A reconstruction of the squirrel search with one archive.
    Mossa,
    /// TA-MOSSA without its winter crossover.
    TaMossaNoCrossover,
    /// TA-MOSSA in which it is always winter.
    TaMossaNoSeasons,
    /// TA-MOSSA with the diversity archive only.
    TaMossaOneArchive,
}

impl Algorithm {
    /// The six that the paper compares.
    pub(crate) const RIVALS: [Self; 6] = [
        Self::TaMossa,
        Self::Nsga2,
        Self::Mopso,
        Self::TwoArch2,
        Self::CTaea,
        Self::Mossa,
    ];

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        Self::VARIANTS.iter().copied()
    }

    /// Counting on past the last leads back to the first.
    pub(crate) fn nth(index: usize) -> Self {
        Self::VARIANTS[index % Self::VARIANTS.len()]
    }

    /// Its name in print.
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::TaMossa => "TA-MOSSA",
            Self::Nsga2 => "NSGA-II",
            Self::Mopso => "MOPSO",
            Self::TwoArch2 => "Two_Arch2",
            Self::CTaea => "C-TAEA",
            Self::Mossa => "MOSSA",
            Self::TaMossaNoCrossover => "no crossover",
            Self::TaMossaNoSeasons => "no seasons",
            Self::TaMossaOneArchive => "one archive",
        }
    }

    pub(super) fn start(self, context: &mut Context) -> Box<dyn Metaheuristic> {
        match self {
            Self::TaMossa => Box::new(TaMossa::start(context, Without::Nothing)),
            Self::Nsga2 => Box::new(nsga2::Nsga2::start(context)),
            Self::Mopso => Box::new(mopso::Mopso::start(context)),
            Self::TwoArch2 => Box::new(two_arch2::TwoArch2::start(context)),
            Self::CTaea => Box::new(c_taea::CTaea::start(context)),
            Self::Mossa => Box::new(mossa::Mossa::start(context)),
            Self::TaMossaNoCrossover => Box::new(TaMossa::start(context, Without::Crossover)),
            Self::TaMossaNoSeasons => Box::new(TaMossa::start(context, Without::Seasons)),
            Self::TaMossaOneArchive => {
                Box::new(TaMossa::start(context, Without::ConvergenceArchive))
            }
        }
    }
}

/// Accepts the name on the command line or the one in print, in any case and with any separators.
impl FromStr for Algorithm {
    type Err = InputError;

    fn from_str(name: &str) -> Result<Self, InputError> {
        let wanted = normalized(name);
        for algorithm in Self::all() {
            let key = algorithm.to_string();
            if wanted == normalized(&key) || wanted == normalized(algorithm.title()) {
                return Ok(algorithm);
            }
        }
        let keys: Vec<String> = Self::all().map(String::from).collect();
        let keys: Vec<&str> = keys.iter().map(String::as_str).collect();
        let advice = suggestion(name, &keys);
        Err(InputError::new(format!(
            "`{name}` is not an algorithm; {advice}"
        )))
    }
}

fn normalized(name: &str) -> String {
    name.to_lowercase().replace(['-', '_', ' '], "")
}

#[doc(hidden)]
impl From<Algorithm> for String {
    fn from(algorithm: Algorithm) -> Self {
        algorithm.to_string()
    }
}

#[doc(hidden)]
impl TryFrom<String> for Algorithm {
    type Error = InputError;

    fn try_from(name: String) -> Result<Self, InputError> {
        name.parse()
    }
}

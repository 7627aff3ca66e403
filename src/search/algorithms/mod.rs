//! The algorithms. Each only steps; the driver owns the loop.

pub mod c_taea;
mod mopso;
mod mossa;
mod nsga2;
mod ta_mossa;
mod two_arch2;

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use self::ta_mossa::{TaMossa, Without};
use super::Solution;
use super::driver::Context;
use crate::files::{InputError, suggestion};

/// A search algorithm. It displays as, and parses from, its name on the command line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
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

/// Each algorithm, its name on the command line, and its name in print.
const NAMES: &[(Algorithm, &str, &str)] = &[
    (Algorithm::TaMossa, "ta-mossa", "TA-MOSSA"),
    (Algorithm::Nsga2, "nsga2", "NSGA-II"),
    (Algorithm::Mopso, "mopso", "MOPSO"),
    (Algorithm::TwoArch2, "two-arch2", "Two_Arch2"),
    (Algorithm::CTaea, "c-taea", "C-TAEA"),
    (Algorithm::Mossa, "mossa", "MOSSA"),
    (
        Algorithm::TaMossaNoCrossover,
        "ta-mossa-no-crossover",
        "no crossover",
    ),
    (
        Algorithm::TaMossaNoSeasons,
        "ta-mossa-no-seasons",
        "no seasons",
    ),
    (
        Algorithm::TaMossaOneArchive,
        "ta-mossa-one-archive",
        "one archive",
    ),
];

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
        NAMES.iter().map(|entry| entry.0)
    }

    /// Counting on past the last leads back to the first.
    pub(crate) fn nth(index: usize) -> Self {
        NAMES[index % NAMES.len()].0
    }

    pub(crate) fn title(self) -> &'static str {
        NAMES[self as usize].2
    }

    pub(super) fn start(self, context: &mut Context) -> Box<dyn Solver> {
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

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(NAMES[*self as usize].1)
    }
}

impl FromStr for Algorithm {
    type Err = InputError;

    fn from_str(name: &str) -> Result<Self, InputError> {
        let plain = |name: &str| name.to_lowercase().replace(['-', '_', ' '], "");
        let found = NAMES
            .iter()
            .find(|(_, key, title)| [plain(key), plain(title)].contains(&plain(name)));
        found.map(|entry| entry.0).ok_or_else(|| {
            let names: Vec<&str> = NAMES.iter().map(|entry| entry.1).collect();
            InputError::new(format!(
                "`{name}` is not an algorithm; {}",
                suggestion(name, &names)
            ))
        })
    }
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

pub trait Solver {
    /// One iteration. It must ask for at least one evaluation.
    fn step(&mut self, context: &mut Context);

    fn view(&self) -> View<'_>;
}

/// An algorithm's state, to be looked at.
pub struct View<'a> {
    /// The result, were the search to stop now.
    pub front: Vec<Solution>,
    /// The convergence archive, for an algorithm that has one.
    pub elite: &'a [Solution],
    pub population: &'a [Solution],
    pub season: Option<Season>,
}

/// The seasonal condition of the last iteration.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Season {
    pub generation_gap: f64,
    pub threshold: f64,
}

impl Season {
    fn between(last: &[Solution], new: &[Solution], context: &Context) -> Self {
        let (last, new): (Vec<_>, Vec<_>) = (
            last.iter().map(Solution::variables).collect(),
            new.iter().map(Solution::variables).collect(),
        );
        Self {
            generation_gap: super::indicators::generation_gap(&last, &new),
            threshold: context.settings.constants.threshold(context.progress()),
        }
    }

    pub fn is_summer(self) -> bool {
        self.generation_gap < self.threshold
    }
}

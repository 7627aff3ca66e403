//! The result of optimizing one scenario.

use std::path::Path;

use serde::{Serialize, Serializer};

use super::outcome::Regimen;
use crate::files::{Error, Notes, write};
use crate::planning::{self, Pick};
use crate::scenario::Scenario;
use crate::search::Algorithm;
use crate::store::{json, read};

/// The regimens that a search found, and how it found them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// What was optimized.
    pub scenario: Scenario,
    /// What searched it.
    pub algorithm: Algorithm,
    /// The seed that repeats it.
    pub seed: u64,
    /// Regimens simulated by the search.
    pub evaluations: u64,
    /// Regimens simulated by the refinement.
    pub refinement_evaluations: u64,
    /// Whether it was stopped before its end.
    pub interrupted: bool,
    /// The share of the scenario's box that the feasible regimens dominate.
    pub hypervolume: f64,
    /// How uneven the gaps between them are; 0 is even. With fewer than two it is 0 here, and null
    /// in JSON.
    pub spacing: f64,
    /// The best trade-offs, from the least harm to the most. Empty if nothing feasible was found.
    /// Under the paper's penalty it may hold regimens whose outcome says that they are not
    /// feasible.
    pub front: Vec<Regimen>,
    /// If the front is empty, the regimen that came nearest to the limits.
    pub nearest_miss: Option<Regimen>,
    /// What is saved with it besides, such as its history.
    rest: planning::Run,
}

impl Run {
    pub(super) fn of(mut run: planning::Run) -> Self {
        let front = std::mem::take(&mut run.front);
        let nearest_miss = run.nearest_miss.take();
        Self {
            scenario: run.scenario.clone(),
            algorithm: run.algorithm,
            seed: run.seed,
            evaluations: run.evaluations,
            refinement_evaluations: run.refinement_evaluations,
            interrupted: run.interrupted,
            hypervolume: run.hypervolume,
            spacing: run.spacing.unwrap_or(0.0),
            front: front.into_iter().map(Regimen::of).collect(),
            nearest_miss: nearest_miss.map(Regimen::of),
            rest: run,
        }
    }

    /// Reads a run that was saved, by this release or an earlier one. Its regimens are simulated
    /// again.
    ///
    /// # Errors
    /// If the file cannot be read, or is no run.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self::of(read::run(path.as_ref(), &mut Notes::new())?))
    }

    /// Saves it as JSON, which `tamossa open` shows. A file of that name is replaced.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        write::atomically(path.as_ref(), &json::document(&self.scenario, self))
    }

    /// What to show beside its doses: its scenario's warnings, where a run that was read no longer
    /// comes out as it was saved, and whether it was stopped before its safety was checked.
    #[must_use]
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = [self.scenario.warnings(), &self.rest.warnings].concat();
        let is_unchecked = |regimen: &Regimen| regimen.safety.is_none();
        if self.scenario.cohort.safety.is_some() && self.front.iter().any(is_unchecked) {
            let warning = "The run was stopped before its check, so it is not known how likely \
                           these regimens are to keep the limits.";
            warnings.push(warning.to_owned());
        }
        warnings
    }

    /// The feasible regimen of the front that fits `pick`, if there is any.
    #[must_use]
    pub fn pick(&self, pick: Pick) -> Option<&Regimen> {
        let front: Vec<_> = self.front.iter().map(Regimen::inner).collect();
        let index = self.rest.decisions.restriction.pick(pick, &front)?;
        Some(&self.front[index])
    }
}

impl Serialize for Run {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let run = planning::Run {
            scenario: self.scenario.clone(),
            algorithm: self.algorithm,
            seed: self.seed,
            evaluations: self.evaluations,
            refinement_evaluations: self.refinement_evaluations,
            interrupted: self.interrupted,
            hypervolume: self.hypervolume,
            spacing: self.rest.spacing.map(|_| self.spacing),
            front: self.front.iter().map(Regimen::inner).collect(),
            nearest_miss: self.nearest_miss.as_ref().map(Regimen::inner),
            ..self.rest.clone()
        };
        run.serialize(serializer)
    }
}

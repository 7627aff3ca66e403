//! The forms in which a regimen or a run can be taken away.

use std::fmt;
use std::path::Path;

use super::pages;
use crate::planning::Run;
use crate::scenario::{Regimen, Scenario};
use crate::store::csv;
use crate::store::json::{self, Origin};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Json,
    Schedule,
    Events,
    Observations,
    Trajectory,
    Html,
    Front,
    Run,
    RunHtml,
    Scenario,
}

/// Each form's name, its file's extension, and what it holds, in the order of the variants.
const FORMS: [(&str, &str, &str); 10] = [
    ("json", "json", "regimen with its scenario and course"),
    ("schedule", "csv", "schedule: day, drug, amount"),
    ("events", "csv", "event table for NONMEM, rxode2, mrgsolve"),
    (
        "observations",
        "csv",
        "event table with daily observation rows",
    ),
    ("trajectory", "csv", "course, day by day"),
    ("html", "html", "page with figures"),
    ("front", "csv", "whole front, a row for each regimen"),
    ("run", "json", "run, for `tamossa open`"),
    ("report", "html", "report of the run, with figures"),
    ("scenario", "toml", "scenario"),
];

impl Form {
    /// What `export` offers.
    pub const OF_REGIMEN: [Self; 7] = [
        Self::Json,
        Self::Schedule,
        Self::Events,
        Self::Observations,
        Self::Trajectory,
        Self::Html,
        Self::Front,
    ];
    pub const OF_RUN: [Self; 3] = [Self::Run, Self::RunHtml, Self::Front];

    pub fn extension(self) -> &'static str {
        FORMS[self as usize].1
    }

    pub fn holds(self) -> &'static str {
        FORMS[self as usize].2
    }

    /// This form, unless the extension of `path` asks for another of `offered`.
    pub fn suiting(self, path: &Path, offered: &[Self]) -> Self {
        let suits = |form: &Self| {
            path.extension()
                .is_some_and(|extension| extension.eq_ignore_ascii_case(form.extension()))
        };
        std::iter::once(self)
            .chain(offered.iter().copied())
            .find(suits)
            .unwrap_or(self)
    }

    /// The file's contents, if `source` has what this form needs.
    pub fn render(self, source: &Source) -> Option<String> {
        let (scenario, regimen, run) = (
            &source.scenario,
            source.regimen.as_ref(),
            source.run.as_ref(),
        );
        Some(match self {
            Self::Json => json::regimen(scenario, regimen?, source.origin),
            Self::Schedule => csv::write(&csv::schedule(scenario, regimen?)),
            Self::Events => csv::write(&csv::events(scenario, regimen?)),
            Self::Observations => csv::write(&csv::events_with_observations(scenario, regimen?)),
            Self::Trajectory => csv::write(&csv::trajectory(scenario, regimen?)),
            Self::Html => pages::regimen(scenario, regimen?, source.origin).to_string(),
            Self::Front => csv::write(&csv::front(scenario, &run?.front)),
            Self::Run => json::document(run?),
            Self::RunHtml => pages::run(run?).to_string(),
            Self::Scenario => scenario.to_toml(),
        })
    }
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(FORMS[*self as usize].0)
    }
}

/// All that there is to write.
pub struct Source {
    pub scenario: Scenario,
    pub run: Option<Run>,
    pub regimen: Option<Regimen>,
    pub origin: Origin,
}

impl Source {
    pub fn of_regimen(scenario: Scenario, regimen: Regimen, origin: Origin) -> Self {
        Self {
            scenario,
            run: None,
            regimen: Some(regimen),
            origin,
        }
    }
}

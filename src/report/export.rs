//! The forms in which a regimen or a run can be taken away.

use std::path::Path;

use strum::Display;

use super::{pages, rxode2};
use crate::planning::Run;
use crate::scenario::{Regimen, Scenario};
use crate::store::data::DataFile;
use crate::store::json::{self, Origin};
use crate::store::{csv, event_table};

/// Displays as the name that the user knows it by.
#[derive(Clone, Copy, Debug, Display, PartialEq, Eq)]
#[strum(serialize_all = "lowercase")]
pub enum Form {
    Json,
    Schedule,
    Events,
    Observations,
    Trajectory,
    Html,
    Rxode2,
    Front,
    Run,
    #[strum(to_string = "report")]
    RunHtml,
    Scenario,
    Data,
}

impl Form {
    /// What `export` offers.
    pub const OF_REGIMEN: [Self; 8] = [
        Self::Json,
        Self::Schedule,
        Self::Events,
        Self::Observations,
        Self::Trajectory,
        Self::Html,
        Self::Rxode2,
        Self::Front,
    ];
    pub const OF_RUN: [Self; 3] = [Self::Run, Self::RunHtml, Self::Front];

    pub fn extension(self) -> &'static str {
        match self {
            Self::Json | Self::Run => "json",
            Self::Schedule
            | Self::Events
            | Self::Observations
            | Self::Trajectory
            | Self::Front
            | Self::Data => "csv",
            Self::Html | Self::RunHtml => "html",
            Self::Rxode2 => "R",
            Self::Scenario => "toml",
        }
    }

    /// What a file of this form holds, for a menu.
    pub fn holds(self, scenario: &Scenario) -> &'static str {
        let has_protocol = scenario.protocol().is_some();
        match self {
            Self::Json if has_protocol => "protocol with its scenario and figures",
            Self::Events if has_protocol => "event table of the simulated patients",
            Self::Trajectory if has_protocol => "typical patient's course, day by day",
            Self::Html if has_protocol => "one-page sheet of the protocol",
            Self::Rxode2 if has_protocol => "script for rxode2: the typical patient",
            Self::Json => "regimen with its scenario and course",
            Self::Schedule => "schedule: day, drug, amount",
            Self::Events => "event table for NONMEM, rxode2, mrgsolve",
            Self::Observations => "event table with daily observation rows",
            Self::Trajectory => "course, day by day",
            Self::Html => "page with figures",
            Self::Rxode2 => "script for rxode2: model, events and a plot",
            Self::Front => "whole front, a row for each regimen",
            Self::Run => "run, for `tamossa open`",
            Self::RunHtml => "report of the run, with figures",
            Self::Scenario => "scenario",
            Self::Data => "patients' data",
        }
    }

    /// Why this form does not suit what is to be written, if so.
    pub fn objection(self, source: &Source) -> Option<&'static str> {
        match self {
            Self::Rxode2 if source.scenario.equations().is_err() => Some(
                "is on the paper's built-in model, which has no file for rxode2; the scenario \
                 `huo` has that model as a file",
            ),
            Self::Schedule | Self::Observations if source.is_of_protocol() => Some(
                "is a protocol, whose doses differ from patient to patient; use --as events for \
                 theirs, or --as html for its instructions",
            ),
            _ => None,
        }
    }

    /// Whether the regimen can be had again from a file of this form, to its last digit.
    pub fn holds_exactly(self, source: &Source) -> bool {
        match self {
            Self::Json => true,
            Self::Html => source.is_of_protocol(),
            Self::Schedule | Self::Events | Self::Observations | Self::Rxode2 => {
                !source.is_of_protocol()
            }
            _ => false,
        }
    }

    /// Whether `path` has this form's extension.
    pub fn suits(self, path: &Path) -> bool {
        path.extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case(self.extension()))
    }

    /// This form, unless the extension of `path` asks for another of `offered`.
    pub fn suiting(self, path: &Path, offered: &[Self]) -> Self {
        if self.suits(path) {
            return self;
        }
        let other = offered.iter().copied().find(|form| form.suits(path));
        other.unwrap_or(self)
    }

    /// The file's contents, if `source` has what this form needs.
    pub fn render(self, source: &Source) -> Option<String> {
        let scenario = &source.scenario;
        let regimen = source.regimen.as_ref();
        let run = source.run.as_ref();
        Some(match self {
            Self::Json => json::regimen(scenario, regimen?, source.origin),
            Self::Schedule => csv::write(&csv::schedule(scenario, regimen?)),
            Self::Events if source.is_of_protocol() => {
                csv::write(&event_table::of_patients(scenario, regimen?))
            }
            Self::Events => csv::write(&event_table::doses(scenario, regimen?)),
            Self::Observations => csv::write(&event_table::with_observations(scenario, regimen?)),
            Self::Trajectory => csv::write(&csv::trajectory(scenario, regimen?)),
            Self::Html => pages::regimen(scenario, regimen?, source.origin).to_string(),
            Self::Rxode2 => rxode2::script(scenario, regimen?, source.origin)?,
            Self::Front => csv::write(&csv::front(scenario, &run?.front)),
            Self::Run => json::document(scenario, run?),
            Self::RunHtml => pages::run(run?).to_string(),
            Self::Scenario => scenario.to_toml(),
            Self::Data => source.data.as_ref()?.contents(),
        })
    }
}

/// All that there is to write.
pub struct Source {
    pub scenario: Scenario,
    pub run: Option<Run>,
    pub regimen: Option<Regimen>,
    pub origin: Origin,
    pub data: Option<DataFile>,
}

impl Source {
    pub fn of_regimen(scenario: Scenario, regimen: Regimen, origin: Origin) -> Self {
        Self {
            scenario,
            run: None,
            regimen: Some(regimen),
            origin,
            data: None,
        }
    }

    fn is_of_protocol(&self) -> bool {
        self.regimen.as_ref().and_then(Regimen::protocol).is_some()
    }
}

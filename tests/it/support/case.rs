//! A small model with the figures that are wanted of it.

use std::fmt::Write;

use serde_json::Value;

use super::{Folder, assert_near, number};

/// A hundredth of the stated accuracy.
const TOLERANCE: f64 = 1e-6;

/// A model in days, with one dose of 100 on day 0, watched for 40 days.
pub struct Case<'a> {
    pub equations: &'a str,
    /// The drug's compartment, and how it is given.
    pub drug: &'a str,
    pub figures: &'a [&'a str],
}

impl Case<'_> {
    pub fn folder(&self) -> Folder {
        let mut scenario = format!(
            "format = 2\nmodel = 'model.R'\ntime_unit = 'day'\n\
             treatment = {{ last_day = 39, recovery_days = 0 }}\n\
             drugs = [{{ name = 'drug', days = [0], dose = {{ min = 1, max = 100 }}, {} }}]\n\
             objectives.first = {{ minimize = '{}' }}\n",
            self.drug, self.figures[0]
        );
        for (place, figure) in self.figures.iter().enumerate() {
            writeln!(
                scenario,
                "figures.number_{place} = {{ value = '{figure}' }}"
            )
            .unwrap();
        }
        let folder = Folder::new();
        folder.write("model.R", format!("model({{\n{}\n}})", self.equations));
        folder.write("scenario.toml", scenario);
        folder.write("doses.csv", "day,drug,amount\n0,drug,100");
        folder
    }

    pub fn outcome(&self) -> Value {
        let found = self
            .folder()
            .json("simulate doses.csv --scenario scenario.toml");
        found["outcome"].clone()
    }

    #[track_caller]
    pub fn assert_figures(&self, expected: &[f64]) {
        let outcome = self.outcome();
        assert_eq!(expected.len(), self.figures.len());
        for (place, &expected) in expected.iter().enumerate() {
            let found = &outcome["figures"][format!("number_{place}")];
            assert_near(number(found), expected, TOLERANCE);
        }
    }
}

pub const BOLUS: &str = "compartment = 'x', infusion_hours = 0";

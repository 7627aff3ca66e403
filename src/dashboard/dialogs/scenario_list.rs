//! The list of the scenarios that can be opened.

use std::path::{Path, PathBuf};

use crate::files::printable;
use crate::scenario::listing::{self, Listed};
use crate::store::data::EXAMPLE;

/// The built-in scenario that the example patient is treated in.
const SCENARIO_OF_EXAMPLE: &str = "docetaxel";
pub struct Chooser {
    pub choices: Vec<Choice>,
    pub row: usize,
    pub error: Option<String>,
}

pub struct Choice {
    pub scenario: Listed,
    pub has_example: bool,
}

impl Choice {
    /// What opens it from the command line.
    pub fn arguments(&self) -> String {
        let name = printable(&self.scenario.path.to_string_lossy());
        if self.has_example {
            format!("{name} --data {EXAMPLE}")
        } else {
            name
        }
    }
}

impl Chooser {
    /// The scenarios in `folder` come first.
    pub fn new(folder: &Path) -> Self {
        let mut choices = Vec::new();
        for scenario in listing::in_folder(folder)
            .into_iter()
            .chain(listing::built_in())
        {
            let treats_example = scenario.path == Path::new(SCENARIO_OF_EXAMPLE);
            choices.push(Choice {
                scenario,
                has_example: false,
            });
            if treats_example {
                choices.push(example());
            }
        }
        Self {
            choices,
            row: 0,
            error: None,
        }
    }
}

fn example() -> Choice {
    Choice {
        scenario: Listed {
            path: PathBuf::from(SCENARIO_OF_EXAMPLE),
            title: "An invented patient: the next dose".to_owned(),
        },
        has_example: true,
    }
}

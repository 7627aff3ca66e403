//! The prompt for a file's name and form.

use std::path::PathBuf;

use super::field::Field;
use crate::files::write;
use crate::report::export::{Form, Source};

/// What is written is fixed when the prompt opens, however the run goes on.
pub struct Saving {
    pub title: String,
    pub name: Field,
    pub forms: Vec<Form>,
    chosen: Form,
    /// What the suggested names start with.
    stem: String,
    pub source: Source,
    /// Whether the file exists and the user is being asked about it.
    pub confirming: bool,
    pub error: Option<String>,
}

impl Saving {
    /// A prompt with the first of `forms` chosen, and a name suggested for it.
    pub fn new(title: String, stem: String, forms: &[Form], source: Source) -> Self {
        let offered = forms
            .iter()
            .filter(|form| form.objection(&source).is_none());
        let mut saving = Self {
            title,
            name: Field::suggesting(""),
            forms: offered.copied().collect(),
            chosen: forms[0],
            stem,
            source,
            confirming: false,
            error: None,
        };
        saving.suggest_name();
        saving
    }

    /// The name as typed, with `~/` read as a shell would.
    pub fn path(&self) -> PathBuf {
        let name = self.name.text();
        match (name.strip_prefix("~/"), std::env::home_dir()) {
            (Some(rest), Some(home)) => home.join(rest),
            _ => name.into(),
        }
    }

    /// The form that was chosen, unless the name asks for another.
    pub fn form(&self) -> Form {
        self.chosen.suiting(&self.path(), &self.forms)
    }

    pub fn next_form(&mut self) {
        self.turn(1);
    }

    pub fn previous_form(&mut self) {
        self.turn(self.forms.len() - 1);
    }

    /// Moves so many forms down the list, and round. A name that the user typed keeps its stem.
    fn turn(&mut self, steps: usize) {
        let current = self.form();
        let place = self.forms.iter().position(|&form| form == current);
        let next = (place.unwrap_or(0) + steps) % self.forms.len();
        self.chosen = self.forms[next];
        if self.name.suggested {
            self.suggest_name();
        } else {
            let name = PathBuf::from(self.name.text()).with_extension(self.chosen.extension());
            self.name = Field::typed(name.to_string_lossy());
        }
    }

    /// Suggests a name for the chosen form that no file has yet. Data go back to their own,
    /// unless that is a workbook.
    fn suggest_name(&mut self) {
        let stem = match self.chosen {
            Form::Front => "front".to_owned(),
            Form::Schedule | Form::Events | Form::Observations | Form::Trajectory => {
                format!("{}-{}", self.stem, self.chosen)
            }
            _ => self.stem.clone(),
        };
        let name = match &self.source.data {
            Some(data) if self.chosen == Form::Data && data.path.is_file() && !data.is_workbook => {
                data.path.clone()
            }
            _ => write::free_name(&stem, self.chosen.extension()),
        };
        self.name = Field::suggesting(name.to_string_lossy());
    }
}

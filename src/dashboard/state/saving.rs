//! Writing files from the dashboard, and the summary on leaving.

use std::path::PathBuf;

use crossterm::event::{KeyCode, KeyEvent};

use super::{Anchor, Dialog, Field, State};
use crate::files::{printable, write};
use crate::planning::decisions::Decisions;
use crate::planning::{Restriction, Run};
use crate::report::export::{Form, Source};
use crate::report::figures::Tone;
use crate::report::summary;
use crate::scenario::Regimen;
use crate::store::NOTICE;
use crate::store::json::Origin;

/// The prompt for a file name. What is written is fixed when the prompt opens, however the run goes on.
pub struct Saving {
    pub title: String,
    pub name: Field,
    pub forms: &'static [Form],
    chosen: Form,
    stem: String,
    pub source: Source,
    /// Whether the file exists and the user is being asked about it.
    pub confirming: bool,
    pub error: Option<String>,
}

impl Saving {
    fn path(&self) -> PathBuf {
        let name = self.name.text();
        match (name.strip_prefix("~/"), std::env::home_dir()) {
            (Some(rest), Some(home)) => home.join(rest),
            _ => name.into(),
        }
    }

    /// The form that was chosen, unless the name asks for another.
    pub fn form(&self) -> Form {
        self.chosen.suiting(&self.path(), self.forms)
    }

    /// Moves so many forms down the list. A name that the user typed keeps its stem.
    fn turn(&mut self, steps: usize) {
        let place = self
            .forms
            .iter()
            .position(|&form| form == self.form())
            .unwrap_or(0);
        self.chosen = self.forms[(place + steps) % self.forms.len()];
        let extension = self.chosen.extension();
        if self.name.suggested {
            let stem = match self.chosen {
                Form::Front => "front".to_owned(),
                Form::Schedule | Form::Events | Form::Observations | Form::Trajectory => {
                    format!("{}-{}", self.stem, self.chosen)
                }
                _ => self.stem.clone(),
            };
            self.name = Field::suggesting(write::free_name(&stem, extension).to_string_lossy());
        } else {
            let name = PathBuf::from(self.name.text()).with_extension(extension);
            self.name = Field::typed(name.to_string_lossy());
        }
    }
}

impl State {
    /// The run as it stands, with all that the user has made of it.
    pub fn run(&self) -> Option<Run> {
        let own_limits = self.own_limits.for_scenario(&self.scenario);
        let decisions = Decisions {
            own_limits: Some(own_limits)
                .filter(|own| *own != Restriction::limits_of(&self.scenario)),
            restriction: self.restriction.clone(),
            pins: self.pins.clone(),
            pick: if let Anchor::Pick(pick) = self.anchor {
                Some(pick)
            } else {
                None
            },
            selected: self.selected.filter(|_| self.playback.shows_result()),
            edit: self
                .editing
                .edit
                .as_ref()
                .map(|edit| Regimen::clone(&edit.regimen)),
            ghost: self.ghost.clone(),
        };
        Some(Run {
            decisions,
            ..self.playback.run(&self.scenario, &self.options)?
        })
    }

    /// Opens the prompt, with the first of `forms` chosen.
    pub(super) fn offer_saving(&mut self, forms: &'static [Form]) {
        let (edited, pick) = (self.editing.edit.is_some(), self.pick_shown());
        let source = Source {
            scenario: if forms[0] == Form::Scenario {
                self.scenario_as_set()
            } else {
                self.scenario.clone()
            },
            run: self.run(),
            regimen: self
                .subject
                .as_ref()
                .map(|subject| Regimen::clone(&subject.regimen)),
            origin: Origin {
                algorithm: Some(self.options.algorithm),
                seed: Some(self.options.seed_for(&self.scenario)),
                pick,
                edited,
            },
        };
        let (title, stem) = match (forms[0], pick) {
            (Form::Scenario, _) => ("Save the scenario".to_owned(), "scenario".to_owned()),
            _ if source.regimen.is_none() => {
                return self.tell(Tone::Caution, "There is nothing to write yet.");
            }
            (Form::Run, _) => ("Save the run".to_owned(), "run".to_owned()),
            (_, pick) => {
                let kind = if edited {
                    "-edited".to_owned()
                } else {
                    pick.map(|pick| format!("-{pick}")).unwrap_or_default()
                };
                (
                    format!("Export the {}", self.subject_title().to_lowercase()),
                    format!("regimen{kind}"),
                )
            }
        };
        let mut saving = Saving {
            title,
            name: Field::suggesting(""),
            forms,
            chosen: forms[0],
            stem,
            source,
            confirming: false,
            error: None,
        };
        saving.turn(0);
        self.dialog = Some(Dialog::Save(Box::new(saving)));
    }

    pub(super) fn answer_saving(
        &mut self,
        mut saving: Box<Saving>,
        key: KeyEvent,
    ) -> Option<Box<Saving>> {
        let (path, confirming) = (saving.path(), std::mem::take(&mut saving.confirming));
        saving.error = None;
        match key.code {
            KeyCode::Char('y' | 'Y') if confirming => return self.write(saving),
            _ if confirming => {}
            KeyCode::Esc => return None,
            KeyCode::Down | KeyCode::Tab => saving.turn(1),
            KeyCode::Up | KeyCode::BackTab => saving.turn(saving.forms.len() - 1),
            KeyCode::Enter if path.as_os_str().is_empty() => {
                saving.error = Some("Type a file name.".to_owned());
            }
            KeyCode::Enter if self.would_lose_input(&saving) => {
                saving.error = Some(
                    "That is an input file, which would be lost. Choose another name.".to_owned(),
                );
            }
            KeyCode::Enter if path.is_file() => saving.confirming = true,
            KeyCode::Enter => return self.write(saving),
            _ => saving.name.press(key),
        }
        Some(saving)
    }

    /// A run that was opened may be saved back to its file. Nothing else replaces a file that was read.
    fn would_lose_input(&self, saving: &Saving) -> bool {
        let path = saving.path();
        let saves_back = saving.form() == Form::Run && self.opened_from.contains(&path);
        self.inputs.contains(&path) && !saves_back
    }

    /// A failure keeps the prompt open, with everything in it.
    fn write(&mut self, mut saving: Box<Saving>) -> Option<Box<Saving>> {
        if let Err(error) =
            write::atomically(&saving.path(), &saving.form().render(&saving.source)?)
        {
            saving.error = Some(error.to_string());
            return Some(saving);
        }
        let name = printable(&saving.name.text());
        self.tell(Tone::Good, format!("Wrote {name}"));
        if !self.written.contains(&name) {
            self.written.push(name);
        }
        None
    }

    pub fn summary(&self) -> String {
        let mut lines = vec![self.scenario.name.to_string()];
        lines.extend(self.run().iter().flat_map(summary::run_lines));
        if let Some(subject) = &self.subject {
            lines.push(format!(
                "{}: {}",
                self.subject_title(),
                summary::objectives_line(&self.scenario, &subject.regimen)
            ));
            lines.extend(summary::verdict_lines(
                &self.scenario,
                &[(String::new(), &subject.regimen)],
            ));
        }
        // An edit cannot be had again from the seed.
        let doses = self.editing.edit.iter().flat_map(|edit| {
            summary::dose_table(&self.scenario, &[(String::new(), &edit.regimen)]).lines()
        });
        lines.extend(doses.skip(1));
        lines.extend(self.written.iter().map(|name| format!("Wrote {name}")));
        format!("{}\n{NOTICE}\n", lines.join("\n"))
    }
}

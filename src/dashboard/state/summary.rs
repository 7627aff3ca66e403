//! What is printed on leaving the dashboard.

use super::State;
use crate::report::summary::{objectives_line, run_lines, verdict_lines};
use crate::report::tables::dose_table;
use crate::report::{patient, references};
use crate::store::NOTICE;

impl State {
    /// The run, the regimen on screen, and the files that were written.
    pub fn summary(&self) -> String {
        let mut lines = vec![self.scenario.name.to_string()];
        if let Some(run) = self.run() {
            lines.extend(run_lines(&run));
            lines.extend(references::standing_lines(&run, &self.references));
        }
        if let Some(regimen) = self.regimen_shown() {
            let objectives = objectives_line(&self.scenario, regimen);
            lines.push(format!("{}: {objectives}", self.subject_title()));
            if self.scenario.data.is_some() {
                lines.push(format!(
                    "Next dose: {}",
                    patient::next_dose(&self.scenario, regimen)
                ));
            }
            lines.extend(verdict_lines(&self.scenario, &[(String::new(), regimen)]));
        }
        // An edit cannot be had again from the seed, so its doses are printed.
        if let Some(edit) = &self.editing.edit {
            let table = dose_table(&self.scenario, &[(String::new(), &edit.regimen)]);
            let below_heading = table.lines().into_iter().skip(1);
            lines.extend(below_heading);
        }
        for name in &self.written {
            lines.push(format!("Wrote {name}"));
        }
        format!("{}\n{NOTICE}\n", lines.join("\n"))
    }
}

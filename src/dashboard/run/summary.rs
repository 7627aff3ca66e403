//! What is printed on leaving the dashboard.

use crate::dashboard::state::State;
use crate::report::references;
use crate::report::sentences::patient;
use crate::report::sentences::protocol::Instructions;
use crate::report::sentences::summary::{
    headlines_apart, objectives_line, run_statistics, run_warnings, signed, verdicts,
};
use crate::report::tables::dose_table;
use crate::store::NOTICE;

impl State {
    /// The regimen on screen, the run, and the files that were written.
    pub fn summary(&self) -> String {
        let mut lines = vec![self.scenario.name.to_string()];
        lines.extend(patient::patient_line(&self.scenario));
        let run = self.run();
        let [headlines, warnings] = headlines_apart(match &run {
            Some(run) => run_warnings(run),
            None => patient::warnings(&self.scenario),
        });
        lines.extend(signed(&headlines));
        if let Some(regimen) = self.regimen_shown() {
            if self.scenario.data.is_some() {
                let dose = patient::next_dose(&self.scenario, regimen);
                lines.push(format!("Next dose: {dose}"));
            }
            let objectives = objectives_line(&self.scenario, regimen);
            lines.push(format!("{}: {objectives}", self.subject_title()));
            let instructions = Instructions::of(&self.scenario, regimen);
            lines.extend(instructions.map(|instructions| instructions.paragraph()));
            let alone = [(String::new(), regimen)];
            lines.extend(signed(&verdicts(&self.scenario, &alone)));
        }
        lines.extend(signed(&warnings));
        // An edit cannot be had again from the seed, so its doses are printed.
        if let Some(edit) = &self.editing.edit {
            let table = dose_table(&self.scenario, &[(String::new(), &edit.regimen)]);
            let below_heading = table.lines().into_iter().skip(1);
            lines.extend(below_heading);
        }
        if let Some(run) = &run {
            lines.extend(run_statistics(run));
            lines.extend(references::standing_lines(run, &self.references));
        }
        for name in &self.written {
            lines.push(format!("Wrote {name}"));
        }
        format!("{}\n{NOTICE}\n", lines.join("\n"))
    }
}

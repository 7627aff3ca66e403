//! The course that is followed: the typical patient's or, under a protocol, any simulated one's.

use crate::dashboard::state::{State, stepped};
use crate::dashboard::tab::Tab;
use crate::model::equations::trial::Administration;
use crate::report::plots::course::follow_up_day;
use crate::report::sentences::figures::Tone;

impl State {
    pub fn follow_another(&mut self, steps: isize) {
        if !self.has_varied_courses() {
            self.tell(
                Tone::Caution,
                "Nothing varies in this model, so it has only this patient.",
            );
            return;
        }
        let simulated = self.stress().map_or(0, |(stress, _)| stress.courses.len());
        self.views.patient = stepped(self.views.patient, steps, simulated + 1);
    }

    pub fn refresh_course(&mut self) {
        let Some(subject) = &self.subject else { return };
        let scenario = &self.scenario;
        let until = if self.views.follows_up {
            follow_up_day(scenario)
        } else {
            scenario.treatment().watched()
        };
        let Some(place) = self.views.patient.checked_sub(1) else {
            let trial = subject.regimen.trial.as_ref();
            self.views.followed = trial.map(|trial| trial.course.clone());
            self.views.course = if self.views.follows_up {
                subject.regimen.trajectory_until(scenario, until)
            } else {
                subject.course.clone()
            };
            return;
        };
        let known = self.stress().filter(|_| self.is_cohort_current());
        let followed = known
            .and_then(|(stress, patients)| Some((stress.courses.get(place)?, &patients[place])));
        let Some((course, patient)) = followed else {
            self.views.followed = None;
            return;
        };
        let trajectory =
            scenario
                .trials()
                .trajectory(Some(patient), &course.administrations, until);
        self.views.followed = Some(course.clone());
        self.views.course = trajectory;
    }

    /// Those that stand above the charts.
    pub fn doses_shown(&self) -> Vec<Administration> {
        match (&self.views.followed, self.regimen_shown()) {
            (Some(course), _) if self.tab == Tab::Course => course.administrations.clone(),
            (_, Some(regimen)) => regimen.administrations(&self.scenario),
            (_, None) => Vec::new(),
        }
    }
}

//! The times at which all lanes stop together: for doses, for measures, and to be read.

use super::system::System;
use crate::model::Infusion;
use crate::model::equations::specification::Specification;

/// Times closer than this share of the time simulated are one.
pub const SAME_TIME: f64 = 1e-10;

#[derive(Debug)]
pub struct Timeline {
    /// From time 0, rising.
    pub stops: Vec<Stop>,
    /// The doses whose amounts a job gives.
    pub slots: Vec<Infusion>,
}

#[derive(Debug)]
pub struct Stop {
    /// In the model's unit.
    pub time: f64,
    pub doses: Vec<Administration>,
    /// Whether the job wants to be told of it.
    pub is_marked: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Administration {
    pub slot: usize,
    pub drug: usize,
    pub is_repeat: bool,
}

/// Why there is a stop.
enum Reason {
    Dose(Administration),
    Mark,
    Other,
}

impl Timeline {
    /// Up to the day `until`, with a marked stop on each of `marked_days`.
    pub(super) fn new(
        specification: &Specification,
        system: &System,
        slots: &[Infusion],
        marked_days: &[f64],
        until: f64,
    ) -> Self {
        let per_day = specification.units_per_day;
        let end = until * per_day;
        let mut reasons = vec![(0.0, Reason::Other), (end, Reason::Other)];
        for (slot, dose) in slots.iter().enumerate() {
            for offset in specification.drugs[dose.drug].repeat.offsets() {
                let time = (dose.start() + offset) * per_day;
                let administration = Administration {
                    slot,
                    drug: dose.drug,
                    is_repeat: offset > 0.0,
                };
                reasons.push((time, Reason::Dose(administration)));
                reasons.extend(
                    system
                        .switches
                        .from_doses
                        .iter()
                        .map(|delay| (time + delay, Reason::Other)),
                );
            }
        }
        reasons.extend(marked_days.iter().map(|day| (day * per_day, Reason::Mark)));
        let of_rules = system.rules.iter().flat_map(|(_, rule)| rule.times());
        let others = of_rules.chain(system.switches.from_start.iter().copied());
        reasons.extend(others.map(|time| (time, Reason::Other)));

        let nearness = SAME_TIME * system.duration;
        reasons.retain(|&(time, _)| time <= end + nearness);
        reasons.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut stops: Vec<Stop> = Vec::new();
        for (time, reason) in reasons {
            if stops.last().is_none_or(|last| time - last.time > nearness) {
                stops.push(Stop {
                    time,
                    doses: Vec::new(),
                    is_marked: false,
                });
            }
            let last = stops.len() - 1;
            match reason {
                Reason::Dose(administration) => stops[last].doses.push(administration),
                Reason::Mark => stops[last].is_marked = true,
                Reason::Other => {}
            }
        }
        Self {
            stops,
            slots: slots.to_vec(),
        }
    }
}

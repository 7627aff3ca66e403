//! A real patient's plan in sentences: who it is for, the next dose, and how sure that is.

use super::dosing;
use super::figures::Tone;
use super::next_visit;
use crate::files::table::Table;
use crate::number::{chance, counted, trimmed};
use crate::planning::{Run, SafeDelay, next_dose_day};
use crate::report::labelled::Labelled;
use crate::scenario::{Dose, Regimen, Scenario};

/// Who is planned for, and from when. None without data.
pub fn patient_line(scenario: &Scenario) -> Option<String> {
    let data = scenario.data.as_ref()?;
    let history = &scenario.description().history;
    let who = match &data.record.id {
        Some(id) => format!("patient {id}"),
        None => "the patient".to_owned(),
    };
    let used = data
        .fit
        .observations
        .iter()
        .filter(|observation| observation.is_used)
        .count();
    let delay = match data.calendar.delay {
        0 => String::new(),
        days => format!(", with a delay of {}", counted(days as usize, "day")),
    };
    Some(format!(
        "For {who} on {}, after {} and {}{delay}",
        data.day_with_date(history.now.floor()),
        counted(history.doses.len(), "dose"),
        counted(used, "measurement")
    ))
}

/// `docetaxel 50 mg/m2 on day 42`. A dose that is due and skipped is said to be.
pub fn next_dose(scenario: &Scenario, regimen: &Regimen) -> String {
    if let Some(words) = next_visit::action(scenario, regimen) {
        return words;
    }
    let doses = regimen.next_doses();
    let (Some(first), Some(data)) = (doses.first(), &scenario.data) else {
        return "none".to_owned();
    };
    let amounts: Vec<String> = doses.iter().map(|dose| amount(scenario, dose)).collect();
    let given = format!(
        "{} on {}",
        amounts.join(" and "),
        data.day_with_date(f64::from(first.day))
    );
    if first.day > next_dose_day(scenario) {
        format!("skip, then {given}")
    } else if data.hold.is_some() && first.day >= scenario.description().history.barred_before {
        format!("{given}, if recovered")
    } else {
        given
    }
}

fn amount(scenario: &Scenario, dose: &Dose) -> String {
    let drug = &scenario.drugs()[scenario.drug_index(&dose.drug).unwrap_or(0)];
    let amount = format!("{} {} {}", drug.name, trimmed(dose.amount, 4), drug.unit);
    format!("{}{}", amount.trim_end(), dosing::times(drug))
}

/// A row for each regimen. None without data.
pub fn next_dose_table(scenario: &Scenario, regimens: &[Labelled]) -> Option<Table> {
    scenario.data.as_ref()?;
    let has_limits = !scenario.description().limit_groups.is_empty();
    let heading = if has_limits {
        "chance that the plan keeps the limits"
    } else {
        ""
    };
    let mut table = Table::new("Next dose", ["", "", heading]);
    for (label, regimen) in regimens {
        let chance = match regimen.safety {
            _ if !regimen.is_sound() => {
                let share = regimen
                    .safety
                    .map(|safety| format!(", {}", chance(safety.safe_share)));
                format!("not safe{}", share.unwrap_or_default())
            }
            Some(safety) => chance(safety.safe_share),
            None if scenario.description().limits.is_empty() => "no limits set".to_owned(),
            None if !has_limits => "within the limits".to_owned(),
            None => "not known".to_owned(),
        };
        table.row(label.as_str(), [next_dose(scenario, regimen), chance]);
    }
    Some(table)
}

/// What to do if the next dose is not safe. `how` says how a delay of so many days is asked for.
pub fn delay_line(run: &Run, how: impl Fn(u32) -> String) -> Option<String> {
    let SafeDelay {
        days,
        longest_tried,
    } = run.safe_delay?;
    let problem = format!(
        "No plan with a dose on day {} is safe enough",
        next_dose_day(&run.scenario)
    );
    Some(match days {
        Some(days) => format!(
            "{problem}. A delay of {} makes one so: {}",
            counted(days as usize, "day"),
            how(days)
        ),
        None => format!("{problem}, nor with a delay of up to {longest_tried} days"),
    })
}

/// All that could change a real patient's plan. A hold comes first, and is the only one that is bad.
pub fn warnings(scenario: &Scenario) -> Vec<(Tone, String)> {
    let hold = scenario.data.as_ref().and_then(|data| data.hold.as_ref());
    let tone_of = |text| {
        if Some(text) == hold {
            Tone::Bad
        } else {
            Tone::Caution
        }
    };
    let warnings = scenario.warnings().iter();
    warnings.map(|text| (tone_of(text), text.clone())).collect()
}

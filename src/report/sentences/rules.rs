//! What a run found out about a protocol's rules: those that never acted, the choices that changed
//! nothing, and what the tests are worth against fixed doses.

use crate::files::printable;
use crate::model::FigureId;
use crate::number::counted;
use crate::planning::{FixedRegimen, Pick, Run};
use crate::scenario::{Regimen, Scenario};

/// Figures that differ by less than this share are the same to the solver.
const SOLVER_ERROR: f64 = 1e-3;

/// A line for each rule that acted in no patient under any of `regimens`.
pub fn idle_rules(scenario: &Scenario, regimens: &[Regimen]) -> Vec<String> {
    let trials = regimens
        .iter()
        .filter(|regimen| regimen.protocol().is_some());
    let trials: Vec<_> = trials
        .filter_map(|regimen| regimen.trial.as_ref())
        .collect();
    let Some(protocol) = scenario.protocol().filter(|_| !trials.is_empty()) else {
        return Vec::new();
    };
    let under = if trials.len() > 1 {
        ", under any protocol of the front"
    } else {
        ""
    };
    let mut lines = Vec::new();
    for (place, rule) in protocol.rules.iter().enumerate() {
        if trials
            .iter()
            .all(|trial| trial.findings.rule_shares[place] == 0.0)
        {
            let when = printable(&protocol.texts[&rule.when]);
            lines.push(format!("Rule {}, `{when}`, never fired{under}", place + 1));
        }
    }
    lines
}

/// Those lines for a run's front, and one for each choice that changed nothing.
pub fn idle_lines(run: &Run) -> Vec<String> {
    let mut lines = idle_rules(&run.scenario, &run.front);
    for name in &run.idle_choices {
        let name = printable(name);
        lines.push(format!(
            "The choice `{name}` changed nothing in the objectives; its value is arbitrary"
        ));
    }
    lines
}

fn value_in(fixed: &FixedRegimen, scenario: &Scenario, id: FigureId) -> f64 {
    fixed
        .figures
        .get(&scenario.figure(id).key)
        .copied()
        .unwrap_or(f64::NAN)
}

/// The harm of the mildest fixed regimen that is as good as `protocol` in every other objective. If
/// there is none, those count that come within its intervals.
fn harm_without_tests(
    scenario: &Scenario,
    fixed: &[FixedRegimen],
    protocol: &Regimen,
) -> Option<f64> {
    let harm = scenario.description().harm;
    let is_as_good = |fixed: &FixedRegimen, id: FigureId| {
        let value = protocol.outcome[id];
        let sense = scenario.figure(id).sense;
        sense.signed(value - value_in(fixed, scenario, id)) >= -SOLVER_ERROR * value.abs()
    };
    let is_about_as_good = |fixed: &FixedRegimen, id: FigureId| {
        let is_within =
            |[low, high]: [f64; 2]| (low..=high).contains(&value_in(fixed, scenario, id));
        is_as_good(fixed, id) || protocol.interval(id).is_some_and(is_within)
    };
    let mildest = |matches: &dyn Fn(&FixedRegimen, FigureId) -> bool| {
        let others = || scenario.objectives().iter().filter(|&&id| id != harm);
        let matching = fixed
            .iter()
            .filter(|fixed| others().all(|&id| matches(fixed, id)));
        let badness = |value: &f64| scenario.figure(harm).badness(*value);
        let harms = matching.map(|fixed| value_in(fixed, scenario, harm));
        harms.min_by(|a, b| badness(a).total_cmp(&badness(b)))
    };
    mildest(&is_as_good).or_else(|| mildest(&is_about_as_good))
}

/// Whether a fixed regimen's `harm` lies on the worse side of the protocol's whole interval.
fn is_clearly_worse(harm: f64, scenario: &Scenario, protocol: &Regimen) -> bool {
    let id = scenario.description().harm;
    let value = protocol.outcome[id];
    let of_solver = [-SOLVER_ERROR, SOLVER_ERROR].map(|share| value * (1.0 + share));
    let ends = protocol.interval(id).unwrap_or(of_solver);
    ends.iter()
        .all(|&end| scenario.figure(id).sense.signed(harm - end) > 0.0)
}

/// What the tests of one protocol are worth, against the best `fixed` regimens.
pub fn worth(scenario: &Scenario, fixed: &[FixedRegimen], protocol: &Regimen) -> String {
    let description = scenario.description();
    let (benefit, harm) = (
        scenario.figure(description.benefit),
        scenario.figure(description.harm),
    );
    let Some(without) = harm_without_tests(scenario, fixed, protocol) else {
        return format!(
            "No fixed doses that were found match its {}.",
            benefit.label
        );
    };
    let lead = if is_clearly_worse(without, scenario, protocol) {
        "The tests pay"
    } else {
        "The tests gain nothing clear here"
    };
    format!(
        "{lead}: fixed doses match its {} with {} at {}, against {}.",
        benefit.label,
        harm.label,
        harm.shown(without),
        harm.brief(protocol.outcome[description.harm])
    )
}

/// That for each pick and for the whole front, if the run was set against fixed regimens.
pub fn worth_lines(run: &Run) -> Vec<String> {
    let scenario = &run.scenario;
    let Some(fixed) = &run.fixed_front else {
        return Vec::new();
    };
    let is_ahead = |protocol: &&Regimen| {
        let without = harm_without_tests(scenario, fixed, protocol);
        without.is_none_or(|harm| is_clearly_worse(harm, scenario, protocol))
    };
    let mut lines = vec![format!(
        "Protocols that are clearly ahead of the best {} found: {} of {}.",
        counted(fixed.len(), "fixed regimen"),
        run.front.iter().filter(is_ahead).count(),
        run.front.len()
    )];
    for pick in Pick::ALL {
        let line = |protocol| format!("  {pick}: {}", worth(scenario, fixed, protocol));
        lines.extend(run.pick(pick).map(line));
    }
    lines
}

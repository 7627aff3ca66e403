//! Schedules that can be given, and more objectives than two.

use tamossa::{Dose, Options, Pick, Regimen, Scenario};

const CYCLE_DAYS: u32 = 21;

/// The best known end of the default scenario's front, in cells.
const LEAST_KNOWN_TUMOR: f64 = 1.096_33e10;

fn front(scenario: &Scenario) -> Vec<Regimen> {
    let run = tamossa::optimize(scenario, &Options::default()).unwrap();
    run.front
}

fn cisplatin_doses(regimen: &Regimen) -> Vec<&Dose> {
    regimen
        .doses
        .iter()
        .filter(|dose| dose.drug == "cisplatin")
        .collect()
}

/// Cisplatin is the first drug of every scenario here.
fn total_cisplatin(regimen: &Regimen) -> f64 {
    regimen.outcome.total_dose[0]
}

/// Checks the rules that configs/frail.toml sets for amounts and days.
fn assert_keeps_frail_rules(regimen: &Regimen) {
    for dose in &regimen.doses {
        let is_skipped = dose.amount == 0.0;
        assert!(
            is_skipped || (10.0..=40.0).contains(&dose.amount),
            "{dose:?}"
        );
        assert!(dose.amount % 2.5 == 0.0, "{dose:?}");
    }

    let doses = cisplatin_doses(regimen);
    let total: f64 = doses.iter().map(|dose| dose.amount).sum();
    assert!(total <= 150.0);
    for (cycle, dose) in doses.iter().enumerate() {
        let planned_day = cycle as u32 * CYCLE_DAYS;
        assert!(dose.day.abs_diff(planned_day) <= 2, "{dose:?}");
    }
    for pair in doses.windows(2) {
        let gap = pair[1].day - pair[0].day;
        assert!(gap >= 19, "{pair:?}");
    }
}

#[test]
fn every_rule_of_a_schedule_holds_on_the_whole_front() {
    let scenario = Scenario::load("frail").unwrap();
    let front = front(&scenario);
    for regimen in &front {
        assert_keeps_frail_rules(regimen);
        assert!(regimen.outcome.feasible);
        let again = tamossa::simulate(&scenario, &regimen.doses).unwrap();
        assert_eq!(again, *regimen);
    }

    // The search uses the freedom that the rules leave.
    let is_moved = |dose: &Dose| dose.amount > 0.0 && !dose.day.is_multiple_of(CYCLE_DAYS);
    assert!(front.iter().flat_map(cisplatin_doses).any(is_moved));
    assert_eq!(total_cisplatin(front.first().unwrap()), 0.0);
    assert_eq!(total_cisplatin(front.last().unwrap()), 150.0);

    let mut over_the_total = Vec::new();
    for cycle in 0..6 {
        over_the_total.push(Dose::new("cisplatin", cycle * CYCLE_DAYS, 26.0));
    }
    let regimen = tamossa::simulate(&scenario, &over_the_total).unwrap();
    assert!(!regimen.outcome.feasible);
}

#[test]
fn a_decimal_step_gives_decimal_amounts() {
    let text = "drugs = [{ name = 'cisplatin', dose.step = 0.1 }]\noptimizer.iterations = 10";
    let scenario = Scenario::from_toml(text).unwrap();
    for regimen in &front(&scenario) {
        let doses = cisplatin_doses(regimen);
        assert_eq!(doses.len(), 6);
        for dose in doses {
            let written = dose.amount.to_string();
            assert!(written.len() <= "12.3".len(), "{written}");
        }
    }
}

#[test]
fn cost_and_duration_are_what_the_doses_say() {
    let scenario = Scenario::load("cost").unwrap();
    let doses = [
        Dose::new("cisplatin", 0, 0.0),
        Dose::new("cisplatin", 10, 20.0),
        Dose::new("docetaxel", 30, 2.0),
    ];
    let outcome = tamossa::simulate(&scenario, &doses).unwrap().outcome;
    assert_eq!(outcome.drug_cost, 110.0);
    assert_eq!(outcome.treatment_duration, 21.0);
}

#[test]
fn refinement_improves_fronts_of_three_and_four_objectives() {
    let objectives = "objectives = ['marrow_nadir', 'tumor_cells', 'marrow_damage']";
    let with_three = Scenario::from_toml(objectives).unwrap();
    let with_four = Scenario::load("cost").unwrap();
    for scenario in [with_three, with_four] {
        let mut options = Options::default();
        let refined = tamossa::optimize(&scenario, &options).unwrap();
        options.refine = false;
        let searched = tamossa::optimize(&scenario, &options).unwrap();
        assert!(refined.hypervolume > searched.hypervolume);
        assert!(refined.front.iter().all(|regimen| regimen.outcome.feasible));

        // Both scenarios allow the default one's strongest regimen.
        let aggressive = refined.pick(Pick::Aggressive).unwrap();
        assert!(aggressive.outcome.tumor_cells < 1.005 * LEAST_KNOWN_TUMOR);
    }
}

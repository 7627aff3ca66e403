//! Schedules that can be given, and more objectives than two.

use tamossa::{Dose, Options, Pick, Scenario};

#[test]
fn every_rule_of_a_schedule_holds_on_the_whole_front() {
    let scenario = Scenario::load("frail").unwrap();
    let front = tamossa::optimize(&scenario, &Options::default())
        .unwrap()
        .front;
    let cisplatin = |doses: &[Dose]| {
        doses
            .iter()
            .filter(|dose| dose.drug == "cisplatin")
            .cloned()
            .collect::<Vec<_>>()
    };
    for regimen in &front {
        let own = cisplatin(&regimen.doses);
        assert!(regimen.doses.iter().all(|dose| dose.amount % 2.5 == 0.0
            && (dose.amount == 0.0 || (10.0..=40.0).contains(&dose.amount))));
        assert!(own.iter().map(|dose| dose.amount).sum::<f64>() <= 150.0);
        assert!(
            own.iter()
                .zip(0..)
                .all(|(dose, cycle)| dose.day.abs_diff(21 * cycle) <= 2)
        );
        assert!(own.windows(2).all(|pair| pair[1].day - pair[0].day >= 19));
        assert!(
            regimen.outcome.feasible
                && tamossa::simulate(&scenario, &regimen.doses).unwrap() == *regimen
        );
    }
    assert!(
        front
            .iter()
            .flat_map(|regimen| cisplatin(&regimen.doses))
            .any(|dose| dose.amount > 0.0 && dose.day % 21 != 0)
    );
    assert_eq!(
        (
            front[0].outcome.total_dose[0],
            front.last().unwrap().outcome.total_dose[0]
        ),
        (0.0, 150.0)
    );
    assert!(
        !tamossa::simulate(
            &scenario,
            &(0..6)
                .map(|cycle| Dose::new("cisplatin", 21 * cycle, 26.0))
                .collect::<Vec<_>>()
        )
        .unwrap()
        .outcome
        .feasible
    );
}

#[test]
fn a_decimal_step_gives_decimal_amounts() {
    let scenario = Scenario::from_toml(
        "drugs = [{ name = 'cisplatin', dose.step = 0.1 }]\noptimizer.iterations = 10",
    )
    .unwrap();
    let front = tamossa::optimize(&scenario, &Options::default())
        .unwrap()
        .front;
    assert!(
        front
            .iter()
            .flat_map(|regimen| &regimen.doses[..6])
            .all(|dose| dose.amount.to_string().len() <= 4)
    );
}

#[test]
fn cost_and_duration_are_what_the_doses_say() {
    let doses = [
        Dose::new("cisplatin", 0, 0.0),
        Dose::new("cisplatin", 10, 20.0),
        Dose::new("docetaxel", 30, 2.0),
    ];
    let outcome = tamossa::simulate(&Scenario::load("cost").unwrap(), &doses)
        .unwrap()
        .outcome;
    assert_eq!(
        (outcome.drug_cost, outcome.treatment_duration),
        (110.0, 21.0)
    );
}

#[test]
fn refinement_improves_fronts_of_three_and_four_objectives() {
    let nadir =
        Scenario::from_toml("objectives = ['marrow_nadir', 'tumor_cells', 'marrow_damage']")
            .unwrap();
    for scenario in [nadir, Scenario::load("cost").unwrap()] {
        let mut options = Options::default();
        let refined = tamossa::optimize(&scenario, &options).unwrap();
        options.refine = false;
        assert!(refined.hypervolume > tamossa::optimize(&scenario, &options).unwrap().hypervolume);
        assert!(refined.front.iter().all(|regimen| regimen.outcome.feasible));
        // The best known end of the default scenario, which both of these allow.
        assert!(refined.pick(Pick::Aggressive).unwrap().outcome.tumor_cells < 1.005 * 1.096_33e10);
    }
}

//! What only the kernels themselves can be asked.

use std::array::from_fn;
use std::sync::Arc;

use fearless_simd::Level;

use super::{LanePatients, Lanes, Notes, StepPlan, calibrated_plan, marrow, tumor};
use crate::files::document;
use crate::format::defaults;
use crate::model::paper::{Factors, Parameters, Pharmacology};
use crate::model::{Infusion, Treatment};

#[test]
fn a_result_hardly_depends_on_the_instruction_set() {
    let default = defaults::scenario();
    let drug = Pharmacology {
        name: "drug".into(),
        cycle_specific: false,
        decay_rate: 0.27,
        kill_rate: 0.0074,
        resistance_probability: 0.01,
        max_concentration: 50.0,
        infusion_days: 1.0,
    };
    let parameters = Arc::new(Parameters {
        tumor: document::typed(&default["tumor"]).unwrap(),
        marrow: document::typed(&default["marrow"]).unwrap(),
        drugs: vec![drug; 2],
        treatment: Treatment {
            last_day: 60,
            recovery_days: 0,
        },
    });
    let slots = [(0, 0), (0, 21), (1, 1), (1, 40)].map(|(drug, day)| Infusion {
        drug,
        day,
        amount: 50.0,
    });
    let amounts: [Lanes; 4] = from_fn(|slot| from_fn(|lane| (5 * lane + 3 * slot) as f64));
    let figures = |plan: &StepPlan| {
        let patients = LanePatients::new(plan, &[Factors::TYPICAL]);
        let mut extremes = [Lanes::default(); 3];
        let harm =
            marrow::simulate::<true>(plan, &patients, &amounts, &mut extremes, Notes::default());
        let [nadir, ..] = extremes;
        let cells = tumor::simulate(plan, &patients, &amounts, Notes::default());
        [harm.damage, nadir, cells.total].concat()
    };

    let mut plan = calibrated_plan(&parameters, &slots, &[61.0]);
    let best = figures(&plan);
    plan.instruction_set = Level::baseline();
    for (baseline, best) in figures(&plan).into_iter().zip(best) {
        assert!((baseline / best - 1.0).abs() < 1e-12);
    }
}

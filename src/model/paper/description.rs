//! The model's description, put together from its figures, its outputs and its limits.

use super::figures::{
    self, CROSSES_LATER, DAMAGE, DOSE_UNIT, Ids, LATER_NADIR, MEAN_MARROW, NADIR, NADIR_DAY,
    OBJECTIVES, RESISTANT, TUMOR,
};
use super::parameters::{Parameters, Resistance};
use super::{Factors, Variation, outputs};
use crate::model::{
    Description, Drug, FigureId, History, LateBreach, Limit, LimitGroup, Listings, Margin,
    Parameter, Place, Side,
};
use crate::number::trimmed;

/// The marrow and the tumor are kept this much inside their limits, which is the error of the
/// kernels.
const KERNEL_MARGIN: f64 = 1e-4;
/// Concentrations are exact but for this.
const ROUNDING: f64 = 1e-12;

/// The groups of limits, by their places.
const FLOOR: usize = 0;
const CONCENTRATIONS: usize = 1;
const GROWTH: usize = 2;

pub fn describe(
    parameters: &Parameters,
    drugs: Vec<Drug>,
    objectives: &[String],
    variation: &Variation,
) -> Description {
    let ids = Ids { drugs: drugs.len() };
    let figures = figures::describe(parameters, objectives);
    let id = |key: &str| {
        figures
            .iter()
            .position(|figure| figure.key == key)
            .map(FigureId)
    };
    let objectives: Vec<FigureId> = objectives.iter().filter_map(|key| id(key)).collect();
    let mut saved: Vec<FigureId> = OBJECTIVES.iter().filter_map(|key| id(key)).collect();
    saved.retain(|id| !matches!(figures[id.0].place, Place::Nowhere));
    let limits_growth = parameters.tumor.max_growth.is_some();
    let mut piecewise = vec![NADIR];
    piecewise.extend((0..ids.drugs).map(|drug| ids.peak(drug)));
    piecewise.extend(limits_growth.then_some(ids.tumor_peak()));
    let counts_recovery =
        objectives.contains(&ids.damage_with_recovery()) && !objectives.contains(&DAMAGE);
    let varying = Factors::describe(parameters);
    Description {
        treatment: parameters.treatment,
        units_per_day: 1.0,
        history: History::default(),
        variation: variation_in_words(&varying, variation, ids.drugs),
        parameters: varying,
        outputs: outputs::describe(parameters),
        plots: outputs::plots(parameters),
        benefit: TUMOR,
        harm: if counts_recovery {
            ids.damage_with_recovery()
        } else {
            DAMAGE
        },
        totals: (0..ids.drugs).map(|drug| ids.total(drug)).collect(),
        piecewise,
        limits: limits(parameters, &drugs),
        limit_groups: limit_groups(limits_growth),
        less_is_safer: !limits_growth,
        has_cusps: false,
        first_dose_matters: parameters.tumor.resistance != Resistance::KillCoupled,
        has_trials: false,
        warnings: Vec::new(),
        saved_tables: &[],
        listings: listings(ids, &objectives, saved, limits_growth),
        figures,
        objectives,
        drugs,
    }
}

fn variation_in_words(
    varying: &[Parameter],
    variation: &Variation,
    drugs: usize,
) -> Option<String> {
    let cvs = variation.each.patient(drugs).0;
    if cvs.iter().all(|&cv| cv == 0.0) {
        return None;
    }
    let mut exceptions = Vec::new();
    for (parameter, cv) in varying.iter().zip(cvs) {
        if cv != variation.common {
            exceptions.push(format!("{} for {}", trimmed(cv, 3), parameter.label));
        }
    }
    let common = format!("cv {}", trimmed(variation.common, 3));
    if exceptions.is_empty() {
        return Some(common);
    }
    Some(format!("{common}, but {}", exceptions.join(", ")))
}

fn limits(parameters: &Parameters, drugs: &[Drug]) -> Vec<Limit> {
    let ids = Ids { drugs: drugs.len() };
    let mut limits = vec![Limit {
        figure: NADIR,
        side: Side::AtLeast,
        bound: parameters.marrow.floor,
        margin: Margin::Logarithmic(KERNEL_MARGIN),
        group: Some(FLOOR),
        rises_with_dose: false,
        soft: true,
        subject: "marrow falls to".to_owned(),
        bound_name: "the floor".to_owned(),
        day: Some(NADIR_DAY),
        sides: None,
        saved_as: None,
        late_breach: Some(LateBreach {
            flag: CROSSES_LATER,
            figure: LATER_NADIR,
            subject: "marrow then falls to".to_owned(),
        }),
    }];
    for (index, drug) in drugs.iter().enumerate() {
        limits.push(Limit {
            figure: ids.peak(index),
            side: Side::AtMost,
            bound: parameters.drugs[index].max_concentration,
            margin: Margin::Linear(ROUNDING),
            group: Some(CONCENTRATIONS),
            rises_with_dose: true,
            soft: false,
            subject: format!("{} peaks at", drug.name),
            bound_name: "its max_concentration".to_owned(),
            day: None,
            sides: None,
            saved_as: None,
            late_breach: None,
        });
        limits.extend(Limit::on_total(drug, ids.total(index)));
    }
    if let Some(growth) = parameters.tumor.max_growth {
        limits.push(Limit {
            figure: ids.tumor_peak(),
            side: Side::AtMost,
            bound: 1.0 + growth,
            margin: Margin::Linear(KERNEL_MARGIN),
            group: Some(GROWTH),
            rises_with_dose: false,
            soft: false,
            subject: "the tumor grows by a factor of".to_owned(),
            bound_name: "what max_growth allows".to_owned(),
            day: None,
            sides: None,
            saved_as: None,
            late_breach: None,
        });
    }
    limits
}

fn limit_groups(limits_growth: bool) -> Vec<LimitGroup> {
    let group = |key: &str, label: &str| LimitGroup {
        key: key.to_owned(),
        label: label.to_owned(),
    };
    let mut groups = vec![
        group("below_floor", "Below the marrow floor"),
        group("above_concentration", "Above a concentration limit"),
    ];
    groups.extend(limits_growth.then(|| group("tumor_grows", "Tumor past its max_growth")));
    groups
}

/// A regimen's figures begin with the rows of the paper's Tables 6 and 7.
fn listings(
    ids: Ids,
    objectives: &[FigureId],
    saved: Vec<FigureId>,
    limits_growth: bool,
) -> Listings {
    let drugs = 0..ids.drugs;
    let totals = drugs.clone().map(|drug| ids.total(drug));

    let mut regimen = vec![TUMOR, DAMAGE, NADIR];
    let optional = [ids.damage_with_recovery(), ids.cost(), ids.duration()];
    regimen.extend(optional.iter().filter(|id| objectives.contains(id)));
    regimen.extend(limits_growth.then_some(ids.tumor_peak()));
    regimen.push(MEAN_MARROW);
    regimen.extend(drugs.clone().map(Ids::mean));
    regimen.push(RESISTANT);
    regimen.extend(drugs.map(|drug| ids.peak(drug)));
    regimen.extend(totals.clone());

    let always = [DAMAGE, TUMOR, NADIR];
    let mut front = always.to_vec();
    front.extend(objectives.iter().filter(|id| !always.contains(id)));
    front.extend(totals);

    Listings {
        regimen,
        units: format!("cells, cell-days, {DOSE_UNIT}"),
        front,
        saved,
        cohort: vec![TUMOR, NADIR],
    }
}

//! The model's figures: where each stands, what it is called, and its value.
//!
//! They are taken at or up to the end of the last day, T, except that the nadir and the peaks cover
//! the recovery days too.

use super::parameters::Parameters;
use super::plain::Solved;
use crate::model::{Drug, Figure, FigureId, History, Infusion, Place, Sense, Whole};

/// The keys of the figures that a search can trade off, in the order in which they are listed.
pub const OBJECTIVES: &[&str] = &[
    "tumor_cells",
    "marrow_damage",
    "drug_cost",
    "resistant_cells",
    "marrow_nadir",
    "treatment_duration",
    "marrow_damage_with_recovery",
];

pub const DOSE_UNIT: &str = "mg/mL";
/// What the tumor and the marrow are shown as percentages of.
pub const OF_START: &str = "% of day 0";
pub const OF_CAPACITY: &str = "% of capacity";

/// Equation 14.
pub const TUMOR: FigureId = FigureId(0);
const PROLIFERATING: FigureId = FigureId(1);
const QUIESCENT: FigureId = FigureId(2);
pub const RESISTANT: FigureId = FigureId(3);
/// Equation 15.
pub const DAMAGE: FigureId = FigureId(4);
pub const NADIR: FigureId = FigureId(5);
pub const NADIR_DAY: FigureId = FigureId(6);
const FINAL_MARROW: FigureId = FigureId(7);
pub const MEAN_MARROW: FigureId = FigureId(8);
pub const LATER_NADIR: FigureId = FigureId(9);
pub const CROSSES_LATER: FigureId = FigureId(10);
const FIRST_OF_DRUGS: usize = 11;

/// The figures whose place depends on the number of drugs.
#[derive(Clone, Copy)]
pub struct Ids {
    pub drugs: usize,
}

impl Ids {
    pub fn mean(drug: usize) -> FigureId {
        FigureId(FIRST_OF_DRUGS + drug)
    }

    pub fn peak(self, drug: usize) -> FigureId {
        FigureId(FIRST_OF_DRUGS + self.drugs + drug)
    }

    pub fn total(self, drug: usize) -> FigureId {
        FigureId(FIRST_OF_DRUGS + 2 * self.drugs + drug)
    }

    pub fn cost(self) -> FigureId {
        FigureId(FIRST_OF_DRUGS + 3 * self.drugs)
    }

    pub fn duration(self) -> FigureId {
        FigureId(self.cost().0 + 1)
    }

    pub fn damage_with_recovery(self) -> FigureId {
        FigureId(self.cost().0 + 2)
    }

    /// The tumor's largest size on any day of the treatment, over its first.
    pub fn tumor_peak(self) -> FigureId {
        FigureId(self.cost().0 + 3)
    }
}

pub fn values(
    parameters: &Parameters,
    drugs: &[Drug],
    doses: &[Infusion],
    solved: &Solved,
) -> Vec<f64> {
    let ids = Ids { drugs: drugs.len() };
    let end = parameters.treatment.end();
    let at_end = &solved.at_end;
    let doses = || doses.iter().copied();

    let mut values = vec![0.0; ids.tumor_peak().0 + 1];
    let mut set = |id: FigureId, value: f64| values[id.0] = value;
    set(TUMOR, at_end.tumor_cells());
    set(
        PROLIFERATING,
        at_end.clones.iter().map(|clone| clone[0]).sum(),
    );
    set(QUIESCENT, at_end.clones.iter().map(|clone| clone[1]).sum());
    set(RESISTANT, at_end.resistant_cells());
    set(DAMAGE, at_end.damage);
    set(ids.damage_with_recovery(), solved.damage_with_recovery);
    set(
        ids.tumor_peak(),
        solved.largest_tumor / parameters.tumor.initial(),
    );
    set(NADIR, solved.at_nadir.marrow);
    set(NADIR_DAY, solved.at_nadir.time);
    set(FINAL_MARROW, at_end.marrow);
    set(
        MEAN_MARROW,
        (parameters.marrow.capacity - at_end.damage / end).max(0.0),
    );
    set(LATER_NADIR, solved.later_nadir);
    set(
        CROSSES_LATER,
        f64::from(solved.later_nadir < parameters.marrow.floor),
    );
    for drug in 0..drugs.len() {
        set(Ids::mean(drug), at_end.exposure[drug] / end);
        set(ids.peak(drug), solved.peaks[drug]);
        set(ids.total(drug), Infusion::total(doses(), drugs, drug));
    }
    set(ids.cost(), Infusion::cost(doses(), drugs));
    set(
        ids.duration(),
        History::default().duration_with(doses(), drugs),
    );
    values
}

/// Every figure, by its id.
pub fn describe(parameters: &Parameters, objectives: &[String]) -> Vec<Figure> {
    let ids = Ids {
        drugs: parameters.drugs.len(),
    };
    let mut figures = Vec::from(of_tumor(parameters));
    figures.extend(of_marrow(parameters));
    for (index, drug) in parameters.drugs.iter().enumerate() {
        let name = drug.name.to_string();
        let of_drug = |list: &str, label: &str| Figure {
            place: Place::Item(list.to_owned(), index),
            ..Figure::new(&format!("{list}_{}", drug.name.raw()), label, DOSE_UNIT)
        };
        figures.push((
            Ids::mean(index),
            of_drug("mean_concentration", &format!("mean {name}")),
        ));
        figures.push((
            ids.peak(index),
            of_drug("peak_concentration", &format!("peak {name}")),
        ));
        let total = Figure {
            heading: format!("Total {name}"),
            word: name.clone(),
            approximate: false,
            ..of_drug("total_dose", &format!("{name} in all"))
        };
        figures.push((ids.total(index), total));
    }
    let cost = Figure {
        word: "cost".to_owned(),
        approximate: false,
        ..Figure::new("drug_cost", "drug cost", "price units")
    };
    let duration = Figure {
        heading: "Duration, days".to_owned(),
        word: "days".to_owned(),
        approximate: false,
        ..Figure::new("treatment_duration", "duration", "days")
    };
    figures.extend([(ids.cost(), cost), (ids.duration(), duration)]);
    figures.extend(optional(parameters, objectives));
    figures.sort_by_key(|(id, _)| *id);
    figures.into_iter().map(|(_, figure)| figure).collect()
}

/// The figures that are saved only by a scenario that uses them.
fn optional(parameters: &Parameters, objectives: &[String]) -> [(FigureId, Figure); 2] {
    let ids = Ids {
        drugs: parameters.drugs.len(),
    };
    let mut damage = Figure {
        word: "whole damage".to_owned(),
        ..damage(
            "marrow_damage_with_recovery",
            "damage with recovery",
            parameters.marrow.capacity * parameters.treatment.watched(),
        )
    };
    if !objectives.contains(&damage.key) {
        damage.place = Place::Nowhere;
    }
    let mut peak = Figure::new("tumor_peak", "largest tumor", "times its first size");
    if parameters.tumor.max_growth.is_none() {
        peak.place = Place::Nowhere;
    }
    [
        (ids.damage_with_recovery(), damage),
        (ids.tumor_peak(), peak),
    ]
}

fn cells(key: &str, label: &str, whole: Whole) -> Figure {
    Figure {
        whole: Some(whole),
        ..Figure::new(key, label, "cells")
    }
}

/// `total_loss` is the damage if there were no marrow at all.
fn damage(key: &str, label: &str, total_loss: f64) -> Figure {
    Figure {
        whole: Some(Whole::Constant(total_loss)),
        percent_unit: "mean % lost",
        ..Figure::new(key, label, "cell-days")
    }
}

fn of_tumor(parameters: &Parameters) -> [(FigureId, Figure); 4] {
    let tumor = &parameters.tumor;
    let left = Figure {
        word: "tumor".to_owned(),
        logarithmic: true,
        percent_unit: OF_START,
        ..cells(
            "tumor_cells",
            "tumor left",
            Whole::Constant(tumor.initial()),
        )
    };
    let proliferating = Whole::Constant(tumor.proliferating);
    let quiescent = Whole::Constant(tumor.quiescent);
    let resistant = Figure {
        word: "resistant".to_owned(),
        ..cells("resistant_cells", "resistant cells", Whole::Figure(TUMOR))
    };
    [
        (TUMOR, left),
        (
            PROLIFERATING,
            cells("proliferating_cells", "proliferating cells", proliferating),
        ),
        (
            QUIESCENT,
            cells("quiescent_cells", "quiescent cells", quiescent),
        ),
        (RESISTANT, resistant),
    ]
}

fn of_marrow(parameters: &Parameters) -> [(FigureId, Figure); 7] {
    let capacity = Whole::Constant(parameters.marrow.capacity);
    let damage = Figure {
        word: "damage".to_owned(),
        ..damage(
            "marrow_damage",
            "marrow damage",
            parameters.marrow.capacity * parameters.treatment.end(),
        )
    };
    let marrow = |key, label| Figure {
        sense: Sense::Maximize,
        ..cells(key, label, capacity)
    };
    let nadir = Figure {
        word: "nadir".to_owned(),
        percent_unit: OF_CAPACITY,
        ..marrow("marrow_nadir", "marrow nadir")
    };
    let nadir_day = Figure {
        approximate: false,
        ..Figure::new("marrow_nadir_day", "day of the nadir", "")
    };
    let crosses_later = Figure {
        approximate: false,
        place: Place::Flag("crosses_floor_later".to_owned()),
        ..Figure::new("crosses_floor_later", "crosses the floor later", "")
    };
    [
        (DAMAGE, damage),
        (NADIR, nadir),
        (NADIR_DAY, nadir_day),
        (FINAL_MARROW, marrow("marrow_final", "marrow at the end")),
        (MEAN_MARROW, marrow("marrow_mean", "marrow mean")),
        (
            LATER_NADIR,
            marrow("later_marrow_nadir", "later marrow nadir"),
        ),
        (CROSSES_LATER, crosses_later),
    ]
}

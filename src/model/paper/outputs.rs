//! The columns of the model's trajectory, and its plots.
//!
//! Bit `i` of a clone's index is set if it resists drug `i`, so clone 0 is the sensitive one.

use super::figures::{DOSE_UNIT, OF_CAPACITY, OF_START};
use super::parameters::Parameters;
use super::plain::State;
use crate::model::{Curve, Level, Output, Place, Plot, Role, Trajectory};

pub const TUMOR: usize = 0;
const RESISTANT: usize = 1;

/// The columns whose place depends on the number of drugs.
#[derive(Clone, Copy)]
pub struct Columns {
    pub drugs: usize,
}

impl Columns {
    pub fn clones(self) -> usize {
        1 << self.drugs
    }

    pub fn cells_of(clone: usize) -> usize {
        RESISTANT + 1 + clone
    }

    pub fn marrow(self) -> usize {
        Self::cells_of(self.clones())
    }

    pub fn concentration(self, drug: usize) -> usize {
        self.marrow() + 1 + drug
    }

    /// The percentage of the tumor that a resistant clone makes up.
    fn percentage_of(self, clone: usize) -> usize {
        self.concentration(self.drugs) + clone - 1
    }
}

pub fn trajectory(drugs: usize, states: &[State]) -> Trajectory {
    let clones = Columns { drugs }.clones();
    let column = |value: &dyn Fn(&State) -> f64| states.iter().map(value).collect::<Vec<f64>>();
    let cells = |state: &State, clone: usize| state.clones[clone].iter().sum::<f64>();
    let percentage = |state: &State, clone: usize| {
        let tumor = state.tumor_cells();
        if tumor > 0.0 {
            100.0 * cells(state, clone) / tumor
        } else {
            0.0
        }
    };

    let mut columns = vec![column(&State::tumor_cells), column(&State::resistant_cells)];
    columns.extend((0..clones).map(|clone| column(&|state| cells(state, clone))));
    columns.push(column(&|state| state.marrow));
    columns.extend((0..drugs).map(|drug| column(&|state| state.concentration[drug])));
    columns.extend((1..clones).map(|clone| column(&|state| percentage(state, clone))));
    Trajectory {
        day: column(&|state| state.time),
        columns,
    }
}

pub fn describe(parameters: &Parameters) -> Vec<Output> {
    let clones = 1 << parameters.drugs.len();
    let single = |key: &str| Output {
        key: key.to_owned(),
        place: Place::Key(key.to_owned()),
    };
    let mut outputs = vec![single("tumor_cells"), single("resistant_cells")];
    for clone in 0..clones {
        let key = match clone {
            0 => "sensitive_cells".to_owned(),
            _ => format!("resists_{}", resisted(parameters, clone).join("_and_")),
        };
        let place = Place::Item("clone_cells".to_owned(), clone);
        outputs.push(Output { key, place });
    }
    outputs.push(single("marrow"));
    for (index, drug) in parameters.drugs.iter().enumerate() {
        outputs.push(Output {
            key: format!("concentration_{}", drug.name),
            place: Place::Item("concentration".to_owned(), index),
        });
    }
    outputs.extend((1..clones).map(|clone| Output {
        key: clone_label(parameters, clone),
        place: Place::Nowhere,
    }));
    outputs
}

/// The names of the drugs that a clone resists.
fn resisted(parameters: &Parameters, clone: usize) -> Vec<String> {
    let drugs = parameters.drugs.iter().enumerate();
    let resisted = drugs.filter(|(index, _)| clone & (1 << index) != 0);
    resisted.map(|(_, drug)| drug.name.to_string()).collect()
}

pub fn clone_label(parameters: &Parameters, clone: usize) -> String {
    let resisted = resisted(parameters, clone);
    match (resisted.len(), parameters.drugs.len()) {
        (2, 2) => "both".to_owned(),
        (3, 3) => "all three".to_owned(),
        _ => resisted.join("+"),
    }
}

pub fn plots(parameters: &Parameters) -> Vec<Plot> {
    let columns = Columns {
        drugs: parameters.drugs.len(),
    };
    let part = |output: usize, name: &str, hue: usize, dash: usize| Curve {
        is_part: true,
        ..Curve::new(output, name, hue, dash)
    };
    let tumor = Plot {
        logarithmic: true,
        curves: vec![
            Curve::new(TUMOR, "total", 0, 0),
            part(Columns::cells_of(0), "sensitive", 3, 2),
            part(RESISTANT, "resistant", 1, 1),
        ],
        whole: Some(parameters.tumor.initial()),
        ..Plot::new("tumor", "Tumor", OF_START, Role::Main)
    };
    let percentage = |clone: usize| {
        let name = clone_label(parameters, clone);
        Curve::new(columns.percentage_of(clone), &name, clone - 1, clone - 1)
    };
    let clones = Plot {
        curves: (1..columns.clones()).map(percentage).collect(),
        include: vec![0.0, 100.0],
        ..Plot::new("clones", "Resistant clones", "% of tumor", Role::Detail)
    };
    let marrow = Plot {
        curves: vec![Curve::new(columns.marrow(), "", 2, 0)],
        levels: vec![Level::new("floor", parameters.marrow.floor)],
        include: vec![0.0, parameters.marrow.capacity],
        whole: Some(parameters.marrow.capacity),
        ..Plot::new("marrow", "Marrow", OF_CAPACITY, Role::Main)
    };
    vec![tumor, clones, marrow, concentrations(parameters, columns)]
}

fn concentrations(parameters: &Parameters, columns: Columns) -> Plot {
    let mut plot = Plot::new("concentration", "Concentration", DOSE_UNIT, Role::Exposure);
    plot.include.push(0.0);
    for (index, drug) in parameters.drugs.iter().enumerate() {
        let output = columns.concentration(index);
        let name = drug.name.to_string();
        plot.curves
            .push(Curve::new(output, &name, Curve::hue_of_drug(index), index));
        plot.levels
            .push(Level::new(&format!("{name} limit"), drug.max_concentration));
    }
    let first = plot.levels[0].value;
    if plot.levels.iter().all(|level| level.value == first) {
        plot.levels = vec![Level::new("limit", first)];
    }
    plot
}

//! The figures and limits of a scenario of equations, each figure with its formula.

use super::definition::{Measure, Statistic, Summary};
use super::graph::{Binary, Formulas, Node, Operation, Symbol};
use super::specification::{Inequality, Quantity, Specification};
use crate::files::{InputError, in_words};
use crate::model::{Figure, FigureId, Limit, LimitGroup, Margin, Place, Sense, Side, Whole};

/// The search stays this share inside a bound, which is more than the fast solver's error.
const MARGIN: f64 = 1e-4;
/// Round doses must be able to reach a bound on their sum exactly.
const MARGIN_OF_SUMS: f64 = -1e-12;

/// The tables of a saved outcome.
pub const OBJECTIVES: &str = "objectives";
pub const FIGURES: &str = "figures";
pub const LIMITS: &str = "limits";
const TOTAL_DOSE: &str = "total_dose";

#[derive(Default)]
pub struct Figures {
    pub all: Vec<Figure>,
    /// One for each figure.
    pub formulas: Vec<Node>,
    /// The same in one patient of a cohort. An average or a percentile is that patient's own value.
    /// Any other statistic has none.
    pub of_one_patient: Vec<Option<Node>>,
    pub objectives: Vec<FigureId>,
    /// Those that are only shown.
    pub shown: Vec<FigureId>,
    /// What each limit that the scenario names is on.
    pub limited: Vec<FigureId>,
    pub totals: Vec<FigureId>,
    pub piecewise: Vec<FigureId>,
    pub limits: Vec<Limit>,
    pub limit_groups: Vec<LimitGroup>,
    /// What a patient's measurements make of the figures of the limits that they break.
    pub measured: Vec<(FigureId, f64)>,
}

impl Figures {
    /// Writes some more formulas into the specification's graph.
    pub fn new(specification: &mut Specification) -> Result<Self, InputError> {
        let mut figures = Self::default();
        for objective in &specification.objectives {
            let id = figures.add_quantity(objective, OBJECTIVES);
            figures.objectives.push(id);
            figures.note_pieces(specification, id);
        }
        for quantity in &specification.figures {
            let id = figures.add_quantity(quantity, FIGURES);
            figures.shown.push(id);
        }
        for limit in specification.limits.clone() {
            figures.add_limit(specification, &limit)?;
        }
        figures.add_totals(specification);
        for (name, worst) in &specification.bounds {
            figures.add_bound(specification, name, *worst)?;
        }
        figures.mark_statistics(specification);
        figures.check_bounds_of_shares()?;
        Ok(figures)
    }

    /// A bound of 10 on a share was meant as 10%, and would rule nothing out.
    fn check_bounds_of_shares(&self) -> Result<(), InputError> {
        for limit in &self.limits {
            if let Some(name) = &limit.saved_as
                && self.all[limit.figure.0].is_share()
                && limit.bound > 1.0
            {
                let problem = "holds a share against more than 1; write 0.1 for 10%";
                return Err(InputError::at(format!("{LIMITS}.{name}"), problem));
            }
        }
        Ok(())
    }

    fn mark_statistics(&mut self, specification: &Specification) {
        let definition = &specification.definition;
        for (figure, &formula) in self.all.iter_mut().zip(&self.formulas) {
            let statistics = definition.statistics_in(&[formula]);
            figure.is_statistic = !statistics.is_empty();
            let is_bare = matches!(definition.graph.operation(formula), Operation::Symbol(_));
            self.of_one_patient.push(match statistics[..] {
                [] => Some(formula),
                [(_, Statistic::Share, _)] if is_bare => {
                    figure.whole = figure.unit.is_empty().then_some(Whole::Constant(1.0));
                    None
                }
                [(.., of)] if is_bare => Some(of),
                _ => None,
            });
        }
    }

    fn add(&mut self, figure: Figure, formula: Node) -> FigureId {
        self.all.push(figure);
        self.formulas.push(formula);
        FigureId(self.all.len() - 1)
    }

    fn add_quantity(&mut self, quantity: &Quantity, table: &str) -> FigureId {
        let unit = crate::files::printable(&quantity.unit);
        let mut figure = Figure {
            sense: quantity.sense,
            logarithmic: quantity.logarithmic,
            place: Place::within(&[table, &quantity.name]),
            ..Figure::new(&quantity.name, &in_words(&quantity.name), &unit)
        };
        if !unit.is_empty() {
            figure.heading = format!("{}, {unit}", figure.heading);
        }
        self.add(figure, quantity.formula)
    }

    fn note_pieces(&mut self, specification: &Specification, id: FigureId) {
        let sense = worst_of_periods(specification, self.formulas[id.0]);
        if sense == Some(self.all[id.0].sense) && !self.piecewise.contains(&id) {
            self.piecewise.push(id);
        }
    }

    fn add_limit(
        &mut self,
        specification: &mut Specification,
        limit: &Inequality,
    ) -> Result<(), InputError> {
        let name = &limit.name;
        let side_of = |part: &str| Figure {
            place: Place::within(&[LIMITS, name, part]),
            ..Figure::new(&format!("{LIMITS}.{name}.{part}"), &in_words(name), "")
        };
        let left = self.add(side_of("value"), limit.left);
        let right = self.add(side_of("bound"), limit.right);
        let normal = normal_form(specification, limit).ok_or_else(|| {
            InputError::at(
                format!("{LIMITS}.{name}"),
                "takes no measure, so no dose could change it; use one, such as lowest(x)",
            )
        })?;

        let figure = if normal.formula == limit.left {
            left
        } else {
            let hidden = Figure {
                place: Place::Nowhere,
                ..side_of("normal")
            };
            self.add(hidden, normal.formula)
        };
        self.all[figure.0].sense = match normal.side {
            Side::AtLeast => Sense::Maximize,
            Side::AtMost => Sense::Minimize,
        };
        let breaches = specification.measured_breaches.iter();
        for breach in breaches.filter(|breach| breach.limit == *name) {
            for id in [left, right, figure] {
                let value = specification.evaluate_with(self.formulas[id.0], &breach.measures);
                self.measured.push((id, value));
            }
        }
        self.limited
            .push(if normal.is_reversed { right } else { left });
        let mut limit = self.limit_on(specification, figure, normal.bound, name);
        limit.saved_as = Some(name.clone());
        if normal.is_relative {
            limit.sides = Some([left, right]);
            limit.margin = Margin::Linear(if limit.group.is_some() {
                MARGIN
            } else {
                MARGIN_OF_SUMS
            });
        }
        self.limits.push(limit);
        Ok(())
    }

    /// A bound on the worse side of a figure. One that depends on the patient gets a group.
    fn limit_on(
        &mut self,
        specification: &Specification,
        figure: FigureId,
        bound: f64,
        name: &str,
    ) -> Limit {
        self.note_pieces(specification, figure);
        let is_of_regimen = is_of_regimen(specification, self.formulas[figure.0]);
        let group = (!is_of_regimen).then_some(self.limit_groups.len());
        if group.is_some() {
            self.limit_groups.push(LimitGroup {
                key: name.to_owned(),
                label: format!("Past the limit `{}`", in_words(name)),
            });
        }
        // Nothing can stay inside "no days below", so a bound of zero has no margin.
        let margin = match group {
            None => MARGIN_OF_SUMS,
            Some(_) if bound == 0.0 => 0.0,
            Some(_) => MARGIN,
        };
        Limit {
            figure,
            side: match self.all[figure.0].sense {
                Sense::Maximize => Side::AtLeast,
                Sense::Minimize => Side::AtMost,
            },
            bound,
            margin: Margin::Linear(margin),
            group,
            rises_with_dose: false,
            soft: group.is_some(),
            subject: format!("{} is", self.all[figure.0].label),
            bound_name: "its limit".to_owned(),
            day: None,
            late_breach: None,
            sides: None,
            saved_as: None,
        }
    }

    fn add_bound(
        &mut self,
        specification: &Specification,
        name: &str,
        worst: f64,
    ) -> Result<(), InputError> {
        let mut named = self.objectives.iter().chain(&self.shown);
        let Some(&figure) = named.find(|id| self.all[id.0].key == name) else {
            return Err(InputError::at(
                format!("bounds.{name}"),
                "is no objective or figure; correct or remove it",
            ));
        };
        let limit = self.limit_on(specification, figure, worst, &format!("bounds.{name}"));
        if let Some(group) = limit.group {
            self.limit_groups[group].label = format!("Past the bound on {}", in_words(name));
        }
        self.limits.push(limit);
        Ok(())
    }

    /// Each drug's total, and their sum as a second objective where there is only one. Under a
    /// protocol, a cap holds for the patient who gets the most, and the sum is an average.
    fn add_totals(&mut self, specification: &mut Specification) {
        let definition = &mut specification.definition;
        let has_protocol = specification.protocol.is_some();
        let mut sum = definition.graph.constant(0.0);
        for (index, drug) in specification.drugs.iter().enumerate() {
            let formula = definition.take(Measure::Total(index));
            sum = definition.graph.binary(Binary::Add, sum, formula);
            let figure = Figure {
                heading: format!(
                    "{} {}",
                    if has_protocol {
                        "Typical total"
                    } else {
                        "Total"
                    },
                    drug.name
                ),
                word: drug.name.to_string(),
                approximate: false,
                place: Place::Item(TOTAL_DOSE.to_owned(), index),
                ..Figure::new(
                    &format!("{TOTAL_DOSE}.{}", drug.name.raw()),
                    &format!("{} in all", drug.name),
                    &drug.unit,
                )
            };
            let id = self.add(figure, formula);
            self.totals.push(id);
            let capped = if has_protocol && drug.max_total.is_some() {
                let statistic = Statistic::Quantile(1.0);
                let most = definition.take(Measure::Statistic {
                    statistic,
                    of: formula,
                });
                let hidden = Figure {
                    key: format!("{}.most", self.all[id.0].key),
                    place: Place::Nowhere,
                    ..self.all[id.0].clone()
                };
                self.add(hidden, most)
            } else {
                id
            };
            self.limits.extend(Limit::on_total(drug, capped));
        }
        if self.objectives.len() == 1 {
            let drugs = &specification.drugs;
            let is_shared = drugs.iter().all(|drug| drug.unit == drugs[0].unit);
            let figure = Figure {
                approximate: false,
                place: Place::Nowhere,
                ..Figure::new(
                    TOTAL_DOSE,
                    "total dose",
                    if is_shared { &drugs[0].unit } else { "" },
                )
            };
            if has_protocol {
                let statistic = Statistic::Average;
                sum = definition.take(Measure::Statistic { statistic, of: sum });
            }
            let id = self.add(figure, sum);
            self.objectives.push(id);
        }
    }
}

/// A limit as one formula against one number.
struct NormalForm {
    formula: Node,
    side: Side,
    bound: f64,
    /// Whether the measure stood on the right.
    is_reversed: bool,
    /// Whether both sides have measures, so that the formula is their relative difference.
    is_relative: bool,
}

/// None if neither side has a measure.
fn normal_form(specification: &mut Specification, limit: &Inequality) -> Option<NormalForm> {
    let graph = &mut specification.definition.graph;
    let is_reversed = graph.is_of_patient(limit.left);
    let (measured, fixed, side) = if is_reversed {
        (limit.right, limit.left, limit.side.reversed())
    } else {
        (limit.left, limit.right, limit.side)
    };
    if graph.is_of_patient(measured) {
        return None;
    }
    if !graph.is_of_patient(fixed) {
        let sizes = [measured, fixed].map(|side| graph.unary(super::graph::Unary::Abs, side));
        let least = graph.constant(f64::MIN_POSITIVE);
        let size = sizes
            .into_iter()
            .fold(least, |size, side| graph.binary(Binary::Max, size, side));
        let difference = graph.binary(Binary::Subtract, measured, fixed);
        let formula = graph.binary(Binary::Divide, difference, size);
        return Some(NormalForm {
            formula,
            side,
            bound: 0.0,
            is_reversed,
            is_relative: true,
        });
    }
    // A bound that differs between patients is the typical one's, with the difference moved across.
    let bound = specification.typical.evaluate(graph, fixed);
    let varies = graph
        .symbols_in(&[fixed])
        .iter()
        .any(|symbol| !matches!(symbol, Symbol::Parameter(_)));
    let mut formula = measured;
    if varies {
        let typical_bound = graph.constant(bound);
        let shift = graph.binary(Binary::Subtract, fixed, typical_bound);
        formula = graph.binary(Binary::Subtract, measured, shift);
    }
    Some(NormalForm {
        formula,
        side,
        bound,
        is_reversed,
        is_relative: false,
    })
}

/// Whether a formula has one value for all patients: it is of the whole cohort, or of fixed doses.
fn is_of_regimen(specification: &Specification, formula: Node) -> bool {
    let definition = &specification.definition;
    if !definition.statistics_in(&[formula]).is_empty() {
        return true;
    }
    if specification.protocol.is_some() {
        return false;
    }
    definition
        .graph
        .symbols_in(&[formula])
        .iter()
        .all(|&symbol| match symbol {
            Symbol::Measure(place) => {
                matches!(
                    definition.measures[place],
                    Measure::Total(_) | Measure::Cost | Measure::Duration
                )
            }
            _ => matches!(symbol, Symbol::Parameter(_)),
        })
}

/// If a formula is a straight line in one extreme, it is the worst of its values for each period.
/// This gives the way that is then better.
fn worst_of_periods(specification: &Specification, formula: Node) -> Option<Sense> {
    let [(_, measure)] = specification.definition.measures_in(&[formula])[..] else {
        return None;
    };
    let is_lowest = match measure {
        Measure::Over {
            summary: Summary::Lowest,
            ..
        }
        | Measure::BeforeDoses { .. } => true,
        Measure::Over {
            summary: Summary::Highest,
            ..
        } => false,
        _ => return None,
    };
    let line = Formulas::new(&specification.definition.graph, &[formula]);
    let at = |extreme: f64| {
        line.evaluate(|symbol| match symbol {
            Symbol::Measure(_) => extreme,
            _ => specification.typical.value_of(symbol),
        })[0]
    };
    let [low, middle, high] = [-1e12, 0.0, 1e12].map(at);
    let is_straight = (high - 2.0 * middle + low).abs() < 1e-6 * (high - low).abs();
    is_straight.then_some(if is_lowest == (high > low) {
        Sense::Maximize
    } else {
        Sense::Minimize
    })
}

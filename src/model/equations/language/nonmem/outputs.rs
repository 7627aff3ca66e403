//! The ways in which `Y` is set, as the model's outputs.
//!
//! An output's mean is `Y` with every `EPS` at zero, and its variance follows from the derivative
//! of `Y` by each `EPS`. That is NONMEM's own rule, and covers every error model.

use std::cmp::Ordering;

use super::code::{Code, F_FLAG, Pending};
use super::conditions::{Case, assuming, cases, comparisons_in, is_of_event, levels_of, replaced};
use crate::model::equations::graph::derivative::derivatives;
use crate::model::equations::graph::{Binary, Expr, Formulas, Node, Symbol, Unary};
use crate::model::equations::language::error::Result;

/// Of the cases that are tried, in all.
const MAX_CASES: usize = 5000;
/// Two values that differ by less than this share are the same.
pub const ROUNDING: f64 = 1e-9;

/// What the code gives for the rows of one kind.
#[derive(Clone)]
pub struct Way<'b> {
    pub rows: Expr<'b>,
    pub y: Expr<'b>,
    /// 0 for a prediction, 1 for a likelihood and 2 for minus twice its logarithm.
    pub flag: Expr<'b>,
    /// What stands for `F` and for each column that tells it from the others.
    pub settled: Vec<(Symbol, Expr<'b>)>,
    /// Those columns with their values, such as `CMT2`.
    pub labels: Vec<String>,
    /// Whether its CMT is 0, which is only another name for the default one.
    pub names_no_compartment: bool,
}

/// What `F` is.
pub struct Scaled<'b> {
    /// For each compartment, unless nothing suggests that it is observed.
    pub amounts: Vec<Option<Expr<'b>>>,
    pub default: usize,
}

pub struct Outputs<'c, 'a, 'b> {
    pub code: &'c Code<'a, 'b>,
    pub scaled: Scaled<'b>,
}

impl<'b> Outputs<'_, '_, 'b> {
    /// `covariates` are the items that the equations use, which tell no outputs apart.
    pub fn ways(&self, covariates: &[usize]) -> Result<Vec<Way<'b>>> {
        let builder = self.code.builder;
        let data_set = self.code.data_set;
        let whole = Way {
            rows: builder.constant(1.0),
            y: self.code.value_of("Y"),
            flag: self.code.value_of(F_FLAG),
            settled: Vec::new(),
            labels: Vec::new(),
            names_no_compartment: false,
        };
        let of_observation = ["EVID", "MDV", "AMT"]
            .into_iter()
            .filter_map(|name| data_set.place_of(name));
        let whole = of_observation.fold(whole, |way, item| {
            self.settle(way, Symbol::Cell(item), builder.constant(0.0))
        });
        let mut ways = self.by_compartment(&whole);
        for item in (0..data_set.columns)
            .filter(|item| !covariates.contains(item) && !is_of_event(data_set, *item))
        {
            if ways.iter().any(|way| self.tells_apart(way, item)) {
                ways = ways
                    .iter()
                    .flat_map(|way| self.by_column(way, item))
                    .collect();
            }
            self.check_count(&ways)?;
        }
        let mut settled = Vec::new();
        while let Some(way) = ways.pop() {
            match self.by_measurement(&way)? {
                Some(parts) => ways.extend(parts),
                None => settled.push(way),
            }
            self.check_count(&ways)?;
            self.check_count(&settled)?;
        }
        settled.reverse();
        Ok(settled)
    }

    fn check_count(&self, ways: &[Way]) -> Result<()> {
        if ways.len() <= MAX_CASES {
            return Ok(());
        }
        Err(self.code.stream.lacks(
            "end to the ways in which Y is set",
            "tell the outputs apart by fewer columns",
        ))
    }

    fn settle(&self, mut way: Way<'b>, symbol: Symbol, value: Expr<'b>) -> Way<'b> {
        let [y, flag] =
            [way.y, way.flag].map(|part| replaced(self.code.builder, part, &[(symbol, value)]));
        way.settled.push((symbol, value));
        Way { y, flag, ..way }
    }

    fn in_case(&self, way: &Way<'b>, item: usize, case: Case<'b>) -> Way<'b> {
        let mut part = self.settle(
            way.clone(),
            Symbol::Cell(item),
            self.code.builder.constant(case.example),
        );
        part.rows = way.rows * case.holds;
        if case.is_single {
            let column = &self.code.data_set.items[item].names[0];
            part.labels
                .push(format!("{column}{}", case.example).replace('-', "_"));
        }
        part
    }

    fn prediction(&self) -> Option<Symbol> {
        let mut pending = self.code.pending.iter();
        pending
            .position(|pending| matches!(pending, Pending::Prediction))
            .map(Symbol::Pending)
    }

    /// The default compartment comes first, and a CMT of 0 stands for it too.
    fn by_compartment(&self, whole: &Way<'b>) -> Vec<Way<'b>> {
        let builder = self.code.builder;
        let Scaled { amounts, default } = &self.scaled;
        let with_amount = |way: Way<'b>, amount: Option<Expr<'b>>| match (self.prediction(), amount)
        {
            (Some(symbol), Some(amount)) => Some(self.settle(way, symbol, amount)),
            (Some(symbol), None) if builder.graph().symbols_in(&[way.y.node]).contains(&symbol) => {
                None
            }
            _ => Some(way),
        };
        let amount_in = |number: f64| match number {
            0.0 => amounts.get(*default).copied().flatten(),
            _ if number > 0.0 && number.fract() == 0.0 => {
                amounts.get(number as usize - 1).copied().flatten()
            }
            _ => None,
        };
        let Some(item) = self.code.data_set.place_of("CMT") else {
            return with_amount(whole.clone(), amount_in(0.0))
                .into_iter()
                .collect();
        };
        let mut levels = levels_of(
            builder,
            Symbol::Cell(item),
            &[whole.y.node, whole.flag.node],
        )
        .unwrap_or_default();
        levels.extend((0..=amounts.len()).map(|number| number as f64));
        levels.sort_by(f64::total_cmp);
        levels.dedup();
        let mut cases = cases(builder.symbol(Symbol::Cell(item)), &levels);
        cases.sort_by_key(|case| {
            (
                case.example != *default as f64 + 1.0,
                case.example == 0.0 || !case.is_single,
            )
        });
        let of_case = |case: Case<'b>| {
            let way = Way {
                names_no_compartment: case.example == 0.0,
                ..self.in_case(whole, item, case)
            };
            with_amount(way, amount_in(case.example))
        };
        cases.into_iter().filter_map(of_case).collect()
    }

    fn by_column(&self, way: &Way<'b>, item: usize) -> Vec<Way<'b>> {
        let builder = self.code.builder;
        match levels_of(builder, Symbol::Cell(item), &[way.y.node, way.flag.node]) {
            Some(levels) if !levels.is_empty() => {
                let cases = cases(builder.symbol(Symbol::Cell(item)), &levels).into_iter();
                cases.map(|case| self.in_case(way, item, case)).collect()
            }
            _ => vec![way.clone()],
        }
    }

    /// Whether a column says what is measured. One that only changes a parameter is a covariate.
    fn tells_apart(&self, way: &Way<'b>, item: usize) -> bool {
        let is_dvid = self.code.data_set.items[item].is_called("DVID");
        let sources = |way: &Way| {
            let mut symbols = self.code.builder.graph().symbols_in(&[way.y.node]);
            symbols.retain(|symbol| matches!(symbol, Symbol::State(_)));
            (symbols, self.errors_in(way.y))
        };
        self.by_column(way, item).windows(2).any(|pair| {
            let means_differ = self.mean(pair[0].y).node != self.mean(pair[1].y).node;
            pair[0].flag.node != pair[1].flag.node
                || (means_differ && (is_dvid || sources(&pair[0]) != sources(&pair[1])))
        })
    }

    /// The parts of a way whose `F_FLAG` depends on the row's numbers, as in `IF (DV.LT.LLOQ)`.
    fn by_measurement(&self, way: &Way<'b>) -> Result<Option<Vec<Way<'b>>>> {
        let builder = self.code.builder;
        if builder.graph().number(way.flag.node).is_some() {
            return Ok(None);
        }
        let is_of_row = |pair: &[Node; 2]| {
            builder
                .graph()
                .symbols_in(pair)
                .iter()
                .all(|symbol| matches!(symbol, Symbol::Cell(_) | Symbol::Parameter(_)))
        };
        let Some(pair) = comparisons_in(builder, &[way.flag.node])
            .into_iter()
            .find(is_of_row)
        else {
            let span = self.code.variables[F_FLAG].span;
            return Err(span.error(
                "an F_FLAG that depends on more than the row's own numbers is not supported",
                "set it by a column of the data",
            ));
        };
        let [a, b] = pair.map(|side| builder.expr(side));
        let part = |(order, holds): (Ordering, Expr<'b>)| Way {
            rows: way.rows * holds,
            y: assuming(builder, way.y, pair, order),
            flag: assuming(builder, way.flag, pair, order),
            ..way.clone()
        };
        let (less, greater) = (a.less_than(b), b.less_than(a));
        Ok(Some(
            [
                (Ordering::Less, less),
                (Ordering::Equal, 1.0 - less - greater),
                (Ordering::Greater, greater),
            ]
            .map(part)
            .to_vec(),
        ))
    }

    /// The place of each `EPS` in `y` among the sigmas, with its symbol.
    pub fn errors_in(&self, y: Expr) -> Vec<(usize, Symbol)> {
        let error = |(place, pending): (usize, &Pending)| match *pending {
            Pending::Eps(eps) => Some((eps, Symbol::Pending(place))),
            _ => None,
        };
        self.code
            .pending_in(&[y.node])
            .into_iter()
            .filter_map(error)
            .collect()
    }

    pub fn mean(&self, y: Expr<'b>) -> Expr<'b> {
        let builder = self.code.builder;
        let zeros: Vec<_> = self
            .errors_in(y)
            .into_iter()
            .map(|(_, symbol)| (symbol, builder.constant(0.0)))
            .collect();
        replaced(builder, y, &zeros)
    }

    pub fn variance(&self, y: Expr<'b>) -> Expr<'b> {
        let by_error = |(eps, symbol)| (eps, self.mean(self.derivative(y, symbol)));
        self.variance_of(
            &self
                .errors_in(y)
                .into_iter()
                .map(by_error)
                .collect::<Vec<_>>(),
        )
    }

    /// The standard deviation of the exponent in `F * EXP(EPS(1))`, if `y` has such a factor.
    pub fn exponent(&self, y: Expr<'b>) -> Option<Expr<'b>> {
        let mean = self.mean(y);
        let zero = mean.constant(0.0);
        let mut factors = Vec::new();
        for (eps, symbol) in self.errors_in(y) {
            let first = self.derivative(y, symbol);
            let [first, second] =
                [first, self.derivative(first, symbol)].map(|derivative| self.mean(derivative));
            // Only an exponential has the square of its slope for its value times its curvature.
            let sides = self.at_some_point(&[(first * first).node, (mean * second).node]);
            if (sides[0] / sides[1] - 1.0).abs() < ROUNDING {
                factors.push((
                    eps,
                    mean.with(Binary::Equal, zero).select(zero, first / mean),
                ));
            }
        }
        (!factors.is_empty()).then(|| self.variance_of(&factors).apply(Unary::Sqrt))
    }

    fn derivative(&self, value: Expr<'b>, by: Symbol) -> Expr<'b> {
        derivatives(self.code.builder, &[value.node], by)[0]
    }

    /// Of a sum of EPS, each at its place and with its factor.
    fn variance_of(&self, terms: &[(usize, Expr<'b>)]) -> Expr<'b> {
        let mut variance = self.code.builder.constant(0.0);
        for &(row, first) in terms {
            for &(column, second) in terms {
                variance =
                    variance + self.code.parameters.sigma.rows[row][column] * (first * second);
            }
        }
        variance
    }

    /// Values by which to compare expressions that can be written in too many ways.
    pub fn at_some_point(&self, roots: &[Node]) -> Vec<f64> {
        let graph = self.code.builder.graph();
        let symbols = graph.symbols_in(roots);
        Formulas::new(&graph, roots).evaluate(|symbol| match symbol {
            Symbol::Parameter(place) => self.code.parameters.thetas[place].value,
            _ => {
                0.7 + 0.13
                    * symbols
                        .iter()
                        .position(|&known| known == symbol)
                        .unwrap_or(0) as f64
            }
        })
    }
}

//! One step of Rodas, a Rosenbrock method of order 4 for stiff systems, with its dense output
//! (Hairer and Wanner, Solving Ordinary Differential Equations II).
//!
//! It solves one linear system for each stage and never iterates, so every lane does the same work.
//! The elimination is written out for the Jacobian's own pattern of zeros. It does not pivot: a bad
//! pivot shows as a large error, and a shorter step makes the diagonal dominate.

use super::step::{INNER_POINTS, RightHandSide, Trial};
use crate::model::equations::graph::{Binary, Expr, Unary};

const GAMMA: f64 = 0.25;

struct Stage {
    /// When in the step it is taken.
    node: f64,
    /// What the earlier increments add to its state.
    state: &'static [f64],
    /// What they add to its right side, over the step's length.
    side: &'static [f64],
    /// The weight of the right-hand side's derivative by time.
    time: f64,
}

const FIFTH: [f64; 4] = [
    1.221_224_509_226_641,
    6.019_134_481_288_629,
    12.537_083_329_320_87,
    -0.687_886_036_105_895,
];

const STAGES: [Stage; 6] = [
    Stage {
        node: 0.0,
        state: &[],
        side: &[],
        time: 0.25,
    },
    Stage {
        node: 0.386,
        state: &[1.544],
        side: &[-5.6688],
        time: -0.1043,
    },
    Stage {
        node: 0.21,
        state: &[0.946_678_528_081_582_6, 0.255_701_169_898_328_4],
        side: &[-2.430_093_356_833_875, -0.206_359_915_709_191_5],
        time: 0.1035,
    },
    Stage {
        node: 0.63,
        state: &[
            3.314_825_187_068_521,
            2.896_124_015_972_201,
            0.998_641_913_997_781_7,
        ],
        side: &[
            -0.107_352_905_815_137_5,
            -9.594_562_251_023_355,
            -20.470_286_148_096_16,
        ],
        time: -0.0362,
    },
    Stage {
        node: 1.0,
        state: &FIFTH,
        side: &[
            7.496_443_313_967_647,
            -10.246_804_314_643_52,
            -33.999_903_528_199_05,
            11.708_908_932_061_6,
        ],
        time: 0.0,
    },
    Stage {
        node: 1.0,
        state: &[FIFTH[0], FIFTH[1], FIFTH[2], FIFTH[3], 1.0],
        side: &[
            8.083_246_795_921_522,
            -7.981_132_988_064_893,
            -31.521_594_328_743_71,
            16.319_305_431_231_36,
            -6.058_818_238_834_054,
        ],
        time: 0.0,
    },
];
const END: [f64; 6] = [FIFTH[0], FIFTH[1], FIFTH[2], FIFTH[3], 1.0, 1.0];
/// The quadratic and the cubic term of the dense output.
const QUADRATIC: [f64; 6] = [
    10.126_235_083_445_86,
    -7.487_995_877_610_167,
    -34.800_918_615_557_47,
    -7.992_771_707_568_823,
    1.025_137_723_295_662,
    0.0,
];
const CUBIC: [f64; 6] = [
    -0.676_280_339_280_125_3,
    6.087_714_651_680_015,
    16.430_843_208_924_78,
    24.767_225_114_183_86,
    -6.594_389_125_716_872,
    0.0,
];

/// The right-hand side at the start of a step, and its derivatives there.
pub struct Linearization<'b> {
    pub rhs: Vec<Expr<'b>>,
    /// A column for each state.
    pub by_state: Vec<Vec<Expr<'b>>>,
    pub by_time: Vec<Expr<'b>>,
}

/// A step of length `h` from `y`.
pub fn step<'b>(
    h: Expr<'b>,
    y: &[Expr<'b>],
    start: &Linearization<'b>,
    rhs: &RightHandSide<'_, 'b>,
) -> Trial<'b> {
    let per_step = 1.0 / h;
    let factors = Factors::of(per_step * (1.0 / GAMMA), &start.by_state);
    let one = h.constant(1.0);
    let mut increments: Vec<Vec<Expr>> = Vec::new();
    for stage in &STAGES {
        let mut side = if stage.state.is_empty() {
            start.rhs.clone()
        } else {
            rhs(stage.node, &combined(y, &increments, stage.state, one))
        };
        side = combined(&side, &increments, stage.side, per_step);
        for (value, &by_time) in side.iter_mut().zip(&start.by_time) {
            *value = *value + h * stage.time * finite(by_time);
        }
        increments.push(factors.solve(side));
    }
    let end = combined(y, &increments, &END, one);
    let rhs_at_end = rhs(1.0, &end);
    // An end at which the right-hand side is NaN is no place to go on from. And the method would step over a
    // pole without noticing, unless the step is kept shorter than any growth takes.
    let outruns_growth = factors
        .least_pivot()
        .less_than(per_step * (1.0 / GAMMA - 1.0));
    let checked = |(&error, &rhs): (&Expr<'b>, &Expr<'b>)| {
        let is_unsound = rhs.apply(Unary::IsNan) + outruns_growth;
        is_unsound.select(h.constant(f64::NAN), error)
    };
    Trial {
        error: increments[STAGES.len() - 1]
            .iter()
            .zip(&rhs_at_end)
            .map(checked)
            .collect(),
        inner: INNER_POINTS.map(|share| combined(y, &increments, &dense_weights(share), one)),
        end,
        rhs_at_end,
    }
}

fn combined<'b>(
    base: &[Expr<'b>],
    increments: &[Vec<Expr<'b>>],
    weights: &[f64],
    scale: Expr<'b>,
) -> Vec<Expr<'b>> {
    let combined = |(state, &value): (usize, &Expr<'b>)| {
        let terms = increments.iter().zip(weights);
        let sum = terms.fold(scale.constant(0.0), |sum, (increment, &weight)| {
            sum + weight * increment[state]
        });
        value + scale * sum
    };
    base.iter().enumerate().map(combined).collect()
}

/// The weights that lead to this share of the step.
fn dense_weights(share: f64) -> [f64; 6] {
    std::array::from_fn(|i| share * (END[i] + (1.0 - share) * (QUADRATIC[i] + share * CUBIC[i])))
}

/// A root or a power has no finite derivative at zero, where a drug's amount starts.
fn finite(derivative: Expr<'_>) -> Expr<'_> {
    let is_finite = derivative
        .abs()
        .less_than(derivative.constant(f64::INFINITY));
    is_finite.select(derivative, derivative.constant(0.0))
}

/// The LU factors of a diagonal less the Jacobian. Off the diagonal they are negated, so that
/// solving only adds; on it, they are inverted.
struct Factors<'b>(Vec<Vec<Expr<'b>>>);

impl<'b> Factors<'b> {
    fn of(diagonal: Expr<'b>, by_state: &[Vec<Expr<'b>>]) -> Self {
        let n = by_state.len();
        let row = |i: usize| by_state.iter().map(|column| finite(column[i])).collect();
        let mut rows: Vec<Vec<Expr>> = (0..n).map(row).collect();
        for pivot in 0..n {
            rows[pivot][pivot] = 1.0 / (diagonal - rows[pivot][pivot]);
            for i in pivot + 1..n {
                let multiple = rows[i][pivot] * rows[pivot][pivot];
                rows[i][pivot] = multiple;
                if multiple.is_zero() {
                    continue;
                }
                for j in pivot + 1..n {
                    rows[i][j] = rows[i][j] + multiple * rows[pivot][j];
                }
            }
        }
        Self(rows)
    }

    /// The diagonal less the fastest rate of growth, roughly.
    fn least_pivot(&self) -> Expr<'b> {
        let pivots = (0..self.0.len()).map(|i| 1.0 / self.0[i][i]);
        let least = pivots.reduce(|least, pivot| least.with(Binary::Min, pivot));
        least.expect("a model has a state")
    }

    fn solve(&self, mut side: Vec<Expr<'b>>) -> Vec<Expr<'b>> {
        let n = side.len();
        for i in 0..n {
            side[i] = (0..i).fold(side[i], |sum, j| sum + self.0[i][j] * side[j]);
        }
        for i in (0..n).rev() {
            side[i] =
                (i + 1..n).fold(side[i], |sum, j| sum + self.0[i][j] * side[j]) * self.0[i][i];
        }
        side
    }
}

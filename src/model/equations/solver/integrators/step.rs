//! What the two methods have in common: the trial of a step, and the control of its length.

use crate::model::equations::graph::{Binary, Expr, Unary};

/// The shares of a step at which its inside is looked at. With its ends they fix a quartic.
pub const INNER_POINTS: [f64; 3] = [0.25, 0.5, 0.75];

/// A step may grow by this much to land on its target.
const STRETCH: f64 = 1.05;
/// The next step is this share of the one that would just meet the tolerance.
const SAFETY: f64 = 0.9;
const MOST_SHRINKING: f64 = 0.2;
const MOST_GROWTH: f64 = 5.0;
/// The shortest step is taken up to this squared error, which lets it cross a jump in a right-hand side but
/// not a pole.
const BEARABLE: f64 = 1e8;

/// The right-hand sides at some states, at a share of the step.
pub type RightHandSide<'a, 'b> = dyn Fn(f64, &[Expr<'b>]) -> Vec<Expr<'b>> + 'a;

/// A step that may yet be rejected. Each list has a value for each state that is integrated.
pub struct Trial<'b> {
    pub end: Vec<Expr<'b>>,
    pub rhs_at_end: Vec<Expr<'b>>,
    pub error: Vec<Expr<'b>>,
    /// At [`INNER_POINTS`].
    pub inner: [Vec<Expr<'b>>; 3],
}

/// Where a lane stands in time.
pub struct Clock<'b> {
    pub time: Expr<'b>,
    pub target: Expr<'b>,
    /// The length that the last step suggested.
    pub proposal: Expr<'b>,
    pub shortest: Expr<'b>,
    pub longest: f64,
}

pub struct Verdict<'b> {
    pub accepted: Expr<'b>,
    /// Whether even the shortest step has failed.
    pub stuck: Expr<'b>,
    pub proposal: Expr<'b>,
}

impl<'b> Clock<'b> {
    pub fn is_moving(&self) -> Expr<'b> {
        self.time.less_than(self.target)
    }

    fn lands(&self) -> Expr<'b> {
        (self.target - self.time).with(Binary::LessOrEqual, STRETCH * self.proposal)
    }

    /// A lane that waits tries an ordinary step, lest its numbers turn NaN and slow the others.
    pub fn length(&self) -> Expr<'b> {
        (self.is_moving() * self.lands()).select(self.target - self.time, self.proposal)
    }

    pub fn time_after(&self) -> Expr<'b> {
        self.lands().select(self.target, self.time + self.proposal)
    }

    /// Judges a trial by the sums of its squared errors, each over its tolerance: that of the
    /// states, and that of the curves that measures are taken from.
    pub fn verdict(&self, of_states: Expr<'b>, of_curves: Expr<'b>) -> Verdict<'b> {
        let constant = |value: f64| self.time.constant(value);
        let length = self.length();
        let error = of_states + of_curves;
        let is_shortest = length.with(Binary::LessOrEqual, STRETCH * self.shortest);
        let is_bearable =
            of_states.less_than(constant(BEARABLE)) * error.with(Binary::Equal, error);
        let passes =
            is_shortest.select(is_bearable, error.with(Binary::LessOrEqual, constant(1.0)));
        let accepted = self.is_moving() * passes;

        // The error goes with the fifth power of the length, or nearly: 3/32 of the squared error
        // takes only square roots. A NaN gives the most shrinking.
        let sixteenth = (0..4).fold(error, |root, _| root.apply(Unary::Sqrt));
        let factor = SAFETY / (sixteenth * sixteenth.apply(Unary::Sqrt));
        let factor = constant(MOST_SHRINKING)
            .max(factor)
            .with(Binary::Min, constant(MOST_GROWTH));
        let suggested = (length * factor).max(self.shortest);
        // A step that was cut short to land says little about the next.
        let suggested = (accepted * self.lands()).select(suggested.max(self.proposal), suggested);
        Verdict {
            accepted,
            stuck: self.is_moving() * is_shortest * (1.0 - passes),
            proposal: suggested.with(Binary::Min, constant(self.longest)),
        }
    }
}

/// The Bernstein coefficients, but for the ends, of the quartic through five evenly spaced values.
/// The quartic lies between the least and the greatest coefficient.
pub fn inner_coefficients(values: [Expr<'_>; 5]) -> [Expr<'_>; 3] {
    const WEIGHTS: [[f64; 4]; 3] = [
        [4.0, -3.0, 4.0 / 3.0, -0.25],
        [-32.0 / 9.0, 20.0 / 3.0, -32.0 / 9.0, 13.0 / 18.0],
        [4.0 / 3.0, -3.0, 4.0, -13.0 / 12.0],
    ];
    // From differences, so that a flat curve stays exactly flat.
    let start = values[0];
    WEIGHTS.map(|weights| (0..4).fold(start, |sum, i| sum + weights[i] * (values[i + 1] - start)))
}

/// About how far that quartic is from the true curve, going by the fourth difference.
pub fn interpolation_error(values: [Expr<'_>; 5]) -> Expr<'_> {
    const WEIGHTS: [f64; 5] = [0.01, -0.04, 0.06, -0.04, 0.01];
    (1..5).fold(WEIGHTS[0] * values[0], |sum, i| {
        sum + WEIGHTS[i] * values[i]
    })
}
